"""A thread's working space, so that a step allocates nothing."""

from typing import Any, NamedTuple

import numpy as np

from abm.arrays import Array
from abm.engine.buffers import array_at, grown, with_headroom
from abm.engine.compiling import kernel, viewing_kernel
from abm.engine.pool import fill
from abm.engine.streams import Stream, bits

BENCH = np.dtype([("room", np.int64), ("marks", np.uintp), ("words", np.uintp)])
Bench = Any
"""A mark and a random 32-bit word for each individual of the pool in hand."""


class Scratch(NamedTuple):
    benches: Array
    """Just one."""
    capacity: Array
    """By container of a block."""
    load: Array
    """[3, container of a block]"""
    odds: Array
    """By container of a block, and day of larval life."""
    appeal: Array
    """By male kind."""
    couples: Array
    """[female, mate]"""
    mix: Array
    """By newcomer of an arrival."""
    aims: Array
    """By adult of a batch: where it looks up its flight."""


@kernel
def _reserve(bench: Bench, count: int) -> None:
    if count >= bench.room:
        room = with_headroom(count)
        bench.marks = grown(bench.marks, room)
        bench.words = grown(bench.words, 4 * room)
        bench.room = room


@viewing_kernel
def unmarked(bench: Bench, count: int) -> Array:
    """A fate for each individual: so far, that it stays."""
    _reserve(bench, count)
    marks = array_at(bench.marks, count, np.uint8)
    fill(marks, 0)
    return marks


@viewing_kernel
def draw_each(bench: Bench, count: int, stream: Stream) -> Array:
    """A random word for each individual. One below `odds(p)` has the chance p."""
    _reserve(bench, count)
    pairs = array_at(bench.words, (count + 1) // 2, np.uint64)
    for pair in range(len(pairs)):
        pairs[pair] = bits(stream, pair)
    return array_at(bench.words, count, np.uint32)


@viewing_kernel
def draw_bytes(bench: Bench, count: int, stream: Stream) -> Array:
    """At least so many, in whole sets of 64."""
    size = (count + 63) // 64 * 64
    draw_each(bench, size // 4, stream)
    return array_at(bench.words, size, np.uint8)


@kernel
def odds(chance: Any) -> Any:
    return np.int64(chance * 2.0**32)
