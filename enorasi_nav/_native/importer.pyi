from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from enorasi_nav._native.graph import Positions

_Floats = NDArray[np.float64]
_Rows = NDArray[np.integer[Any]]

def junction_layout(
    xy: Positions,
    vertex: int,
    paths: Mapping[int, object],
    roads: Mapping[int, object],
    rails: Mapping[int, object],
) -> tuple[list[int], tuple[tuple[bool, int, Any, int, bool], ...]]:
    """The vertex's neighbours, clockwise, and the fields of a `junctions.Branch` for each.

    The mappings are dicts by neighbour; `roads` and `rails` hold a `Traffic`.
    """

def ways_m(
    first_line: _Rows,
    head: _Rows,
    length_m: _Floats,
    starts: _Rows,
    to_start_m: _Floats,
    goals: _Rows,
    from_goal_m: _Floats,
    most_m: float,
) -> _Floats:
    """For each row, the shortest way from any of its starts to any of its goals, up to `most_m`.

    Lines go in order of their tails, and `first_line` is by vertex, with one more.
    """

def distances_m(
    graph: Mapping[int, dict[int, float]], start: int, within_m: float
) -> dict[int, float]: ...
def split_opl(
    text: bytes,
) -> tuple[list[int], list[float], list[float], list[tuple[bytes, int, bytes, bytes | list[int]]]]:
    """The ids, latitudes and longitudes of nodes; and a row for each way, relation or tagged node.

    A row is its letter, id, tags, and the rest of its line, or for a plain way its nodes' ids.
    """
