"""The memory of a best-first search. What works on it is inline, in frontier.pxd."""

import numpy as np

CACHE_LINE = 64

cdef object LABEL = np.dtype("u8,f8,f4,i4,i4,i4")
cdef object ENTRY = np.dtype("f8,i4", align=True)


cdef class Frontier:
    def __init__(self, int item_count):
        self.labels, self.heap = aligned_zeros(item_count, LABEL), np.empty(item_count + 2, ENTRY)


cdef object aligned_zeros(shape, dtype):
    # The system maps large blocks of zeros page by page, as they are touched.
    block = np.zeros(np.prod(shape) * np.dtype(dtype).itemsize + CACHE_LINE, np.uint8)
    return np.ndarray(shape, dtype, block, -block.ctypes.data % CACHE_LINE)
