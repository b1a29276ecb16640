"""OpenStreetMap data that was turned into shapes, as GeoJSON or by a GIS, made a map again.

Lines meet only where they share a position, as ways do only where they share a node.
"""

from collections.abc import Iterable
from dataclasses import replace
from hashlib import blake2b

from enorasi_nav.frozen import frozen
from enorasi_nav.importing.osm.model import MADE_UP_IDS_FROM, OsmMap, Relation, Way, in_words
from enorasi_nav.importing.survey.entries import Entry, LatLon, Line, closed_ring
from enorasi_nav.importing.tags.values import Tags

_DECIMALS = 7
"""As OpenStreetMap stores positions."""
_DROPS = frozenset({("natural", "cliff"), ("barrier", "retaining_wall")})
_ON_WAYS = frozenset({"highway", "barrier", "railway", "crossing", "kerb", "entrance", "ford"})


@frozen
class MapFeature:
    entry: Entry
    tags: Tags
    kind: str = ""
    """Node, way or relation, where the file gives ids."""
    id: int = 0

    @property
    def source(self) -> str:
        return f"{self.kind}/{self.id}" if self.kind else ""


def add_features(features: Iterable[MapFeature], osm: OsmMap) -> None:
    builder = _Builder(osm)
    ordered = sorted(
        (replace(feature, tags=in_words(feature.tags)) for feature in features),
        key=lambda feature: abs(feature.id),
    )
    # Of two nodes on one spot, the one that walkers meet is the way's.
    for feature in sorted(ordered, key=lambda feature: _ON_WAYS.isdisjoint(feature.tags)):
        builder.add_points(feature)
    for feature in ordered:
        builder.add_lines(feature)
    for feature in ordered:
        builder.add_areas(feature)
    # As in any other format. Made-up ids keep their order, after the real ones.
    osm.ways = dict(sorted(osm.ways.items(), key=lambda way: _rank(way[0])))
    osm.node_tags = dict(sorted(osm.node_tags.items(), key=lambda node: _rank(node[0])))


def _rank(identity: int) -> tuple[bool, int]:
    return identity < 0, max(identity, 0)


class _Builder:
    def __init__(self, osm: OsmMap) -> None:
        self._osm = osm
        self._node_at: dict[LatLon, int] = {}
        self._rings: set[tuple[frozenset[int], frozenset[tuple[str, str]]]] = set()
        self._members = 0

    def add_points(self, feature: MapFeature) -> None:
        osm = self._osm
        if feature.kind == "relation" and feature.tags.get("type") != "multipolygon":
            return
        for at in map(_rounded, feature.entry.points):
            is_own = feature.kind == "node" and len(feature.entry.points) == 1
            node = feature.id if is_own else _steady_id(at, feature.tags)
            # The centre that stands for a way or a relation lies on no line.
            if feature.kind in ("", "node"):
                self._node_at.setdefault(at, node)
            osm.add_node(node, *at)
            if feature.tags and node in osm.row_of:
                osm.node_tags[node] = feature.tags

    def add_lines(self, feature: MapFeature) -> None:
        lines = feature.entry.lines
        if lines and feature.kind == "relation":
            self._add_relation(feature, lines, feature.tags)
            return
        for line in lines:
            nodes = self._add_way(feature, line, feature.tags)
            if nodes[0] == nodes[-1]:
                self._rings.add((frozenset(nodes), frozenset(feature.tags.items())))

    def add_areas(self, feature: MapFeature) -> None:
        rings = [closed_ring(ring) for area in feature.entry.areas for ring in area]
        tags = feature.tags
        if len(rings) > 1 or (rings and feature.kind == "relation"):
            self._add_relation(feature, rings, {"type": "multipolygon", **tags})
        # osmium writes a closed way twice: as a line, and as an area.
        elif (
            rings and (frozenset(self._nodes(rings[0])), frozenset(tags.items())) not in self._rings
        ):
            # An outline is wound anew, so it no longer says which side of a drop is the top.
            is_area = not feature.kind or ("highway" not in tags and tags.items() & _DROPS)
            self._add_way(feature, rings[0], {"area": "yes", **tags} if is_area else tags)

    def _add_way(self, feature: MapFeature, line: Line, tags: Tags) -> list[int]:
        is_own = feature.kind == "way" and feature.id not in self._osm.ways
        identity = feature.id if is_own else _steady_id(line, tags)
        way = self._osm.ways[identity] = Way(identity, tags, self._nodes(line))
        return way.node_ids

    def _add_relation(self, feature: MapFeature, lines: list[Line], tags: Tags) -> None:
        members = []
        for line in lines:
            self._members += 1
            members.append(-MADE_UP_IDS_FROM - self._members)
            self._osm.ways[members[-1]] = Way(members[-1], {}, self._nodes(line))
        identity = feature.id if feature.kind == "relation" else _steady_id(lines, tags)
        self._osm.relations[identity] = Relation(identity, tags, members)

    def _nodes(self, line: Line) -> list[int]:
        nodes = []
        for at in map(_rounded, line):
            nodes.append(self._node_at.setdefault(at, -MADE_UP_IDS_FROM - len(self._node_at)))
            self._osm.add_node(nodes[-1], *at)
        return nodes


def _rounded(at: LatLon) -> LatLon:
    return round(at[0], _DECIMALS), round(at[1], _DECIMALS)


def _steady_id(shape: object, tags: Tags) -> int:
    """Negative, as for any object that was never uploaded, and the same in the next export."""
    content = repr((shape, sorted(tags.items()))).encode(errors="replace")
    return -1 - int.from_bytes(blake2b(content, digest_size=6).digest())
