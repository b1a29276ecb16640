"""Lines that were left out come back where the map would be cut without them."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from enorasi_nav._native.columns import distinct, order_by
from enorasi_nav._native.graph import roots
from enorasi_nav.importing.network import Network
from enorasi_nav.importing.segments import Rows, is_among
from enorasi_nav.importing.streets.levels import Segments
from enorasi_nav.importing.streets.made import carriageway_facts
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.site.connectivity import Mask
from enorasi_nav.site.features import HazardFlag, PathFlag, PathKind

_NO_PART = -1
_CROSSING_RATE = 4.0
_CARRIAGEWAY_RATE = 30.0
_SCRAP_M = 30.0
"""Made lines that join nothing, and come to less than this, are left over from a junction."""


class Spares:
    def __init__(self) -> None:
        self._rows: list[Rows] = []
        self.facts: list[PathFacts] = []

    def add(self, a: Rows, b: Rows, which: Rows, facts: Sequence[PathFacts]) -> None:
        used, index = distinct(which)
        self._rows.append(np.column_stack((a, b, index + len(self.facts))))
        self.facts += [facts[row] for row in used.tolist()]

    def add_lines(self, lines: Sequence[tuple[int, int, PathFacts]]) -> None:
        a, b = np.array([line[:2] for line in lines], np.intp).reshape(-1, 2).T
        self.add(a, b, np.arange(len(lines)), [line[2] for line in lines])

    def table(self) -> Rows:
        """Tail, head and index of facts, each line both ways; the index is negated backwards."""
        rows = np.concatenate(self._rows)
        both = np.concatenate((rows, np.column_stack((rows[:, 1], rows[:, 0], ~rows[:, 2]))))
        return both.take(order_by(both[:, 0]), axis=0)


class Mender:
    def __init__(self, network: Network, spares: Spares) -> None:
        self._network, self._facts = network, spares.facts
        self._table = spares.table()
        self._starts = np.cumsum(np.bincount(self._table[:, 0] + 1, minlength=len(network.xy) + 1))
        self._blocked = {
            vertex
            for vertex, hazards in network.hazards.items()
            if any(HazardFlag.BLOCKS in hazard.flags for hazard in hazards)
        }
        self.restored: list[list[int]] = []

    def mend(self, paths: Segments) -> None:
        """First as for one who takes no steps, and then as for anyone."""
        count, segments = len(self._network.xy), paths.vertices
        is_closed = paths.facts.flagged(PathFlag.CLOSED)
        is_steps = paths.facts.column("kind") == PathKind.STEPS
        is_mapped = ~(paths.facts.has("made") | paths.facts.flagged(PathFlag.RIM))
        is_open = ~is_closed & ~np.logical_or(*is_among(segments, self._blocked).T)
        worth_m = abs(paths.ends - paths.starts) + _SCRAP_M * is_mapped

        def parts(used: Mask) -> tuple[Rows, NDArray[Any]]:
            restored = [pair for way in self.restored for pair in pairwise(way)]
            kept = segments.compress(used, 0)
            joins = np.concatenate((kept, np.array(restored, np.intp).reshape(-1, 2)))
            part = roots(count, joins[:, 0], joins[:, 1])
            return part, np.bincount(part.take(kept[:, 0]), worth_m[used], count)

        self._join_parts(*parts(is_open & ~is_steps), with_steps=False)
        self._join_parts(*parts(is_open), with_steps=True)
        part, sizes_m = parts(np.ones_like(is_open))
        for a, b in segments[sizes_m[part[segments[:, 0]]] < min(_SCRAP_M, sizes_m.max())].tolist():
            self._network.remove(a, b)

    def _join_parts(self, part: Rows, sizes_m: NDArray[Any], *, with_steps: bool) -> None:
        """Each part in turn, from the smallest, looks for the nearest other."""
        owner = np.where(sizes_m[part] >= _SCRAP_M, part, _NO_PART)
        has_spares = np.diff(self._starts) > 0
        shores: dict[int, list[int]] = defaultdict(list)
        for vertex in np.flatnonzero(
            has_spares & (owner >= 0) & (owner != sizes_m.argmax())
        ).tolist():
            shores[int(owner[vertex])].append(vertex)
        merged: dict[int, int] = {}

        def owner_of(vertex: int) -> int:
            return last_of(merged, int(owner[vertex]))

        for each in sorted(shores, key=sizes_m.__getitem__):
            if way := self._way_out(shores[each], owner_of, with_steps):
                merged[each] = other = owner_of(way[0])
                owner[way[1:-1]] = other
                shores[other] += shores[each] + way[1:-1]
                self.restored.append(way)

    def _way_out(
        self, starts: list[int], owner_of: Callable[[int], int], with_steps: bool
    ) -> list[int]:
        """Restores the cheapest, and gives its vertices from the far end back."""
        network, own = self._network, owner_of(starts[0])
        waiting = [(0.0, vertex) for vertex in sorted(starts)]
        costs = dict.fromkeys(starts, 0.0)
        came: dict[int, tuple[int, PathFacts]] = {}
        while waiting:
            cost, vertex = heapq.heappop(waiting)
            if owner_of(vertex) not in (own, _NO_PART):
                return self._restore(vertex, came)
            for ahead, facts in self._lines_from(vertex).items() if cost == costs[vertex] else ():
                is_barred = PathFlag.CLOSED in facts.flags or ahead in self._blocked
                if is_barred or (facts.kind is PathKind.STEPS and not with_steps):
                    continue
                rate = _CROSSING_RATE if facts.kind is PathKind.CROSSING else 1.0
                if ahead in network.dissolved or vertex in network.dissolved:
                    rate = _CARRIAGEWAY_RATE
                total = cost + rate * network.length_m((vertex, ahead))
                if total < costs.get(ahead, np.inf):
                    costs[ahead], came[ahead] = total, (vertex, facts)
                    heapq.heappush(waiting, (total, ahead))
        return []

    def _lines_from(self, vertex: int) -> dict[int, PathFacts]:
        rows = self._table[self._starts[vertex] : self._starts[vertex + 1], 1:].tolist()
        spare = {v: self._facts[i] if i >= 0 else self._facts[~i].reverse for v, i in rows}
        return {**spare, **self._network.links.get(vertex, {})}

    def _restore(self, end: int, came: dict[int, tuple[int, PathFacts]]) -> list[int]:
        network, way = self._network, [end]
        while way[-1] in came:
            before, facts = came[way[-1]]
            if way[-1] not in network.links.get(before, ()):
                walked = carriageway_facts(facts) if facts.is_street else facts
                network.add_path([before, way[-1]], walked)
            way.append(before)
        return way


def last_of(steps: dict[int, int], start: int) -> int:
    while start in steps:
        start = steps[start]
    return start
