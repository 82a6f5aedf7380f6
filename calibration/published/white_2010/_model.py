"""Parameters, equilibrium, stability and solution of Eq. 2."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from calibration.published import _require as require

Array = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """Table 1, with its stable pair (r, β). The paper's cycling pair is (1.5, 1)."""

    strain: Literal["sit", "ridl"] = "sit"
    r: float = 1.31  # daughters per female per day that would reach adulthood if uncrowded
    beta: float = 0.4  # shape of density dependence
    alpha: float = 0.01  # strength of density dependence
    E: float = 1.0  # eggs per female per day
    T: float = 18.84  # days from egg to adult
    mu: float = 0.12  # adult deaths per day
    mu_released: float | None = None  # the same for released males; None means mu
    c: float = 0.95  # mating competitiveness of released males
    theta: float = 1.0  # males in each release, as a multiple of N*

    def __post_init__(self) -> None:
        require.one_of(("sit", "ridl"), strain=self.strain)
        require.positive(r=self.r, beta=self.beta, alpha=self.alpha, E=self.E, T=self.T, mu=self.mu)
        require.non_negative(c=self.c, theta=self.theta)
        if self.mu_released is not None:
            require.positive(mu_released=self.mu_released)
        if self.r <= self.mu:
            raise ValueError(f"r ({self.r}) must exceed mu ({self.mu}) for N* to exist")
        if abs(math.log(math.log(self.r / self.mu) / self.alpha)) > 300 * self.beta:
            raise ValueError(f"beta ({self.beta}) is so small that N* is out of numerical range")

    @property
    def equilibrium(self) -> float:
        """N*, the number of females without control (Eq. 3)."""
        return (math.log(self.r / self.mu) / self.alpha) ** (1 / self.beta) / self.E

    @property
    def critical_delay(self) -> float:
        """The T above which the population cycles; infinite if it never does.

        This corrects Eq. 4 to μT < arccos(1/A)/√(A² − 1).
        """
        A = 1 - self.beta * math.log(self.r / self.mu)
        return math.inf if A >= -1 else math.acos(1 / A) / math.sqrt(A * A - 1) / self.mu

    @property
    def stable(self) -> bool:
        """Whether N* is stable without control."""
        return self.critical_delay > self.T


def released_males(m: Parameters, releases: Array, times: Array) -> Array:
    """S at `times`, counting a release made at that very time (Eqs. 2b and 2c)."""
    mu = m.mu if m.mu_released is None else m.mu_released
    if len(releases) == 0:
        return np.zeros_like(times)
    # In logarithms, because exp(μt) overflows in a long run.
    made = np.concatenate([[-np.inf], np.logaddexp.accumulate(mu * releases)])
    count = np.searchsorted(releases, times + 1e-9, side="right")
    return m.theta * m.equilibrium * np.exp(made[count] - mu * times)


def solve(
    m: Parameters, days: float, releases: Array, history: float | tuple[Array, Array]
) -> tuple[Array, Array]:
    """Times from 0 to at least `days`, whole days among them, and N at those times.

    `history` is N up to time 0: a constant, or times and values.

    Recruitment up to T days ahead depends only on the past, which makes Eq. 2a linear there,
    so each such stretch is one cumulative sum. The rule is of second order, because each jump
    in recruitment, T days after a release, falls between two steps.
    """
    per_day = math.ceil(max(10, 80 * m.mu, 80 * (m.mu_released or 0), 40 / m.T))
    jumps = releases + m.T
    times = np.union1d(np.arange(math.ceil(days) * per_day + 1) / per_day, jumps[jumps < days])
    laid = (times[:-1] + times[1:]) / 2 - m.T
    rivals = m.c * released_males(m, releases, laid)
    exposure = -np.expm1(-m.mu * np.diff(times)) / m.mu
    stretch = min(m.T, 30 / m.mu)  # the second limit keeps exp(μt) small

    past = history if isinstance(history, tuple) else (np.zeros(1), np.array([history], float))
    females = np.full_like(times, np.interp(0.0, *past))
    known = 0
    while known < len(times) - 1:
        end = int(times.searchsorted(times[known] + stretch, side="right")) - 1
        steps = slice(known, end)
        mothers = np.interp(laid[steps], times[: known + 1], females[: known + 1])
        if laid[known] < 0:
            mothers = np.where(laid[steps] < 0, np.interp(laid[steps], *past), mothers)
        fertile = mothers * (mothers / np.maximum(mothers + rivals[steps], 1e-300))
        crowding = fertile if m.strain == "sit" else mothers  # Eq. 2d or 2e
        recruits = m.r * fertile * np.exp(-m.alpha * (m.E * crowding) ** m.beta) * exposure[steps]
        growth = np.exp(m.mu * (times[known + 1 : end + 1] - times[known]))
        females[known + 1 : end + 1] = (females[known] + (recruits * growth).cumsum()) / growth
        known = end
    return times, females


def periodic(start: float, every: float, stop: float) -> Array:
    # The allowance keeps a release due exactly at `stop` from being lost to rounding.
    return start + every * np.arange(math.floor((stop - start) / every + 1e-9) + 1, dtype=float)


def _schedule(
    days: int,
    every: float | None,
    start: float | None,
    stop: float | None,
    times: Iterable[float] | None,
) -> Array:
    if every is None:
        if start is not None or stop is not None:
            raise ValueError("start and stop need every; list single releases in times")
        listed = [] if times is None else list(times)
        for time in listed:
            require.non_negative(times=time)
        return np.sort(np.array(listed, dtype=float))
    if times is not None:
        raise ValueError("give either every or times, not both")
    require.positive(every=every)
    start = every if start is None else start
    require.non_negative(start=start)
    if stop is None:
        return periodic(start, every, days)
    require.non_negative(stop=stop)
    if stop < start:
        raise ValueError(f"stop ({stop}) must not be before start ({start})")
    return periodic(start, every, min(stop, days))


def simulate(
    parameters: Parameters,
    days: int,
    *,
    every: float | None = None,
    start: float | None = None,
    stop: float | None = None,
    times: Iterable[float] | None = None,
    history: float | None = None,
) -> pd.DataFrame:
    """Solve Eq. 2. The columns are `day`, `females` (N) and `released_males` (S).

    θN* males are released `every` so many days from `start` (by default one interval in, as in
    the paper) to `stop`, or at each of `times`, or with neither, never. Up to day 0 there are
    `history` females, by default N*.
    """
    require.whole(0, days=days)
    history = parameters.equilibrium if history is None else history
    require.non_negative(history=history)
    releases = _schedule(days, every, start, stop, times)
    day = np.arange(days + 1)
    return pd.DataFrame(
        {
            "day": day,
            "females": np.interp(day, *solve(parameters, days, releases, history)),
            "released_males": released_males(parameters, releases, day.astype(float)),
        }
    )
