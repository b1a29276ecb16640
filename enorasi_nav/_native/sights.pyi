from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from enorasi_nav._native.segment_grid import SegmentGrid
from enorasi_nav._native.site_view import SiteView

_Sets = NDArray[np.uint8]
_Floats = NDArray[np.float64]

class Looker:
    def __init__(
        self,
        site: SiteView,
        network: NDArray[np.integer],
        grid: SegmentGrid,
        means: _Sets,
        deck_means: _Sets,
        detours_m: _Floats,
        rules: object,
    ) -> None: ...
    def across(self, arcs: NDArray[np.integer], sights_xy: _Floats) -> _Sets: ...
    def stand_for(
        self, x: float, y: float, widening_m: tuple[float, ...]
    ) -> tuple[int, float, int]: ...
    def best(
        self, points: Iterable[tuple[Any, ...]], x: float, y: float
    ) -> tuple[int, float, int]: ...
