"""From many small records to columns, and the sorts that numpy makes slow work of."""

from sys import intern

import numpy as np

from cpython.object cimport Py_TYPE, PyObject, PyTypeObject
from cpython.ref cimport Py_XINCREF
from libc.stdint cimport int32_t, int64_t, uint64_t

cdef extern from "structmember.h":
    ctypedef struct PyMemberDef:
        const char* name
        int type
        Py_ssize_t offset
    int T_OBJECT_EX, Py_tp_members
    void* PyType_GetSlot(PyTypeObject* kind, int slot)
    object PyType_GenericAlloc(PyTypeObject* kind, Py_ssize_t items)
    int PyObject_GenericSetAttr(record, name, value) except -1

cdef enum:
    # More rows than this in one group are sorted by numpy.
    SMALL_GROUP = 48


def copied(record, dict changes not None):
    cdef PyTypeObject* kind = Py_TYPE(record)
    cdef PyMemberDef* slots = <PyMemberDef*>PyType_GetSlot(kind, Py_tp_members)
    cdef Py_ssize_t at, count = 0
    cdef PyObject* held
    while slots != NULL and slots[count].name != NULL and slots[count].type == T_OBJECT_EX:
        count += 1
    # By name, since the package is built for the stable ABI, which hides a type's fields.
    cdef size_t size = type(record).__basicsize__
    if not count or size != sizeof(PyObject) + count * sizeof(held):
        raise TypeError("a record holds its own slots, and nothing else")
    other = PyType_GenericAlloc(kind, 0)
    for at in range(count):
        held = (<PyObject**>(<char*><PyObject*>record + slots[at].offset))[0]
        Py_XINCREF(held)
        (<PyObject**>(<char*><PyObject*>other + slots[at].offset))[0] = held
    for name, value in changes.items():
        PyObject_GenericSetAttr(other, name, value)
    return other


def numbers(list records not None, *fields):
    cdef list paths = [tuple(map(intern, field.split("."))) for field in fields]
    cdef double[:, ::1] columns = np.empty((len(paths), len(records)))
    cdef Py_ssize_t at, row = 0
    for record in records:
        if row == columns.shape[1]:
            break
        for at in range(columns.shape[0]):
            value = record
            for name in <tuple>paths[at]:
                value = getattr(value, name)
            if isinstance(value, int):
                columns[at, row] = <int64_t>value
            else:
                columns[at, row] = <double>value if isinstance(value, float) else <bint>value
        row += 1
    return np.asarray(columns)[:, :row]


def distinct(values):
    firsts, which = first_rows(np.asarray(values, np.int64))
    return values[firsts], which


def alike(*columns):
    which = 0
    for column in columns:
        firsts, own = first_rows(np.asarray(column, np.int64))
        firsts, which = first_rows(which * len(firsts) + own)
    return firsts, which


def shared(list records not None):
    cdef int64_t[::1] identities = np.empty(len(records), np.int64)
    cdef Py_ssize_t row
    for row in range(identities.shape[0]):
        identities[row] = <Py_ssize_t><PyObject*>records[row]
    firsts, which = first_rows(identities)
    return [records[row] for row in firsts.tolist()], which


cdef tuple first_rows(const int64_t[:] values):
    """By open hashing: a slot holds the number of a value, counted from 1."""
    cdef int bits = int(2 * values.shape[0] + 1).bit_length()
    cdef int32_t[::1] slots = np.zeros(<Py_ssize_t>1 << bits, np.int32)
    cdef Py_ssize_t[::1] firsts = np.empty(values.shape[0], np.intp)
    cdef Py_ssize_t[::1] which = np.empty(values.shape[0], np.intp)
    cdef Py_ssize_t row, at, count = 0
    for row in range(values.shape[0]):
        at = (<uint64_t>values[row] * 0x9E3779B97F4A7C15ULL) >> (64 - bits)
        while slots[at] and values[firsts[slots[at] - 1]] != values[row]:
            at = (at + 1) & (slots.shape[0] - 1)
        if not slots[at]:
            firsts[count] = row
            count += 1
            slots[at] = count
        which[row] = slots[at] - 1
    return np.asarray(firsts)[:count], np.asarray(which)


def order_by(groups, values=None):
    cdef const Py_ssize_t[:] group = np.asarray(groups, np.intp)
    cdef Py_ssize_t[::1] ends = np.cumsum(np.r_[0, np.bincount(group)])
    cdef Py_ssize_t[::1] order = np.empty(group.shape[0], np.intp)
    cdef Py_ssize_t row, each, at, to, first = 0
    for row in range(group.shape[0]):
        order[ends[group[row]]] = row
        ends[group[row]] += 1
    if values is None:
        return np.asarray(order)
    cdef const double[:] value = np.asarray(values, np.float64)
    if value.shape[0] != group.shape[0]:
        raise ValueError("each row needs a group and a value")
    for each in range(ends.shape[0] - 1):
        if ends[each] - first > SMALL_GROUP:
            rows = np.asarray(order)[first:ends[each]]
            rows[:] = rows[np.argsort(np.asarray(value)[rows], kind="stable")]
        for at in range(first + 1, ends[each]):
            row, to = order[at], at
            while to > first and value[order[to - 1]] > value[row]:
                order[to] = order[to - 1]
                to -= 1
            order[to] = row
        first = ends[each]
    return np.asarray(order)
