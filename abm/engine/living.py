"""The compiled loop: steps, and after each day's last a census."""

from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.engine.census import Census, count_adults, count_immatures, locate_adults, locate_immatures
from abm.engine.compiling import entry_point, kernel
from abm.engine.day import CLOSE, COUNT_ADULTS, COUNT_IMMATURES, Share, take_step
from abm.engine.rules import Rules, day_of
from abm.engine.scratch import Scratch
from abm.engine.streams import Stream
from abm.engine.world import World
from abm.parameters.programme import observe, trigger_day
from abm.parameters.setup import Record
from abm.parameters.watch import Watch, is_triggered, keep_score

kernel(observe)
kernel(trigger_day)
kernel(is_triggered)
kernel(keep_score)

WORK_PER_CALL = 30_000_000
"""Individual-steps between returns to Python: about a tenth of a second."""
_WORK_OF_A_SITE = 30


class Ledger(NamedTuple):
    """What is counted, and where it goes."""

    census: Census
    watch: Watch
    record: Record


@entry_point
def live(
    world: World,
    rules: Rules,
    scratch: Scratch,
    ledger: Ledger,
    share: Share,
    key: Stream,
    first_step: int,
    last_step: int,
) -> int:
    """Return the last step taken. It ends a day, and comes early if a watch or the work says so."""
    record, work = ledger.record, 0
    for step in range(first_step, last_step + 1):
        day = day_of(rules, step)
        take_step(world, rules, scratch, share, step, record.flows[day], key)
        if step % rules.steps_per_day:
            continue
        _take_census(world, rules, scratch, ledger, share, day)
        if share.tasks & CLOSE:
            observe(rules.programme, world.diary, record.counts[day], ledger.census.released, day)
            keep_score(ledger.watch, record.counts[day], scratch.couples, record.scores[day])
            work += rules.steps_per_day * _work(world.population, len(rules.sites))
            if work > WORK_PER_CALL or is_triggered(ledger.watch, record.scores[day], day):
                return step
    return last_step


@kernel
def _take_census(
    world: World, rules: Rules, scratch: Scratch, ledger: Ledger, share: Share, day: int
) -> None:
    (census, _, record), (tasks, first, end) = ledger, share
    population, row = world.population, census.site_row[day]
    if tasks & COUNT_IMMATURES:
        count_immatures(population, first, end, world.tallies, record.counts[day])
        if row >= 0:
            locate_immatures(population, rules.nursery, first, end, record.sites[row])
    if tasks & COUNT_ADULTS:
        fertile = count_adults(population, census.fertile, record.counts[day], scratch.couples)
        record.fertile_females[day] = fertile
        if row >= 0:
            locate_adults(population, census, record.sites[row])


@kernel
def _work(population: Array, sites: int) -> int:
    work = np.int64(_WORK_OF_A_SITE * (sites + 10))
    for pool in range(len(population)):
        work += population[pool].size
    return int(work)
