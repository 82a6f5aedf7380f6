"""Laying eggs.

Each mother lays a Poisson number of eggs, whose kinds follow her cross. Sums and random splits
of Poisson counts are Poisson, so one draw for each container and kind gives exactly the same eggs.
"""

import numpy as np

from abm.arrays import Array
from abm.engine.choices import Choices, choose
from abm.engine.compiling import kernel
from abm.engine.individual import individual, kind_of, mate_of, place_of, wait_of, with_wait
from abm.engine.kernels.entering import add_alike
from abm.engine.poisson import poisson
from abm.engine.pool import Pool
from abm.engine.streams import Stream, fork, word


@kernel
def gather_broods(
    eggs: Array, mated: Array, broods: Array, wet: Array, waits: Choices, cycle: int, stream: Stream
) -> None:
    """Add up, by site and kind, the mean eggs of females that are due and have a container."""
    fixed = waits.first_slot[cycle + 1] == waits.first_slot[cycle] + 1
    usual = choose(waits, cycle, np.uint32(0))
    for row in range(len(mated)):
        mother = mated[row]
        if wait_of(mother) == 0 and wet[place_of(mother)]:
            for child in range(broods.shape[2]):
                eggs[place_of(mother), child] += broods[kind_of(mother), mate_of(mother), child]
            mated[row] = with_wait(
                mother, usual if fixed else choose(waits, cycle, word(stream, row))
            )


@kernel
def lay(young: Pool, eggs: Array, site: Array, share: Array, stream: Stream) -> None:
    """Give each container of a block its share of its site's eggs."""
    kinds = eggs.shape[1]
    for container in range(len(site)):
        for kind in range(kinds):
            mean = eggs[site[container], kind] * share[container]
            if mean > 0:
                count = poisson(mean, fork(stream, container * kinds + kind))
                add_alike(young, count, individual(container, kind, 0, 0, 0))
