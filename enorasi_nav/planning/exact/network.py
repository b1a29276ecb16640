"""A request as a directed graph in which every route is a walk from SOURCE to SINK.

Arcs are cut wherever the start or a stop lies. A vertex is one of the resulting stretches, walked
one way; an edge is a step onto a stretch, and carries the cost of both. All of the objective but
repeats and places left out is then a sum over edges.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from enorasi_nav.frozen import frozen
from enorasi_nav.geo import Floats, bearing_deg, turn_deg
from enorasi_nav.planning.costs import Costs
from enorasi_nav.planning.features import Mask
from enorasi_nav.planning.request import Request, Stop
from enorasi_nav.planning.route import Piece
from enorasi_nav.site.records import PathPoint

SOURCE, SINK = 0, 1
"""The two vertices that are not stretches. Of any other, `vertex ^ 1` is the reverse."""
NOWHERE = -1
_BEHIND_DEG = 90.0
_ON_NODE_M = 1e-6

Integers = NDArray[np.int64]


class Goal(NamedTuple):
    stop: Stop
    location: int
    reward: float | None
    """The cost of leaving it out; None where it must be visited."""


@frozen
class ExactNetwork:
    """A location is one of the site's nodes, or a cut in an arc."""

    pieces: list[Piece]
    reaches: Integers
    """By vertex: the location at its far end, or NOWHERE if no stop can be visited from it."""
    repeat_cost: Floats
    """By vertex: of each walk along it or its reverse, after the first."""
    goals: list[Goal]
    most_danger: float
    wait_rate: float

    tail: Integers
    head: Integers
    cost: Floats
    time_s: Floats
    danger: Floats
    turns_at_stop: Mask
    """By edge: it turns round where only a visit allows that."""

    def only(self, edges: Mask) -> "ExactNetwork":
        names = ("tail", "head", "cost", "time_s", "danger", "turns_at_stop")
        return replace(self, **{name: getattr(self, name)[edges] for name in names})


class _Step(NamedTuple):
    tail: int
    head: int
    cost: float = 0.0
    time_s: float = 0.0
    danger: float = 0.0
    turns_at_stop: bool = False


def build_network(costs: Costs, request: Request, most_danger: float = math.inf) -> ExactNetwork:
    stretches = _Stretches(costs, request)
    goals = [Goal(stop, stretches.locate(stop.point), None) for stop in request.via]
    goals += [Goal(s, stretches.locate(s.point), costs.reward(s)) for s in request.optional]
    reaches = _arrivals(stretches, costs)
    steps = [
        *_first_steps(stretches, costs, request),
        *_steps_on(stretches, costs),
        *_steps_at_stops(stretches, costs, reaches, goals, request.end),
    ]
    tail, head, step_cost, step_time_s, step_danger, turns = np.reshape(steps, (-1, 6)).T
    onto = head.astype(np.int64)
    cost = step_cost + np.array(stretches.cost)[onto]
    network = ExactNetwork(
        stretches.pieces,
        np.array(reaches),
        np.array(stretches.repeat_cost),
        goals,
        most_danger,
        costs.wait_rate,
        tail.astype(np.int64),
        onto,
        cost,
        step_time_s + np.array(stretches.time_s)[onto],
        step_danger + np.array(stretches.danger)[onto],
        turns > 0,
    )
    return network.only(np.isfinite(cost))


class _Stretches:
    def __init__(self, costs: Costs, request: Request) -> None:
        self._costs, self._arrays = costs, costs.site.arrays
        self._cuts: dict[int, dict[float, int]] = defaultdict(dict)
        self._location_count = costs.site.node_count
        for stop in (request.end, *request.via, *request.optional):
            self.locate(stop.point)
        self.pieces = [Piece(NOWHERE, 0.0, 0.0)] * 2
        self.reaches = [self.locate(request.start), NOWHERE]
        self.cost, self.time_s, self.repeat_cost = [0.0, 0.0], [0.0, 0.0], [0.0, 0.0]
        self.danger = [0.0, 0.0]
        self.of_dart: list[range] = []
        for arc in range(costs.site.arc_count):
            self._add(arc)
        for arc in request.closed_arcs:
            self._close(arc, request.start)

    def locate(self, point: PathPoint) -> int:
        """The location of a point, which is cut into its arc if it is new."""
        if point.offset_m <= _ON_NODE_M:
            return int(self._arrays.dart_head[2 * point.arc + 1])
        if point.offset_m >= self._arrays.arc_length_m[point.arc] - _ON_NODE_M:
            return int(self._arrays.dart_head[2 * point.arc])
        if point.offset_m not in self._cuts[point.arc]:
            self._cuts[point.arc][point.offset_m] = self._location_count
            self._location_count += 1
        return self._cuts[point.arc][point.offset_m]

    def _add(self, arc: int) -> None:
        costs, first = self._costs, len(self.pieces)
        length_m = float(self._arrays.arc_length_m[arc])
        spots = range(costs.spot_start[arc], costs.spot_start[arc + 1])
        for from_m, to_m in pairwise((0.0, *sorted(self._cuts[arc]), length_m)):
            limit_m = to_m if to_m < length_m else math.inf
            met = [spot for spot in spots if from_m <= costs.spot_offset_m[spot] < limit_m]
            span_m = to_m - from_m
            cost = costs.arc_rate[arc] * span_m + sum(costs.spot_cost[spot] for spot in met)
            time_s = costs.arc_pace_s_m[arc] * span_m + sum(costs.spot_time_s[spot] for spot in met)
            self.pieces.append(Piece(2 * arc, from_m, to_m))
            self.pieces.append(Piece(2 * arc + 1, length_m - to_m, length_m - from_m))
            self.reaches += [self.locate(PathPoint(arc, at_m)) for at_m in (to_m, from_m)]
            self.cost += [cost] * 2
            self.time_s += [time_s] * 2
            self.danger += [costs.arc_danger_rate[arc] * span_m + sum(costs.spot_danger[met])] * 2
            self.repeat_cost += [costs.arc_repeat_rate[arc] * span_m] * 2
        end = len(self.pieces)
        self.of_dart += [range(first, end, 2), range(end - 1, first, -2)]

    def _close(self, arc: int, start: PathPoint) -> None:
        """Bar all of an arc but the ways off it from a start that lies within it."""
        inside = arc == start.arc and start.offset_m in self._cuts[arc]
        for dart in (2 * arc, 2 * arc + 1):
            for vertex in self.of_dart[dart]:
                self.cost[vertex] = math.inf
                if inside and self.reaches[vertex] == self.reaches[SOURCE]:
                    break


def _arrivals(stretches: _Stretches, costs: Costs) -> list[int]:
    """A walker on a dart that may not be used visits nothing until the way is open."""
    usable = costs.dart_usable
    open_nodes = set(costs.site.arrays.dart_head[np.flatnonzero(usable) ^ 1].tolist())
    return [
        location if vertex == SOURCE or usable[piece.dart] or location in open_nodes else NOWHERE
        for vertex, (piece, location) in enumerate(
            zip(stretches.pieces, stretches.reaches, strict=True)
        )
    ]


def _first_steps(stretches: _Stretches, costs: Costs, request: Request) -> Iterator[_Step]:
    start, heading_deg, rule = request.start, request.heading_deg, request.turn_round
    backs_out = False
    if stretches.reaches[SOURCE] < costs.site.node_count:
        ways_deg = dict(_ways_from_node(stretches, costs, start))
    else:
        backs_out = heading_deg is not None and start.arc in request.closed_arcs
        ways_deg = dict(_ways_along_arc(stretches, costs, start, backs_out))
    if heading_deg is None:
        yield from (_Step(SOURCE, vertex) for vertex in ways_deg)
        return
    turns = sorted((abs(turn_deg(heading_deg, way)), vertex) for vertex, way in ways_deg.items())
    for angle_deg, vertex in turns[-1:] if backs_out else turns:
        behind = angle_deg > _BEHIND_DEG
        if backs_out or rule != ("forbidden" if behind else "forced"):
            free = behind and rule == "free"
            yield _Step(SOURCE, vertex, 0.0 if free else costs.turn_cost(angle_deg))


def _ways_from_node(
    stretches: _Stretches, costs: Costs, start: PathPoint
) -> Iterator[tuple[int, float]]:
    """Each vertex by which the walker may set off, with its bearing."""
    site, usable = costs.site, costs.dart_usable
    darts = site.darts_from(stretches.reaches[SOURCE])
    stranded = not usable[darts].any()
    first_move = site.arrays.move_start[2 * start.arc + (start.offset_m <= _ON_NODE_M)]
    for move, dart in enumerate(darts, first_move):
        if (usable[dart] or (stranded and not usable[dart ^ 1])) and not costs.move_barred[move]:
            yield stretches.of_dart[dart][0], float(site.arrays.dart_bearing_deg[dart])


def _ways_along_arc(
    stretches: _Stretches, costs: Costs, start: PathPoint, either_way: bool
) -> Iterator[tuple[int, float]]:
    usable, here = costs.dart_usable, stretches.reaches[SOURCE]
    for dart in (2 * start.arc, 2 * start.arc + 1):
        if either_way or usable[dart] or not usable[dart ^ 1]:
            vertex = next(v for v in stretches.of_dart[dart] if stretches.reaches[v ^ 1] == here)
            points, offsets_m = costs.site.shape(dart)
            ahead = np.searchsorted(offsets_m[:-1], stretches.pieces[vertex].from_m, side="right")
            yield vertex, bearing_deg(*(points[ahead] - points[ahead - 1]))


def _steps_on(stretches: _Stretches, costs: Costs) -> Iterator[_Step]:
    """Along each dart, and by each move at its head."""
    site = costs.site
    for dart, vertices in enumerate(stretches.of_dart):
        for before, after in pairwise(vertices):
            yield _Step(before, after)
        onward = site.darts_from(site.arrays.dart_head[dart])
        for move, next_dart in enumerate(onward, site.arrays.move_start[dart]):
            onto = stretches.of_dart[next_dart][0]
            toll = costs.move_cost[move], costs.move_time_s[move], costs.move_danger[move]
            yield _Step(vertices[-1], onto, *toll)


def _steps_at_stops(
    stretches: _Stretches, costs: Costs, reaches: list[int], goals: list[Goal], end: Stop
) -> Iterator[_Step]:
    """Turning round at a stop, and finishing."""
    stop_locations = {goal.location for goal in goals}
    end_location = stretches.locate(end.point)
    for vertex, location in enumerate(reaches):
        if location == end_location:
            yield _Step(vertex, SINK)
        may_turn = vertex != SOURCE and location in stop_locations
        if may_turn and costs.dart_usable[stretches.pieces[vertex ^ 1].dart]:
            yield _Step(vertex, vertex ^ 1, costs.turn_round_cost, turns_at_stop=True)
