"""Releases and immigration."""

from abm.arrays import Array
from abm.engine.choices import Choices, choose
from abm.engine.compiling import kernel
from abm.engine.individual import with_place
from abm.engine.kernels.development import start_waiting
from abm.engine.kernels.entering import add_alike, find_containers
from abm.engine.poisson import poisson
from abm.engine.pool import fill
from abm.engine.population import SITES_PER_BLOCK, Population, pool_in
from abm.engine.rules import Newcomers
from abm.engine.scratch import Scratch
from abm.engine.streams import Stream, fork, uniform, word
from abm.parameters.pools import MALES


@kernel
def arrive(
    population: Population,
    table: Newcomers,
    arrival: int,
    amount: float,
    containers: Choices,
    waits: Choices,
    first_wait: int,
    scratch: Scratch,
    stream: Stream,
) -> int:
    """Share an amount among an arrival's sites, and return how many come.

    The counts are Poisson; or else each is within one of its share, and they add up.
    """
    first, end = table.first_site[arrival], table.first_site[arrival + 1]
    classes = table.classes[table.first_class[arrival] : table.first_class[arrival + 1]]
    counts, bench = scratch.mix[: len(classes)], scratch.benches[0]
    offset, arrived = uniform(stream, 0), 0
    for index in range(first, end):
        site, here = table.site[index], fork(stream, index - first)
        if table.poisson[arrival]:
            count = poisson(amount * table.share[index], fork(here, 0))
        else:
            count = int(amount * table.running_share[index] + offset) - arrived
        if count == 0:
            continue
        arrived += count
        _mix(counts, count, table.mix, arrival, here)
        for which in range(len(classes)):
            state, one = classes[which, 0], classes[which, 1]
            pool = pool_in(population, state, site // SITES_PER_BLOCK)
            new = add_alike(pool, counts[which], with_place(one, site))
            if state < MALES:
                find_containers(new, containers, bench, fork(here, 1 + 2 * which))
                start_waiting(new, waits, first_wait + state, bench, fork(here, 2 + 2 * which))
    return arrived


@kernel
def _mix(counts: Array, total: int, mix: Choices, arrival: int, stream: Stream) -> None:
    if len(counts) == 1:
        counts[0] = total
        return
    fill(counts, 0)
    for individual in range(total):
        counts[choose(mix, arrival, word(stream, individual))] += 1
