"""The wild population's steady state, found without a burn-in."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.errors import InputError
from abm.meanfield.adults import Adults
from abm.meanfield.immatures import larval_survival_by_age
from abm.parameters import crowding
from abm.parameters.biology import Biology
from abm.parameters.habitat import Habitat
from abm.parameters.pools import LARVAE, MALES, MATED, NEVER
from abm.parameters.setup import Equilibrium
from abm.roots import root_between

_LOG_PRESSURES = (-40.0, 200.0)
_MAX_LIFE_DAYS = 500
_MAX_SETTLING_DAYS = 3_000


class _Container(NamedTuple):
    """The steady state of a container with K = 1, at each of several pressures."""

    eggs: Array
    """Offered per step."""
    pools: list[Array]
    """Each [age, sex, pressure]."""
    emerging: Array
    """[sex, pressure], per step."""


class WildType:
    """A life cycle whose only kinds are the wild female and the wild male."""

    def __init__(self, biology: Biology) -> None:
        self.biology = biology

    @cached_property
    def offspring_per_female(self) -> float:
        """Daughters that emerge for each female that emerged, when there is no crowding."""
        return self._growth(_LOG_PRESSURES[0] * 10)

    def equilibrium(self, habitat: Habitat) -> Equilibrium:
        """The steady state when a container of size 1 has K = 1. It grows in proportion to K."""
        if self._growth(_LOG_PRESSURES[1]) >= 1:
            raise InputError("density: crowding never limits this population. Raise density.k.")
        root = root_between(
            lambda log: self._growth(log) - 1, _LOG_PRESSURES[0] * 10, _LOG_PRESSURES[1], 1e-12
        )
        adults, log_pressure = self._settle(habitat, root)
        container = self._container(log_pressure)
        females, males = (
            np.zeros((len(pool), 2, len(habitat.sites))) for pool in adults.pools[1::-1]
        )
        females[:, 0], males[:, 1] = adults.virgins[:, 0], adults.males[:, 0]
        immatures = [pool * habitat.site_size for pool in container.pools]
        return Equilibrium(
            numbers=[*immatures, males, females, adults.mated[:, :, 0, 0]],
            emerged_females=container.emerging[0] @ habitat.site_size * self.biology.steps_per_day,
        )

    def _growth(self, log_pressure: float) -> float:
        container = self._container(np.array([log_pressure]))
        emerging = container.emerging[0, 0]
        return float(self._lifetime[1] * emerging / container.eggs[0]) if emerging else 0.0

    def _container(self, log_pressure: Array) -> _Container:
        biology, pressure = self.biology, np.exp(log_pressure)
        pools, emerging = self._per_egg(pressure)
        if biology.crowding.form in crowding.COHORT_FORMS:
            load = pools[biology.first_stage][: biology.steps_per_day].sum(axis=(0, 1))
            eggs = laid = pressure / load
        elif biology.crowding.form in crowding.LARVAL_FORMS:
            eggs = laid = pressure / np.maximum(pools[LARVAE].sum(axis=(0, 1)), 1e-100)
        else:
            # Logistic laying, for which the pressure is that of the eggs on offer.
            filled = -np.expm1(-pressure)
            load = sum(pool.sum(axis=(0, 1)) for pool in pools)
            eggs, laid = pressure, filled / (1 + (load - 1) * filled)
        return _Container(eggs, [pool * laid for pool in pools], emerging * laid)

    def _per_egg(self, pressure: Array) -> tuple[list[Array], Array]:
        """The immatures, and the adults that emerge per step, when one egg is laid every step."""
        biology, rule = self.biology, self.biology.crowding
        entering = np.outer(biology.laying.brood[0, 0], np.ones(len(pressure)))
        pools = [np.zeros((1, *entering.shape))] * MALES
        for pool, hazard in biology.hazards.items():
            living = np.ones((len(hazard), *entering.shape)) * biology.survival[pool][:, None]
            if rule.form in crowding.LARVAL_FORMS and pool == LARVAE:
                living *= larval_survival_by_age(biology, len(hazard), pressure)
            elif rule.form in crowding.COHORT_FORMS and pool == biology.first_stage:
                # At the end of a day, exactly those older than a day have been thinned.
                living[biology.steps_per_day - 1] *= crowding.cohort_survival(rule, pressure)
            staying = living * (1 - hazard)[:, None, None]
            pools[pool] = np.cumprod([entering, *staying[:-1]], axis=0)
            pools[pool][-1] /= 1 - staying[-1]
            entering = np.tensordot(hazard, pools[pool] * living, 1)
        return pools, entering * biology.emergence[:, None]

    @cached_property
    def _lifetime(self) -> tuple[Adults, float]:
        """The adults, and their eggs per step, when one of each sex emerges every step."""
        biology, adults = self.biology, Adults(self.biology, None)
        males = 1.0 if self._per_egg(np.zeros(1))[1][1, 0] > 0 else 0.0
        hardiest = biology.survival[[MALES, MATED]].max() ** biology.steps_per_day
        if biology.oldest_adult != NEVER or hardiest <= 1 - 1 / _MAX_LIFE_DAYS:
            for _ in range(25 * _MAX_LIFE_DAYS):
                eggs, change = _live_a_day(adults, np.array([[1.0], [males]]))
                if change < 1e-10:
                    return adults, float(eggs[0])
        raise InputError(
            f"life.adult: adults would live more than the limit of {_MAX_LIFE_DAYS} days on "
            "average. Lower their survival, or set max_age."
        )

    def _settle(self, habitat: Habitat, root: float) -> tuple[Adults, Array]:
        """Let adults spread from the state that each site would have alone."""
        size, alone = habitat.site_size, self._lifetime[0]
        grid = root + np.sinh(np.arange(-1000, 1001) / 200) / 3  # finest where most sites lie
        table = self._container(grid)
        log_eggs = np.log(table.eggs)
        emerging = self._container(np.array([root])).emerging * size
        adults = Adults(self.biology, habitat)
        for pool, each, sex in zip(adults.pools, alone.pools, (1, 0, 0), strict=True):
            pool += each * emerging[sex]
        # Steep overcompensation makes the true dynamics cycle, so it is approached gently.
        steepness = np.log(self._growth(root - 0.01) / self._growth(root + 0.01)) / 0.02
        pace = 1 / max(1.0, steepness) ** 2
        totals = [emerging.sum()]
        while len(totals) < _MAX_SETTLING_DAYS and totals[-1] > 1e-6 * totals[0]:
            eggs, change = _live_a_day(adults, emerging)
            eggs /= np.where(size > 0, size, 1)
            log_pressure = np.interp(np.log(np.maximum(eggs, 1e-300)), log_eggs, grid)
            target = size * [np.interp(log_pressure, grid, each) for each in table.emerging]
            change += abs(target - emerging).sum() / emerging.sum()
            emerging += pace * (target - emerging)
            if change < 1e-7:
                return adults, log_pressure
            totals.append(emerging.sum())
        if totals[-1] < min(0.5 * totals[0], 0.99 * totals[-300:][0]):
            raise InputError(
                "The wild population cannot sustain itself on this map: too many adults fly to "
                "sites with no container, or leave. Add containers, shorten "
                "dispersal.mean_flight_m, or raise survival or eggs; or, to watch it decline, "
                "give landscape.capacity and numbers under [start]."
            )
        return adults, log_pressure


def _live_a_day(adults: Adults, emerging: Array) -> tuple[Array, float]:
    """A day of steady emergence. Return each site's eggs per step, and the adults' change."""
    before = [pool.copy() for pool in adults.pools]
    steps, eggs = adults.biology.steps_per_day, np.zeros(emerging.shape[1])
    for _ in range(steps):
        adults.age_and_die()
        adults.receive(emerging)
        adults.mate()
        eggs += adults.lay().sum(axis=0)
    adults.disperse()
    change = sum(abs(new - old).sum() for new, old in zip(adults.pools, before, strict=True))
    return eggs / steps, change / adults.total()
