"""When memory is searched for garbage, and when it goes back to the system."""

import ctypes
import gc
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_GAP_S = 5.0
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_SMALL_BYTES, _LARGE_BYTES = 1 << 14, 1 << 22
_MOST_UNMAPPED_BYTES, _NEVER_BYTES = 1 << 25, 1 << 30


@contextmanager
def leaving_no_holes() -> Iterator[None]:
    """Meanwhile each array is mapped by itself, so that passing ones leave no holes in the heap.

    That is slower, and so is only for work that is done once.
    """
    _set(_M_MMAP_THRESHOLD, _SMALL_BYTES)
    try:
        yield
    finally:
        _set(_M_MMAP_THRESHOLD, _LARGE_BYTES)
        _set(_M_TRIM_THRESHOLD, _LARGE_BYTES)


@contextmanager
def without_cycle_collection() -> Iterator[None]:
    """Modules, or a map's millions of small objects, would be scanned in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            # They count as old from now on, or the very next allocation would scan them all.
            gc.freeze()
            gc.unfreeze()
            gc.enable()


def keep_freed_memory() -> None:
    """For a short run on large arrays, whose pages would else be cleared again and again."""
    _set(_M_MMAP_THRESHOLD, _MOST_UNMAPPED_BYTES)
    _set(_M_TRIM_THRESHOLD, _NEVER_BYTES)


def share_one_heap() -> None:
    """Before any thread starts. Each would have its own, with holes that no other can fill."""
    _set(_M_ARENA_MAX, 1)


def _set(option: int, value: int) -> None:
    if sys.platform == "linux" and (set_option := getattr(ctypes.CDLL(None), "mallopt", None)):
        set_option(option, value)


class HeapTrimmer:
    """Sound of every length leaves holes in glibc's heap, which it would otherwise keep."""

    def __init__(self) -> None:
        self._trim = getattr(ctypes.CDLL(None), "malloc_trim", None)
        self._trimmed_s = -math.inf

    def on_tick(self, now_s: float) -> None:
        if self._trim and now_s - self._trimmed_s >= _GAP_S:
            self._trimmed_s = now_s
            self._trim(ctypes.c_size_t(0))
