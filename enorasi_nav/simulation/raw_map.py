"""The ground as an OpenStreetMap file draws it. Only the file's decoding is the compiler's."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import shapely

from enorasi_nav.errors import InputError
from enorasi_nav.geo import Floats
from enorasi_nav.importing.formats.layers import Hints
from enorasi_nav.importing.osm.model import OsmMap
from enorasi_nav.importing.sources import read_map
from enorasi_nav.simulation.sketch import (
    PAVEMENT_FROM_CENTRE_M,
    TRACK_REACH_M,
    Sketch,
    Surface,
    TrafficLine,
    Walkway,
)
from enorasi_nav.site.site import Site
from enorasi_nav.text.decoding import Warn

Tags = Mapping[str, str]

_STREETS = {"residential", "unclassified", "road", "tertiary", "secondary", "primary", "trunk"}
_LANES = {"service", "living_street", "pedestrian"}
_PATHS = {"footway", "path", "cycleway", "bridleway", "track", "trail"}
_PATHS |= {"corridor", "platform", "elevator"}
_ROLES = {"crossing": Surface.CROSSING, "sidewalk": Surface.SIDEWALK}
_RAILS = {"rail", "tram", "light_rail", "narrow_gauge", "funicular"}
_OBSTACLES = {
    "natural": {"water", "wood", "scrub"},
    "landuse": {"grass", "flowerbed", "forest"},
    "leisure": {"garden"},
    "amenity": {"fountain"},
}
_LANE_WIDTH_M, _KERB_TO_WALKER_M, _WIDEST_STREET_M = 3.2, 1.0, 30.0
_NUMBER = re.compile(r"-?\d{1,3}(\.\d+)?")


def sketch_of_map(path: Path, site: Site, warn: Warn) -> Sketch:
    osm = read_map(path, site.bounds, Hints(), warn).osm
    if osm is None:
        raise InputError(f"{path} is not OpenStreetMap data. Without --map, the site is walked.")
    xy = np.column_stack(site.projection.to_xy(np.array(osm.lats), np.array(osm.lons)))
    return _sketch(osm, xy)


def _sketch(osm: OsmMap, xy: Floats) -> Sketch:
    def runs(way_id: int) -> Iterator[Floats]:
        """An extract may lack some of a way's nodes."""
        for run in osm.runs(osm.ways[way_id]) if way_id in osm.ways else ():
            if len(run) > 1:
                yield xy[run]

    sketch = Sketch()
    for way in osm.ways.values():
        is_ring = len(way.node_ids) > 3 and way.node_ids[0] == way.node_ids[-1]
        is_area = way.tags.get("area") == "yes" or way.tags.get("railway") == "platform"
        if is_ring and is_area and _is_square(way.tags):
            _add_area(sketch, list(runs(way.id)), way.tags)
        elif "highway" in way.tags or "railway" in way.tags:
            for points in runs(way.id):
                _add_line(sketch, points, way.tags)
        elif is_ring and _is_obstacle(way.tags):
            _add_area(sketch, list(runs(way.id)), way.tags)
    for relation in osm.relations.values():
        tags = relation.tags
        if tags.get("type") == "multipolygon" and (_is_square(tags) or _is_obstacle(tags)):
            _add_area(sketch, [run for member in relation.way_ids for run in runs(member)], tags)
    return sketch


def _add_line(sketch: Sketch, points: Floats, tags: Tags) -> None:
    highway, level = tags.get("highway", "").removesuffix("_link"), _level(tags)
    if tags.get("railway") in _RAILS and not level:
        sketch.tracks.append(TrafficLine(points, TRACK_REACH_M))
    if highway in _STREETS and not level:
        sketch.streets.append(TrafficLine(points, _pavement_from_centre_m(tags)))
    elif highway in _STREETS or highway in _LANES:
        sketch.ways.append(Walkway(points, Surface.LANE, level))
    elif highway == "steps":
        sketch.ways.append(Walkway(points, Surface.STEPS, level))
    elif highway in _PATHS or tags.get("railway") == "platform":
        role = tags.get("footway") or tags.get("cycleway") or tags.get("path", "")
        sketch.ways.append(Walkway(points, _ROLES.get(role, Surface.PATH), level))


def _add_area(sketch: Sketch, outlines: list[Floats], tags: Tags) -> None:
    area = shapely.build_area(shapely.union_all([shapely.LineString(line) for line in outlines]))
    if area.is_empty:
        return
    if _is_square(tags):
        sketch.squares.append((area, _level(tags)))
    elif not _level(tags):
        sketch.obstacles.append(area)


def _is_square(tags: Tags) -> bool:
    is_paved = tags.get("highway") in (*_LANES, "footway", "path", "platform")
    return is_paved or tags.get("railway") == "platform" or tags.get("man_made") == "pier"


def _is_obstacle(tags: Tags) -> bool:
    is_building = tags.get("building", "no") not in ("no", "roof")
    return is_building or any(tags.get(key) in values for key, values in _OBSTACLES.items())


def _level(tags: Tags) -> int:
    stated = _number(tags, "layer") or _number(tags, "level")
    return round(stated) or (tags.get("bridge", "no") != "no") - (tags.get("tunnel") == "yes")


def _pavement_from_centre_m(tags: Tags) -> float:
    width_m = min(
        _number(tags, "width") or _number(tags, "lanes") * _LANE_WIDTH_M, _WIDEST_STREET_M
    )
    return max(PAVEMENT_FROM_CENTRE_M, width_m / 2 + _KERB_TO_WALKER_M)


def _number(tags: Tags, key: str) -> float:
    found = _NUMBER.match(tags.get(key, ""))
    return float(found[0]) if found else 0.0
