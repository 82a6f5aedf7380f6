"""Death from causes other than crowding."""

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.pool import Pool, columns, remove
from abm.engine.scratch import Bench, draw_each, marked_rows, odds
from abm.engine.streams import Stream
from abm.parameters.pools import NEVER


@kernel
def expose(doomed: Array, group: Array, survival: Array, bench: Bench, stream: Stream) -> None:
    """Doom each individual unless it wins its group's odds of survival."""
    alike = True
    for other in range(len(survival)):
        alike &= survival[other] == survival[0]
    if alike and survival[0] >= odds(1.0):
        return
    draws, shared = draw_each(bench, len(doomed), stream), np.uint32(survival[0])
    if alike:
        for row in range(len(doomed)):
            doomed[row] |= draws[row] >= shared
    else:
        for row in range(len(doomed)):
            doomed[row] |= draws[row] >= survival[group[row]]


@kernel
def die(pool: Pool, doomed: Array, survival: Array, bench: Bench, stream: Stream) -> int:
    """Remove those already doomed and those that lose their kind's odds. Return how many."""
    expose(doomed, columns(pool).kind, survival, bench, stream)
    return remove(pool, marked_rows(bench, doomed))


@kernel
def age_adults(adults: Pool, doomed: Array, oldest: int) -> None:
    """Make adults a step older and a step nearer to laying, and doom those now too old."""
    _, _, _, age, wait = columns(adults)
    for row in range(len(doomed)):
        age[row] += age[row] < np.uint16(NEVER - 1)
        doomed[row] = age[row] > np.uint16(oldest)
        wait[row] -= wait[row] > 0
