"""An OpenStreetMap file's content, whatever its format."""

from array import array
from dataclasses import dataclass, field
from itertools import chain, groupby, pairwise, repeat

import numpy as np

from enorasi_nav.errors import InputError
from enorasi_nav.importing.tags.values import Tags
from enorasi_nav.positioning.misplaced import Bounds
from enorasi_nav.site.arrays import Indices
from enorasi_nav.text.html_words import is_spoken_at_length, plain_words

OSM_ATTRIBUTION = "© OpenStreetMap contributors, ODbL 1.0"
MAX_MAP_NODES = 20_000_000
"""Some ten times what a city of 500,000 junctions needs for its paths; the rest is buildings."""
MADE_UP_IDS_FROM = 1 << 62
_BBOX_MARGIN_DEG = 0.01
"""Nodes this far beyond the box are kept, so that ways can be cut exactly at its edge."""


def in_words(tags: Tags) -> Tags:
    return {k: plain_words(text) if is_spoken_at_length(k) else text for k, text in tags.items()}


@dataclass(slots=True)
class Way:
    id: int
    tags: Tags
    node_ids: list[int]
    vertices: list[int] = field(init=False)
    """Those of its nodes that the file holds, once they are numbered."""

    @property
    def is_ring(self) -> bool:
        return len(self.node_ids) > 3 and self.node_ids[0] == self.node_ids[-1]


@dataclass(slots=True)
class Relation:
    id: int
    tags: Tags
    way_ids: list[int]


@dataclass(slots=True)
class OsmMap:
    """Nodes are numbered from 0; the paths' vertices take the same numbers."""

    name: str
    bbox: Bounds | None = None
    row_of: dict[int, int] = field(default_factory=dict)
    """By node id, in the file's order."""
    lons: "array[float]" = field(default_factory=lambda: array("d"))
    lats: "array[float]" = field(default_factory=lambda: array("d"))
    node_tags: dict[int, Tags] = field(default_factory=dict)
    """By node id."""
    ways: dict[int, Way] = field(default_factory=dict)
    relations: dict[int, Relation] = field(default_factory=dict)
    cropped: bool = False
    """Some nodes were passed over, since they lie far beyond the box."""
    _vertices: Indices = field(init=False)

    def add_nodes(self, ids: list[int], lats: list[float], lons: list[float]) -> None:
        first = len(self.lons)
        fresh = dict(zip(ids, range(first, first + len(ids)), strict=True))
        are_new = len(fresh) == len(ids) and self.row_of.keys().isdisjoint(ids)
        if are_new and not self.bbox and first + len(ids) <= MAX_MAP_NODES:
            self.row_of |= fresh
            self.lons.fromlist(lons)
            self.lats.fromlist(lats)
        else:
            for node in zip(ids, lats, lons, strict=True):
                self.add_node(*node)

    def add_node(self, node_id: int, lat: float, lon: float) -> None:
        if self.bbox and not self._near_box(lat, lon, self.bbox):
            self.cropped = True
        elif node_id not in self.row_of:
            if len(self.lons) >= MAX_MAP_NODES:
                raise InputError(
                    f"{self.name} has more than the limit of {MAX_MAP_NODES:,} nodes. "
                    "Choose a part of it with --bbox W,S,E,N."
                )
            self.row_of[node_id] = len(self.lons)
            self.lons.append(lon)
            self.lats.append(lat)

    def number_by_position(self) -> None:
        """From the north-west. Ties in the graph go by number, so a file's order must not count."""
        lats, lons = np.array(self.lats), np.array(self.lons)
        order = np.lexsort((lons, -lats))
        self.lats, self.lons = array("d", lats[order].tobytes()), array("d", lons[order].tobytes())
        self._vertices = np.empty(len(order), np.int32)
        self._vertices[order] = np.arange(len(order))
        ids = [way.node_ids for way in self.ways.values()]
        rows = np.fromiter(map(self.row_of.get, chain.from_iterable(ids), repeat(-1)), np.intp)
        is_held = rows >= 0
        starts = np.r_[0, np.cumsum(is_held)][np.cumsum([0, *map(len, ids)])].tolist()
        vertices = self._vertices[rows[is_held]].tolist()
        for way, (start, end) in zip(self.ways.values(), pairwise(starts), strict=True):
            way.vertices = vertices[start:end]

    def vertex(self, node_id: int) -> int:
        return self._vertices.item(self.row_of[node_id])

    def runs(self, way: Way) -> list[list[int]]:
        """The stretches whose nodes are all in the file. A gap is never bridged by a guess."""
        if len(way.vertices) == len(way.node_ids):
            return [way.vertices] if way.vertices else []
        groups = groupby(way.node_ids, self.row_of.__contains__)
        return [[*map(self.vertex, nodes)] for present, nodes in groups if present]

    @staticmethod
    def _near_box(lat: float, lon: float, bbox: Bounds) -> bool:
        west, south, east, north = bbox
        margin = _BBOX_MARGIN_DEG
        return south - margin <= lat <= north + margin and west - margin <= lon <= east + margin
