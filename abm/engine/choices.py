"""Weighted choices in constant time, from many tables, by Walker's alias method."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import entry_point, kernel
from abm.engine.streams import Stream, bits

_CUT, _OWN, _ALIAS = range(3)
_FULL = 2**32 - 1


class Choices(NamedTuple):
    first_slot: Array
    """By table, with one more for the end."""
    slots: Array
    """[slot, 3]: a draw below the cut gives the slot's own value, and any other its alias."""


def sparse_choices(first_slot: Array, values: Array, weights: Array) -> Choices:
    slots = np.empty((len(values), 3), np.uint32)
    slots[:, _CUT], slots[:, _OWN], slots[:, _ALIAS] = _FULL, values, values
    choices = Choices(first_slot.astype(np.int64), slots)
    if len(values) and np.diff(first_slot).max() > 1:
        _balance(choices, weights.astype(float), np.empty((2, len(values)), np.int64))
    return choices


def dense_choices(tables: Sequence[Array]) -> Choices:
    """From each table, an index drawn by its weight."""
    values = [np.flatnonzero(table) for table in tables]
    weights = [table[table != 0] for table in tables]
    first_slot = np.cumsum([0, *map(len, values)])
    return sparse_choices(first_slot, np.concatenate([[], *values]), np.concatenate([[], *weights]))


@entry_point
def _balance(choices: Choices, weights: Array, stacks: Array) -> None:
    """Top up each light slot from a heavy one."""
    for table in range(len(choices.first_slot) - 1):
        first, end = choices.first_slot[table], choices.first_slot[table + 1]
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
            choices.slots[taker, _CUT] = weights[taker] * 2.0**32
            choices.slots[taker, _ALIAS] = choices.slots[giver, _OWN]
            weights[giver] = max(0.0, weights[giver] - (1 - weights[taker]))
            if weights[giver] < 1:
                stacks[0, light - 1] = giver
                heavy -= 1
            else:
                light -= 1


@kernel
def choose(choices: Choices, table: int, stream: Stream, counter: int) -> int:
    first, drawn = np.uint64(choices.first_slot[table]), bits(stream, counter)
    width = np.uint64(choices.first_slot[table + 1]) - first
    slot = first + (((drawn >> np.uint64(32)) * width) >> np.uint64(32))
    own, alias = choices.slots[slot, _OWN], choices.slots[slot, _ALIAS]
    return own if np.uint32(drawn) < choices.slots[slot, _CUT] else alias


@kernel
def choose_each(column: Array, choices: Choices, table: int, stream: Stream) -> None:
    first = choices.first_slot[table]
    if choices.first_slot[table + 1] == first + 1:
        column[:] = choices.slots[first, _OWN]
    else:
        for row in range(len(column)):
            column[row] = choose(choices, table, stream, row)
