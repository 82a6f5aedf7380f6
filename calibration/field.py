"""The arithmetic of field trials, each figure with a 95% interval."""

import os
from collections.abc import Sequence
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats
from scipy.optimize import brentq
from scipy.special import softmax

from abm.arrays import Array
from abm.errors import InputError, quoted
from abm.result import as_path
from abm.tables.files import InputFile
from abm.tables.reader import read_table

_ROLES = {
    "day": ("day", "daysafterrelease", "days"),
    "distance": ("distance", "distancem"),
    "marked": ("marked", "recaptured", "recaptures"),
    "unmarked": ("unmarked", "wild"),
    "trap": ("trap", "trapid", "site", "id"),
}
_DRAWS, _RESAMPLES = 20_000, 1_000


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def fried_index(
    *, wild: Sequence[int], sterile: Sequence[int], mixed: Sequence[int], ratio: float
) -> Estimate:
    """Competitiveness from (hatched, eggs) in three cages. `mixed` has `ratio` sterile to a wild.

    The interval treats eggs as independent, so it is too narrow if they come from few females.
    """
    if not isinstance(ratio, Real) or not 0 < float(ratio) < np.inf:
        raise InputError(
            f"ratio should be the sterile males for each wild one, above 0, not {quoted(ratio)}."
        )
    cages = [
        _cage(name, each) for name, each in (("wild", wild), ("sterile", sterile), ("mixed", mixed))
    ]
    fertile, barren, both = (hatched / eggs for hatched, eggs in cages)
    if not barren < both <= fertile:
        raise InputError(
            "Fried's index needs the mixed hatch to lie between the sterile and the wild. Check"
            " their order, count more eggs, or try another ratio."
        )
    generator = np.random.default_rng(0)
    draws = [generator.beta(hatched + 0.5, eggs - hatched + 0.5, _DRAWS) for hatched, eggs in cages]
    indices = (draws[0] - draws[2]) / np.maximum(draws[2] - draws[1], 1e-12) / ratio
    low, high = np.quantile(indices, [0.025, 0.975]).tolist()
    return Estimate((fertile - both) / (both - barren) / ratio, low, high)


def _cage(name: str, counts: Sequence[int]) -> tuple[int, int]:
    try:
        hatched, eggs = counts
        if 0 <= hatched <= eggs and 0 < eggs < np.inf and hatched == int(hatched):
            return hatched, eggs
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"{name} should be the eggs that hatched and all eggs, such as 450 and 500, not"
        f" {quoted(counts)}."
    )


def recapture(table: str | os.PathLike[str], *, released: float) -> dict[str, Estimate]:
    """`survival`, `flight_m` and `population` from one release of marked mosquitoes.

    The table has a row for each trap and day, with those that caught nothing. Each figure is
    there if its columns are: `day` and `marked`; `distance`; `unmarked`.
    """
    if not isinstance(released, Real) or not 0 < float(released) < np.inf:
        raise InputError(
            f"released should be the number marked and released, not {quoted(released)}."
        )
    read = read_table(InputFile.read(as_path(table)), _ROLES)
    columns = {role: read.require(role) for role in ("day", "marked")} | read.columns
    rows = pd.DataFrame(
        {role: read.numbers(column, 0, 1e9) for role, column in columns.items() if role != "trap"}
    )
    if rows.query("marked > 0")["day"].nunique() < 2 or rows["marked"].sum() > released:
        raise InputError(
            f"{read.name} needs recaptures on at least two days, and no more than were released."
        )
    figures = _figures(rows, np.ones(len(rows)), released)
    # Traps differ for good, so whole traps are resampled where there are enough of them.
    traps = pd.factorize(
        np.array(
            read.texts(columns["trap"]) if "trap" in columns else rows.get("distance", rows.index)
        )
    )[0]
    units, generator = traps if traps.max() >= 9 else np.arange(len(rows)), np.random.default_rng(0)
    count = units.max() + 1
    resampled = pd.DataFrame(
        _figures(rows, generator.exponential(size=count)[units], released)
        for _ in range(_RESAMPLES)
    )
    by_trap = (
        stats.t.ppf(0.975, count - 1)
        * _log_spread(resampled)
        * np.sqrt((count + 1) / max(count - 1, 1))
    )
    # Few rows can lie on a curve by luck, so the interval is at least that of counting alone.
    recounted = (
        rows.assign(
            **{name: generator.gamma(rows[name]) for name in ("marked", "unmarked") if name in rows}
        )
        for _ in range(_RESAMPLES)
    )
    by_count = 1.96 * _log_spread(
        pd.DataFrame(_figures(each, np.ones(len(rows)), released) for each in recounted)
    )
    factors = np.exp(np.fmax(by_trap, by_count))
    if figures["survival"] > 1:
        raise InputError(
            f"{read.name}: recaptures rise with the days, so survival cannot be estimated. Check"
            " the days, and list empty catches too."
        )
    return {
        name: Estimate(value, float(value / factors[name]), float(value * factors[name]))
        for name, value in figures.items()
    }


def _log_spread(draws: pd.DataFrame) -> pd.Series:
    return np.log(draws.clip(lower=1e-12)).std()


def _figures(rows: pd.DataFrame, weights: Array, released: float) -> dict[str, float]:
    day, marked = rows["day"].to_numpy(), weights * rows["marked"].to_numpy()
    # Poisson regression on the day: the rate at which the recaptures' mean day is as seen.
    rate = brentq(
        lambda rate: softmax(np.log(weights) + rate * day) @ day - marked @ day / marked.sum(),
        -50,
        50,
    )
    figures = {"survival": float(np.exp(rate))}
    if "distance" in rows:
        figures["flight_m"] = _mean_distance(rows["distance"].to_numpy(), marked, weights)
    if "unmarked" in rows:
        alive = released * np.exp(min(rate, 0) * day)
        figures["population"] = float((weights * rows["unmarked"]) @ alive / marked.sum())
    return figures


def _mean_distance(distance: Array, marked: Array, effort: Array) -> float:
    """Catches in each ring are scaled by its area over its trapping effort."""
    rings = np.unique(distance)
    if len(rings) > 12:
        rings = np.quantile(distance, (np.arange(8) + 0.5) / 8)
    middles = (rings[1:] + rings[:-1]) / 2
    edges = np.array([0, *middles, 2 * rings[-1] - (middles[-1] if len(middles) else 0)])
    ring = np.searchsorted(middles, distance)
    scaled = (
        marked
        * (np.diff(edges**2) / np.maximum(np.bincount(ring, effort, len(rings)), 1e-300))[ring]
    )
    return float(scaled @ distance / max(scaled.sum(), 1e-300))
