from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from enorasi_nav._native.columns import alike, numbers
from enorasi_nav._native.importer import split_opl, ways_m
from enorasi_nav._native.segment_grid import SegmentGrid

pytestmark = pytest.mark.core

OPL = b"""n-1 v0 dV T x-51.2100001 y8
n2 v3 dV Tname=A%20%B x0.5 y-0.25
n3 v1 dD T x1 y1
n4 v1 dV T x y
w5 v1 dV Thighway=path Nn-1,n2
w6 v1 dV T N
r7 v1 dV Ttype=site Mw5@outer
"""


def test_opl_is_split_exactly():
    ids, lats, lons, details = split_opl(OPL)
    assert (ids, lats, lons) == ([-1, 2], [8, -0.25], [-51.2100001, 0.5])
    assert details == [
        (b"n", 2, b"name=A%20%B", b"x0.5 y-0.25"),
        (b"w", 5, b"highway=path", [-1, 2]),
        (b"w", 6, b"", []),
        (b"r", 7, b"type=site", b"Mw5@outer"),
    ]


@given(st.integers(0, len(OPL)), st.integers(0, len(OPL)), st.text(" \nnx,\0", max_size=3))
def test_damaged_opl_stays_within_its_text(start, end, added):
    ids, lats, lons, _ = split_opl(OPL[:start] + added.encode() + OPL[end:])
    assert len(ids) == len(lats) == len(lons)


def rows(width):
    row = st.tuples(*[st.integers(-9, 9)] * width)
    return st.lists(row, max_size=12).map(lambda r: 10.0 * np.reshape(r, (-1, width)))


def is_left(point, a, b):
    return (b[0] - a[0]) * (point[1] - a[1]) >= (b[1] - a[1]) * (point[0] - a[0])


@given(rows(4), rows(4))
def test_segments_cross_as_by_brute_force(shapes, probes):
    def straddles(one, other):
        return is_left(one[:2], other[:2], other[2:]) != is_left(one[2:], other[:2], other[2:])

    expected = [
        [i, j]
        for i, probe in enumerate(probes)
        for j, shape in enumerate(shapes)
        if straddles(probe, shape) and straddles(shape, probe)
    ]
    probe, shape, share, shape_share, _ = SegmentGrid(shapes).hits(probes)
    assert np.column_stack((probe, shape)).tolist() == expected
    here, there = (
        lines[:, :2] + (lines[:, 2:] - lines[:, :2]) * along[:, None]
        for lines, along in ((probes[probe], share), (shapes[shape], shape_share))
    )
    assert here == pytest.approx(there, abs=1e-6)


@given(rows(4), rows(2))
def test_points_lie_in_boxes_as_by_brute_force(boxes, points):
    points += 0.5
    low, high = np.minimum(boxes[:, :2], boxes[:, 2:]), np.maximum(boxes[:, :2], boxes[:, 2:])
    expected = np.argwhere(((low < points[:, None]) & (points[:, None] < high)).all(axis=2))
    corners = boxes[:, [0, 1, 2, 1, 2, 3, 0, 3]].copy(order="C")
    box, point = SegmentGrid(np.hstack((points, points))).within(corners)
    assert sorted(np.column_stack((point, box)).tolist()) == expected.tolist()


def test_a_short_way_counts_both_its_ends_and_stops_at_the_limit():
    # 0 - 1 - 2 in a row with a longer way straight from 0 to 2, and 3 on its own.
    first_line, head = np.array([0, 2, 4, 6, 6]), np.array([2, 1, 0, 2, 1, 0])
    lengths_m = np.array([9.0, 2, 2, 3, 3, 9])
    starts, goals = np.array([[0, 3], [0, 0], [0, 0]]), np.array([[2, 2], [3, 3], [2, 1]])
    start_m, goal_m = np.array([[1.0, 0], [0, 0], [17, 17]]), np.array([[4.0, 2], [-1, 0], [0, 5]])
    found_m = ways_m(first_line, head, lengths_m, starts, start_m, goals, goal_m, 20.0)
    assert found_m.tolist() == [8, 20, 20]


def test_rows_are_alike_only_if_all_their_columns_are():
    firsts, which = alike(np.array([7, 7, 1 << 40, 7]), np.array([0, 1, 0, 0]))
    assert (firsts.tolist(), which.tolist()) == ([0, 1, 2], [0, 1, 2, 0])


def test_fields_are_read_through_their_dots():
    rows = [SimpleNamespace(at=1 + 2j, name=""), SimpleNamespace(at=3, name="gate")]
    assert numbers(rows, "at.real", "name").tolist() == [[1, 3], [0, 1]]
