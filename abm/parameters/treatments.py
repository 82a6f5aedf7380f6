"""Larvicide, adulticide and the removal of containers, as tables by time and site."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.parameters.habitat import Habitat, blaming
from abm.parameters.placement import sites_of
from abm.parameters.pools import EGGS, LARVAE, MALES, PUPAE
from abm.parameters.timing import visit_steps
from abm.scenario.schema import Scenario

_TARGETS = {"larvicide": [LARVAE], "adulticide": [MALES], "removal": [EGGS, LARVAE, PUPAE]}
_TRACE = 1e-12
"""The capacity left where all is removed. Crowding divides by it."""


class Treatments(NamedTuple):
    by_step: Array
    """Its row of `sparing` and `visits`, or -1."""
    sparing: Array
    """[row, immature pool or else adults, site]: the share that is not killed."""
    visits: Array
    clearing: Array
    """By day: its row of `left`."""
    left: Array
    """[row, site]: the share of capacity that has not been removed."""


def tabulate_treatments(scenario: Scenario, habitat: Habitat) -> Treatments:
    days, steps, sites = scenario.days, scenario.steps_per_day, len(habitat.sites)
    shares = np.zeros((len(scenario.treatments), sites))
    applied: dict[int, list[int]] = defaultdict(list)
    in_force = np.zeros((days + 1, len(shares)), np.int64)
    sparing = np.ones((len(shares), MALES + 1, sites))
    visits = np.zeros(len(shares), np.int64)
    for index, (name, treatment) in enumerate(scenario.treatments.items()):
        with blaming(f"treatments.{name}.where"):
            treated = sites_of(treatment.where, habitat, habitat.zone, scenario.landscape.seed)
        shares[index, treated], visits[index] = treatment.share, len(treated)
        sparing[index, _TARGETS[treatment.method]] -= shares[index]
        due = visit_steps(scenario, treatment)
        for step in due[due <= days * steps].tolist():
            applied[step].append(index)
            if treatment.method == "removal":
                first = -(-step // steps) + 1
                in_force[first : first + (treatment.lasting_days or days), index] += 1
    rows = {each: row for row, each in enumerate(dict.fromkeys(map(tuple, applied.values())))}
    by_step = np.full(days * steps + 1, -1, np.int32)
    by_step[list(applied)] = [rows[tuple(each)] for each in applied.values()]
    rounds, clearing = np.unique(in_force, axis=0, return_inverse=True)
    return Treatments(
        by_step=by_step,
        sparing=np.array([sparing[list(each)].prod(axis=0) for each in rows]).reshape(
            -1, MALES + 1, sites
        ),
        visits=np.array([visits[list(each)].sum() for each in rows], np.int64),
        clearing=clearing.ravel().astype(np.int64),
        left=np.array([((1 - shares) ** each[:, None]).prod(axis=0) for each in rounds]).clip(
            min=_TRACE
        ),
    )
