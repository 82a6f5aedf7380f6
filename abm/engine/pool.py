"""A pool: the individuals in one state, a row each, in the order in which they entered it."""

from typing import Any

import numpy as np

from abm.arrays import Array
from abm.engine.buffers import array_at, grown, with_headroom
from abm.engine.compiling import kernel, viewing_kernel
from abm.engine.machine import (
    LANES,
    SPAN,
    count_bits,
    fetch_soon,
    mark_matches,
    match_marks,
    pack_rows,
)

POOL = np.dtype([("size", np.int64), ("room", np.int64), ("counted", np.int64), ("rows", np.uintp)])
"""The census has already `counted` the first so many rows."""
Pool = Any

STAYS, DIES, LEAVES = np.arange(3, dtype=np.uint8)
"""The marks of a step's fates."""
_AHEAD = 512


@viewing_kernel
def rows_of(pool: Pool, first: int) -> Array:
    """A view from row `first` on, good until this pool next grows."""
    return array_at(pool.rows + np.uintp(8 * first), pool.size - first, np.int64)


@viewing_kernel
def everyone_in(pool: Pool) -> Array:
    return array_at(pool.rows, pool.size, np.int64)


@viewing_kernel
def add_rows(pool: Pool, count: int) -> Array:
    """Make room for more individuals, and return their rows for the caller to fill."""
    first = pool.size
    if first + count + LANES > pool.room:
        room = with_headroom(first + count)
        pool.rows, pool.room = grown(pool.rows, 8 * room), room
    pool.size += count
    return rows_of(pool, first)


@kernel
def fill(column: Array, value: int) -> None:
    for row in range(len(column)):
        column[row] = value


@kernel
def fetch_ahead(rows: Array, first: int, count: int) -> None:
    """For a pool's first pass in a step, which would otherwise wait for memory."""
    for line in range(0, count, LANES):
        fetch_soon(rows, first + _AHEAD + line)


@kernel
def mark_leavers(fates: Array, rows: Array, mask: Any, bits: Any) -> None:
    """Of those that would stay, mark the ones whose rows have these bits under a mask."""
    in_spans = len(rows) // SPAN * SPAN
    for first in range(0, in_spans, SPAN):
        fetch_ahead(rows, first, SPAN)
        mark_matches(rows, first, mask, bits, fates, LEAVES)
    for row in range(in_spans, len(rows)):
        fates[row] |= LEAVES * np.uint8((rows[row] & mask == bits) & (fates[row] == STAYS))


@kernel
def remove_marked(pool: Pool, fates: Array) -> int:
    """Keep only those that stay. Return how many go."""
    return keep_changed(pool, fates, np.int64(0))


@kernel
def keep_changed(pool: Pool, fates: Array, change: Any) -> int:
    """The same, while adding `change` to their rows, which saves a pass over them."""
    rows = everyone_in(pool)
    pool.size, pool.counted = pack_marked(rows, fates, STAYS, change, rows), 0
    return len(rows) - pool.size


@viewing_kernel
def copy_leavers(pool: Pool, fates: Array, target: Pool) -> Array:
    """Add those that leave to another pool, and return their new rows."""
    new = add_rows(target, _count(fates, LEAVES))
    if len(new):
        pack_marked(everyone_in(pool), fates, LEAVES, np.int64(0), new)
    return new


@kernel
def _count(marks: Array, wanted: np.uint8) -> int:
    count, in_words = 0, len(marks) // 64 * 64
    for first in range(0, in_words, 64):
        count += count_bits(match_marks(marks, first, wanted))
    for row in range(in_words, len(marks)):
        count += marks[row] == wanted
    return count


@kernel
def pack_marked(rows: Array, marks: Array, wanted: np.uint8, change: Any, target: Array) -> int:
    """Copy the rows with a mark, in order and without a branch for each. Return how many.

    This scribbles past them, in the `LANES` spare rows that every pool has.
    """
    count, in_words = 0, len(marks) // 64 * 64
    for first in range(0, in_words, 64):
        chosen = match_marks(marks, first, wanted)
        if chosen:
            for lane in range(0, 64, LANES):
                these = chosen >> lane & (2**LANES - 1)
                pack_rows(rows, first + lane, these, change, target, count)
                count += count_bits(these)
    spilling = array_at(np.uintp(target.ctypes.data), len(target) + 1, np.int64)
    for row in range(in_words, len(marks)):
        spilling[np.uint64(count)] = rows[np.uint64(row)] + change
        count += marks[np.uint64(row)] == wanted
    return count
