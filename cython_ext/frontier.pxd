# The labels and the queue of a best-first search. Labels are dated by a stamp and never cleared,
# so the work grows with what is explored and not with the map.

from libc.limits cimport INT_MAX
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

cdef extern from *:
    # On a city's map a search spends most of its time waiting for memory.
    void prefetch "__builtin_prefetch" (const void* address) nogil

cdef enum:
    # The parent of an item at which the search sets off.
    SEEDED = -1
    NOT_QUEUED = -1


cdef struct Label:
    # The best way yet to an item, which is as a rule the head of a dart.
    uint64_t stamp
    double weight
    float estimate  # of the weight that is still to come
    int parent
    int heap_slot
    int first_goal  # a state on this dart that is sought; 0, the start's, stands for none


cdef struct Entry:
    double key
    int item


cdef class Frontier:
    cdef Label[::1] labels
    cdef uint64_t stamp
    cdef Entry[::1] heap  # with four children to an entry
    cdef int heap_size


# Zeros that begin on a cache line, so that no row of 32 or 64 bytes lies across two.
cdef object aligned_zeros(shape, dtype)


cdef inline void clear(Frontier frontier) noexcept nogil:
    frontier.stamp += 1
    frontier.heap_size = 0


cdef inline bint is_labelled(Frontier frontier, int item) noexcept nogil:
    return frontier.labels[item].stamp == frontier.stamp


cdef inline bint is_settled(Frontier frontier, int item) noexcept nogil:
    """Whether it has been queued, and taken from the queue."""
    cdef const Label* label = &frontier.labels[item]
    return (
        label.stamp == frontier.stamp and label.heap_slot == NOT_QUEUED
        and label.weight + label.estimate < INFINITY
    )


cdef inline void open_label(Frontier frontier, int item, float estimate) noexcept nogil:
    cdef Label* label = &frontier.labels[item]
    label.stamp, label.weight, label.estimate = frontier.stamp, INFINITY, estimate
    label.parent, label.heap_slot = INT_MAX, NOT_QUEUED


cdef inline void place(Frontier frontier, int slot, Entry entry) noexcept nogil:
    frontier.heap[slot] = entry
    frontier.labels[entry.item].heap_slot = slot


cdef inline void enqueue(Frontier frontier, int item, double key) noexcept nogil:
    cdef int slot = frontier.labels[item].heap_slot
    if slot == NOT_QUEUED:
        slot = frontier.heap_size
        frontier.heap_size += 1
    while slot > 0 and frontier.heap[(slot - 1) >> 2].key > key:
        place(frontier, slot, frontier.heap[(slot - 1) >> 2])
        slot = (slot - 1) >> 2
    place(frontier, slot, Entry(key, item))


cdef inline int dequeue(Frontier frontier) noexcept nogil:
    cdef int item = frontier.heap[0].item, size = frontier.heap_size - 1
    cdef Py_ssize_t slot = 0, child = 1, rival
    cdef Entry last = frontier.heap[size]
    frontier.heap_size = size
    frontier.heap[size + 1].key = frontier.heap[size + 2].key = frontier.heap[size].key = INFINITY
    while child < size:
        # Sums in place of branches, which the processor would guess wrongly half the time.
        rival = child + 2 + (frontier.heap[child + 3].key < frontier.heap[child + 2].key)
        child += frontier.heap[child + 1].key < frontier.heap[child].key
        child += (rival - child) * (frontier.heap[rival].key < frontier.heap[child].key)
        if last.key <= frontier.heap[child].key:
            break
        place(frontier, slot, frontier.heap[child])
        slot, child = child, 4 * child + 1
    place(frontier, slot, last)
    frontier.labels[item].heap_slot = NOT_QUEUED
    return item


cdef inline void improve(Frontier frontier, int item, int parent, double weight) noexcept nogil:
    """Offer a way to an item that has a label."""
    cdef Label* label = &frontier.labels[item]
    if weight > label.weight or label.parent == SEEDED:
        # To come back to where one set off is a loop, whatever turn it would save.
        return
    if weight == label.weight:
        # Ties are settled by number, so that the order of exploring cannot change a route.
        label.parent = min(label.parent, parent)
        return
    label.weight, label.parent = weight, parent
    if weight + label.estimate < INFINITY:
        enqueue(frontier, item, weight + label.estimate)


cdef inline void add_label(
    Frontier frontier, int item, int parent, double weight, float estimate
) noexcept nogil:
    """Open a label and offer it a way, which has no rival to be tested against."""
    open_label(frontier, item, estimate)
    if weight + estimate < INFINITY:
        frontier.labels[item].weight, frontier.labels[item].parent = weight, parent
        enqueue(frontier, item, weight + estimate)


cdef inline void reach(Frontier frontier, int item, int parent, double weight) noexcept nogil:
    """Offer a way to any item, in a search that has no estimates."""
    if is_labelled(frontier, item):
        improve(frontier, item, parent, weight)
    else:
        add_label(frontier, item, parent, weight, 0.0)
