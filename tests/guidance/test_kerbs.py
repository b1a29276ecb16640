"""What is said at roads, rails, steps and water, on drawn maps run through the real importer."""

import math
from itertools import pairwise

import pytest

from enorasi_nav.guidance.commands import Ask, StartTour
from enorasi_nav.guidance.inputs import Announcement
from enorasi_nav.guidance.wording import Verbosity
from enorasi_nav.planning.request import Stop
from enorasi_nav.site.features import HazardKind, PathFlag, PathKind, RoadsideFlag
from enorasi_nav.site.records import Hazard
from tests.guidance.test_promises import BATTERY
from tests.support.drawing import Drawing
from tests.support.walking import Walk, site_with, stop_at

HIGH_STREET = "primary; name=High Street; lanes=4; sidewalk=both"
# High Street runs east. A path comes from the south at A and goes on north to B, a second leaves
# the north side further east for C, and a third leaves the first, just short of the road, for D.
TOWN = """
      B       C
      |       |
      |       |
      |       |
W-----m-------n-----E
      |
      |
      |
      |
      |
      A
"""
WAYS = {"WmnE": HIGH_STREET, "Am": "footway", "mB": "footway", "nC": "footway"}


def along_the_route(drawn, start, end, **options):
    walk = Walk(drawn.site, drawn.xy(start), drawn.xy(end), **options).stand(1)
    return walk.go(*map(tuple, walk.routes[0].line_xy[1:]))


def on_the_road(drawn, said):
    return abs(said.xy[1] - drawn.xy("m")[1]) < 5.5


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return Drawing(TOWN, WAYS).compile(tmp_path_factory.mktemp("town"))


def test_a_crossing_is_told_with_its_street_its_class_and_that_no_control_is_mapped(town):
    walk = along_the_route(town, "A", "B")
    assert walk.texts("status")[0] == "On the way: a main road to cross with no lights mapped."
    (warning,) = walk.of("hazard")
    assert warning.text == (
        "Crossing of the main road High Street in 15 metres. No lights mapped, 4 lanes."
    )
    assert [event.as_json().get("hazards") for event in walk.events].count(["road_crossing"]) == 1


@pytest.mark.parametrize("verbosity", Verbosity)
@pytest.mark.parametrize(("start", "end"), ["AB", "AC", "CA", "BA"])
def test_the_last_words_before_a_kerb_are_of_it_and_the_road_is_crossed_in_silence(
    town, start, end, verbosity
):
    walk = along_the_route(town, start, end, verbosity=verbosity)
    assert not [said.text for said in walk.said if on_the_road(town, said)]
    for before, after in pairwise(walk.said):
        if (before.xy[1] < town.xy("m")[1]) != (after.xy[1] < town.xy("m")[1]):
            assert "rossing of the main road High Street" in before.text
    assert not walk.of("off_route", "replan")


def test_a_turn_to_a_kerb_says_so_and_one_beyond_it_is_foretold(town):
    heard = [" ".join(along_the_route(town, *ends).texts()) for ends in ("AC", "CA")]
    assert any("After crossing High Street, turn" in text for text in heard)
    assert any("now. Crossing of the main road High Street, straight after." in it for it in heard)


def test_one_who_joins_a_street_is_turned_short_of_it_and_told_its_side(town):
    walk = Walk(town.site, town.xy("A"), (town.xy("E")[0], town.xy("E")[1] - 8)).stand(1)
    walk.go(*map(tuple, walk.routes[0].line_xy[1:]))
    assert walk.texts("turn") == ["Turn right now, before the road crossing."]
    assert "Keep the main road High Street on your left." in walk.texts()


def test_a_reply_or_news_near_a_kerb_does_not_have_the_last_word(town):
    x, y = town.xy("m")
    walk = Walk(town.site, town.xy("A"), town.xy("B")).go((x, y - 19))
    walk.feed(Announcement(walk.time_s, BATTERY))
    walk.press(Ask.HOW_FAR).go((x, y + 5))
    assert walk.said[-2].kind == "answer"
    assert walk.said[-1].text.startswith("Crossing of the main road High Street")
    assert "battery" in walk.go((x, y + 15)).texts()[-1]


def test_a_route_planned_in_mid_road_still_waits_for_the_far_kerb(town):
    x, y = town.xy("m")
    walk = Walk(town.site, town.xy("A"), (town.xy("E")[0] - 20, y + 8)).go((x, y + 1))
    walk.press(Ask.PAUSE).press(Ask.RESUME).go((x, y + 7.5), (x + 20, y + 7.5))
    assert not [said for said in walk.of("turn") if on_the_road(town, said)]


def test_one_who_stands_in_the_road_is_not_turned_on_the_spot(town):
    walk = Walk(town.site, town.xy("A"), town.xy("B")).go(town.xy("m"))
    walk.compass_deg = 0
    walk.stand(2).press(StartTour(stop_at(town.site, town.xy("A")))).stand(30)
    assert walk.turns == []
    assert walk.texts()[-1].endswith("I will guide you once you are clear of it.")


def test_after_a_long_wait_at_a_kerb_the_road_is_told_again_and_news_is_not_held_for_ever(town):
    x, y = town.xy("m")
    walk = Walk(town.site, town.xy("A"), town.xy("B")).go((x, y - 12))
    walk.feed(Announcement(walk.time_s, BATTERY))
    assert "battery" in walk.stand(170).texts()[-1]
    assert walk.session.here.xy[1] == pytest.approx(y - 12, abs=1)
    assert walk.go((x, y - 7)).texts()[-1].startswith("Crossing of the main road High Street")


def test_steps_on_the_way_to_a_place_just_reached_are_told():
    lines = [[(0, 0), (0, 50)], [(0, 50), (0, 99)], [(0, 50), (20, 50)], [(30, 50), (60, 50)]]
    site = site_with([*lines, ([(20, 50), (30, 50)], {"kind": PathKind.STEPS})])
    temple = Stop(site.nearest(0, 50).point, (50, 50), {"": "Temple"})
    for tour in (StartTour(temple), StartTour(stop_at(site, (0, 99)), (temple,))):
        walk = Walk(site, (0, 5)).press(tour).go((0, 50), (25, 50))
        assert walk.texts()[-1].startswith("Steps in")


def test_one_who_strays_into_a_road_is_warned_and_turned_round_only_on_the_far_side(town):
    x, y = town.xy("m")
    walk = Walk(town.site, town.xy("A"), (town.xy("E")[0], y - 8)).go((x, y + 20))
    assert any("Crossing of the main road" in text for text in walk.texts("hazard"))
    assert all(said.kind == "hazard" for said in walk.said if on_the_road(town, said))
    assert walk.of("off_route")[0].xy[1] > y + 6


def test_one_who_heads_for_a_road_over_the_grass_is_warned_of_its_kerb(town):
    (x, y), start = town.xy("m"), town.xy("A")
    walk = Walk(town.site, start, town.xy("B")).go((x, y - 45), (x - 35, y - 45), (x - 35, y - 7))
    assert (
        walk.texts("hazard")[-1] == "Take care: in 12 metres you would be crossing the main road."
    )
    assert y - walk.of("hazard")[-1].xy[1] > 14


def test_a_side_that_cannot_be_known_is_admitted_and_the_wearer_can_settle_it(town):
    (x, y), (far_x, _) = town.xy("n"), town.xy("W")
    walk = Walk(town.site, (x, y - 7.5), (far_x, y - 7.5), error=lambda _: (0, 7))
    walk.accuracy_m = 16
    assert "I cannot tell which side you are on" in " ".join(walk.go((x - 30, y - 7.5)).texts())
    was_south = walk.session.here.xy[1] < y
    assert "other side" in walk.ask(Ask.OTHER_SIDE)
    assert (walk.go((x - 50, y - 7.5)).session.here.xy[1] < y) != was_south


def test_a_trains_bell_never_sounds_like_a_signal_to_cross(tmp_path):
    ways = {"WmE": "railway=rail", "AmB": "footway"}
    drawn = Drawing(TOWN, ways, {"m": "railway=crossing; crossing:bell=yes"}).compile(tmp_path)
    assert along_the_route(drawn, "A", "B").texts("hazard") == [
        "Railway crossing in 15 metres. A bell means that a train is coming."
    ]


# A path comes north to a quay, and follows it east. The water lies to the north.
QUAY = """
p-----------------q
|                 |
s-----------------r
  m-------------B
  |
  |
  |
  |
  |
  |
  |
  |
  |
  |
  |
  |
  |
  |
  |
  |
  |
  A
"""


def test_water_is_told_ahead_and_then_with_its_side(tmp_path):
    drawn = Drawing(QUAY, {"AmB": "footway", "pqrsp": "natural=water"}, cell_m=2).compile(tmp_path)
    heard = " ".join(along_the_route(drawn, "A", "B").texts("hazard")).lower()
    assert 0 <= heard.index("open water straight ahead") < heard.index("open water on your left")


def test_a_place_beyond_a_road_is_never_just_pointed_at(tmp_path):
    ways = {"WmnE": "trunk; foot=no; name=Bypass", "ab": "footway"}
    picture = "\n          M\nW-----m-------n-----E\n   a-----------b\n"
    drawn = Drawing(picture, ways, {"M": "tourism=museum; name=Museum"}).compile(tmp_path)
    walk = Walk(drawn.site, drawn.xy("a"), drawn.place("Museum").id).go(drawn.xy("b"))
    assert "on your left, beyond a main road. I know no way across." in walk.texts("finish")[0]


def test_one_who_strays_onto_steps_is_told_of_them_and_turned_only_at_their_end():
    lines = [[(0, 0), (0, 50)], [(0, 50), (50, 50)], [(-25, 50), (-60, 50)]]
    site = site_with([*lines, ([(0, 50), (-25, 50)], {"kind": PathKind.STEPS})])
    walk = Walk(site, (0, 5), (50, 50)).go((0, 50), (-40, 50))
    first = walk.of("hazard")[0]
    assert (first.text, first.xy[0]) == ("Take care, steps nearby.", 0)
    assert walk.of("hazard")[0].xy[0] > -6
    assert walk.turns[:2] == [90, 180]
    assert walk.of("turn")[1].xy[0] < -25


SQUARE = site_with(
    [[(0, 0), (0, 40)], ([(0, 40), (0, 120)], {"kind": PathKind.SQUARE}), [(0, 120), (0, 160)]],
    [("Column", (30, 150))],
)


@pytest.mark.parametrize(("start", "end", "hand"), [(5, 95, "left"), (95, 5, "right")])
def test_the_side_of_a_squares_edge_is_told(start, end, hand):
    rim = {"kind": PathKind.PEDESTRIAN_STREET, "flags": PathFlag.RIM | PathFlag.BORDER_ON_LEFT}
    walk = Walk(site_with([([(0, 0), (0, 100)], rim)]), (0, start), (0, end)).go((0, 50))
    assert walk.texts("progress")[0] == f"Follow the edge of the square, on your {hand}."


def test_a_veer_on_open_ground_is_put_right_before_it_is_a_deviation():
    walk = Walk(SQUARE, (0, 5), (0, 160)).go((0, 45))
    for step in range(25):
        walk.go((walk.xy[0] + math.sin(step / 50), walk.xy[1] + math.cos(step / 50)))
    assert walk.texts("turn")[0] == "Drifting: keep left."
    assert walk.of("turn")[0].xy[0] < 5
    assert not walk.of("off_route")


def test_one_who_will_miss_the_way_out_is_told_which_way_to_feel():
    walk = Walk(SQUARE, (0, 5), (0, 160)).go((0, 45), (2.5, 100), (2.5, 118))
    assert "feel to your left for the way out" in walk.texts("progress")[-1]


@pytest.mark.parametrize("via", [(), ("Column",)])
def test_a_place_off_the_path_is_counted_down_to_the_last_metres(via):
    walk = Walk(SQUARE, (0, 125), (0, 160) if via else "Column", via).go((0, 150), (30, 150))
    told = [text for text in walk.texts("progress") if text.startswith("Column")]
    assert len(told) >= 3
    assert told[0].endswith("metres, straight ahead.")
    assert told[-1] == "Column, close by."
    assert not walk.go((0, 150), (0, 160)).of("off_route")
    assert walk.of("finish")


def test_a_lesser_warning_that_waits_for_the_far_kerb_does_not_hold_back_the_road():
    lines = [[(0, 0), (0, 50)], ([(0, 50), (0, 90)], {"kind": PathKind.MINOR_ROAD})]
    road = Hazard(HazardKind.ROAD_CROSSING, label={"": "Mill Lane"}, reach_m=4.0)
    walk = Walk(site_with(lines, hazards=[((0, 52), road)]), (0, 0), (0, 90)).go((0, 42))
    assert walk.texts("hazard")[0].startswith("Crossing of Mill Lane in 1")


def test_two_turns_that_are_one_corner_may_have_steps_beside_the_first():
    link, steps = ([(0, 50), (2, 50)], {"kind": PathKind.SQUARE}), {"kind": PathKind.STEPS}
    lines = [[(0, 0), (0, 50)], ([(0, 50), (-9, 60)], steps), link, [(2, 50), (40, 88)]]
    walk = Walk(site_with([*lines, [(2, 50), (30, 20)]]), (0, 0), (40, 88)).go((0, 50), (20, 68))
    assert walk.turns == [pytest.approx(45, abs=10)]


def test_steps_beside_a_line_over_a_square_are_told_to_one_who_heads_for_them():
    lines = [([(0, 0), (0, 80)], {"kind": PathKind.SQUARE})]
    site = site_with([*lines, ([(3, 50), (12, 55)], {"kind": PathKind.STEPS})])
    walk = Walk(site, (0, 2), (0, 78)).go((0, 30), (3, 49))
    (warning,) = (said for said in walk.of("hazard") if "steps" in said.text)
    assert (warning.text, warning.xy[1] < 44) == ("Take care, steps nearby.", True)


def test_a_long_wrong_flight_is_called_wrong_while_it_is_climbed():
    lines = [
        [(0, 0), (0, 50)],
        [(0, 50), (50, 50)],
        ([(0, 50), (0, 110)], {"kind": PathKind.STEPS}),
    ]
    walk = Walk(site_with(lines), (0, 5), (50, 50)).go((0, 50), (0, 75))
    assert walk.texts()[-1] == "Take care: these steps are not on your route."
    assert walk.turns == [90]


def test_one_who_gets_nowhere_on_a_square_is_given_a_new_route():
    walk = Walk(SQUARE, (0, 5), (0, 160)).go((0, 70))
    assert len(walk.go(*[(3, 67), (-3, 67), (0, 69)] * 5).routes) > 1


def test_one_who_walks_a_square_the_wrong_way_is_turned_round_and_not_to_and_fro():
    walk = Walk(SQUARE, (0, 110), (0, 160)).go((1, 90), (-1, 70))
    assert set(walk.turns) == {180}


def corner_of_two_roads(room_m=0.0):
    """North over one road, and at its far kerb east over another. A pavement goes on north."""
    crossing, road = {"kind": PathKind.CROSSING}, Hazard(HazardKind.ROAD_CROSSING, reach_m=6.0)
    corner = (0, 62 + room_m)
    lines = [[(0, 0), (0, 50)], ([(0, 50), corner], crossing), [corner, (0, 120)]]
    lines += [([corner, (12, corner[1])], crossing), [(12, corner[1]), (80, corner[1])]]
    site = site_with(lines, hazards=[((0, 56), road), ((6, corner[1]), road)])
    return Walk(site, (0, 5), (75, corner[1]))


def test_a_turn_from_one_crossing_straight_into_another_is_called():
    walk = corner_of_two_roads().go((0, 66))
    (call,) = walk.of("turn")
    assert call.cue.angle_deg == 90
    assert 62 <= call.xy[1] <= 65


def test_one_who_has_made_that_turn_untold_is_not_turned_again_in_the_road():
    assert corner_of_two_roads().go((0, 62), (30, 62)).turns == []


def test_the_warning_of_a_second_road_does_not_hold_up_the_turn_to_it():
    (call,) = corner_of_two_roads(room_m=3).go((0, 68), speed_mps=1.2).of("turn")
    assert call.xy[1] <= 64.5


def test_one_who_waits_at_a_wide_road_is_reminded_of_the_turn_beyond():
    road = Hazard(HazardKind.ROAD_CROSSING, reach_m=10.0)
    lines = [[(0, 0), (0, 50)], ([(0, 50), (0, 72)], {"kind": PathKind.CROSSING})]
    site = site_with([*lines, [(0, 72), (0, 99)], [(0, 72), (60, 72)]], hazards=[((0, 61), road)])
    walk = Walk(site, (0, 5), (55, 72)).go((0, 51))
    assert "After crossing the road, turn right." in walk.texts("hazard")[0]
    count = len(walk.said)
    assert walk.stand(20).texts()[count:] == ["After crossing the road, turn right."]


def test_one_who_waits_to_cross_the_wrong_road_is_told_before_crossing_it():
    road = Hazard(HazardKind.ROAD_CROSSING, reach_m=6.0)
    lines = [[(0, 0), (0, 50)], [(0, 50), (60, 50)], [(0, 50), (0, 55)], [(0, 69), (0, 99)]]
    lines += [([(0, 55), (0, 69)], {"kind": PathKind.CROSSING})]
    walk = Walk(site_with(lines, hazards=[((0, 62), road)]), (0, 5), (55, 50))
    assert walk.go((0, 56)).stand(6).turns[-1] == 180


def test_one_who_crosses_where_the_map_has_no_crossing_is_not_turned_in_the_road(town):
    (x, y), (far_x, _) = town.xy("m"), town.xy("W")
    walk = Walk(town.site, (x - 5, y - 7.5), (far_x, y - 7.5)).go((x - 30, y - 7.5))
    walk.go((x - 30, y + 7.5), (x - 20, y + 7.5))
    assert not [said for said in walk.of("turn") if on_the_road(town, said)]
    assert walk.of("off_route")


def test_fixes_that_slide_off_a_pavement_do_not_turn_the_walker_into_the_road(town):
    (x, y), (far_x, _) = town.xy("m"), town.xy("W")
    walk = Walk(town.site, (x - 3, y - 7.5), (far_x, y - 7.5)).go((x - 15, y - 7.5))
    # A smoothing receiver's course follows its slide.
    walk.go((x - 27, y - 17), (x - 42, y - 18))
    assert walk.turns == []
    assert any(text.startswith("If you have left the path, it lies") for text in walk.texts())


def test_the_side_of_the_first_street_is_never_told_as_sure(town):
    (x, y), (far_x, _) = town.xy("m"), town.xy("W")
    walk = Walk(town.site, (x - 3, y - 7.5), (far_x, y - 7.5)).go((x - 35, y - 7.5))
    assert any(text.startswith("I cannot tell which side you are on") for text in walk.texts())


def test_steps_that_a_mistimed_turn_would_enter_are_told_before_the_turn():
    lines = [[(0, 0), (0, 50)], [(0, 50), (0, 53)], [(0, 53), (0, 99)], [(0, 50), (60, 50)]]
    site = site_with([*lines, ([(0, 53), (12, 55)], {"kind": PathKind.STEPS})])
    walk = Walk(site, (0, 5), (55, 50)).go((0, 48))
    assert walk.texts()[-2:] == ["Take care, steps nearby.", "Turn right now."]


def test_a_correction_on_open_ground_that_leads_toward_a_street_names_it():
    pavement = {"kind": PathKind.PAVEMENT, "roadside": RoadsideFlag.ROAD_ON_LEFT}
    lines = [([(0, 0), (0, 90)], {"kind": PathKind.SQUARE}), ([(-1, 0), (-1, 90)], pavement)]
    walk = Walk(site_with(lines), (0, 2), (0, 88)).go((0, 10), (7, 30), (7, 33))
    walk.go((1, 37), speed_mps=1.0)
    assert any("you would be crossing the road" in text for text in walk.texts())


def test_a_poor_fix_brings_a_warning_sooner(town):
    def told_from_m(accuracy_m):
        walk = Walk(town.site, town.xy("A"), town.xy("B"))
        walk.accuracy_m = accuracy_m
        return town.xy("m")[1] - walk.go(town.xy("m")).of("hazard")[0].xy[1]

    assert told_from_m(25) >= told_from_m(4) + 5


def test_steps_beside_a_turn_are_told_though_the_route_takes_them_much_later():
    lines = [[(0, 0), (0, 50)], [(0, 50), (60, 50), (60, 53), (3, 53)], [(0, 50), (-30, 50)]]
    site = site_with([*lines, ([(3, 53), (3, 60)], {"kind": PathKind.STEPS}), [(3, 60), (3, 99)]])
    assert "Take care, steps nearby." in Walk(site, (0, 5), (3, 95)).go((0, 48)).texts()
