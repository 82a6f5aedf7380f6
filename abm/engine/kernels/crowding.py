"""Competition among the immatures of a container. The formulas are in parameters/crowding.py.

`capacity` holds K for each container of the block.
"""

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.kernels.mortality import expose
from abm.engine.pool import Pool, columns, fill, remove
from abm.engine.scratch import Scratch, draw_each, marked_rows, odds, unmarked
from abm.engine.streams import Stream, fork, uniform
from abm.parameters.crowding import Crowding, cohort_survival, larval_survival

kernel(cohort_survival)
kernel(larval_survival)


@kernel
def add_load(load: Array, container: Array) -> None:
    if len(load) == 1:
        load[0] += len(container)
    else:
        for row in range(len(container)):
            load[container[row]] += 1


@kernel
def crowd_larvae(
    doomed: Array,
    larvae: Pool,
    capacity: Array,
    pace: float,
    rule: Crowding,
    scratch: Scratch,
    stream: Stream,
) -> None:
    place, _, _, age, _ = columns(larvae)
    days, bench = len(rule.strength), scratch.benches[0]
    load, survival = scratch.load[0][: len(capacity)], scratch.odds[: len(capacity) * days]
    fill(load, 0)
    add_load(load, place)
    for container in range(len(capacity)):
        pressure = load[container] / capacity[container]
        for day in range(days):
            chance = larval_survival(rule, pressure, pace * rule.strength[day]) if pressure else 1.0
            survival[container * days + day] = odds(chance)
    if days == 1:
        expose(doomed, place, survival, bench, stream)
        return
    draws, steps = draw_each(bench, len(doomed), stream), np.uint32(rule.steps_per_day)
    for row in range(len(doomed)):
        lived = np.minimum(np.int64(np.uint32(age[row]) // steps), days - 1)
        doomed[row] |= draws[row] >= survival[place[row] * days + lived]


@kernel
def crowd_cohort(
    doomed: Array, young: Pool, capacity: Array, rule: Crowding, scratch: Scratch, stream: Stream
) -> None:
    """Thin the eggs of the day before, according to how many of them share a container."""
    place, _, _, age, _ = columns(young)
    load, survival = scratch.load[0][: len(capacity)], scratch.odds
    fill(load, 0)
    for row in range(len(doomed)):
        load[place[row]] += age[row] < rule.steps_per_day
    for container in range(len(capacity)):
        survival[container] = odds(cohort_survival(rule, load[container] / capacity[container]))
    draws = draw_each(scratch.benches[0], len(doomed), stream)
    for row in range(len(doomed)):
        doomed[row] |= (age[row] < rule.steps_per_day) & (draws[row] >= survival[place[row]])


@kernel
def withhold_eggs(
    young: Pool, first_new: int, capacity: Array, scratch: Scratch, stream: Stream
) -> None:
    """Logistic laying: each new egg is laid with chance 1 - load / K.

    The load before these eggs is in the first row of `scratch.load`.
    """
    place, bench = columns(young).place, scratch.benches[0]
    placing, sharing = fork(stream, 0), fork(stream, 1)
    load, offered, taken = scratch.load[0], scratch.load[1], scratch.load[2]
    fill(offered[: len(capacity)], 0)
    fill(taken[: len(capacity)], 0)
    for row in range(first_new, young.size):
        container = place[row]
        filled = (load[container] + taken[container]) / capacity[container]
        offered[container] += 1
        taken[container] += uniform(placing, row) >= filled
    # The places are shared out afresh, so that coming first favours no karyotype.
    withheld = unmarked(bench, young.size)
    for row in range(first_new, young.size):
        container = place[row]
        withheld[row] = uniform(sharing, row) * offered[container] >= taken[container]
        offered[container] -= 1
        taken[container] -= 1 - withheld[row]
    remove(young, marked_rows(bench, withheld))
