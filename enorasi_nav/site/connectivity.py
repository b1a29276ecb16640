"""Which arcs can be walked to from which."""

import numpy as np
from numpy.typing import NDArray

from enorasi_nav._native.graph import roots
from enorasi_nav.geo import Floats
from enorasi_nav.site.arrays import Indices, SiteArrays
from enorasi_nav.site.features import HazardFlag, PathFlag

Mask = NDArray[np.bool_]

NO_NETWORK = -1


def owners(start: Indices) -> Indices:
    """For each row of an array that `start` splits into runs, the run that holds it."""
    return np.repeat(np.arange(len(start) - 1, dtype=np.int32), np.diff(start))


def segment_firsts(start: Indices) -> NDArray[np.intp]:
    """Of points that `start` splits into lines, those at which a segment begins."""
    begins = np.ones(start[-1], np.bool_)
    begins[start[1:] - 1] = False
    return np.flatnonzero(begins)


def cells_of(offsets_m: Floats, cell_m: float) -> Floats:
    """`offsets_m // cell_m`, which is slow, and needed only where the quotient rounds up."""
    cells = offsets_m / cell_m
    floors = np.floor(cells)
    return np.floor_divide(offsets_m, cell_m, out=floors, where=floors == cells)


def move_darts(arrays: SiteArrays) -> tuple[Indices, Indices]:
    """The dart that each move comes by, and the dart that it goes on by."""
    came = owners(arrays.move_start)
    branch = np.arange(len(came), dtype=np.int32) - arrays.move_start.take(came)
    return came, arrays.out_dart.take(arrays.out_start[arrays.dart_head].take(came) + branch)


def networks(
    arrays: SiteArrays, barred_arcs: Mask | None = None, barred_moves: Mask | None = None
) -> Indices:
    """Number the sets of joined arcs, longest first; one-way rules are left aside.

    An arc that is closed, barred, or blocked part of the way along gets NO_NETWORK.
    """
    blocking = arrays.hazard_flags & int(HazardFlag.BLOCKS) != 0
    usable = arrays.arc_flags & int(PathFlag.CLOSED) == 0
    if barred_arcs is not None:
        usable &= ~barred_arcs
    usable[owners(arrays.arc_hazard_start)[blocking[arrays.arc_hazard]]] = False

    came, goes = (darts >> 1 for darts in move_darts(arrays))
    joins = (came < goes) & usable.take(came) & usable.take(goes)
    joins[owners(arrays.move_hazard_start)[blocking[arrays.move_hazard]]] = False
    if barred_moves is not None:
        joins &= ~barred_moves
    root = roots(len(usable), came[joins], goes[joins])

    lengths_m = np.bincount(root, arrays.arc_length_m * usable, len(usable))
    rank = np.empty_like(root)
    rank[np.argsort(-lengths_m, kind="stable")] = np.arange(len(root))
    return np.where(usable, rank[root], NO_NETWORK).astype(np.int32)
