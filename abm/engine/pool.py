"""A pool: the individuals in one state, as one array for each attribute."""

from typing import Any

import numpy as np
from numba import types
from numba.experimental import structref

from abm.arrays import Array
from abm.engine.compiling import kernel

Pool = Any
"""Its first `size` rows are alive, in no particular order. The columns are:

place: an adult's site, or an immature's container counted from the first of its block.
kind: its sex, karyotype and origin.
mate: her mate's kind, counted from the first male kind. Only mated females have this column.
age: steps since it entered its stage, or since it emerged.
wait: steps until an immature moves on, or until a mated female lays.
"""

BYTES_PER_ROW = 10
GROWTH = 1.25


@structref.register
class _PoolType(types.StructRef):
    pass


POOL_TYPE = _PoolType(
    [
        ("size", types.int64),
        ("has_mates", types.boolean),
        ("place", types.uint32[::1]),
        ("kind", types.uint8[::1]),
        ("mate", types.uint8[::1]),
        ("age", types.uint16[::1]),
        ("wait", types.uint16[::1]),
    ]
)


@kernel
def new_pool(has_mates: bool) -> Pool:
    pool = structref.new(POOL_TYPE)
    pool.size, pool.has_mates = 0, has_mates
    pool.place = np.empty(0, np.uint32)
    pool.kind, pool.mate = np.empty(0, np.uint8), np.empty(0, np.uint8)
    pool.age, pool.wait = np.empty(0, np.uint16), np.empty(0, np.uint16)
    return pool


@kernel
def add_rows(pool: Pool, count: int) -> int:
    """Make room for more individuals, and return the first of their rows for the caller to fill."""
    first = pool.size
    pool.size += count
    if pool.size > len(pool.kind):
        room = max(pool.size, int(len(pool.kind) * GROWTH) + 16)
        pool.place = _grown(pool.place, room)
        pool.kind = _grown(pool.kind, room)
        pool.age = _grown(pool.age, room)
        pool.wait = _grown(pool.wait, room)
        if pool.has_mates:
            pool.mate = _grown(pool.mate, room)
    return first


@kernel
def _grown(column: Array, room: int) -> Array:
    grown = np.empty(room, column.dtype)
    for row in range(len(column)):
        grown[row] = column[row]
    return grown


@kernel
def unmarked(pool: Pool) -> Array:
    """A flag for each individual, all clear."""
    return np.zeros(pool.size, np.uint8)


@kernel
def marked_rows(marks: Array) -> Array:
    rows, found = np.empty(len(marks), np.uint32), np.uint64(0)
    for row in range(len(marks)):
        rows[found] = row
        found += np.uint64(marks[row])
    return rows[:found]


@kernel
def remove(pool: Pool, rows: Array) -> int:
    """Take out these rows, given in rising order, by moving the last rows into their places."""
    place, kind, age, wait = pool.place, pool.kind, pool.age, pool.wait
    size, count = pool.size, len(rows)
    for done in range(count):
        row, last = rows[np.uint64(count - 1 - done)], np.uint64(size - 1 - done)
        place[row], kind[row], age[row], wait[row] = place[last], kind[last], age[last], wait[last]
    if pool.has_mates:
        mate = pool.mate
        for done in range(count):
            mate[rows[count - 1 - done]] = mate[size - 1 - done]
    pool.size -= count
    return count


@kernel
def transfer(source: Pool, rows: Array, target: Pool) -> int:
    """Move individuals to another pool with their place, kind and age. Return their first row."""
    first = add_rows(target, len(rows))
    _gather(source.place, rows, target.place[first:])
    _gather(source.kind, rows, target.kind[first:])
    _gather(source.age, rows, target.age[first:])
    remove(source, rows)
    return first


@kernel
def _gather(column: Array, rows: Array, into: Array) -> None:
    for index in range(len(rows)):
        into[index] = column[rows[index]]
