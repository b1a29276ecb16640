"""The shape of the native code, and that a checked build checks it."""

import os
import re
import sys
from dataclasses import replace
from graphlib import TopologicalSorter
from pathlib import Path
from types import SimpleNamespace

import pytest

from enorasi_nav._native.sigpa import Router
from enorasi_nav._native.site_view import SiteView
from enorasi_nav.planning.planner import Planner
from enorasi_nav.planning.route import Piece
from tests.support.planning import grid, request_for
from tests.support.sites import site_of

SOURCES = Path(__file__).parents[2] / "cython_ext"
TOP_DOWN = (
    *("sigpa", "tours", "timed_route", "timed_orders", "timed_legs", "first_route", "windows"),
    *("particles", "swarm", "greedy", "ordering", "orders", "table", "crew", "legs", "search"),
    *(
        "backward",
        "estimates",
        "danger",
        "frontier",
        "walks",
        "problem",
        "timetable",
        "model",
        "site_view",
        "chance",
    ),
)
CIMPORT = re.compile(r"^\s*(?:from|cimport) (?:enorasi_nav\._native)?\.(\w+)", re.MULTILINE)
POINTER = re.compile(r"\w\*+ (\w+)")
SITE = site_of(*grid(4))

checked = pytest.mark.skipif(
    os.environ.get("ENORASI_CHECKED") != "1", reason="needs the build of `make test-sanitized`"
)


def code_of(module):
    text = "".join(path.read_text() for path in sorted(SOURCES.glob(f"{module}.p[xy][dx]")))
    return re.sub(r'""".*?"""|#[^\n]*', "", text, flags=re.DOTALL)


def test_cimports_run_one_way():
    uses = {path.stem: set(CIMPORT.findall(code_of(path.stem))) for path in SOURCES.iterdir()}
    TopologicalSorter(uses).prepare()
    for rank, module in enumerate(TOP_DOWN):
        assert uses[module] <= set(TOP_DOWN[rank + 1 :]), module
    assert set().union(*(uses[module] for module in TOP_DOWN)) == set(TOP_DOWN[1:])
    assert {path.suffix for path in SOURCES.iterdir()} == {".pyx", ".pxd"}


@pytest.mark.parametrize("module", TOP_DOWN)
def test_no_array_is_reached_through_a_pointer(module):
    code = code_of(module)
    assert not re.search(r"libc\.(stdlib|string)|cpython\.mem|boundscheck", code)
    for name in POINTER.findall(code):
        assert not re.search(rf"\b{name}\[", code), name


def plan_with_one_short(array):
    """Plans across a site, one of whose arrays lacks its second half."""
    planner, whole = Planner(SITE), getattr(SITE.arrays, array)
    view = SiteView(replace(SITE.arrays, **{array: whole[: len(whole) // 2]}))
    request = request_for(SITE, (150, 140), (150, 60), heading_deg=0.0, algorithm="sigpa-paper")
    router = Router(view, planner.costs, Piece)
    router.plan(request, [(request.end.point, 0.0, float("inf"))], planner.swarm, False)


@checked
@pytest.mark.core
@pytest.mark.parametrize("array", ["dart_head", "arc_risk", "dart_bearing_deg", "point_xy"])
def test_a_checked_build_reports_an_index_out_of_bounds(array, monkeypatch):
    """Code that runs without the GIL cannot raise, and tells the hook instead."""
    reports = []
    monkeypatch.setattr(sys, "unraisablehook", reports.append)
    try:
        plan_with_one_short(array)
    except IndexError as error:
        reports.append(SimpleNamespace(exc_type=type(error)))
    assert {report.exc_type for report in reports} == {IndexError}


@pytest.mark.core
def test_siblings_that_take_turns_change_no_route_and_must_be_of_the_same_site():
    planners = Planner(SITE), Planner(SITE, "shortest")
    first = Router(view := SiteView(SITE.arrays), planners[0].costs, Piece)
    routers = first, Router(view, planners[1].costs, Piece, first)
    for end in ((150, 140), (0, 140), (100, 10)):
        request = request_for(SITE, (0, 10), end)
        for planner, router in zip(planners, routers, strict=True):
            rows = [(request.end.point, 0.0, float("inf"))]
            outcome = router.plan(request, rows, planner.swarm, False)
            assert outcome.pieces == planner.plan(request).pieces
    with pytest.raises(ValueError, match="not on the same site"):
        Router(SiteView(SITE.arrays), planners[0].costs, Piece, first)
