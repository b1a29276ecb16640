"""Takes out the lines that are drawn, or laid, but that nobody would walk."""

import math
from collections import defaultdict
from collections.abc import Iterator

import shapely

from enorasi_nav.simulation.pavements import OVERSHOOT_M, Pavements
from enorasi_nav.simulation.sketch import BORDERS, Surface
from enorasi_nav.simulation.strokes import Point, Stroke, Strokes, apart_deg, towards_deg

Meetings = defaultdict[Point, set[Stroke]]

_ACROSS_FROM_DEG = 110.0
_STREET_END_M = 8.0
_TAIL_M = 1.5


def pruned(strokes: list[Stroke], pavements: Pavements) -> list[Stroke]:
    at: Meetings = defaultdict(set)
    for stroke in strokes:
        at[stroke.start].add(stroke)
        at[stroke.end].add(stroke)
    needless = {*_stubs(at, pavements), *_round_street_ends(Strokes(strokes), at, pavements)}
    needless.update(_tails(at))
    return [stroke for stroke in strokes if stroke not in needless]


def _tails(at: Meetings) -> Iterator[Stroke]:
    """A dead end that a cane spans from the junction is no way that anyone would take."""
    for end, leaving in at.items():
        for stroke in leaving if len(leaving) == 1 else ():
            is_short = math.dist(*stroke[:2]) < _TAIL_M and stroke.surface is not Surface.STEPS
            if is_short and len(at[_other_end(stroke, end)]) > 2:
                yield stroke


def _stubs(at: Meetings, pavements: Pavements) -> Iterator[Stroke]:
    """A path that is drawn to the middle of a street, and not over it, ends at its pavement."""
    for first, leaving in at.items():
        arms = pavements.arms[first]
        in_street = arms > 0 or (len(leaving) == 1 and pavements.is_middle(first))
        if len(leaving) > 1 and arms < 2:
            continue
        bearings_deg = {stroke: towards_deg(first, _other_end(stroke, first)) for stroke in leaving}
        for stroke, own_deg in bearings_deg.items():
            if all(
                apart_deg(own_deg, other) <= _ACROSS_FROM_DEG for other in bearings_deg.values()
            ):
                for stub in _until_fork(at, first, stroke):
                    if not _is_stub(stub, in_street, pavements):
                        break
                    yield stub


def _round_street_ends(strokes: Strokes, at: Meetings, pavements: Pavements) -> Iterator[Stroke]:
    """Where a street ends on a path, so do its pavements: they do not go round to each other."""
    for end, arms in pavements.arms.items():
        if arms != 1 or len(at.get(end, ())) < 2:
            continue
        near = {strokes.all[hit.stroke] for hit in strokes.near(end, _STREET_END_M)}
        for stroke in (stroke for stroke in near if stroke.surface is Surface.PAVEMENT):
            arc = [s for start in stroke[:2] for s in _until_fork(at, start, stroke)]
            if near.issuperset(arc) and all(pavements.is_beyond(end, s.middle) for s in arc):
                yield stroke


def _until_fork(at: Meetings, start: Point, stroke: Stroke) -> Iterator[Stroke]:
    end, onward = start, {stroke}
    while len(onward) == 1:
        yield (stroke := onward.pop())
        if (end := _other_end(stroke, end)) == start:
            return
        onward = at[end] - {stroke}


def _is_stub(stroke: Stroke, in_street: bool, pavements: Pavements) -> bool:
    if in_street and stroke.surface not in BORDERS and not stroke.level:
        return bool(shapely.contains_xy(pavements.between, *stroke.middle))
    return math.dist(*stroke[:2]) < 2 * OVERSHOOT_M


def _other_end(stroke: Stroke, end: Point) -> Point:
    return stroke.start if end == stroke.end else stroke.end
