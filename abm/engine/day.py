"""The order of events. docs/model.md gives the same list."""

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.kernels.arrivals import arrive
from abm.engine.kernels.crowding import add_load, crowd_cohort, crowd_larvae, withhold_eggs
from abm.engine.kernels.development import advance, develop, emerge
from abm.engine.kernels.dispersal import disperse
from abm.engine.kernels.mating import count_suitors, mate_virgins, remate
from abm.engine.kernels.mortality import age_adults, die
from abm.engine.kernels.oviposition import gather_broods, lay
from abm.engine.pool import Pool, remove, unmarked
from abm.engine.population import SITES_PER_BLOCK, Population, pool_in
from abm.engine.rules import Rules
from abm.engine.streams import Stream, fork
from abm.parameters.crowding import COHORT_FORMS, LARVAL_FORMS, LOGISTIC
from abm.parameters.pools import LARVAE, MALES, MATED, VIRGINS
from abm.parameters.setup import DEATHS, EGGS_LAID, EMERGED_FEMALES


@kernel
def take_step(population: Population, rules: Rules, step: int, flows: Array, key: Stream) -> None:
    """Step 0 brings only the arrivals of day 0."""
    stream = fork(key, step)
    if step > 0:
        _adults_age_and_die(population, rules, flows, fork(stream, 0))
        _immatures_die_and_develop(population, rules, step, flows, fork(stream, 1))
    containers = rules.nursery.containers
    arrive(population, rules.timetable, step, containers, rules.waits, flows, fork(stream, 2))
    if step > 0:
        _females_mate(population, rules, fork(stream, 3))
        _females_lay(population, rules, flows, fork(stream, 4))
        if step % rules.steps_per_day == 0:
            _adults_disperse(population, rules, fork(stream, 5))


@kernel
def _adults_age_and_die(population: Population, rules: Rules, flows: Array, stream: Stream) -> None:
    for state in range(MALES, MATED + 1):
        adults = pool_in(population, state, 0)
        too_old = age_adults(adults, rules.oldest_adult)
        flows[DEATHS] += die(adults, too_old, rules.survival[state], fork(stream, state))


@kernel
def _immatures_die_and_develop(
    population: Population, rules: Rules, step: int, flows: Array, stream: Stream
) -> None:
    first_container, stages = rules.nursery.first_container, rules.stages
    steps, crowding = rules.steps_per_day, rules.crowding
    for block in range(len(first_container) - 1):
        first, end = first_container[block], first_container[block + 1]
        capacity, site = rules.nursery.capacity[first:end], rules.nursery.site[first:end]
        # The oldest stage goes first, so that nobody develops twice in a step.
        for order in range(len(stages) - 1, -1, -1):
            stage, own = stages[order], fork(fork(stream, block), order)
            pool = pool_in(population, stage, block)
            if pool.size == 0:
                continue
            doomed = unmarked(pool)
            if crowding.form in LARVAL_FORMS and stage == LARVAE:
                crowd_larvae(doomed, pool, capacity, crowding, steps, fork(own, 0))
            elif crowding.form in COHORT_FORMS and order == 0 and (step - 1) % steps == 0:
                crowd_cohort(doomed, pool, capacity, crowding, steps, fork(own, 0))
            flows[DEATHS] += die(pool, doomed, rules.survival[stage], fork(own, 1))
            grown = develop(pool)
            if order < len(stages) - 1:
                older = pool_in(population, stages[order + 1], block)
                advance(pool, grown, older, rules.waits, stages[order + 1], fork(own, 2))
            else:
                _emerge(population, pool, grown, rules.emergence, rules.females, site, flows, own)


@kernel
def _emerge(
    population: Population,
    pool: Pool,
    grown: Array,
    survival: Array,
    female_kinds: int,
    site: Array,
    flows: Array,
    stream: Stream,
) -> None:
    virgins, males = pool_in(population, VIRGINS, 0), pool_in(population, MALES, 0)
    draws = fork(stream, 2)
    daughters = emerge(pool, grown, virgins, survival, (0, female_kinds), site, draws)
    sons = emerge(pool, grown, males, survival, (female_kinds, len(survival)), site, draws)
    flows[EMERGED_FEMALES] += daughters
    flows[DEATHS] += remove(pool, grown) - daughters - sons


@kernel
def _females_mate(population: Population, rules: Rules, stream: Stream) -> None:
    virgins, mated = pool_in(population, VIRGINS, 0), pool_in(population, MATED, 0)
    suitors = count_suitors(pool_in(population, MALES, 0), rules.sites, rules.mating)
    if rules.mating.remating > 0:
        remate(mated, suitors, rules.reach, rules.mating, fork(stream, 0))
    mate_virgins(virgins, mated, suitors, rules.reach, rules.mating, rules.waits, fork(stream, 1))


@kernel
def _females_lay(population: Population, rules: Rules, flows: Array, stream: Stream) -> None:
    nursery, stage, mated = rules.nursery, rules.stages[0], pool_in(population, MATED, 0)
    eggs = gather_broods(mated, rules.broods, nursery.containers, rules.waits, fork(stream, 0))
    for block in range(len(nursery.first_container) - 1):
        young, own = pool_in(population, stage, block), fork(stream, 1 + block)
        before, first_site = young.size, block * SITES_PER_BLOCK
        theirs = eggs[first_site : first_site + SITES_PER_BLOCK]
        lay(young, theirs, first_site, stage, nursery.containers, rules.waits, fork(own, 0))
        if rules.crowding.form == LOGISTIC:
            first, end = nursery.first_container[block], nursery.first_container[block + 1]
            load = np.zeros(end - first, np.int64)
            for other in rules.stages:
                pool = pool_in(population, other, block)
                add_load(load, pool, before if other == stage else pool.size)
            withhold_eggs(young, before, load, nursery.capacity[first:end], fork(own, 1))
        flows[EGGS_LAID] += young.size - before


@kernel
def _adults_disperse(population: Population, rules: Rules, stream: Stream) -> None:
    for state in range(MALES, MATED + 1):
        disperse(pool_in(population, state, 0), rules.flights, fork(stream, state))
