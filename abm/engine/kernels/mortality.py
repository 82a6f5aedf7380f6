"""Death from causes other than crowding, at every stage.

The chances by stage and kind come from `survival` in parameters/biology.py.
"""

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.individual import age_of, kind_of, moved_on, wait_of
from abm.engine.lottery import doom_alike
from abm.engine.scratch import Bench, draw_each
from abm.engine.streams import Stream
from abm.parameters.pools import NEVER


@kernel
def risk_death(doomed: Array, rows: Array, survival: Array, bench: Bench, stream: Stream) -> None:
    """Doom each individual unless it wins its kind's odds of surviving the step."""
    alike = True
    for kind in range(len(survival)):
        alike &= survival[kind] == survival[0]
    if alike:
        doom_alike(doomed, survival[0], bench, stream)
    else:
        draws = draw_each(bench, len(rows), stream)
        for row in range(len(doomed)):
            doomed[row] |= draws[row] >= survival[kind_of(rows[row])]


@kernel
def age_adults(doomed: Array, adults: Array, oldest: int) -> None:
    """Make adults a step older and a step nearer to laying, and doom those now too old."""
    for row in range(len(adults)):
        one = adults[row]
        one = moved_on(one, np.int64(age_of(one) < NEVER - 1), np.int64(wait_of(one) > 0))
        adults[row], doomed[row] = one, age_of(one) > oldest
