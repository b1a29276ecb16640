"""What a walker has been told of the way ahead, and keeps in mind."""

from enorasi_nav.frozen import frozen
from enorasi_nav.simulation.feet import Feet
from enorasi_nav.simulation.sketch import Surface
from enorasi_nav.simulation.vocabulary import Gist, Sense

REMEMBERED_M = 40.0
_ONE_BREATH_M = 4.0
_OF_THE_CALL_ALONE = (
    Sense.AT_PATH,
    Sense.AFTER_THAT,
    Sense.ONCE_PAST,
    Sense.INTO_OPEN,
    Sense.JUST_PASSED,
)
_AVOIDED = {Sense.NOT_STEPS: Surface.STEPS, Sense.BEFORE_STREET: Surface.CROSSING}


@frozen
class Instruction:
    angle_deg: float
    at_path: bool = False
    """It is not to be made on the spot."""
    branch_deg: float | None = None
    """Of several openings that fit: negative for the left one, 0 for the middle."""
    avoids: frozenset[Surface] = frozenset()
    follows_turn: bool = False
    follows_hazard: bool = False
    to_kerb: bool = False
    into_open: bool = False
    may_be_behind: bool = False


class Qualifiers:
    """They come with a turn's notice or with its call."""

    def __init__(self) -> None:
        self._heard: dict[Sense, tuple[float, float]] = {}

    def add(self, gist: Gist, walked_m: float) -> None:
        self._heard[gist.sense] = (walked_m, gist.angle_deg)

    def new_notice(self, walked_m: float) -> None:
        """Those in the same breath stay: "then turn right" does not undo them."""
        self._heard = {s: it for s, it in self._heard.items() if walked_m - it[0] < _ONE_BREATH_M}

    def applied_to(self, angle_deg: float, walked_m: float) -> Instruction:
        told = {
            sense: deg
            for sense, (at_m, deg) in self._heard.items()
            if walked_m - at_m < (_ONE_BREATH_M if sense in _OF_THE_CALL_ALONE else REMEMBERED_M)
        }
        self._heard = {}
        branch_deg = told.get(Sense.BRANCH)
        if Sense.NOT_BRANCH in told:
            branch_deg = -told[Sense.NOT_BRANCH]
        elif Sense.GENTLER_BRANCH in told:
            branch_deg = -angle_deg
        return Instruction(
            angle_deg,
            Sense.AT_PATH in told,
            branch_deg,
            frozenset(surface for sense, surface in _AVOIDED.items() if sense in told),
            Sense.AFTER_THAT in told,
            Sense.ONCE_PAST in told,
            Sense.TO_KERB in told,
            Sense.INTO_OPEN in told,
            Sense.JUST_PASSED in told,
        )


class Expectations:
    """Of a crossing, an edge, an exit, and the turns that have had notice."""

    def __init__(self, feet: Feet) -> None:
        self._feet = feet
        self._heard: dict[Sense, tuple[float, float]] = {}
        self._turns: list[tuple[float, float]] = []

    def __contains__(self, sense: Sense) -> bool:
        return sense in self._heard and self._is_fresh(self._heard[sense][0])

    @property
    def turn_deg(self) -> float:
        return next((angle_deg for at_m, angle_deg in self._turns if self._is_fresh(at_m)), 0.0)

    def angle_deg(self, sense: Sense) -> float:
        return self._heard[sense][1]

    def add(self, sense: Sense, angle_deg: float = 0.0) -> None:
        self._heard[sense] = (self._feet.gone_m, angle_deg)

    def drop(self, sense: Sense) -> None:
        self._heard.pop(sense, None)

    def has_crossed(self) -> None:
        self.drop(Sense.CROSSING)
        if Sense.ANOTHER in self:
            self._heard[Sense.CROSSING] = self._heard.pop(Sense.ANOTHER)

    def add_turn(self, angle_deg: float) -> None:
        """Two notices in one place are of a turn and the one after."""
        gone_m = self._feet.gone_m
        self._turns = [turn for turn in self._turns if gone_m - turn[0] < 2 * _ONE_BREATH_M]
        self._turns.append((gone_m, angle_deg))

    def turn_called(self) -> None:
        del self._turns[:1]

    def _is_fresh(self, heard_at_m: float) -> bool:
        return self._feet.gone_m - heard_at_m < REMEMBERED_M
