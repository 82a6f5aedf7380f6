"""Flight between sites."""

from abm.arrays import Array
from abm.engine.choices import choose
from abm.engine.compiling import kernel
from abm.engine.individual import kind_of, place_of, with_place
from abm.engine.pool import Pool, everyone_in, remove_marked
from abm.engine.rules import Flights
from abm.engine.scratch import Bench, draw_each, unmarked
from abm.engine.streams import Stream


@kernel
def disperse(adults: Array, flights: Flights, bench: Bench, stream: Stream) -> None:
    draws = draw_each(bench, len(adults), stream)
    for row in range(len(adults)):
        one = adults[row]
        table = flights.first_table[kind_of(one)] + place_of(one)
        adults[row] = with_place(one, choose(flights.destinations, table, draws[row]))


@kernel
def emigrate(adults: Pool, outside: int, bench: Bench) -> int:
    """Remove those that flew over an open edge. Return how many."""
    rows, gone = everyone_in(adults), unmarked(bench, adults.size)
    for row in range(len(rows)):
        gone[row] = place_of(rows[row]) == outside
    return remove_marked(adults, gone)
