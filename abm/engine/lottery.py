"""The same odds for everyone in a pool, at an eighth of a random number each.

The first byte of a 32-bit draw settles 255 cases in 256. The rest is drawn only on a tie.
"""

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.machine import lowest_bit, match_marks
from abm.engine.scratch import Bench, draw_bytes, odds
from abm.engine.streams import Stream, word

_REST_BITS = 24
_REST = 2**_REST_BITS - 1


@kernel
def doom_alike(doomed: Array, survival: int, bench: Bench, stream: Stream) -> None:
    if survival >= odds(1.0):
        return
    leads, lead = draw_bytes(bench, len(doomed), stream), np.uint8(survival >> _REST_BITS)
    for row in range(len(doomed)):
        doomed[row] |= leads[row] > lead
    for first in range(0, len(doomed), 64):
        ties = match_marks(leads, first, lead)
        while ties:
            row = first + lowest_bit(ties)
            if row < len(doomed):
                doomed[row] |= word(stream, len(leads) + row) & _REST >= survival & _REST
            ties &= ties - 1
