"""A map's squares, buildings, walls and places."""

from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from enorasi_nav._native.graph import Positions
from enorasi_nav.frozen import frozen
from enorasi_nav.importing.ground import Building, Furniture, Ground, Spot, TaggedHazard
from enorasi_nav.importing.network import XY
from enorasi_nav.importing.osm.model import OsmMap, Way
from enorasi_nav.importing.osm.ways import is_line_of_travel, is_platform
from enorasi_nav.importing.scenery import (
    add_deck,
    add_scenery,
    add_traffic,
    is_directed,
    is_scenery,
    is_square,
    is_traffic,
    middles,
    polygons,
)
from enorasi_nav.importing.tags import places, terrain
from enorasi_nav.importing.tags.hazards import is_shut, tagged_hazard
from enorasi_nav.importing.tags.hours import hours_of
from enorasi_nav.importing.tags.traffic import is_area, level_of
from enorasi_nav.importing.tags.values import Tags, label
from enorasi_nav.importing.tags.what import is_halting_point, what_of
from enorasi_nav.site.features import PlaceKind
from enorasi_nav.site.findings import FindingKind

_LEAST_GROUNDS_M2 = 2000.0
_RELATIONS = ("multipolygon", "site", "building", "boundary")
_TERRAIN_KEYS = terrain.KEYS - {"highway"}
_OF_THE_PATH = frozenset({"highway", "bridge", "hazard"})


@frozen
class _Feature:
    id: str
    tags: Tags
    shape: BaseGeometry
    vertices: list[int]


def lay_areas(osm: OsmMap, ground: Ground) -> None:
    network = ground.network
    ways_in = {v: places.entrance_rank(tags) for v, tags in network.tags.items()}
    ranks = {vertex: rank for vertex, rank in ways_in.items() if rank is not None}
    exits: set[int] = set()
    doors: set[int] = set()
    features = [*_ways(osm, ground), *_relations(osm, ground)]
    outlined = []
    for feature in features:
        tags, shape = feature.tags, feature.shape
        own = {v: ranks[v] for v in sorted(ranks.keys() & feature.vertices)}
        entrances = [network.xy[v] for v, rank in own.items() if rank == min(own.values())]
        scenery = add_scenery(ground, tags, shape, entrances, feature.id)
        if "hazard" in tags and (hazard := tagged_hazard(tags)):
            ground.dangers.append(TaggedHazard(shape, hazard))
        if isinstance(scenery, Building) or _is_one_sight(tags, shape):
            doors.update(feature.vertices)
        elif own and places.is_grounds(tags):
            exits.update(own)
        if (kind := _kind(tags)) is not None:
            outlined.append((feature, kind, entrances))
    middles_xy = middles([feature.shape for feature, _, _ in outlined])
    for (feature, kind, entrances), xy in zip(outlined, middles_xy, strict=True):
        ground.spots.append(_spot(feature.id, feature.tags, kind, xy))
        ground.spots[-1].outline, ground.spots[-1].entrances = feature.shape, entrances
    _lay_nodes(osm, ground, exits, doors)


def _lay_nodes(osm: OsmMap, ground: Ground, exits: set[int], doors: set[int]) -> None:
    for node, tags in osm.node_tags.items():
        vertex = osm.vertex(node)
        xy = ground.network.xy[vertex]
        if radius_m := terrain.furniture_radius_m(tags):
            ground.furniture.append(Furniture([xy], radius_m, level_of(tags)))
        if "hazard" in tags and "blind:description" not in tags and (hazard := tagged_hazard(tags)):
            ground.dangers.append(TaggedHazard(shapely.Point(xy), hazard))
        kind = places.place_kind(tags)
        if kind is None and (vertex in exits or (vertex not in doors and _is_way_out(tags))):
            kind = PlaceKind.EXIT
        if kind is None and "name" in tags and places.entrance_rank(tags) is not None:
            kind = PlaceKind.OTHER
        if kind is not None:
            ground.spots.append(_spot(f"node/{node}", tags, kind, xy))


def _lay_line_of_travel(way: Way, osm: OsmMap, ground: Ground) -> None:
    """What a path, a street or rails are to those on other paths, and the danger tagged on it."""
    tags, xy = way.tags, ground.network.xy
    if is_traffic(tags):
        add_traffic(ground, tags, osm.runs(way))
    if _TERRAIN_KEYS.isdisjoint(tags):
        return
    if hazard := tagged_hazard(tags):
        ground.dangers.append(TaggedHazard(_stretches(way, osm, xy), hazard))
    if is_platform(tags) or terrain.deck_width_m(tags):
        add_deck(ground, tags, _stretches(way, osm, xy))


def _is_one_sight(tags: Tags, shape: BaseGeometry) -> bool:
    """The gate of a walled tomb or court leads out of it, but not out of the site."""
    return places.is_grounds(tags) and "leisure" not in tags and 0 < shape.area < _LEAST_GROUNDS_M2


def _is_way_out(tags: Tags) -> bool:
    is_house_door = any(key.startswith(("addr:", "door", "level")) for key in tags)
    return tags.get("entrance") in ("main", "exit") and not (is_house_door or is_shut(tags))


def _kind(tags: Tags) -> PlaceKind | None:
    kind = places.place_kind(tags)
    if kind is None and "name" in tags and is_square(tags) and not is_platform(tags):
        return PlaceKind.OTHER
    return kind


def _spot(identity: str, tags: Tags, kind: PlaceKind, xy: XY) -> Spot:
    is_sight = kind is PlaceKind.SIGHT
    return Spot(
        identity,
        label(tags),
        kind,
        xy,
        description=places.description(tags),
        other_names=places.other_names(tags),
        cultural_value=places.cultural_value(tags) if is_sight else 0.0,
        visit_s=places.SIGHT_VISIT_S if is_sight else 0.0,
        level=level_of(tags),
        hours=hours_of(tags),
        what=what_of(tags),
        is_halt=is_halting_point(tags),
    )


def _ways(osm: OsmMap, ground: Ground) -> Iterator[_Feature]:
    xy = ground.network.xy
    found = []
    for way in osm.ways.values():
        tags = way.tags
        if is_line_of_travel(way) and tags.get("railway") != "platform_edge":
            _lay_line_of_travel(way, osm, ground)
            # A street's name is no place, but a famous bridge or stair is.
            is_sight = ("tourism" in tags or "historic" in tags) and places.cultural_value(tags)
            if not is_sight:
                continue
            tags = {key: value for key, value in tags.items() if key not in _OF_THE_PATH}
        elif not (tags and _is_wanted(tags)):
            continue
        if len(vertices := way.vertices) < 2:
            continue
        whole = way.is_ring and len(vertices) == len(way.node_ids)
        if not whole and is_square(tags):
            _report_broken(ground, f"way {way.id}", vertices[0], osm)
        found.append((way, tags, whole and not is_directed(tags)))
    rings = [[*map(xy.__getitem__, way.vertices)] for way, _, closes in found if closes]
    areas = iter(polygons(rings))
    for way, tags, closes in found:
        shape = next(areas) if closes else _stretches(way, osm, xy)
        if not shape.is_empty:
            yield _Feature(f"way/{way.id}", tags, shape, way.vertices)


def _relations(osm: OsmMap, ground: Ground) -> Iterator[_Feature]:
    for relation in osm.relations.values():
        tags = relation.tags
        if tags.get("type") not in _RELATIONS or not _is_wanted(tags):
            continue
        ways = [osm.ways[way] for way in dict.fromkeys(relation.way_ids) if way in osm.ways]
        vertices = [vertex for way in ways for vertex in way.vertices]
        lines = shapely.union_all([_stretches(way, osm, ground.network.xy) for way in ways])
        if lines.is_empty:
            continue
        # With a hole missing, a line across the square could lead into whatever fills the hole.
        whole = (is_area(tags) or "hazard" in tags) and len(ways) == len(set(relation.way_ids))
        whole = whole and len(vertices) == sum(len(way.node_ids) for way in ways)
        area = shapely.build_area(lines) if whole else shapely.Polygon()
        if is_square(tags) and area.is_empty:
            _report_broken(ground, f"relation {relation.id}", vertices[0], osm)
        yield _Feature(f"relation/{relation.id}", tags, lines if area.is_empty else area, vertices)


def _is_wanted(tags: Tags) -> bool:
    return is_scenery(tags) or "hazard" in tags or places.place_kind(tags) is not None


def _stretches(way: Way, osm: OsmMap, xy: Positions) -> BaseGeometry:
    runs = [[*map(xy.__getitem__, run)] for run in filter(xy.length_m, osm.runs(way))]
    return shapely.LineString(runs[0]) if len(runs) == 1 else shapely.MultiLineString(runs)


def _report_broken(ground: Ground, title: str, vertex: int, osm: OsmMap) -> None:
    if not osm.cropped:
        message = f"The outline of the square {title} is not whole, so no route crosses it."
        ground.network.report(FindingKind.BROKEN_AREA, message, vertex)
