"""A pool: the individuals in one state, as one array for each attribute."""

from typing import Any, NamedTuple

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.machine import array_at, reallocate


class Columns(NamedTuple):
    """A row for each individual, in no particular order."""

    place: Array
    """An adult's site, or an immature's container counted from the first of its block."""
    kind: Array
    """Its sex, karyotype and origin."""
    mate: Array
    """Her mate's kind, counted from the first male kind. Empty except in the mated pool."""
    age: Array
    """Steps since it entered its stage, or since it emerged."""
    wait: Array
    """Steps until an immature moves on, or until a mated female lays."""


POOL = np.dtype(
    [("size", np.int64), ("room", np.int64), ("has_mates", np.int64)]
    + [(column, np.uintp) for column in Columns._fields]
)
"""A pool's size, and the addresses of its columns."""
Pool = Any


@kernel
def columns(pool: Pool, first: int = 0) -> Columns:
    """Views of the rows from `first` on, good until `add_rows` is next called on this pool."""
    count, skip = pool.size - first, np.uintp(first)
    return Columns(
        array_at(pool.place + np.uintp(4) * skip, count, np.uint32),
        array_at(pool.kind + skip, count, np.uint8),
        array_at(pool.mate + skip, count * pool.has_mates, np.uint8),
        array_at(pool.age + np.uintp(2) * skip, count, np.uint16),
        array_at(pool.wait + np.uintp(2) * skip, count, np.uint16),
    )


@kernel
def add_rows(pool: Pool, count: int) -> Columns:
    """Make room for more individuals, and return their rows for the caller to fill."""
    first = pool.size
    if first + count > pool.room:
        _make_room(pool, with_headroom(first + count))
    pool.size += count
    return columns(pool, first)


@kernel
def with_headroom(rows: int) -> int:
    return rows + rows // 16 + 64


@kernel
def _make_room(pool: Pool, room: int) -> None:
    pool.place = grown(pool.place, 4 * room)
    pool.kind = grown(pool.kind, room)
    pool.mate = grown(pool.mate, room * pool.has_mates)
    pool.age = grown(pool.age, 2 * room)
    pool.wait = grown(pool.wait, 2 * room)
    pool.room = room


@kernel
def grown(address: np.uintp, size: int) -> np.uintp:
    moved = reallocate(address, np.uintp(size))
    if moved == 0:
        raise MemoryError
    return moved


@kernel
def fill(column: Array, value: int) -> None:
    for row in range(len(column)):
        column[row] = value


@kernel
def remove(pool: Pool, rows: Array) -> int:
    """Take out these rows, given in rising order, by moving the last rows into their places."""
    place, kind, mate, age, wait = columns(pool)
    size, count = pool.size, len(rows)
    for done in range(count):
        row, last = rows[np.uint64(count - 1 - done)], np.uint64(size - 1 - done)
        place[row], kind[row], age[row], wait[row] = place[last], kind[last], age[last], wait[last]
    for done in range(count * pool.has_mates):
        mate[rows[count - 1 - done]] = mate[size - 1 - done]
    pool.size -= count
    return count


@kernel
def transfer(source: Pool, rows: Array, target: Pool) -> Columns:
    """Move individuals to another pool with their place, kind and age. Return their new rows."""
    old, new = columns(source), add_rows(target, len(rows))
    for index in range(len(rows)):
        row = rows[index]
        new.place[index], new.kind[index], new.age[index] = (
            old.place[row],
            old.kind[row],
            old.age[row],
        )
    remove(source, rows)
    return new
