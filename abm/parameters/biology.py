"""The life cycle as chances per step, for each kind."""

from dataclasses import dataclass
from math import ceil, inf
from typing import Any, NamedTuple

import numpy as np

from abm.arrays import Array
from abm.parameters import fitness
from abm.parameters.crowding import COHORT_FORMS, EXPONENTIAL, Crowding, tabulate_crowding
from abm.parameters.durations import hazards, rounded_at_random, stage_duration
from abm.parameters.kinds import Kinds, list_kinds
from abm.parameters.pools import LARVAE, MALES, MATED, NEVER, POOLS, VIRGINS
from abm.scenario.life import STAGES
from abm.scenario.schema import Scenario


class Mating(NamedTuple):
    meeting: bool
    rate: float
    """Per step. Infinite when virgins mate at once."""
    dt: float
    youngest_female: int
    youngest_male: int
    oldest_male: int
    remating: float
    attraction: Array
    """[female, male], with males counted from the first male kind."""


@dataclass(frozen=True)
class Laying:
    eggs: Array
    """[female, mate]: mean viable eggs each time she lays."""
    brood: Array
    """[female, mate, kind]: the share of them that is of each kind."""
    first_wait: Array
    """The chance of each number of steps from mating to laying."""
    next_wait: Array


@dataclass(frozen=True)
class Biology:
    steps_per_day: int
    kinds: Kinds
    durations: dict[int, Array]
    """For each immature pool in use, in order: the chance of each duration."""
    hazards: dict[int, Array]
    """The same durations by age class, with as few classes as give the same dynamics."""
    survival: Array
    """[pool, kind]"""
    emergence: Array
    oldest_adult: int
    crowding: Crowding
    mating: Mating
    laying: Laying

    @property
    def first_stage(self) -> int:
        return next(iter(self.durations))

    @property
    def viable(self) -> Array:
        """The kinds that keep a population from being extinct."""
        kinds = self.kinds
        sterile = kinds.sterilising & (kinds.male | kinds.released)
        incompatible = kinds.incompatible.any(axis=1) & kinds.male & kinds.released
        return (self.emergence > 0) & ~sterile & ~incompatible

    @property
    def fertile(self) -> Array:
        """[female, mate]: the mated females that count as fertile."""
        females, incompatible = self.kinds.females, self.kinds.incompatible
        unrescued = (incompatible[None, females:] & ~incompatible[:females, None]).any(axis=2)
        return np.outer(self.viable[:females], ~self.kinds.sterilising[females:]) & ~unrescued

    def age_classes(self, pool: int) -> int:
        """How many ages must be told apart in a pool, counting the last, open class."""
        if pool < MALES:
            return len(self.hazards[pool]) if pool in self.hazards else 1
        if self.oldest_adult != NEVER:
            return self.oldest_adult + 1
        if pool == MALES:
            limited = self.mating.oldest_male != NEVER
            return 1 + (self.mating.oldest_male + 1 if limited else self.mating.youngest_male)
        return 1 + (self.mating.youngest_female if pool == VIRGINS else 0)


def tabulate_biology(scenario: Scenario) -> Biology:
    kinds, steps = list_kinds(scenario), scenario.steps_per_day
    fitness.check_karyotype_names(scenario, kinds)
    life, crowding = scenario.life, tabulate_crowding(scenario)
    durations = {
        STAGES.index(name): stage_duration(name, stage, steps)
        for name, stage in life.stages.items()
    }
    emergence = (
        np.where(kinds.male, life.emergence_survival.male, life.emergence_survival.female)
        * fitness.relative("relative_survival.emergence", scenario, kinds)
    ).clip(max=1)
    return Biology(
        steps_per_day=steps,
        kinds=kinds,
        durations=durations,
        hazards={pool: _hazards(scenario, crowding, pool, durations) for pool in durations},
        survival=_survival(scenario, kinds),
        emergence=emergence * fitness.escaping_lethality(kinds),
        oldest_adult=_last_step_of_day(life.adult.max_age, steps),
        crowding=crowding,
        mating=_mating(scenario, kinds),
        laying=_laying(scenario, kinds),
    )


def _hazards(scenario: Scenario, rule: Crowding, pool: int, durations: dict[int, Array]) -> Array:
    duration, steps = durations[pool], scenario.steps_per_day
    classes = len(duration) - 1
    if getattr(scenario.life, STAGES[pool]).distribution == "exponential":
        classes = 1
    elif getattr(scenario.life, STAGES[pool]).distribution == "gamma":
        classes = int(np.searchsorted(np.cumsum(duration), 1 - 1e-6))
    if rule.form == EXPONENTIAL and pool == LARVAE:
        classes = max(classes, min(len(duration) - 1, (len(rule.strength) - 1) * steps + 1))
    if rule.form in COHORT_FORMS and pool == min(durations):
        classes = max(classes, steps + 1)
    return hazards(duration, classes)


def _survival(scenario: Scenario, kinds: Kinds) -> Array:
    daily = np.ones((len(POOLS), len(kinds)))
    for pool, name in enumerate((*STAGES, "adult", "adult", "adult")):
        stage = getattr(scenario.life, name)
        daily[pool] = [stage.daily_survival(kind.genotype.sex) for kind in kinds]
        if pool == VIRGINS and stage.virgin_mortality is not None:
            daily[pool] = np.exp(-stage.virgin_mortality)
        daily[pool] *= fitness.relative(f"relative_survival.{name}", scenario, kinds)
    # Kinds that a pool never holds copy one that it does, so that equal chances look equal.
    daily[MALES, : kinds.females] = daily[MALES, -1]
    daily[VIRGINS : MATED + 1, kinds.females :] = daily[VIRGINS : MATED + 1, :1]
    return daily.clip(max=1) ** (1 / scenario.steps_per_day)


def _last_step_of_day(day: int | None, steps_per_day: int) -> int:
    return NEVER if day is None else (day + 1) * steps_per_day - 1


def _mating(scenario: Scenario, kinds: Kinds) -> Mating:
    mating, steps = scenario.mating, scenario.steps_per_day
    in_batches = scenario.oviposition.eggs_per_batch is not None
    return Mating(
        meeting=mating.rule == "meeting",
        rate=inf if mating.rate is None else mating.rate / steps,
        dt=1 / steps,
        youngest_female=ceil(mating.delay_days * steps - 1e-9),
        youngest_male=ceil(mating.male_min_age * steps - 1e-9),
        oldest_male=_last_step_of_day(mating.male_max_age, steps),
        remating=mating.remating if in_batches else 1 - (1 - mating.remating) ** (1 / steps),
        attraction=fitness.attraction(scenario, kinds),
    )


def mating_chance(rule: Mating, acceptance: Any) -> Any:
    """The chance that a virgin with males in reach mates in a step.

    `acceptance` is her mean attraction to those males. Both engines call this.
    """
    if not rule.meeting:
        acceptance = np.sign(acceptance)
    if rule.rate == np.inf:
        return 1 - np.maximum(1 - acceptance, 0) ** rule.dt
    return -np.expm1(-rule.rate * acceptance)


def _laying(scenario: Scenario, kinds: Kinds) -> Laying:
    laying, steps, females = scenario.oviposition, scenario.steps_per_day, kinds.females
    brood = np.zeros((females, len(kinds) - females, len(kinds)))
    for female, male in np.ndindex(brood.shape[:2]):
        parents = kinds.members[female].genotype, kinds.members[females + male].genotype
        for child, share in kinds.genome.cross(*parents).items():
            brood[female, male, kinds.index(child)] = share
    viable = brood.sum(axis=2)
    eggs = laying.eggs_per_batch or (laying.eggs_per_day or 0) / steps
    fecundity = fitness.relative("relative_fecundity", scenario, kinds)[:females, None]
    return Laying(
        eggs=eggs * fecundity * viable,
        brood=brood / np.where(viable > 0, viable, 1)[..., None],
        first_wait=rounded_at_random(laying.first_after_days * steps),
        next_wait=rounded_at_random((laying.cycle_days or 0) * steps),
    )
