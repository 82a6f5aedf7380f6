"""Work by container. Neighbouring rows often share one, and such a run is done in one go."""

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.individual import PLACES, place_of
from abm.engine.machine import RUN, agree, reaching
from abm.engine.pool import fetch_ahead


@kernel
def add_load(load: Array, immatures: Array) -> None:
    """Count them by container."""
    if len(load) == 1:
        load[0] += len(immatures)
        return
    in_runs = len(immatures) // RUN * RUN
    for first in range(0, in_runs, RUN):
        fetch_ahead(immatures, first, RUN)
        if agree(immatures, first, PLACES - 1):
            load[place_of(immatures[np.uint64(first)])] += RUN
        else:
            for offset in range(RUN):
                load[place_of(immatures[np.uint64(first + offset)])] += 1
    for one in immatures[in_runs:]:
        load[place_of(one)] += 1


@kernel
def doom_by_container(doomed: Array, immatures: Array, draws: Array, survival: Array) -> None:
    """Doom those whose draws lose their container's odds."""
    in_runs = len(immatures) // RUN * RUN
    for first in range(0, in_runs, RUN):
        if agree(immatures, first, PLACES - 1):
            reaching(draws, first, survival[place_of(immatures[np.uint64(first)])], doomed)
        else:
            for offset in range(RUN):
                row = np.uint64(first + offset)
                doomed[row] |= draws[row] >= survival[place_of(immatures[row])]
    for last in range(in_runs, len(immatures)):
        doomed[last] |= draws[last] >= survival[place_of(immatures[last])]
