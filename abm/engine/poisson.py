"""Poisson counts from a stream."""

import math

from abm.engine.compiling import kernel
from abm.engine.streams import Stream, uniform


@kernel
def poisson(mean: float, stream: Stream) -> int:
    return _by_inversion(mean, stream) if mean < 10 else _by_rejection(mean, stream)


@kernel
def _by_inversion(mean: float, stream: Stream) -> int:
    count, chance = 0, math.exp(-mean)
    left = uniform(stream, 0) - chance
    while left >= 0 and chance > 0:
        count += 1
        chance *= mean / count
        left -= chance
    return count


@kernel
def _by_rejection(mean: float, stream: Stream) -> int:
    """Transformed rejection with a squeeze, with the constants of Hörmann (1993)."""
    width = 0.931 + 2.53 * math.sqrt(mean)
    tail = -0.059 + 0.02483 * width
    attempt = 0
    while True:
        offset, height = uniform(stream, 2 * attempt) - 0.5, uniform(stream, 2 * attempt + 1)
        attempt += 1
        margin = 0.5 - abs(offset)
        if margin < 0.013 and height >= margin:
            continue
        count = math.floor((2 * tail / margin + width) * offset + mean + 0.43)
        if margin >= 0.07 and height <= 0.9277 - 3.6224 / (width - 2):
            return count
        hat = (1.1239 + 1.1328 / (width - 3.4)) / (tail / margin**2 + width)
        if count >= 0 and math.log(height * hat) <= (
            count * math.log(mean) - mean - math.lgamma(count + 1.0)
        ):
            return count
