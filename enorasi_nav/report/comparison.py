"""A route beside the shortest way through the same stops."""

from itertools import groupby

import numpy as np
import shapely

from enorasi_nav.errors import NoRouteError
from enorasi_nav.frozen import frozen
from enorasi_nav.geo import Floats, wrap_deg
from enorasi_nav.planning.costs import risk_bands
from enorasi_nav.planning.planner import Planner
from enorasi_nav.planning.profile import Profile
from enorasi_nav.planning.request import Request
from enorasi_nav.planning.route import Route
from enorasi_nav.planning.wording import listed
from enorasi_nav.report.content import Column, ReportRow, ReportTable
from enorasi_nav.site.features import ROADS, HazardKind, PathKind
from enorasi_nav.site.records import PathPoint
from enorasi_nav.text.counting import counted

SIMPLIFY_M = 2.0
"""Wiggles smaller than a path is wide are not turns."""
TURN_DEG = 30.0
ABRUPT_TURN_DEG = 60.0
_CROSSINGS = (HazardKind.ROAD_CROSSING, HazardKind.RAIL_CROSSING, HazardKind.TRAM_CROSSING)
_SAME_LENGTH_M = 0.5
_NOTABLE_RISK_M = 10.0
"""A route that is this much worse than the shortest must not be praised without saying so."""


@frozen
class Measures:
    length_m: float
    turns: int
    abrupt_turns: int
    flights: int
    crossings: int
    other_hazards: int
    road_m: float
    medium_risk_m: float
    high_risk_m: float


def corners_deg(line_xy: Floats) -> Floats:
    """The size of each corner that is left once the line is simplified by Douglas-Peucker."""
    simple = shapely.simplify(shapely.LineString(line_xy), SIMPLIFY_M, preserve_topology=False)
    east, north = np.diff(shapely.get_coordinates(simple), axis=0).T
    bearings_deg: Floats = np.degrees(np.arctan2(east, north))
    return np.abs(wrap_deg(np.diff(bearings_deg)))


def measure(route: Route, profile: Profile) -> Measures:
    site = route.site
    arcs = [piece.dart >> 1 for piece in route.pieces]
    lengths_m = np.diff(route.piece_starts_m)
    kinds = site.arrays.arc_kind[arcs]
    _, medium_m, high_m = np.bincount(risk_bands(site.arrays, profile)[arcs], lengths_m, 3)
    crossings = [site.hazard(hazard).kind in _CROSSINGS for _, hazard in route.hazards]
    corners = corners_deg(route.line_xy)
    return Measures(
        length_m=route.length_m,
        turns=int((corners > TURN_DEG).sum()),
        abrupt_turns=int((corners > ABRUPT_TURN_DEG).sum()),
        flights=sum(int(kind) == PathKind.STEPS for kind, _ in groupby(kinds[lengths_m > 0])),
        crossings=sum(crossings),
        other_hazards=len(crossings) - sum(crossings),
        road_m=float(lengths_m[np.isin(kinds, list(ROADS))].sum()),
        medium_risk_m=float(medium_m),
        high_risk_m=float(high_m),
    )


def shortest_like(route: Route, closed_arcs: frozenset[int] = frozenset()) -> Route | None:
    """None where the route is itself the shortest that can be found."""
    dart, from_m, _ = route.pieces[0]
    length_m = float(route.site.arrays.arc_length_m[dart >> 1])
    start = PathPoint(dart >> 1, max(0.0, length_m - from_m) if dart & 1 else from_m)
    *via, end = (visit.stop for visit in route.visits)
    request = Request(start, end, tuple(via), closed_arcs=closed_arcs)
    try:
        shortest = Planner(route.site, "shortest").plan(request)
    except NoRouteError:
        return None
    return shortest if shortest.length_m < route.length_m - _SAME_LENGTH_M else None


def comparison_sentence(ours: Measures, shortest: Measures | None) -> str:
    if shortest is None:
        return "No shorter way was found."
    changes = (
        (ours.flights - shortest.flights, "flight of steps", "flights of steps"),
        (ours.crossings - shortest.crossings, "crossing", "crossings"),
        (ours.abrupt_turns - shortest.abrupt_turns, "abrupt turn", "abrupt turns"),
    )
    fewer = [counted(-n, f"fewer {one}", f"fewer {many}") for n, one, many in changes if n < 0]
    more = [counted(n, f"more {one}", f"more {many}") for n, one, many in changes if n > 0]
    risky_m = round(ours.high_risk_m - shortest.high_risk_m)
    if risky_m >= _NOTABLE_RISK_M:
        more.append(f"{risky_m:,} more metres on high-risk paths")
    extra = counted(round(ours.length_m - shortest.length_m), "metre")
    clauses = [f"It is {extra} longer than the shortest way"]
    if fewer:
        clauses.append(f"with {listed(fewer)}")
    if more:
        clauses.append(f"{'but' if fewer else 'with'} {listed(more)}")
    return ", ".join(clauses) + "."


def comparison_table(ours: Measures, shortest: Measures | None) -> ReportTable:
    titles = {
        "length_m": "Length",
        "flights": "Flights of steps",
        "crossings": "Road and rail crossings",
        "other_hazards": "Other hazards",
        "high_risk_m": "On high-risk paths",
        "medium_risk_m": "On medium-risk paths",
        "road_m": "Along roads",
        "turns": f"Turns (over {TURN_DEG:g}°)",
        "abrupt_turns": f"Abrupt turns (over {ABRUPT_TURN_DEG:g}°)",
    }

    def cell(measures: Measures, name: str) -> str:
        return f"{getattr(measures, name):,.0f}{' m' if name.endswith('_m') else ''}"

    return ReportTable(
        "Beside the shortest way",
        [Column("Measure"), Column("This route", numeric=True), Column("Shortest", numeric=True)],
        [
            ReportRow((title, cell(ours, name), cell(shortest or ours, name)))
            for name, title in titles.items()
        ],
        unfolded=True,
        counted=False,
    )
