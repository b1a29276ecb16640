from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

_Record = TypeVar("_Record")
_Rows = NDArray[np.intp]

def copied(record: _Record, changes: dict[str, object]) -> _Record:
    """`dataclasses.replace` for a class with slots, at a tenth of the cost. It calls no init."""

def numbers(records: list[_Record], *fields: str) -> NDArray[np.float64]:
    """By field and record. A field may have dots, and what is no number gives its truth."""

def distinct(values: NDArray[np.integer[Any]]) -> tuple[NDArray[Any], _Rows]:
    """Those that differ, in the order in which they come, and which of them each row has."""

def alike(*columns: NDArray[Any]) -> tuple[_Rows, _Rows]:
    """The first of each set of rows whose whole numbers all agree, and which set each row is in."""

def shared(records: list[_Record]) -> tuple[list[_Record], _Rows]:
    """As `distinct`, of objects that are the very same."""

def order_by(groups: NDArray[Any], values: NDArray[Any] | None = None) -> _Rows:
    """A stable sort by group, and then by value. Groups are small whole numbers from 0."""
