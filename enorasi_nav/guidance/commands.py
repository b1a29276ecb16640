"""What the walker can ask of guidance."""

from enum import StrEnum

from enorasi_nav.frozen import frozen
from enorasi_nav.planning.request import Stop
from enorasi_nav.planning.route import Route


class Ask(StrEnum):
    """Requests that need no detail. The values are the actions of `enorasi-nav ctl`."""

    REPEAT = "repeat"
    WHERE_AM_I = "where"
    WHAT_IS_AROUND = "around"
    HOW_FAR = "how-far"
    DESCRIBE = "describe"
    WHAT_NEXT = "what-next"
    PAUSE = "pause"
    RESUME = "resume"
    SKIP_STOP = "skip"
    PATH_BLOCKED = "blocked"
    OTHER_SIDE = "other-side"
    GO_TO_EXIT = "exit"
    GO_TO_TOILET = "toilet"
    GO_BACK = "back"
    MARK_SPOT = "mark"
    END_TOUR = "end"
    JUNCTION = "junction"
    WHAT_TIME = "time"


@frozen
class StartTour:
    """Set off at the next good fix. With no `via`, it is "take me to this place"."""

    end: Stop
    via: tuple[Stop, ...] = ()


@frozen
class StartTimedTour:
    """The best tour of so many minutes, among the places not yet seen."""

    minutes: float


@frozen
class FollowRoute:
    """Guide along this very route, which lies on the planner's site.

    A walker who leaves it is led to rejoin it further on.
    """

    route: Route


Command = Ask | StartTour | StartTimedTour | FollowRoute
