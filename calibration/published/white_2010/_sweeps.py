"""The long-run effect of periodic releases (Figs. 2 to 4)."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.integrate import trapezoid

from calibration.published import _require as require
from calibration.published.white_2010._model import Parameters, periodic, solve

ERADICATED = 1e-6  # N/N* below which a population under continuing releases cannot recover


def _long_run(m: Parameters, every: float, days: int) -> tuple[float, float, float]:
    """Mean, least and greatest N/N* over the whole intervals in the last half of a run."""
    times, females = solve(m, days, periodic(every, every, days), m.equilibrium)
    late = times >= days - every * math.floor(days / 2 / every)
    times, relative = times[late], females[late] / m.equilibrium
    return trapezoid(relative, times) / np.ptp(times), relative.min(), relative.max()


def frequency_sweep(
    parameters: Parameters,
    intervals: Iterable[float],
    *,
    theta_per_day: float | None = None,
    days: int = 4000,
) -> pd.DataFrame:
    """N/N* over the last half of `days`, from N = N*, for each interval between releases.

    `theta_per_day` fixes the budget, so that θ grows with the interval; Fig. 3 uses 1/7.
    The columns are `every`, `theta`, `mean`, `minimum` and `maximum`.
    """
    require.whole(1, days=days)
    if theta_per_day is not None:
        require.non_negative(theta_per_day=theta_per_day)
    rows = []
    for every in intervals:
        require.positive(intervals=every)
        if every > days / 2:
            raise ValueError(f"days ({days}) must be at least twice the interval ({every})")
        theta = parameters.theta if theta_per_day is None else theta_per_day * every
        rows.append((every, theta, *_long_run(replace(parameters, theta=theta), every, days)))
    return pd.DataFrame(rows, columns=["every", "theta", "mean", "minimum", "maximum"])


def eradication_interval(parameters: Parameters, *, days: int = 4000) -> float:
    """The interval below which releases take N from N* to under 10⁻⁶ N* within `days`.

    It is found to 0.05%. It is 0 if releases every 0.01 days fail, and infinite if two
    releases are enough.
    """
    require.whole(1, days=days)

    def eradicates(every: float) -> bool:
        releases = periodic(every, every, days)
        times, females = solve(parameters, days, releases, parameters.equilibrium)
        last_generation = females[times >= days - parameters.T]
        return bool(last_generation.max() < ERADICATED * parameters.equilibrium)

    # Start from daily releases, since very frequent ones are slow to solve.
    low = high = 1.0
    while not eradicates(low):
        if low <= 0.01:
            return 0.0
        low, high = max(low / 4, 0.01), low
    if low == high:
        while eradicates(high := 4 * low):
            if high >= days / 2:
                return math.inf
            low = high
    while high > 1.0005 * low:
        middle = math.sqrt(low * high)
        low, high = (middle, high) if eradicates(middle) else (low, middle)
    return math.sqrt(low * high)
