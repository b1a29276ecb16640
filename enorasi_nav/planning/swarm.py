"""The settings of Algorithm 3, and the record of one run."""

import math
import os
from dataclasses import field, replace
from functools import cache
from typing import NamedTuple

from enorasi_nav._native.sigpa import THREAD_LIMIT
from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen


class Threading(NamedTuple):
    """How many threads may be used, and the least work, in darts, that is shared among them."""

    thread_count: int
    least_table_work: int = 0
    least_iteration_work: int = 0


_WHERE_IT_PAYS = Threading(2, least_table_work=3_000, least_iteration_work=300)
"""Below these, waking a thread takes what it saves. More than two threads are unmeasured."""
_REPLAN_WORK_DIVISOR = 30
"""A replan must answer at once, and most of its work was done for the plan before it."""


@frozen
class SwarmSettings:
    """The iterations, the patience and the acceptance probability are the paper's."""

    particles: int = 8
    iterations: int = 8000
    patience: int = 80
    """Iterations without a better route after which the swarm stops."""
    acceptance: float = 0.3
    most_work: int = 30_000
    """Darts that the default planner's swarm may expand; unlike a clock, it is repeatable."""
    threads: int | None = None
    """None leaves it to the size of the work. No number changes the route."""
    threading: Threading = field(init=False)
    tolerance_sd: float = field(init=False)
    """How far above the best a route is still accepted, in its population's standard deviations."""

    def __post_init__(self) -> None:
        for name, least, most in (
            ("particles", 1, 256),
            ("iterations", 0, 100_000),
            ("patience", 1, 100_000),
            ("most_work", 0, 10**12),
            *([] if self.threads is None else [("threads", 1, THREAD_LIMIT)]),
        ):
            value = getattr(self, name)
            if type(value) is not int or not least <= value <= most:
                raise InputError(
                    f"The swarm's {name} must be a whole number from {least} to {most}."
                )
        if not 0 < self.acceptance < 1:
            raise InputError("The swarm's acceptance must lie between 0 and 1.")
        object.__setattr__(self, "tolerance_sd", round(_exceeded_sd(self.acceptance), 9))
        automatic = _WHERE_IT_PAYS if usable_cores() > 1 else Threading(1)
        object.__setattr__(
            self, "threading", Threading(self.threads) if self.threads else automatic
        )


@cache
def for_replans(settings: SwarmSettings) -> SwarmSettings:
    """A replan gains nothing by threads, and on a busy processor would have to wait for them."""
    most_work = settings.most_work // _REPLAN_WORK_DIVISOR
    return replace(settings, threads=settings.threads or 1, most_work=most_work)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 1


class SwarmHistory(NamedTuple):
    """Routes outside the duration window are left out, or have infinite cost."""

    first_cost: float
    generations: list[tuple[float, list[float]]]
    """For each iteration, the cost of the current route and that of each particle."""


def _exceeded_sd(chance: float) -> float:
    """What a normal variable exceeds with this chance. `statistics` would cost 0.6 MB to load."""
    low, high = -40.0, 40.0
    for _ in range(64):
        middle = (low + high) / 2
        is_under = math.erfc(middle / math.sqrt(2)) / 2 > chance
        low, high = (middle, high) if is_under else (low, middle)
    return low
