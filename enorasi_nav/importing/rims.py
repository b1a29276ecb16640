"""Lays the rims of open areas: a cane follows a wall, so walkers are found there, and led there."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from enorasi_nav._native.segment_grid import SegmentGrid
from enorasi_nav.geo import Floats
from enorasi_nav.importing.furniture import Furnishing
from enorasi_nav.importing.ground import Square
from enorasi_nav.importing.network import XY, Segment
from enorasi_nav.importing.segments import lines_of, points_of
from enorasi_nav.importing.shapes import dots, rightwards
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.importing.terrain import Terrain
from enorasi_nav.site.arrays import Flags, SiteArrays
from enorasi_nav.site.features import PathFlag, PathKind

_CLEAR_OF_DROPS_M = 3.0
_SAME_LINE_M = 0.3
"""A side this near to a line all along is that line."""

Side = tuple[XY, XY]


class Rims:
    def __init__(self, terrain: Terrain) -> None:
        ground = terrain.ground
        self._network = network = ground.network
        self._drops = terrain.drops
        self._shunned = shapely.STRtree([*ground.shunned, *(deck.outline for deck in ground.decks)])
        # Where a rim shares a node with rails, it must meet their crossing there.
        self._on_tracks = {network.xy[v]: v for v in network.tracks if v not in network.links}

    def lay(
        self,
        members: Sequence[Square],
        outline: SegmentGrid,
        walkable: BaseGeometry,
        things: Furnishing,
        joints: Iterable[int],
        paths: list[Segment],
    ) -> list[Segment]:
        """Add the safe sides that lead from the `joints` and double none of the `paths`."""
        network = self._network
        owners = {side: square for square in members for side in _sides(square.outline)}
        sides = list(owners)
        sides_xy = np.array(sides)
        lines = lines_of(sides_xy)
        wanted = shapely.covers(walkable, lines) & ~self._doubled(sides_xy, paths)
        wanted[self._drops.near(sides_xy, _CLEAR_OF_DROPS_M)[0]] = False
        wanted[self._shunned.query(lines, "intersects")[0]] = False
        wanted[things.met(sides_xy)[0]] = False
        has_edge = _are_near(sides_xy.mean(axis=1), outline)
        rims = {(id(s), edge): _as_rim(s.facts, edge) for s in members for edge in (False, True)}
        onward: defaultdict[XY, dict[XY, PathFacts]] = defaultdict(dict)
        for index in np.flatnonzero(wanted).tolist():
            one, other = sides[index]
            facts = rims[id(owners[one, other]), has_edge.item(index)]
            onward[one][other] = onward[other][one] = facts
        vertices = {network.xy[v]: v for v in joints if network.xy[v] in onward}
        reached, laid = list(vertices), []
        for xy in reached:
            for ahead, facts in onward[xy].items():
                if ahead not in vertices:
                    on_track = self._on_tracks.get(ahead)
                    vertices[ahead] = network.add_vertex(ahead) if on_track is None else on_track
                    reached.append(ahead)
                a, b = vertices[xy], vertices[ahead]
                if b not in network.links.get(a, ()):
                    network.add_path([a, b], facts)
                    laid.append((a, b))
        return laid

    def _doubled(self, sides_xy: Floats, paths: list[Segment]) -> NDArray[np.bool_]:
        grid = SegmentGrid(self._network.ends_xy(np.array(paths, np.int32)))
        points_xy = np.concatenate((sides_xy[:, 0], sides_xy[:, 1], sides_xy.mean(axis=1)))
        return np.asarray(_are_near(points_xy, grid).reshape(3, -1).all(axis=0))


def with_borders(arrays: SiteArrays, squares: Sequence[Square]) -> Flags:
    """The arcs' flags, with the hand on which each rim's square ends."""
    is_rim = arrays.arc_flags & int(PathFlag.RIM) != 0
    rims = np.flatnonzero(is_rim & (arrays.arc_kind != PathKind.SQUARE))
    middles = (arrays.shape_start[rims] + arrays.shape_start[rims + 1]) // 2
    ends_xy = arrays.point_xy[np.column_stack((middles - 1, middles))]
    lefts = points_of(ends_xy.mean(axis=1) - _SAME_LINE_M * rightwards(ends_xy))
    areas = shapely.STRtree([square.outline for square in squares if not square.facts.level])
    flags = arrays.arc_flags.copy()
    flags[np.delete(rims, areas.query(lefts, "within")[0])] |= np.uint32(PathFlag.BORDER_ON_LEFT)
    return flags


def _are_near(points_xy: Floats, lines: SegmentGrid) -> NDArray[np.bool_]:
    return np.bincount(lines.near(dots(points_xy), _SAME_LINE_M)[0], minlength=len(points_xy)) > 0


def _sides(outline: BaseGeometry) -> Iterator[Side]:
    """Of the outer rings, each the same way round whichever square it belongs to."""
    for ring in shapely.get_exterior_ring(shapely.get_parts(outline)):
        corners = [(x, y) for x, y in shapely.get_coordinates(ring).tolist()]
        yield from ((min(side), max(side)) for side in pairwise(corners) if side[0] != side[1])


def _as_rim(facts: PathFacts, has_edge: bool) -> PathFacts:
    """Where two squares merely adjoin, the rim is open ground like the rest."""
    kind = PathKind.PEDESTRIAN_STREET if has_edge else PathKind.SQUARE
    return facts.but(kind=kind, flags=facts.flags | PathFlag.RIM)
