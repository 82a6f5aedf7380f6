"""The life cycle day by day."""

from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.parameters.biology import Biology
from abm.parameters.pools import MALES
from abm.scenario.schema import Scenario


class Seasons(NamedTuple):
    """With weather each day is a period, and else there is just one."""

    survival: Array
    """[period, pool, kind]"""
    waits: list[list[Array]]
    """By period of starting: the chance of each duration of the three stages, the wait for a
    first batch and the wait for the next."""
    water: Array
    """By day: the factor on capacity."""


def tabulate_seasons(scenario: Scenario, biology: Biology) -> Seasons:
    durations = [biology.durations.get(pool, np.ones(1)) for pool in range(MALES)]
    waits = [*durations, biology.laying.first_wait, biology.laying.next_wait]
    return Seasons(biology.survival[None], [waits], np.ones(scenario.days + 1))
