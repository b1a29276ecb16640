"""OpenStreetMap data as the Overpass service writes it in JSON, with `out body` or `out geom`."""

from typing import Any

from enorasi_nav.errors import InputError
from enorasi_nav.importing.osm.model import MADE_UP_IDS_FROM, OsmMap, Relation, Way, in_words
from enorasi_nav.importing.tags.values import Tags
from enorasi_nav.text.decoding import Warn
from enorasi_nav.text.numbers import check_lat_lon, parse_number
from enorasi_nav.text.safe import printable


def warn_of_remark(remark: object, name: str, warn: Warn) -> None:
    warn(f"{name} may be incomplete. Overpass said: {printable(str(remark))[:200]}")


def read_overpass(document: dict[str, Any], osm: OsmMap, warn: Warn) -> None:
    if remark := document.get("remark"):
        warn_of_remark(remark, osm.name, warn)
    if not isinstance(document["elements"], list):
        raise InputError(f'{osm.name} is not Overpass JSON: "elements" is not a list.')
    reader = _Reader(osm)
    faults = []
    for number, element in enumerate(document["elements"], 1):
        try:
            reader.add(element)
        except (KeyError, TypeError, AttributeError, OverflowError):
            faults.append(f"element {number}: it is not a whole node, way or relation")
        except ValueError as error:
            faults.append(f"element {number}: {error}")
    if faults and not osm.row_of:
        raise InputError(f"{osm.name}, {faults[0]}.")
    if faults:
        warn(f"{osm.name}, {faults[0]}. Elements left out in all: {len(faults):,}.")


class _Reader:
    def __init__(self, osm: OsmMap) -> None:
        self._osm = osm
        self._made_up_ids: dict[tuple[float, float], int] = {}

    def add(self, element: dict[str, Any]) -> None:
        kind, identity = element["type"].strip().lower(), _whole(element["id"])
        stated = element.get("tags", {}).items()
        tags = in_words({key: str(value) for key, value in stated if value is not None})
        if kind == "node":
            self._add_node(identity, element)
            if tags and identity in self._osm.row_of:
                self._osm.node_tags[identity] = tags
        elif kind == "way":
            self._add_way(identity, tags, element)
        elif kind == "relation":
            members = [member for member in element.get("members", []) if member["type"] == "way"]
            for member in members:
                if "geometry" in member:
                    self._add_way(_whole(member["ref"]), {}, member)
            way_ids = [_whole(member["ref"]) for member in members]
            self._osm.relations[identity] = Relation(identity, tags, way_ids)
        elif kind not in ("area", "count"):
            raise TypeError

    def _add_node(self, identity: int, position: dict[str, Any]) -> None:
        lat, lon = (_number(position[axis]) for axis in ("lat", "lon"))
        check_lat_lon(lat, lon)
        self._osm.add_node(identity, lat, lon)

    def _add_way(self, identity: int, tags: Tags, element: dict[str, Any]) -> None:
        positions = element.get("geometry", [])
        node_ids = [_whole(node) for node in element.get("nodes", [])]
        if not node_ids:
            node_ids = [self._made_up_id(position) for position in positions]
        for node_id, position in zip(node_ids, positions, strict=False):
            if position:
                self._add_node(node_id, position)
        # "out skel" lists a way again, without its tags.
        if tags or identity not in self._osm.ways:
            self._osm.ways[identity] = Way(identity, tags, node_ids)

    def _made_up_id(self, position: dict[str, Any] | None) -> int:
        if not position:
            return MADE_UP_IDS_FROM - 1
        fresh = MADE_UP_IDS_FROM + len(self._made_up_ids)
        return self._made_up_ids.setdefault((position["lat"], position["lon"]), fresh)


def _number(value: Any) -> float:
    return parse_number(value) if isinstance(value, str) else float(value)


def _whole(value: Any) -> int:
    """A file that has been through a script may have 12.0, or "12"."""
    if type(value) is not int and not _number(value).is_integer():
        raise TypeError
    return value if type(value) is int else int(_number(value))
