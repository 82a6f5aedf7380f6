"""Where a function crosses zero. Importing scipy.optimize takes longer than a small run."""

import math
from collections.abc import Callable


def root_between(function: Callable[[float], float], low: float, high: float, gap: float) -> float:
    """To within `gap`, by Ridders' method. The function's signs at the two ends must differ."""
    at_low, at_high = function(low), function(high)
    while at_low and at_high and high - low > gap:
        middle = (low + high) / 2
        at_middle = function(middle)
        spread = math.hypot(at_middle, math.sqrt(abs(at_low)) * math.sqrt(abs(at_high)))
        guess = middle + (middle - low) * math.copysign(1, at_low) * at_middle / spread
        # Staying off the ends lets the bracket close from both sides.
        guess = min(max(guess, low + gap / 2), high - gap / 2)
        for point, value in ((middle, at_middle), (guess, function(guess))):
            if low < point < high and (value > 0) == (at_low > 0):
                low, at_low = point, value
            elif low < point < high:
                high, at_high = point, value
    return low if abs(at_low) < abs(at_high) else high
