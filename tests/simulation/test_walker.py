"""The walker's rules, on drawn ground. With no habits it goes at 1 m/s and acts at once."""

import math
import random

import pytest

from enorasi_nav.errors import InputError
from enorasi_nav.geo import turn_deg
from enorasi_nav.guidance.cues import phrase
from enorasi_nav.guidance.wording import Wording
from enorasi_nav.simulation.habits import Habit, Traits
from enorasi_nav.simulation.strokes import towards_deg
from enorasi_nav.simulation.vocabulary import Gist, Sense
from enorasi_nav.speech.phrasebook import Phrasebook
from tests.simulation.drawn import after, ground_of, near

PATH, STREET = "highway=footway", "highway=residential"
PARK = ground_of(
    (PATH, (0, 0), (0, 30), (0, 60), (0, 70)),
    (PATH, (0, 30), (50, 30)),
    (PATH, (0, 60), (-50, 60)),
    (PATH, (0, 60), (30, 100)),
    ("highway=steps", (0, 70), (0, 80)),
    (PATH, (0, 80), (0, 90)),
)
FORK = ground_of((PATH, (0, 0), (0, 30), (-30, 70)), (PATH, (0, 30), (-10, 80)))
TOWN = ground_of(
    (STREET, (0, -60), (0, 40), (0, 140)),
    (STREET, (-60, 40), (0, 40), (60, 40)),
    (PATH, (-50, 90), (0, 90)),
)
SQUARE = ground_of(
    (PATH, (0, -10), (0, 0), (0, 40), (0, 90)),
    (
        "highway=pedestrian area=yes",
        (0, 0),
        (40, 0),
        (40, 40),
        (0, 40),
        (-40, 40),
        (-40, 0),
        (0, 0),
    ),
)


@pytest.mark.parametrize(
    ("script", "end"),
    [
        ([65], (0, 65)),
        ([95], (0, 85)),
        ([25, "Turn right now.", 15], (10, 30)),
        ([25, ("prepare", "In 5 metres, turn right."), 15], (0, 40)),
        ([5, "Turn right now.", 35], (0, 40)),
        ([32, "Turn right now.", 12], (10, 30)),
        ([37, "Turn right now.", 10], (0, 47)),
        ([25, "Turn left now.", 15], (0, 40)),
        ([55, "Bear right now.", 15], (6, 68)),
        ([55, "Turn to 9 o'clock now.", 15], (-10, 60)),
        ([25, "Turn right now.", "Go straight on.", 15], (0, 40)),
        ([25, "Turn round.", 10], (0, 15)),
        ([25, ("finish", "You have reached it."), 10], (0, 25)),
    ],
)
def test_on_paths(script, end):
    assert after(PARK, *script).body.point == near(*end)


@pytest.mark.parametrize(("side", "x"), [("left", -10), ("right", 10)])
def test_where_the_way_ends_the_notice_decides_and_a_late_call_is_of_that_turn(side, x):
    ends = ground_of(
        (PATH, (0, 0), (0, 30)),
        (PATH, (-9, 60), (-9, 30), (0, 30), (9, 30), (9, 60)),
        (PATH, (-40, 30), (-9, 30)),
        (PATH, (9, 30), (40, 30)),
    )
    notice = ("prepare", f"In 20 metres, turn {side}.")
    assert after(ends, 10, notice, 25, f"Turn {side} now.", 5).body.point == near(x, 30)


def test_greek_is_understood():
    assert after(PARK, 25, "Στρίψτε δεξιά, τώρα.", 15, language="el").body.point == near(10, 30)


@pytest.mark.parametrize(
    ("key", "x"), [("left", -6), ("right", -2), ("gentler", -2), ("clear_of_right", -6)]
)
def test_a_branch_that_was_named_in_the_notice_is_taken(key, x):
    which = Phrasebook(Wording()).sentence(phrase(f"branch.{key}"))
    notice = ("prepare", f"In 20 metres, keep left. {which}")
    assert after(FORK, 10, notice, 15, "Keep left now.", 15).body.point[0] == pytest.approx(
        x, abs=0.3
    )


def test_a_late_walker_loses_a_call_that_is_cut_off():
    assert after(PARK, 25, "Turn right now.", 15, habits=["late"]).body.point == near(10, 30)
    cut = (25, "Turn right now.", 0.5, ("hush", ""), 14.5)
    assert after(PARK, *cut, habits=["late"]).body.point == near(0, 40)


def test_a_mistake_is_another_branch():
    walker = after(PARK, 25, "Turn right now.", 15, mistake_rate=1.0)
    assert (walker.body.point, walker.mistakes_s) == (near(0, 40), [pytest.approx(30, abs=0.6)])


@pytest.mark.parametrize(("said_s", "warned"), [(30, False), (40, True), (66, True), (69.5, False)])
def test_a_warning_counts_if_it_ended_within_35_m_before(said_s, warned):
    warning = ("hazard", "Steps down in 15 metres.")
    walker = after(PARK, said_s, warning, 75 - said_s)
    assert walker.hazards == [("steps", pytest.approx(70, abs=0.6), warned)]


def test_steps_halve_the_pace():
    on_path, on_steps = (after(PARK, 4, start=(0, y), habits=["pace"]).walked_m for y in (0, 71))
    assert on_steps == pytest.approx(on_path / 2, rel=0.01) and on_path != 4


@pytest.mark.parametrize(
    ("script", "end", "crossings"),
    [
        ([60], (4, 60), 1),
        ([30, "Turn right now.", 26], (24, 36), 0),
        ([30, "Turn left now.", 30], (-20, 36), 1),
        ([30, "Turn left now.", 10, "Turn right now.", 24], (-4, 56), 2),
        ([5, "Turn left now.", 4, "Turn right now.", 14], (-4, 15), 1),
        ([88, "Turn left now.", 30], (-24, 90), 2),
    ],
)
def test_a_street_is_walked_on_one_side_and_crossed_when_led(script, end, crossings):
    walker = after(TOWN, *script, start=(3, 0))
    assert walker.body.point == near(*end, within=1.2)
    assert [met.kind for met in walker.hazards] == ["crossing"] * crossings


def test_a_path_that_meets_a_street_is_crossed_from_only_after_a_warning():
    start = {"start": (-20, 90), "heading": 90}
    assert after(TOWN, 30, **start).body.point[0] == pytest.approx(-4, abs=0.3)
    warned = after(TOWN, ("hazard", "Road crossing in 15 metres."), 30, **start)
    assert warned.body.point[0] == pytest.approx(4, abs=0.3)
    assert [met.warned for met in warned.hazards] == [True]


def test_the_walker_stands_at_a_kerb():
    walker = after(TOWN, "Go straight on.", start=(3, 25), habits=["stands"])
    standing_at = []
    while walker.body.point[1] < 45:
        walker.walk(1)
        standing_at += [walker.body.point[1]] * (walker.doing == "stands")
    assert 5 <= sum(36 < y < 38 for y in standing_at) <= 25


def test_a_mapped_pavement_is_not_doubled():
    ground = ground_of((STREET, (0, 0), (0, 100)), (f"{PATH} footway=sidewalk", (6, -9), (6, 109)))
    assert [round(hit.point[0]) for hit in ground.strokes.met((-20, 50.5), (20, 50.5))] == [-4, 6]


@pytest.mark.parametrize(("gap", "y"), [(1, 30), (6, 10)])
def test_a_small_gap_in_the_map_is_stepped_over(gap, y):
    ground = ground_of((PATH, (0, 0), (0, 20)), (PATH, (0, 20 + gap), (0, 60)))
    assert after(ground, 30).body.point == near(0, y)


@pytest.mark.parametrize("way", [("waterway=stream", (0, 0), (0, 9)), (PATH, (0, 9e3), (9, 9e3))])
def test_a_map_with_no_paths_there_is_refused(way):
    with pytest.raises(InputError, match="no paths there"):
        ground_of(way)


def test_a_bridge_is_no_crossing():
    ground = ground_of((STREET, (-50, 20), (50, 20)), (f"{PATH} bridge=yes", (0, 0), (0, 50)))
    walker = after(ground, 15, "Turn left now.", 25)
    assert (walker.body.point, walker.hazards) == (near(0, 40), [])


def test_a_square_has_no_line_and_a_turn_is_made_on_the_spot():
    assert after(SQUARE, 70, start=(0, -10)).body.point == near(0, 60)
    assert after(SQUARE, 20, "Turn right.", 10, start=(0, -10)).body.point == near(10, 10)


def test_one_who_veers_finds_the_exit_only_within_reach():
    found = set()
    for seed in range(12):
        walker = after(SQUARE, 10, start=(0, -10), habits=["veers"], seed=seed)
        while (last := walker.body.point)[1] < 40 and walker.now_s < 100:
            walker.walk(0.5)
        walker.walk(6)
        is_out = walker.body.point[1] > 41
        assert is_out or abs(last[0]) > walker.traits.reach_m - 0.5
        found.add(is_out)
    assert found == {True, False}


@pytest.mark.parametrize(("angle", "is_out"), [(-90, True), (90, False)])
def test_the_edge_is_followed_the_way_that_the_exit_was_said_to_lie(angle, is_out):
    walker = after(SQUARE, start=(12, 30))
    walker.heed(Gist(Sense.EXIT_LIES, angle))
    walker.walk(32)
    assert (walker.body.point == near(0, 50)) is is_out


def test_a_swing_lasts_until_the_word_stop():
    swing = "Turn right, slowly, until I say stop."
    walker = after(PARK, swing, 6, "Stop. The route is straight ahead.", start=(0, 20))
    assert walker.body.point == near(0, 20)
    walker.walk(10)
    assert walker.body.point == near(0, 10, within=1)


def test_side_steps_go_aside_and_come_back():
    walker = after(ground_of((PATH, (0, -290), (0, 290))), start=(0, -290), habits=["side-steps"])
    aside_m = []
    for _ in range(500):
        walker.walk(1)
        aside_m.append(abs(walker.body.point[0]))
    assert 1.5 <= max(aside_m) <= 3.05 and sum(m < 0.05 for m in aside_m) > 400


def test_the_map_is_a_metre_or_two_out_and_walkers_differ():
    walkers = [after(PARK, 20, seed=seed) for seed in range(30)]
    errors_m = [math.dist(walker.pose()[:2], walker.body.point) for walker in walkers]
    assert 1 < sum(errors_m) / 30 < 2 and max(errors_m) < 3
    assert len({walker.traits.reach_m for walker in walkers}) == 30


def test_a_seed_is_the_same_person_whatever_the_habits():
    whole, plain = (Traits.drawn(random.Random(3), frozenset(h)) for h in (Habit, ()))
    assert (plain.reach_m, plain.feel_m, plain.pace_mps) == (whole.reach_m, whole.feel_m, 1)


def homed(ground, target, seconds, **options):
    walker = after(ground, **options)
    for _ in range(seconds):
        walker.walk(1)
        walker.hear_beacon(
            turn_deg(walker.pose().facing_deg, towards_deg(walker.body.point, target))
        )
    return walker.body.point


def test_a_beacon_draws_the_walker_over_open_ground_and_round():
    assert homed(SQUARE, (30, 35), 38, start=(0, 5)) == near(27, 32, within=5)
    assert homed(PARK, (0, -50), 30, start=(0, 20))[1] < 10


@pytest.mark.parametrize("language", ["en", "el"])
@pytest.mark.parametrize(
    ("key", "hand", "x", "corrects"),
    [("keep", "left", 4, False), ("keep", "right", -4, False), ("unsure", "right", 4, True)],
)
def test_a_street_on_the_wrong_hand_is_crossed_or_told_of(language, key, hand, x, corrects):
    words = phrase(f"street.{key}", street="Ermou", hand=phrase(f"hand.{hand}"))
    text = Phrasebook(Wording(language)).sentence(words)
    walker = after(TOWN, 3, ("progress", text), 25, start=(3, 0), language=language)
    assert (walker.body.point[0], walker.corrects_side()) == (pytest.approx(x, abs=0.3), corrects)
    assert walker.body.point[1] > 15


@pytest.mark.parametrize(
    ("calls", "end"),
    [
        (["Once across, turn right."], (14, 44)),
        (["Turn right now, before the road."], (22, 36)),
        (["Turn left now.", 0.5, "And turn right now."], (-4, 46.5)),
    ],
)
def test_words_tie_a_turn_to_a_kerb(calls, end):
    assert after(TOWN, 32, *calls, 22, start=(3, 0)).body.point == near(*end, within=1.5)


def test_a_pavement_ends_with_its_street():
    ground = ground_of((STREET, (0, 0), (0, 40)), (PATH, (-50, 40), (0, 40), (50, 40)))
    walker = after(ground, 42, "Turn right now.", 12, start=(3, 0))
    assert (walker.body.point, walker.hazards) == (near(14, 40, within=2.5), [])


def test_a_stub_that_the_cane_spans_is_no_dead_end():
    ground = ground_of((PATH, (0, 0), (0, 30), (0, 31)), (PATH, (0, 30), (0.5, 30.2), (4, 60)))
    assert after(ground, 45).body.point[1] > 40


def test_a_way_on_that_lies_a_step_aside_is_found():
    ground = ground_of(
        (PATH, (0, 0), (0, 30), (30, 32)), (PATH, (0, 30), (-1.2, 30), (-1.2, 60)),
        (PATH, (-1.2, 30), (-30, 30)),
    )  # fmt: skip
    assert after(ground, 45).body.point[1] > 40
