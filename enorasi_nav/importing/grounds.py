"""Finds the parts of a site that shut as a whole, marks their paths, and gives them exits."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from enorasi_nav.hours.grounds import Extent, Grounds, stored
from enorasi_nav.hours.syntax import is_readable
from enorasi_nav.hours.terms import Effect, terms_of, written
from enorasi_nav.importing.enclosures import enclosures, is_public
from enorasi_nav.importing.ground import Ground, Spot
from enorasi_nav.importing.network import Network, Segment
from enorasi_nav.importing.osm.model import OsmMap, Way
from enorasi_nav.importing.survey.items import SurveyItem
from enorasi_nav.importing.survey.matching import Matcher
from enorasi_nav.importing.survey.words import Role
from enorasi_nav.importing.tags.hours import OPENING, hours_of, is_barred
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.importing.tags.places import is_grounds
from enorasi_nav.importing.tags.values import Tags, label
from enorasi_nav.site.features import HazardFlag, PathFlag, PlaceKind
from enorasi_nav.site.findings import Finding, FindingKind
from enorasi_nav.site.records import Label, in_language
from enorasi_nav.text.safe import quoted

_INSIDE_M = 2.0
"""A gate on the outline, and a path along it, lie outside."""
_SAME_EXIT_M = 10.0
_LEAST_M2 = 2000.0
"""Anything smaller is one sight, which has its hours as a place."""
_SAME_GROUNDS = 0.7
"""A survey's outline that shares this much of its area with the map's replaces it."""


class Outlined(NamedTuple):
    area: BaseGeometry | None
    """None for the whole site."""
    name: Label
    hours: str


def mapped_grounds(osm: OsmMap, network: Network) -> Iterator[Outlined]:
    outlines = [(f"way/{w.id}", w.tags, [w.id]) for w in osm.ways.values() if _shuts(w.tags)]
    relations = (each for each in osm.relations.values() if _shuts(each.tags))
    outlines += [(f"relation/{each.id}", each.tags, each.way_ids) for each in relations]
    for source, tags, members in outlines:
        ways = [osm.ways[way] for way in set(members) if way in osm.ways]
        known = [vertex for way in ways for vertex in way.vertices]
        if len(ways) == len(set(members)) and len(known) == sum(len(w.node_ids) for w in ways):
            if (area := _area(ways, network)).area >= _LEAST_M2:
                yield Outlined(area, label(tags), _hours(tags))
        elif known:
            message = (
                f"The outline of {quoted(in_language(label(tags), '') or source)} is not whole, so "
                "its hours do not shut its paths. Give them in a survey, with the type hours."
            )
            network.report(FindingKind.UNREAD_HOURS, message, min(known), source)


def mark_grounds(ground: Ground, mapped: Sequence[Outlined], items: Sequence[SurveyItem]) -> str:
    """Gives the site's `grounds`. The gates must be on the paths by now."""
    network, outlined = ground.network, list(mapped)
    for new in _surveyed(items, ground):
        outlined = [*(old for old in outlined if not _is_same(old, new)), new]
    grounds: list[Grounds] = []
    for area, name, hours in (each for each in outlined if each.hours):
        if area is None:
            grounds.append(Grounds(Extent.SITE, name, (hours,)))
        elif inside := _segments_within(area, network):
            _mark(network, inside, len(grounds))
            exits = _exits(ground, _ways_out(network, inside), len(grounds))
            grounds.append(Grounds(Extent.OUTLINE, name, (hours,), exits))
    for inside, gates in enclosures(ground):
        _mark(network, inside, len(grounds))
        exits = _exits(ground, gates, len(grounds))
        grounds.append(Grounds(Extent.GATED, {}, tuple(dict.fromkeys(gates.values())), exits))
    return stored(grounds)


def _shuts(tags: Tags) -> bool:
    may = OPENING in tags or "access:conditional" in tags or "foot:conditional" in tags
    return may and "highway" not in tags and is_grounds(tags) and bool(_hours(tags))


def _hours(tags: Tags) -> str:
    return written(term for term in terms_of(hours_of(tags)) if term.effect is not Effect.AT)


def _area(ways: list[Way], network: Network) -> BaseGeometry:
    lines = ([network.xy[vertex] for vertex in way.vertices] for way in ways)
    return shapely.build_area(shapely.union_all([shapely.LineString(x) for x in lines if x[1:]]))


def _surveyed(items: Sequence[SurveyItem], ground: Ground) -> Iterator[Outlined]:
    for item in items:
        role, tags = item.meaning.role, item.meaning.tags
        if role is Role.HOURS and OPENING not in tags:
            ground.network.findings.append(item.unused(f"it gives no {OPENING}"))
        elif role is Role.HOURS and item.lines:
            cause = "give an area, or no position for the whole site"
            ground.network.findings.append(item.unused(cause))
        elif role is Role.HOURS:
            yield Outlined(item.area, label(tags), _hours(tags))
        elif OPENING in tags and "building" not in tags and not is_barred(tags):
            is_outline = role is Role.PLACE or "boundary" in tags or is_grounds(tags)
            if is_outline and item.area and item.area.area >= _LEAST_M2:
                yield Outlined(item.area, label(tags), _hours(tags))
            elif is_outline:
                yield from _of_places(item, ground)


def _of_places(item: SurveyItem, ground: Ground) -> Iterator[Outlined]:
    """New hours for a park that the map outlines."""
    for spot in item.spots:
        is_park = spot.outline and spot.outline.area >= _LEAST_M2
        if is_park and not any(each.outline is spot.outline for each in ground.buildings):
            yield Outlined(spot.outline, spot.name, _hours(item.meaning.tags))


def _is_same(old: Outlined, new: Outlined) -> bool:
    if old.area is None or new.area is None:
        return old.area is new.area
    return old.area.intersection(new.area).area > _SAME_GROUNDS * max(old.area.area, new.area.area)


def _is_of_the_grounds(facts: PathFacts) -> bool:
    """A public street through them, or a way beneath them, does not shut."""
    return not is_public(facts) and not (facts.level < 0 and PathFlag.TUNNEL in facts.flags)


def _segments_within(area: BaseGeometry, network: Network) -> list[Segment]:
    runs = Matcher(network, _is_of_the_grounds).runs_within(area.buffer(-_INSIDE_M))
    return [segment for run in runs for segment in pairwise(run)]


def _mark(network: Network, inside: Iterable[Segment], number: int) -> None:
    for a, b in inside:
        facts = network.links[a][b]
        hours = "\n".join(filter(None, (facts.hours, f"{Effect.WITHIN} @ {number}")))
        network.set_facts(a, b, facts.but(hours=hours))


def _ways_out(network: Network, inside: list[Segment]) -> dict[int, str]:
    """Where an open path leaves the grounds, and the hours of any gate there."""
    within = {*inside, *((b, a) for a, b in inside)}
    found = {}
    for vertex in sorted({a for a, _ in within}):
        for beyond, facts in network.links[vertex].items():
            if (vertex, beyond) not in within and PathFlag.CLOSED not in facts.flags:
                is_near = network.length_m((vertex, beyond)) < _SAME_EXIT_M
                ends = (vertex, beyond) if is_near else (vertex,)
                met = [hazard for end in ends for hazard in network.hazards.get(end, ())]
                if not any(HazardFlag.BLOCKS in hazard.flags for hazard in met):
                    found[ends[-1]] = max((hazard.hours for hazard in met), default="")
    return found


def _exits(ground: Ground, gates: dict[int, str], number: int) -> tuple[str, ...]:
    """One who is warned to leave must have an exit to ask for, mapped or not."""
    exits = [spot for spot in ground.spots if spot.kind is PlaceKind.EXIT]
    found: list[str] = []
    for vertex, hours in gates.items():
        xy = ground.network.xy[vertex]
        spot = min(exits, key=lambda spot: math.dist(spot.xy, xy), default=None)
        if spot is None or math.dist(spot.xy, xy) > _SAME_EXIT_M:
            spot = Spot(f"way-out-{number + 1}-{len(found) + 1}", {}, PlaceKind.EXIT, xy)
            exits.append(spot)
            ground.spots.append(spot)
        spot.hours = spot.hours or hours
        found.append(spot.id)
    return tuple(dict.fromkeys(found))


def unread_hours(ground: Ground) -> Iterator[Finding]:
    """Of the map. A survey's are reported with its other doubts."""
    network = ground.network
    things = [(s.hours, s.xy, s.id) for s in ground.spots if s.hours and not s.surveyed_in]
    things += [(h.hours, network.xy[v], "") for v, met in network.hazards.items() for h in met]
    for hours, xy, source in things:
        for effect, times in terms_of(hours):
            if effect is not Effect.AT and not is_readable(times):
                message = f'The hours {quoted(times)} cannot be read: walkers hear "may be shut".'
                yield Finding(FindingKind.UNREAD_HOURS, message, xy, source)
