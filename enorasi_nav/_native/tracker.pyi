from collections.abc import Container, Iterable, Mapping
from enum import IntFlag

from enorasi_nav._native.belief import Belief
from enorasi_nav.site.arrays import Bytes, Singles, SiteArrays

class Ground(IntFlag):
    CROSSING = 1
    OPEN = 2
    UNLIKELY = 4

class Hypotheses:
    def __init__(
        self,
        arrays: SiteArrays,
        width_m2: Singles,
        ground: Bytes,
        kerb_m: Singles,
        tuning: Mapping[str, float],
    ) -> None:
        """By arc, the variance of a walker about its line, and its `Ground`.

        By dart, how far along a crossing its kerb is.
        """
    known_x: float
    known_y: float
    known_m2: float
    """The receiver's offset as last learnt on a narrow path, and its variance."""
    in_open: float
    """Of the guesses, the share on open ground."""
    @property
    def count(self) -> int: ...
    @property
    def off_paths(self) -> float:
        """The probability that the walker is on no mapped path."""
    def forget(self) -> None: ...
    def expect(self, darts: Iterable[int], expected: bool) -> None:
        """Make these darts the likelier choice at a junction, or no longer so."""
    def rule_out(self, darts: Container[int]) -> None: ...
    def see_position(
        self, x: float, y: float, white_m2: float, error_m2: float, usual_m2: float
    ) -> None:
        """Evidence, with the variance of its jitter, and its offset's now and as a rule."""
    def see_stride(self, east_m: float, north_m: float) -> None:
        """How the walker moved in the next step, whatever the paths."""
    def see_direction(self, east: float, north: float, sharpness: float) -> None:
        """Evidence for the next step: a unit vector, and one over its variance in radians."""
    def step(
        self,
        advance_m: float,
        slip: float,
        turn_round: float,
        decay: float,
        drift_m2: float,
        leave: float,
        off_paths_fit: float,
        rejoin: float,
    ) -> None:
        """Move on by about a second, and weigh the evidence.

        `slip` (a metre more, or less), `turn_round`, `leave` (the paths) and `rejoin` are
        probabilities. The offset shrinks by `decay` and gains `drift_m2` of variance.
        `off_paths_fit` is the likelihood of the evidence for a walker on no path.
        """
    def likeliest(self) -> tuple[int, float, float, float, float, float, float, float] | None:
        """Dart, metres along it, x, y, east, north, RMS spread, and the share heading that way."""
    def belief(self) -> Belief: ...
