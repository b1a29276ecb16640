"""One route on a site, and across a city."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path

import numpy as np

from benchmarks import sites
from benchmarks.errands import WALK_M, walk_ends
from benchmarks.markdown import table, verdict
from benchmarks.peers.osrm import Osrm
from benchmarks.peers.polyline import LatLon
from benchmarks.peers.valhalla import Valhalla
from benchmarks.safety.rawmap import RawMap
from benchmarks.timing import interleaved_ms
from enorasi_nav import NoRouteError, TourGuide

_SITE_WALKS = 100
_CITY_WALKS = 30
_FIRST_WALKS = 5
_LEAST_OVER_PEER = 2
_CITY_APART_M = (250, 1000, 4000)
_CITY_TARGET_M = 4000
_APART_SLACK = 0.05

_Ends = tuple[LatLon, LatLon]
_Router = Callable[[_Ends], object]


def report(folder: Path) -> Iterator[str]:
    yield "### One route"
    yield f"Medians of {_SITE_WALKS} walks of {WALK_M[0]:.0f} to {WALK_M[1]:.0f} m."
    header = ["Map", "Ours", "Valhalla", "OSRM"]
    header += ["Against Valhalla", f"Against OSRM (≥ {_LEAST_OVER_PEER}×)"]
    yield table(header, [_on_site(name, folder / name) for name in sites.TUNED])
    yield from _in_city(folder / sites.CITY)


def _ours(name: str) -> _Router:
    return _router_of(TourGuide(sites.site(name)))


def _router_of(guide: TourGuide) -> _Router:
    def route(ends: _Ends) -> object:
        try:
            return guide.plan(*ends).coordinates
        except NoRouteError:
            return None

    return route


def _valhalla(name: str, folder: Path) -> dict[str, _Router]:
    peer = Valhalla(sites.map_path(name), folder, hurried=True)
    return {
        "from both ends": lambda ends: peer.route(*ends),
        "from the start": lambda ends: peer.route(*ends, from_both_ends=False),
    }


def _medians_ms(routers: Mapping[str, _Router], ends: Iterable[_Ends], count: int) -> list[float]:
    """Over the first walks that every router can plan."""
    plannable = (pair for pair in ends if all(route(pair) for route in routers.values()))
    times_ms = interleaved_ms(routers, list(islice(plannable, count)))
    return [float(np.median(each)) for each in times_ms.values()]


def _on_site(name: str, folder: Path) -> list[str]:
    peer = Osrm(sites.map_path(name), folder / "osrm")
    routers: dict[str, _Router] = {
        "ours": _ours(name),
        "osrm": lambda ends: peer.route(*ends),
        **_valhalla(name, folder / "valhalla"),
    }
    ends = walk_ends(RawMap(sites.map_path(name)), name)
    ours, osrm, *searches = _medians_ms(routers, ends, _SITE_WALKS)
    valhalla = min(searches)
    return [
        name,
        *(f"{time_ms:.3f} ms" for time_ms in (ours, valhalla, osrm)),
        f"{valhalla / ours:.1f}×",
        f"{osrm / ours:.2f}×, {verdict(osrm >= _LEAST_OVER_PEER * ours)}",
    ]


def _in_city(folder: Path) -> Iterator[str]:
    guide, raw, rows = TourGuide(sites.site(sites.CITY)), RawMap(sites.map_path(sites.CITY)), []

    def walks(apart_m: float, seed: str = "city") -> Iterator[_Ends]:
        return walk_ends(raw, seed, ((1 - _APART_SLACK) * apart_m, (1 + _APART_SLACK) * apart_m))

    at_first = _until_landmarks(guide, walks(_CITY_TARGET_M, "first"))
    routers = {"ours": _router_of(guide), **_valhalla(sites.CITY, folder)}
    for apart_m in _CITY_APART_M:
        # A walk may need another set of prices, whose landmarks' thread would count as our time.
        for ends in islice(walks(apart_m), 2 * _CITY_WALKS):
            routers["ours"](ends)
        guide._planner.landmarks.measure_now()
        ours, *searches = _medians_ms(routers, walks(apart_m), _CITY_WALKS)
        valhalla = min(searches)
        met = f"≥ {_LEAST_OVER_PEER}×: {verdict(valhalla >= _LEAST_OVER_PEER * ours)}"
        cells = [f"{ours:.2f} ms", f"{valhalla:.2f} ms", f"{valhalla / ours:.1f}×"]
        rows.append([f"{apart_m:,} m", *cells, met if apart_m == _CITY_TARGET_M else ""])
    yield "### Across a city"
    yield (
        f"Medians of {_CITY_WALKS} walks of each length on {sites.CITY}, once its landmarks are "
        "measured."
    )
    yield table(["As the crow flies", "Ours", "Valhalla", "Against Valhalla", "Target"], rows)
    yield at_first


def _until_landmarks(guide: TourGuide, ends: Iterable[_Ends]) -> str:
    times_ms = []
    for pair in islice(ends, _FIRST_WALKS):
        began_s = time.thread_time()
        _router_of(guide)(pair)
        times_ms.append(1000 * (time.thread_time() - began_s))
    began_s = time.process_time()
    guide._planner.landmarks.measure_now()
    return (
        f"Without landmarks, the first {_FIRST_WALKS} of the longest take "
        f"{np.median(times_ms):.0f} ms each. Measuring them takes "
        f"{time.process_time() - began_s:.1f} s, on a thread of its own."
    )
