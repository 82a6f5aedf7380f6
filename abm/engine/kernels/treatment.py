"""Insecticides, and the emptying of containers."""

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.pool import Pool, columns, remove
from abm.engine.scratch import Bench, draw_each, marked_rows, odds, unmarked
from abm.engine.streams import Stream


@kernel
def treat(pool: Pool, site_of_place: Array, sparing: Array, bench: Bench, stream: Stream) -> int:
    """Kill all but the share that is spared at each site. Return how many die."""
    place, doomed = columns(pool).place, unmarked(bench, pool.size)
    draws = draw_each(bench, pool.size, stream)
    for row in range(len(place)):
        doomed[row] = draws[row] >= odds(sparing[site_of_place[place[row]]])
    return remove(pool, marked_rows(bench, doomed))
