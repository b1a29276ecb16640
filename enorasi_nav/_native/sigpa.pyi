from collections.abc import Sequence
from typing import Any

from enorasi_nav._native.danger import DangerMeter
from enorasi_nav._native.model import Model
from enorasi_nav._native.site_view import SiteView
from enorasi_nav._native.timetable import Timetable

LANDMARK_COUNT: int
THREAD_LIMIT: int
SCORE_OUTSIDE_WINDOW: float

class Outcome:
    pieces: tuple[Any, ...]
    visits: list[tuple[int, float, float, float]]
    history: list[list[float]]
    length_m: float
    duration_s: float
    cost: float
    score: float
    first_score: float
    shortest_s: float
    waited_s: float
    late_s: float
    danger: float
    legs: object
    work: int

class Router:
    model: Model
    meter: DangerMeter
    def __init__(
        self, view: SiteView, costs: object, piece_type: type, sibling: Router | None = None
    ) -> None: ...
    def set_landmarks(self, darts: Sequence[int], is_late: bool = False) -> None: ...
    def plan(
        self,
        request: object,
        stops: list[tuple[Any, float, float]],
        settings: object,
        with_history: bool,
        timetable: Timetable | None = None,
        floors: object = None,
    ) -> Outcome: ...
    def least_danger(
        self, request: object, stops: list[tuple[Any, float, float]], enough: float
    ) -> float: ...
    def prices(
        self, request: object, stops: list[tuple[Any, float, float]], nearest_only: bool
    ) -> list[tuple[float, float]]: ...
