"""When stops are open and ways are shut. The planner knows only seconds from setting off."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from enorasi_nav.frozen import frozen

if TYPE_CHECKING:
    from enorasi_nav.planning.request import Stop


class Window(NamedTuple):
    """When a visit may begin. A walker who is early waits. Equal ends make a fixed time."""

    opens_s: float
    closes_s: float


class Closure(NamedTuple):
    """Paths and gates that are shut together. Nobody is made to wait at one."""

    spans_s: Sequence[tuple[float, float]]
    """From and until; either may be infinite."""
    arcs: tuple[int, ...] = ()
    hazards: tuple[int, ...] = ()


class Margin(NamedTuple):
    """Time in hand, for a walker who is slower than planned. It grows with the time until then."""

    least_s: float = 0.0
    share: float = 0.0
    most_s: float = 0.0

    def at(self, time_s: float) -> float:
        return min(self.least_s + self.share * min(time_s, 1e9), self.most_s) if time_s > 0 else 0.0


_STOP_MARGIN = Margin(0.0, 0.1, 300.0)
_WAY_MARGIN = Margin(60.0, 0.2, 900.0)


def _always_open(_: "Stop") -> None:
    return None


@frozen
class Timetable:
    windows: Callable[["Stop"], Sequence[Window] | None] = _always_open
    """None for a stop that is always open, and no windows for one that stays shut."""
    closures: Sequence[Closure] = ()
    longest_wait_s: float = 1800.0
    """What opens this long after the walk would be over stays shut, but for a fixed time."""
    stop_margin: Margin = _STOP_MARGIN
    """A replan may use this up, so that a stop which is still in reach is not dropped."""
    way_margin: Margin = _WAY_MARGIN
    """Wider, as to be locked in is worse than to miss a sight. Given up only to reach the end."""
