"""Flight between sites."""

from abm.engine.choices import choose
from abm.engine.compiling import kernel
from abm.engine.pool import Pool
from abm.engine.rules import Flights
from abm.engine.streams import Stream


@kernel
def disperse(adults: Pool, flights: Flights, stream: Stream) -> None:
    site, kind = adults.place, adults.kind
    for row in range(adults.size):
        first_table = flights.first_table[kind[row]]
        if first_table >= 0:
            site[row] = choose(flights.destinations, first_table + site[row], stream, row)
