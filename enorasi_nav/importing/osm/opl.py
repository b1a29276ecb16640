"""Reads OPL, osmium's plain format of one object a line, as osmium itself writes it.

Splitting these lines is several times as fast as asking osmium for each object's parts.
"""

import re
from functools import lru_cache
from typing import BinaryIO

from enorasi_nav._native.importer import split_opl
from enorasi_nav.importing.osm.model import OsmMap, Relation, Way, in_words
from enorasi_nav.importing.tags.values import Tags

FORMAT = "opl,add_metadata=version"
"""Any metadata brings the mark of what was deleted."""

_CHUNK_BYTES = 1 << 18
_WAY_NODE = re.compile(rb"n(-?\d+)(?:x([-\d.]+)y([-\d.]+))?")
_WAY_MEMBER = re.compile(rb"[M,]w(-?\d+)@")


def read_opl(stream: BinaryIO, osm: OsmMap) -> None:
    while text := stream.read(_CHUNK_BYTES) + stream.readline():
        ids, lats, lons, details = split_opl(text)
        osm.add_nodes(ids, lats, lons)
        for letter, number, tags, rest in details:
            if isinstance(rest, list):
                _add_way(number, _tags(tags), rest, osm)
            elif letter == b"w":
                _add_way(number, _tags(tags), _placed_nodes(rest, osm), osm)
            elif letter == b"r":
                way_ids = list(map(int, _WAY_MEMBER.findall(rest)))
                osm.relations[number] = Relation(number, _tags(tags), way_ids)
            elif number in osm.row_of:
                osm.node_tags[number] = _tags(tags)


def _placed_nodes(text: bytes, osm: OsmMap) -> list[int]:
    """Overpass's "out geom" puts the positions in the way."""
    nodes = _WAY_NODE.findall(text)
    for node, x, y in nodes:
        if x:
            osm.add_node(int(node), float(y), float(x))
    return [int(node) for node, _, _ in nodes]


def _add_way(number: int, tags: Tags, node_ids: list[int], osm: OsmMap) -> None:
    is_beyond_box = osm.cropped and osm.row_of.keys().isdisjoint(node_ids)
    # "out skel" lists a way again, without its tags.
    if not is_beyond_box and (tags or number not in osm.ways):
        osm.ways[number] = Way(number, tags, node_ids)


@lru_cache(maxsize=1 << 14)
def _tags(field: bytes) -> Tags:
    pairs = (pair.partition("=") for pair in field.decode(errors="replace").split(",") if pair)
    tags = {_unescape(key): _unescape(value) for key, _, value in pairs}
    return in_words(tags) if b"scription" in field else tags


def _unescape(text: str) -> str:
    """An escape is a code point in hexadecimal, between percent signs."""
    if "%" not in text:
        return text
    parts = text.split("%")
    parts[1::2] = [chr(int(code, 16)) for code in parts[1::2]]
    return "".join(parts)
