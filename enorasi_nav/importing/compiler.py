"""From a map and its surveys to a site."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from enorasi_nav.errors import InputError
from enorasi_nav.heap import without_cycle_collection
from enorasi_nav.importing.extent import check_bbox, crop, frame
from enorasi_nav.importing.finishing import finish
from enorasi_nav.importing.formats.layers import Hints
from enorasi_nav.importing.formats.sheets import POSITIONS
from enorasi_nav.importing.graph import add_paths
from enorasi_nav.importing.ground import Ground
from enorasi_nav.importing.grounds import mapped_grounds, unread_hours
from enorasi_nav.importing.lifts import landings_of
from enorasi_nav.importing.namesakes import without_doubles
from enorasi_nav.importing.osm.areas import lay_areas
from enorasi_nav.importing.osm.model import OsmMap
from enorasi_nav.importing.osm.ways import lay_ways
from enorasi_nav.importing.sources import Map, read_map, read_survey
from enorasi_nav.importing.squares import cross_squares
from enorasi_nav.importing.survey.alike import merge_alike
from enorasi_nav.importing.survey.entries import Survey
from enorasi_nav.importing.survey.items import SurveyItem, items_of, refuse_if_all_wrong
from enorasi_nav.importing.survey.kept import drop_superseded, keep
from enorasi_nav.importing.survey.listed import set_aside, take_back
from enorasi_nav.importing.survey.paths import draw_paths
from enorasi_nav.importing.survey.places import survey_places
from enorasi_nav.importing.survey.pronunciation import respellings_of
from enorasi_nav.importing.survey.tracks import merge_tracks
from enorasi_nav.importing.tags.values import clean
from enorasi_nav.importing.whereabouts import zone_and_country
from enorasi_nav.naming.tongues import known_code
from enorasi_nav.positioning.misplaced import Bounds
from enorasi_nav.site.draft import SiteDraft
from enorasi_nav.site.findings import SURVEY_FINDINGS, Finding
from enorasi_nav.site.limits import JUNCTIONS_PER_MB, SMALL_BOARD_JUNCTIONS
from enorasi_nav.site.site import Site
from enorasi_nav.site.validation import DamageError, validate
from enorasi_nav.text.decoding import Warn
from enorasi_nav.text.safe import quoted
from enorasi_nav.text.tables import fold

StrPath = str | os.PathLike[str]

STAGES = ("Reading the map", "Laying out paths", "Finding crossings", "Tying places to paths")
_SUFFIXES = re.compile(
    r"(\.(osm|pbf|gz|bz2|xml|json|geojson|gpx|csv|kml|kmz|shp|gpkg|zip|xlsx|tcx|fit))+$", re.I
)
_NO_HINTS = Hints()


def _ignore(_message: str) -> None:
    pass


def compile_site(
    map_path: StrPath,
    surveys: Iterable[StrPath] = (),
    bbox: Bounds | None = None,
    *,
    name: str | None = None,
    time_zone: str | None = None,
    language: str | None = None,
    hints: Hints = _NO_HINTS,
    warn: Warn = _ignore,
    progress: Callable[[str], None] = _ignore,
) -> Site:
    """Compile OpenStreetMap data, or paths that were drawn or walked, with any surveys.

    `bbox` is west, south, east and north. `warn` hears of each guess, and of what was not used;
    `site.findings` keeps those and more. `progress` hears each of STAGES as it begins.
    """
    if bbox:
        check_bbox(bbox)
    if time_zone is not None:
        zone_and_country(0.0, 0.0, time_zone)  # A misspelt one need not wait for the map.
    language = "" if language is None else known_code(language)
    path = Path(map_path)
    with without_cycle_collection():
        progress(STAGES[0])
        read = [read_survey(Path(survey), hints, warn) for survey in surveys]
        source = read_map(path, bbox, hints, warn)
        _check_headings(hints, [source.drawn, *read])
        drop_superseded([source.drawn, *read])
        listed = set_aside(read)
        site = _compile(
            source if listed else _handed_over(source), read, path, bbox, time_zone, progress
        )
        if listed and take_back(listed, site):
            site = _compile(source, read, path, bbox, time_zone, _ignore)
    try:
        validate(site.arrays)
    except DamageError as error:
        raise InputError(f"{map_path} cannot be made into a site: {error}.") from None
    if (junctions := len(site.arrays.node_xy)) > SMALL_BOARD_JUNCTIONS:
        warn(
            f"Guiding on {junctions:,} junctions takes about {junctions // JUNCTIONS_PER_MB:,} MB. "
            "For a wearable with less, choose a part of the map with --bbox W,S,E,N."
        )
    for finding in merge_alike(each for each in site.findings if each.kind in SURVEY_FINDINGS):
        warn(finding.message)
    return replace(site, name=clean(name) if name else site.name, language=language)


def _check_headings(hints: Hints, surveys: Sequence[Survey]) -> None:
    for key, heading in hints.columns:
        if key not in POSITIONS and not any(fold(heading) in each.headings for each in surveys):
            raise InputError(f"--column {key}: no file has a column called {quoted(heading)}.")


def _handed_over(source: Map) -> Map:
    """The map's only holder, so that its memory is free once it is laid out."""
    osm, source.osm = source.osm, None
    return Map(osm, source.drawn)


def _compile(
    source: Map,
    surveys: list[Survey],
    path: Path,
    bbox: Bounds | None,
    time_zone: str | None,
    progress: Callable[[str], None],
) -> Site:
    progress(STAGES[1])
    ground, items = _lay_out(source, surveys, str(path), bbox)
    draft = _blank_draft(source, surveys, ground, _SUFFIXES.sub("", path.name))
    outlined = list(mapped_grounds(source.osm, ground.network)) if source.osm else []
    del source
    origin = ground.projection
    draft.time_zone, draft.country = zone_and_country(origin.lat, origin.lon, time_zone)
    if not ground.network.links:
        raise _no_paths(str(path), bbox, draft.findings)
    progress(STAGES[2])
    arc_facts = add_paths(ground, items, draft, outlined)
    draft.findings += unread_hours(ground)
    draft.landings = landings_of(draft, arc_facts)
    respellings = respellings_of(items, ground, draft, arc_facts)
    progress(STAGES[3])
    # What has a position is listed one by one, to be found on the map.
    doubts = [each for each in draft.findings if each.xy is None and not each.source]
    draft.findings[:] = [*merge_alike(doubts), *(f for f in draft.findings if f.xy or f.source)]
    site = finish(ground, items, draft, arc_facts)
    return replace(site, survey=keep(items, ground.projection), respellings=respellings)


def _lay_out(
    source: Map, surveys: Sequence[Survey], name: str, bbox: Bounds | None
) -> tuple[Ground, list[SurveyItem]]:
    if source.osm:
        ground, bounds = _lay_osm(source.osm, bbox)
        items, surveys = [], [source.drawn, *surveys]
    else:
        refuse_if_all_wrong(source.drawn)
        entries = source.drawn.entries
        drawn = [e for e in entries if (e.lines or e.areas) and not e.problem]
        if not drawn:
            raise _no_paths(name, None, [e.unused(e.problem) for e in entries if e.problem])
        lats, lons = np.array([at for entry in drawn for at in entry.positions]).T
        projection, bounds = frame(lats, lons, name, bbox)
        ground = Ground(projection)
        whole = frame(lats, lons, name, None)[1] if bbox else bounds
        items = list(items_of(source.drawn, ground, whole, is_map=True))
    items += [item for survey in surveys for item in items_of(survey, ground, bounds, is_map=False)]
    items = merge_tracks(items, ground.network)
    survey_places(items, ground)
    draw_paths([item for item in items if not item.is_as_mapped], ground)
    cross_squares(ground)
    if bbox:
        crop(ground, bbox)
    return ground, items


def _lay_osm(osm: OsmMap, bbox: Bounds | None) -> tuple[Ground, Bounds]:
    lats, lons = np.array(osm.lats), np.array(osm.lons)
    highways = (way.vertices for way in osm.ways.values() if "highway" in way.tags)
    on_ways = np.fromiter(chain.from_iterable(highways), np.intp)
    if not len(on_ways):
        if osm.ways and not osm.row_of and not osm.cropped:
            raise InputError(f"{osm.name} has ways but none of their nodes; export those too.")
        raise _no_paths(osm.name, bbox, [])
    projection, bounds = frame(lats[on_ways], lons[on_ways], osm.name, bbox)
    ground = Ground(projection)
    xs, ys = projection.to_xy(lats, lons)
    ground.network.add_points(xs + 1j * ys)
    lay_ways(osm, ground.network)
    lay_areas(osm, ground)
    ground.spots = without_doubles(ground.spots)
    return ground, bounds


def _no_paths(name: str, bbox: Bounds | None, findings: list[Finding]) -> InputError:
    where = " inside the box (W,S,E,N: longitude comes first)" if bbox else ""
    cause = next((f" {f.message}" for f in findings if f.kind in SURVEY_FINDINGS), "")
    return InputError(f"{name} has no paths to walk on{where}.{cause}")


def _blank_draft(source: Map, surveys: Sequence[Survey], ground: Ground, name: str) -> SiteDraft:
    drawn = source.drawn
    stated = (credit for each in (drawn, *surveys) for credit in each.credits)
    credits = dict.fromkeys(part for credit in stated for part in credit.split("; "))
    return SiteDraft(
        (not source.osm and drawn.name) or clean(name),
        ground.projection,
        findings=ground.network.findings,
        attribution="; ".join(credits),
        schematic=any(each.schematic for each in (drawn, *surveys)),
    )
