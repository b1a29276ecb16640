"""The water, decks, drops and walls that lie about the paths, as the lines that bound them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from enorasi_nav._native.segment_grid import SegmentGrid
from enorasi_nav.geo import Floats
from enorasi_nav.importing.ground import Brink, Deck, Ground
from enorasi_nav.importing.segments import cross, lines_of, multiline_of
from enorasi_nav.importing.shapes import (
    Shapes,
    are_inside,
    counted,
    once_each,
    rightwards,
    sides_of,
)
from enorasi_nav.site.features import EdgeKind, PathFlag

_MARGIN_M = 250.0
"""More than any place lies from a path."""
_PIECE_M = 2.0
"""The side of a deck is judged in pieces of this length."""
_OFF_THE_DECK_M = 0.5
_TO_THE_RAILS_M = 4.5
"""From a platform's side to the middle of its track, at the most."""
_LANDING_M = 0.3


class Terrain:
    """Cut to a box round the paths, since a river's outline may run on for many kilometres."""

    def __init__(self, ground: Ground, points_xy: Floats) -> None:
        self.ground = ground
        west, south = (axis.min() - _MARGIN_M for axis in points_xy.T)
        east, north = (axis.max() + _MARGIN_M for axis in points_xy.T)
        self._box = shapely.box(west, south, east, north)
        self.water = shapely.union_all(self.within(ground.waters))
        self.decks = shapely.union_all(self.within([deck.outline for deck in ground.decks]))
        shapely.prepare([self._box, self.water, self.decks])
        self.coasts = self.within(ground.coasts)
        lines = self.within([brink.line for brink in ground.brinks])
        self.lines = [replace(b, line=line) for b, line in zip(ground.brinks, lines, strict=True)]
        """The brinks that the map draws as such."""

    def within(self, shapes: Sequence[BaseGeometry] | Shapes) -> Shapes:
        """Each shape's part in the box, which may be empty. Lines keep their direction."""
        parts = np.array(shapes, np.object_)
        for row in np.flatnonzero(~shapely.covers(self._box, parts)):
            shape = parts[row]
            is_line = shapely.get_dimensions(shape) == 1
            cut = shapely.clip_by_rect(shape, *self._box.bounds) if is_line else shape & self._box
            parts[row] = cut
        return parts

    def lines_through(self, runs: list[list[int]]) -> Shapes:
        """Of the network's vertices, likewise cut to the box."""
        xy = self.ground.network.xy.array().take(np.fromiter(chain(*runs), np.intp), axis=0)
        run = counted(np.fromiter(map(len, runs), np.intp))[0]
        return self.within(np.asarray(shapely.linestrings(xy, indices=run)))

    def open_water(self) -> BaseGeometry:
        """With the water on the right of every ring."""
        return shapely.reverse(_oriented(self.water.difference(self.decks)))

    @cached_property
    def drops(self) -> SegmentGrid:
        """All that a line across a square, or its rim, should keep away from."""
        brinks = [brink.line for brink in self.lines if brink.kind is not None]
        drops = [*brinks, *self.coasts, self.water, self.decks, *self.ground.shunned]
        return SegmentGrid(sides_of(self.within(drops))[0])

    def shores(self) -> list[Brink]:
        rings = shapely.get_rings(shapely.get_parts(shapely.reverse(_oriented(self.water))))
        return [Brink(EdgeKind.WATER, line) for line in (*rings, *self.coasts)]

    @cached_property
    def deck_sides(self) -> list[Brink]:
        """Those that face water."""
        brinks = []
        for deck, pieces_xy in _pieces(self.ground.decks, self):
            wet = self._is_wet(pieces_xy.mean(axis=1) + _OFF_THE_DECK_M * rightwards(pieces_xy))
            if deck.is_pier and not wet.any():
                wet[:] = True
                wet[self._landings.near(pieces_xy, _LANDING_M)[0]] = False
            sides = shapely.line_merge(multiline_of(pieces_xy[wet]), directed=True)
            brinks += [Brink(EdgeKind.QUAY, sides, level) for level in {0, deck.level}]
        return brinks

    @cached_property
    def _landings(self) -> SegmentGrid:
        """The paths that are no piers."""
        network = self.ground.network
        paths = network.table()
        return SegmentGrid(network.ends_xy(paths.vertices[~paths.flagged(PathFlag.PIER)]))

    def platform_sides(self) -> Iterator[Brink]:
        """Those that face rails."""
        if not self.ground.platforms:
            return
        rails = SegmentGrid(sides_of(self.lines_through(self.ground.rails))[0])
        for platform, pieces_xy in _pieces(self.ground.platforms, self):
            middles_xy = pieces_xy.mean(axis=1)
            rays = np.stack((middles_xy, middles_xy + _TO_THE_RAILS_M * rightwards(pieces_xy)), 1)
            sides = multiline_of(pieces_xy[once_each(rails.crossings(rays)[0])])
            yield Brink(EdgeKind.PLATFORM, sides, platform.level)

    @cached_property
    def _coast_sides(self) -> shapely.STRtree:
        return shapely.STRtree(lines_of(sides_of(self.coasts)[0]))

    def _is_wet(self, points_xy: Floats) -> NDArray[np.bool_]:
        wet = are_inside(self.water, points_xy)
        if len(sides := self._coast_sides):
            rows = sides.nearest(shapely.points(points_xy))
            nearest_xy = shapely.get_coordinates(sides.geometries[rows]).reshape(-1, 2, 2)
            wet |= cross(nearest_xy[:, 1] - nearest_xy[:, 0], points_xy - nearest_xy[:, 0]) < 0
        return wet


def _pieces(decks: list[Deck], terrain: Terrain) -> Iterator[tuple[Deck, Floats]]:
    """Each deck with short pieces of its outline, which have the deck on their left."""
    for deck, outline in zip(decks, terrain.within([d.outline for d in decks]), strict=True):
        pieces_xy = sides_of([shapely.segmentize(_oriented(outline), _PIECE_M)])[0]
        if len(pieces_xy):
            yield deck, pieces_xy


def _oriented(area: BaseGeometry) -> BaseGeometry:
    """With its inside on the left of every ring."""
    return shapely.orient_polygons(area)
