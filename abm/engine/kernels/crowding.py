"""Competition among the immatures of a container. The formulas are in parameters/crowding.py."""

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.kernels.mortality import expose
from abm.engine.pool import Pool, marked_rows, remove, unmarked
from abm.engine.streams import Stream, fork, uniform
from abm.parameters.crowding import Crowding, cohort_survival, larval_survival

kernel(cohort_survival)
kernel(larval_survival)


@kernel
def add_load(load: Array, pool: Pool, rows: int) -> None:
    """Count a pool's first rows into their containers."""
    container = pool.place
    if len(load) == 1:
        load[0] += rows
    else:
        for row in range(rows):
            load[container[row]] += 1


@kernel
def crowd_larvae(
    doomed: Array, larvae: Pool, capacity: Array, rule: Crowding, steps_per_day: int, stream: Stream
) -> None:
    load = np.zeros(len(capacity), np.int64)
    add_load(load, larvae, larvae.size)
    days = len(rule.strength)
    survival = np.empty(len(capacity) * days, np.float64)
    for container in range(len(capacity)):
        pressure = load[container] / capacity[container]
        for day in range(days):
            survival[container * days + day] = larval_survival(rule, pressure, rule.strength[day])
    group = larvae.place
    if days > 1:
        place, age, group = larvae.place, larvae.age, np.empty(len(doomed), np.uint32)
        for row in range(len(doomed)):
            group[row] = place[row] * days + min(age[row] // steps_per_day, days - 1)
    expose(doomed, group, survival, stream)


@kernel
def crowd_cohort(
    doomed: Array, young: Pool, capacity: Array, rule: Crowding, steps_per_day: int, stream: Stream
) -> None:
    """Thin the eggs of the day before, according to how many of them share a container."""
    place, age = young.place, young.age
    load, survival = np.zeros(len(capacity), np.int64), np.empty(len(capacity), np.float64)
    for row in range(len(doomed)):
        load[place[row]] += age[row] < steps_per_day
    for container in range(len(capacity)):
        survival[container] = cohort_survival(rule, load[container] / capacity[container])
    for row in range(len(doomed)):
        doomed[row] |= (age[row] < steps_per_day) & (uniform(stream, row) >= survival[place[row]])


@kernel
def withhold_eggs(
    young: Pool, first_new: int, load: Array, capacity: Array, stream: Stream
) -> None:
    """Logistic laying: each new egg is laid with chance 1 - load / K."""
    place, placing, sharing = young.place, fork(stream, 0), fork(stream, 1)
    offered, taken = np.zeros(len(load), np.int64), np.zeros(len(load), np.int64)
    for row in range(first_new, young.size):
        container = place[row]
        filled = (load[container] + taken[container]) / capacity[container]
        offered[container] += 1
        taken[container] += uniform(placing, row) >= filled
    # The places are shared out afresh, so that coming first favours no karyotype.
    withheld = unmarked(young)
    for row in range(first_new, young.size):
        container = place[row]
        withheld[row] = uniform(sharing, row) * offered[container] >= taken[container]
        offered[container] -= 1
        taken[container] -= 1 - withheld[row]
    remove(young, marked_rows(withheld))
