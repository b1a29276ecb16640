import pytest

from enorasi_nav.guidance.wording import Verbosity
from enorasi_nav.site.draft import NodeHazard
from enorasi_nav.site.features import HazardFlag, HazardKind, PathFlag, PathKind
from enorasi_nav.site.packing import pack
from enorasi_nav.site.records import Hazard
from tests.support.sites import draft_of, site_of
from tests.support.walking import Walk, site_with

LINE = [[(0, 0), (0, 100)]]
FLIGHT = {"kind": PathKind.STEPS, "flags": PathFlag.RISES | PathFlag.HANDRAIL, "step_count": 12}


def with_middle(facts):
    return site_of([(0, 0), (0, 50)], ([(0, 50), (0, 62)], facts), [(0, 62), (0, 110)])


def test_steps_are_told_with_their_slope_count_and_rail():
    up = Walk(with_middle(FLIGHT), (0, 5), (0, 100)).go((0, 100))
    down = Walk(with_middle(FLIGHT), (0, 105), (0, 5)).go((0, 5))
    assert up.texts("hazard") == ["Steps up in 15 metres. Flight of 12, handrail."]
    assert down.texts("hazard")[0].startswith("Steps down in 15 metres.")


@pytest.mark.parametrize("speed_mps", [0.6, 1.0, 1.8])
def test_a_warning_comes_in_time_to_stop(speed_mps):
    walk = Walk(with_middle(FLIGHT), (0, 5), (0, 100)).go((0, 100), speed_mps=speed_mps)
    assert 10 <= 50 - walk.of("hazard")[0].xy[1] <= 16 * speed_mps + 8


@pytest.mark.parametrize(
    ("flags", "facts"),
    [
        (HazardFlag.SIGNALS | HazardFlag.AUDIBLE_SIGNAL, "Traffic lights, audible signal."),
        (
            HazardFlag.SIGNALS | HazardFlag.NO_AUDIBLE_SIGNAL,
            "Traffic lights, no audible signal.",
        ),
        (HazardFlag.UNMARKED, "Unmarked."),
    ],
)
def test_a_crossing_is_told_with_its_street_and_kind(flags, facts):
    crossing = Hazard(HazardKind.ROAD_CROSSING, flags, {"": "Ermou"}, reach_m=5)
    walk = Walk(site_with(LINE, hazards=[((0, 60), crossing)]), (0, 5), (0, 95)).go((0, 95))
    assert walk.texts("hazard") == [f"Crossing of Ermou in 15 metres. {facts}"]
    assert walk.of("hazard")[0].xy[1] < 43


@pytest.mark.parametrize("language", ["en", "el"])
def test_every_kind_of_hazard_is_told_and_none_is_called_safe(language):
    every_fact = ~HazardFlag.BLOCKS
    hazards = [((0, 40 + 40 * kind), Hazard(kind, every_fact)) for kind in HazardKind]
    end = (0, 40 * len(HazardKind) + 40)
    site = site_with([[(0, 0), end]], hazards=hazards)
    walk = Walk(site, (0, 0), end, language=language, verbosity=Verbosity.FULL)
    texts = walk.go(end).texts("hazard")
    assert len(texts) == len(HazardKind)
    assert not any(word in " ".join(texts).lower() for word in ("safe", "cross now", "ασφαλ"))


def test_a_hazard_at_a_junction_is_told_only_to_one_who_meets_it():
    road = {"kind": PathKind.MINOR_ROAD, "flags": PathFlag.SIDEWALK}
    draft = draft_of(
        [(0, 0), (0, 50)], [(0, 50), (0, 99)], ([(-50, 50), (0, 50)], road),
        ([(0, 50), (50, 50)], road),
    )  # fmt: skip
    draft.node_hazards = [NodeHazard(1, Hazard(HazardKind.ROAD_CROSSING), (1, 2), [(0, 1)])]
    site = pack(draft)
    assert len(Walk(site, (0, 5), (0, 90)).go((0, 90)).of("hazard")) == 1
    assert not Walk(site, (0, 5), (40, 50)).go((0, 50), (40, 50)).of("hazard")


def test_joining_a_road_with_no_pavement_is_told():
    site = with_middle({"kind": PathKind.MINOR_ROAD, "flags": PathFlag.NO_SIDEWALK})
    walk = Walk(site, (0, 5), (0, 100)).go((0, 100))
    assert walk.texts("hazard") == ["Joining a road in 15 metres. It has no pavement."]


def test_hazards_close_together_are_one_warning():
    hazards = [((0, 50), Hazard(HazardKind.GATE)), ((0, 55), Hazard(HazardKind.BOLLARD))]
    walk = Walk(site_with(LINE, hazards=hazards), (0, 5), (0, 95)).go((0, 95))
    assert walk.texts("hazard") == ["Gate in 15 metres. Then bollards."]


def test_steps_just_past_a_turn_are_told_before_it_and_do_not_delay_it():
    site = site_of([(0, 0), (0, 50)], [(0, 50), (0, 90)], ([(0, 50), (30, 50)], FLIGHT))
    walk = Walk(site, (0, 5), (30, 50)).go((0, 50), (30, 50))
    (warning,), (turn,) = walk.of("hazard"), walk.of("turn")
    assert turn.time_s - warning.time_s > 4
    assert len(walk.of("prepare")) == 1


def test_one_who_is_asked_for_a_few_steps_is_first_warned_of_stairs():
    walk = Walk(with_middle(FLIGHT), (0, 45), (0, 5)).stand(6)
    assert walk.texts()[1].startswith("Take care, steps up nearby. Walk a few steps")


def test_on_a_bridge_nothing_beneath_is_named():
    site = site_with(
        [[(0, 0), (0, 100)], [(-40, 50), (40, 50)]],
        [("Quay", (6, 50)), ("Statue", (-6, 75))],
        [((3, 50), Hazard(HazardKind.GATE))],
    )
    heard = " ".join(Walk(site, (0, 5), (0, 95)).go((0, 95)).texts())
    assert "Statue, on your left." in heard
    assert "Quay" not in heard
    assert "Gate" not in heard


def test_hazards_are_told_to_one_who_has_no_route():
    lines = [[(0, 0), (0, 50)], ([(0, 50), (0, 62)], FLIGHT), [(300, 0), (300, 50)]]
    walk = Walk(site_of(*lines), (0, 5), (300, 20)).go((0, 48))
    assert walk.states[-1] == "no_route"
    assert [text[:11] for text in walk.texts("hazard")] == ["Steps up in"]


def test_a_route_that_begins_on_steps_says_so():
    walk = Walk(with_middle(FLIGHT), (0, 53), (0, 100)).go((0, 70))
    assert walk.texts("hazard") == ["Take care, you may be on steps."]


def test_a_second_crossing_of_one_street_is_told_as_such():
    crossing = Hazard(HazardKind.ROAD_CROSSING, label={"": "Ermou"})
    site = site_with(LINE, hazards=[((0, 40), crossing), ((0, 55), crossing)])
    assert Walk(site, (0, 5), (0, 95)).go((0, 95)).texts("hazard") == [
        "Crossing of Ermou in 15 metres. No lights mapped.",
        "A further crossing of Ermou in 13 metres. No lights mapped.",
    ]
