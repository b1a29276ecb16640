"""The site itself, which every report shows: paths by risk, hazards and places."""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from enorasi_nav.frozen import frozen
from enorasi_nav.geo import Floats
from enorasi_nav.planning.costs import risk_bands
from enorasi_nav.planning.profile import Profile
from enorasi_nav.report import words
from enorasi_nav.report.content import Column, MapLayer, Mark, Point, ReportRow, ReportTable
from enorasi_nav.site.arrays import SiteArrays
from enorasi_nav.site.connectivity import Mask, owners
from enorasi_nav.site.features import ROADS, OutlineKind, PathFlag, PathKind, PlaceKind
from enorasi_nav.site.records import in_language
from enorasi_nav.site.site import Site
from enorasi_nav.site.summary import distance

_MOST_ARCS_UNCROPPED = 10_000
"""Of a larger site, a route's report holds only the surroundings, to stay small enough to mail."""
_SURROUNDINGS_M = 1000.0
_PLACE_LAYERS = {
    "sight": ("Sight", {PlaceKind.SIGHT}),
    "service": (
        "Toilet (T), water (W), exit (E)",
        {PlaceKind.TOILET, PlaceKind.WATER, PlaceKind.EXIT},
    ),
    "place": ("Bench or other place", {PlaceKind.BENCH, PlaceKind.OTHER}),
}
_OUTLINES = {
    "road": ("Road", (OutlineKind.ROAD, OutlineKind.MAIN_ROAD)),
    "water": ("Water", (OutlineKind.WATER, OutlineKind.ISLAND)),
    "shore": ("Stream or shore", (OutlineKind.SHORE,)),
    "building": ("Building", (OutlineKind.BUILDING,)),
    "wall": ("Wall, fence or drop", (OutlineKind.WALL, OutlineKind.DROP)),
    "rails": ("Rails", (OutlineKind.RAILS,)),
}
_BADGES = {PlaceKind.TOILET: "T", PlaceKind.WATER: "W", PlaceKind.EXIT: "E"}


@frozen
class Backdrop:
    layers: list[MapLayer]
    tables: list[ReportTable]
    sentence: str


def backdrop(site: Site, profile: Profile, around_xy: Floats | None = None) -> Backdrop:
    """The whole site; of a large one, only what lies round `around_xy` if that is given."""
    arrays = site.arrays
    is_cropped = around_xy is not None and site.arc_count > _MOST_ARCS_UNCROPPED

    def kept(xy: Floats) -> Mask:
        if around_xy is None or not is_cropped:
            return np.ones(len(xy), np.bool_)
        least, most = around_xy.min(axis=0), around_xy.max(axis=0)
        near: Mask = np.all((xy >= least - _SURROUNDINGS_M) & (xy <= most + _SURROUNDINGS_M), 1)
        return near

    arcs = np.logical_or.reduceat(kept(arrays.point_xy), arrays.shape_start[:-1])
    hazard_xy = hazard_positions(arrays)
    hazards = np.flatnonzero(kept(hazard_xy) & ~np.isnan(hazard_xy[:, 0])).tolist()
    path_layers, path_table = _paths(site, profile, arcs)
    hazard_layer, hazard_table = _hazards(site, {i: tuple(hazard_xy[i].tolist()) for i in hazards})
    place_layers, place_table = _places(site, np.flatnonzero(kept(arrays.place_xy)).tolist())
    extent = f"The site's paths within {distance(_SURROUNDINGS_M)}" if is_cropped else "Paths"
    return Backdrop(
        [*path_layers, hazard_layer, *place_layers, *_outlines(site, arcs, kept)],
        [place_table, hazard_table, path_table],
        f"{extent} are drawn by risk. Zoom in to see every hazard and place.",
    )


def hazard_positions(arrays: SiteArrays) -> Floats:
    """By hazard; NaN for one that no walk meets."""
    xy = np.full((len(arrays.hazard_kind), 2), np.nan)
    moves = owners(arrays.move_hazard_start)
    darts = np.searchsorted(arrays.move_start, moves, side="right") - 1
    xy[arrays.move_hazard] = arrays.node_xy[arrays.dart_head[darts]]
    # Arcs are laid end to end, a metre apart, so that one interpolation serves them all.
    starts_m = np.concatenate(([0.0], np.cumsum(arrays.arc_length_m + 1.0)))
    points_m = starts_m[owners(arrays.shape_start)] + arrays.point_offset_m
    hazards_m = starts_m[owners(arrays.arc_hazard_start)] + arrays.arc_hazard_offset_m
    for axis in range(2):
        xy[arrays.arc_hazard, axis] = np.interp(hazards_m, points_m, arrays.point_xy[:, axis])
    return xy


def _paths(site: Site, profile: Profile, kept: Mask) -> tuple[list[MapLayer], ReportTable]:
    arrays = site.arrays
    shapes = np.split(arrays.point_xy, arrays.shape_start[1:-1])
    closed = arrays.arc_flags & int(PathFlag.CLOSED) != 0
    styles = np.where(closed, "closed", np.array(words.RISK_BANDS)[risk_bands(arrays, profile)])
    alike: dict[tuple[int, int, str], list[int]] = defaultdict(list)
    facts = (column[kept].tolist() for column in (arrays.arc_label, arrays.arc_kind, styles))
    for arc, label, kind, style in zip(np.flatnonzero(kept).tolist(), *facts, strict=True):
        alike[label, kind, style].append(arc)

    titles = {band: f"{band.capitalize()} risk" for band in words.RISK_BANDS} | {"closed": "Closed"}
    lines: dict[str, list[Floats]] = defaultdict(list)
    notes: dict[str, list[str]] = defaultdict(list)
    rows = []
    for (label, _, style), arcs in alike.items():
        name, lengths_m = words.path_name(site, arcs[0]), arrays.arc_length_m[arcs]
        lines[style] += [shapes[arc] for arc in arcs]
        notes[style] += [f"{name}: {titles[style].lower()}"] * len(arcs)
        # Unnamed paths of one kind lie all over the site, so their row points nowhere.
        x, y = shapes[arcs[lengths_m.argmax()]][0] if label else (None, None)
        cells = (
            name if label else f"{name}, unnamed",
            style.capitalize(),
            distance(lengths_m.sum()),
        )
        rows.append(
            (-lengths_m.sum(), ReportRow(cells, None if x is None or y is None else (x, y)))
        )

    def of_kinds(*kinds: PathKind) -> list[Floats]:
        return [shapes[arc] for arc in np.flatnonzero(kept & np.isin(arrays.arc_kind, kinds))]

    layers = [
        *(MapLayer(style, title, lines[style], notes[style]) for style, title in titles.items()),
        MapLayer("steps", "Steps", of_kinds(PathKind.STEPS, PathKind.ESCALATOR)),
    ]
    return layers, ReportTable(
        "Paths",
        [Column("Path"), Column("Risk"), Column("Length", numeric=True)],
        [row for _, row in sorted(rows, key=lambda pair: pair[0])],
        "Longest first. Risk is that of a fall or a collision, judged from the map or set by "
        "the survey.",
    )


def _outlines(site: Site, arcs: Mask, kept: Callable[[Floats], Mask]) -> list[MapLayer]:
    arrays = site.arrays
    points_xy = arrays.outline_xy.astype(np.float64)
    is_near = kept(points_xy)
    lines = defaultdict(list)
    for kind, span in zip(
        arrays.outline_kind.tolist(), pairwise(arrays.outline_start), strict=True
    ):
        if is_near[slice(*span)].any():
            lines[kind].append(points_xy[slice(*span)])
    # Where a road has no sides, its arc is its middle.
    middles = arcs & np.isin(arrays.arc_kind, list(ROADS)) & (arrays.arc_roadside == 0)
    lines[OutlineKind.ROAD] += [site.shape(2 * arc)[0] for arc in np.flatnonzero(middles).tolist()]
    return [
        MapLayer(style, title, [line for kind in kinds for line in lines[kind]])
        for style, (title, kinds) in _OUTLINES.items()
    ]


def _hazards(site: Site, positions: dict[int, Point]) -> tuple[MapLayer, ReportTable]:
    marks = []
    for index, xy in positions.items():
        hazard = site.hazard(index)
        marks.append(Mark(xy, words.hazard_name(hazard), words.hazard_facts(hazard)))
    marks.sort(key=lambda mark: (mark.label, mark.note))
    rows = [ReportRow((it.label, it.note, words.position(site, it.xy)), it.xy) for it in marks]
    columns = [Column("Hazard"), Column("What is known"), Column("Position", numeric=True)]
    return MapLayer("hazard", "Hazard", marks=marks), ReportTable("Hazards", columns, rows)


def _places(site: Site, indices: list[int]) -> tuple[list[MapLayer], ReportTable]:
    places = sorted(map(site.place, indices), key=lambda p: (p.kind, words.place_name(p).lower()))
    rows, marks = [], []
    for place in places:
        name, kind = words.place_name(place), words.PLACE_KINDS[place.kind]
        rows.append(ReportRow((name, kind, words.position(site, place.xy)), place.xy))
        note = in_language(place.description, words.LANGUAGE) or kind
        marks.append((place, Mark(place.xy, name, note, _BADGES.get(place.kind, ""))))
    # Where labels compete for room, the earlier wins.
    marks.sort(key=lambda pair: -pair[0].cultural_value)
    layers = [
        MapLayer(style, title, marks=[mark for place, mark in marks if place.kind in kinds])
        for style, (title, kinds) in _PLACE_LAYERS.items()
    ]
    columns = [Column("Place"), Column("Kind"), Column("Position", numeric=True)]
    return layers, ReportTable("Places", columns, rows)
