from collections.abc import Container, Iterable, Iterator, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

_Line = TypeVar("_Line")
_Indices = NDArray[np.int32]
_Rows = NDArray[np.integer[Any]]

class Positions:
    """By vertex. They are only ever added to."""

    def __len__(self) -> int: ...
    def __getitem__(self, vertex: int) -> tuple[float, float]: ...
    def add(self, x: float, y: float) -> int: ...
    def extend(self, rows: NDArray[np.float64]) -> None: ...
    def array(self) -> NDArray[np.float64]: ...
    def length_m(self, vertices: Iterable[int]) -> float: ...

class Links(Mapping[int, Mapping[int, _Line]]):
    """`links[a][b]` is the line from a to b, and `links[b][a]` its `reverse`.

    `links[a]` is a copy. Vertices and neighbours keep the order in which they came, as in a dict.
    A line's code is twice its index in `lines`, and one more for its reverse.
    """

    @property
    def lines(self) -> list[_Line]:
        """All that were ever put in."""
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[int]: ...
    def __getitem__(self, vertex: int) -> Mapping[int, _Line]: ...
    def degree(self, vertex: int) -> int: ...
    def present(self) -> _Indices:
        """The vertices that have a segment."""
    def among(self, vertices: Iterable[int]) -> list[int]:
        """Those that are present, in order."""
    def degrees(self, vertices: _Rows) -> _Indices:
        """Of vertices that are present."""
    def line(self, code: int) -> _Line: ...
    def put(self, a: int, b: int, line: _Line) -> None: ...
    def add_path(self, vertices: Iterable[int], line: _Line) -> list[tuple[int, int]]:
        """Gives the segments that were there already, which stay as they are."""
    def add_all(self, rows: NDArray[np.intp], lines: Iterable[_Line]) -> None:
        """A row is two vertices and an index into `lines`. What is there already stays."""
    def remove(self, a: int, b: int) -> _Line: ...
    def remove_all(self, segments: _Indices) -> None: ...
    def table(self) -> tuple[_Indices, _Indices]:
        """Each segment once, lower vertex first, and its line's code."""
    def follow(self, first: int, second: int, ends: Container[int] = ()) -> list[int]:
        """The vertices up to the next junction, dead end, or one of `ends`."""
    def chains(self) -> tuple[_Indices, _Indices, _Indices]:
        """Runs of equal lines between junctions: all their vertices, their starts and codes."""

def roots(count: int, first: _Rows, second: _Rows) -> _Indices:
    """The lowest member of each item's connected set, where each first is joined to its second."""
