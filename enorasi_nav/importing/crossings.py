"""Finds the junctions at which a walker crosses a road or rails, tagged or not."""

from dataclasses import replace
from itertools import compress, product
from typing import NamedTuple

from enorasi_nav._native.importer import junction_layout
from enorasi_nav.importing.junctions import NO_BRANCH, Branch, Move, crossed_branches
from enorasi_nav.importing.network import Network
from enorasi_nav.importing.streets.marks import node_marks
from enorasi_nav.importing.tags.hazards import crossing_flags, settled, tagged_crossing
from enorasi_nav.importing.tags.traffic import Traffic
from enorasi_nav.site.features import HazardFlag, HazardKind, PathKind
from enorasi_nav.site.records import Hazard

_STAGGER_M = 25.0
"""Paths that meet opposite sides of a road this near to each other make one crossing."""
UNKNOWN_REACH_M = 3.5


class Passages(NamedTuple):
    """The crossings at one vertex."""

    around: list[int]
    """Its neighbours, clockwise."""
    crossings: list[tuple[Hazard, list[Move]]]
    """With the moves that meet each, as indices into `around`."""


def junction_crossings(network: Network) -> dict[int, Passages]:
    """Crossings at vertices that a path shares with a road or rails."""
    links, tracks = network.links, network.tracks
    passages = {}
    paths = network.table()
    on_roads = paths.vertices[paths.has("traffic")]
    forks = on_roads[links.degrees(on_roads) > 2].tolist()
    for vertex in links.among({*network.tags, *tracks, *forks}):
        onward = links[vertex]
        tagged = tagged_crossing(network.tags[vertex]) if vertex in network.tags else None
        if len(onward) > 2 or (len(onward) == 2 and (tagged is not None or vertex in tracks)):
            roads = {v: facts.traffic for v, facts in onward.items() if facts.traffic}
            if roads or vertex in tracks:
                found = _passages(network, vertex, roads, tagged)
                if found.crossings:
                    passages[vertex] = found
            elif (
                tagged is not None
                and vertex not in network.dissolved
                and all(f.kind != PathKind.CYCLEWAY for f in onward.values())
            ):
                # The road is not on the map, but the crossing is.
                flags = crossing_flags(network.tags[vertex])
                network.hazards[vertex].append(Hazard(tagged, flags, reach_m=UNKNOWN_REACH_M))
    for tip, (_, street) in network.tips.items():
        sides = [v for v, facts in links.get(tip, {}).items() if facts.made and facts.roadside]
        if len(sides) == 2:
            around, found_here = passages.setdefault(tip, Passages([*links[tip]], []))
            one, other = map(around.index, sides)
            told = {m for h, moves in found_here if h.kind is street.crossing.kind for m in moves}
            if moves := [move for move in ((one, other), (other, one)) if move not in told]:
                found_here.append((street.crossing, moves))
    return passages


def _passages(
    network: Network, vertex: int, roads: dict[int, Traffic], tagged: HazardKind | None
) -> Passages:
    onward = network.links[vertex]
    has_paths = len(roads) < len(onward)
    rails: dict[int, Traffic] = {}
    if vertex in network.tracks:
        for v, track in network.tracks[vertex].items():
            (roads if track.rank else rails)[v] = track
    if roads and vertex in network.tips:
        # The street runs on as a shared road, so its sides lie on either hand of one carriageway.
        inward, street = network.tips[vertex]
        roads.setdefault(inward, street)
    around, layout = junction_layout(network.xy, vertex, onward, roads, rails)
    crossings = [
        ((rails if as_rails else roads)[around[branch]].crossing, moves)
        for branch, as_rails, moves in crossed_branches(layout, tagged)
    ]
    if has_paths and len(roads) > 1:
        runs_on = [Branch(*branch).goes_on_as != NO_BRANCH for branch in layout]
        _add_entering(network, vertex, Passages(around, crossings), [*compress(around, runs_on)])
    if (has_paths or vertex in network.tags) and (marks := _marks(network, vertex)):
        crossings = [(replace(h, flags=h.flags | marks), moves) for h, moves in crossings]
    return Passages(around, crossings)


def _add_entering(network: Network, vertex: int, found: Passages, through: list[int]) -> None:
    """Some moves cross a road in two halves, with a few metres of its centre line in between.

    They meet the crossing on stepping into the road, or a planner would take them to dodge it.
    """
    onward, (around, crossings) = network.links[vertex], found
    met = {move for h, moves in crossings if h.kind is HazardKind.ROAD_CROSSING for move in moves}
    stubs = network.tracks.get(vertex, {})
    paths = [v for v, facts in onward.items() if not (facts.traffic or facts.made or v in stubs)]
    for path, road in product(paths, through):
        if road not in onward or not (traffic := onward[road].traffic):
            continue
        move = around.index(path), around.index(road)
        is_crossing = onward[path].kind is PathKind.CROSSING
        if move not in met and (is_crossing or _is_staggered(network, path, vertex, road)):
            at = next((i for i, (h, _) in enumerate(crossings) if h == traffic.crossing), None)
            if at is None:
                crossings.append((traffic.crossing, [move]))
            else:
                crossings[at] = traffic.crossing, [*crossings[at][1], move]


def _is_staggered(network: Network, path: int, vertex: int, ahead: int) -> bool:
    """Whether another path leaves the road's far side, a little way along."""
    links = network.links
    came_from_left = _turn(network, path, vertex, ahead) > 0
    walked_m = network.length_m((vertex, ahead))
    while walked_m < _STAGGER_M:
        roads = [v for v, facts in links[ahead].items() if facts.traffic and v != vertex]
        if len(roads) != 1:
            return False
        paths = (v for v, facts in links[ahead].items() if not facts.traffic)
        if any((_turn(network, vertex, ahead, v) > 0) != came_from_left for v in paths):
            return True
        vertex, ahead = ahead, roads[0]
        walked_m += network.length_m((vertex, ahead))
    return False


def _turn(network: Network, a: int, b: int, c: int) -> float:
    """Positive for a turn to the left at b."""
    (ax, ay), (bx, by), (cx, cy) = (network.xy[vertex] for vertex in (a, b, c))
    return (bx - ax) * (cy - by) - (by - ay) * (cx - bx)


def _marks(network: Network, vertex: int) -> HazardFlag | None:
    """What the vertex, and the crossing ways that meet at it, say of the crossing."""
    marks = [facts.crossing for facts in network.links[vertex].values() if facts.crossing]
    if vertex in network.tags:
        marks.append(node_marks(network.tags[vertex]))
    if not marks:
        return None
    for more in marks[1:]:
        marks[0] |= more
    return settled(marks[0])
