"""A graph while it is being built, in flat arrays: as dicts, a city's takes 300 MB."""

from collections.abc import ItemsView, KeysView

import numpy as np

cimport cython
from libc.math cimport hypot
from libc.stdint cimport int32_t

cdef enum:
    NONE = -1
    # Columns by vertex: its first half, its count of them, and its place in `order`.
    FIRST = 0
    DEGREE = 1
    PLACE = 2
    # Columns by half: the vertex it leads to, the next half from its own, and its line's code.
    HEAD = 0
    NEXT = 1
    CODE = 2


cdef object grown(rows, Py_ssize_t least):
    rows = np.asarray(rows)
    longer = np.zeros((max(least, 2 * len(rows)), *rows.shape[1:]), rows.dtype)
    longer[:len(rows)] = rows
    return longer


@cython.final
cdef class Positions:
    cdef double[:, ::1] xy
    cdef Py_ssize_t count

    def __cinit__(self):
        self.xy = np.zeros((16, 2))

    def __len__(self):
        return self.count

    def __getitem__(self, Py_ssize_t vertex):
        self.check(vertex)
        return self.xy[vertex, 0], self.xy[vertex, 1]

    def add(self, double x, double y):
        if self.count == self.xy.shape[0]:
            self.xy = grown(self.xy, 0)
        self.xy[self.count, 0], self.xy[self.count, 1] = x, y
        self.count += 1
        return self.count - 1

    def extend(self, rows):
        if self.count + len(rows) > self.xy.shape[0]:
            self.xy = grown(self.xy, self.count + len(rows))
        np.asarray(self.xy)[self.count:self.count + len(rows)] = rows
        self.count += len(rows)

    def array(self):
        return np.asarray(self.xy)[:self.count]

    def length_m(self, vertices):
        cdef Py_ssize_t a = NONE, b
        cdef double total_m = 0
        for b in vertices:
            self.check(b)
            if a != NONE:
                total_m += hypot(self.xy[b, 0] - self.xy[a, 0], self.xy[b, 1] - self.xy[a, 1])
            a = b
        return total_m

    cdef inline int check(self, Py_ssize_t vertex) except -1:
        if not 0 <= vertex < self.count:
            raise IndexError(vertex)
        return 0


@cython.final
cdef class Links:
    """A segment is two halves, `2 * segment` and the next, each in the list of its own vertex."""

    cdef readonly list lines
    cdef list reverses
    cdef dict index_of
    cdef int32_t[:, ::1] vertices, halves
    cdef int32_t[::1] order
    cdef Py_ssize_t count, half_count, order_count

    def __cinit__(self):
        self.lines, self.reverses, self.index_of = [], [], {}
        self.vertices, self.halves = np.zeros((2, 16, 3), np.int32)
        self.order = np.zeros(16, np.int32)

    def __len__(self):
        return self.count

    def __contains__(self, Py_ssize_t vertex):
        return self.degree(vertex) > 0

    def __iter__(self):
        return iter(self.present().tolist())

    def __getitem__(self, Py_ssize_t vertex):
        if not self.degree(vertex):
            raise KeyError(vertex)
        return self.onward(vertex)

    def get(self, Py_ssize_t vertex, default=None):
        return self.onward(vertex) if self.degree(vertex) else default

    def keys(self):
        return KeysView(self)

    def items(self):
        return ItemsView(self)

    cpdef Py_ssize_t degree(self, Py_ssize_t vertex):
        return self.vertices[vertex, DEGREE] if 0 <= vertex < self.vertices.shape[0] else 0

    def present(self):
        order = np.asarray(self.order)[:self.order_count]
        _, degree, place = np.asarray(self.vertices)[order].T
        return order[(degree > 0) & (place == np.arange(len(order)))]

    def among(self, vertices):
        return sorted([vertex for vertex in vertices if self.degree(vertex)])

    def degrees(self, vertices):
        return np.asarray(self.vertices)[vertices, DEGREE]

    cpdef line(self, int code):
        if not 0 <= code >> 1 < len(self.lines):
            raise IndexError(code)
        if code & 1 and self.reverses[code >> 1] is None:
            self.reverses[code >> 1] = self.lines[code >> 1].reverse
        return self.reverses[code >> 1] if code & 1 else self.lines[code >> 1]

    def put(self, int a, int b, line):
        cdef int code = self.code_of(line), half = self.half(a, b)
        if half == NONE:
            self.add(a, b, code)
        else:
            self.halves[half, CODE], self.halves[half ^ 1, CODE] = code, code ^ 1

    def add_path(self, vertices, line):
        cdef int a = NONE, b, code = self.code_of(line)
        cdef list taken = []
        for b in vertices:
            if a != NONE and a != b:
                if self.half(a, b) == NONE:
                    self.add(a, b, code)
                else:
                    taken.append((a, b))
            a = b
        return taken

    def add_all(self, const Py_ssize_t[:, :] rows, lines):
        cdef const int[::1] codes = np.fromiter([self.code_of(line) for line in lines], np.intc)
        cdef Py_ssize_t row
        if rows.shape[1] != 3:
            raise ValueError("a row is two vertices and a line")
        for row in range(rows.shape[0]):
            if not 0 <= rows[row, 2] < codes.shape[0]:
                raise IndexError(rows[row, 2])
            if self.half(rows[row, 0], rows[row, 1]) == NONE:
                self.add(rows[row, 0], rows[row, 1], codes[rows[row, 2]])

    def remove(self, int a, int b):
        return self.line(self.take(a, b))

    def remove_all(self, const int32_t[:, :] segments):
        cdef Py_ssize_t row
        if segments.shape[1] != 2:
            raise ValueError("a segment is two vertices")
        for row in range(segments.shape[0]):
            self.take(segments[row, 0], segments[row, 1])

    def table(self):
        cdef int32_t[:, ::1] ends = np.empty((self.half_count // 2, 2), np.int32)
        cdef int32_t[::1] codes = np.empty(self.half_count // 2, np.int32)
        cdef Py_ssize_t place, count = 0
        cdef int vertex, half
        for place in range(self.order_count):
            vertex = self.order[place]
            half = self.vertices[vertex, FIRST] if self.vertices[vertex, PLACE] == place else NONE
            while half != NONE:
                if vertex < self.halves[half, HEAD]:
                    ends[count, 0], ends[count, 1] = vertex, self.halves[half, HEAD]
                    codes[count] = self.halves[half, CODE]
                    count += 1
                half = self.halves[half, NEXT]
        return np.asarray(ends)[:count], np.asarray(codes)[:count]

    def follow(self, int first, int second, ends=()):
        cdef list chain = [first, second]
        cdef int half = self.half(first, second), vertex = second
        if half == NONE:
            raise KeyError((first, second))
        while self.degree(vertex) == 2 and vertex != first and vertex not in ends:
            half = self.beyond(half)
            vertex = self.halves[half, HEAD]
            chain.append(vertex)
        return chain

    def chains(self):
        cdef const int32_t[::1] present = self.present()
        cdef unsigned char[::1] is_end = np.zeros(self.vertices.shape[0], np.uint8)
        cdef unsigned char[::1] is_walked = np.zeros(self.half_count // 2, np.uint8)
        cdef int32_t[::1] flat = np.empty(self.half_count, np.int32)
        cdef int32_t[:, ::1] found = np.empty((self.half_count // 2, 2), np.int32)
        cdef const int32_t[::1] firsts
        cdef Py_ssize_t at, used = 0, count = 0
        cdef int vertex, half, step
        for at in range(present.shape[0]):
            is_end[present[at]] = not self.runs_through(present[at])
        # What is left after the ends are rings with no junction on them.
        firsts = np.r_[np.asarray(present)[np.asarray(is_end)[present] > 0], np.sort(present)]
        for at in range(firsts.shape[0]):
            vertex = firsts[at]
            half = self.vertices[vertex, FIRST]
            while half != NONE:
                if not is_walked[half >> 1]:
                    found[count, 0], found[count, 1] = used, self.halves[half, CODE]
                    is_end[vertex], flat[used], step = True, vertex, half
                    count, used = count + 1, used + 1
                    while True:
                        is_walked[step >> 1], flat[used] = True, self.halves[step, HEAD]
                        used += 1
                        if is_end[self.halves[step, HEAD]]:
                            break
                        step = self.beyond(step)
                half = self.halves[half, NEXT]
        starts, codes = np.asarray(found)[:count].T
        return np.asarray(flat)[:used], np.append(starts, np.int32(used)), codes

    cdef dict onward(self, Py_ssize_t vertex):
        cdef dict found = {}
        cdef int half = self.vertices[vertex, FIRST]
        while half != NONE:
            found[self.halves[half, HEAD]] = self.line(self.halves[half, CODE])
            half = self.halves[half, NEXT]
        return found

    cdef bint runs_through(self, int vertex) except -1:
        cdef int came, goes, half = self.vertices[vertex, FIRST]
        if self.vertices[vertex, DEGREE] != 2:
            return False
        came, goes = self.halves[half, CODE] ^ 1, self.halves[self.halves[half, NEXT], CODE]
        if came & goes & 1:
            # Saves making either's reverse.
            came, goes = came ^ 1, goes ^ 1
        return came == goes or self.line(came) == self.line(goes)

    cdef inline int beyond(self, int half) noexcept:
        """The other half from the vertex that one leads to, which must have two."""
        cdef int first = self.vertices[self.halves[half, HEAD], FIRST]
        return self.halves[first, NEXT] if first == half ^ 1 else first

    cdef int code_of(self, line) except -1:
        cdef int index = self.index_of.setdefault(id(line), len(self.lines))
        if index == len(self.lines):
            self.lines.append(line)
            self.reverses.append(None)
        return 2 * index

    cdef int half(self, Py_ssize_t a, Py_ssize_t b) except -2:
        cdef int half = self.vertices[a, FIRST] if self.degree(a) else NONE
        while half != NONE and self.halves[half, HEAD] != b:
            half = self.halves[half, NEXT]
        return half

    cdef int add(self, int a, int b, int code) except -1:
        if a == b or min(a, b) < 0:
            raise ValueError("a segment joins two vertices")
        if max(a, b) >= self.vertices.shape[0]:
            self.vertices = grown(self.vertices, max(a, b) + 1)
        if self.half_count + 2 > self.halves.shape[0]:
            self.halves = grown(self.halves, 0)
        if self.order_count + 2 > self.order.shape[0]:
            self.order = grown(self.order, 0)
        self.add_half(a, b, code)
        self.add_half(b, a, code ^ 1)
        return 0

    cdef void add_half(self, int tail, int head, int code) noexcept:
        cdef int half = self.half_count, last = self.vertices[tail, FIRST]
        self.halves[half, HEAD], self.halves[half, NEXT], self.halves[half, CODE] = head, NONE, code
        self.half_count += 1
        if self.vertices[tail, DEGREE]:
            while self.halves[last, NEXT] != NONE:
                last = self.halves[last, NEXT]
            self.halves[last, NEXT] = half
        else:
            self.vertices[tail, FIRST], self.vertices[tail, PLACE] = half, self.order_count
            self.order[self.order_count] = tail
            self.order_count += 1
            self.count += 1
        self.vertices[tail, DEGREE] += 1

    cdef int take(self, int a, int b) except -1:
        """Gives the code of its line."""
        cdef int half = self.half(a, b)
        if half == NONE:
            raise KeyError((a, b))
        self.take_half(a, half)
        self.take_half(b, half ^ 1)
        return self.halves[half, CODE]

    cdef void take_half(self, int tail, int half) noexcept:
        cdef int before = self.vertices[tail, FIRST]
        if before == half:
            self.vertices[tail, FIRST] = self.halves[half, NEXT]
        else:
            while self.halves[before, NEXT] != half:
                before = self.halves[before, NEXT]
            self.halves[before, NEXT] = self.halves[half, NEXT]
        self.vertices[tail, DEGREE] -= 1
        self.count -= self.vertices[tail, DEGREE] == 0


def roots(Py_ssize_t count, first, second):
    cdef const Py_ssize_t[:] ones = np.asarray(first, np.intp), others = np.asarray(second, np.intp)
    cdef int32_t[::1] root = np.arange(count, dtype=np.int32)
    cdef Py_ssize_t at, a, b
    if ones.shape[0] != others.shape[0]:
        raise ValueError("each join needs two items")
    for at in range(ones.shape[0]):
        a, b = ones[at], others[at]
        if not (0 <= a < count and 0 <= b < count):
            raise ValueError("a join names no item")
        while root[a] != a:
            root[a] = root[root[a]]
            a = root[a]
        while root[b] != b:
            root[b] = root[root[b]]
            b = root[b]
        root[max(a, b)] = min(a, b)
    for at in range(count):
        root[at] = root[root[at]]
    return np.asarray(root)
