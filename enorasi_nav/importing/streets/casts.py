"""Crossings that the map does not draw, each cast square over the street from one of its sides.

The best reasons for one come first, and claim their part of the street.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from enorasi_nav._native.columns import order_by
from enorasi_nav.geo import Floats
from enorasi_nav.importing.network import Network
from enorasi_nav.importing.segments import Hits, Lines, Points, Rows, as_complex, is_among
from enorasi_nav.importing.shapes import counted
from enorasi_nav.importing.streets.centres import Stations
from enorasi_nav.importing.streets.legs import Legs
from enorasi_nav.importing.streets.levels import Levels
from enorasi_nav.importing.streets.marks import AT_MARK_M, Marks
from enorasi_nav.importing.streets.sides import Sides, key, neighbours
from enorasi_nav.importing.streets.verges import Verge, Verges
from enorasi_nav.site.connectivity import Mask
from enorasi_nav.site.features import PathFlag

_LONGEST_M = 60.0
_CORNER_SLOPE = np.tan(np.radians(30))
"""A crossing may be this far from square, to run from corner to corner with no turn."""
_PATH_SLOPE = np.tan(np.radians(20))
_LEAST_SINE = np.sin(np.radians(50))
_FACING_COSINE = np.cos(np.radians(50))
_OF_JUNCTION_M = 60.0
"""A corner that lies farther along its street is where two carriageways merely draw together."""
_SETBACKS_M = (0.3, 4.0, 10.0)
_IN_A_MOUTH_M = 2.5
_APART_M = 6.0
_USE_THE_MAPPED_M = 15.0
"""So near to a mapped crossing, no other is made."""
_SNAP_TO_MAPPED_M = 3.0
_EVERY_M = 200.0


class SidePoints(NamedTuple):
    """Points on sides."""

    piece: Rows
    share: Floats
    point: Points
    vertex: Rows
    """-1 where there is none yet."""
    verge: Rows

    def only(self, kept: Mask | Rows) -> "SidePoints":
        rows = np.flatnonzero(kept) if kept.dtype == np.bool_ else kept
        return SidePoints._make(column.take(rows) for column in self)


class Casts(NamedTuple):
    one: SidePoints
    other: SidePoints
    half: Rows
    mapped: bool


class Caster:
    def __init__(
        self, network: Network, sides: Sides, verges: Verges, legs: Legs, marks: Marks, walls: Lines
    ) -> None:
        self._network, self._sides, self._legs, self._marks = network, sides, legs, marks
        self._centres, self._walls = sides.centres, walls
        self._width_m = verges.offset_m + verges.offset_m[sides.centres.back]
        self._is_open = self._centres.roads.open[self._centres.road]
        self._claims = {False: np.empty(0), True: np.empty(0)}
        """Where crossings lie, by whether they are mapped."""
        self._made: list[Casts] = []
        self._find_anchors()

    def cast(self, levels: Levels) -> list[Casts]:
        self._claim_drawn(levels)
        self._at_marks()
        self._marks.settle(self._claims[True])
        self._at_corners()
        self._at_paths()
        self._at_changes()
        self._along_long_streets()
        return self._made

    def _find_anchors(self) -> None:
        """Corners and the ends of paths, to which a crossing is drawn if it passes near."""
        sides = self._sides
        before, after, is_corner = sides.breaks
        before, after = before[is_corner], after[is_corner]
        landed = np.array([*self._legs.landings.values()]).reshape(-1, 2)
        piece = np.concatenate((before, after, landed[:, 0].astype(np.intp)))
        share = np.concatenate((np.ones(len(before)), np.zeros(len(after)), landed[:, 1]))
        vertex = np.r_[sides.head[before], sides.tail[after], [*self._legs.landings]].astype(
            np.intp
        )
        best = np.tile(np.minimum(sides.verge[before], sides.verge[after]), 2)
        verge = np.concatenate((best, sides.verge[piece[len(best) :]]))
        keys = key(sides.side[piece], sides.along_m(piece, share))
        rows = np.flatnonzero(sides.verge[piece] != Verge.END)
        rows = rows[np.argsort(keys[rows], kind="stable")]
        self._anchors = SidePoints(piece, share, sides.point(piece, share), vertex, verge).only(
            rows
        )
        self._anchor_keys, self._is_corner = keys[rows], np.append(rows < len(best), False)

    def _claim_drawn(self, levels: Levels) -> None:
        links = self._network.links
        pairs = [pair for thread in self._legs.crossings for pair in pairwise(thread)]
        pairs = [(a, b) for a, b in pairs if PathFlag.CLOSED not in links[a][b].flags]
        vertices = np.array(pairs, np.intp).reshape(-1, 2)
        tiers = levels.tiers(np.array([links[a][b].level for a, b in pairs], np.intp), vertices)
        starts, ends = as_complex(self._network.ends_xy(vertices)).T
        keys = self._keys(self._centres.hits(starts, ends, tiers))
        mark = self._marks.at(keys)
        is_mapped = (mark >= 0) & ~np.append(self._marks.forbids, False)[mark]
        self._claims = {mapped: np.sort(keys[is_mapped == mapped]) for mapped in (False, True)}

    def _at_marks(self) -> None:
        marks, centres = self._marks, self._centres
        half = marks.half[~marks.forbids & ~marks.at_junction]
        self._try(centres.side[half], centres.along_m[half], AT_MARK_M, mapped=True)

    def _at_corners(self) -> None:
        sides = self._sides
        before, after, _ = sides.breaks
        own, other = np.concatenate((before, after)), np.concatenate((after, before))
        inward = np.repeat((-1, 1), len(before))
        along_m = np.concatenate((sides.to_m[before], sides.from_m[after]))
        left_m = np.where(inward > 0, along_m, self._centres.side_m[sides.half[own]] - along_m)
        is_wanted = self._is_open[sides.half[own]] | self._is_open[sides.half[other]]
        rows = is_wanted & (left_m < _OF_JUNCTION_M) & (sides.verge[own] != Verge.END)
        for setback_m in _SETBACKS_M:
            at_m = along_m[rows] + inward[rows] * setback_m
            self._try(sides.side[own[rows]], at_m, _APART_M + setback_m, at_corner=True)

    def _at_paths(self) -> None:
        sides, centres = self._sides, self._centres
        landed = np.array([*self._legs.landed()]).reshape(-1, 2)
        piece = landed[:, 0].astype(np.intp)
        self._try(sides.side[piece], sides.along_m(piece, landed[:, 1]), _APART_M)
        inner = [leg[0] for leg in self._legs.ending if leg[-1] not in self._legs.landings]
        half = centres.leaving(inner)
        self._try(centres.side[half], centres.along_m[half], _APART_M)

    def _at_changes(self) -> None:
        """Where a pavement ends, the other side may have one."""
        sides, centres = self._sides, self._centres
        before, after = sides.before, sides.after
        sidewalk = centres.roads.sidewalk[centres.road[sides.half]]
        has_none = (sidewalk == PathFlag.NO_SIDEWALK) | (sides.verge == Verge.MEDIAN)
        changes = (has_none[before] != has_none[after]) & (sides.side[before] == sides.side[after])
        before, after = before[changes], after[changes]
        along_m = sides.to_m[before] + np.where(has_none[after], -1, 1) * _SETBACKS_M[0]
        self._try(sides.side[before], along_m, _USE_THE_MAPPED_M)

    def _along_long_streets(self) -> None:
        centres = self._centres
        side = np.flatnonzero(centres.along_m == 0)
        side = side[side < centres.side[side ^ 1]]
        counts = (centres.side_m[side] // _EVERY_M).astype(np.intp)
        row, nth = counted(counts)
        steps_m = centres.side_m[side] / (counts + 1)
        self._try(side[row], (nth + 1) * steps_m[row], _EVERY_M / 2.5)

    def _try(
        self,
        side: Rows,
        along_m: Floats,
        apart_m: float,
        *,
        mapped: bool = False,
        at_corner: bool = False,
    ) -> None:
        sides, centres = self._sides, self._centres
        stations = centres.station(side, along_m / centres.length_m[side])
        free = ~self._is_claimed(key(*stations), apart_m, mapped)
        piece, share, off_m = sides.locate(side[free], along_m[free])
        found = (off_m < 1.0) & (mapped or at_corner or self._is_open[sides.half[piece]])
        one = self._ends(piece[found], share[found])
        across = 1j * centres.heading[sides.half[one.piece]]
        looks = one.point + across * 0.01, one.point + across * _LONGEST_M
        landed = sides.hits(*looks, sides.tiers.take(one.piece, axis=0)).first()
        one, other = one.only(landed.probe), self._ends(landed.line, landed.line_share)
        half, far_half = sides.half[one.piece], sides.half[other.piece]
        faces = (centres.heading[half] * centres.heading[far_half].conj()).real < -_FACING_COSINE

        length_m = landed.share * _LONGEST_M
        near_m = np.full(len(half), _SNAP_TO_MAPPED_M if mapped else 2 * _SETBACKS_M[0])
        one = self._snapped(one, near_m, near_m)
        far_m = (near_m, near_m) if mapped else (length_m * _CORNER_SLOPE, length_m * _PATH_SLOPE)
        other = self._snapped(other, *far_m)
        if not (mapped or at_corner):
            # Only a junction or a mapped path shows that a median can be crossed.
            faces &= (other.verge != Verge.MEDIAN) | (other.vertex >= 0)
        one, other = one.only(faces), other.only(faces)

        hits = centres.hits(one.point, other.point, sides.tiers.take(one.piece, axis=0))
        is_sound = self._are_sound(one, other, hits, mapped)
        counts = np.bincount(hits.probe, minlength=len(is_sound))
        for wanted in (is_sound & (counts == 1), is_sound & (counts > 1)):
            self._accept(one, other, hits.only(wanted[hits.probe]), apart_m, mapped)

    def _are_sound(self, one: SidePoints, other: SidePoints, hits: Hits, mapped: bool) -> Mask:
        sides, centres, count = self._sides, self._centres, len(one.piece)
        half, length_m = sides.half[one.piece], abs(other.point - one.point)
        widths_m = np.bincount(hits.probe, self._width_m[hits.line] / hits.sine.clip(0.5), count)
        is_sound: Mask = length_m < 1.3 * widths_m
        is_sound[hits.probe[hits.sine < _LEAST_SINE]] = False
        if not mapped:
            # Two centre lines so close together are met in the very mouth of a junction.
            order = order_by(hits.probe, hits.share)
            probe, at_m = hits.probe[order], (hits.share * length_m[hits.probe])[order]
            is_sound[probe[1:][(np.diff(probe) == 0) & (np.diff(at_m) < _IN_A_MOUTH_M)]] = False
            walled = self._walls.hits(one.point, other.point).probe
            is_sound[walled[sides.tiers[one.piece[walled], 0] == 0]] = False
        # A second carriageway is crossed only where the map joins it to the first.
        own = np.minimum(centres.side[half], centres.side[half ^ 1])
        stretch, along_m = centres.station(hits.line, hits.line_share)
        beyond = (stretch != own[hits.probe]) & is_sound[hits.probe]
        if mapped:
            beyond &= self._marks.at(key(stretch, along_m)) < 0
        is_sound[hits.probe[beyond & ~self._is_open[hits.line]]] = False
        rows = np.flatnonzero(beyond)
        here = self.stations(one.only(hits.probe[rows]))
        is_sound[hits.probe[rows[~centres.are_near(here, (stretch[rows], along_m[rows]))]]] = False
        return is_sound

    def stations(self, ends: SidePoints) -> Stations:
        side = self._sides.side[ends.piece]
        along_m = self._sides.along_m(ends.piece, ends.share)
        return self._centres.station(side, along_m / self._centres.length_m[side])

    def _accept(
        self, one: SidePoints, other: SidePoints, hits: Hits, apart_m: float, mapped: bool
    ) -> None:
        """Of those that lie close together, the one that needs no new vertex, or the shortest."""
        keys = self._keys(hits)
        free = np.flatnonzero(~self._is_claimed(keys, apart_m, mapped))
        free = free[order_by(hits.probe[free], keys[free])]
        free = free[np.diff(hits.probe[free], prepend=-1) > 0]
        free = free[np.argsort(keys[free], kind="stable")]
        at, row = keys[free], hits.probe[free]
        begins = np.diff(at, prepend=-np.inf) > apart_m
        place = (at - at[begins][np.cumsum(begins) - 1]) // (2 * apart_m)
        group = np.cumsum(begins | (np.diff(place, prepend=0) != 0))
        new = (one.vertex[row] < 0).astype(np.intp) + (other.vertex[row] < 0)
        order = order_by(3 * group + new, abs(other.point[row] - one.point[row]).round(1))
        chosen = order[np.diff(group[order], prepend=0) > 0]
        rows = row[chosen]
        ends = (self._with_vertices(each.only(rows)) for each in (one, other))
        self._made.append(Casts(next(ends), next(ends), hits.line[free[chosen]], mapped))
        claimed = keys[is_among(hits.probe, rows)]
        self._claims[mapped] = np.sort(np.concatenate((self._claims[mapped], claimed)))

    def _keys(self, hits: Hits) -> Floats:
        return key(*self._centres.station(hits.line, hits.line_share))

    def _is_claimed(self, keys: Floats, apart_m: float, mapped: bool) -> Mask:
        from_mapped_m = apart_m if mapped else max(apart_m, _USE_THE_MAPPED_M)
        return _is_near(self._claims[True], keys, from_mapped_m) | _is_near(
            self._claims[False], keys, apart_m
        )

    def _ends(self, piece: Rows, share: Floats) -> SidePoints:
        sides = self._sides
        return SidePoints(
            piece, share, sides.point(piece, share), piece * 0 - 1, sides.verge[piece]
        )

    def _snapped(self, ends: SidePoints, to_corner_m: Floats, to_path_m: Floats) -> SidePoints:
        sides = self._sides
        keys = key(sides.side[ends.piece], sides.along_m(ends.piece, ends.share))
        rows, off_m = neighbours(self._anchor_keys, keys)
        off_m[off_m > np.where(self._is_corner[rows], to_corner_m, to_path_m)] = np.inf
        snaps = np.flatnonzero(np.isfinite(off_m.min(axis=0)))
        anchors = self._anchors.only(np.where(off_m[1] < off_m[0], rows[1], rows[0])[snaps])
        snapped = SidePoints._make(column.copy() for column in ends)
        for column, values in zip(snapped, anchors, strict=True):
            column[snaps] = values
        return snapped

    def _with_vertices(self, ends: SidePoints) -> SidePoints:
        new = ends.vertex < 0
        ends.vertex[new] = self._sides.add_stations(ends.piece[new], ends.share[new])
        return ends


def _is_near(claims: Floats, keys: Floats, within_m: float) -> Mask:
    next_claims = np.append(claims, np.inf)[np.searchsorted(claims, keys - within_m, "right")]
    is_near: Mask = next_claims < keys + within_m
    return is_near
