"""Finds where a path passes through a wall or a fence with no gate.

The gate is far more often left off the map than missing, so the path stays, with a warning.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from enorasi_nav._native.segment_grid import SegmentGrid
from enorasi_nav.geo import Floats, wrap_deg
from enorasi_nav.importing.ground import Ground, Wall
from enorasi_nav.importing.network import XY, Cuts, Network, Segment
from enorasi_nav.importing.shapes import dots, sides_of
from enorasi_nav.importing.tags.hazards import WALLS, obstacles
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.site.features import CLIMBS, HazardKind, PathFlag
from enorasi_nav.site.findings import Finding, FindingKind
from enorasi_nav.site.records import Hazard

_GATE_M = 3.0
"""A gate this near is the way through, though it is drawn on only one of the two lines."""
_OVERSHOOT_M = 0.75
"""A wall that ends less than this past a path's line stops at the path."""
_ALONGSIDE_DEG = 15.0
"""A wall that is drawn along a path weaves over it."""
_SAME_POINT_M = 0.1
_OFF_THE_JUNCTION_M = 0.3
_NOT_CUT = PathFlag.BRIDGE | PathFlag.TUNNEL | PathFlag.INDOOR | PathFlag.CLOSED | PathFlag.CLIMB


def add_fences(ground: Ground, surveyed_gates_xy: list[XY], surveyed_within_m: float) -> None:
    if not ground.walls:
        return
    network = ground.network
    walls_xy, owner = sides_of([wall.line for wall in ground.walls])
    walls, levels = SegmentGrid(walls_xy), np.array([wall.level for wall in ground.walls])[owner]
    gates = _gates(network, walls)
    mapped = SegmentGrid(dots([network.xy[vertex] for vertex in gates]))
    surveyed = SegmentGrid(dots(surveyed_gates_xy))
    cuts: Cuts = defaultdict(list)
    for xy, wall, arms in _meetings(ground, walls, [ground.walls[row] for row in owner]):
        dot = dots([xy])
        near = [gates[row] for row in mapped.near(dot, _GATE_M)[1]]
        if network.links.keys() & near or len(surveyed.near(dot, surveyed_within_m)[0]):
            continue
        rows = walls.near(dot, _OVERSHOOT_M)[1]
        walls_deg = _wall_bearings_deg(xy, walls_xy[rows[levels[rows] == wall.level]])
        beyond = _cut_off({arm: _bearing_deg(xy, network.xy[arm[1]]) for arm in arms}, walls_deg)
        met = obstacles(network.tags[near[0]]) if near else [Hazard(HazardKind.FENCE)]
        for arm in beyond:
            vertex = _vertex_on(network, arm, xy, cuts)
            network.hazards[vertex] += met
        if beyond and not near:
            network.findings += _findings(wall, xy)
    network.cut(cuts)


def _findings(wall: Wall, xy: XY) -> Iterator[Finding]:
    is_mapped = wall.source.startswith(("way/", "relation/"))
    message = f"A {wall.what} crosses a path with no gate. Walkers are warned of it."
    yield Finding(FindingKind.UNGATED_BARRIER, message, xy, wall.source if is_mapped else "")
    if not is_mapped:
        cause = "it crosses a path, which stays open; mark a gate there, or the path as closed"
        yield Finding(FindingKind.DOUBTFUL_SURVEY_VALUE, f"{wall.source}: {cause}.", xy)


def _gates(network: Network, walls: SegmentGrid) -> list[int]:
    """Barriers and doors on paths, which are hazards of their own, and those in walls."""
    marked = [
        vertex
        for vertex, tags in network.tags.items()
        if tags.get("barrier", "kerb") != "kerb" or "entrance" in tags or "door" in tags
    ]
    in_walls = set(walls.near(dots([network.xy[v] for v in marked]), _SAME_POINT_M)[0].tolist())
    return [
        vertex
        for row, vertex in enumerate(marked)
        if vertex in network.links
        or (row in in_walls and network.tags[vertex].get("barrier") not in WALLS)
    ]


def _meetings(
    ground: Ground, walls: SegmentGrid, owners: list[Wall]
) -> Iterator[tuple[XY, Wall, list[Segment]]]:
    """Each point at which paths touch a wall, with the segments that lead away from it."""
    network = ground.network
    segments = network.segments()
    ends_xy = network.ends_xy(segments)
    # With some slack, so that a path which ends on a wall is found whatever the rounding.
    rows, sides, _ = walls.near(ends_xy, 1e-3)
    seen: set[tuple[Segment, int]] = set()
    for row, side in zip(rows.tolist(), sides.tolist(), strict=True):
        (a, b), wall = segments[row].tolist(), owners[side]
        xy = _meeting(ends_xy[row], walls.ends_xy[side])
        if xy is None or not _is_cut_by(network.links[a][b], wall):
            continue
        on = next((v for v in (a, b) if math.dist(network.xy[v], xy) < _SAME_POINT_M), None)
        if on is None:
            key, arms = ((a, b), round(math.dist(network.xy[a], xy))), [(b, a), (a, b)]
        else:
            key, xy = ((on, on), 0), network.xy[on]
            arms = [(on, v) for v, facts in network.links[on].items() if _is_cut_by(facts, wall)]
        if key not in seen:
            seen.add(key)
            yield xy, wall, arms


def _meeting(path_xy: Floats, wall_xy: Floats) -> XY | None:
    (ax, ay), (bx, by), (cx, cy), (dx, dy) = path_xy.tolist() + wall_xy.tolist()
    turn = (bx - ax) * (dy - cy) - (by - ay) * (dx - cx)
    if abs(turn) < 1e-9:
        return None
    share = min(max(((cx - ax) * (dy - cy) - (cy - ay) * (dx - cx)) / turn, 0.0), 1.0)
    return ax + share * (bx - ax), ay + share * (by - ay)


def _is_cut_by(facts: PathFacts, wall: Wall) -> bool:
    leads_down = wall.is_drop and facts.kind in CLIMBS
    return facts.level == wall.level and not (facts.flags & _NOT_CUT or leads_down)


def _bearing_deg(start: XY, end: XY) -> float:
    return math.degrees(math.atan2(end[0] - start[0], end[1] - start[1]))


def _wall_bearings_deg(xy: XY, sides_xy: Floats) -> list[float]:
    """The directions in which walls leave a small circle round a point."""
    far = [end for end in sides_xy.reshape(-1, 2).tolist() if math.dist(end, xy) > _OVERSHOOT_M]
    return [_bearing_deg(xy, (x, y)) for x, y in far]


def _cut_off(arms_deg: dict[Segment, float], walls_deg: list[float]) -> list[Segment]:
    """The arms that the walls part from the largest group of the others."""
    groups = defaultdict(list)
    for arm, bearing_deg in arms_deg.items():
        if walls_deg and all(abs(wrap_deg(bearing_deg - w)) > _ALONGSIDE_DEG for w in walls_deg):
            groups[sum(wall < bearing_deg for wall in walls_deg) % len(walls_deg)].append(arm)
    return [arm for group in sorted(groups.values(), key=len)[:-1] for arm in group]


def _vertex_on(network: Network, arm: Segment, xy: XY, cuts: Cuts) -> int:
    """At the point, or just off it if that is a junction, whose other moves meet no wall."""
    a, b = arm
    if xy == network.xy[a]:
        if len(network.links[a]) == 2:
            return a
        share = min(0.5, _OFF_THE_JUNCTION_M / network.length_m(arm))
        x, y = np.add(xy, share * np.subtract(network.xy[b], xy))
        xy = (x, y)
    cuts[min(arm), max(arm)].append(network.add_vertex(xy))
    return len(network.xy) - 1
