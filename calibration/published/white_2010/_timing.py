"""When to release into a cycling population (Figs. 5 and 6)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid

from calibration.published import _require as require
from calibration.published.white_2010._model import Array, Parameters, solve

NO_RELEASES = np.empty(0)
SETTLING_GENERATIONS = 300  # just past the onset of cycles, their size settles slowly


@dataclass(frozen=True, kw_only=True)
class Cycle:
    """The uncontrolled cycle. Times are in days and sizes are N/N*."""

    period: float
    peak_to_trough: float
    minimum: float
    maximum: float
    mean: float


def _history(m: Parameters) -> float:
    return 0.7 * m.equilibrium  # N* itself would never start to cycle


def _extreme_time(times: Array, values: Array, index: int) -> float:
    """The vertex of the parabola through three evenly spaced points."""
    before, at, after = values[index - 1 : index + 2]
    shift = (before - after) / (2 * (before - 2 * at + after))
    return float(times[index] + shift * (times[index + 1] - times[index]))


def _settle(m: Parameters) -> tuple[float, Cycle]:
    """The time of a peak long after the start, and the cycle that follows it."""
    if m.stable:
        raise ValueError("these parameters do not cycle; the paper's that do are r=1.5, beta=1")
    days = SETTLING_GENERATIONS * m.T
    times, females = solve(m, days, NO_RELEASES, _history(m))
    relative = females / m.equilibrium
    # A cycle may have shoulders, so it is delimited by its rises through N*.
    rises = np.flatnonzero((relative[:-1] < 1) & (relative[1:] >= 1))[-3:]
    first, second = (rises[i] + int(relative[rises[i] : rises[i + 1]].argmax()) for i in (0, 1))
    lowest = first + int(relative[first:second].argmin())
    peak, trough, next_peak = (_extreme_time(times, relative, i) for i in (first, lowest, second))
    return peak, Cycle(
        period=next_peak - peak,
        peak_to_trough=trough - peak,
        minimum=float(relative[lowest]),
        maximum=float(relative[first]),
        mean=float(relative[first:second].mean()),
    )


def cycle(parameters: Parameters) -> Cycle:
    """Measure the uncontrolled cycle; where successive cycles differ, this is one of them."""
    return _settle(parameters)[1]


class _Experiment:
    """Releases into the settled cycle, with time counted from one of its peaks."""

    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        peak, self.cycle = _settle(parameters)
        times, females = solve(parameters, peak, NO_RELEASES, _history(parameters))
        self.past = (times - peak, females)

    def run(self, releases: Iterable[float], at: Array) -> Array:
        schedule = np.array(sorted(releases), dtype=float)
        return np.interp(at, *solve(self.parameters, at[-1], schedule, self.past))

    def effect(self, release: float, days: float, earlier: Iterable[float] = ()) -> pd.DataFrame:
        """Eq. 5 every tenth of a day, against the course that `earlier` releases give."""
        earlier = list(earlier)
        since = np.linspace(0, days, math.ceil(10 * days) + 1)
        controlled = self.run([*earlier, release], release + since)
        uncontrolled = self.run(earlier, release + since)
        effect = np.ones_like(since)
        effect[1:] = cumulative_trapezoid(controlled) / cumulative_trapezoid(uncontrolled)
        return pd.DataFrame(
            {"day": since, "females": controlled, "uncontrolled": uncontrolled, "effect": effect}
        )


def release_effect(parameters: Parameters, after_peak: float, days: int = 300) -> pd.DataFrame:
    """R(t) of Eq. 5 for one release, made `after_peak` days after a peak of the cycle.

    The columns are `day` (since the release), `females`, `uncontrolled` and `effect` (R).
    """
    require.non_negative(after_peak=after_peak)
    require.whole(0, days=days)
    daily = _Experiment(parameters).effect(after_peak, days).iloc[::10]
    return daily.assign(day=np.arange(days + 1)).reset_index(drop=True)


def timing_sweep(
    parameters: Parameters, after_peak: Iterable[float] | None = None, *, days: int = 300
) -> pd.DataFrame:
    """The extremes of R(t) within `days` of one release; by default, on each day of the cycle.

    The columns are `after_peak`, `least_effect` and `greatest_effect`.
    """
    require.whole(1, days=days)
    experiment = _Experiment(parameters)
    rows = []
    for release in range(math.ceil(experiment.cycle.period)) if after_peak is None else after_peak:
        require.non_negative(after_peak=release)
        effect = experiment.effect(release, days)["effect"]
        rows.append((release, effect.min(), effect.max()))
    return pd.DataFrame(rows, columns=["after_peak", "least_effect", "greatest_effect"])


def best_releases(parameters: Parameters, count: int = 4, *, days: int = 300) -> pd.DataFrame:
    """Make `count` releases in turn, each on its best day, from a peak on day 0 (Fig. 6).

    The paper does not give its rule in full. Here each release is made within one period of
    the last, on the day that minimises R(one period) against the course without it.
    The columns are `day`, `females`, `uncontrolled` and `release` (true on release days).
    The run lasts `days`, or until one period after the last release if that is later.
    """
    require.whole(1, count=count)
    require.whole(0, days=days)
    experiment = _Experiment(parameters)
    period = experiment.cycle.period
    chosen: list[int] = []
    for _ in range(count):
        first = chosen[-1] + 1 if chosen else 0
        candidates = range(first, first + math.ceil(period))
        effects = [experiment.effect(day, period, chosen)["effect"].iloc[-1] for day in candidates]
        chosen.append(candidates[int(np.argmin(effects))])
    day = np.arange(max(days, chosen[-1] + math.ceil(period)) + 1)
    return pd.DataFrame(
        {
            "day": day,
            "females": experiment.run(chosen, day.astype(float)),
            "uncontrolled": experiment.run([], day.astype(float)),
            "release": np.isin(day, chosen),
        }
    )
