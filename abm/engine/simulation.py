"""One stochastic run, which can be stepped a day at a time."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from abm.arrays import Array
from abm.engine.census import Census, locate, plan_census, take_census
from abm.engine.compiling import entry_point, is_cached
from abm.engine.day import take_step
from abm.engine.founding import found, list_founders
from abm.engine.population import Population, columns, new_population
from abm.engine.rules import Rules, tabulate_rules
from abm.engine.streams import Stream, replicate_streams
from abm.parameters.pools import MALES, MATED, POOLS
from abm.parameters.setup import EMERGED_FEMALES, Record, Setup

STATES = ("egg", "larva", "pupa", "male", "virgin_female", "mated_female")

_WORK_PER_CALL = 20_000_000
"""Individual-steps between returns to Python: about a tenth of a second."""


class Engine:
    """The tables that all replicates of a setup share."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.rules = tabulate_rules(setup)
        self.census = plan_census(setup)
        self.founders = setup.equilibrium and list_founders(setup, setup.equilibrium)
        # Living no days compiles the engine, or loads it, before any thread needs it.
        record, key = Record.empty(setup, np.int64), replicate_streams(0, 0)[1]
        _live_days(new_population(0), self.rules, self.census, record, key, 0, 0)


def is_compiled() -> bool:
    return is_cached(_live_days)


class Simulation:
    def __init__(self, engine: Engine, seed: int, replicate: int) -> None:
        self.engine = engine
        setup, nursery = engine.setup, engine.rules.nursery
        for_founders, self._key = replicate_streams(seed, replicate)
        self.record = Record.empty(setup, np.int64)
        self.population = new_population(len(nursery.first_container) - 1)
        if setup.equilibrium and engine.founders:
            found(self.population, engine.founders, nursery.containers, for_founders)
            self.record.flows[0, EMERGED_FEMALES] = round(setup.equilibrium.emerged_females)
        self.day = -1
        self.advance(0)

    @property
    def alive(self) -> int:
        return int(self.record.counts[self.day].sum())

    def advance(self, last_day: int) -> None:
        """Live at least a day, and at most until `last_day`, stopping early if that takes long."""
        engine = self.engine
        self.day = _live_days(
            self.population, engine.rules, engine.census, self.record, self._key, self.day, last_day
        )

    def count_sites(self) -> Array:
        """[site, one of SITE_COUNTS], as they are now."""
        by_site = np.zeros_like(self.record.sites[0])
        locate(self.population, self.engine.census, self.engine.rules.nursery, by_site)
        return by_site

    def individuals(self) -> pd.DataFrame:
        return pd.concat(list(self._frames()), ignore_index=True)

    def _frames(self) -> Iterator[pd.DataFrame]:
        setup, nursery = self.engine.setup, self.engine.rules.nursery
        kinds = setup.biology.kinds
        karyotype = pd.Categorical(kinds.names)
        site_names = pd.CategoricalDtype(setup.habitat.sites.names)
        for state in range(len(POOLS)):
            for block, first in enumerate(nursery.first_container[: -1 if state < MALES else 1]):
                place, kind, mate, age, _ = columns(self.population, state, block)
                nobody = np.full(len(kind), -1)
                container = first + place if state < MALES else nobody
                site = nursery.site[container] if state < MALES else place
                father = karyotype.codes[kinds.females :][mate] if state == MATED else nobody
                yield pd.DataFrame(
                    {
                        "state": pd.Categorical.from_codes(np.full(len(kind), state), STATES),
                        "sex": pd.Categorical.from_codes(1 * kinds.male[kind], ("female", "male")),
                        "karyotype": karyotype[kind],
                        "released": kinds.released[kind],
                        "site": pd.Categorical.from_codes(site.astype(int), dtype=site_names),
                        "container": pd.Series(container, dtype="Int64").mask(container < 0),
                        "age_days": age / setup.biology.steps_per_day,
                        "mate": pd.Categorical.from_codes(father, dtype=karyotype.dtype),
                    }
                )


@entry_point
def _live_days(
    population: Population,
    rules: Rules,
    census: Census,
    record: Record,
    key: Stream,
    day: int,
    last_day: int,
) -> int:
    steps, work = rules.steps_per_day, 0
    while day < last_day and work < _WORK_PER_CALL:
        day += 1
        for step in range(max(0, (day - 1) * steps + 1), day * steps + 1):
            take_step(population, rules, step, record.flows[day], key)
        work += steps * (rules.sites + take_census(population, census, rules.nursery, day, record))
    return day
