"""The network's segments as arrays, for work on all of them at once."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from enorasi_nav._native.columns import numbers
from enorasi_nav._native.graph import Links
from enorasi_nav.geo import Floats
from enorasi_nav.importing.segments import Rows
from enorasi_nav.site.connectivity import Mask
from enorasi_nav.site.records import Hazard

Line = TypeVar("Line")
Columns = dict[str, NDArray[Any]]


class Table(Generic[Line]):
    """Each segment once, lower vertex first, as they were when it was made."""

    def __init__(self, links: "Links[Line]", known: Columns) -> None:
        """`known` keeps the columns that were read of these links' lines, for the next table."""
        self._links, self._known = links, known
        self.vertices, self.codes = links.table()
        self._lines = (self.codes >> 1).astype(np.intp)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> Line:
        return self._links.line(self.codes.item(row))

    def column(self, field: str, kind: type = np.intp) -> NDArray[Any]:
        """Of a field, or the part of it, that is the same whichever way a line is walked."""
        known = self._known.get(field, np.empty(0, kind))
        if len(known) < len(self._links.lines):
            (new,) = numbers(self._links.lines[len(known) :], field)
            known = self._known[field] = np.concatenate((known, new.astype(kind)))
        return np.take(known, self._lines)

    def has(self, field: str) -> Mask:
        return self.column(field, np.bool_)

    def flagged(self, flags: int) -> Mask:
        flagged: Mask = self.column("flags") & int(flags) != 0
        return flagged


class Crossings:
    """The streets and rails that segments cross, each at a distance from its lower vertex."""

    def __init__(self) -> None:
        self._keys = np.empty(0, np.int64)
        self.at_m, self.hazards = np.empty(0), np.empty(0, np.object_)

    def add(self, segments: Rows, at_m: Floats, hazards: NDArray[np.object_]) -> None:
        keys = np.concatenate((self._keys, _keys(segments)))
        order = np.argsort(keys, kind="stable")
        self._keys, self.at_m = keys[order], np.concatenate((self.at_m, at_m))[order]
        self.hazards = np.concatenate((self.hazards, hazards))[order]

    def rows(self, segments: Rows) -> tuple[Rows, Rows]:
        """Of each segment: its first row, and how many it has."""
        keys = _keys(segments)
        first = np.searchsorted(self._keys, keys)
        return first, np.searchsorted(self._keys, keys, "right") - first

    def on(self, a: int, b: int) -> Iterator[tuple[float, Hazard]]:
        keys, key = self._keys.data, min(a, b) << 32 | max(a, b)
        row = bisect_left(keys, key)
        while row < len(keys) and keys[row] == key:
            yield self.at_m.item(row), self.hazards[row]
            row += 1


def _keys(segments: Rows) -> NDArray[np.int64]:
    a, b = segments.reshape(-1, 2).T.astype(np.int64)
    keys: NDArray[np.int64] = np.minimum(a, b) << 32 | np.maximum(a, b)
    return keys
