"""The village and the releases."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from calibration.published import _require as require
from calibration.published.von_ende._genetics import FEMALES, MALES, viable_offspring

Stage = Literal["males", "virgin_females", "mated_females", "pupae"]
STAGES: tuple[str, ...] = get_args(Stage)


@dataclass(frozen=True, kw_only=True)
class Release:
    """`count` translocation homozygotes, `every` so many days from `start` to `stop`.

    Mated females have mated with their own strain. Half of the pupae are of each sex.
    """

    stage: Stage = "males"
    count: float = 610.0
    start: int = 1
    every: int = 1
    stop: int | None = None

    def __post_init__(self) -> None:
        require.one_of(STAGES, stage=self.stage)
        require.non_negative(count=self.count)
        require.whole(1, every=self.every)
        require.day_window(self.start, self.stop)


STRATEGIES: dict[str, tuple[Stage, ...]] = {
    "males and mated females": ("males", "mated_females"),
    "mated females": ("mated_females",),
    "males": ("males",),
    "virgin females": ("virgin_females",),
    "males and virgin females": ("males", "virgin_females"),
    "pupae": ("pupae",),
}


def strategy(
    name: str, count: float = 610.0, *, every: int = 1, stop: int | None = None
) -> list[Release]:
    """One of the paper's STRATEGIES, with `count` shared equally among its stages."""
    require.one_of(STRATEGIES, name=name)
    require.non_negative(count=count)
    stages = STRATEGIES[name]
    each = count / len(stages)
    return [Release(stage=stage, count=each, every=every, stop=stop) for stage in stages]


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The paper's village, with the right genetics unless `as_published`.

    The published results follow only if heterozygous mothers have twice the offspring they
    should, which is how Table 1 is printed.
    """

    as_published: bool = False
    pots: float = 45.0
    eggs_per_day: float = 3.0  # per mated female
    adult_survival: float = 0.75  # per day
    translocated_survival: float | None = None  # of adults with any T; None means adult_survival
    emergence: float = 0.9  # share of pupae that become adults
    # A larva survives its i-th day with probability exp(−k[i] × immatures per pot), then pupates.
    k: tuple[float, ...] = (0.001,) * 3 + (0.0004,) * 4 + (0.0003,) * 7
    # Weight of each male in a female's choice: a row for each of MALES, a column for FEMALES.
    competitiveness: tuple[tuple[float, ...], ...] = ((1.0,) * len(FEMALES),) * len(MALES)
    immigrant_males: float = 0.0  # wild, per day
    immigrant_females: float = 0.0  # wild and mated to wild males, per day

    def __post_init__(self) -> None:
        if not isinstance(self.as_published, bool):
            raise ValueError(f"as_published must be True or False, not {self.as_published!r}")
        require.positive(pots=self.pots)
        require.non_negative(
            eggs_per_day=self.eggs_per_day,
            immigrant_males=self.immigrant_males,
            immigrant_females=self.immigrant_females,
        )
        require.open_proportion(adult_survival=self.adult_survival)
        require.proportion(emergence=self.emergence)
        if self.translocated_survival is not None:
            require.proportion(translocated_survival=self.translocated_survival)

        k = np.array(self.k, dtype=object)
        weights = np.array(self.competitiveness, dtype=object)
        if weights.shape != (len(MALES), len(FEMALES)):
            raise ValueError("competitiveness must have 4 rows (males) of 3 numbers (females)")
        for weight in weights.flat:
            require.non_negative(competitiveness=weight)
        for coefficient in k.flat:
            require.non_negative(k=coefficient)
        if k.ndim != 1 or k.sum() == 0:
            raise ValueError("k must list a number for each larval day, at least one above 0")
        # Lists and arrays become tuples, so that the parameters cannot change later.
        object.__setattr__(self, "k", tuple(k))
        object.__setattr__(self, "competitiveness", tuple(map(tuple, weights)))

    @property
    def crosses(self) -> NDArray[np.float64]:
        """Viable offspring per egg, indexed by [FEMALES, MALES, MALES + FEMALES] (Table 1)."""
        return viable_offspring(as_published=self.as_published)
