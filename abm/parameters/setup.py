"""Everything that an engine is given, and what it gives back."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.parameters.arrivals import Arrival
from abm.parameters.biology import Biology
from abm.parameters.habitat import Habitat
from abm.parameters.pools import POOLS
from abm.parameters.programme import Programme
from abm.parameters.seasons import Seasons
from abm.parameters.treatments import Treatments
from abm.scenario.schema import Scenario

FLOWS = ("emerged_females", "eggs_laid", "released", "immigrants", "emigrants", "deaths", "visits")
EMERGED_FEMALES, EGGS_LAID, RELEASED, IMMIGRANTS, EMIGRANTS, DEATHS, VISITS = range(len(FLOWS))
SITE_COUNTS = (
    *POOLS[:3],
    "wild_males",
    "released_males",
    "wild_females",
    "released_females",
    "mated_females",
    "fertile_females",
    "carrier_females",
)


@dataclass(frozen=True)
class Equilibrium:
    """The expected wild population at the end of a day, with no releases or immigration."""

    numbers: list[Array]
    """For each pool: [age, sex, site], females first; but [age, wait, site] for mated females."""
    emerged_females: float
    """Per day."""


@dataclass(frozen=True)
class Setup:
    scenario: Scenario
    biology: Biology
    habitat: Habitat
    capacity: float
    """K of a container of size 1."""
    equilibrium: Equilibrium | None
    """None when the scenario gives its starting numbers."""
    seasons: Seasons
    arrivals: list[Arrival]
    programme: Programme
    treatments: Treatments
    offspring_per_female: float
    """Daughters that emerge for each female that emerged, when there is no crowding."""
    notes: tuple[str, ...]

    @property
    def releases(self) -> list[Arrival]:
        return [each for each in self.arrivals if each.source == "release" and each.amounts.any()]

    @cached_property
    def release_days(self) -> Array:
        """The days whose counts first include a release, leaving out triggered ones."""
        steps = [each.steps[each.amounts > 0] for each in self.releases if not each.trigger.when]
        days = np.ceil(np.concatenate([[], *steps]) / self.biology.steps_per_day)
        return np.unique(days).astype(int)

    @cached_property
    def site_days(self) -> Array:
        """The days on which every site is counted."""
        days, every = self.scenario.days, self.scenario.output.sites_every
        return np.unique([*range(0, days, every or days), *self.release_days[-1:], days])


class Record(NamedTuple):
    """The counts of one run."""

    counts: Array
    """[day, pool, kind]"""
    fertile_females: Array
    flows: Array
    """[day, flow]: events since the day before."""
    sites: Array
    """[one of `site_days`, site, one of SITE_COUNTS]"""
    scores: Array
    """[day, score of a watch]"""

    @classmethod
    def empty(cls, setup: Setup, dtype: type, site_days: int, scores: int) -> "Record":
        days, kinds = setup.scenario.days + 1, len(setup.biology.kinds)
        return cls(
            counts=np.zeros((days, len(POOLS), kinds), dtype),
            fertile_females=np.zeros(days, dtype),
            flows=np.zeros((days, len(FLOWS)), dtype),
            sites=np.zeros((site_days, len(setup.habitat.sites), len(SITE_COUNTS)), dtype),
            scores=np.zeros((days, scores)),
        )
