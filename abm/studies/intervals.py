"""Intervals for a chance, and the replicates that a given width needs."""

from bisect import bisect_left
from math import ceil, floor

from scipy.special import betaincinv


def exact_interval(successes: int, trials: int, miss: float = 0.05) -> tuple[float, float]:
    """Clopper and Pearson's, which misses the truth at most so often."""
    low = betaincinv(successes, trials - successes + 1, miss / 2) if successes else 0.0
    high = (
        betaincinv(successes + 1, trials - successes, 1 - miss / 2) if successes < trials else 1.0
    )
    return float(low), float(high)


def trials_for_width(width: float, share: float, miss: float) -> int:
    """Enough for any outcome no nearer to a half than `share`."""

    def narrow_enough(trials: int) -> bool:
        successes = min(ceil(min(share, 1 - share) * trials), floor(trials / 2))
        low, high = exact_interval(successes, trials, miss)
        return high - low <= width

    return bisect_left(range(10**12), True, 1, key=narrow_enough)
