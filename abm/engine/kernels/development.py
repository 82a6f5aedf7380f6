"""Growing up: hatching, pupating and emerging."""

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.pool import Columns, Pool, add_rows, columns, fill, transfer
from abm.engine.scratch import Bench, marked_rows, unmarked


@kernel
def develop(immatures: Pool, older: Pool, bench: Bench) -> Columns:
    """Make them a step older, and move on those that finish their stage. Return their new rows."""
    _, _, _, age, wait = columns(immatures)
    finished = unmarked(bench, immatures.size)
    for row in range(len(finished)):
        age[row] += 1
        wait[row] -= 1
        finished[row] = wait[row] == 0
    moved = transfer(immatures, marked_rows(bench, finished), older)
    fill(moved.age, 0)
    return moved


@kernel
def emerge(emerging: Pool, adults: Pool, first_kind: int, end_kind: int, site: Array) -> int:
    """Add those of a range of kinds to the adults, at their container's site. Return how many."""
    container, kind, _, _, _ = columns(emerging)
    new, count = add_rows(adults, emerging.size), 0
    for row in range(len(kind)):
        new.place[count], new.kind[count] = site[container[row]], kind[row]
        new.age[count] = new.wait[count] = 0
        count += (first_kind <= kind[row]) & (kind[row] < end_kind)
    adults.size -= emerging.size - count
    return count
