"""Areas, lines and points that are no paths, but shape where one can walk."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import cast

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from enorasi_nav.importing.ground import Brink, Building, Deck, Furniture, Ground, Square, Wall
from enorasi_nav.importing.network import XY
from enorasi_nav.importing.shapes import Shapes, counted
from enorasi_nav.importing.tags import terrain
from enorasi_nav.importing.tags.paths import path_facts
from enorasi_nav.importing.tags.risk import risk_of
from enorasi_nav.importing.tags.traffic import MAJOR_ROADS, MINOR_ROADS, level_of, rails_of
from enorasi_nav.importing.tags.values import Tags
from enorasi_nav.site.features import EdgeKind, HazardKind, OutlineKind, PathKind

_OPEN_AREAS = frozenset({"pedestrian", "footway", "path", "living_street", "service", "platform"})
_WALKED_UNDER = frozenset({"no", "roof", "bridge"})
_OBSTACLES = {
    "natural": {"water", "scrub", "wood", "shrubbery"},
    "landuse": {"flowerbed", "grass", "basin", "construction"},
    "leisure": {"swimming_pool"},
}
_STREETS = dict.fromkeys(MAJOR_ROADS, OutlineKind.MAIN_ROAD)
_STREETS |= dict.fromkeys(MINOR_ROADS, OutlineKind.ROAD)
_SMALLEST_WATER_M2 = 12.0
"""A smaller one is a trough or a basin, with a rim."""
_PLATFORM_LINE_M = 2.0
"""The width of a platform that is drawn as a line, at the least."""


def is_square(tags: Tags) -> bool:
    """For the tags of an area."""
    is_deck = tags.get("railway") == "platform" or tags.get("man_made") == "pier"
    return is_deck or tags.get("highway") in _OPEN_AREAS


def is_scenery(tags: Tags) -> bool:
    if _is_building(tags) or "leisure" in tags or is_square(tags):
        return True
    return not terrain.KEYS.isdisjoint(tags) and bool(
        _is_obstacle(tags)
        or terrain.wall(tags)
        or terrain.is_water(tags)
        or terrain.channel(tags)
        or terrain.deck_width_m(tags)
        or tags.get("natural") == "coastline"
        or tags.get("man_made") == "embankment"
    )


def is_directed(tags: Tags) -> bool:
    """Whether it matters which way a line runs, even if it closes."""
    is_line = tags.get("natural") == "coastline" or terrain.drop(tags) is not None
    return is_line and tags.get("area") != "yes"


def add_scenery(
    ground: Ground, tags: Tags, shape: BaseGeometry, entrances: list[XY], source: str
) -> Building | None:
    is_area, level = shapely.get_dimensions(shape) == 2, level_of(tags)
    if not terrain.KEYS.isdisjoint(tags):
        line = shape.boundary if is_area else shape
        _add_wall(ground, tags, line, source)
        _add_water(ground, tags, shape, line)
        add_deck(ground, tags, shape)
    if not is_area:
        # A row of bollards is walked through.
        if (radius_m := terrain.furniture_radius_m(tags)) and tags.get("barrier") != "bollard":
            parts = ([*part.coords] for part in shapely.get_parts(shape))
            ground.furniture += [Furniture(points, radius_m, level) for points in parts]
    elif is_square(tags) and (facts := path_facts(tags)):
        if facts.kind not in (PathKind.PLATFORM, PathKind.SERVICE_ROAD, PathKind.LIVING_STREET):
            facts = replace(facts, kind=PathKind.SQUARE, risk=risk_of(PathKind.SQUARE, facts.flags))
        ground.squares.append(Square(shape, replace(facts, traffic=None)))
    elif _is_building(tags) and level >= 0:
        ground.buildings.append(Building(shape, entrances))
        return ground.buildings[-1]
    elif _is_obstacle(tags) and level >= 0 and shape not in ground.waters[-1:]:
        ground.obstacles.append(shape)
    return None


def is_traffic(tags: Tags) -> bool:
    return "railway" in tags or tags.get("highway") in _STREETS


def add_traffic(ground: Ground, tags: Tags, runs: list[list[int]]) -> None:
    """A drive or a living street is shared ground, and lies in no one's way."""
    rails, highway = rails_of(tags), tags.get("highway")
    runs = [*filter(ground.network.xy.length_m, runs)]
    # A tram's platform is no higher than a kerb.
    if rails and rails.crossing.kind is HazardKind.RAIL_CROSSING:
        ground.rails += runs
    kind = OutlineKind.RAILS if rails else _STREETS.get(highway or "")
    if kind is not None and not terrain.open_level(tags):
        ground.traffic[kind] += runs


def polygon(rings: Sequence[Sequence[XY]]) -> BaseGeometry:
    """The area within the first ring and outside the others."""
    return cast(BaseGeometry, _mended(np.array([shapely.Polygon(rings[0], rings[1:])]))[0])


def polygons(rings: Sequence[Sequence[XY]]) -> Shapes:
    """The area within each ring."""
    xy = np.fromiter(chain.from_iterable(chain(*rings)), np.float64).reshape(-1, 2)
    index = counted(np.fromiter(map(len, rings), np.intp))[0]
    return _mended(np.asarray(shapely.polygons(shapely.linearrings(xy, indices=index))))


def middle(shape: BaseGeometry) -> XY:
    return middles([shape])[0]


def middles(shapes: Sequence[BaseGeometry]) -> list[XY]:
    """A point on each shape, at its centre if that is on it."""
    each = np.array(shapes, np.object_)
    points = shapely.centroid(each)
    outside = ~shapely.intersects(each, points)
    points[outside] = shapely.point_on_surface(each[outside])
    return [(x, y) for x, y in shapely.get_coordinates(points).tolist()]


def _mended(areas: Shapes) -> Shapes:
    """A ring may cross itself."""
    broken = ~shapely.is_valid(areas)
    areas[broken] = shapely.make_valid(areas[broken], method="structure", keep_collapsed=False)
    return areas


def _add_wall(ground: Ground, tags: Tags, line: BaseGeometry, source: str) -> None:
    level, guards = level_of(tags), terrain.guards(tags)
    if what := terrain.wall(tags):
        ground.walls.append(Wall(line, level, what, source, is_drop=not guards))
    if (kind := terrain.drop(tags)) is not None and not guards:
        # The ways of a relation may run either way.
        has_sides = is_directed(tags) and not source.startswith("relation/")
        ground.brinks.append(Brink(kind, line, level, None if has_sides else 0.0))
    if tags.get("man_made") == "embankment":
        ground.shunned.append(line)


def _add_water(ground: Ground, tags: Tags, shape: BaseGeometry, line: BaseGeometry) -> None:
    if tags.get("natural") == "coastline":
        ground.coasts.append(line)
    elif terrain.is_water(tags) and tags.get("man_made") != "pier":
        if shape is line:
            # Part of its outline is missing, so either side may be the wet one.
            ground.brinks.append(Brink(EdgeKind.WATER, line, 0, 0.0))
        elif shape.area >= _SMALLEST_WATER_M2:
            ground.waters.append(shape)
    if (found := terrain.channel(tags)) and (shape is line or found[0] is not EdgeKind.QUAY):
        level = level_of(tags) if found[0] is EdgeKind.PLATFORM else 0
        ground.brinks.append(Brink(found[0], line, level, found[1]))


def add_deck(ground: Ground, tags: Tags, shape: BaseGeometry) -> None:
    def widened(width_m: float) -> BaseGeometry:
        return shape if shape.area else shape.buffer(width_m / 2, quad_segs=2, cap_style="flat")

    level, made = level_of(tags), tags.get("man_made")
    if tags.get("railway") == "platform":
        ground.platforms.append(Deck(widened(_PLATFORM_LINE_M), level))
    elif (width_m := terrain.deck_width_m(tags)) and (shape.area or made != "quay"):
        ground.decks.append(Deck(outline := widened(width_m), level, is_pier=made == "pier"))
        if terrain.guards(tags):
            ground.brinks += [Brink(None, outline.boundary, each) for each in {0, level}]


def _is_building(tags: Tags) -> bool:
    return tags.get("building", "no") not in _WALKED_UNDER


def _is_obstacle(tags: Tags) -> bool:
    is_planted = any(tags.get(key) in values for key, values in _OBSTACLES.items())
    return is_planted or terrain.furniture_radius_m(tags) is not None
