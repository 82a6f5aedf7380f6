"""Releases and immigration."""

import numpy as np

from abm.arrays import Array
from abm.engine.choices import Choices, choose
from abm.engine.compiling import kernel
from abm.engine.kernels.entering import add_adults, add_immatures
from abm.engine.poisson import poisson
from abm.engine.population import SITES_PER_BLOCK, Population, pool_in
from abm.engine.rules import UNCOUNTED, Timetable
from abm.engine.streams import Stream, fork, uniform
from abm.parameters.pools import MALES


@kernel
def arrive(
    population: Population,
    table: Timetable,
    step: int,
    containers: Choices,
    waits: Choices,
    flows: Array,
    stream: Stream,
) -> None:
    for event in range(table.first_event[step], table.first_event[step + 1]):
        arrival, own = table.arrival[event], fork(stream, event - table.first_event[step])
        first, end = table.first_site[arrival], table.first_site[arrival + 1]
        shares = table.site_share[first:end]
        counts = share_out(table.amount[event], shares, table.poisson[arrival], fork(own, 0))
        newcomers = table.newcomers[
            table.first_newcomer[arrival] : table.first_newcomer[arrival + 1]
        ]
        for index in range(len(counts)):
            if counts[index] == 0:
                continue
            site, here = table.site[first + index], fork(own, 1 + index)
            mixed = _mix(counts[index], len(newcomers), table.mix, arrival, here)
            for which in range(len(newcomers)):
                state, kind = newcomers[which, 0], newcomers[which, 1]
                pool, count = pool_in(population, state, site // SITES_PER_BLOCK), mixed[which]
                if state < MALES:
                    draws = fork(here, which)
                    add_immatures(pool, count, state, site, kind, containers, waits, draws)
                else:
                    add_adults(pool, count, site, kind, newcomers[which, 2], newcomers[which, 3], 0)
            if table.flow[arrival] != UNCOUNTED:
                flows[table.flow[arrival]] += counts[index]


@kernel
def share_out(amount: float, shares: Array, at_random: bool, stream: Stream) -> Array:
    """Poisson counts; or else counts within one of their share, that add up to a whole amount."""
    counts = np.zeros(len(shares), np.int64)
    offset, so_far, given = uniform(stream, 0), 0.0, 0
    for index in range(len(shares)):
        if at_random:
            counts[index] = poisson(amount * shares[index], fork(stream, index))
        else:
            so_far = 1.0 if index == len(shares) - 1 else min(1.0, so_far + shares[index])
            counts[index] = int(amount * so_far + offset) - given
            given += counts[index]
    return counts


@kernel
def _mix(count: int, options: int, mix: Choices, arrival: int, stream: Stream) -> Array:
    counts = np.zeros(options, np.int64)
    if options == 1:
        counts[0] = count
    else:
        for individual in range(count):
            counts[choose(mix, arrival, stream, individual)] += 1
    return counts
