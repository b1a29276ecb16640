"""Gives routers the landmarks that steer their searches, when that is worth its time."""

import math
from contextlib import suppress
from functools import cached_property
from threading import Thread

import numpy as np

from enorasi_nav._native.sigpa import LANDMARK_COUNT, Router
from enorasi_nav.planning.costs import Costs
from enorasi_nav.planning.snapping import MAIN_NETWORK
from enorasi_nav.site.arrays import Indices

MOST_ARCS_AT_ONCE = 20_000
"""On a larger map, measuring takes seconds, which a few routes or short ones never repay."""
_WORK_FOR_EACH_ARC = 8
"""Darts that single routes have searched by the time that it begins: about a dozen long routes."""
_OUT_SHARE = 0.9
"""Of a sector's darts, that lie nearer in. The very outermost steers few routes well."""


class Landmarks:
    """On a site they are measured at once; on a larger map later, by a thread of their own."""

    def __init__(self, costs: Costs, arc_network: Indices) -> None:
        self._costs, self._arc_network = costs, arc_network
        self._known: set[Router] = set()
        self._waiting: list[Router] = []
        self._work_left = _WORK_FOR_EACH_ARC * costs.site.arc_count
        self._threads: list[Thread] = []

    def give_to(self, router: Router) -> None:
        """Before each route, so that neither a start nor an unused router pays for them."""
        if router in self._known:
            return
        if self._costs.site.arc_count > MOST_ARCS_AT_ONCE:
            self._waiting.append(router)
        else:
            self._measure([router], is_late=False)
        self._known.add(router)

    def note_route(self, work: int) -> None:
        self._work_left -= work
        if self._work_left < 0 and self._waiting:
            self._begin()

    def measure_now(self) -> None:
        """Return once every router that has planned has them."""
        self._begin()
        for thread in self._threads:
            thread.join()

    def _begin(self) -> None:
        routers, self._waiting = self._waiting, []
        if routers:
            thread = Thread(target=self._measure, args=(routers, True), daemon=True)
            with suppress(RuntimeError):  # where no thread can start, routes are only slower
                thread.start()
                self._threads.append(thread)

    def _measure(self, routers: list[Router], is_late: bool) -> None:
        if darts := self._darts:
            for router in routers:
                router.set_landmarks(darts, is_late)

    @cached_property
    def _darts(self) -> list[int]:
        """One in each sector round the main network's centre: the even sectors', then the odd."""
        arrays = self._costs.site.arrays
        in_main = np.repeat(self._arc_network == MAIN_NETWORK, 2)
        darts = np.flatnonzero(in_main & self._costs.dart_usable)
        if not len(darts):
            return []
        xy = arrays.node_xy[arrays.dart_head[darts]].view(np.complex128)[:, 0]
        xy -= xy.mean()
        # Rounded, since other landmarks on another processor would change the swarm's routes.
        sectors = np.floor((np.angle(xy) / math.tau * LANDMARK_COUNT).round(6)) % LANDMARK_COUNT
        out_m = np.abs(xy).round(3)
        order = np.lexsort((out_m, sectors))
        starts = np.searchsorted(sectors[order], np.arange(LANDMARK_COUNT + 1))
        ranks = starts[:-1] + (_OUT_SHARE * np.diff(starts)).astype(int)
        chosen: list[int] = darts[order.take(ranks, mode="clip")].tolist()
        return chosen[::2] + chosen[1::2]
