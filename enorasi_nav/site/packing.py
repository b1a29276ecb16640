"""Packs a draft into the flat arrays of a site."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, product
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from enorasi_nav._native.columns import numbers, order_by, shared
from enorasi_nav.geo import Floats
from enorasi_nav.site.arrays import BRANCH_BEARING_M, Indices, SiteArrays
from enorasi_nav.site.connectivity import cells_of, networks, owners, segment_firsts
from enorasi_nav.site.draft import ArcHazards, ArcTable, NodeHazard, SiteDraft
from enorasi_nav.site.records import Label, PathPoint
from enorasi_nav.site.site import Site

_SMALLEST_CELL_M = 25.0
_CELLS_PER_SEGMENT = 2
_MOST_CELLS_OVER_A_SEGMENT = 64
"""On average. Many long diagonals would else make the index grow with their square."""

Columns = dict[str, Any]


def pack(draft: SiteDraft) -> Site:
    return Packer(draft).site()


class Packer:
    """Packs the paths once, so that places can be tied to them and then packed in their turn."""

    def __init__(self, draft: SiteDraft) -> None:
        self._draft = draft
        self._texts = _Texts()
        table = draft.table or _table(draft)
        columns = _geometry(table) | _arc_facts(table, self._texts)
        columns |= _hazards(table.hazards, draft.node_hazards, columns, self._texts)
        columns |= _landings(draft, self._texts)
        self._paths = columns | _grid(columns["point_xy"], columns["shape_start"])
        self._paths["arc_network"] = None

    def site(self) -> Site:
        """The site with the draft's present edges, outlines, places, tours and findings."""
        draft, texts = self._draft, self._texts
        columns = _places(draft, self._paths["arc_length_m"], texts) | _findings(draft, texts)
        columns |= _edges(draft, self._paths["arc_length_m"]) | _outlines(draft) | texts.columns()
        if self._paths["arc_network"] is None:
            self._paths["arc_network"] = networks(SiteArrays(**self._paths, **columns))
        arrays = SiteArrays(**self._paths, **columns)
        site = Site(draft.name, draft.projection, arrays, draft.attribution, draft.schematic)
        return replace(
            site, time_zone=draft.time_zone, country=draft.country, grounds=draft.grounds
        )


class _Texts:
    def __init__(self) -> None:
        self._texts: dict[str, int] = {"": 0}
        self._labels: dict[tuple[tuple[str, str], ...], int] = {(): 0}

    def text(self, text: str) -> int:
        return self._texts.setdefault(text, len(self._texts))

    def texts(self, rows: Iterable[object], field: str) -> Indices:
        """For a field that many rows share."""
        distinct, which = shared([*map(attrgetter(field), rows)])
        return _indices(map(self.text, distinct))[which]

    def label(self, label: Label) -> int:
        return self._labels.setdefault(tuple(label.items()), len(self._labels))

    def labels(self, labels: list[Label]) -> Indices:
        """For rows of which many share one object, as the arcs of a street do."""
        distinct, which = shared(labels)
        return _indices(self.label(label) if label else 0 for label in distinct)[which]

    def columns(self) -> Columns:
        pairs = [pair for label in self._labels for pair in label]
        languages = _indices(self.text(language) for language, _ in pairs)
        texts = _indices(self.text(text) for _, text in pairs)
        encoded = [text.encode(errors="replace") for text in self._texts]
        return {
            "label_start": _starts([len(label) for label in self._labels]),
            "label_language": languages,
            "label_text": texts,
            "text_start": _starts([len(text) for text in encoded]),
            "text_utf8": np.frombuffer(b"".join(encoded), np.uint8),
        }


def _indices(values: Iterable[int]) -> Indices:
    return np.fromiter(values, np.int32)


def _columns(rows: list[Any], prefix: str, **kinds: type) -> Columns:
    """Of the rows' fields with these names."""
    found = zip(kinds.items(), numbers(rows, *kinds), strict=True)
    return {f"{prefix}_{field}": column.astype(kind) for (field, kind), column in found}


def _pairs(pairs: Iterable[Iterable[float]], kind: type) -> NDArray[Any]:
    return np.fromiter(chain.from_iterable(pairs), kind).reshape(-1, 2)


def _starts(counts: Any) -> Indices:
    return np.concatenate(([0], np.cumsum(counts))).astype(np.int32)


def _tails(dart_head: Indices) -> Indices:
    return dart_head.reshape(-1, 2)[:, ::-1].ravel()


def _offsets_m(points: list[PathPoint], lengths_m: Floats) -> Floats:
    """Kept within their arcs, so an offset of infinity is the very end."""
    limits_m = lengths_m[_indices(point.arc for point in points)]
    return np.clip(np.array([point.offset_m for point in points], np.float64), 0.0, limits_m)


def _table(draft: SiteDraft) -> ArcTable:
    shapes = [arc.shape_xy for arc in draft.arcs]
    step_count, culture = numbers(draft.arcs, "step_count", "culture")
    return ArcTable(
        _pairs(draft.node_xy, np.float64),
        _pairs(map(attrgetter("start", "end"), draft.arcs), np.int32),
        _starts(_indices(map(len, shapes))),
        _pairs(chain.from_iterable(shapes), np.float64),
        draft.arcs,
        step_count.astype(np.int32),
        culture,
        ArcHazards.of([(at.arc, at.offset_m, hazard) for at, hazard in draft.arc_hazards]),
    )


def _geometry(table: ArcTable) -> Columns:
    shape_start, point_xy, counts = table.shape_start, table.point_xy, np.diff(table.shape_start)
    firsts, lasts = shape_start[:-1], shape_start[1:] - 1
    steps_m = np.concatenate(([0.0], np.hypot(*np.diff(point_xy, axis=0).T)))
    steps_m[firsts] = 1.0  # any gap keeps the running total strictly rising between arcs
    running_m = np.cumsum(steps_m)
    offsets_m = running_m - np.repeat(running_m[firsts], counts)
    lengths_m = offsets_m[lasts]

    reach_m = np.minimum(lengths_m, BRANCH_BEARING_M)
    aims_m = np.column_stack((running_m[firsts] + reach_m, running_m[lasts] - reach_m)).ravel()
    tails = np.column_stack((firsts, lasts)).ravel()
    east, north = (np.interp(aims_m, running_m, axis) - axis[tails] for axis in point_xy.T)
    bearings_deg = (np.degrees(np.arctan2(east, north)) % 360.0).astype(np.float32)

    dart_head = table.nodes[:, ::-1].astype(np.int32).ravel()
    dart_tail = _tails(dart_head)
    degrees = np.bincount(dart_tail, minlength=len(table.node_xy))
    return {
        "node_xy": table.node_xy,
        "out_start": _starts(degrees),
        "out_dart": order_by(dart_tail, bearings_deg).astype(np.int32),
        "dart_head": dart_head,
        "dart_bearing_deg": bearings_deg,
        "arc_length_m": lengths_m,
        "shape_start": shape_start,
        "point_xy": point_xy,
        "point_offset_m": offsets_m,
        "move_start": _starts(degrees[dart_head]),
    }


def _arc_facts(table: ArcTable, texts: _Texts) -> Columns:
    arcs, which = shared(table.facts)
    columns = _columns(
        arcs, "arc", kind=np.uint8, flags=np.uint32, risk=np.float32, way=np.int64,
        roadside=np.uint8, centre_m=np.float32,
    )  # fmt: skip
    columns |= {
        "arc_label": texts.labels([arc.name for arc in arcs]),
        "arc_street": texts.labels([arc.street for arc in arcs]),
        "arc_hours": texts.texts(arcs, "hours"),
    }
    own = {"arc_culture": table.culture.astype(np.float32), "arc_step_count": table.step_count}
    return own | {name: column[which] for name, column in columns.items()}


def _hazards(
    on_arcs: ArcHazards, on_nodes: list[NodeHazard], geometry: Columns, texts: _Texts
) -> Columns:
    order = order_by(on_arcs.arc, on_arcs.offset_m)
    arcs, lengths_m = on_arcs.arc[order], geometry["arc_length_m"]
    hazards, which = shared([*on_arcs.hazard[order].tolist(), *(row.hazard for row in on_nodes)])
    rows = [row if row.branches else _with_every_move(row, geometry) for row in on_nodes]
    met = owners(_starts([len(row.moves) for row in rows]))
    darts = _indices(chain.from_iterable(row.branches for row in rows))
    firsts = _starts([len(row.branches) for row in rows])[met, None]
    came_by, goes_by = darts[
        firsts + _pairs(chain.from_iterable(r.moves for r in rows), np.int32)
    ].T
    met_hazards = (len(arcs) + met).astype(np.int32)
    branch = order_by(geometry["out_dart"]) - geometry["out_start"][_tails(geometry["dart_head"])]
    moves = geometry["move_start"][came_by ^ 1] + branch[goes_by]
    columns = _columns(
        hazards, "hazard", kind=np.uint8, flags=np.uint32, reach_m=np.float32, lanes=np.uint8,
        speed_kmh=np.uint8,
    )  # fmt: skip
    columns["hazard_label"] = texts.labels([hazard.label for hazard in hazards])
    columns["hazard_hours"] = texts.texts(hazards, "hours")
    return {name: column[which] for name, column in columns.items()} | {
        "arc_hazard_start": _starts(np.bincount(arcs, minlength=len(lengths_m))),
        "arc_hazard": np.arange(len(arcs), dtype=np.int32),
        # An offset of infinity is the very end.
        "arc_hazard_offset_m": np.clip(on_arcs.offset_m[order], 0.0, lengths_m[arcs]),
        "move_hazard_start": _starts(np.bincount(moves, minlength=geometry["move_start"][-1])),
        "move_hazard": met_hazards[np.argsort(moves, kind="stable")],
    }


def _with_every_move(row: NodeHazard, geometry: Columns) -> NodeHazard:
    darts = geometry["out_dart"][slice(*geometry["out_start"][row.node : row.node + 2])].tolist()
    branches = range(len(darts))
    return replace(row, branches=darts, moves=[*product(branches, branches)])


def _edges(draft: SiteDraft, lengths_m: Floats) -> Columns:
    rows = sorted(draft.edges, key=lambda row: (row[0], row[1].from_m))
    arcs, edges = _indices(arc for arc, _ in rows), [edge for _, edge in rows]
    from_m, to_m = np.clip(numbers(edges, "from_m", "to_m"), 0.0, lengths_m[arcs])
    return _columns(edges, "edge", kind=np.uint8, side=np.uint8, away_m=np.float32) | {
        "arc_edge_start": _starts(np.bincount(arcs, minlength=len(lengths_m))),
        "edge_from_m": from_m,
        "edge_to_m": to_m,
    }


def _landings(draft: SiteDraft, texts: _Texts) -> Columns:
    levels = _indices(texts.text(landing.level) for landing in draft.landings)
    columns = _columns(draft.landings, "landing", dart=np.int32, height=np.float32)
    return columns | {"landing_level": levels}


def _outlines(draft: SiteDraft) -> Columns:
    shapes = [outline.xy for outline in draft.outlines]
    return _columns(draft.outlines, "outline", kind=np.uint8) | {
        "outline_start": _starts(_indices(map(len, shapes))),
        "outline_xy": np.concatenate([np.empty((0, 2)), *shapes]).astype(np.float32),
    }


def _places(draft: SiteDraft, lengths_m: Floats, texts: _Texts) -> Columns:
    places = draft.places
    return _columns(places, "place", kind=np.uint8, visit_s=np.float32, between=np.uint8) | {
        "place_id": _indices(texts.text(place.id) for place in places),
        "place_label": _indices(texts.label(place.name) for place in places),
        "place_description": _indices(texts.label(place.description) for place in places),
        "place_other_names": _indices(texts.text("\n".join(p.other_names)) for p in places),
        "place_xy": np.array([place.xy for place in places], np.float64).reshape(-1, 2),
        "place_arc": _indices(place.access.arc for place in places),
        "place_offset_m": _offsets_m([place.access for place in places], lengths_m),
        "place_culture": np.array([place.cultural_value for place in places], np.float32),
        "place_hours": texts.texts(places, "hours"),
        "place_what": texts.texts(places, "what"),
        "place_aliases": _indices(texts.text("\n".join(place.aliases)) for place in places),
        "tour_label": _indices(texts.label(tour.name) for tour in draft.tours),
        "tour_start": _starts([len(tour.places) for tour in draft.tours]),
        "tour_place": _indices(place for tour in draft.tours for place in tour.places),
    }


def _findings(draft: SiteDraft, texts: _Texts) -> Columns:
    positions = [finding.xy or (math.nan, math.nan) for finding in draft.findings]
    return {
        "finding_kind": np.array([finding.kind for finding in draft.findings], np.uint8),
        "finding_text": _indices(texts.text(finding.message) for finding in draft.findings),
        "finding_source": _indices(texts.text(finding.source) for finding in draft.findings),
        "finding_xy": np.array(positions, np.float64).reshape(-1, 2),
    }


def _grid(point_xy: Floats, shape_start: Indices) -> Columns:
    points = segment_firsts(shape_start)
    corner = np.array([axis.min() for axis in point_xy.T])
    extent = np.array([axis.max() for axis in point_xy.T]) - corner
    cell_m = max(_SMALLEST_CELL_M, math.sqrt(extent.prod() / (_CELLS_PER_SEGMENT * len(points))))
    east_m, north_m = np.abs(np.diff(point_xy, axis=0)).take(points, axis=0).T
    while ((east_m / cell_m + 1) * (north_m / cell_m + 1)).mean() > _MOST_CELLS_OVER_A_SEGMENT:
        cell_m *= 2
    columns, rows = (extent // cell_m).astype(int) + 1
    cell_of_point = cells_of(point_xy - corner, cell_m).astype(np.int64)
    first, last = (cell_of_point.take(each, axis=0) for each in (points, points + 1))
    (wests, souths), (widths, heights) = np.minimum(first, last).T, (abs(last - first) + 1).T
    counts = widths * heights
    segment = np.repeat(np.arange(len(points)), counts)
    row, column = np.divmod(np.arange(len(segment)) - _starts(counts)[segment], widths[segment])
    cells = (souths * columns + wests)[segment] + row * columns + column
    return {
        "grid_frame": np.array([*corner, cell_m, columns, rows], np.float64),
        "grid_start": _starts(np.bincount(cells, minlength=columns * rows)),
        "grid_point": points[segment[order_by(cells)]].astype(np.int32),
    }
