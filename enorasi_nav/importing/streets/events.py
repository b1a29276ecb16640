"""Gates, steps and warnings that the map puts within a carriageway go where they are met."""

from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from enorasi_nav.geo import Floats
from enorasi_nav.importing.network import Network
from enorasi_nav.importing.segments import Rows
from enorasi_nav.importing.streets.sides import Sides
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.site.features import CLIMBS, CROSSINGS, HazardKind, PathFlag
from enorasi_nav.site.records import Hazard

_OF_THE_STREET = (*CROSSINGS, HazardKind.KERB)
"""These are not met by one who stays off the carriageway."""
_TOLD_FLAGS = int(PathFlag.CLOSED | PathFlag.CLIMB | PathFlag.SURVEYED_RISK)
_JUST_BEYOND_M = 0.5
_SHORTEST_FLIGHT_M = 2.0
_PAST_THE_CORNER_M = 1.0


def is_eventful(network: Network, leg: list[int], facts: list[PathFacts]) -> bool:
    return any(map(_is_told, facts)) or any(_hazards(network, vertex) for vertex in leg[:-1])


def carry_outward(
    network: Network,
    legs: list[tuple[list[int], list[PathFacts]]],
    landings: Container[int],
    in_street: Container[int],
) -> None:
    """What lay on a leg that was taken away is now met just beyond the side."""
    for leg, walked in legs:
        own = [h for h in _hazards(network, leg[0]) if h.kind is not HazardKind.SURVEYED]
        hazards = own + [h for vertex in leg[1:] for h in _hazards(network, vertex)]
        told = next(filter(_is_told, walked), None)
        if leg[-1] in network.dissolved or not (hazards or told):
            continue
        for landing, ahead in [*_ways_out(network, leg[-1], landings, in_street)]:
            if told:
                ahead = _carry_facts(network, landing, ahead, told)
            if hazards:
                network.hazards[network.vertex_towards(landing, ahead, _JUST_BEYOND_M)] += hazards


def carry_aside(network: Network, sides: Sides, with_paths: Container[int]) -> None:
    """What lay on a centre line is met on both sides. A path's gate there is the path's alone."""
    centres = sides.centres
    found = {
        vertex: [h for h in met if vertex not in with_paths or h.kind is HazardKind.SURVEYED]
        for vertex in sorted(network.dissolved & network.hazards.keys())
        if (met := _hazards(network, vertex))
    }
    half = centres.leaving([vertex for vertex, hazards in found.items() if hazards])
    vertices, along_m, arms = centres.tail[half], centres.along_m[half], centres.arms[half]
    ends = half[arms == 1]
    half, vertices = np.r_[half, ends ^ 1], np.r_[vertices, centres.tail[ends]]
    along_m, at_corner = np.r_[along_m, centres.side_m[ends]], np.r_[arms, ends * 0] > 2
    along_m = np.where(at_corner, 0.0, _past_the_corners(sides, half, along_m))
    piece, share, off_m = sides.locate(centres.side[half], along_m)
    stands, inner = sides.tail[piece], np.isfinite(off_m) & ~at_corner
    stands[inner] = sides.add_stations(piece[inner], share[inner])
    for vertex, stand in np.column_stack((vertices, stands))[np.isfinite(off_m)].tolist():
        network.hazards[stand] += found[vertex]


def _past_the_corners(sides: Sides, half: Rows, along_m: Floats) -> Floats:
    """Both sides have a gate at one station, or a crossing would lead round it."""
    side_m = sides.centres.side_m[half]

    def span_m(side: Rows) -> list[Floats]:
        found = [(sides.locate(side, at_m), at_m) for at_m in (side_m * 0, side_m)]
        return [np.where(np.isfinite(off), sides.along_m(p, s), at) for (p, s, off), at in found]

    own_m, other_m = (span_m(sides.centres.side[each]) for each in (half, half ^ 1))
    first_m = np.maximum(own_m[0], side_m - other_m[1]) + _PAST_THE_CORNER_M
    last_m = np.minimum(own_m[1], side_m - other_m[0]) - _PAST_THE_CORNER_M
    return np.where(first_m < last_m, np.clip(along_m, first_m, last_m), (first_m + last_m) / 2)


def _hazards(network: Network, vertex: int) -> list[Hazard]:
    return [h for h in network.hazards.get(vertex, ()) if h.kind not in _OF_THE_STREET]


def _is_told(facts: PathFacts) -> bool:
    return facts.kind in CLIMBS or bool(int(facts.flags) & _TOLD_FLAGS) or facts.ford


def _ways_out(
    network: Network, start: int, landings: Container[int], in_street: Container[int]
) -> Iterator[tuple[int, int]]:
    """The first segment beyond the side, of each path that leads out from a vertex."""
    reached = [start] if start in network.links else []
    for vertex in reached:
        for ahead in network.links[vertex]:
            if ahead not in reached and ahead not in network.dissolved:
                if vertex in landings:
                    yield vertex, ahead
                elif ahead in in_street or ahead in landings:
                    reached.append(ahead)


def _carry_facts(network: Network, landing: int, ahead: int, told: PathFacts) -> int:
    """Gives the vertex that now follows the landing."""
    if network.links[landing][ahead] != told:
        if _is_told(own := network.links[landing][ahead]) and PathFlag.CLOSED not in told.flags:
            told = told if told.kind in CLIMBS and own.kind not in CLIMBS else own
        ahead = network.vertex_towards(landing, ahead, _SHORTEST_FLIGHT_M)
        network.set_facts(landing, ahead, told)
    if told.flight:
        # The flight is still whole, though it was drawn into the street.
        chain = network.links.follow(landing, ahead)
        steps = [(a, b) for a, b in pairwise(chain) if network.links[a][b] == told]
        rest = [network.links[a][b] for a, b in pairwise(chain)][len(steps) :]
        beyond = network.links[chain[-1]].values() if not rest else ()
        if sum(facts.flight == told.flight for facts in beyond) < 2:
            whole = replace(told, flight=(told.flight[0], sum(map(network.length_m, steps))))
            for a, b in steps:
                network.set_facts(a, b, whole)
    return ahead
