"""The population as a table with a row for each mosquito."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from abm.engine.individual import age_of, kind_of, mate_of, place_of
from abm.engine.population import copy_out, pool_in
from abm.engine.simulation import Simulation
from abm.parameters.pools import MALES, MATED

_STATES = ("egg", "larva", "pupa", "male", "virgin_female", "mated_female")


def list_individuals(simulation: Simulation) -> pd.DataFrame:
    return pd.concat(list(_frames(simulation)), ignore_index=True)


def _frames(simulation: Simulation) -> Iterator[pd.DataFrame]:
    setup, nursery = simulation.engine.setup, simulation.engine.rules.nursery
    kinds = setup.biology.kinds
    karyotype = pd.Categorical(kinds.names)
    site_names = pd.CategoricalDtype(setup.habitat.sites.names)
    for state in range(len(_STATES)):
        for block, first in enumerate(nursery.first_container[: -1 if state < MALES else 1]):
            rows = copy_out(pool_in(simulation.world.population, state, block))
            place, kind, mate, age = place_of(rows), kind_of(rows), mate_of(rows), age_of(rows)
            nobody = np.full(len(kind), -1)
            container = first + place if state < MALES else nobody
            site = nursery.site[container] if state < MALES else place
            father = karyotype.codes[kinds.females :][mate] if state == MATED else nobody
            yield pd.DataFrame(
                {
                    "state": pd.Categorical.from_codes(np.full(len(kind), state), _STATES),
                    "sex": pd.Categorical.from_codes(1 * kinds.male[kind], ("female", "male")),
                    "karyotype": karyotype[kind],
                    "released": kinds.released[kind],
                    "site": pd.Categorical.from_codes(site.astype(int), dtype=site_names),
                    "container": pd.Series(container, dtype="Int64").mask(container < 0),
                    "age_days": age / setup.biology.steps_per_day,
                    "mate": pd.Categorical.from_codes(father, dtype=karyotype.dtype),
                }
            )
