"""The order of events. docs/model.md gives the same list."""

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import entry_point, kernel
from abm.engine.kernels.arrivals import arrive
from abm.engine.kernels.crowding import add_load, crowd_cohort, crowd_larvae, withhold_eggs
from abm.engine.kernels.development import advance, develop, emerge
from abm.engine.kernels.dispersal import disperse
from abm.engine.kernels.mating import count_suitors, mate_virgins, remate
from abm.engine.kernels.mortality import age_adults, die
from abm.engine.kernels.oviposition import gather_broods, lay
from abm.engine.pool import remove, unmarked
from abm.engine.population import SITES_PER_BLOCK, Population, pool_in
from abm.engine.rules import Rules
from abm.engine.streams import Stream, fork
from abm.parameters.crowding import COHORT_FORMS, LARVAL_FORMS, LOGISTIC
from abm.parameters.pools import LARVAE, MALES, MATED, VIRGINS
from abm.parameters.setup import DEATHS, EGGS_LAID, EMERGED_FEMALES


@entry_point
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
