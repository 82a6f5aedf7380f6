"""The population as a table with a row for each mosquito."""

import numpy as np
import pandas as pd

from abm.engine.layout import to_columns
from abm.engine.simulation import Simulation
from abm.parameters.pools import MALES, MATED

_STATES = ("egg", "larva", "pupa", "male", "virgin_female", "mated_female")


def list_individuals(simulation: Simulation) -> pd.DataFrame:
    setup, rules = simulation.engine.setup, simulation.engine.rules
    columns, kinds = to_columns(simulation.snapshot().pools, rules), setup.biology.kinds
    state, kind, place = columns["state"], columns["kind"], columns["place"].astype(np.int64)
    karyotype, young, site = pd.Categorical(kinds.names), state < MALES, place.copy()
    site[young] = rules.nursery.site[place[young]]
    father = np.where(state == MATED, karyotype.codes[columns["mate"]], -1)
    return pd.DataFrame(
        {
            "state": pd.Categorical.from_codes(state, _STATES),
            "sex": pd.Categorical.from_codes(1 * kinds.male[kind], ("female", "male")),
            "karyotype": karyotype[kind],
            "released": kinds.released[kind],
            "site": pd.Categorical.from_codes(site, setup.habitat.sites.names),
            "container": pd.Series(place, dtype="Int64").where(young),
            "age_days": columns["age"] / setup.biology.steps_per_day,
            "mate": pd.Categorical.from_codes(father, dtype=karyotype.dtype),
        }
    )
