"""Death from causes other than crowding."""

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.pool import Pool, marked_rows, remove, unmarked
from abm.engine.streams import Stream, uniform
from abm.parameters.pools import NEVER


@kernel
def expose(doomed: Array, group: Array, survival: Array, stream: Stream) -> None:
    """Doom each individual unless it wins its group's chance of survival."""
    chance, alike = survival[0], True
    for other in range(len(survival)):
        alike &= survival[other] == chance
    if not alike:
        for row in range(len(doomed)):
            doomed[row] |= uniform(stream, row) >= survival[group[row]]
    elif chance < 1:
        for row in range(len(doomed)):
            doomed[row] |= uniform(stream, row) >= chance


@kernel
def die(pool: Pool, doomed: Array, survival: Array, stream: Stream) -> int:
    """Remove those already doomed and those that lose their kind's chance. Return how many."""
    expose(doomed, pool.kind, survival, stream)
    return remove(pool, marked_rows(doomed))


@kernel
def age_adults(adults: Pool, oldest: int) -> Array:
    """Make adults a step older and a step nearer to laying. Return who is now too old."""
    too_old, age, wait = unmarked(adults), adults.age, adults.wait
    for row in range(len(too_old)):
        age[row] += age[row] < NEVER - 1
        too_old[row] = age[row] > oldest
        wait[row] -= wait[row] > 0
    return too_old
