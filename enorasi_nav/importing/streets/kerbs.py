"""Finds every place where a line of the network passes over a street, and its two kerbs."""

from functools import cache

import numpy as np

from enorasi_nav._native.columns import alike, copied
from enorasi_nav.importing.network import Network
from enorasi_nav.importing.segments import is_among
from enorasi_nav.importing.streets.centres import Centres
from enorasi_nav.importing.streets.levels import Segments
from enorasi_nav.importing.streets.marks import Marks
from enorasi_nav.importing.streets.sides import key
from enorasi_nav.importing.streets.verges import Verges
from enorasi_nav.importing.tags.hazards import settled
from enorasi_nav.importing.tags.traffic import Traffic
from enorasi_nav.site.features import HazardFlag, PathFlag, PathKind
from enorasi_nav.site.records import Hazard

_ARM_OF_ROUNDABOUT_M = 35.0
_LEAST_SINE = 0.5
"""A line that crosses more obliquely is taken to leave the street as soon as at this angle."""


def add_street_crossings(
    network: Network,
    paths: Segments,
    centres: Centres,
    verges: Verges,
    marks: Marks,
    told: set[int],
) -> None:
    """Lines from the `told` vertices have their hazards already."""
    hits = centres.hits(paths.starts, paths.ends, paths.tiers)
    touches = np.zeros(len(hits.probe), np.bool_)
    for vertex in paths.vertices.take(hits.probe, axis=0).T:
        is_own = (vertex == centres.tail[hits.line]) | (vertex == centres.head[hits.line])
        touches |= is_own & is_among(vertex, told)
    facts = paths.facts
    is_indoors = ~facts.has("made") & facts.flagged(PathFlag.INDOOR)
    is_indoors &= facts.column("kind") != PathKind.CROSSING
    hits = hits.only(~(touches | is_indoors[hits.probe]))
    half = hits.line
    stretch, along_m = centres.station(half, hits.line_share)
    mark = marks.at(key(stretch, along_m))
    flags = np.append(marks.flags, int(HazardFlag.UNMAPPED))[mark]
    on_ring = np.zeros(len(network.xy), np.bool_)
    on_ring[centres.tail[centres.roads.ring[centres.road]]] = True
    for end, away_m in (
        (stretch, along_m),
        (centres.side[stretch ^ 1], centres.side_m[half] - along_m),
    ):
        flags[on_ring[centres.tail[end]] & (away_m < _ARM_OF_ROUNDABOUT_M)] |= HazardFlag.ROUNDABOUT

    near_m, far_m = (verges.kerb_m[h] / hits.sine.clip(_LEAST_SINE) for h in (half, half ^ 1))
    middle_m = hits.share * abs(paths.ends[hits.probe] - paths.starts[hits.probe])
    middle_m += (far_m - near_m) / 2
    # A tie goes up, whatever the last bit of a sine.
    reach_m = ((near_m + far_m) / 2 + 1e-6).round(1)
    columns = centres.road[half] & ~1, flags, facts.column("crossing")[hits.probe], reach_m
    firsts, which = alike(*columns[:3], (10 * reach_m).round())
    hazards = [
        _hazard(centres.roads.rows[road].traffic, *rest)
        for road, *rest in zip(*(column[firsts].tolist() for column in columns), strict=True)
    ]
    segments = paths.vertices.take(hits.probe, axis=0)
    network.crossings.add(segments, middle_m, np.fromiter(hazards, np.object_)[which])


def _hazard(street: Traffic, marked: int, drawn: int, reach_m: float) -> Hazard:
    plain = street.crossing
    return copied(plain, {"flags": _flags(plain.flags, marked, drawn), "reach_m": reach_m})


@cache
def _flags(street: HazardFlag, marked: int, drawn: int) -> HazardFlag:
    flags = HazardFlag(int(street) | marked | drawn)
    return settled(flags & ~HazardFlag.UNMAPPED if drawn else flags) if marked else flags
