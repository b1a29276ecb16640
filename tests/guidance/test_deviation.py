import math
from dataclasses import replace

import pytest

from enorasi_nav.guidance.commands import FollowRoute, StartTour
from enorasi_nav.guidance.inputs import Outage
from enorasi_nav.planning.route import Piece, Route, Visit
from enorasi_nav.site.features import HazardFlag, HazardKind, PathFlag, PathKind
from enorasi_nav.site.records import Hazard
from tests.support.sites import site_of
from tests.support.walking import Walk, site_with, stop_at

# A ladder: two rails run north, 60 m apart, with rungs at 50 m and at 110 m.
LINES = [
    [(0, 0), (0, 50)], [(0, 50), (0, 110)], [(0, 110), (0, 200)], [(0, 50), (60, 50)],
    [(0, 110), (60, 110)], [(60, 50), (60, 110)], [(60, 50), (60, 0)], [(60, 110), (60, 200)],
]  # fmt: skip
LADDER = site_of(*LINES)


def test_a_missed_turn_gets_one_notice_and_turn_back():
    walk = Walk(LADDER, (0, 5), (60, 20)).go((0, 60), (0, 50), (60, 50), (60, 20))
    (notice,) = walk.of("off_route")
    assert 50 < notice.xy[1] <= 60
    assert walk.turns == [90, 180, -90, 90]
    assert len(walk.of("replan")) == len(walk.routes) - 1 == 1
    assert walk.said[-1].kind == "finish"


def test_it_does_not_insist_on_turning_back():
    walk = Walk(LADDER, (0, 5), (60, 20)).go((0, 110), (60, 110), (60, 20))
    assert walk.turns.count(180) <= 2
    assert walk.turns[-2:] == [90, 90]
    assert len(walk.of("off_route")) == 1


def test_a_way_on_that_is_as_good_is_taken_at_once():
    walk = Walk(LADDER, (0, 5), (60, 180))
    first_rung = walk.go((0, 10)).routes[0].pieces[1].dart == 6
    walk.go(*[(0, 110), (60, 110)] if first_rung else [(0, 50), (60, 50)], (60, 180))
    assert 180 not in walk.turns
    assert walk.texts("replan")[0].startswith("New route:")


def test_a_drifting_fix_beside_a_parallel_path_is_no_deviation():
    site = site_of([(0, 0), (0, 300)], [(14, 0), (14, 300)])
    walk = Walk(site, (0, 5), (0, 290), error=lambda t: (9 * math.sin(t / 15) ** 3, 0))
    walk.accuracy_m = 9
    assert not walk.go((0, 290)).of("off_route", "replan")


def test_one_who_cuts_the_corner_and_keeps_to_the_verge_is_left_alone():
    walk = Walk(LADDER, (3, 5), (50, 50)).go((3, 42), (9, 47), (50, 47), speed_mps=1.4)
    assert not walk.of("off_route", "replan")
    assert walk.said[-1].kind == "finish"


def test_a_square_may_be_crossed_on_any_line():
    square = {"kind": PathKind.SQUARE}
    site = site_of([(0, 0), (0, 30)], ([(0, 30), (0, 90)], square), [(0, 90), (0, 130)])
    walk = Walk(site, (0, 5), (0, 120)).go((0, 30), (7, 42), (7, 78), (0, 90), (0, 120))
    assert not walk.of("off_route", "replan")


def test_off_the_paths_there_is_the_way_back_and_no_route_prompt():
    walk = Walk(LADDER, (0, 5), (60, 20)).go((0, 25), (-40, 25), (-40, 60))
    assert walk.states[-1] == "off_paths"
    assert len(walk.of("off_route")) == 1
    assert (
        walk.texts()[-1]
        == "You are off the paths. The nearest path is 40 metres away, on your right."
    )
    assert not [said for said in walk.of("prepare", "turn") if said.xy[0] < -20]
    assert walk.go((0, 60), (0, 50), (60, 50), (60, 20)).said[-1].kind == "finish"


def test_where_the_map_is_wrong_it_says_so_rather_than_spin_the_walker_for_ever():
    walk = Walk(LADDER, (0, 5), (60, 200))
    for _ in range(14):
        walk.go((0, 42), (0, 12))
    assert any("does not seem to match the ground" in text for text in walk.texts())
    assert len(walk.of("off_route")) <= 8
    assert walk.go((0, 110), (60, 110), (60, 200)).said[-1].kind == "finish"


def test_outside_the_site_it_says_how_far_and_starts_on_arrival():
    walk = Walk(LADDER, (0, -400), (60, 20)).stand(3)
    assert walk.texts() == [
        "You are outside the site. The nearest path is 400 metres away, to the north."
    ]
    assert (walk.states[-1], walk.routes) == ("outside", [])
    assert walk.go((0, 20), speed_mps=2).of("start")


def test_a_receiver_that_fails_is_spoken_of_within_five_seconds_and_no_turn_is_guessed():
    walk = Walk(LADDER, (0, 5), (50, 50)).go((0, 35))
    last_fix_s = walk.time_s
    walk.feed(Outage(last_fix_s, broken=True))
    walk.go((0, 50), unseen=True)
    (lost,) = walk.of("signal_lost")
    assert lost.time_s - last_fix_s <= 5
    assert lost.text == "GPS lost. No directions for now. There is a turn near, on your right."
    assert (walk.turns, walk.session.state) == ([], "no_signal")
    assert walk.go((5, 50), unseen=True).go((15, 50)).texts()[-2:] == [
        "GPS back.", "You have made the turn.",
    ]  # fmt: skip
    assert walk.go((50, 50)).said[-1].kind == "finish"


def test_a_flickering_signal_is_one_piece_of_news():
    walk = Walk(LADDER, (0, 115), (0, 200)).go((0, 120))
    for y in range(120, 180, 8):
        walk.go((0, y + 6), unseen=True).go((0, y + 8))
    (news,) = walk.texts("signal_lost", "signal_back", "status")
    assert news.startswith("GPS comes and goes.")


def test_a_sparse_recording_gets_one_warning_and_its_turns():
    walk = Walk(LADDER, (0, 0), (60, 10), rate_hz=0.1).go((0, 50), (60, 50), (60, 10))
    assert walk.texts("signal_lost", "signal_back", "status", "off_route") == [
        "GPS gives a position only every 10 seconds, so distances may be out."
    ]
    assert (walk.turns, walk.said[-1].kind) == ([90, 90], "finish")


@pytest.mark.parametrize("speed_mps", [0.6, 1.3])
@pytest.mark.parametrize("y", [25, 50])
def test_a_step_round_a_bench_is_no_deviation_even_at_a_junction(speed_mps, y):
    walk = Walk(LADDER, (0, 5), (0, 100))
    walk.go((0, y), (3, y), (3, y + 3), (0, y + 3), (0, 100), speed_mps=speed_mps)
    assert not walk.of("off_route", "turn", "replan")


def test_searching_with_a_cane_is_no_deviation():
    walk = Walk(LADDER, (0, 5), (0, 100)).go((0, 30))
    walk.go((2, 30), (-2, 31), (1, 28), (-1, 29), speed_mps=0.5).stand(12).go((0, 100))
    assert not walk.of("off_route", "turn", "replan")


@pytest.mark.parametrize(
    ("unseen", "then", "notices"), [((0, 80), (0, 95), 0), ((20, 50), (35, 50), 1)]
)
def test_only_one_who_strayed_in_a_long_outage_is_off_route(unseen, then, notices):
    walk = Walk(LADDER, (0, 5), (0, 200)).go((0, 25)).go((0, 50), unseen, unseen=True).go(then)
    assert len(walk.of("off_route")) == notices
    assert walk.of("replan")


def test_a_stop_passed_in_a_gap_is_said_to_be_behind():
    walk = Walk(LADDER, (0, 105), (0, 200), via=[(0, 130)]).go((0, 122))
    [arrival] = walk.go((0, 150), unseen=True).go((0, 156)).texts("arrive")
    assert "20 metres away, behind you" in arrival


def test_a_long_loss_is_not_left_in_silence():
    walk = Walk(LADDER, (0, 5), (50, 50)).go((0, 15)).stand(140, unseen=True)
    assert len(walk.of("status")) == 3


def test_a_poor_position_is_a_spoken_state_with_no_turns():
    walk = Walk(LADDER, (0, 5), (50, 50)).go((0, 25))
    walk.accuracy_m = 60
    walk.go((0, 70))
    assert walk.texts("signal_lost")[0].startswith("GPS is poor. No directions for now.")
    assert (walk.states[-1], walk.turns, walk.of("off_route")) == ("poor_signal", [], [])
    walk.accuracy_m = 5
    assert walk.go((0, 85)).of("signal_back")
    assert walk.turns[0] == 180


def test_a_jump_is_no_deviation():
    walk = Walk(LADDER, (0, 5), (0, 190), error=lambda t: (60, 45) if 60 < t < 66 else (0, 0))
    assert not walk.go((0, 190)).of("off_route", "replan", "turn")


def test_a_failure_to_plan_is_spoken_once_with_its_reason():
    site = site_with([*LINES, [(300, 0), (300, 50)]], [("Island", (300, 20))])
    walk = Walk(site, (0, 5), "Island").go((0, 40))
    assert walk.texts() == ["No route to Island: no open path on the map leads there from here."]
    assert walk.states[-1] == "no_route"


def test_a_stop_that_cannot_be_reached_is_left_out_aloud():
    site = site_with([*LINES, [(300, 0), (300, 50)]], [("Island", (300, 20))])
    walk = Walk(site, (0, 5), (0, 40), via=["Island"]).go((0, 40))
    assert "Island" in walk.texts("status")[0]
    assert walk.said[-1].kind == "finish"


def test_a_schematic_site_says_so():
    walk = Walk(replace(LADDER, schematic=True), (0, 5), (0, 40)).stand(1)
    assert "not for real walking" in walk.texts()[0]


def test_an_outdated_site_says_once_that_it_should_be_compiled_again():
    walk = Walk(replace(LADDER, outdated=True), (0, 5), (0, 40)).stand(15)
    walk.press(StartTour(stop_at(LADDER, (0, 90)))).stand(15)
    assert " ".join(walk.texts()).count("compile it again") == 1


def test_starting_at_the_destination_finishes():
    walk = Walk(LADDER, (0, 20)).stand(2)
    assert "end of the route" in walk.ask(StartTour(stop_at(LADDER, (0, 21))))


def the_long_way():
    """Up one rail, over the far rung and down the other."""
    pieces = (Piece(0, 5, 50), Piece(2, 0, 60), Piece(8, 0, 60), Piece(11, 0, 60), Piece(12, 0, 40))
    return Route(LADDER, pieces, (Visit(stop_at(LADDER, (60, 10)), 265),), 265, 265, 265, 0)


def test_a_given_route_is_kept_to_though_there_is_a_shorter():
    walk = Walk(LADDER, (0, 5))
    walk.ask(FollowRoute(the_long_way()))
    walk.go((0, 110), (60, 110), (60, 10))
    assert (walk.turns, len(walk.routes), walk.said[-1].kind) == ([90, 90], 1, "finish")


def test_a_given_route_is_rejoined_further_on():
    walk = Walk(LADDER, (0, 5))
    walk.ask(FollowRoute(the_long_way()))
    walk.go((0, 130), (0, 110), (60, 110), (60, 10))
    assert walk.turns[:2] == [90, 180]
    assert walk.turns[-2:] == [-90, 90]
    assert [piece.dart for piece in walk.routes[-1].pieces[-3:]] == [8, 11, 12]
    assert walk.said[-1].kind == "finish"


def test_a_given_route_that_turns_round_at_no_stop_says_so_twice():
    pieces = (Piece(0, 5, 45), Piece(1, 5, 45))
    route = Route(LADDER, pieces, (Visit(stop_at(LADDER, (0, 5)), 80),), 80, 80, 80, 0)
    walk = Walk(LADDER, (0, 5))
    walk.ask(FollowRoute(route))
    walk.go((0, 45), (0, 5))
    assert [said.cue.angle_deg for said in walk.of("prepare", "turn")] == [180, 180]
    assert (len(walk.routes), walk.said[-1].kind) == (1, "finish")


def test_a_given_route_is_warned_of_a_closed_path_and_a_locked_gate():
    lines = [[(0, 0), (0, 40)], ([(0, 40), (0, 120)], {"flags": PathFlag.CLOSED})]
    site = site_with(lines, hazards=[((0, 90), Hazard(HazardKind.GATE, HazardFlag.BLOCKS))])
    end = Visit(stop_at(site, (0, 120)), 120)
    walk = Walk(site, (0, 0))
    walk.ask(FollowRoute(Route(site, (Piece(0, 0, 40), Piece(2, 0, 80)), (end,), 120, 120, 1, 0)))
    assert walk.go((0, 120)).texts("hazard") == [
        "Closed or private path in 15 metres.",
        "Gate in 15 metres. Locked or private.",
    ]


def test_the_signal_is_called_back_before_any_direction():
    walk = Walk(LADDER, (0, 5), (50, 50)).go((0, 25)).go((0, 46), unseen=True).go((0, 49))
    assert [said.kind for said in walk.said[-3:]] == ["signal_lost", "signal_back", "turn"]


def test_a_given_route_that_ends_where_it_begins_is_followed_to_its_end():
    pieces = (Piece(2, 0, 60), Piece(8, 0, 60), Piece(11, 0, 60), Piece(7, 0, 60))
    walk = Walk(LADDER, (0, 50))
    walk.ask(
        FollowRoute(Route(LADDER, pieces, (Visit(stop_at(LADDER, (0, 50)), 240),), 240, 240, 1, 0))
    )
    (finish,) = walk.stand(3).go((0, 110), (60, 110), (60, 50), (0, 50)).of("finish")
    assert finish.time_s > 230


def test_the_end_of_the_tour_is_the_last_word():
    walk = Walk(LADDER, (0, 5), (0, 30)).go((0, 30)).stand(10, unseen=True).go((0, 60))
    assert walk.said[-1].kind == "finish"


def test_a_turn_that_falls_due_in_a_short_gap_is_still_called():
    walk = Walk(LADDER, (0, 5), (50, 50)).go((0, 40)).go((0, 49), unseen=True)
    assert walk.texts("turn", "signal_lost") == ["Turn right at the next path."]


def test_one_who_paces_to_and_fro_is_not_spun_round_and_round():
    walk = Walk(LADDER, (0, 30), (50, 50))
    for _ in range(8):
        walk.go((0, 21), (0, 30))
    times_s = [said.time_s for said in walk.of("turn") if said.cue.angle_deg == 180]
    assert len(times_s) >= 3
    assert all(third - first >= 20 for first, third in zip(times_s, times_s[2:], strict=False))


def test_a_square_that_is_missed_again_and_again_is_gone_round_for_good():
    site = site_of(
        [(0, 0), (0, 40)], ([(0, 40), (60, 40)], {"kind": PathKind.SQUARE}), [(0, 40), (0, 100)],
        [(0, 100), (60, 100), (60, 40)], [(60, 40), (200, 40)],
    )  # fmt: skip
    walk = Walk(site, (0, 5), (190, 40)).go((0, 56), (0, 24), (0, 56), (0, 24), (0, 56), (0, 24))
    crosses = [2 in [piece.dart for piece in route.pieces] for route in walk.routes]
    assert crosses[:6] == [True, True, True, True, False, False]
    assert walk.texts("status")[0].startswith("This way is longer")


def test_one_who_keeps_turning_back_from_the_same_spot_is_led_another_way():
    walk = Walk(LADDER, (0, 5), (0, 190)).go((0, 90))
    for _ in range(5):
        if walk.go((0, 75)).routes[-1].pieces[0].dart == 3:
            break
        walk.go((0, 90))
    assert [piece.dart for piece in walk.routes[-1].pieces[:2]] == [3, 6]
    assert not any("does not seem to match" in text for text in walk.texts())


def test_two_gaps_running_are_not_called_a_slow_recording():
    walk = Walk(LADDER, (0, 5), (0, 190)).go((0, 20))
    for y in (26, 33):
        walk.go((0, y), unseen=True).go((0, y + 1))
    assert not any("only every" in text for text in walk.go((0, 60)).texts())


def test_one_who_sets_off_the_wrong_way_is_not_on_route_for_the_first_strides():
    walk = Walk(LADDER, (0, 30), (0, 190)).go((0, 31)).stand(1).go((0, 26))
    assert walk.turns == [180]
