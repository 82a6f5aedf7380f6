"""The order of a day."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from calibration.published import _require as require
from calibration.published.von_ende._genetics import FEMALES, KARYOTYPES, MALES, TRANSLOCATED_SHARE
from calibration.published.von_ende._parameters import STAGES, Parameters, Release

Array = NDArray[np.float64]

HOMOZYGOTE, WILD = 0, -1  # positions within MALES and within FEMALES
SONS, DAUGHTERS = slice(None, len(MALES)), slice(len(MALES), None)  # within KARYOTYPES
RELEASED_PUPA = np.where(TRANSLOCATED_SHARE == 1, 0.5, 0.0)
WILD_EGG = np.where(TRANSLOCATED_SHARE == 0, 0.5, 0.0)


class Village:
    """The population, which starts at the wild equilibrium without immigrants."""

    def __init__(self, parameters: Parameters) -> None:
        self.parameters = m = parameters
        self.k = np.array(m.k, dtype=float)[:, np.newaxis]
        self.weights = np.array(m.competitiveness, dtype=float).T
        self.hatchlings = m.eggs_per_day * m.crosses.reshape(-1, len(KARYOTYPES))
        carrier = m.adult_survival if m.translocated_survival is None else m.translocated_survival
        self.survival = np.where(TRANSLOCATED_SHARE > 0, carrier, m.adult_survival)

        # At equilibrium, crowding leaves each female one daughter.
        lifetime = 1 / (1 - m.adult_survival)
        daughters = m.eggs_per_day * m.adult_survival * lifetime * m.emergence / 2
        per_pot = math.log(max(daughters, 1.0)) / sum(m.k)
        reaching = np.exp(-per_pot * np.cumsum([0.0, *m.k]))
        self.immatures = np.outer(reaching / reaching.sum() * per_pot * m.pots, WILD_EGG)
        self.emerged = m.emergence * self.immatures[-1]
        self.males = lifetime * self.emerged[SONS]
        self.mated = np.zeros((len(FEMALES), len(MALES)))
        self.mated[WILD, WILD] = lifetime * self.emerged[-1]
        self.virgins = np.zeros(len(FEMALES))  # those that have yet to find a male

    def seed(self, males: float, virgins: float, mated: float, pupae: float) -> None:
        """Add the releases of day 0."""
        self.males[HOMOZYGOTE] += males
        self.virgins[HOMOZYGOTE] += virgins
        self.mated[HOMOZYGOTE, HOMOZYGOTE] += mated
        self.immatures[-1] += pupae * RELEASED_PUPA

    def step(self, males: float, virgins: float, mated: float, pupae: float) -> None:
        """Advance one day, with that day's releases."""
        m = self.parameters
        self.mated *= self.survival[DAUGHTERS, np.newaxis]
        self.mated[HOMOZYGOTE, HOMOZYGOTE] += mated
        self.mated[WILD, WILD] += m.immigrant_females
        eggs = self.mated.ravel() @ self.hatchlings

        self.males *= self.survival[SONS]
        self.males[HOMOZYGOTE] += males
        self.males[WILD] += m.immigrant_males

        self.virgins += self.emerged[DAUGHTERS]
        self.virgins[HOMOZYGOTE] += virgins
        suitors = self.weights * self.males
        total = suitors.sum(axis=1, keepdims=True)
        self.mated += self.virgins[:, np.newaxis] * (suitors / np.maximum(total, 1e-300))
        # The paper always has males. A virgin without a suitor waits, at the adult death rate.
        self.virgins *= (total[:, 0] == 0) * self.survival[DAUGHTERS]
        self.males += self.emerged[SONS]

        per_pot = self.immatures.sum() / m.pots
        self.emerged = m.emergence * (self.immatures[-1] + pupae * RELEASED_PUPA)
        self.immatures[1:] = self.immatures[:-1] * np.exp(-per_pot * self.k)
        self.immatures[0] = eggs

    def adults(self) -> Array:
        """Adults that have reached the mating pool, by karyotype."""
        return np.concatenate([self.males, self.mated.sum(axis=1)])


def daily_releases(releases: Iterable[Release], days: int) -> list[list[float]]:
    """The number released on each of days 0 to `days`, in the order of STAGES."""
    table = np.zeros((days + 1, len(STAGES)))
    for release in releases:
        end = None if release.stop is None else release.stop + 1
        table[release.start : end : release.every, STAGES.index(release.stage)] += release.count
    return table.tolist()


def frequency(adults: Array, sex: slice = slice(None)) -> Array:
    """The share of translocated chromosomes; NaN where there are no adults."""
    with np.errstate(invalid="ignore"):
        return adults[..., sex] @ TRANSLOCATED_SHARE[sex] / adults[..., sex].sum(axis=-1)


def simulate(parameters: Parameters, days: int, releases: Iterable[Release] = ()) -> pd.DataFrame:
    """Run from the wild equilibrium.

    Beside `day`, the columns are `larvae` and `pupae` (the last immature day); the day's
    `emerged_males` and `emerged_females`; and for adults that have reached the mating pool,
    `males`, `mated_females`, the translocation frequencies `trm`, `trf` and `trt`, and a count
    for each karyotype in MALES and FEMALES.
    """
    require.whole(0, days=days)
    village = Village(parameters)
    adults = np.empty((days + 1, len(KARYOTYPES)))
    emerged = np.empty_like(adults)
    immatures = np.empty((days + 1, len(village.immatures)))
    for day, released in enumerate(daily_releases(releases, days)):
        (village.step if day else village.seed)(*released)
        adults[day], emerged[day] = village.adults(), village.emerged
        immatures[day] = village.immatures.sum(axis=1)
    return pd.DataFrame(
        {
            "day": np.arange(days + 1),
            "larvae": immatures[:, :-1].sum(axis=1),
            "pupae": immatures[:, -1],
            "emerged_males": emerged[:, SONS].sum(axis=1),
            "emerged_females": emerged[:, DAUGHTERS].sum(axis=1),
            "males": adults[:, SONS].sum(axis=1),
            "mated_females": adults[:, DAUGHTERS].sum(axis=1),
            "trm": frequency(adults, SONS),
            "trf": frequency(adults, DAUGHTERS),
            "trt": frequency(adults),
            **dict(zip(KARYOTYPES, adults.T, strict=True)),
        }
    )
