"""The `mgdrive-aedes` life cycle in plain numbers, and what a peer reports."""

from typing import NamedTuple

from abm.parameters.pools import MALES
from abm.parameters.setup import Setup


class LifeCycle(NamedTuple):
    """Of one site. Days 0 to 4 of life are the egg, 5 to 10 the larva, and 11 to 14 the pupa."""

    immature_survival: float
    adult_survival: float
    eggs_per_day: float
    capacity: float
    adults: int
    immatures: list[int]
    """At equilibrium, by day of life."""


class Report(NamedTuple):
    seconds: float
    """Stepping only."""
    means: dict[str, float]
    """Over all days but day 0: `adults`, and `individuals` if the program counts them."""


def life_cycle_of(setup: Setup) -> LifeCycle:
    assert setup.equilibrium
    numbers = [pool[..., 0].sum(axis=1) for pool in setup.equilibrium.numbers]
    return LifeCycle(
        immature_survival=float(setup.biology.survival[0, 0]),
        adult_survival=float(setup.biology.survival[MALES, -1]),
        eggs_per_day=float(setup.biology.laying.eggs[0, 0]),
        capacity=setup.capacity,
        adults=round(sum(pool.sum() for pool in numbers[MALES:])),
        immatures=[round(count) for pool in numbers[:MALES] for count in pool],
    )
