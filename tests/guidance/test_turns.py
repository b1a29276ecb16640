import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from enorasi_nav.guidance.inputs import Rewording
from enorasi_nav.guidance.route.aiming import aim_at
from enorasi_nav.guidance.route.manoeuvres import Junction, Manoeuvre
from enorasi_nav.guidance.wording import Directions, Units, Verbosity, Wording, conveyed_turn_deg
from enorasi_nav.site.features import HazardKind, PathKind, RoadsideFlag
from enorasi_nav.site.records import Hazard
from tests.support.sites import site_of
from tests.support.walking import Walk, site_with

# A path north to a crossroads at 100 m.
CROSSROADS = site_of(
    [(0, 0), (0, 100)], [(0, 100), (0, 200)], [(0, 100), (-100, 100)], [(0, 100), (100, 100)]
)


def left_at_the_crossroads(speed_mps=1.0, **options):
    return Walk(CROSSROADS, (0, 10), (-80, 100), **options).go(
        (0, 100), (-80, 100), speed_mps=speed_mps
    )


def test_a_notice_comes_first_and_now_sounds_different():
    walk = left_at_the_crossroads()
    (notice,), (turn,) = walk.of("prepare"), walk.of("turn")
    assert notice.text in ("In 20 metres, turn left.", "In 25 metres, turn left.")
    assert 20 <= 100 - notice.xy[1] <= 25
    assert turn.text == "Turn left now."
    assert turn.cue.angle_deg == -90
    assert 2 <= 100 - turn.xy[1] <= 7
    assert not walk.of("off_route", "replan")


def test_a_faster_walker_and_a_slower_voice_are_told_sooner():
    usual = left_at_the_crossroads().of("turn")[0].xy[1]
    assert left_at_the_crossroads(speed_mps=3).of("turn")[0].xy[1] < usual
    assert left_at_the_crossroads(words_per_minute=60).of("turn")[0].xy[1] < usual


@pytest.mark.parametrize(
    "options",
    [{"rate_hz": 10}, {"rate_hz": 2}, {"omit": ("accuracy_m", "speed_mps", "course_deg")}],
    ids=str,
)
def test_any_rate_and_bare_fixes_give_the_same_guidance(options):
    walk = left_at_the_crossroads(**options)
    assert walk.turns == [-90]
    assert 1 <= 100 - walk.of("turn")[0].xy[1] <= 9
    assert walk.said[-1].kind == "finish"


def test_the_same_fixes_give_the_same_cues():
    assert left_at_the_crossroads().timed() == left_at_the_crossroads().timed()


def test_clock_face_and_units_hold_for_every_direction_and_distance():
    site = site_with(
        [[(0, 0), (0, 60), (40, 60)], [(40, 60), (40, 120)], [(40, 60), (80, 60)]],
        [("Altar", (6, 20)), ("Temple", (28, 110))],
    )
    walk = Walk(site, (0, 2), "Temple", directions=Directions.CLOCK, units=Units.FEET)
    heard = " ".join(walk.go((0, 60), (40, 60), (40, 110)).texts())
    assert heard.count("o'clock") == 5
    assert not any(word in heard for word in ("left", "right", "metre"))


def test_a_change_of_style_holds_for_the_turn_already_in_view():
    walk = Walk(CROSSROADS, (0, 10), (-80, 100)).go((0, 90))
    walk.feed(Rewording(walk.time_s, Wording(language="el", directions=Directions.CLOCK)))
    assert walk.go((0, 100)).texts("turn") == ["Στρίψτε στις 9 η ώρα, τώρα."]


def test_straight_over_a_crossroads_needs_no_turn():
    assert Walk(CROSSROADS, (0, 10), (0, 150)).go((0, 150)).turns == []


def test_a_fork_is_spoken_with_its_branch():
    site = site_of([(0, 0), (0, 60)], [(0, 60), (-12, 120)], [(0, 60), (12, 120)])
    walk = Walk(site, (0, 5), (10, 110)).go((0, 60), (10, 110))
    assert walk.texts("prepare") == ["In 25 metres, keep right. Take the right branch."]
    assert walk.turns == [20]


def test_a_gentle_bend_is_silent_and_a_sharp_one_is_no_turn():
    site = site_of([(0, 0), (0, 40), (15, 75), (55, 60)])
    walk = Walk(site, (0, 5), (55, 60)).go((0, 40), (15, 75), (55, 60))
    assert [text for text in walk.texts() if "bend" in text] == ["The path bends sharply right."]
    assert not walk.of("turn", "prepare")


def test_a_bend_on_open_ground_is_a_turn():
    site = site_of(([(0, 0), (0, 40), (40, 40)], {"kind": PathKind.UNMAPPED}))
    assert Walk(site, (0, 5), (40, 40)).go((0, 40), (40, 40)).turns == [90]


def test_close_turns_share_a_notice_but_each_is_called():
    site = site_of(
        [(0, 0), (0, 60)], [(0, 60), (0, 90)], [(0, 60), (-9, 60)], [(-9, 60), (-40, 60)],
        [(-9, 60), (-9, 120)],
    )  # fmt: skip
    walk = Walk(site, (0, 5), (-9, 110)).go((0, 60), (-9, 60), (-9, 110))
    assert walk.texts("prepare") == ["In 25 metres, turn left. Then turn right."]
    assert walk.turns == [-90, 90]
    assert walk.of("turn")[1].xy[0] < 0


def test_a_turn_is_not_called_until_an_earlier_opening_is_behind():
    site = site_of(
        [(0, 0), (0, 60)], [(0, 60), (-40, 60)], [(0, 60), (0, 68)], [(0, 68), (0, 99)],
        [(0, 68), (-60, 68)],
    )  # fmt: skip
    walk = Walk(site, (0, 5), (-50, 68)).go((0, 68), (-50, 68))
    assert walk.texts("prepare") == ["In 20 metres, turn left. Second opening."]
    assert walk.of("turn")[0].xy[1] > 64


@pytest.mark.parametrize(("angle", "other", "said"), [(70, 105, 45), (105, 75, 135), (5, 18, 0)])
def test_the_words_lean_away_from_a_rival_branch(angle, other, said):
    manoeuvre = Manoeuvre(Junction(50, angle, (other,)), 0, 2, (), -99)
    assert aim_at(manoeuvre, Directions.LEFT_RIGHT).said_deg == said


@given(
    st.floats(-179, 179), st.lists(st.floats(-179, 179), max_size=3), st.sampled_from(Directions)
)
def test_the_words_are_true_and_never_mean_turn_round(angle, others, directions):
    manoeuvre = Manoeuvre(Junction(50, angle, tuple(others)), 0, 2, (), -99)
    said = aim_at(manoeuvre, directions).said_deg
    assert said == conveyed_turn_deg(said, directions)
    assert abs(said - angle) <= 45
    assert abs(said) < 165


def test_a_turn_is_hedged_when_the_path_is_a_guess():
    site = site_of(
        [(0, 0), (0, 60)], [(0, 60), (0, 99)], [(0, 60), (50, 60)], [(-4, 0), (-4, 99)],
        [(-8, 0), (-8, 99)],
    )  # fmt: skip
    walk = Walk(site, (0, 25), (40, 60), error=lambda _: (-1.5, 0))
    walk.accuracy_m = 15
    assert walk.go((0, 60)).texts("turn") == ["Turn right, if there is a way."]


def test_one_who_faces_the_wrong_way_is_turned_round_once():
    walk = Walk(CROSSROADS, (0, 40), (-80, 100)).go((0, 32), (0, 100), (-80, 100))
    assert [said.kind for said in walk.said[:2]] == ["start", "turn"]
    assert walk.turns == [180, -90]
    assert not walk.of("off_route")


def test_with_no_heading_it_asks_for_steps_and_gives_no_direction():
    walk = Walk(CROSSROADS, (0, 40), (-80, 100)).stand(20)
    assert walk.texts()[1:] == ["Walk a few steps, so I can tell which way you face."]
    assert all(said.cue.angle_deg is None for said in walk.said)
    assert walk.go((0, 48)).texts()[-1].startswith("This is the right way.")


def test_a_compass_turns_a_standing_walker_to_face_the_path():
    walk = Walk(CROSSROADS, (0, 40), (-80, 100))
    walk.compass_deg = 270
    assert walk.stand(6).texts("turn") == ["Turn right, slowly, until I say stop."]
    heard = {heading: walk.swing_to(heading % 360) for heading in range(270, 380, 10)}
    assert {heading: words for heading, words in heard.items() if words} == {
        340: "Stop. The route is straight ahead."
    }


def test_the_way_back_from_a_stop_is_not_taken_for_the_way_out():
    site = site_with(
        [[(0, 0), (0, 50)], [(0, 50), (0, 110)], [(0, 50), (90, 50)]], [("Altar", (-7, 90))]
    )
    walk = Walk(site, (0, 5), (80, 50), via=["Altar"]).go((0, 91), (0, 50), (80, 50))
    events = [said.text for said in walk.of("arrive", "turn", "off_route", "finish")]
    assert events == [
        "You have reached Altar, on your left.",
        "Turn round.",
        "Turn left now.",
        "You have reached your destination. This is the end of the route.",
    ]
    assert math.dist(walk.of("arrive")[0].xy, (0, 90)) < 6
    assert any(text.startswith("Next, your destination") for text in walk.texts())
    assert walk.states[-1] == "finished"


@pytest.mark.parametrize("verbosity", Verbosity)
def test_a_long_straight_is_neither_silent_nor_chatty(verbosity):
    walk = Walk(site_of([(0, 0), (0, 400)]), (0, 0), (0, 400), verbosity=verbosity).go((0, 400))
    times_s = [said.time_s for said in walk.of("progress", "finish")]
    gaps_s = [b - a for a, b in zip([0, *times_s], times_s, strict=False)]
    assert max(gaps_s) <= 60
    assert min(gaps_s[:-1]) >= 20


def test_each_level_of_verbosity_says_more():
    lengths = [len("".join(left_at_the_crossroads(verbosity=v).texts())) for v in Verbosity]
    assert lengths == sorted(set(lengths))


def test_a_turn_called_too_soon_is_called_again_but_not_once_it_is_made():
    walk = Walk(CROSSROADS, (0, 60), (-80, 100), error=lambda _: (0, 9))
    walk.accuracy_m = 15
    walk.go((0, 100), (-80, 100))
    assert walk.texts("turn") == ["Turn left at the next path.", "Still ahead: turn left."]
    assert walk.of("turn")[-1].xy[1] < 100
    assert not walk.of("off_route")


def test_a_hairpin_has_words_of_its_own_and_steps_beside_it_are_named():
    site = site_of(
        [(0, 0), (0, 60)], [(0, 60), (9, 20)], ([(0, 60), (28, 49)], {"kind": PathKind.STEPS})
    )
    walk = Walk(site, (0, 25), (9, 20)).go((0, 60))
    assert walk.texts("prepare") == ["In 25 metres, turn very sharp right. Not the steps."]
    assert walk.turns == [160]


def test_two_turns_a_few_strides_apart_in_the_open_are_one():
    square = {"kind": PathKind.SQUARE}
    site = site_of(
        [(0, 0), (0, 50)], ([(0, 50), (2, 52)], square), [(2, 52), (50, 52)], [(0, 50), (-30, 60)],
        [(2, 52), (2, 90)],
    )  # fmt: skip
    assert Walk(site, (0, 5), (50, 52)).go((0, 50), (2, 52), (50, 52)).turns == [90]


@pytest.mark.parametrize(
    ("route_to", "rival_to", "words"),
    [
        ((-40, 95), (-50, 70), "bear left. The gentler of two turns there."),
        ((0, 120), (-25, 115), "go straight on. Not the path on your left."),
        ((-15, 120), (-45, 105), "go straight on. Not the path on your left."),
    ],
)
def test_the_branch_is_never_named_by_the_other_hand_than_the_turn(route_to, rival_to, words):
    site = site_of([(0, 0), (0, 60)], [(0, 60), route_to], [(0, 60), rival_to])
    assert Walk(site, (0, 5), route_to).go((0, 55)).texts("prepare")[0].endswith(words)


PAVEMENT = {"kind": PathKind.PAVEMENT, "roadside": RoadsideFlag.ROAD_ON_LEFT}
CROSSING, SQUARE = {"kind": PathKind.CROSSING}, {"kind": PathKind.SQUARE}


def test_one_stray_speed_at_rest_does_not_turn_a_walker_round():
    walk = Walk(CROSSROADS, (0, 10), (-80, 100)).go((0, 40)).stand(12)
    walk._report(0.6, 180, False)
    assert walk.stand(3).go((0, 60)).turns == []


def test_a_street_corner_is_called_though_two_ways_meet_on_it():
    site = site_of(([(0, 0), (0, 50)], PAVEMENT), ([(0, 50), (50, 55)], PAVEMENT))
    walk = Walk(site, (0, 5), (45, 55)).go((0, 50), (20, 52))
    assert walk.texts("turn") == ["Turn right now, before the road."]


def test_a_corner_drawn_in_small_pieces_is_one_turn():
    bend = [(0, 50), (1, 51.7), (2.7, 52.7), (50, 52.7)]
    site = site_of(([(0, 0), *bend], PAVEMENT))
    assert Walk(site, (0, 5), (45, 52.7)).go(*bend[:-1], (20, 52.7)).turns == [90]


def test_a_way_that_begins_as_one_arm_of_a_fork_is_told_which():
    site = site_of(
        [(0, 0), (0, 50)], ([(0, 50), (-1.4, 51.2), (-1.4, 90)], PAVEMENT),
        [(0, 50), (2, 51.5), (40, 70)],
    )  # fmt: skip
    assert Walk(site, (0, 5), (-1.4, 85)).go((0, 50), (-1.4, 60)).turns == [-20]


def test_lines_over_a_square_are_no_openings():
    fan = [([(0, 50), (x, 100)], SQUARE) for x in (-20, 0, 20)]
    walk = Walk(site_of([(0, 0), (0, 50)], *fan), (0, 5), (0, 95)).go((0, 80))
    assert not walk.of("prepare", "turn")


def test_turns_into_and_out_of_the_open_say_so():
    site = site_of([(0, 0), (0, 50)], ([(0, 50), (40, 90)], SQUARE), [(40, 90), (10, 120)])
    walk = Walk(site, (0, 5), (15, 115)).go((0, 50), (40, 90), (30, 100))
    assert walk.texts("turn") == [
        "Bear right now, into the open.",
        "Turn left where the open area ends.",
    ]


def test_a_turn_in_the_open_is_from_the_way_really_walked():
    site = site_of(([(0, 0), (0, 40), (40, 80)], SQUARE))
    walk = Walk(site, (0, 2), (38, 78)).go((0, 29), (-4, 34), (-6, 38), (-7, 41))
    assert walk.turns[-1] >= 90


def test_only_the_last_turn_before_a_kerb_speaks_of_it():
    road = Hazard(HazardKind.ROAD_CROSSING, reach_m=4.0)
    lines = [[(0, 0), (0, 50)], ([(0, 50), (-4, 50)], PAVEMENT), ([(-4, 50), (-4, 60)], CROSSING)]
    lines += [[(-4, 60), (-4, 90)], [(0, 50), (30, 50)], [(-4, 50), (-30, 50)]]
    walk = Walk(site_with(lines, hazards=[((-4, 55), road)]), (0, 5), (-4, 85))
    first, second = walk.go((0, 50), (-4, 50), (-4, 70)).texts("turn")
    assert "crossing" not in first
    assert second.endswith("Road crossing, straight after.")


def test_a_turn_onto_a_road_that_may_have_no_pavement_names_the_road():
    road = {"kind": PathKind.MINOR_ROAD}
    site = site_of([(0, 0), (0, 50)], ([(0, 50), (50, 50)], road), ([(0, 50), (-50, 50)], road))
    assert Walk(site, (0, 5), (45, 50)).go((0, 50)).texts("turn") == [
        "Turn right now, along the road."
    ]


def test_a_turn_toward_the_road_says_to_stay_on_this_side():
    lines = [([(0, 0), (0, 50)], PAVEMENT), ([(0, 50), (-50, 50)], PAVEMENT), [(0, 50), (0, 90)]]
    assert Walk(site_of(*lines), (0, 5), (-45, 50)).go((0, 50)).texts("turn") == [
        "Turn left now, staying on this side of the road."
    ]


def test_a_turn_into_the_open_is_hedged_like_any_other():
    site = site_of(
        [(0, 0), (0, 60)], [(0, 60), (0, 99)], ([(0, 60), (50, 60)], SQUARE), [(-4, 0), (-4, 99)],
        [(-8, 0), (-8, 99)],
    )  # fmt: skip
    walk = Walk(site, (0, 25), (40, 60), error=lambda _: (-1.5, 0))
    walk.accuracy_m = 15
    assert walk.go((0, 60)).texts("turn") == ["Turn right, if there is a way, into the open."]


def test_a_turn_toward_the_road_still_names_the_steps_beyond_it():
    steps = ([(0, 50), (0, 90)], {"kind": PathKind.STEPS})
    lines = [([(0, 0), (0, 50)], PAVEMENT), ([(0, 50), (-50, 50)], PAVEMENT), steps]
    assert Walk(site_of(*lines), (0, 5), (-45, 50)).go((0, 50)).texts("turn") == [
        "Turn left now, before the steps."
    ]


def test_a_late_call_says_so_and_keeps_its_warning():
    road = Hazard(HazardKind.ROAD_CROSSING, reach_m=5.0)
    lines = [[(0, 0), (0, 40)], ([(0, 40), (0, 50)], CROSSING), [(0, 50), (-50, 50)]]
    lines += [[(0, 50), (0, 55)], ([(0, 55), (0, 90)], {"kind": PathKind.STEPS})]
    walk = Walk(site_with(lines, hazards=[((0, 45), road)]), (0, 5), (-45, 50))
    (call,) = walk.go((0, 53)).texts("turn")
    assert call in (
        "Turn left at this corner, before the steps.",
        "Turn left, at the corner just passed, before the steps.",
        "Once across, turn left, before the steps.",
    )


def test_the_left_branch_is_not_named_where_another_lies_further_left():
    ends = [(-50, 64), (-35, 95), (-33, 22)]
    site = site_of([(0, 0), (0, 60)], *([(0, 60), end] for end in ends))
    notice = Walk(site, (0, 5), ends[0]).go((0, 55)).texts("prepare")[0]
    assert notice.endswith("Take the middle branch.")


def test_a_route_that_begins_round_a_corner_is_not_joined_in_silence():
    site = site_of([(0, 0), (0, 50)], [(0, 50), (0, 99)], [(0, 50), (60, 50)])
    walk = Walk(site, (0, 40), (55, 50), error=lambda time_s: (4, 9) if time_s < 2 else (0, 0))
    walk.accuracy_m = 12
    assert walk.stand(8).go((0, 49)).turns == [90]
