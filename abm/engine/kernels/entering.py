"""Putting new individuals into the population, whether laid, released or there from the start."""

from abm.engine.choices import Choices, choose
from abm.engine.compiling import kernel
from abm.engine.pool import Columns, Pool, add_rows
from abm.engine.scratch import Bench, draw_each
from abm.engine.streams import Stream


@kernel
def add_alike(
    pool: Pool, count: int, place: int, kind: int, mate: int, age: int, wait: int
) -> Columns:
    new = add_rows(pool, count)
    for row in range(count):
        new.place[row], new.kind[row], new.age[row], new.wait[row] = place, kind, age, wait
    for row in range(len(new.mate)):
        new.mate[row] = mate
    return new


@kernel
def find_containers(new: Columns, containers: Choices, bench: Bench, stream: Stream) -> None:
    """Turn each new immature's site into one of the site's containers, chosen by capacity."""
    place = new.place
    draws = draw_each(bench, len(place), stream)
    for row in range(len(place)):
        place[row] = choose(containers, place[row], draws[row])
