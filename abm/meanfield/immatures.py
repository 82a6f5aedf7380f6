"""Expected numbers of eggs, larvae and pupae.

Eggs spread over a site's containers by capacity, so all of them are equally crowded and
count as one.
"""

import numpy as np

from abm.arrays import Array
from abm.parameters import crowding
from abm.parameters.biology import Biology
from abm.parameters.pools import LARVAE
from abm.parameters.seasons import Seasons, hazards_by_start


class Immatures:
    def __init__(self, biology: Biology, seasons: Seasons, sites: int) -> None:
        self.biology, self.seasons, self.period = biology, seasons, 0
        self._hazards = {
            pool: hazards_by_start(seasons.waits[pool], seasons.classes[pool])
            if len(seasons.survival) > 1
            else usual[None]
            for pool, usual in biology.hazards.items()
        }
        self.capacity = np.ones(sites)
        shape = len(biology.kinds), sites
        self.pools = [np.zeros((classes, *shape)) for classes in seasons.classes]
        """Each [age, kind, site]."""

    def resize(self, capacity: Array) -> None:
        """A site with no capacity never holds anyone, so any will do for it."""
        self.capacity = np.where(capacity > 0, capacity, 1)

    def total(self) -> float:
        return float(sum(pool.sum() for pool in self.pools))

    def suffer_crowding(self, new_day: bool) -> None:
        biology, rule = self.biology, self.biology.crowding
        if rule.form in crowding.COHORT_FORMS and new_day:
            cohort = self.pools[biology.first_stage][: biology.steps_per_day]
            cohort *= crowding.cohort_survival(rule, cohort.sum(axis=(0, 1)) / self.capacity)
        elif rule.form in crowding.LARVAL_FORMS:
            larvae = self.pools[LARVAE]
            pressure = larvae.sum(axis=(0, 1)) / self.capacity
            larvae *= larval_survival_by_age(
                biology, len(larvae), pressure, self.seasons.pace[self.period]
            )

    def die(self) -> None:
        for pool in self.biology.durations:
            self.pools[pool] *= self.seasons.survival[self.period, pool][:, None]

    def develop(self, step: int) -> Array:
        """Age by a step, and return the adults that emerge: [kind, site]."""
        entering = np.zeros(self.pools[0].shape[1:])
        for pool, by_start in self._hazards.items():
            numbers, hazard = self.pools[pool], by_start[0]
            if len(by_start) > 1:
                ages = np.arange(len(numbers))
                hazard = by_start[(step - 1 - ages).clip(min=0), ages]
            leaving = np.tensordot(hazard, numbers, 1)
            numbers *= (1 - hazard)[:, None, None]
            grow_older(numbers)
            numbers[0] += entering
            entering = leaving
        return entering * self.biology.emergence[:, None]

    def receive(self, eggs: Array) -> float:
        """Add newly laid eggs, [kind, site], and return how many there was room for."""
        if self.biology.crowding.form == crowding.LOGISTIC:
            offered = eggs.sum(axis=0)
            room = (self.capacity - sum(pool.sum(axis=(0, 1)) for pool in self.pools)).clip(min=0)
            eggs = eggs * room * -np.expm1(-offered / self.capacity) / np.maximum(offered, 1e-300)
        self.pools[self.biology.first_stage][0] += eggs
        return float(eggs.sum())


def larval_survival_by_age(biology: Biology, ages: int, pressure: Array, pace: float = 1) -> Array:
    """[age, 1, site]: the share that crowding spares in a step."""
    rule = biology.crowding
    by_day = crowding.larval_survival(rule, pressure, pace * rule.strength[:, None])
    day = np.arange(ages) // biology.steps_per_day
    return by_day[day.clip(max=len(by_day) - 1), None]


def grow_older(numbers: Array, last_is_open: bool = True) -> None:
    """Shift age classes by one. The oldest stay in an open class, and else die."""
    oldest = numbers[-1].copy()
    numbers[1:] = numbers[:-1]
    numbers[0] = 0
    if last_is_open:
        numbers[-1] += oldest
