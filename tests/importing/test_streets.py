"""Streets that are mapped as one line. A letter that is on no way marks a spot on a side."""

import math
from itertools import pairwise
from unittest.mock import patch

import numpy as np
import pytest

from enorasi_nav.importing.streets.centres import Centres
from enorasi_nav.planning.bends import find_bends
from enorasi_nav.site.features import HazardFlag, HazardKind, PathFlag, PathKind, Side
from tests.support.drawing import Drawing
from tests.support.streets import walk

HIGH = "primary; name=High; lanes=4"
LOW = "residential; name=Low"
PAVEMENT = "footway; footway=sidewalk"
LIGHTS = "crossing; crossing=traffic_signals; traffic_signals:sound=yes"
STREET = """
    .....N.....
    ...........
    .a.......b.
    W----X----E
    .c.......d.
    ...........
    .....S.....
"""
LONG = """
    ....N.....M.......
    ..................
    .a..e...........b.
    W---X-----Y---Z--E
    .c........f.....d.
    ..................
    ....T.....S.......
"""


def compiled(folder, picture, ways, nodes=(), cell_m=10):
    return Drawing(picture, ways, nodes, cell_m=cell_m).compile(folder)


def side_at(drawn, letter):
    snap = drawn.site.nearest(*drawn.xy(letter))
    return snap.point, drawn.site.roadside(2 * snap.point.arc)


@pytest.mark.parametrize(
    ("tags", "north", "south", "centre_m"),
    [
        ("", None, None, 4.5),
        ("sidewalk=both; lanes=4", True, True, 7.4),
        ("sidewalk=left; width=10", True, False, 6),
        ("sidewalk:right=yes; est_width=5", None, True, 3.5),
        ("sidewalk=both; sidewalk:left=no", False, True, 4.5),
    ],
)
def test_a_street_becomes_two_sides_set_off_by_its_width(tmp_path, tags, north, south, centre_m):
    drawn = compiled(tmp_path, STREET, {"WXE": f"{LOW}; {tags}"})
    for ends, hand, pavement in (
        ("ab", "RIGHT", north),
        ("ba", "LEFT", north),
        ("cd", "LEFT", south),
    ):
        walked = walk(drawn, ends)
        (side,) = walked.roadsides
        assert (side.hand.name, side.pavement, side.street) == (hand, pavement, {"": "Low"})
        assert (side.main, side.centre_m) == (False, pytest.approx(centre_m))
        assert walked.hazards == []
    here, there = (side_at(drawn, letter)[0] for letter in "ac")
    assert drawn.site.xy(drawn.site.opposite(here)) == pytest.approx(drawn.site.xy(there), abs=0.1)
    assert drawn.site.nearest(*drawn.xy("X")).distance_m == pytest.approx(centre_m, abs=0.01)
    assert drawn.site.arc_source(here.arc) == "way/1"
    assert walk(drawn, "ac").crossed == ["Low"]


@pytest.mark.parametrize("road", ["service", "living_street"])
def test_a_shared_road_stays_one_line(tmp_path, road):
    site = compiled(tmp_path, STREET, {"WXE": road}).site
    assert (site.arc_count, site.roadside(0)) == (1, None)


@pytest.mark.parametrize("path", ["footway", "service"])
@pytest.mark.parametrize("cell_m", [2, 4, 14])
def test_changing_sides_is_one_square_crossing_however_far_along(tmp_path, path, cell_m):
    picture = "...N.........\n" + "\n" * 7 + "W--X-----Y--E\n" + "\n" * 7 + ".........S..."
    drawn = compiled(tmp_path, picture, {"WXYE": HIGH, "NX": path, "YS": path}, cell_m=cell_m)
    walked = walk(drawn, "NS")
    assert walked.crossed == ["High"]
    assert walked.hazards[0].flags == HazardFlag.MAJOR_ROAD | HazardFlag.UNMAPPED
    dart = walked.darts[walked.kinds.index("CROSSING")]
    assert drawn.site.arrays.dart_bearing_deg[dart] == pytest.approx(180, abs=1)
    ((at_m, _),) = drawn.site.hazards_along(dart)
    assert at_m - walked.hazards[0].reach_m == pytest.approx(1, abs=0.1)


def test_paths_on_one_side_are_joined_by_that_side_alone(tmp_path):
    ways = {"WXYZE": f"{HIGH}; sidewalk=right", "NX": "footway", "MY": "footway"}
    walked = walk(compiled(tmp_path, LONG, ways), "NM")
    assert (walked.kinds, walked.hazards) == (["FOOTWAY", "MAJOR_ROAD", "FOOTWAY"], [])
    (side,) = walked.roadsides
    assert (side.main, side.pavement, side.hand) == (True, False, Side.RIGHT)


def test_a_crossroads_is_turned_at_its_corner_and_crossed_straight_on(tmp_path):
    picture = STREET.replace("...........", "....m.n....", 1).replace("...........", "....s.t....")
    drawn = compiled(tmp_path, picture, {"WXE": HIGH, "NXS": LOW})
    for ends, crossed, turns in (
        ("ab", ["Low"], [0, 0]),
        ("ms", ["High"], [0, 0]),
        ("am", [], [-90]),
    ):
        walked = walk(drawn, ends)
        assert (walked.crossed, walked.turns_deg) == (crossed, pytest.approx(turns, abs=1))
    assert sorted(walk(drawn, "at").crossed) == ["High", "Low"]
    assert len(find_bends(drawn.site.arrays)[0]) == 0


@pytest.mark.parametrize(
    ("side", "crossed"),
    [
        (LOW, ["Low"]),
        (f"{LOW}; access=private", ["Low"]),
        ("secondary; name=High; oneway=yes", ["High"]),
        ("motorway_link; ref=M1", ["M 1"]),
        ("service; name=Yard", ["Yard"]),
        ("service; service=driveway", []),
    ],
)
@pytest.mark.parametrize("end", "NM")
def test_a_side_road_is_crossed_from_its_own_side_only(tmp_path, side, crossed, end):
    drawn = compiled(tmp_path, LONG, {"WXYZE": HIGH, f"X{end}": side})
    assert walk(drawn, "ab").crossed == walk(drawn, "ba").crossed == crossed
    assert walk(drawn, "cd").crossed == []


def test_a_skewed_side_road_is_crossed_square(tmp_path):
    drawn = compiled(tmp_path, LONG, {"WXYZE": HIGH, "XM": LOW})
    walked = walk(drawn, "ab")
    dart = walked.darts[walked.kinds.index("CROSSING")]
    square_deg = 90 + np.degrees(np.arctan2(6, 3))
    assert drawn.site.arrays.dart_bearing_deg[dart] == pytest.approx(square_deg, abs=3)


def test_a_mapped_crossing_by_a_junction_takes_the_place_of_its_corner(tmp_path):
    picture = "......N......\n\n.a...........\nW---L-X-----E\n.c..........."
    drawn = compiled(tmp_path, picture, {"WLXE": LOW, "NX": "tertiary"}, {"L": LIGHTS}, cell_m=6)
    site = drawn.site
    near = [site.hazards_along(2 * snap.point.arc) for snap in site.near(*drawn.xy("L"), 8)]
    (hazard,) = [
        site.hazard(index) for along in near for _, index in along if site.hazard(index).label
    ]
    assert hazard.flags == HazardFlag.MINOR_ROAD | HazardFlag.SIGNALS | HazardFlag.AUDIBLE_SIGNAL


@pytest.mark.parametrize(("node", "is_lit"), [(LIGHTS, True), ("traffic_signals", False)])
def test_a_junction_s_lights_count_only_if_they_are_for_walkers(tmp_path, node, is_lit):
    drawn = compiled(tmp_path, STREET, {"WXE": HIGH, "NXS": LOW}, {"X": node})
    (hazard,) = walk(drawn, "ab").hazards
    assert (HazardFlag.SIGNALS in hazard.flags) == is_lit


@pytest.mark.parametrize("node", ["crossing=no", "crossing; access=no", "foot=no"])
@pytest.mark.parametrize("road", [LOW, "service"])
def test_a_forbidden_crossing_cannot_be_dodged_by_a_step_aside(tmp_path, node, road):
    ways = {"WXYZE": road, "NXT": "footway", "NM": "footway", "MYS": "footway", "ST": "footway"}
    drawn = compiled(tmp_path, LONG.replace("W---X", "...WX"), ways, {"X": node, "Y": LIGHTS})
    assert HazardFlag.FORBIDDEN in walk(drawn, "NT").hazards[0].flags
    if road == LOW:
        (hazard,) = walk(drawn, "NT", avoiding=HazardFlag.FORBIDDEN).hazards
        assert HazardFlag.AUDIBLE_SIGNAL in hazard.flags


@pytest.mark.parametrize(
    "tags", ["", "foot=use_sidepath", "sidewalk:both=separate", "sidewalk=both"]
)
def test_mapped_pavements_stand_for_the_sides_and_take_the_street_s_name(tmp_path, tags):
    picture = "....N.........\n\nae..f.......gb\nW---X-----Y-ZE\nc.........h.id\n\n..........S..."
    ways = {"WXYZE": f"{HIGH}; {tags}", "aefgb": PAVEMENT, "chid": PAVEMENT}
    ways |= {"NfX": "footway", "YhS": "footway", "gZi": "footway; footway=crossing"}
    drawn = compiled(tmp_path, picture, ways, {"Z": LIGHTS})
    walked = walk(drawn, "NS")
    assert walked.kinds == ["FOOTWAY", "PAVEMENT", "CROSSING", "PAVEMENT", "FOOTWAY"]
    assert HazardFlag.AUDIBLE_SIGNAL in walked.hazards[0].flags
    assert [(s.hand, s.main, s.pavement) for s in walked.roadsides] == [
        (Side.RIGHT, True, True)
    ] * 2
    assert drawn.site.arc_name(walked.darts[1] >> 1) == {"": "High"}
    assert PathKind.MAJOR_ROAD not in drawn.site.arrays.arc_kind
    assert drawn.site.xy(drawn.site.opposite(side_at(drawn, "e")[0]))[1] == pytest.approx(
        drawn.xy("c")[1]
    )


def test_a_side_runs_on_where_its_mapped_pavement_ends(tmp_path):
    picture = "a......e........b\nW---------------E"
    walked = walk(compiled(tmp_path, picture, {"WE": LOW, "ae": PAVEMENT}, cell_m=7), "ab")
    assert (walked.kinds[0], walked.kinds[-1], walked.hazards) == ("PAVEMENT", "MINOR_ROAD", [])
    assert walked.length_m < 16 * 7 + 5


def test_a_path_that_ends_on_the_centre_line_crosses_to_the_pavement_with_no_turn(tmp_path):
    picture = ".....N.....\n\n\nW----X----E\nc.........d"
    ways = {"WXE": f"{LOW}; sidewalk=separate", "NX": "footway", "cd": PAVEMENT}
    drawn = compiled(tmp_path, picture, ways, cell_m=8)
    walked = walk(drawn, "Nc")
    assert (walked.kinds, walked.crossed) == (["FOOTWAY", "CROSSING", "PAVEMENT"], ["Low"])
    assert walked.turns_deg == pytest.approx([0, 90], abs=1)


def test_a_pavement_that_is_said_to_be_mapped_and_is_not_does_not_cut_the_map(tmp_path):
    ways = {"WXYZE": f"{LOW}; sidewalk=separate", "NX": "footway", "MY": "footway"}
    drawn = compiled(tmp_path, LONG, ways)
    walked = walk(drawn, "NM")
    assert (walked.kinds[1], walked.hazards) == ("MINOR_ROAD", [])
    assert PathFlag.SEPARATE_SIDEWALK in drawn.site.flags(walked.darts[1] >> 1)
    assert compiled(tmp_path, LONG, {"WE": f"{LOW}; sidewalk=separate"}).site.arc_count == 4


def test_a_roundabout_is_walked_outside_its_ring_and_over_each_arm(tmp_path):
    picture = """
        ......N......
        .....m.......
        .............
        ......A......
        .....H.B.....
        .............
        ...G.....C--E
        .............
        .....F.D.....
        ......I......
        .............
        .......t.....
        ......S......
    """
    ways = {"ABCDIFGHA": "secondary; junction=roundabout", "NA": LOW, "CE": LOW, "IS": LOW}
    drawn = compiled(tmp_path, picture.replace("m..", "..m"), ways, cell_m=7)
    walked = walk(drawn, "mt")
    assert walked.crossed == ["Low"]
    assert HazardFlag.ROUNDABOUT in walked.hazards[0].flags
    assert {(side.hand, side.roundabout) for side in walked.roadsides[1:-1]} >= {(Side.RIGHT, True)}
    middle = np.add(drawn.xy("G"), drawn.xy("C")) / 2
    assert drawn.site.nearest(*middle).distance_m > 17


@pytest.mark.parametrize("cell_m", [7, 16])
def test_a_dual_carriageway_is_crossed_in_one_line_and_its_median_is_not_walked(tmp_path, cell_m):
    picture = """
        ......N......
        .....m.......
        .............
        W-----X-----E
        V-----Y-----U
        .............
        .....s.......
        ......S......
    """
    half = "primary; name=High; oneway=yes"
    drawn = compiled(tmp_path, picture, {"WXE": half, "UYV": half, "NXYS": LOW}, cell_m=cell_m)
    walked = walk(drawn, "ms")
    assert walked.crossed == ["High", "High"]
    assert walked.turns_deg == pytest.approx([0] * len(walked.turns_deg), abs=2)
    median = np.add(drawn.xy("W"), drawn.xy("Y")) / 2
    assert drawn.site.nearest(*median).distance_m > cell_m / 2


@pytest.mark.parametrize("far", ["primary; name=High; oneway=yes", "motorway"])
@pytest.mark.parametrize("cell_m", [7, 16])
def test_no_crossing_is_made_over_a_carriageway_that_the_junction_misses(tmp_path, far, cell_m):
    picture = "..........N..........\n\n\nW---------X---------E\nV-------------------U"
    ways = {"WXE": "primary; name=High; oneway=yes", "UV": far, "NX": LOW}
    drawn = compiled(tmp_path, picture, ways, cell_m=cell_m)
    middle = np.add(drawn.xy("V"), drawn.xy("U")) / 2
    assert all(snap.distance_m > 2 for snap in drawn.site.near(*middle, 20))


def test_the_sides_of_an_acute_fork_begin_where_there_is_room(tmp_path):
    picture = "................B\nW-----X.........E"
    drawn = compiled(tmp_path, picture, {"WXE": LOW, "XB": "residential"}, cell_m=15)
    site = drawn.site
    assert site.arrays.arc_network.max() == 0
    for share in np.linspace(0, 1, 30):
        for end in "BE":
            near = site.near(
                *np.add(np.multiply(drawn.xy("X"), 1 - share), np.multiply(drawn.xy(end), share)), 4
            )
            assert all(site.kind(snap.point.arc) is PathKind.CROSSING for snap in near)


def test_a_bridge_has_sides_that_join_its_ramps_and_not_the_street_below(tmp_path):
    picture = ".......N.......\n\n.a...........b.\nW---A.....B---E\n\n\n.......S......."
    ways = {"WA": LOW, "AB": f"{LOW}; bridge=yes; layer=1", "BE": LOW, "NS": HIGH}
    drawn = compiled(tmp_path, picture, ways)
    walked = walk(drawn, "ab")
    assert (walked.kinds, walked.hazards) == (["MINOR_ROAD"] * 3, [])
    assert walk(drawn, "aN") is None


def test_where_a_street_becomes_a_path_both_sides_lead_onto_it(tmp_path):
    drawn = compiled(tmp_path, STREET, {"WX": LOW, "XE": "pedestrian"})
    for ends in ("aE", "cE"):
        walked = walk(drawn, ends)
        assert walked.hazards == []
        assert max(map(abs, walked.turns_deg)) < 30
    site = drawn.site
    path, *sides = sorted(
        site.darts_from(site.arrays.dart_head[walked.darts[0]]), key=lambda d: site.kind(d >> 1)
    )
    assert len(site.hazards_between(sides[0] ^ 1, sides[1])) == 1
    assert site.hazards_between(path ^ 1, sides[0]) == []


def test_a_gate_across_a_street_is_on_both_sides_and_cannot_be_passed_round(tmp_path):
    picture = (
        "....N....\n" + "\n" * 9 + ".a.......\nW---X---E\n....G....\n" + "\n" * 9 + "...sS...."
    )
    ways = {"WXE": HIGH, "NXGS": LOW}
    drawn = compiled(tmp_path, picture, ways, {"G": "barrier=gate; locked=yes"}, cell_m=5)
    assert walk(drawn, "Ns") is None
    assert [h.kind for h in walk(drawn, "Ns", avoiding=0).hazards].count(HazardKind.GATE) == 1
    assert walk(drawn, "WE") is not None


@pytest.mark.parametrize("rows", [1, 5])
def test_steps_and_a_gate_that_are_drawn_into_the_street_are_still_met(tmp_path, rows):
    picture = (
        "a.......\nW---X--E\n....G...\n" + "\n" * (rows - 1) + "....T...\n" + "\n" * 5 + "....S..."
    )
    ways = {"WXE": HIGH, "XGT": "steps; step_count=8", "TS": "footway"}
    drawn = compiled(tmp_path, picture, ways, {"G": "barrier=gate"}, cell_m=2)
    walked = walk(drawn, "aS")
    assert [hazard.kind.name for hazard in walked.hazards] == ["ROAD_CROSSING", "GATE"]
    assert drawn.site.arrays.arc_step_count[walked.darts[walked.kinds.index("STEPS")] >> 1] == 8


def test_a_side_keeps_out_of_the_houses_of_a_narrow_street(tmp_path):
    picture = "A.............B\nD......a......C\nW-------------E"
    drawn = compiled(tmp_path, picture, {"WE": LOW, "ABCDA": "building=yes"}, cell_m=3)
    assert side_at(drawn, "a")[1].centre_m == pytest.approx(2.5)


def test_a_wide_street_draws_in_only_just_before_it_narrows(tmp_path):
    drawn = compiled(tmp_path, LONG, {"WXY": HIGH, "YZE": LOW})
    assert drawn.site.nearest(*np.add(drawn.xy("Y"), (-15, 0))).distance_m > 7


def test_a_gate_where_a_path_leaves_a_street_is_the_path_s_alone(tmp_path):
    drawn = compiled(tmp_path, STREET, {"WXE": LOW, "XS": "footway"}, {"X": "barrier=gate"})
    assert walk(drawn, "cd").hazards == walk(drawn, "ab").hazards == []
    assert [hazard.kind for hazard in walk(drawn, "cS").hazards] == [HazardKind.GATE]


def test_a_surveyed_warning_on_a_street_is_told_on_both_sides(tmp_path):
    drawn = Drawing(STREET, {"WXE": LOW})
    drawn.compile(tmp_path, [drawn.feature("X", type="hazard", text="Roadworks")])
    for ends in ("ab", "dc"):
        assert [hazard.label for hazard in walk(drawn, ends).hazards] == [{"": "Roadworks"}]


@pytest.mark.parametrize("path", ["NXYS", "MXYT"])
def test_a_path_over_a_dual_carriageway_still_leads_over_it(tmp_path, path):
    picture = "M.....N......\n\nW-----X-----E\nV-----Y-----U\n\n......S.....T"
    half = "primary; name=High; oneway=yes"
    drawn = compiled(tmp_path, picture, {"WXE": half, "UYV": half, path: "footway"}, cell_m=16)
    walked = walk(drawn, path[0] + path[-1])
    assert walked.crossed == ["High", "High"]
    assert walked.length_m < 1.1 * sum(math.dist(*map(drawn.xy, pair)) for pair in pairwise(path))


def test_where_a_street_runs_on_as_a_service_road_the_far_side_crosses_it(tmp_path):
    picture = """
        ........N
        .........
        ......a..
        W---X...V
        ......b..
        ....S....
    """
    ways = {"XV": LOW, "WX": "service", "XS": "footway", "VN": "footway"}
    drawn = compiled(tmp_path, picture, ways)
    for ends, crossed in {"aS": 1, "Sa": 1, "ab": 1, "bS": 0, "aW": 0, "bW": 0}.items():
        assert len(walk(drawn, ends).crossed) == crossed, ends


def tram_street(folder, ways):
    """Its centre line is at W, and a row is a metre."""
    rows = {0: "WE", 4: "pq", 5: "fg", 7: "tu", 9: "vw", 12: "ab"}
    lines = [rows.get(row, "..") for row in range(13)]
    picture = "\n".join(f"{line[0]}{'.' * 99}{line[1]}" for line in lines)
    drawn = compiled(folder, picture, {"WE": "residential; lanes=1"} | ways, cell_m=1)
    point = drawn.site.nearest(*np.mean([drawn.xy("a"), drawn.xy("b")], axis=0)).point
    hazards = [drawn.site.hazard(hazard) for _, hazard in drawn.site.hazards_along(2 * point.arc)]
    return drawn.site.roadside(2 * point.arc).centre_m, hazards


def test_a_side_is_laid_beyond_the_last_tram_track_and_not_between_two(tmp_path):
    centre_m, hazards = tram_street(tmp_path, {"pq": "railway=tram", "tu": "railway=tram"})
    assert (centre_m, hazards) == (pytest.approx(9.5), [])


def test_a_side_that_a_wall_keeps_on_the_rails_is_told_for_all_that_stretch(tmp_path):
    _, hazards = tram_street(tmp_path, {"pq": "railway=tram", "fg": "barrier=wall"})
    told_m = sum(2 * each.reach_m for each in hazards if each.kind is HazardKind.TRAM_CROSSING)
    assert told_m == pytest.approx(100, abs=3)


def test_a_scrap_of_mapped_pavement_does_not_push_a_side_onto_the_rails(tmp_path):
    rows = {0: (0, "W", 200, "E"), 7: (0, "p", 200, "q"), 8: (88, "f", 112, "g")}
    lines = [rows.get(row, (0, ".", 200, ".")) for row in range(9)]
    picture = "\n".join("." * i + a + "." * (j - i - 1) + b for i, a, j, b in lines)
    ways = {"WE": "residential; lanes=1", "pq": "railway=tram", "fg": PAVEMENT}
    drawn = compiled(tmp_path, picture, ways, cell_m=0.6)
    site, rails_y = drawn.site, drawn.xy("p")[1]
    south = [y for y in site.arrays.point_xy[:, 1] if y < drawn.xy("W")[1]]
    assert max(south) < rails_y - 0.4


def test_a_point_past_the_end_of_a_street_is_not_near_one_that_it_never_joins(tmp_path):
    picture = "W-----------E\nV-----------U"
    with patch("enorasi_nav.importing.streets.splitting.Centres", side_effect=Centres) as made:
        compiled(tmp_path, picture, {"WE": LOW, "VU": LOW}, cell_m=12)
    centres = Centres(*made.call_args.args)
    first, second = np.unique(np.minimum(centres.side, centres.side[centres.back]))
    past_the_end = np.array([first, first]), np.array([-1.0, -1.0])
    others = np.array([first, second]), np.array([3.0, 3.0])
    assert centres.are_near(past_the_end, others).tolist() == [True, False]
