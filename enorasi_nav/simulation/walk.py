"""One simulated walk, and the record of it."""

import math
import random
from bisect import bisect_left
from itertools import count
from operator import attrgetter
from typing import Any, NamedTuple

from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.commands import Ask, StartTour
from enorasi_nav.guidance.events import BeaconEvent, Event, FixEvent, HushEvent, SayEvent
from enorasi_nav.guidance.inputs import Clock, Commanded, Heading, Input, Tick
from enorasi_nav.guidance.session import Session
from enorasi_nav.guidance.wording import Wording
from enorasi_nav.planning.errands import Errand, Where
from enorasi_nav.planning.planner import Planner
from enorasi_nav.planning.route import Route
from enorasi_nav.positioning.fix import Fix
from enorasi_nav.simulation.encounters import HazardMet
from enorasi_nav.simulation.ends import Ends
from enorasi_nav.simulation.habits import Habit
from enorasi_nav.simulation.landscape import Landscape
from enorasi_nav.simulation.laying import lay_ground
from enorasi_nav.simulation.receiver import Conditions, Receiver
from enorasi_nav.simulation.sketch import Sketch, sketch_of_site
from enorasi_nav.simulation.strokes import Point, ahead, towards_deg
from enorasi_nav.simulation.walker import LONGEST_STEP_S, Walker
from enorasi_nav.site.site import Site
from enorasi_nav.speech.phrasebook import Phrasebook

ARRIVAL_WITHIN_M = 15.0
ALLOWED_TIMES_PLANNED, ALLOWED_EXTRA_M = 2.0, 120.0
_SLOWEST_MPS = 0.2
"""Over a whole walk, standing included."""
_MOST_ARCS_LAID_WHOLE, _LAID_BESIDE_ROUTE_M = 30_000, 200.0
"""A city's ground is laid for each walk, about its route."""


class TruePosition(NamedTuple):
    t: float
    x: float
    y: float
    facing_deg: float
    walked_m: float
    doing: str

    @property
    def xy(self) -> Point:
        return self.x, self.y


@frozen
class Walk:
    seed: int
    planned: Route
    """From the true start, facing either way: what the walk is measured against."""
    truth: list[TruePosition]
    """At each report of the receiver, gaps included."""
    events: list[Event]
    """Each `FixEvent` holds the raw fix and the tracked position."""
    hazards: list[HazardMet]
    mistakes_s: list[float]
    stopped: bool
    """Whether the listener heard `finish` within the distance allowed."""

    @property
    def duration_s(self) -> float:
        return self.truth[-1].t

    @property
    def walked_m(self) -> float:
        return self.truth[-1].walked_m

    @property
    def missed_by_m(self) -> float:
        return math.dist(self.truth[-1].xy, self.planned.line_xy[-1])

    @property
    def arrived(self) -> bool:
        return self.stopped and self.missed_by_m <= ARRIVAL_WITHIN_M

    @property
    def fixes(self) -> list[Fix]:
        return [event.fix for event in self.events if isinstance(event, FixEvent) and event.fix]

    def truth_at(self, time_s: float) -> TruePosition:
        return self.truth[
            min(bisect_left(self.truth, time_s, key=attrgetter("t")), len(self.truth) - 1)
        ]


class Simulator:
    """Walks listeners over one site. A walk depends on its seed and on no earlier walk.

    Without a start, or with an empty errand, that end is drawn at random for each walk.
    """

    def __init__(
        self,
        planner: Planner,
        conditions: Conditions,
        wording: Wording,
        start: Where | None = None,
        errand: Errand | None = None,
        ground: Landscape | Sketch | None = None,
        at_s: float | None = None,
    ) -> None:
        self.at_s = at_s
        """The Unix time at which each walk sets off. With none, what has hours may be shut."""
        self.planner, self.conditions, self.wording = planner, conditions, wording
        self.ends = Ends(planner, start, errand or Errand())
        self._ground = ground or sketch_of_site(planner.site)
        if isinstance(self._ground, Sketch) and planner.site.arc_count <= _MOST_ARCS_LAID_WHOLE:
            self._ground = self._laid(self._ground)

    def ground(self, planned: Route) -> Landscape:
        if isinstance(self._ground, Landscape):
            return self._ground
        return self._laid(self._ground.about(planned.line_xy, _LAID_BESIDE_ROUTE_M))

    def _laid(self, sketch: Sketch) -> Landscape:
        return lay_ground(sketch, Habit.PAVEMENTS in self.conditions.habits)

    def walk(self, seed: int) -> Walk:
        request, planned = self.ends.draw(seed)
        walker = self.listener(planned, seed)
        receiver = Receiver(self.planner.site.projection, self.conditions, seed)
        session = Session(
            self.planner, Phrasebook(self.wording), seed, beacon=self.conditions.beacon
        )
        allowed_m = ALLOWED_TIMES_PLANNED * planned.length_m + ALLOWED_EXTRA_M
        steps_a_fix = math.ceil(1 / self.conditions.fix_rate_hz / LONGEST_STEP_S)
        step_s = 1 / self.conditions.fix_rate_hz / steps_a_fix
        events = session.feed(Commanded(0.0, StartTour(request.end, request.via)))
        if self.at_s is not None:
            events += session.feed(Clock(0.0, self.at_s))
        truth = []
        for step in count():
            time_s, pose = step * step_s, walker.pose()
            given: Input | None = None
            if is_due := step % steps_a_fix == 0:
                x, y, _, _, facing_deg = pose
                truth.append(TruePosition(time_s, x, y, facing_deg, walker.walked_m, walker.doing))
                given = receiver.read(time_s, *pose)
            if not given and (heading_deg := receiver.heading_deg(pose.facing_deg)) is not None:
                given = Heading(time_s, heading_deg)
            caused = session.feed(given or Tick(time_s))
            if walker.corrects_side():
                caused += session.feed(Commanded(time_s, Ask.OTHER_SIDE))
            for event in caused:
                events.append(event)
                _pass_on(event, walker)
            if is_due and (
                walker.stopped or max(walker.walked_m, time_s * _SLOWEST_MPS) > allowed_m
            ):
                break
            walker.walk(step_s)
        return Walk(seed, planned, truth, events, walker.hazards, walker.mistakes_s, walker.stopped)

    def listener(self, planned: Route, seed: int) -> Walker:
        """At the start of a route, facing either way, and on either side of a street's one line."""
        chance, conditions = random.Random(f"listener {seed}"), self.conditions
        (x, y), (next_x, next_y) = planned.line_xy[:2].tolist()
        along_deg = towards_deg((x, y), (next_x, next_y))
        start = ahead((x, y), along_deg + 90, chance.uniform(-0.5, 0.5))
        heading_deg = along_deg + chance.choice((0, 180))
        habits, mistake_rate = conditions.habits, conditions.mistake_rate
        return Walker(
            self.ground(planned), start, heading_deg, self.wording, seed, habits, mistake_rate
        )


def walker_on(site: Site, start: Point, heading_deg: float, **traits: Any) -> Walker:
    """For a rig that carries fixes and words itself. It hears English."""
    return Walker(lay_ground(sketch_of_site(site)), start, heading_deg, Wording(), **traits)


def _pass_on(event: Event, walker: Walker) -> None:
    """All that a wearer would hear, and nothing else."""
    match event:
        case SayEvent():
            walker.hear(event.cue.kind, event.text, event.t)
        case HushEvent():
            walker.hear("hush", "", event.t)
        case BeaconEvent():
            walker.hear_beacon(event.angle_deg)
