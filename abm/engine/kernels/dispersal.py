"""Flight between sites."""

from abm.engine.choices import choose
from abm.engine.compiling import kernel
from abm.engine.pool import Pool, columns, remove
from abm.engine.rules import Flights
from abm.engine.scratch import Bench, draw_each, marked_rows, unmarked
from abm.engine.streams import Stream


@kernel
def disperse(adults: Pool, flights: Flights, bench: Bench, stream: Stream) -> None:
    site, kind, _, _, _ = columns(adults)
    draws = draw_each(bench, len(site), stream)
    for row in range(len(site)):
        site[row] = choose(
            flights.destinations, flights.first_table[kind[row]] + site[row], draws[row]
        )


@kernel
def emigrate(adults: Pool, outside: int, bench: Bench) -> int:
    """Remove those that flew over an open edge. Return how many."""
    site, gone = columns(adults).place, unmarked(bench, adults.size)
    for row in range(len(site)):
        gone[row] = site[row] == outside
    return remove(adults, marked_rows(bench, gone))
