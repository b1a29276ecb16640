"""What a section meets that a walker must be warned of: read off the graph, never by radius."""

import math
from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum, auto
from heapq import merge
from itertools import takewhile

from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.cues import Key, Topic
from enorasi_nav.guidance.route.sections import Section
from enorasi_nav.guidance.route.tuning import GROUND
from enorasi_nav.site.features import (
    CROSSINGS,
    ROADS,
    HazardFlag,
    HazardKind,
    PathFlag,
    PathKind,
    Side,
)
from enorasi_nav.site.paths import Paths
from enorasi_nav.site.records import Edge, Hazard


class Footing(StrEnum):
    """A stretch of path that is a hazard in itself."""

    STEPS = auto()
    ESCALATOR = auto()
    LIFT = auto()
    PLATFORM = auto()
    CYCLEWAY = auto()
    OPEN_AREA = auto()
    UNMAPPED = auto()
    MOUNTAIN_TRAIL = auto()
    CLIMB = auto()
    LADDER = auto()
    TIDAL = auto()
    PIER = auto()
    STEEP = auto()
    TUNNEL = auto()
    CLOSED = auto()
    """A planned route never enters such a path, but a followed track may."""
    ROAD = auto()
    ROAD_WITHOUT_PAVEMENT = auto()


ROADWAYS = (Footing.ROAD, Footing.ROAD_WITHOUT_PAVEMENT)

_GOING_ON = (*ROADWAYS, Footing.CYCLEWAY)
_SLIGHT = (*_GOING_ON, Footing.OPEN_AREA, Footing.UNMAPPED, Footing.STEEP, Footing.TUNNEL)
_TOLD_UNDERFOOT = (Footing.STEPS, Footing.OPEN_AREA, Footing.PIER, Footing.PLATFORM, Footing.TIDAL)
_BY_FLAG = {
    PathFlag.LADDER: Footing.LADDER,
    PathFlag.CLIMB: Footing.CLIMB,
    PathFlag.TIDAL: Footing.TIDAL,
    PathFlag.PIER: Footing.PIER,
    PathFlag.MOUNTAIN_TRAIL: Footing.MOUNTAIN_TRAIL,
    PathFlag.STEEP: Footing.STEEP,
    PathFlag.TUNNEL: Footing.TUNNEL,
}
_BY_KIND = {
    PathKind.STEPS: Footing.STEPS,
    PathKind.ESCALATOR: Footing.ESCALATOR,
    PathKind.LIFT: Footing.LIFT,
    PathKind.PLATFORM: Footing.PLATFORM,
    PathKind.CYCLEWAY: Footing.CYCLEWAY,
    PathKind.SQUARE: Footing.OPEN_AREA,
    PathKind.UNMAPPED: Footing.UNMAPPED,
}


@frozen
class Encounter:
    """A hazard, as one who walks a section meets it."""

    at_m: float
    end_m: float
    what: Hazard | Footing | Edge
    key: Key
    """The same on any route that meets it this way, so that a replan does not tell it twice."""
    darts: tuple[int, ...] = ()
    """Of a footing."""
    underfoot: bool = False
    """The section begins on it."""
    between: tuple[int | None, int | None] = (None, None)
    """The darts by which it is reached and left, where it lies between two."""

    @property
    def is_crossing(self) -> bool:
        return isinstance(self.what, Hazard) and self.what.kind in CROSSINGS

    @property
    def is_slight(self) -> bool:
        """Nobody falls or is struck at its first step, so its warning can wait for a turn."""
        return isinstance(self.what, Footing) and self.what in _SLIGHT

    @property
    def is_exposed(self) -> bool:
        """One who is on it must be left to attend to it."""
        return self.is_crossing or self.what is Footing.STEPS or self.what is Footing.ESCALATOR


def encounters(section: Section) -> Iterator[Encounter]:
    """In walking order, give or take the width of a road. A crossing implies its low kerbs."""
    kerb: Encounter | None = None
    crossed_m = -math.inf
    for met in merge(_all_encounters(section), _edges(section), key=lambda met: met.at_m):
        if kerb and met.is_crossing and met.at_m - kerb.at_m <= GROUND.kerb_of_crossing_m:
            met = replace(met, at_m=min(met.at_m, kerb.at_m))
        elif kerb:
            yield kerb
        kerb = None
        if not _is_low_kerb(met.what):
            crossed_m = met.end_m if met.is_crossing else crossed_m
            yield met
        elif met.at_m - crossed_m > GROUND.kerb_of_crossing_m:
            kerb = met
    if kerb:
        yield kerb


def footing(paths: Paths, dart: int) -> Footing | None:
    kind = paths.kind(dart)
    if kind in ROADS and not paths.has(dart, PathFlag.SIDEWALK):
        known = paths.has(dart, PathFlag.NO_SIDEWALK | PathFlag.SEPARATE_SIDEWALK)
        return Footing.ROAD_WITHOUT_PAVEMENT if known else Footing.ROAD
    by_flag = (found for flag, found in _BY_FLAG.items() if paths.has(dart, flag))
    return _BY_KIND.get(kind) or next(by_flag, None)


def _is_low_kerb(what: Hazard | Footing | Edge) -> bool:
    if not isinstance(what, Hazard):
        return False
    return what.kind is HazardKind.KERB and not what.flags & HazardFlag.RAISED_KERB


def _all_encounters(section: Section) -> Iterator[Encounter]:
    paths, site = section.paths, section.paths.site
    before: Footing | None = None
    for index, (piece, tail_m) in enumerate(section):
        dart = piece.dart
        if index:
            came = section.pieces[index - 1].dart
            for hazard in site.hazards_between(came, dart):
                yield replace(_at_point(paths, hazard, came, tail_m), between=(came, dart))
            if paths.has(dart, PathFlag.CLOSED) and not paths.has(came, PathFlag.CLOSED):
                yield Encounter(tail_m, tail_m, Footing.CLOSED, _key(Footing.CLOSED, dart))
        ground = footing(paths, dart)
        if ground and ground is not before:
            yield from _onto(section, index, ground)
        # A side street does not end the road or the cycle path that is being walked along.
        if before not in _GOING_ON or paths.kind(dart) is not PathKind.CROSSING:
            before = ground
        for along_m, hazard in site.hazards_along(dart):
            if piece.from_m <= along_m <= piece.to_m:
                yield _at_point(paths, hazard, dart, tail_m + along_m)
            elif not index and along_m < piece.from_m:
                # The section may begin past the middle of a road, and still on it.
                met = _at_point(paths, hazard, dart, tail_m + along_m)
                if met.is_crossing and met.end_m > section.start_m:
                    yield replace(met, underfoot=True)


def _edges(section: Section) -> list[Encounter]:
    """Stretches of one kind on one side are joined, over short breaks."""
    found: list[Encounter] = []
    latest: dict[tuple[int, int], int] = {}
    for piece, tail_m in section:
        for edge in section.paths.edges(piece.dart):
            low_m, high_m = max(edge.from_m, piece.from_m), min(edge.to_m, piece.to_m)
            if low_m > high_m or (low_m == high_m and edge.side is not Side.AHEAD):
                continue
            index = latest.get((edge.kind, edge.side))
            if index is not None and tail_m + low_m - found[index].end_m < GROUND.one_edge_m:
                if edge.side is not Side.AHEAD:
                    found[index] = replace(found[index], end_m=tail_m + high_m)
                continue
            latest[edge.kind, edge.side] = len(found)
            key = (Topic.HAZARD, edge.kind.name.lower(), piece.dart, edge.side, edge.from_m)
            underfoot = tail_m + low_m <= section.start_m and edge.side is not Side.AHEAD
            # What lies straight ahead is told before the edge that the path then follows.
            at_m = tail_m + low_m - GROUND.ahead_first_m * (edge.side is Side.AHEAD)
            found.append(Encounter(at_m, tail_m + high_m, edge, key, (), underfoot))
    return [*_paired(sorted(found, key=lambda met: met.at_m))]


def _paired(edges: list[Encounter]) -> Iterator[Encounter]:
    """Like edges to left and right are one, on both sides."""
    while edges:
        met = edges.pop(0)
        if (
            isinstance(edge := met.what, Edge)
            and edges
            and isinstance(other := edges[0].what, Edge)
        ):
            abreast = (
                edges[0].at_m - met.at_m < GROUND.ahead_first_m
                and abs(edges[0].end_m - met.end_m) < GROUND.one_edge_m
            )
            if (
                abreast
                and other.kind is edge.kind
                and {edge.side, other.side} == {Side.LEFT, Side.RIGHT}
            ):
                end_m = max(met.end_m, edges.pop(0).end_m)
                met = replace(met, end_m=end_m, what=replace(edge, side=Side.BOTH))
        yield met


def _onto(section: Section, index: int, ground: Footing) -> Iterator[Encounter]:
    paths, at_m = section.paths, section.starts_m[index]
    pieces = [*takewhile(lambda it: footing(paths, it.dart) is ground, section.pieces[index:])]
    length_m = sum(piece.to_m - piece.from_m for piece in pieces)
    underfoot = not index and pieces[0].from_m >= 1
    brief = ground in (Footing.OPEN_AREA, Footing.UNMAPPED) and length_m < GROUND.shortest_open_m
    if not brief and (not underfoot or ground in _TOLD_UNDERFOOT):
        darts = tuple(piece.dart for piece in pieces)
        came, goes = (
            section.pieces[at].dart if 0 <= at < len(section.pieces) else None
            for at in (index - 1, index + len(pieces))
        )
        key = _key(ground, darts[0])
        yield Encounter(at_m, at_m + length_m, ground, key, darts, underfoot, (came, goes))


def _at_point(paths: Paths, index: int, dart: int, at_m: float) -> Encounter:
    hazard = paths.site.hazard(index)
    key = (Topic.HAZARD, hazard.kind.name.lower(), dart, index)
    return Encounter(at_m - hazard.reach_m, at_m + hazard.reach_m, hazard, key)


def _key(ground: Footing, dart: int) -> Key:
    return Topic.HAZARD, str(ground), dart
