"""Growing up: hatching, pupating and emerging."""

from abm.arrays import Array
from abm.engine.choices import Choices, choose_each
from abm.engine.compiling import kernel
from abm.engine.pool import Pool, add_rows, marked_rows, transfer, unmarked
from abm.engine.streams import Stream, uniform


@kernel
def develop(immatures: Pool) -> Array:
    """Make them a step older, and return the rows of those that have finished their stage."""
    finished, age, wait = unmarked(immatures), immatures.age, immatures.wait
    for row in range(len(finished)):
        age[row] += 1
        wait[row] -= 1
        finished[row] = wait[row] == 0
    return marked_rows(finished)


@kernel
def advance(
    immatures: Pool, rows: Array, older: Pool, waits: Choices, stage: int, stream: Stream
) -> None:
    """Move them on to `stage`, whose duration each draws now."""
    first = transfer(immatures, rows, older)
    older.age[first : older.size] = 0
    choose_each(older.wait[first : older.size], waits, stage, stream)


@kernel
def emerge(
    immatures: Pool,
    rows: Array,
    adults: Pool,
    survival: Array,
    kinds: tuple[int, int],
    site: Array,
    stream: Stream,
) -> int:
    """Add those of a range of kinds that survive emergence to the adults. Return how many."""
    container, kind = immatures.place, immatures.kind
    first = end = add_rows(adults, len(rows))
    adult_site, adult_kind = adults.place, adults.kind
    for row in rows:
        adult_site[end], adult_kind[end] = site[container[row]], kind[row]
        lives = uniform(stream, row) < survival[kind[row]]
        end += lives & (kinds[0] <= kind[row]) & (kind[row] < kinds[1])
    adults.size = end
    adults.age[first:end] = 0
    adults.wait[first:end] = 0
    return end - first
