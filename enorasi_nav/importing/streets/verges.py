"""Looks out from each centre line, to find where its sides lie and whether they are walked."""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from enorasi_nav.geo import Floats
from enorasi_nav.importing.network import Network
from enorasi_nav.importing.segments import Hits, Lines, Rows, as_complex, paired
from enorasi_nav.importing.shapes import counted
from enorasi_nav.importing.streets.centres import Lifted
from enorasi_nav.importing.streets.levels import Segments
from enorasi_nav.importing.table import Table
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.site.connectivity import Mask
from enorasi_nav.site.features import HazardKind, PathFlag, PathKind

SETBACK_M = 1.0
"""From the kerb to the line that is walked."""
LEAST_SETBACK_M = 0.5
ALONGSIDE_SINE = 0.85
"""A line that a look square from a street meets at this angle runs along the street."""
ON_RAILS_M = 1.0
"""From the middle of a track: nearer than this, a tram would strike."""
_PAVEMENT_M: dict[int, float] = {PathKind.PAVEMENT: 12.0} | dict.fromkeys(
    (PathKind.FOOTWAY, PathKind.PATH, PathKind.CYCLEWAY, PathKind.PEDESTRIAN_STREET), 4.5
)
"""How far beyond the kerb a path of each kind is still the street's pavement."""
FARTHEST_PAVEMENT_M = max(_PAVEMENT_M.values())
_LOOK_EVERY_M = 12.0
_LEAST_OFFSET_M = 1.5
_OFF_THE_LINE_M = 0.01
_CLEARANCE_M = 0.5
_STEP_M = 0.5
"""Offsets are rounded down to this, so that a side runs straight."""
_WIDEST_MEDIAN_M = 12.0
_WIDEST_TRAMWAY_M = 25.0
_NARROWEST_PAVED_MEDIAN_M = 3.5
_TRAM_IN_STREET_M = 4.5
_CLEAR_OF_RAILS_M = 2.5
_MOST_TRACKS = 4
_SHORT_OF_PAVEMENT_M = 0.1
_PARKING_M = 2.5
"""A carriageway may be this much wider on each side than its lanes."""
_HALF_A_PAVEMENT_M = 1.5


class Verge(IntEnum):
    """What lies along a street's side. Only the first is walked, unless the map would be cut."""

    WALKED = 0
    PAVED = 1
    """A mapped path runs along it."""
    SEPARATE = 2
    """Its tags say that one does."""
    MEDIAN = 3
    """Between two carriageways: crossed, and not walked along."""
    RING = 4
    """The middle of a roundabout."""
    END = 5
    """Across a street's end, where the map may merely stop."""
    BARRED = 6


class Verges(NamedTuple):
    """By half."""

    kind: Rows
    offset_m: Floats
    kerb_m: Floats


def pavement_reach_m(paths: Table[PathFacts]) -> Floats:
    """0 for what is no pavement."""
    by_kind_m = np.array([_PAVEMENT_M.get(kind, 0.0) for kind in range(max(PathKind) + 1)])
    is_other = paths.has("made") | paths.flagged(PathFlag.CLOSED | PathFlag.INDOOR | PathFlag.RIM)
    return np.where(is_other, 0.0, by_kind_m[paths.column("kind")])


def survey(
    network: Network, lifted: Lifted, paths: Segments, walls: Lines, tips: Rows
) -> tuple[Lifted, Verges]:
    """The segments are cut where what lies beside them changes."""
    looks = _Looks(network, lifted)
    found: list[NDArray[Any]] = [column.reshape(-1, 2) for column in looks.verges(paths, walls)]
    segment = looks.segment
    is_first = np.diff(segment, prepend=-1) > 0
    is_last = np.roll(is_first, -1)
    begins = is_first.copy()
    for column in found:
        begins[1:] |= np.logical_or(*(column[1:] != column[:-1]).T)
    # A side draws in, to a narrower street or to a tip, only over the last few metres.
    offset_m, least_m = found[1], np.full(len(network.xy), np.inf)
    at_ends = [*zip(map(np.flatnonzero, (is_first, is_last)), lifted.vertices.T, strict=True)]
    for rows, vertices in at_ends:
        np.minimum.at(least_m, vertices, np.minimum(*offset_m.take(rows, axis=0).T))
    least_m[tips] = 0.0
    for shift, (rows, vertices) in zip((1, -1), at_ends, strict=True):
        next_m = np.roll(offset_m, shift, axis=0)
        next_m[rows, 0] = next_m[rows, 1] = least_m[vertices]
        draws_in = np.logical_or(*(offset_m > next_m + _STEP_M).T)
        begins |= np.roll(draws_in, 1) if shift > 0 else draws_in
    segment, cut = segment[begins], ~is_first[begins]
    vertices = lifted.vertices.take(segment, axis=0)
    vertices[cut, 0] = vertices[np.roll(cut, -1), 1] = network.add_points(looks.starts[begins][cut])
    pieces = Lifted(vertices, lifted.road[segment], lifted.roads, lifted.tiers.take(segment, 0))
    return pieces, Verges(*(column.compress(begins, 0).ravel() for column in found))


class _Looks:
    """A ray to the right and one to the left, from the middle of each piece of each segment."""

    def __init__(self, network: Network, lifted: Lifted) -> None:
        self._network, self._lifted = network, lifted
        starts, ends = as_complex(network.ends_xy(lifted.vertices)).T
        self._centres = Lines(starts, ends)
        counts = np.maximum(np.round(abs(ends - starts) / _LOOK_EVERY_M), 1).astype(np.intp)
        segment, nth = counted(counts)
        self.segment = segment
        along = (ends - starts) / counts
        steps = along[segment]
        self.starts = starts[segment] + steps * nth
        road, heading = lifted.road[segment], (along / abs(along))[segment]
        self._road = paired(road, road + 1)
        self._level = lifted.roads.level[self._road]
        self._half_m = lifted.roads.half_width_m[self._road]
        self._outward = paired(heading * -1j, heading * 1j)
        self._from = np.repeat(self.starts + steps / 2, 2) + self._outward * _OFF_THE_LINE_M

    def verges(self, paths: Segments, walls: Lines) -> Verges:
        roads, road, half_m = self._lifted.roads, self._road, self._half_m
        trams_m, first_tram_m, trains_m = self._rails_m()
        street_m, is_median = self._other_streets(first_tram_m)
        offset_m = np.maximum(half_m + SETBACK_M, _rounded(trams_m) + _CLEAR_OF_RAILS_M)
        wall_m = self._walls_m(walls, offset_m)
        paved_m = self._pavements_m(paths, street_m, wall_m)
        # The gap that is kept from a mapped pavement must not push a side onto the rails.
        off_rails_m = np.minimum(trams_m + ON_RAILS_M, paved_m - _SHORT_OF_PAVEMENT_M)
        room_m = np.minimum(
            np.maximum(_rounded(paved_m - _CLEARANCE_M), off_rails_m),
            _rounded(np.minimum(wall_m - _CLEARANCE_M, trains_m - _CLEAR_OF_RAILS_M)),
        )
        offset_m = np.minimum(offset_m, np.maximum(room_m, _LEAST_OFFSET_M))
        kerb_m = np.minimum(half_m, offset_m - LEAST_SETBACK_M)
        is_paved = np.isfinite(paved_m)
        wider_m = np.minimum(_rounded(paved_m - _HALF_A_PAVEMENT_M), half_m + _PARKING_M)
        kerb_m = np.where(is_paved & ~roads.measured[road], np.maximum(kerb_m, wider_m), kerb_m)
        kinds = {
            Verge.BARRED: roads.barred[road],
            Verge.MEDIAN: is_median & ~is_paved,
            Verge.SEPARATE: roads.sidewalk[road] == PathFlag.SEPARATE_SIDEWALK,
            Verge.PAVED: is_paved,
        }
        return Verges(np.select([*kinds.values()], [*kinds], Verge.WALKED), offset_m, kerb_m)

    def _look(self, lines: Lines, levels: Rows, reach_m: Floats) -> Hits:
        """Lines that run along the street. A hit's share is its distance in metres."""
        if lines is self._centres:
            hits = lines.hits(self._from, self._from + self._outward * reach_m)
            rays = hits.probe
        else:
            # Few streets have rails, a wall or a mapped pavement beside them.
            is_near = np.zeros(len(self._lifted.road), np.bool_)
            is_near[self._centres.near(lines, reach_m.max() + 2 * _OFF_THE_LINE_M)] = True
            rays = np.flatnonzero(is_near[self.segment].repeat(2))
            starts = self._from[rays]
            hits = lines.hits(starts, starts + self._outward[rays] * reach_m[rays])
            rays = rays[hits.probe]
        hits = hits._replace(probe=rays, share=hits.share * reach_m[rays])
        return hits.only(
            (abs(hits.sine) > ALONGSIDE_SINE) & (levels[hits.line] == self._level[rays])
        )

    def _nearest_m(self, hits: Hits) -> Floats:
        nearest_m = np.full(len(self._road), np.inf)
        np.minimum.at(nearest_m, hits.probe, hits.share)
        return nearest_m

    def _other_streets(self, tram_m: Floats) -> tuple[Floats, Mask]:
        """How far off the next one is, and whether it is this one's other carriageway."""
        lifted, roads = self._lifted, self._lifted.roads
        reach_m = 2 * self._half_m + np.where(
            np.isfinite(tram_m), _WIDEST_TRAMWAY_M, _WIDEST_MEDIAN_M
        )
        hits = self._look(self._centres, lifted.tiers[:, 0], reach_m).first()
        mine, other = self._road[hits.probe], lifted.road[hits.line]
        gap_m = hits.share - roads.half_width_m[mine] - roads.half_width_m[other]
        is_paved = roads.sidewalk[mine] == PathFlag.SIDEWALK
        widest_m = np.where(is_paved, _NARROWEST_PAVED_MEDIAN_M, _WIDEST_MEDIAN_M)
        is_median = np.zeros(len(self._road), np.bool_)
        is_median[hits.probe] = (
            roads.one_way[mine]
            & roads.one_way[other]
            & (roads.name[mine] == roads.name[other])
            & ((gap_m < widest_m) | (tram_m[hits.probe] < hits.share))
        )
        return self._nearest_m(hits), is_median

    def _walls_m(self, walls: Lines, offset_m: Floats) -> Floats:
        widest_m = self._half_m + _TRAM_IN_STREET_M + _CLEAR_OF_RAILS_M
        reach_m = np.maximum(widest_m, offset_m) + _CLEARANCE_M
        hits = self._look(walls, np.zeros(len(walls.starts), np.intp), reach_m)
        # What stands on the centre line itself is a barrier down the middle.
        return self._nearest_m(hits.only(hits.share > _LEAST_OFFSET_M - _CLEARANCE_M))

    def _pavements_m(self, paths: Segments, street_m: Floats, wall_m: Floats) -> Floats:
        reach_m = pavement_reach_m(paths.facts)
        rows = np.flatnonzero(reach_m)
        lines = Lines(paths.starts[rows], paths.ends[rows])
        hits = self._look(lines, paths.tiers[rows, 0], self._half_m + FARTHEST_PAVEMENT_M)
        reach_m, ray = reach_m[rows[hits.line]], hits.probe
        # A pavement may have a railing along its kerb; any other path behind a wall is apart.
        is_open = (hits.share < wall_m[ray]) | (reach_m == FARTHEST_PAVEMENT_M)
        is_near = hits.share < np.minimum(self._half_m[ray] + reach_m, street_m[ray])
        return self._nearest_m(hits.only(is_open & is_near))

    def _rails_m(self) -> tuple[Floats, Floats, Floats]:
        """The outermost tram track in the street, the nearest of all, and the nearest railway."""
        network = self._network
        tracks = network.track_table()
        lines = Lines(*as_complex(network.ends_xy(tracks.vertices)).T)
        hits = self._look(lines, tracks.column("level"), self._half_m + _WIDEST_TRAMWAY_M / 2)
        is_tram = tracks.column("crossing.kind") == HazardKind.TRAM_CROSSING
        trams, trams_m = hits.only(is_tram[hits.line]), np.full(len(self._road), -np.inf)
        # A track that leaves no room to walk between it and the last is in the street too.
        for _ in range(_MOST_TRACKS):
            within_m = np.maximum(self._half_m + _TRAM_IN_STREET_M, trams_m + 2 * _CLEAR_OF_RAILS_M)
            inside = trams.only(trams.share < within_m[trams.probe])
            np.maximum.at(trams_m, inside.probe, inside.share)
        return trams_m, self._nearest_m(trams), self._nearest_m(hits.only(~is_tram[hits.line]))


def _rounded(lengths_m: Floats) -> Floats:
    return np.floor(lengths_m / _STEP_M + 0.1) * _STEP_M
