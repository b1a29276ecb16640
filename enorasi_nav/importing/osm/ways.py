"""Lays a map's paths, roads and rails into the network."""

from dataclasses import replace
from itertools import chain

import numpy as np

from enorasi_nav.importing.network import Network
from enorasi_nav.importing.osm.model import OsmMap, Way
from enorasi_nav.importing.tags.hazards import BARRIERS
from enorasi_nav.importing.tags.paths import PathFacts, path_facts
from enorasi_nav.importing.tags.traffic import (
    Traffic,
    is_area,
    is_bridge,
    is_underground,
    level_of,
    rails_of,
    road_name,
    traffic_of,
)
from enorasi_nav.importing.tags.values import Tags, label
from enorasi_nav.site.features import CLIMBS
from enorasi_nav.site.findings import FindingKind
from enorasi_nav.site.limits import MAX_WAY_ID
from enorasi_nav.site.records import in_language
from enorasi_nav.text.safe import quoted

Meaning = tuple[PathFacts | None, Traffic | None]


def is_line_of_travel(way: Way) -> bool:
    tags = way.tags
    if not ("highway" in tags or "railway" in tags or tags.get("man_made") == "pier"):
        return False
    if not way.is_ring:
        return True
    is_deck = tags.get("man_made") == "pier" and "highway" not in tags and tags.get("area") != "no"
    return not (is_area(tags) or is_platform(tags) or is_deck)


def is_platform(tags: Tags) -> bool:
    return "platform" in (tags.get("highway"), tags.get("railway"))


def meaning_of(tags: Tags) -> Meaning:
    """The path that a line is, and the rails or the unwalkable road that it is."""
    facts = path_facts(tags)
    return facts, rails_of(tags) or (None if facts else traffic_of(tags, road_name(tags)))


def add_line(network: Network, vertices: list[int], meaning: Meaning) -> None:
    facts, track = meaning
    if facts:
        if facts.step_count:
            facts = replace(facts, flight=(vertices[0], network.length_m(vertices)))
        network.add_path(vertices, facts)
    if track:
        network.add_track(vertices, track)


def lay_ways(osm: OsmMap, network: Network) -> None:
    # The reader gives ways that are tagged alike the very same object.
    meanings: dict[int, Meaning] = {}
    lines = []
    for way in filter(is_line_of_travel, osm.ways.values()):
        key = id(way.tags)
        meaning = meanings.get(key) or meanings.setdefault(key, meaning_of(way.tags))
        if any(meaning):
            runs = _runs(way, osm, network)
            facts, track = meaning
            if facts and facts.step_count and sum(map(len, runs)) < len(way.node_ids):
                facts = replace(facts, step_count=0)
            meaning = facts and facts.but(way=way.id if 0 < way.id <= MAX_WAY_ID else 0), track
            lines += [(way, vertices, meaning) for vertices in runs]
    network.tags.update((osm.vertex(node), tags) for node, tags in osm.node_tags.items())
    _part_levels(lines, network)
    for _, vertices, meaning in lines:
        add_line(network, vertices, meaning)
    _mark_barrier_lines(osm, network)
    flat = np.fromiter(chain.from_iterable(vertices for _, vertices, _ in lines), np.int32)
    for vertex in network.collapse(network.slivers(np.column_stack((flat[:-1], flat[1:])))):
        message = "Two nodes of a path lie on one spot; they were made one."
        network.report(FindingKind.ZERO_LENGTH, message, vertex)


def _mark_barrier_lines(osm: OsmMap, network: Network) -> None:
    """A wide gate, a row of bollards or a kerb may be drawn as a line across the path."""
    for way in osm.ways.values():
        if way.tags.get("barrier") in BARRIERS and "highway" not in way.tags:
            vertices = set(way.vertices)
            # A path that shares a whole segment with it runs along it, and not across.
            met = (
                v for v in vertices if v in network.links and vertices.isdisjoint(network.links[v])
            )
            for vertex in sorted(met):
                own = network.tags.get(vertex, {})
                # A kerb's own height does not hold where a crossing says that it is lowered.
                if own.keys().isdisjoint(("barrier", "kerb", "highway")):
                    network.tags[vertex] = {**way.tags, **own}


def _runs(way: Way, osm: OsmMap, network: Network) -> list[list[int]]:
    if 0 < len(vertices := way.vertices) < len(way.node_ids) and not osm.cropped:
        missing = len(way.node_ids) - len(vertices)
        message = (
            f"{_title(way)} lacks {missing} of its {len(way.node_ids)} nodes; "
            "only its whole stretches were kept."
        )
        network.report(FindingKind.MISSING_NODES, message, vertices[0], f"way/{way.id}")
    return osm.runs(way)


def _part_levels(lines: list[tuple[Way, list[int], Meaning]], network: Network) -> None:
    """Give a bridge, a tunnel or a storey its own vertex where another level passes through it.

    A way that ends on another is left joined: that is how ramps and bridges begin.
    """
    raised: dict[int, int] = {}
    for way, vertices, meaning in lines:
        if _is_off_the_ground(way.tags) and _keeps_its_level(way.tags, meaning):
            raised |= dict.fromkeys(vertices[1:-1], level_of(way.tags))
    parted: dict[int, int] = {}
    shared = [row for row, line in enumerate(lines) if not raised.keys().isdisjoint(line[1])]
    for way, vertices, meaning in map(lines.__getitem__, shared):
        if not _keeps_its_level(way.tags, meaning):
            continue
        for vertex in sorted(raised.keys() & vertices[1:-1] - parted.keys()):
            joins = network.tags.get(vertex, {}).get("highway") in ("elevator", "crossing")
            if raised[vertex] != level_of(way.tags) and not joins:
                parted[vertex] = network.add_vertex(network.xy[vertex])
                message = f"{_title(way)} shares a node with another level; they were not joined."
                network.report(FindingKind.LEVELS_PARTED, message, vertex, f"way/{way.id}")
    for row in shared if parted else ():
        way, vertices, meaning = lines[row]
        level = level_of(way.tags)
        own = [parted[v] if v in parted and raised[v] == level else v for v in vertices]
        lines[row] = way, own, meaning


def _is_off_the_ground(tags: Tags) -> bool:
    return is_bridge(tags) or is_underground(tags) or tags.get("level", "0") != "0"


def _keeps_its_level(tags: Tags, meaning: Meaning) -> bool:
    facts = meaning[0]
    climbs = facts and facts.kind in CLIMBS
    return not (climbs or "incline" in tags or ";" in tags.get("level", ""))


def _title(way: Way) -> str:
    name = in_language(label(way.tags), "")
    return f"Way {way.id} ({quoted(name)})" if name else f"Way {way.id}"
