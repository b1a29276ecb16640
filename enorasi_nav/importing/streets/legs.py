"""Mapped paths where they meet a street.

A leg is the part of a path from the centre line out to where it lands on a side. Two legs that go
square over the street become a crossing. The others are taken away, so that the path ends at the
side.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import reduce
from itertools import combinations, pairwise
from operator import or_

from enorasi_nav.importing.network import Network
from enorasi_nav.importing.streets.events import carry_outward, is_eventful
from enorasi_nav.importing.streets.landings import land_paths
from enorasi_nav.importing.streets.levels import Levels
from enorasi_nav.importing.streets.made import crossing_facts
from enorasi_nav.importing.streets.outline import RoadSurface
from enorasi_nav.importing.streets.sides import Sides
from enorasi_nav.importing.streets.tidying import clear_street
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.site.features import PathFlag, PathKind

Leg = list[int]
Line = tuple[int, int, PathFacts]

_SQUARE_COSINE = math.sin(math.radians(30))
_WAY_ROUND_M = 50.0
_LONGEST_M = 40.0
_WIDER_M = 7.0
"""A leg that is longer than half the street's width and this runs along the street."""


class Legs:
    def __init__(
        self, network: Network, levels: Levels, sides: Sides, surface: RoadSurface
    ) -> None:
        self._network, self._sides = network, sides
        self.landings, self.in_street = land_paths(network, levels, sides, surface)
        self.crossings: list[Leg] = []
        self._oblique: list[Leg] = []
        self.removed: list[Line] = []
        self.ending: list[Leg] = []
        """Those that were taken away."""
        self.mouths: list[tuple[Leg, PathFacts]] = []
        """Shared roads, from the centre line out to their first junction."""
        meeting = network.links.among(network.dissolved)
        self._halves: dict[int, list[int]] = defaultdict(list)
        leaving = sides.centres.leaving(meeting)
        for half, vertex in zip(
            leaving.tolist(), sides.centres.tail[leaving].tolist(), strict=True
        ):
            self._halves[vertex].append(half)
        self.at = {v: [self._leg(v, ahead) for ahead in network.links[v]] for v in meeting}

    def resolve(self) -> None:
        network = self._network
        legs = [leg for found in self.at.values() for leg in found]
        for leg in legs:
            if (facts := network.links[leg[0]][leg[1]]).traffic:
                self.mouths.append((network.links.follow(leg[0], leg[1], network.dissolved), facts))
        self.crossings = self._threads(self._is_fit)
        kept = {pair for t in self.crossings for way in (t, t[::-1]) for pair in pairwise(way)}
        self._oblique = self._threads(
            lambda leg: (leg[0], leg[1]) not in kept and self._is_open(leg)
        )
        for thread in self.crossings:
            self._adopt(thread, [network.links[a][b] for a, b in pairwise(thread)])
        self.ending = [leg for leg in legs if (leg[0], leg[1]) not in kept]
        events = [(leg, self._facts(leg)) for leg in self.ending]
        for leg in self.ending:
            for a, b in pairwise(leg):
                if b in network.links.get(a, ()):
                    self.removed.append((a, b, network.remove(a, b)))
        carry_outward(network, events, self.landings.keys(), self.in_street)
        self.removed += clear_street(network, self.in_street | self.landings.keys())
        self.landings = {v: place for v, place in self.landings.items() if v in network.links}

    def keep_ways_over(self) -> None:
        """A path over a street comes back as it was drawn, if no crossing could take its place."""
        network = self._network
        for thread in self._oblique:
            first, last = thread[0], thread[-1]
            within_m = network.length_m(thread) + _WAY_ROUND_M
            is_there = first in network.links and last in network.links
            if is_there and last not in network.reach(first, within_m):
                self._adopt(thread, [])

    def _leg(self, vertex: int, ahead: int) -> Leg:
        chain = self._network.links.follow(vertex, ahead, self._network.dissolved)
        beyond = (at for at, v in enumerate(chain) if at and v not in self.in_street)
        return chain[: next(beyond, len(chain)) + 1]

    def _facts(self, leg: Leg) -> list[PathFacts]:
        return [self._network.links[a][b] for a, b in pairwise(leg)]

    def _is_drawn(self, leg: Leg) -> bool:
        return all(facts.kind is PathKind.CROSSING for facts in self._facts(leg))

    def _is_open(self, leg: Leg) -> bool:
        is_closed = any(PathFlag.CLOSED in facts.flags for facts in self._facts(leg))
        return not is_closed and self._network.length_m(leg) < _LONGEST_M

    def _arms(self, vertex: int) -> list[complex]:
        arms = [self._sides.centres.heading.item(half) for half in self._halves[vertex]]
        return arms + [-arms[0]] * (len(arms) == 1)

    def _is_fit(self, leg: Leg) -> bool:
        """To be half of a crossing as it is."""
        network, centres, end = self._network, self._sides.centres, leg[-1]
        onward = [facts for v, facts in network.links[end].items() if v != leg[-2]]
        is_through = end in network.dissolved
        if not (is_through or end in self.landings or any(not f.is_open_ground for f in onward)):
            return False
        if self._is_drawn(leg):
            return network.length_m(leg) < _LONGEST_M
        first, second, *others = self._arms(leg[0])
        if others:
            return False
        half_m = max(centres.roads.half_width_m[centres.road[h]] for h in self._halves[leg[0]])
        along = (network.towards(leg[0], end) * (first - second).conjugate()).real
        return (
            abs(along) <= _SQUARE_COSINE * abs(first - second)
            and network.length_m(leg) < (_LONGEST_M if is_through else half_m + _WIDER_M)
            and not is_eventful(network, leg, self._facts(leg))
        )

    def _threads(self, is_wanted: Callable[[Leg], bool]) -> list[Leg]:
        """Legs end to end, over one carriageway or more and out beyond them."""
        dissolved = self._network.dissolved
        onward: dict[tuple[int, int], Leg] = {}
        for vertex, legs in self.at.items():
            if len(legs) > 1 and (pair := self._pair(vertex, [*filter(is_wanted, legs)])):
                onward |= {(vertex, pair[0][1]): pair[1], (vertex, pair[1][1]): pair[0]}
        threads = {}
        for thread in (leg[::-1] for leg in onward.values() if leg[-1] not in dissolved):
            while ahead := onward.get((thread[-1], thread[-2])):
                thread.extend(ahead[1:])
            if thread[-1] not in dissolved:
                threads[min(tuple(thread), tuple(thread[::-1]))] = thread
        return [*threads.values()]

    def _pair(self, vertex: int, legs: list[Leg]) -> tuple[Leg, Leg] | None:
        """The two that make the straightest crossing, and a drawn one before any other."""
        network, arms = self._network, self._arms(vertex)

        def hand(leg: Leg) -> complex:
            first = network.towards(vertex, leg[1])
            return min(arms, key=lambda arm: cmath.phase(arm / first) % math.tau)

        def fault(pair: tuple[Leg, Leg]) -> tuple[int, float]:
            one, other = (network.towards(vertex, leg[-1]) for leg in pair)
            return -sum(map(self._is_drawn, pair)), (one * other.conjugate()).real

        pairs = [pair for pair in combinations(legs, 2) if hand(pair[0]) != hand(pair[1])]
        return min(pairs, key=fault, default=None)

    def _adopt(self, thread: Leg, walked: list[PathFacts]) -> None:
        """All its segments get the same facts, so that both kerbs lie on one arc."""
        centres, half = (
            self._sides.centres,
            next(self._halves[v][0] for v in thread if v in self.at),
        )
        facts = crossing_facts(centres.roads.rows[centres.road[half]])
        if drawn := [each for each in walked if each.kind is PathKind.CROSSING]:
            facts = max(drawn, key=lambda each: (PathFlag.CLOSED in each.flags, each.risk))
            facts = facts.but(crossing=reduce(or_, (each.crossing for each in drawn)))
        for a, b in pairwise(thread):
            self._network.set_facts(a, b, facts)

    def landed(self) -> Iterator[tuple[int, float]]:
        """Where open paths end at a side."""
        links = self._network.links
        for leg in self.ending:
            onward = links.get(leg[-1], {}).values()
            if leg[-1] in self.landings and any(PathFlag.CLOSED not in f.flags for f in onward):
                yield self.landings[leg[-1]]
