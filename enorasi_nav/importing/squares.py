"""Adds straight lines across open areas, round their holes and whatever stands on them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress, groupby

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from enorasi_nav._native.segment_grid import SegmentGrid
from enorasi_nav.geo import Floats
from enorasi_nav.importing.clearing import Clearing
from enorasi_nav.importing.furniture import Furnishing
from enorasi_nav.importing.ground import Ground, Square
from enorasi_nav.importing.network import Cuts, Segment
from enorasi_nav.importing.rims import Rims
from enorasi_nav.importing.scenery import middle
from enorasi_nav.importing.segments import Rows, lines_of, points_of
from enorasi_nav.importing.shapes import are_inside, dots, rings_of, sides_of_strokes, units
from enorasi_nav.importing.sightlines import Graph, corners_of, costs_m, needed_lines, sightlines
from enorasi_nav.importing.tags.hazards import is_shut
from enorasi_nav.importing.terrain import Terrain
from enorasi_nav.site.features import STAIRS, HazardKind, PathFlag, PathKind
from enorasi_nav.site.findings import Finding, FindingKind
from enorasi_nav.site.records import Hazard

_RIM_M = 0.3
"""A vertex this near to the outline is on it."""
_TOLERANCE_M = 0.15
"""Wiggles of an outline smaller than this are no corners."""
_PIER_MIDDLE = 0.9
"""Of a pier's half-width, the share that its line keeps from the sides."""
_AROUND_M = 20.0
"""Paths this near to a square may make a line across it needless."""
_FAR_FROM_A_LINE_M = 10.0
"""A place on a square that lies farther than this from every line gets one of its own."""
_MOST_POINTS = 4000
"""Entrances and corners of one square; the work grows with their square."""


def cross_squares(ground: Ground) -> None:
    if ground.squares and ground.network.links:
        crosser = _Crosser(ground)
        for area, members in _open_areas(ground.squares):
            crosser.cross(area, members)
        ground.network.collapse(crosser.added)


def _open_areas(squares: Sequence[Square]) -> Iterator[tuple[BaseGeometry, list[Square]]]:
    """Squares that adjoin on one level are one area to a walker."""

    def sort(square: Square) -> tuple[int, int]:
        return square.facts.level, square.facts.kind

    open_squares = (square for square in squares if PathFlag.CLOSED not in square.facts.flags)
    for _, group in groupby(sorted(open_squares, key=sort), sort):
        members = list(group)
        tree = shapely.STRtree([square.outline for square in members])
        for area in shapely.get_parts(shapely.disjoint_subset_union_all(tree.geometries)):
            yield area, [members[i] for i in sorted(tree.query(area, "intersects"))]


def _walkable(free: BaseGeometry, entrances_xy: Floats) -> BaseGeometry:
    """An entrance may lie in a wall or on the top step, so it opens a little ground round it."""
    with np.errstate(divide="ignore"):  # GEOS trips the flag on a spike, to no harm
        walkable = free.buffer(_TOLERANCE_M, join_style="mitre")
    shapely.prepare(free)
    entrances = points_of(entrances_xy)
    shut_out = entrances[~shapely.dwithin(free, entrances, _TOLERANCE_M / 2)]
    if not len(shut_out):
        return walkable
    opened = shapely.buffer(shut_out, _RIM_M + _TOLERANCE_M, quad_segs=1)
    return walkable.union(shapely.union_all(opened))


class _Crosser:
    def __init__(self, ground: Ground) -> None:
        self.added: list[Segment] = []
        self._network = network = ground.network
        paths = network.table()
        self._segments, self._levels = paths.vertices, paths.column("level")
        self._climbs = np.isin(paths.column("kind"), STAIRS)
        self._is_walked = ~(self._climbs | paths.flagged(PathFlag.CLOSED))
        ends_xy = network.ends_xy(self._segments)
        self._paths = SegmentGrid(ends_xy)
        terrain = Terrain(ground, ends_xy.reshape(-1, 2))
        self._clearing, self._clearings = Clearing(terrain), ground.clearings
        self._things = Furnishing.of(ground.furniture)
        self._rims, self._drops = Rims(terrain), terrain.drops
        sought = [spot.xy for spot in ground.spots if spot.cultural_value or spot.surveyed_in]
        self._sights = shapely.STRtree(points_of(sought))

    def cross(self, area: BaseGeometry, members: list[Square]) -> None:
        network, level = self._network, members[0].facts.level
        shapely.prepare(area)
        outline = SegmentGrid(sides_of_strokes(rings_of(area))[0])
        low, high = np.reshape(area.bounds, (2, 2))
        rows = self._paths.near(dots((low + high) / 2), math.dist(low, high) / 2 + _AROUND_M)[1]
        ends_xy = self._paths.ends_xy[rows]
        is_near = are_inside(area, ends_xy[:, 0])
        is_near[outline.near(ends_xy, _AROUND_M)[0]] = True
        rows = np.sort(rows[is_near])
        segments: list[Segment] = [(a, b) for a, b in self._segments[rows].tolist()]
        entrances = self._entrances(area, outline, segments, level)
        if not entrances:
            return
        entrances += self._pier_heads(members, entrances[0])
        steps = rows[self._climbs[rows]]
        free = self._clearing.free_ground(
            area, level, self._paths.ends_xy[steps], self._levels[steps]
        )
        if members[0].facts.kind is PathKind.SQUARE:
            self._clearings.append((level, free))
        entrances_xy = np.array([network.xy[vertex] for vertex in entrances])
        walkable = _walkable(free, entrances_xy)
        shapely.prepare(walkable)
        walls = SegmentGrid(sides_of_strokes(rings_of(walkable))[0])
        corners_xy, sides = corners_of(free, _TOLERANCE_M / 2, walls, self._drops)
        if len(entrances) + len(corners_xy) > _MOST_POINTS:
            message = "A square is too intricate to cross; draw the paths over it."
            network.findings.append(Finding(FindingKind.BROKEN_AREA, message, middle(area)))
            return
        things = self._things.on(area, outline, level, entrances_xy)
        round_xy, round_sides = things.waypoints()
        usable = np.flatnonzero(shapely.contains_xy(free, *round_xy.T))[:_MOST_POINTS]
        points_xy = np.concatenate((entrances_xy, corners_xy, round_xy[usable]))
        sight = sightlines(walls, points_xy, np.concatenate((sides, round_sides[usable])), things)
        paths = self._paths_between(rows, entrances, len(points_xy))
        lines = list(needed_lines(sight, paths, len(entrances)))
        vertices = dict(enumerate(entrances))
        for point in sorted({point for line in lines for point in line} - vertices.keys()):
            vertices[point] = network.add_vertex(points_xy[point])
        found = [(vertices[a], vertices[b]) for a, b in lines]
        if not level:
            found += self._spurs(walkable, things, [*vertices.values()], segments + found)
        outlines = np.array([member.outline for member in members])
        halfway = points_of(network.ends_xy(np.array(found, np.intp)).mean(axis=1))
        nearest = shapely.distance(outlines, halfway[:, None]).argmin(axis=1)
        for line, member in zip(found, nearest.tolist(), strict=True):
            network.links.add_path(line, members[member].facts)
        # The rim of a deck or a platform may be a drop.
        if not level and members[0].facts.kind is PathKind.SQUARE:
            joints = [*entrances, *self._inside(area, segments)]
            on_ground = [*compress(segments, (self._levels[rows] == 0).tolist())]
            self.added += self._rims.lay(
                members, outline, walkable, things, joints, on_ground + found
            )
        self.added += found + self._warn_of(things, found)

    def _warn_of(self, things: Furnishing, lines: list[Segment]) -> list[Segment]:
        """Marks what a line could not miss; gives the pieces that this cuts the lines into."""
        network = self._network
        lines_xy = network.ends_xy(np.array(lines, np.int32).reshape(-1, 2))
        cuts: Cuts = defaultdict(list)
        for line, thing in zip(*things.met(lines_xy, 0.0), strict=True):
            both = lines_of(np.stack((lines_xy[line], things.ends_xy(thing))))
            vertex = network.add_vertex(shapely.get_coordinates(shapely.shortest_line(*both))[0])
            cuts[min(lines[line]), max(lines[line])].append(vertex)
            network.hazards[vertex].append(Hazard(HazardKind.BARRIER))
        network.cut(cuts)
        return [(v, other) for added in cuts.values() for v in added for other in network.links[v]]

    def _inside(self, area: BaseGeometry, segments: list[Segment]) -> list[int]:
        """The vertices of plain paths that run over the area."""
        network = self._network
        vertices = sorted({vertex for segment in segments for vertex in segment})
        within = np.asarray(shapely.contains_xy(area, *network.xy.array()[vertices].T))
        return [
            vertex
            for vertex in compress(vertices, within)
            if not is_shut(network.tags.get(vertex, {}))
            and not any(f.level or f.kind in STAIRS for f in network.links[vertex].values())
        ]

    def _entrances(
        self, area: BaseGeometry, outline: SegmentGrid, segments: list[Segment], level: int
    ) -> list[int]:
        """Where a path ends on the area, or comes onto it or its rim from elsewhere."""
        network = self._network
        vertices = sorted({vertex for segment in segments for vertex in segment})
        points = dots(network.xy.array()[vertices])
        on_rim = np.bincount(outline.near(points, _RIM_M)[0], minlength=len(points)) > 0
        on_area = on_rim | shapely.contains_xy(area, *points[:, 0].T)
        touching = dict(compress(zip(vertices, on_rim.tolist(), strict=True), on_area.tolist()))
        entrances = []
        for vertex, is_on_rim in touching.items():
            onward = network.links[vertex]
            ends = len(onward) == 1
            is_level = any(facts.level == level for facts in onward.values())
            climbs = sum(facts.kind in STAIRS for facts in onward.values())
            leaves = not touching.keys() >= onward.keys() or (is_on_rim and len(onward) > 2)
            if is_shut(network.tags.get(vertex, {})) or (climbs == 2 == len(onward)):
                continue
            if (is_level and (ends or leaves)) or (ends and (is_on_rim or climbs)):
                entrances.append(vertex)
        return entrances

    def _pier_heads(self, members: list[Square], entrance: int) -> list[int]:
        """A pier has one way in, so its far end is made another, to have a line along it."""
        heads = []
        piers = [member.outline for member in members if PathFlag.PIER in member.facts.flags]
        for pier in shapely.get_parts(piers):
            radius_m = shapely.maximum_inscribed_circle(pier).length
            middle_xy = shapely.get_coordinates(pier.buffer(-_PIER_MIDDLE * radius_m))
            if len(middle_xy):
                xy = middle_xy[np.hypot(*(middle_xy - self._network.xy[entrance]).T).argmax()]
                if not len(self._paths.near(dots(xy), _FAR_FROM_A_LINE_M)[0]):
                    heads.append(self._network.add_vertex(xy))
        return heads

    def _paths_between(self, rows: Rows, entrances: list[int], first: int) -> Graph:
        """The open, step-free paths nearby. Vertices that are no entrances count from `first`."""
        network = self._network
        points = {vertex: index for index, vertex in enumerate(entrances)}
        paths: Graph = defaultdict(dict)
        for a, b in self._segments[rows[self._is_walked[rows]]].tolist():
            one = points.setdefault(a, first + len(points))
            other = points.setdefault(b, first + len(points))
            paths[one][other] = paths[other][one] = network.length_m((a, b))
        return paths

    def _spurs(
        self,
        walkable: BaseGeometry,
        things: Furnishing,
        vertices: list[int],
        segments: list[Segment],
    ) -> list[Segment]:
        """A line to each sight that stands on the area, far from its other lines."""
        network = self._network
        spurs: list[Segment] = []
        sights = self._sights.geometries[np.sort(self._sights.query(walkable, "contains"))]
        for sight in sights:
            lines = lines_of(network.ends_xy(np.array(segments + spurs, np.int32)))
            if shapely.dwithin(lines, sight, _FAR_FROM_A_LINE_M).any():
                continue
            xy, starts_xy = (sight.x, sight.y), np.array([network.xy[v] for v in vertices])
            ends_xy = xy - things.berth_m(xy) * units(xy - starts_xy)
            lines_xy = np.stack((starts_xy, ends_xy), axis=1)
            rows = np.flatnonzero(shapely.covers(walkable, lines_of(lines_xy)))
            if len(rows):
                best = rows[costs_m(lines_xy[rows], things).argmin()]
                spurs.append((vertices[best], network.add_vertex(ends_xy[best])))
        return spurs
