"""Weighted choices in constant time, from many tables, by Walker's alias method."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import entry_point, kernel
from abm.engine.individual import PLACES
from abm.engine.machine import either, fetch_soon

_CUT, _OWN, _ALIAS = range(3)
_FULL, _HALF = 2**32 - 1, np.uint64(32)
_VALUE_MASK = PLACES - 1
"""Enough for the most sites, containers in a block, or steps in a stage."""
_VALUE_BITS = np.uint64(_VALUE_MASK.bit_length())
_COARSENING = np.uint64(4)
"""The bits that a cut gives up, so that a slot is one word and tables stay in the cache."""


class Choices(NamedTuple):
    first_slot: Array
    """By table, with one more for the end."""
    slots: Array
    """Each packs a cut, the value for a draw below it, and the alias for any other."""


def sparse_choices(first_slot: Array, values: Array, weights: Array) -> Choices:
    slots = np.empty((len(values), 3), np.uint32)
    assert not len(values) or values.max() <= _VALUE_MASK
    slots[:, _CUT], slots[:, _OWN], slots[:, _ALIAS] = _FULL, values, values
    first_slot = first_slot.astype(np.uint32)
    if len(values) and np.diff(first_slot).max() > 1:
        stacks = np.empty((2, np.diff(first_slot).max()), np.int64)
        _balance(first_slot, slots, weights.astype(float), stacks)
    cut, own, alias = slots.astype(np.uint64).T
    return Choices(
        first_slot, (cut >> _COARSENING << 2 * _VALUE_BITS) | (alias << _VALUE_BITS) | own
    )


def dense_choices(tables: Sequence[Array]) -> Choices:
    """From each table, an index drawn by its weight."""
    values = [np.flatnonzero(table) for table in tables]
    weights = [table[table != 0] for table in tables]
    first_slot = np.cumsum([0, *map(len, values)])
    return sparse_choices(first_slot, np.concatenate([[], *values]), np.concatenate([[], *weights]))


@entry_point
def _balance(first_slot: Array, slots: Array, weights: Array, stacks: Array) -> None:
    """Top up each light slot from a heavy one."""
    for table in range(len(first_slot) - 1):
        first, end = np.int64(first_slot[table]), np.int64(first_slot[table + 1])
        total = 0.0
        for slot in range(first, end):
            total += weights[slot]
        light = heavy = 0
        for slot in range(first, end):
            weights[slot] *= (end - first) / total
            stacks[0, light] = stacks[1, heavy] = slot
            light += weights[slot] < 1
            heavy += weights[slot] >= 1
        while light and heavy:
            taker, giver = stacks[0, light - 1], stacks[1, heavy - 1]
            slots[taker, _CUT] = weights[taker] * 2.0**32
            slots[taker, _ALIAS] = slots[giver, _OWN]
            weights[giver] = max(0.0, weights[giver] - (1 - weights[taker]))
            if weights[giver] < 1:
                stacks[0, light - 1] = giver
                heavy -= 1
            else:
                light -= 1


@kernel
def choose(choices: Choices, table: int, draw: np.uint32) -> int:
    return settle(choices, aim(slots_of(choices, table), draw))


@kernel
def slots_of(choices: Choices, table: int) -> tuple[np.uint64, np.uint64]:
    """The first, and how many."""
    first = np.uint64(choices.first_slot[np.uint64(table)])
    return first, np.uint64(choices.first_slot[np.uint64(table) + np.uint64(1)]) - first


@kernel
def aim(slots: tuple[np.uint64, np.uint64], draw: np.uint32) -> np.uint64:
    """The slot that a draw picks, in the upper half, above what is left of the draw."""
    return (slots[0] << _HALF) + np.uint64(draw) * slots[1]


@kernel
def fetch_slot(choices: Choices, aimed: np.uint64) -> None:
    fetch_soon(choices.slots, np.int64(aimed >> _HALF))


@kernel
def settle(choices: Choices, aimed: np.uint64) -> int:
    """What is left of the draw picks between the slot's two values."""
    slot = choices.slots[aimed >> _HALF]
    beyond_cut = np.uint64(np.uint32(aimed)) >> _COARSENING >= slot >> (_VALUE_BITS + _VALUE_BITS)
    return either(beyond_cut, slot >> _VALUE_BITS, slot) & _VALUE_MASK
