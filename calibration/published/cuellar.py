"""Cuellar, "A theoretical model of the dynamics of an Anopheles gambiae population under
challenge with eggs giving rise to sterile males". A daily model of one breeding place.

Each day's eggs, natural and factory-made, share a fixed output of adults. A female mates on the
day she emerges, among the males that emerge with her. Eggs of sterile matings do not compete.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from calibration.published import _require as require

__all__ = [
    "Parameters",
    "clearance_day",
    "eggs_from_pupal_count",
    "least_clearing_treatment",
    "ovipositions_per_female",
    "simulate",
    "table_1",
    "table_2",
]

# Days to the first oviposition and between later ones, in the rows of Table 1.
RHYTHMS = ((2, 2), (3, 2), (3, 3), (4, 2), (4, 3), (4, 4), (5, 2), (5, 3), (5, 4), (5, 5))


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The inputs of Table 2. The default treatment is its run (c), about 1 : 1."""

    factory_eggs: float = 815_000.0  # per day
    start: int = 0  # first treated day
    stop: int | None = None  # last treated day
    max_output: float = 10_000.0  # adults per day
    adult_survival: float = 0.8  # p, per day
    first_oviposition: int = 4  # days after emergence
    oviposition_interval: int = 2  # days
    max_age: int | None = 30  # days; None sets no limit
    eggs_per_batch: float = 150.0
    max_aquatic_survival: float = 0.9  # greatest M, egg to adult
    aquatic_days: int = 7

    def __post_init__(self) -> None:
        require.non_negative(factory_eggs=self.factory_eggs, eggs_per_batch=self.eggs_per_batch)
        require.day_window(self.start, self.stop)
        require.positive(max_output=self.max_output)
        require.open_proportion(adult_survival=self.adult_survival)
        require.proportion(max_aquatic_survival=self.max_aquatic_survival)
        require.whole(
            1,
            first_oviposition=self.first_oviposition,
            oviposition_interval=self.oviposition_interval,
            aquatic_days=self.aquatic_days,
        )
        if self.max_age is not None:
            require.whole(self.first_oviposition, max_age=self.max_age)

    @property
    def natural_eggs(self) -> float:
        """Eggs laid each day before treatment; 0 if the population cannot replace itself."""
        eggs = self.max_output / 2 * self.eggs_per_batch * ovipositions_per_female(self)
        return eggs if eggs * self.max_aquatic_survival >= self.max_output else 0.0


def ovipositions_per_female(parameters: Parameters) -> float:
    """Batches laid by the average emerging female (Annex 1; Table 1 has no maximum age)."""
    p = parameters.adult_survival
    first, interval = parameters.first_oviposition, parameters.oviposition_interval
    oldest = parameters.max_age
    batches = math.inf if oldest is None else (oldest - first) // interval + 1
    return p**first * (1 - p ** (interval * batches)) / (1 - p**interval)


def table_1(
    parameters: Parameters,
    survivals: Iterable[float] = (0.75, 0.8, 0.85, 0.9, 0.95),
    rhythms: Iterable[tuple[int, int]] = RHYTHMS,
) -> pd.DataFrame:
    """Batches and eggs per emerging female; the printed table has `max_age=None`.

    The columns are `adult_survival`, `first_oviposition`, `oviposition_interval`,
    `ovipositions` and `eggs`.
    """
    rows = []
    for p, (first, interval) in product(survivals, rhythms):
        female = replace(
            parameters, adult_survival=p, first_oviposition=first, oviposition_interval=interval
        )
        batches = ovipositions_per_female(female)
        rows.append((p, first, interval, batches, batches * parameters.eggs_per_batch))
    inputs = ["adult_survival", "first_oviposition", "oviposition_interval"]
    return pd.DataFrame(rows, columns=[*inputs, "ovipositions", "eggs"])


def eggs_from_pupal_count(
    pupae: float, eggs_per_female: float, *, pupal_days: float = 1.0
) -> float:
    """Eggs laid each day in a breeding place at equilibrium that holds `pupae` (Annex 2)."""
    require.non_negative(pupae=pupae, eggs_per_female=eggs_per_female)
    require.positive(pupal_days=pupal_days)
    return pupae / 2 / pupal_days * eggs_per_female


def _by_age(parameters: Parameters) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The chance of being alive, and the eggs laid, per emerged female: oldest age first."""
    p, first = parameters.adult_survival, parameters.first_oviposition
    # With no maximum age, follow a cohort until it is lost in rounding.
    oldest = parameters.max_age or first + math.ceil(math.log(1e-16) / math.log(p))
    ages = np.arange(oldest, -1, -1)
    lays = (ages >= first) & ((ages - first) % parameters.oviposition_interval == 0)
    alive = p ** ages.astype(float)
    return alive, alive * lays * parameters.eggs_per_batch


def simulate(parameters: Parameters, days: int) -> pd.DataFrame:
    """Run from the untreated equilibrium.

    Beside `day`, the columns are the day's `natural_eggs` and `factory_eggs`; for the generation
    that emerges that day, as in Table 2, its `aquatic_survival` (M), `emerged_females`,
    `mated_with_fertile_male` and `emerged_sterile_males`; and all living `fertile_females`.
    """
    require.whole(0, days=days)
    alive, laid = _by_age(parameters)
    lag, ceiling = parameters.aquatic_days, parameters.max_aquatic_survival
    past = max(len(alive), lag)  # untreated days held before day 0
    natural = np.full(past + days + 1, parameters.natural_eggs)
    mated = np.where(natural > 0, parameters.max_output / 2, 0.0)
    factory = np.zeros_like(natural)
    end = None if parameters.stop is None else past + parameters.stop + 1
    factory[past + parameters.start : end] = parameters.factory_eggs

    rows = []
    for now in range(past, past + days + 1):
        eggs = natural[now - lag] + factory[now - lag]
        survival = min(ceiling, parameters.max_output / eggs) if eggs > 1e-300 else ceiling
        females = survival * natural[now - lag] / 2  # and as many fertile males
        sterile = survival * factory[now - lag]
        mated[now] = females * females / (females + sterile) if sterile > 0 else females
        cohorts = mated[now + 1 - len(alive) : now + 1]
        natural[now] = cohorts @ laid
        emerging = (survival, females, mated[now], sterile)
        rows.append((now - past, natural[now], factory[now], *emerging, cohorts @ alive))
    columns = [
        "day",
        "natural_eggs",
        "factory_eggs",
        "aquatic_survival",
        "emerged_females",
        "mated_with_fertile_male",
        "emerged_sterile_males",
        "fertile_females",
    ]
    return pd.DataFrame(rows, columns=columns)


def table_2(parameters: Parameters, weeks: int) -> pd.DataFrame:
    """One row of `simulate` for each `week` of treatment, from the first treated generation.

    Rows are seven days apart, on the days that the paper's first three fall on. Its later rows
    were taken at irregular intervals, up to a week earlier.
    """
    require.whole(1, weeks=weeks)
    first = parameters.start + parameters.aquatic_days + 5
    weekly = simulate(parameters, first + 7 * (weeks - 1)).iloc[first::7].reset_index(drop=True)
    weekly.insert(0, "week", np.arange(1, weeks + 1))
    return weekly


def clearance_day(parameters: Parameters, *, within: int = 3650) -> int | None:
    """The first day with less than one fertile female alive, or None if there is none `within`.

    A dip does not count if eggs already laid undo it. Fractions of a female can rebuild the
    population once treatment stops; that does not undo a clearance.
    """
    require.whole(0, within=within)
    lag = parameters.aquatic_days
    few = simulate(parameters, within + lag)["fertile_females"].to_numpy() < 1
    cleared = np.lib.stride_tricks.sliding_window_view(few, lag + 1).all(axis=1)
    return int(cleared.argmax()) if cleared.any() else None


def least_clearing_treatment(parameters: Parameters, *, within: int | None = None) -> float:
    """The fewest factory eggs a day that clear the place by day `within`; infinite if none do.

    With no deadline and no `stop` it is the treatment at which the last equilibrium vanishes.
    """
    if within is None:
        if parameters.stop is None:
            return _greatest_tolerated_treatment(parameters)
        within = parameters.stop + parameters.aquatic_days + len(_by_age(parameters)[0])

    def clears(eggs: float) -> bool:
        return clearance_day(replace(parameters, factory_eggs=eggs), within=within) is not None

    if clears(0.0):
        return 0.0
    low, high = 0.0, 1e9 * parameters.natural_eggs
    if not clears(high):
        return math.inf
    while high - low > 1e-6 * high:
        middle = (low + high) / 2 if low else high / 32
        low, high = (low, middle) if clears(middle) else (middle, high)
    return high


def _greatest_tolerated_treatment(parameters: Parameters) -> float:
    # If a share x of the eggs is natural, a full place balances at E x(1 − x)/(2 − x) factory
    # eggs, E being the untreated number. That peaks at x = 2 − √2, unless M reaches its ceiling
    # at a greater x; once it has, the tolerated treatment only falls.
    eggs = parameters.natural_eggs
    if eggs == 0:
        return 0.0
    growth = eggs * parameters.max_aquatic_survival / parameters.max_output
    share = max(2 - math.sqrt(2), 2 / (1 + growth))
    return eggs * share * (1 - share) / (2 - share)
