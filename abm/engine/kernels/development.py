"""Growing up: hatching, pupating and emerging."""

import numpy as np

from abm.arrays import Array
from abm.engine.choices import Choices, choose
from abm.engine.compiling import kernel
from abm.engine.individual import (
    at_age_zero,
    kind_of,
    moved_on,
    place_of,
    wait_of,
    with_place,
    with_wait,
)
from abm.engine.pool import LEAVES, STAYS, Pool, add_rows, everyone_in
from abm.engine.scratch import Bench, draw_each
from abm.engine.streams import Stream


@kernel
def develop(fates: Array, immatures: Array) -> None:
    """Make them a step older. Survivors that have finished their stage leave it."""
    for row in range(len(immatures)):
        one, fate = moved_on(immatures[row], 1, 1), fates[row]
        finished = wait_of(one) == 0
        immatures[row] = at_age_zero(one) if finished else one
        fates[row] = LEAVES if finished & (fate == STAYS) else fate


@kernel
def start_waiting(rows: Array, waits: Choices, table: int, bench: Bench, stream: Stream) -> None:
    """Draw how long each will stay in its new stage, or take to ripen her first eggs."""
    if waits.first_slot[table + 1] == waits.first_slot[table] + 1:
        fixed = choose(waits, table, np.uint32(0))
        for row in range(len(rows)):
            rows[row] = with_wait(rows[row], fixed)
    else:
        draws = draw_each(bench, len(rows), stream)
        for row in range(len(rows)):
            rows[row] = with_wait(rows[row], choose(waits, table, draws[row]))


@kernel
def emerge(emerging: Pool, adults: Pool, first_kind: int, end_kind: int, site: Array) -> int:
    """Add those of a range of kinds to the adults, at their container's site. Return how many."""
    new, count = add_rows(adults, emerging.size), 0
    for one in everyone_in(emerging):
        new[count] = with_place(one, site[place_of(one)])
        count += (first_kind <= kind_of(one)) & (kind_of(one) < end_kind)
    adults.size -= emerging.size - count
    return count
