"""Finds the paths that a track runs along, and the stretches where it runs along none.

A Viterbi search: at each sample the track is on some dart nearby, or off the paths. Costs are
negative log likelihoods.
"""

import heapq
import math
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from enorasi_nav.frozen import frozen
from enorasi_nav.geo import Floats, offsets_m
from enorasi_nav.planning.route import Piece
from enorasi_nav.site.features import PathFlag
from enorasi_nav.site.site import Site

_SAMPLE_M = 6.0
# Receiver and map together are off by about this, so only a track well away from a path is off it.
_ERROR_M = 6.0
_OFF_PATHS_M = 13.0
_SEARCH_M = 25.0
_ARCS_A_SAMPLE = 7
# The way along the paths between two samples differs from the track's by about this.
_STEP_ERROR_M = 3.0
_LONGEST_STEP_M = _SAMPLE_M + 30.0
# Each keeps noise from being read as a decision of the walker's.
_LEAVING_COST = 9.0
_TURNING_ROUND_COST = 8.0
_CLOSED_COST = 0.5
# Ground that no one has mapped is the greater risk, so a path is kept while it might be the track.
_OFF_PATHS_COST = 0.5 * (_OFF_PATHS_M / _ERROR_M) ** 2
_TINY_M = 1e-3

Point = tuple[float, float]


@frozen
class OnPaths:
    pieces: list[Piece]


@frozen
class Unmatched:
    points: list[Point]


class _Spot(NamedTuple):
    dart: int
    along_m: float


_State = _Spot | None
"""None is off the paths."""


def match_track(site: Site, line: Floats) -> list[OnPaths | Unmatched]:
    """The track's stretches in order; the two kinds alternate."""
    along_m = offsets_m(line)
    at_m = np.linspace(0.0, along_m[-1], math.ceil(along_m[-1] / _SAMPLE_M) + 1)
    xs, ys = (np.interp(at_m, along_m, axis).tolist() for axis in line.T)
    samples = list(zip(xs, ys, strict=True))
    matcher = _Matcher(site, step_m=float(at_m[1]))
    stretches: list[OnPaths | Unmatched] = []
    states = matcher.likeliest(samples)
    for is_off, run in groupby(range(len(states)), key=lambda index: states[index] is None):
        indices = list(run)
        if is_off:
            # The track's own corners are kept, not the samples that cut them.
            first_m, last_m = at_m[indices[0]], at_m[indices[-1]]
            between = [(x, y) for x, y in line[(along_m > first_m) & (along_m < last_m)].tolist()]
            stretches.append(Unmatched([samples[indices[0]], *between, samples[indices[-1]]]))
        else:
            stretches.append(OnPaths(matcher.pieces([s for i in indices if (s := states[i])])))
    return stretches


class _Matcher:
    def __init__(self, site: Site, step_m: float) -> None:
        self._site, self._step_m = site, step_m
        self._ways_from = cache(self._search)

    def likeliest(self, samples: list[Point]) -> list[_State]:
        costs = self._fits(samples[0])
        costs[None] += _LEAVING_COST
        came_from: list[dict[_State, _State]] = []
        for sample in samples[1:]:
            before, costs, sources = list(costs.items()), {}, {}
            for state, fit in self._fits(sample).items():
                totals = [cost + self._step_cost(old, state) for old, cost in before]
                best = min(totals)
                costs[state], sources[state] = best + fit, before[totals.index(best)][0]
            came_from.append(sources)
        costs[None] += _LEAVING_COST
        states = [min(costs, key=costs.__getitem__)]
        for sources in reversed(came_from):
            states.append(sources[states[-1]])
        return states[::-1]

    def pieces(self, spots: list[_Spot]) -> list[Piece]:
        pieces = [Piece(spots[0].dart, spots[0].along_m, spots[0].along_m)]
        for old, new in pairwise(spots):
            last = pieces[-1]
            if new.dart == old.dart ^ 1:
                turn_m = self._length_m(last.dart) - last.to_m
                pieces.append(Piece(new.dart, turn_m, turn_m))
            elif new.dart != old.dart:
                pieces[-1] = last._replace(to_m=self._length_m(last.dart))
                between = self._ways_from(old.dart)[new.dart][1]
                pieces += [Piece(dart, 0.0, self._length_m(dart)) for dart in between]
                pieces.append(Piece(new.dart, 0.0, 0.0))
            pieces[-1] = pieces[-1]._replace(to_m=max(pieces[-1].to_m, new.along_m))
        while len(pieces) > 1 and pieces[0].to_m - pieces[0].from_m < _TINY_M:
            del pieces[0]
        while len(pieces) > 1 and pieces[-1].to_m - pieces[-1].from_m < _TINY_M:
            del pieces[-1]
        return pieces

    def _fits(self, sample: Point) -> dict[_State, float]:
        fits: dict[_State, float] = {None: _OFF_PATHS_COST}
        for snap in self._site.near(*sample, _SEARCH_M)[:_ARCS_A_SAMPLE]:
            arc, offset_m = snap.point.arc, snap.point.offset_m
            cost = 0.5 * (snap.distance_m / _ERROR_M) ** 2
            cost += _CLOSED_COST * (PathFlag.CLOSED in self._site.flags(arc))
            fits[_Spot(2 * arc, offset_m)] = cost
            fits[_Spot(2 * arc + 1, self._length_m(2 * arc) - offset_m)] = cost
        return fits

    def _step_cost(self, old: _State, new: _State) -> float:
        if old is None or new is None:
            return 0.0 if old is new else _LEAVING_COST
        left_m = self._length_m(old.dart) - old.along_m
        cost = 0.0
        if new.dart == old.dart:
            walked_m = new.along_m - old.along_m
        elif new.dart == old.dart ^ 1:
            walked_m, cost = abs(new.along_m - left_m), _TURNING_ROUND_COST
        elif way := self._ways_from(old.dart).get(new.dart):
            walked_m = left_m + way[0] + new.along_m
        else:
            return math.inf
        return cost + abs(walked_m - self._step_m) / _STEP_ERROR_M

    def _search(self, start: int) -> dict[int, tuple[float, tuple[int, ...]]]:
        """For each dart a short way on from this one: the metres and the darts in between."""
        ways: dict[int, tuple[float, tuple[int, ...]]] = {}
        frontier: list[tuple[float, tuple[int, ...]]] = [(0.0, (start,))]
        while frontier:
            metres, darts = heapq.heappop(frontier)
            for dart in self._site.darts_from(self._site.arrays.dart_head[darts[-1]]):
                if dart not in ways and dart != darts[-1] ^ 1:
                    ways[dart] = metres, darts[1:]
                    if (further_m := metres + self._length_m(dart)) <= _LONGEST_STEP_M:
                        heapq.heappush(frontier, (further_m, (*darts, dart)))
        return ways

    def _length_m(self, dart: int) -> float:
        return self._site.arrays.arc_length_m.item(dart >> 1)
