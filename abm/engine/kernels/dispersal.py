"""Flight between sites."""

from abm.arrays import Array
from abm.engine.choices import aim, fetch_slot, settle, slots_of
from abm.engine.compiling import kernel
from abm.engine.individual import kind_of, place_of, with_place
from abm.engine.pool import Pool, everyone_in, remove_marked
from abm.engine.rules import Flights
from abm.engine.scratch import Bench, Scratch, draw_each, unmarked
from abm.engine.streams import Stream


@kernel
def disperse(adults: Array, flights: Flights, scratch: Scratch, stream: Stream) -> None:
    """A town's tables outgrow the cache, so a batch sends for its entries before it reads them."""
    draws, aims = draw_each(scratch.benches[0], len(adults), stream), scratch.aims
    for first in range(0, len(adults), len(aims)):
        batch, own_draws = adults[first : first + len(aims)], draws[first:]
        for row in range(len(batch)):
            table = flights.first_table[kind_of(batch[row])] + place_of(batch[row])
            aims[row] = aimed = aim(slots_of(flights.destinations, table), own_draws[row])
            fetch_slot(flights.destinations, aimed)
        for row in range(len(batch)):
            batch[row] = with_place(batch[row], settle(flights.destinations, aims[row]))


@kernel
def emigrate(adults: Pool, outside: int, bench: Bench) -> int:
    """Remove those that flew over an open edge. Return how many."""
    rows, gone = everyone_in(adults), unmarked(bench, adults.size)
    for row in range(len(rows)):
        gone[row] = place_of(rows[row]) == outside
    return remove_marked(adults, gone)
