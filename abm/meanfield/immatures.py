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
        self.by_stage = np.zeros((len(self.pools), *shape))
        """Their sums over age."""
        self._spares = [np.zeros_like(pool) for pool in self.pools]

    def resize(self, capacity: Array) -> None:
        """A site with no capacity never holds anyone, so any will do for it."""
        self.capacity = np.where(capacity > 0, capacity, 1)

    def total(self) -> float:
        return float(self.by_stage.sum())

    def die_and_develop(self, step: int) -> Array:
        """Crowding, other deaths and ageing. Return the adults that emerge: [kind, site]."""
        entering: Array | float = 0.0
        for pool, by_start in self._hazards.items():
            numbers, hazard = self.pools[pool], by_start[0]
            if len(by_start) > 1:
                ages = np.arange(len(numbers))
                hazard = by_start[(step - 1 - ages).clip(min=0), ages]
            living = self.seasons.survival[self.period, pool][:, None] * self._crowd(pool, step)
            leaving, aged = _weighted_sum(hazard, numbers) * living, self._spares[pool]
            # Written a class on, into the spare array: one pass both thins and ages them.
            np.multiply(numbers[:-1], living, out=aged[1:])
            if hazard[:-1].any():
                aged[1:] *= 1 - hazard[:-1, None, None]
            aged[0] = entering
            if hazard[-1] < 1:
                aged[-1] += numbers[-1] * living * (1 - hazard[-1])
            self.pools[pool], self._spares[pool], entering = aged, numbers, leaving
            self.recount(pool)
        return entering * self.biology.emergence[:, None]

    def _crowd(self, pool: int, step: int) -> Array | float:
        """Return the share by site that crowding spares. Any that goes by age is applied here."""
        biology, rule, numbers = self.biology, self.biology.crowding, self.pools[pool]
        new_day = (step - 1) % biology.steps_per_day == 0
        if rule.form in crowding.COHORT_FORMS and pool == biology.first_stage and new_day:
            cohort = numbers[: biology.steps_per_day]
            cohort *= crowding.cohort_survival(rule, cohort.sum(axis=(0, 1)) / self.capacity)
        elif rule.form in crowding.LARVAL_FORMS and pool == LARVAE:
            pressure = self.by_stage[pool].sum(axis=0) / self.capacity
            pace = self.seasons.pace[self.period]
            if len(rule.strength) == 1:
                return crowding.larval_survival(rule, pressure, pace * rule.strength[0])
            numbers *= larval_survival_by_age(biology, len(numbers), pressure, pace)
        return 1.0

    def recount(self, pool: int) -> None:
        """Call this after changing a pool."""
        self.pools[pool].sum(axis=0, out=self.by_stage[pool])

    def receive(self, eggs: Array) -> float:
        """Add newly laid eggs, [kind, site], and return how many there was room for."""
        if self.biology.crowding.form == crowding.LOGISTIC:
            offered = eggs.sum(axis=0)
            room = (self.capacity - self.by_stage.sum(axis=(0, 1))).clip(min=0)
            eggs = eggs * room * -np.expm1(-offered / self.capacity) / np.maximum(offered, 1e-300)
        self.pools[self.biology.first_stage][0] += eggs
        self.by_stage[self.biology.first_stage] += eggs
        return float(eggs.sum())


def _weighted_sum(weights: Array, numbers: Array) -> Array:
    if not weights[:-1].any():
        return weights[-1] * numbers[-1]
    return (weights @ numbers.reshape(len(numbers), -1)).reshape(numbers.shape[1:])


def larval_survival_by_age(biology: Biology, ages: int, pressure: Array, pace: float = 1) -> Array:
    """[age, 1, site]: the share that crowding spares in a step."""
    rule = biology.crowding
    by_day = crowding.larval_survival(rule, pressure, pace * rule.strength[:, None])
    day = np.arange(ages) // biology.steps_per_day
    return by_day[day.clip(max=len(by_day) - 1), None]


def grow_older(numbers: Array, last_is_open: bool = True) -> None:
    """Shift age classes by one. The oldest stay in an open class, and else die."""
    if len(numbers) == 1 and last_is_open:
        return
    oldest = numbers[-1].copy()
    numbers[1:] = numbers[:-1]
    numbers[0] = 0
    if last_is_open:
        numbers[-1] += oldest
