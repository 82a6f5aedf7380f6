"""Laying eggs.

Each mother lays a Poisson number of eggs, whose kinds follow her cross. Sums and random splits
of Poisson counts are Poisson, so one draw for each container and kind gives exactly the same eggs.
"""

from abm.arrays import Array
from abm.engine.choices import Choices, choose
from abm.engine.compiling import kernel
from abm.engine.kernels.entering import add_alike
from abm.engine.poisson import poisson
from abm.engine.pool import Pool, columns
from abm.engine.streams import Stream, fork, word


@kernel
def gather_broods(
    eggs: Array, mated: Pool, broods: Array, wet: Array, waits: Choices, cycle: int, stream: Stream
) -> None:
    """Add up, by site and kind, the mean eggs of females that are due and have a container."""
    site, kind, mate, _, wait = columns(mated)
    for row in range(len(site)):
        if wait[row] == 0 and wet[site[row]]:
            laid, brood = eggs[site[row]], broods[kind[row], mate[row]]
            for child in range(len(brood)):
                laid[child] += brood[child]
            wait[row] = choose(waits, cycle, word(stream, row))


@kernel
def lay(young: Pool, eggs: Array, site: Array, share: Array, stream: Stream) -> None:
    """Give each container of a block its share of its site's eggs."""
    kinds = eggs.shape[1]
    for container in range(len(site)):
        for kind in range(kinds):
            mean = eggs[site[container], kind] * share[container]
            if mean > 0:
                count = poisson(mean, fork(stream, container * kinds + kind))
                add_alike(young, count, container, kind, 0, 0, 0)
