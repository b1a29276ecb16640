"""Checks everything that native code takes on trust, since it runs without bounds checks."""

from enum import IntFlag
from typing import Any

import numpy as np
from numpy.typing import NDArray

from enorasi_nav.site import limits
from enorasi_nav.site.arrays import SiteArrays
from enorasi_nav.site.connectivity import NO_NETWORK, cells_of, owners
from enorasi_nav.site.features import (
    Between,
    EdgeKind,
    HazardFlag,
    HazardKind,
    OutlineKind,
    PathFlag,
    PathKind,
    PlaceKind,
    RoadsideFlag,
    Side,
)
from enorasi_nav.site.findings import FindingKind

_ROUNDING_M = 1e-4
_SHORTEST_SEGMENT_M = 1e-3
_SMALLEST_CELL_M = 1.0
# A place or a finding may lie beyond the paths.
_FARTHEST_M = 2 * limits.MAX_REACH_M


class DamageError(ValueError):
    """The arrays contradict each other or break a limit."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise DamageError(otherwise)


def validate(arrays: SiteArrays) -> None:
    # Each stage indexes only by what the stages before it have checked.
    with np.errstate(all="ignore"):
        _check_sizes(arrays)
        _check_runs(arrays)
        _check_ranges(arrays)
        _check_graph(arrays)
        _check_shapes(arrays)
        _check_positions(arrays)
        _check_grid(arrays)


def _check_sizes(a: SiteArrays) -> None:
    arcs = len(a.arc_length_m)
    require(arcs, "it has no paths")
    for count, limit, things in (
        (len(a.node_xy), limits.MAX_JUNCTIONS, "junctions"),
        (arcs, limits.MAX_ARCS, "paths"),
        (len(a.point_xy), limits.MAX_POINTS, "points"),
        (len(a.place_id), limits.MAX_PLACES, "places"),
    ):
        require(count <= limit, f"it has {count:,} {things}, over the limit of {limit:,}")
    rows = {
        "out_dart dart_head dart_bearing_deg": 2 * arcs,
        "arc_kind arc_flags arc_risk arc_culture arc_label arc_step_count arc_network": arcs,
        "arc_way arc_roadside arc_street arc_centre_m arc_hours": arcs,
        "hazard_hours": len(a.hazard_kind),
        "place_hours place_what place_aliases": len(a.place_id),
        "edge_side edge_from_m edge_to_m edge_away_m": len(a.edge_kind),
        "landing_height landing_level": len(a.landing_dart),
        "point_offset_m": len(a.point_xy),
        "hazard_flags hazard_label hazard_reach_m hazard_lanes hazard_speed_kmh": len(
            a.hazard_kind
        ),
        "arc_hazard_offset_m": len(a.arc_hazard),
        "place_label place_description place_other_names place_kind place_xy place_arc "
        "place_offset_m place_culture place_visit_s place_between": len(a.place_id),
        "label_text": len(a.label_language),
        "finding_text finding_source finding_xy": len(a.finding_kind),
        "grid_frame": 5,
    }
    for names, count in rows.items():
        for name in names.split():
            require(len(getattr(a, name)) == count, f"{name} has the wrong length")


def _check_runs(a: SiteArrays) -> None:
    def runs(name: str, count: int, total: int, least: int = 0, most: int = 1 << 31) -> None:
        start = getattr(a, name)
        whole = count >= 0 and len(start) == count + 1 and start[0] == 0 and start[-1] == total
        sound = whole and start.min() >= 0 and _within(np.diff(start), least, most)
        require(sound, f"{name} is out of order")

    arcs, moves = len(a.arc_length_m), len(a.move_hazard_start) - 1
    runs("out_start", len(a.node_xy), 2 * arcs, most=limits.MAX_BRANCHES)
    runs("shape_start", arcs, len(a.point_xy), least=2)
    runs("arc_hazard_start", arcs, len(a.arc_hazard))
    runs("arc_edge_start", arcs, len(a.edge_kind))
    runs("outline_start", len(a.outline_kind), len(a.outline_xy), least=2)
    runs("move_start", 2 * arcs, moves)
    runs("move_hazard_start", moves, len(a.move_hazard), most=limits.MAX_HAZARDS_PER_MOVE)
    runs("tour_start", len(a.tour_label), len(a.tour_place), least=1)
    runs("label_start", len(a.label_start) - 1, len(a.label_language))
    runs("text_start", len(a.text_start) - 1, len(a.text_utf8))
    runs("grid_start", len(a.grid_start) - 1, len(a.grid_point))


def _check_ranges(a: SiteArrays) -> None:
    arcs = len(a.arc_length_m)
    counts = {
        "out_dart landing_dart": 2 * arcs,
        "dart_head": len(a.node_xy),
        "place_arc": arcs,
        "arc_hazard move_hazard": len(a.hazard_kind),
        "tour_place": len(a.place_id),
        "grid_point": len(a.point_xy) - 1,
        "arc_label hazard_label place_label place_description tour_label": len(a.label_start) - 1,
        "place_id place_other_names label_language label_text finding_text": len(a.text_start) - 1,
        "arc_street": len(a.label_start) - 1,
        "finding_source landing_level arc_hours hazard_hours": len(a.text_start) - 1,
        "place_hours place_what place_aliases": len(a.text_start) - 1,
        "edge_kind": len(EdgeKind),
        "outline_kind": len(OutlineKind),
        "edge_side": len(Side),
        "arc_kind": len(PathKind),
        "hazard_kind": len(HazardKind),
        "place_kind": len(PlaceKind),
        "finding_kind": len(FindingKind),
    }
    ranges = {names: (0.0, count - 1.0) for names, count in counts.items()} | {
        "arc_flags": (0, _every(PathFlag)),
        "hazard_flags": (0, _every(HazardFlag)),
        "arc_roadside": (0, _every(RoadsideFlag)),
        "arc_way": (0, limits.MAX_WAY_ID),
        "place_between": (0, _every(Between)),
        "arc_centre_m edge_away_m": (0, limits.MAX_ASIDE_M),
        "hazard_lanes": (0, limits.MAX_LANES),
        "hazard_speed_kmh": (0, limits.MAX_SPEED_KMH),
        "arc_network": (NO_NETWORK, arcs - 1),
        "arc_risk arc_culture place_culture": (0, 1),
        "arc_step_count": (0, limits.MAX_STEP_COUNT),
        "dart_bearing_deg": (0, 360),
        "hazard_reach_m": (0, limits.MAX_HAZARD_REACH_M),
        "place_visit_s": (0, limits.MAX_VISIT_S),
        "landing_height": (-limits.MAX_STOREYS, limits.MAX_STOREYS),
        "node_xy point_xy place_xy outline_xy": (-_FARTHEST_M, _FARTHEST_M),
    }
    for names, (least, most) in ranges.items():
        for name in names.split():
            require(_within(getattr(a, name), least, most), f"{name} is out of range")
    placed = a.finding_xy[~np.isnan(a.finding_xy).all(axis=1)]
    require(_within(placed, -_FARTHEST_M, _FARTHEST_M), "finding_xy is out of range")


def _check_graph(a: SiteArrays) -> None:
    once = np.bincount(a.out_dart, minlength=len(a.out_dart)) == 1
    tails_agree = np.array_equal(a.dart_head[a.out_dart ^ 1], owners(a.out_start))
    require(once.all() and tails_agree, "its junctions and paths disagree")
    branches = np.diff(a.out_start)[a.dart_head]
    require(np.array_equal(np.diff(a.move_start), branches), "its moves and junctions disagree")


def _check_shapes(a: SiteArrays) -> None:
    firsts, lasts = a.shape_start[:-1], a.shape_start[1:] - 1
    for points, nodes in ((firsts, a.dart_head[1::2]), (lasts, a.dart_head[::2])):
        gaps_m = a.point_xy.take(points, axis=0) - a.node_xy.take(nodes, axis=0)
        require(_within(gaps_m, -_ROUNDING_M, _ROUNDING_M), "a path misses its junction")
    lengths_m = np.hypot(*np.diff(a.point_xy, axis=0).T)
    sound = lengths_m >= _SHORTEST_SEGMENT_M
    sound &= np.abs(np.diff(a.point_offset_m) - lengths_m) <= _ROUNDING_M
    sound[lasts[:-1]] = True
    ends_agree = np.array_equal(a.point_offset_m[lasts], a.arc_length_m)
    starts_agree = not a.point_offset_m[firsts].any()
    require(sound.all() and ends_agree and starts_agree, "a path's length and shape disagree")


def _check_positions(a: SiteArrays) -> None:
    hazard_arc, edge_arc = owners(a.arc_hazard_start), owners(a.arc_edge_start)
    for arcs, offsets_m, thing in (
        (hazard_arc, a.arc_hazard_offset_m, "a hazard"),
        (edge_arc, a.edge_from_m, "an edge"),
        (edge_arc, a.edge_to_m, "an edge"),
        (a.place_arc, a.place_offset_m, "a place"),
    ):
        on_arc = (offsets_m >= 0) & (offsets_m <= a.arc_length_m[arcs])
        require(on_arc.all(), f"{thing} lies beyond the end of its path")
    in_order = (np.diff(a.arc_hazard_offset_m) >= 0) | (np.diff(hazard_arc) > 0)
    require(in_order.all(), "a path's hazards are out of order")
    require((a.edge_from_m <= a.edge_to_m).all(), "an edge ends before it begins")


def _check_grid(a: SiteArrays) -> None:
    cell_m, counts = a.grid_frame[2], a.grid_frame[3:]
    sized = _SMALLEST_CELL_M <= cell_m <= 4 * _FARTHEST_M and counts.min() >= 1
    whole = not (counts % 1).any() and counts.prod() == len(a.grid_start) - 1
    require(sized and whole, "its index has the wrong size")
    cell_of_point = cells_of(a.point_xy - a.grid_frame[:2], cell_m)
    for axis, count in zip(cell_of_point.T, counts, strict=True):
        require(_within(axis, 0, count - 1), "its index misses a path")
    # A search that widens until it meets a segment must meet each one where it starts.
    cell = (cell_of_point @ (1, counts[0])).astype(np.int32)
    listed = np.zeros(len(cell), np.bool_)
    listed[a.grid_point[cell[a.grid_point] == owners(a.grid_start)]] = True
    is_last = np.zeros(len(cell), np.bool_)
    is_last[a.shape_start[1:] - 1] = True
    require((listed | is_last).all() and not is_last[a.grid_point].any(), "its index misses a path")


def _within(values: NDArray[Any], least: float, most: float) -> bool:
    """False for NaN too."""
    return not values.size or least <= values.min().item() <= values.max().item() <= most


def _every(flags: type[IntFlag]) -> int:
    return sum(int(flag) for flag in flags)
