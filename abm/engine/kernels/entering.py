"""Putting new individuals into the population, whether laid, released or there from the start."""

from abm.arrays import Array
from abm.engine.choices import Choices, choose
from abm.engine.compiling import kernel, viewing_kernel
from abm.engine.individual import Individual, place_of, with_place
from abm.engine.pool import Pool, add_rows, fill
from abm.engine.scratch import Bench, draw_each
from abm.engine.streams import Stream


@viewing_kernel
def add_alike(pool: Pool, count: int, one: Individual) -> Array:
    new = add_rows(pool, count)
    fill(new, one)
    return new


@kernel
def find_containers(new: Array, containers: Choices, bench: Bench, stream: Stream) -> None:
    """Turn each new immature's site into one of the site's containers, chosen by capacity."""
    draws = draw_each(bench, len(new), stream)
    for row in range(len(new)):
        new[row] = with_place(new[row], choose(containers, place_of(new[row]), draws[row]))
