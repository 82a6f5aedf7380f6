"""Competition among the immatures of a container. The formulas are in parameters/crowding.py.

`capacity` holds K for each container of the block.
"""

import numpy as np

from abm.arrays import Array
from abm.engine.by_container import add_load, doom_by_container
from abm.engine.compiling import kernel
from abm.engine.individual import age_of, place_of
from abm.engine.pool import Pool, everyone_in, fill, remove_marked
from abm.engine.scratch import Scratch, draw_each, odds, unmarked
from abm.engine.streams import Stream, fork, uniform
from abm.parameters.crowding import Crowding, cohort_survival, larval_survival

kernel(cohort_survival)
kernel(larval_survival)


@kernel
def crowd_larvae(
    doomed: Array,
    larvae: Array,
    capacity: Array,
    pace: float,
    rule: Crowding,
    scratch: Scratch,
    stream: Stream,
) -> None:
    """Doom each larva unless it wins the odds for its container, and its day of larval life."""
    days, steps = len(rule.strength), np.uint32(rule.steps_per_day)
    load, survival = scratch.load[0][: len(capacity)], scratch.odds
    fill(load, 0)
    add_load(load, larvae)
    for container in range(len(capacity)):
        pressure = load[container] / capacity[container]
        for day in range(days):
            chance = larval_survival(rule, pressure, pace * rule.strength[day]) if pressure else 1.0
            survival[container * days + day] = odds(chance)
    draws = draw_each(scratch.benches[0], len(larvae), stream)
    if days == 1:
        doom_by_container(doomed, larvae, draws, survival)
    else:
        for row in range(len(larvae)):
            lived = np.minimum(np.int64(np.uint32(age_of(larvae[row])) // steps), days - 1)
            doomed[row] |= draws[row] >= survival[place_of(larvae[row]) * days + lived]


@kernel
def crowd_cohort(
    doomed: Array, young: Array, capacity: Array, rule: Crowding, scratch: Scratch, stream: Stream
) -> None:
    """Thin the eggs of the day before, according to how many of them share a container."""
    load, survival = scratch.load[0][: len(capacity)], scratch.odds
    fill(load, 0)
    for one in young:
        load[place_of(one)] += age_of(one) < rule.steps_per_day
    for container in range(len(capacity)):
        survival[container] = odds(cohort_survival(rule, load[container] / capacity[container]))
    draws = draw_each(scratch.benches[0], len(young), stream)
    for row in range(len(young)):
        new = age_of(young[row]) < rule.steps_per_day
        doomed[row] |= new & (draws[row] >= survival[place_of(young[row])])


@kernel
def withhold_eggs(
    young: Pool, first_new: int, capacity: Array, scratch: Scratch, stream: Stream
) -> None:
    """Logistic laying: each new egg is laid with chance 1 - load / K.

    The load before these eggs is in the first row of `scratch.load`.
    """
    rows, bench = everyone_in(young), scratch.benches[0]
    placing, sharing = fork(stream, 0), fork(stream, 1)
    load, offered, taken = scratch.load[0], scratch.load[1], scratch.load[2]
    fill(offered[: len(capacity)], 0)
    fill(taken[: len(capacity)], 0)
    for row in range(first_new, young.size):
        container = place_of(rows[row])
        filled = (load[container] + taken[container]) / capacity[container]
        offered[container] += 1
        taken[container] += uniform(placing, row) >= filled
    # The places are shared out afresh, so that coming first favours no karyotype.
    withheld = unmarked(bench, young.size)
    for row in range(first_new, young.size):
        container = place_of(rows[row])
        withheld[row] = uniform(sharing, row) * offered[container] >= taken[container]
        offered[container] -= 1
        taken[container] -= 1 - withheld[row]
    remove_marked(young, withheld)
