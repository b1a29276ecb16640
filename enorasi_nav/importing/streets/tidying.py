"""Takes away what is left over once the streets have their sides."""

from collections.abc import Iterable
from itertools import pairwise

from enorasi_nav.importing.network import Network
from enorasi_nav.importing.streets.mending import Spares
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.site.features import CLIMBS, HazardKind, PathFlag, PathKind

_STUB_M = 13.0
_DIRECT = 1.02
_SLIVER_M = 1.0


def clear_street(network: Network, in_street: set[int]) -> list[tuple[int, int, PathFacts]]:
    """A square's lines give way to a street's sides, where they run in the street or by it."""
    links, removed = network.links, []
    for start in sorted(in_street):
        for ahead, facts in [*links.get(start, {}).items()]:
            if facts.is_open_ground and ahead in links.get(start, ()):
                chain = network.links.follow(start, ahead, in_street)
                is_direct = network.length_m(chain) <= _DIRECT * network.length_m(
                    (start, chain[-1])
                )
                is_rim = PathFlag.RIM in facts.flags
                is_plain = all(
                    links[a][b].is_open_ground and b not in network.hazards
                    for a, b in pairwise(chain)
                )
                is_short = network.length_m(chain) < _STUB_M
                if chain[-1] in in_street and is_direct and is_plain and (is_rim or is_short):
                    removed += [(a, b, network.remove(a, b)) for a, b in pairwise(chain)]
    return removed


def trim(network: Network, spares: Spares, ends: Iterable[int]) -> None:
    """Take away stubs that led only to a side or a centre line which is not there."""
    links = network.links
    for end in ends:
        if links.degree(end) == 1:
            stub = network.links.follow(end, next(iter(links[end])))
            is_stub = links.degree(stub[-1]) > 2 and network.length_m(stub) < _STUB_M
            hazards = (h for vertex in stub[:-1] for h in network.hazards.get(vertex, ()))
            if is_stub and all(hazard.kind is HazardKind.KERB for hazard in hazards):
                spares.add_lines([(a, b, network.remove(a, b)) for a, b in pairwise(stub)])


def prune(network: Network, spares: Spares) -> None:
    """Take away crossings that were made and lead nowhere."""
    links, removed = network.links, []
    present = links.present()
    waiting = present[links.degrees(present) == 1].tolist()
    for end in waiting:
        if links.degree(end) == 1:
            ((ahead, facts),) = links[end].items()
            if facts.made and facts.kind not in (PathKind.MINOR_ROAD, PathKind.MAJOR_ROAD):
                removed.append((end, ahead, network.remove(end, ahead)))
                waiting.append(ahead)
    spares.add_lines(removed)


def merge_slivers(network: Network, landings: Iterable[int]) -> None:
    """Paths that land within a step of each other, or of their own junction, meet in one node."""
    links = network.links
    for landing in landings:
        for other, facts in links[landing].items() if links.degree(landing) > 2 else ():
            ends = (landing, other)
            if network.length_m(ends) < _SLIVER_M:
                are_nodes = all(links.degree(v) > 2 and v not in network.hazards for v in ends)
                if are_nodes and facts.kind not in CLIMBS and PathFlag.CLOSED not in facts.flags:
                    network.merge(*sorted(ends))
    network.collapse(network.slivers(network.segments()))
