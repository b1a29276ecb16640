"""Turns the programme's whole numbers back into a route."""

from collections import defaultdict

import numpy as np

from enorasi_nav.frozen import frozen
from enorasi_nav.geo import Floats
from enorasi_nav.planning.exact.network import SOURCE, ExactNetwork, Goal
from enorasi_nav.planning.request import Request, Stop
from enorasi_nav.planning.route import Piece, Route, Visit, missed_stops
from enorasi_nav.planning.schedule import ALWAYS, forfeit, windows_of

_WINDOW_SLACK_S = 1e-6
_ROUNDING_S = 1e-3


@frozen
class ExactWalk:
    pieces: tuple[Piece, ...]
    visits: tuple[Visit, ...]
    duration_s: float
    cost: float


def rank(route: ExactWalk | Route, request: Request) -> tuple[float, float]:
    """The forfeits for the `via` stops that it leaves out, which come first, and then its cost."""
    timetable = request.timetable
    missed = missed_stops(request, route.visits) if timetable else []
    return sum(forfeit(windows_of(timetable, stop)) for stop in missed if timetable), route.cost


def trace_walk(
    network: ExactNetwork, request: Request, flow: Floats, visits: Floats
) -> ExactWalk | None:
    """The part of a flow that is joined to the start, if that is a route for the request."""
    edges = _euler_trail(network, flow)
    vertices = [SOURCE, *network.head[edges[:-1]].tolist()]
    passed = set(network.reaches[vertices].tolist())
    seen: list[Goal] = []
    missed: list[Goal] = []
    for goal, visit in zip(network.goals, visits, strict=True):
        (seen if visit > 0.5 and goal.location in passed else missed).append(goal)
    if any(goal.reward is None for goal in missed):
        return None
    walk = lay_out(network, request, edges, _calls(network, edges, seen))
    return walk if walk.duration_s >= (request.min_duration_s or 0.0) - _WINDOW_SLACK_S else None


def _euler_trail(network: ExactNetwork, flow: Floats) -> list[int]:
    """Edges from SOURCE to SINK, each as often as it flows, by Hierholzer's method."""
    unwalked = defaultdict(list)
    for edge in np.repeat(np.arange(len(flow)), np.rint(flow).astype(np.int64)).tolist():
        unwalked[network.tail[edge]].append(edge)
    trail, stack = [], [unwalked[SOURCE].pop()]
    while stack:
        if onward := unwalked[network.head[stack[-1]]]:
            stack.append(onward.pop())
        else:
            trail.append(stack.pop())
    return trail[::-1]


def _calls(network: ExactNetwork, edges: list[int], goals: list[Goal]) -> dict[int, list[Goal]]:
    """The goals visited just before each edge: on turning round, or else when first reached."""
    waiting = defaultdict(list)
    for goal in goals:
        waiting[goal.location].append(goal)
    locations = network.reaches[network.tail[edges]].tolist()
    calls = defaultdict(list)
    for step in np.flatnonzero(network.turns_at_stop[edges]).tolist():
        calls[step].append(waiting[locations[step]].pop())
    for step, location in enumerate(locations):
        calls[step] += waiting.pop(location, [])
    return calls


def lay_out(
    network: ExactNetwork, request: Request, edges: list[int], calls: dict[int, list[Goal]]
) -> ExactWalk:
    """The walk along these edges, with the goals that it visits just before each."""
    pieces: list[Piece] = []
    visits: list[Visit] = []
    vertices = network.head[edges[:-1]].tolist()
    walked_m = time_s = 0.0

    def call_at(stop: Stop) -> float:
        windows = windows_of(request.timetable, stop) if request.timetable else ALWAYS
        opens_s = next((w.opens_s for w in windows if time_s <= w.closes_s + _ROUNDING_S), 0.0)
        visits.append(Visit(stop, walked_m, time_s, max(opens_s - time_s, 0.0)))
        return visits[-1].wait_s

    for step, edge in enumerate(edges):
        for goal in calls[step]:
            time_s += call_at(goal.stop) + goal.stop.visit_s
        time_s += float(network.time_s[edge])
        if step < len(vertices):
            piece = network.pieces[vertices[step]]
            walked_m += piece.to_m - piece.from_m
            if pieces and piece.from_m > 0 and pieces[-1].dart == piece.dart and not calls[step]:
                piece = piece._replace(from_m=pieces.pop().from_m)
            pieces.append(piece)
    time_s += call_at(request.end)
    stretches, counts = np.unique(np.array(vertices, np.int64) & ~1, return_counts=True)
    cost = float(network.cost[edges].sum() + network.repeat_cost[stretches] @ (counts - 1))
    cost += network.wait_rate * sum(visit.wait_s for visit in visits)
    cost += sum(goal.reward or 0.0 for goal in network.goals)
    cost -= sum(goal.reward or 0.0 for goals in calls.values() for goal in goals)
    standing = Piece(2 * request.start.arc, request.start.offset_m, request.start.offset_m)
    return ExactWalk(tuple(pieces or [standing]), tuple(visits), time_s, cost)
