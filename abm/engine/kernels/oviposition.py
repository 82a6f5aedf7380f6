"""Laying eggs.

Each mother lays a Poisson number of eggs, whose kinds follow her cross. Sums and random splits
of Poisson counts are Poisson, so one draw for each site and kind gives exactly the same eggs.
"""

import numpy as np

from abm.arrays import Array
from abm.engine.choices import Choices, choose
from abm.engine.compiling import kernel
from abm.engine.kernels.entering import add_immatures
from abm.engine.poisson import poisson
from abm.engine.pool import Pool
from abm.engine.rules import NEXT_WAIT
from abm.engine.streams import Stream, fork


@kernel
def gather_broods(
    mated: Pool, broods: Array, containers: Choices, waits: Choices, stream: Stream
) -> Array:
    """[site, kind]: the mean eggs of the females that are due and have a container at hand."""
    site, kind, mate, wait = mated.place, mated.kind, mated.mate, mated.wait
    first_container = containers.first_slot
    sites, kinds = len(first_container) - 1, broods.shape[2]
    eggs = np.zeros(sites * kinds, np.float64).reshape(sites, kinds)
    for row in range(mated.size):
        if wait[row] == 0 and first_container[site[row] + 1] > first_container[site[row]]:
            for child in range(kinds):
                eggs[site[row], child] += broods[kind[row], mate[row], child]
            wait[row] = choose(waits, NEXT_WAIT, stream, row)
    return eggs


@kernel
def lay(
    young: Pool,
    eggs: Array,
    first_site: int,
    stage: int,
    containers: Choices,
    waits: Choices,
    stream: Stream,
) -> None:
    """Add the eggs of a block's sites to its first stage."""
    for index in range(eggs.shape[0]):
        for kind in range(eggs.shape[1]):
            if eggs[index, kind] > 0:
                own = fork(stream, index * eggs.shape[1] + kind)
                count = poisson(eggs[index, kind], own)
                add_immatures(young, count, stage, first_site + index, kind, containers, waits, own)
