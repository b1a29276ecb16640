"""Puts sides and crossings into the network, and the rest among the spares."""

import numpy as np
import shapely

from enorasi_nav._native.columns import distinct
from enorasi_nav.importing.network import Network
from enorasi_nav.importing.segments import Rows, as_complex, is_among, points_of
from enorasi_nav.importing.streets.casts import Caster, Casts
from enorasi_nav.importing.streets.legs import Legs
from enorasi_nav.importing.streets.made import crossing_facts, side_facts
from enorasi_nav.importing.streets.mending import Spares, last_of
from enorasi_nav.importing.streets.outline import cut
from enorasi_nav.importing.streets.sides import Sides
from enorasi_nav.importing.streets.verges import Verge, Verges
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.site.connectivity import Mask

_ONE_NODE_M = 1.5
"""Nodes of a side that lie nearer than this are one, so that no step aside is spoken."""
_OVER_A_MEDIAN_M = 25.0
_MOUTH_M = 40.0
"""From the corner of a skewed street to where it can be crossed square."""
_WEAVE_M = 4.0
_ONE_BANK_COSINE = 0.5
"""Sides that head more alike than this lie along the same carriageway."""
_VERGES = tuple(Verge)
_PAVED = (Verge.PAVED, Verge.SEPARATE)
_PLAIN, _CAST, _CORNER, _FIXED = range(4)
"""Of two nodes that become one, the later in this order stays where it is."""


class StreetLayer:
    def __init__(self, network: Network, sides: Sides, legs: Legs, spares: Spares) -> None:
        self._network, self._sides, self._legs, self._spares = network, sides, legs, spares
        empty = np.empty(0, np.intp), np.empty(0), np.empty(0, np.intp)
        piece, share, new = (np.concatenate(c) for c in zip(empty, *sides.stations, strict=True))
        tail, head, self._piece = cut(sides.tail, sides.head, piece, share, new)
        self._points = as_complex(network.xy.array())
        self.moved = self._merged(tail, head, new)
        """By vertex, the one that stands for it."""
        self._tail, self._head = self.moved[tail], self.moved[head]

    def open_mouths(self, casts: list[Casts]) -> None:
        """The way round a closed street's corner to its crossing is the open street's side."""
        sides, centres = self._sides, self._sides.centres
        is_open = centres.roads.open[centres.road[sides.half]]
        over = [(c, ~centres.roads.open[centres.road[c.half]]) for c in casts]
        landed = [ends.vertex[is_shut] for c, is_shut in over for ends in (c.one, c.other)]
        landings = set(self.moved[np.concatenate(landed)].tolist())
        is_shut = ~is_open[self._piece]
        lengths_m = abs(self._points[self._head] - self._points[self._tail])
        for near, far in ((self._tail, self._head), (self._head, self._tail)):
            rows = np.flatnonzero((near != far) & (is_shut | is_among(near, far[is_shut])))
            onward = dict(zip(near[rows].tolist(), rows.tolist(), strict=True))
            side = sides.side[self._piece]
            for donor in np.flatnonzero(~is_shut & is_among(far, near[is_shut])).tolist():
                vertex, walked_m, way = int(far[donor]), 0.0, []
                while vertex not in landings and walked_m < _MOUTH_M and vertex in onward:
                    if not is_shut[row := onward[vertex]]:
                        break
                    way.append(row)
                    vertex, walked_m = int(far[row]), walked_m + lengths_m[row]
                # At a gentle corner, the two streets' sides may weave over each other.
                resumes = vertex in onward and walked_m < _WEAVE_M
                if vertex in landings or (resumes and side[donor] not in side[way]):
                    self._piece[way] = self._piece[donor]

    def lay_sides(self, verges: Verges) -> None:
        sides, centres = self._sides, self._sides.centres
        rows = np.flatnonzero(self._tail != self._head)
        rows = rows[~centres.roads.barred[centres.road[sides.half[self._piece[rows]]]]]
        half, verge = sides.half[self._piece[rows]], sides.verge[self._piece[rows]]
        codes = centres.road[half] * len(Verge) + verge
        codes, which = distinct(codes)
        lengths_m = abs(self._points[self._head[rows]] - self._points[self._tail[rows]]) + 1e-6
        areas_m2 = np.bincount(which, verges.offset_m[half] * lengths_m)
        centre_m = areas_m2 / np.bincount(which, lengths_m)
        columns = *np.divmod(codes, len(Verge)), centre_m
        facts = [
            side_facts(centres.roads.rows[road], _VERGES[kind], offset_m)
            for road, kind, offset_m in zip(*(column.tolist() for column in columns), strict=True)
        ]
        self._lay(self._tail[rows], self._head[rows], which, facts, verge == Verge.WALKED)

    def lay_crossings(self, casts: list[Casts], facts: list[PathFacts]) -> None:
        """`facts` are those of a way over each road."""
        centres = self._sides.centres
        for one, other, half, mapped in casts:
            road = centres.road[half]
            # Those who draw a main road's pavements draw its crossings too.
            is_walked = (one.verge == Verge.WALKED) | (other.verge == Verge.WALKED)
            is_apart = centres.roads.main[road] & ~is_walked
            is_apart &= is_among(one.verge, _PAVED) | is_among(other.verge, _PAVED)
            is_apart |= (one.verge == Verge.RING) | (other.verge == Verge.RING)
            ends = self.moved[one.vertex], self.moved[other.vertex]
            self._lay(*ends, road // 2, facts, mapped | ~is_apart)

    def lay_medians(self, casts: list[Casts], caster: Caster) -> None:
        """Join the crossings that end on either bank of a median or an island."""
        sides, centres = self._sides, self._sides.centres
        banks = []
        for cast in casts:
            for each in (cast.one, cast.other):
                ends = each.only(each.verge == Verge.MEDIAN)
                is_mapped = np.full(len(ends.piece), cast.mapped)
                banks.append(
                    (self.moved[ends.vertex], ends.piece, *caster.stations(ends), is_mapped)
                )
        vertex, piece, stretch, at_m, is_mapped = map(np.concatenate, zip(*banks, strict=True))
        rows = np.sort(np.unique(vertex, return_index=True)[1])
        rows = rows[is_among(vertex[rows], self._network.links.present())]
        points = points_of(self._network.xy.array()[vertex[rows]])
        a, b = rows[shapely.STRtree(points).query(points, "dwithin", _OVER_A_MEDIAN_M)]
        heading, level = centres.heading[sides.half[piece]], sides.tiers[piece, 0]
        fits = (vertex[a] < vertex[b]) & (level[a] == level[b]) & (stretch[a] != stretch[b])
        fits &= (heading[a] * heading[b].conj()).real <= _ONE_BANK_COSINE
        a, b = a[fits], b[fits]
        starts, stops = self._points[vertex[a]], self._points[vertex[b]]
        fits = centres.are_near((stretch[a], at_m[a]), (stretch[b], at_m[b]))
        fits |= is_mapped[a] & is_mapped[b]
        fits[centres.hits(starts, stops, sides.tiers[piece[a]]).probe] = False
        order = np.argsort(abs(stops - starts), kind="stable")
        road = centres.road[sides.half[piece[a]]]
        table = np.column_stack((vertex[a], vertex[b], stretch[a], stretch[b], road))
        joined: set[tuple[int, int]] = set()
        for one, other, here, there, along in table[order[fits[order]]].tolist():
            if joined.isdisjoint(over := ((one, there), (other, here))):
                joined.update(over)
                self._network.add_path([one, other], crossing_facts(centres.roads.rows[along]))

    def at_pavements(self, casts: list[Casts]) -> dict[int, int]:
        """The vertices that a mapped pavement should take over from, with their levels."""
        sides = self._sides
        is_paved, is_walked = is_among(sides.verge, _PAVED), sides.verge == Verge.WALKED
        before, after = sides.before, sides.after
        changes = (is_paved[before] & is_walked[after]) | (is_walked[before] & is_paved[after])
        found = [(sides.head[before[changes]], before[changes])]
        for ends in (each for cast in casts for each in (cast.one, cast.other)):
            paved = ends.only(is_among(ends.verge, _PAVED))
            found.append((paved.vertex, paved.piece))
        landed = [(v, piece) for v, (piece, _) in self._legs.landings.items() if is_paved[piece]]
        vertex, piece = np.hstack([*found, np.array(landed, np.intp).reshape(-1, 2).T])
        return dict(zip(self.moved[vertex].tolist(), sides.tiers[piece, 0].tolist(), strict=True))

    def _lay(self, a: Rows, b: Rows, which: Rows, facts: list[PathFacts], is_live: Mask) -> None:
        is_spare = (a != b) & ~is_live
        self._spares.add(a[is_spare], b[is_spare], which[is_spare], facts)
        rows = np.column_stack((a, b, which)).compress((a != b) & is_live, 0)
        used, rows[:, 2] = distinct(rows[:, 2])
        self._network.links.add_all(rows, map(facts.__getitem__, used.tolist()))

    def _merged(self, tail: Rows, head: Rows, stations: Rows) -> Rows:
        network, sides = self._network, self._sides
        rank = np.full(len(self._points), _PLAIN)
        rank[stations] = _CAST
        before, _, is_corner = sides.breaks
        rank[sides.head[before[is_corner]]] = _CORNER
        rank[[*self._legs.landings, *sides.tips, *network.hazards]] = _FIXED
        has_hazard = np.zeros(len(rank), np.bool_)
        has_hazard[list(network.hazards)] = True
        lengths_m = abs(self._points[head] - self._points[tail])
        lesser = np.minimum(rank[tail], rank[head])
        is_short = (lengths_m < _ONE_NODE_M) & (lesser < _FIXED)
        is_short &= ~(has_hazard[tail] | has_hazard[head]) | (lesser == _PLAIN)
        rows = np.flatnonzero(is_short)
        moved: dict[int, int] = {}
        ranks, hazards = rank.data, network.hazards
        rows = rows[np.argsort(lengths_m[rows])]
        for a, b in zip(tail[rows].tolist(), head[rows].tolist(), strict=True):
            goes, stays = last_of(moved, a), last_of(moved, b)
            if ranks[goes] > ranks[stays]:
                goes, stays = stays, goes
            is_free = ranks[goes] == _PLAIN or (ranks[goes] < _FIXED and stays not in hazards)
            if goes != stays and is_free and network.xy.length_m((goes, stays)) < _ONE_NODE_M:
                moved[goes] = stays
        standing = np.arange(len(rank))
        standing[list(moved)] = [last_of(moved, vertex) for vertex in moved]
        return standing
