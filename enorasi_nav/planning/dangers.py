"""The classes of danger, and those that remain on a route."""

from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum, auto

import numpy as np

from enorasi_nav.frozen import frozen
from enorasi_nav.planning.features import EDGE_FEATURES, FLIGHT, PATH_FEATURES, hazards_with
from enorasi_nav.planning.route import Route
from enorasi_nav.site.features import PathFlag, PathKind
from enorasi_nav.site.records import Label


class DangerKind(StrEnum):
    """Gravest first. Each is a key of a profile, whose price is the detour that it is worth."""

    CLIMB = auto()
    LADDER = auto()
    FORBIDDEN_CROSSING = auto()
    MAJOR_ROAD_WITHOUT_SIDEWALK = auto()
    UNCONTROLLED_MAJOR_CROSSING = auto()
    RAIL_CROSSING = auto()
    OPEN_DROP = auto()
    PLATFORM_EDGE = auto()
    WATER_EDGE = auto()
    PIER = auto()
    TIDAL = auto()
    FORD = auto()
    SURVEYED_HIGH_RISK = auto()
    MOUNTAIN_TRAIL = auto()
    FENCE = auto()
    SURVEYED = auto()
    TAGGED = auto()
    STILE = auto()
    UNCONTROLLED_BUSY_CROSSING = auto()
    ROAD_WITHOUT_SIDEWALK = auto()
    FLIGHT_OF_STEPS = auto()
    MAJOR_CROSSING_WITHOUT_SIGNALS = auto()
    MAJOR_ROAD_WITH_UNKNOWN_SIDEWALK = auto()
    MAJOR_CROSSING_WITHOUT_SOUND = auto()


CAUTIONS = frozenset({
    DangerKind.MAJOR_CROSSING_WITHOUT_SIGNALS,
    DangerKind.MAJOR_ROAD_WITH_UNKNOWN_SIDEWALK,
    DangerKind.MAJOR_CROSSING_WITHOUT_SOUND,
})  # fmt: skip
"""Told and priced, but outside the rule of safety: they lie on the very way to a safe crossing."""
PATH_DANGERS = tuple(
    kind
    for kind in DangerKind
    if kind in PATH_FEATURES | EDGE_FEATURES or kind is DangerKind.SURVEYED_HIGH_RISK
)
"""These are priced and told by the metre, and the others each time."""
HAZARD_DANGERS = tuple(kind for kind in DangerKind if kind not in PATH_DANGERS)

_HIGH_RISK_ABOVE = np.float32(0.66)
_SAME_STRETCH_M = 5.0
"""A break this short, such as a landing between steps, does not make two of one."""
_EDGE_DANGERS = {
    edge: DangerKind(name) for name, feature in EDGE_FEATURES.items() for edge in feature.kinds
}
_Met = tuple[DangerKind, float, float, Label]


@frozen
class Danger:
    """All of one kind on a route."""

    kind: DangerKind
    count: int
    """Times that it is met, or stretches."""
    length_m: float
    """0 for what lies at a point, an edge straight ahead included."""
    names: tuple[Label, ...]
    """Of the streets, paths or hazards that have one, each once, in walking order."""
    at_m: float
    """Where it is first met."""


def dangers_on(route: Route) -> list[Danger]:
    """Gravest first, whatever the profile. What is of several kinds is told as the gravest."""
    found = defaultdict(list)
    met = (*_at_points(route), *_underfoot(route), *_edges(route))
    for kind, from_m, to_m, name in sorted(met, key=lambda row: row[1]):
        found[kind].append((from_m, to_m, name))
    return [_summed(kind, found[kind]) for kind in DangerKind if kind in found]


def _summed(kind: DangerKind, rows: list[tuple[float, float, Label]]) -> Danger:
    count, length_m, reached_m = 0, 0.0, -np.inf
    names: list[Label] = []
    is_stretch = kind in PATH_DANGERS or kind == FLIGHT
    for from_m, to_m, name in rows:
        count += not is_stretch or from_m > reached_m + _SAME_STRETCH_M
        length_m += max(to_m - max(from_m, reached_m), 0.0)
        reached_m = max(reached_m, to_m)
        if name and name not in names:
            names.append(name)
    return Danger(kind, count, length_m, tuple(names), rows[0][0])


def _at_points(route: Route) -> Iterator[_Met]:
    site, hazards = route.site, [hazard for _, hazard in route.hazards]
    told = np.zeros(len(hazards), np.bool_)
    for kind in HAZARD_DANGERS if hazards else ():
        if kind != FLIGHT:
            found = hazards_with(kind, site.arrays, hazards) & ~told
            told |= found
            for at_m, hazard in (route.hazards[i] for i in np.flatnonzero(found)):
                yield kind, at_m, at_m, site.hazard(hazard).label


def _underfoot(route: Route) -> Iterator[_Met]:
    site, starts_m = route.site, route.piece_starts_m
    arcs = [piece.dart >> 1 for piece in route.pieces]
    kinds, flags = site.arrays.arc_kind[arcs], site.arrays.arc_flags[arcs]
    told = np.diff(starts_m) == 0
    for kind in DangerKind:
        if kind in PATH_FEATURES:
            found = PATH_FEATURES[kind].found(kinds, flags)
        elif kind is DangerKind.SURVEYED_HIGH_RISK:
            is_high = site.arrays.arc_risk[arcs] > _HIGH_RISK_ABOVE
            found = is_high & (flags & int(PathFlag.SURVEYED_RISK) != 0) & (kinds != PathKind.STEPS)
        elif kind == FLIGHT:
            found = (kinds == PathKind.STEPS) | (kinds == PathKind.ESCALATOR)
        else:
            continue
        for i in np.flatnonzero(found & ~told).tolist():
            yield kind, starts_m[i], starts_m[i + 1], site.arc_name(arcs[i])
        told |= found


def _edges(route: Route) -> Iterator[_Met]:
    site, firsts = route.site, route.site.arrays.arc_edge_start
    for (dart, from_m, to_m), start_m in zip(route.pieces, route.piece_starts_m, strict=False):
        if firsts[dart >> 1] < firsts[(dart >> 1) + 1]:
            for edge in site.edges_along(dart):
                low_m, high_m = max(edge.from_m, from_m), min(edge.to_m, to_m)
                if low_m < high_m or from_m < edge.from_m == edge.to_m <= to_m:
                    shift_m = start_m - from_m
                    yield _EDGE_DANGERS[edge.kind], low_m + shift_m, high_m + shift_m, {}
