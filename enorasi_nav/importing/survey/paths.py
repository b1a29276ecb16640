"""Applies what a survey says of paths: new ones, changes to them, and hazards on them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from enorasi_nav.importing.ground import Furniture, Ground, Square
from enorasi_nav.importing.joining import JOIN_M, join_drawn
from enorasi_nav.importing.network import XY, Network
from enorasi_nav.importing.osm.ways import add_line, meaning_of
from enorasi_nav.importing.scenery import add_scenery, add_traffic, is_scenery
from enorasi_nav.importing.survey.items import SurveyItem
from enorasi_nav.importing.survey.matching import ALONGSIDE_M, MATCH_M, Matcher, Run
from enorasi_nav.importing.survey.statements import OpenEdge
from enorasi_nav.importing.survey.words import Role
from enorasi_nav.importing.tags.hazards import obstacles, tagged_crossing
from enorasi_nav.importing.tags.hours import overlaid
from enorasi_nav.importing.tags.paths import PathFacts, path_facts
from enorasi_nav.importing.tags.risk import risk_of
from enorasi_nav.importing.tags.terrain import furniture_radius_m
from enorasi_nav.importing.tags.traffic import level_of
from enorasi_nav.importing.tags.values import Tags, label
from enorasi_nav.site.features import HazardFlag, HazardKind, PathFlag, PathKind, PlaceKind
from enorasi_nav.site.records import Hazard, Label

_REDRAWN_SHARE = 0.9
"""A line that follows the map's paths this far describes them, and is no new path."""
_NOT_PATHS = frozenset({
    "highway", "railway", "barrier", "natural", "landuse", "building", "waterway", "power",
    "boundary",
})  # fmt: skip
_ALTERNATIVES = (
    PathFlag.SMOOTH | PathFlag.UNPAVED | PathFlag.ROUGH,
    PathFlag.RISES | PathFlag.FALLS,
    PathFlag.HANDRAIL | PathFlag.NO_HANDRAIL,
    PathFlag.WHEELCHAIR | PathFlag.NO_WHEELCHAIR,
    PathFlag.TACTILE_PAVING | PathFlag.WRONG_TACTILE_PAVING,
    PathFlag.SIDEWALK | PathFlag.NO_SIDEWALK | PathFlag.SEPARATE_SIDEWALK,
)
"""What a survey says of one of these replaces what the map says of it."""
_NO_PATH = f"no path lies within {MATCH_M:g} m of it"
_NO_STRETCH = "no path runs along it or through it"


def draw_paths(items: Sequence[SurveyItem], ground: Ground) -> None:
    """The map's own lines come first, so that a survey can describe them too."""
    network = ground.network
    for is_map in (True, False):
        drawn = [i for i in items if i.meaning.role is Role.PATH and i.is_map == is_map]
        if drawn and network.links:
            matcher = Matcher(network)
            drawn = [item for item in drawn if not _redraws(item, matcher, network)]
        first = len(network.xy)
        for item in drawn:
            _draw(item, ground)
        join_drawn(network, first)
    closed = (i.area for i in items if i.meaning.role is Role.CHANGE and i.meaning.closed)
    ground.obstacles += filter(None, closed)
    for item in items:
        tags = {"amenity": "bench"} if item.meaning.place is PlaceKind.BENCH else item.meaning.tags
        if item.meaning.role is not Role.HAZARD and (radius_m := furniture_radius_m(tags)):
            ground.furniture += [Furniture([xy], radius_m, level_of(tags)) for xy in item.points]
    # A mark goes to a path or a line across, and a rim must not lead past it unwarned.
    ground.shunned += [_reach(item) for item in items if _is_danger(item)]


def _is_danger(item: SurveyItem) -> bool:
    meaning = item.meaning
    if isinstance(meaning.statement, OpenEdge) and meaning.statement.kind is not None:
        return True
    is_told = meaning.role is Role.HAZARD or bool(label(meaning.tags, "text"))
    return _marks_paths(item) and (is_told or bool(meaning.closed or meaning.risk))


def _reach(item: SurveyItem) -> BaseGeometry:
    drawn = [*map(shapely.Point, item.points), *map(shapely.LineString, item.lines)]
    return item.area or shapely.GeometryCollection(drawn).buffer(MATCH_M)


def mark_paths(items: Sequence[SurveyItem], network: Network) -> None:
    marks = [item for item in items if _marks_paths(item)]
    matcher = Matcher(network) if marks else None
    for item in marks if matcher else ():
        assert matcher
        role = item.meaning.role
        if role is Role.HAZARD or label(item.meaning.tags, "text"):
            _add_hazard(item, matcher, network)
        if role is Role.CHANGE and not item.meaning.changes_paths:
            network.findings.append(item.unused("it gives no risk, cultural value or closure"))
        elif role is not Role.PATH and item.meaning.changes_paths:
            _change(item, matcher, network)


def ways_in(items: Sequence[SurveyItem]) -> list[XY]:
    """The surveyed gates and entrances, which a poor fix may put well off their wall."""
    return [
        xy
        for item in items
        if item.meaning.role is Role.ENTRANCE
        or item.meaning.place is PlaceKind.EXIT
        or item.meaning.tags.get("barrier") in ("gate", "turnstile", "stile")
        for xy in item.points
    ]


def _marks_paths(item: SurveyItem) -> bool:
    meaning = item.meaning
    if meaning.role in (Role.HAZARD, Role.CHANGE) or label(meaning.tags, "text"):
        return True
    return meaning.role is Role.PLACE and meaning.risk is not None


def _path_tags(item: SurveyItem) -> Tags:
    tags = item.meaning.tags
    if _NOT_PATHS.isdisjoint(tags) and tags.get("man_made") != "pier":
        return {"highway": "steps" if "step_count" in tags else "footway", **tags}
    return tags


def _redraws(item: SurveyItem, matcher: Matcher, network: Network) -> bool:
    facts, lines = path_facts(_path_tags(item)), item.lines
    if not (facts and lines):
        return False
    # Steps that would join nothing are those of the path beside them, drawn from a poor fix.
    ends = (xy for line in lines for xy in (line[0], line[-1]))
    is_adrift = facts.kind is PathKind.STEPS and not any(matcher.is_near(xy, JOIN_M) for xy in ends)
    within_m = ALONGSIDE_M if is_adrift else JOIN_M
    if min(matcher.share_along(line, within_m) for line in lines) < _REDRAWN_SHARE:
        return False
    # A bridge or a pavement beside a mapped way is a path of its own only if its level differs.
    runs = [run for line in lines for run in matcher.runs_along(line, within_m)]
    if any(network.links[run[0]][run[1]].level != facts.level for run in runs) and facts.level:
        return False
    says_what = "highway" in item.meaning.tags or "step_count" in item.meaning.tags
    for run in runs:
        whole = (run[0], network.length_m(run)) if facts.step_count and len(runs) == 1 else None
        for a, b in pairwise(run):
            new = _described(network.links[a][b], facts)
            if says_what:
                new = replace(
                    new,
                    kind=facts.kind,
                    step_count=facts.step_count,
                    flight=whole,
                    traffic=facts.traffic or new.traffic,
                    crossing=facts.crossing,
                )
            if PathFlag.SURVEYED_RISK not in new.flags:
                new = replace(new, risk=risk_of(new.kind, new.flags))
            network.set_facts(a, b, item.changed(new))
    return bool(runs)


def _described(old: PathFacts, stated: PathFacts) -> PathFacts:
    """What the survey leaves unsaid stays as the map has it: a private path stays closed."""
    flags = old.flags
    for group in _ALTERNATIVES:
        if stated.flags & group:
            flags &= ~group
    name, ford = stated.name or old.name, stated.ford or old.ford
    sidewalks = stated.sidewalks if any(stated.sidewalks) else old.sidewalks
    return replace(old, flags=flags | stated.flags, name=name, ford=ford, sidewalks=sidewalks)


def _draw(item: SurveyItem, ground: Ground) -> None:
    network, tags = ground.network, _path_tags(item)
    facts, track = meaning_of(tags)
    if not (facts or track or is_scenery(tags)) or not (item.lines or item.area):
        network.findings.append(item.unused("it is no kind of path, road, rail, wall or square"))
        return
    for line in item.lines:
        vertices = [network.add_vertex(xy) for xy in line]
        add_line(network, vertices, (facts and item.changed(facts), track))
        add_scenery(ground, tags, shapely.LineString(line), [], item.entry.origin)
        add_traffic(ground, tags, [vertices])
    if item.area:
        known = len(ground.squares)
        add_scenery(ground, tags, item.area, [], item.entry.origin)
        ground.squares[known:] = [
            Square(square.outline, item.changed(square.facts)) for square in ground.squares[known:]
        ]


def _runs(item: SurveyItem, matcher: Matcher) -> list[Run]:
    return matcher.runs_of(item.lines, item.area, item.points, item.meaning.radius_m)


def _change(item: SurveyItem, matcher: Matcher, network: Network) -> None:
    if item.meaning.role is Role.PLACE:
        # Its cultural value, its closure and its hours are the place's own.
        item = replace(item, meaning=replace(item.meaning, culture=None, closed=None, hours=None))
    runs = _runs(item, matcher) or list(filter(None, map(matcher.run_near, item.points)))
    for run in runs:
        for a, b in pairwise(run):
            network.set_facts(a, b, item.changed(network.links[a][b]))
    if not runs and item.meaning.role is not Role.HAZARD:
        network.findings.append(item.unused(_why_unmatched(item)))


def _add_hazard(item: SurveyItem, matcher: Matcher, network: Network) -> None:
    tags = item.meaning.tags
    spots = ((matcher.vertex_near(xy), item.meaning.radius_m or 0.0) for xy in item.points)
    placed = matcher.spread(_runs(item, matcher))
    placed = placed or {vertex: reach_m for vertex, reach_m in spots if vertex is not None}
    is_known = tagged_crossing(tags) is not None or bool(obstacles(tags))
    text = label(tags, "text") if is_known else _wording(tags)
    if is_known and not text and tags.get("barrier") != "gate" and not item.is_map:
        # A gate's description is that of a place, and a map's is not written as a warning.
        text = label(tags, "description")
    if not placed:
        network.findings.append(item.unused(_why_unmatched(item)))
    elif not (text or is_known):
        network.findings.append(item.entry.doubt("it has no text, so only its kind is spoken"))
    flags = HazardFlag.NO_WHEELCHAIR if tags.get("wheelchair") == "no" else HazardFlag(0)
    for vertex, reach_m in placed.items():
        if is_known:
            network.tags[vertex] = overlaid(network.tags.get(vertex, {}), tags)
        if text or not is_known:
            network.hazards[vertex].append(Hazard(HazardKind.SURVEYED, flags, text, reach_m))


def _wording(tags: Tags) -> Label:
    keys = ("text", "description", "name", "kind")
    return next(filter(None, (label(tags, key) for key in keys)), {})


def _why_unmatched(item: SurveyItem) -> str:
    return _NO_PATH if item.points else _NO_STRETCH if item.xy else "it has no position"
