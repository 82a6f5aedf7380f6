"""Insecticides, and the emptying of containers."""

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.individual import place_of
from abm.engine.pool import Pool, everyone_in, remove_marked
from abm.engine.scratch import Bench, draw_each, odds, unmarked
from abm.engine.streams import Stream


@kernel
def treat(pool: Pool, site_of_place: Array, sparing: Array, bench: Bench, stream: Stream) -> int:
    """Kill all but the share that is spared at each site. Return how many die."""
    rows, doomed = everyone_in(pool), unmarked(bench, pool.size)
    draws = draw_each(bench, pool.size, stream)
    for row in range(len(rows)):
        doomed[row] = draws[row] >= odds(sparing[site_of_place[place_of(rows[row])]])
    return remove_marked(pool, doomed)
