"""Growing up: hatching, pupating and emerging."""

import numpy as np

from abm.arrays import Array
from abm.engine.choices import Choices, aim, choose, settle, slots_of
from abm.engine.compiling import kernel
from abm.engine.individual import (
    STEPS,
    in_a_new_stage,
    kind_of,
    moved_on,
    place_of,
    with_place,
    with_wait,
)
from abm.engine.pool import Pool, add_rows, copy_leavers, everyone_in, keep_changed, mark_leavers
from abm.engine.scratch import Bench, draw_each
from abm.engine.streams import Stream

_A_STEP_ON = np.int64(moved_on(0, older=1, nearer=1))
_ANY_WAIT, _ONE_STEP_TO_WAIT = np.int64(with_wait(0, STEPS - 1)), np.int64(with_wait(0, 1))


@kernel
def develop(immatures: Pool, fates: Array, older: Pool) -> int:
    """Move survivors that finish their stage to the next, and age the rest. Return the deaths."""
    mark_leavers(fates, everyone_in(immatures), _ANY_WAIT, _ONE_STEP_TO_WAIT)
    moved = copy_leavers(immatures, fates, older)
    for row in range(len(moved)):
        moved[row] = in_a_new_stage(moved[row])
    return keep_changed(immatures, fates, _A_STEP_ON) - len(moved)


@kernel
def start_waiting(rows: Array, waits: Choices, table: int, bench: Bench, stream: Stream) -> None:
    """Draw how long each will stay in its new stage, or take to ripen her first eggs."""
    slots = slots_of(waits, table)
    if slots[1] == 1:
        fixed = choose(waits, table, np.uint32(0))
        for row in range(len(rows)):
            rows[row] = with_wait(rows[row], fixed)
    else:
        draws = draw_each(bench, len(rows), stream)
        for row in range(len(rows)):
            rows[row] = with_wait(rows[row], settle(waits, aim(slots, draws[row])))


@kernel
def emerge(emerging: Pool, adults: Pool, first_kind: int, end_kind: int, site: Array) -> int:
    """Add those of a range of kinds to the adults, at their container's site. Return how many."""
    new, count = add_rows(adults, emerging.size), 0
    for one in everyone_in(emerging):
        new[count] = with_place(one, site[place_of(one)])
        count += (first_kind <= kind_of(one)) & (kind_of(one) < end_kind)
    adults.size -= emerging.size - count
    return count
