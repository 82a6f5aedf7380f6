"""The immatures' parts of a step, block by block."""

from abm.arrays import Array
from abm.engine.by_container import add_load
from abm.engine.census import tally_block
from abm.engine.compiling import kernel
from abm.engine.kernels.crowding import crowd_cohort, crowd_larvae, withhold_eggs
from abm.engine.kernels.development import develop, start_waiting
from abm.engine.kernels.mortality import risk_death
from abm.engine.kernels.oviposition import lay
from abm.engine.pool import everyone_in, fill, remove_marked, rows_of
from abm.engine.population import EMERGING, SITES_PER_BLOCK, immatures_in
from abm.engine.rules import Nursery, Rules, day_of, period_of, waits_at
from abm.engine.scratch import Scratch, unmarked
from abm.engine.streams import Stream, fork
from abm.engine.world import World
from abm.parameters.crowding import COHORT_FORMS, LARVAL_FORMS, LOGISTIC
from abm.parameters.pools import LARVAE
from abm.parameters.setup import DEATHS, EGGS_LAID


@kernel
def die_and_develop(
    world: World,
    rules: Rules,
    scratch: Scratch,
    part: tuple[int, int, int, int],
    step: int,
    flows: Array,
    stream: Stream,
) -> None:
    """`part` is a range of blocks, and the youngest and oldest of `rules.stages` to do."""
    first_block, end_block, youngest, oldest = part
    stages, crowding, bench = rules.stages, rules.crowding, scratch.benches[0]
    day, new_day = day_of(rules, step), (step - 1) % rules.steps_per_day == 0
    survival, waits = rules.survival[period_of(rules, step)], waits_at(rules, step)
    pace = rules.nursery.pace[day]
    for block in range(first_block, end_block):
        capacity = scratch.capacity[: _fill_capacity(scratch, rules.nursery, block, day)]
        # The oldest stage goes first, so that nobody develops twice in a step.
        for order in range(oldest, youngest - 1, -1):
            stage, following = stages[order], stages[order + 1]
            pool = immatures_in(world.population, stage, block)
            if pool.size == 0:
                continue
            own = fork(stream, 3 * block + order)
            rows, fates = everyone_in(pool), unmarked(bench, pool.size)
            if crowding.form in LARVAL_FORMS and stage == LARVAE:
                crowd_larvae(fates, rows, capacity, pace, crowding, scratch, fork(own, 0))
            elif crowding.form in COHORT_FORMS and order == 0 and new_day:
                crowd_cohort(fates, rows, capacity, crowding, scratch, fork(own, 0))
            risk_death(fates, rows, survival[stage], bench, fork(own, 1))
            older = immatures_in(world.population, following, block)
            before = older.size
            flows[DEATHS] += develop(pool, fates, older)
            moved = rows_of(older, before)
            if following == EMERGING:
                doomed = unmarked(bench, len(moved))
                risk_death(doomed, moved, rules.emergence, bench, fork(own, 2))
                flows[DEATHS] += remove_marked(older, doomed)
            else:
                start_waiting(moved, rules.waits, waits + following, bench, fork(own, 2))
        if youngest == 0 and step % rules.steps_per_day == 0:
            tally_block(world.population, block, world.tallies)  # while it is in the cache


@kernel
def receive_eggs(
    world: World,
    rules: Rules,
    scratch: Scratch,
    first_block: int,
    end_block: int,
    step: int,
    flows: Array,
    stream: Stream,
) -> None:
    nursery, stage = rules.nursery, rules.stages[0]
    duration = waits_at(rules, step) + stage
    for block in range(first_block, end_block):
        young, own = immatures_in(world.population, stage, block), fork(stream, block)
        before, first, end = (
            young.size,
            nursery.first_container[block],
            nursery.first_container[block + 1],
        )
        lay(young, world.eggs, nursery.site[first:end], nursery.share[first:end], fork(own, 0))
        for site in range(
            block * SITES_PER_BLOCK, min((block + 1) * SITES_PER_BLOCK, len(world.eggs))
        ):
            fill(world.eggs[site], 0)
        if rules.crowding.form == LOGISTIC and young.size > before:
            capacity = scratch.capacity[
                : _fill_capacity(scratch, nursery, block, day_of(rules, step))
            ]
            load = scratch.load[0][: end - first]
            fill(load, 0)
            for other in range(EMERGING):
                rows = everyone_in(immatures_in(world.population, other, block))
                add_load(load, rows[: before if other == stage else len(rows)])
            withhold_eggs(young, before, capacity, scratch, fork(own, 1))
        start_waiting(
            rows_of(young, before), rules.waits, duration, scratch.benches[0], fork(own, 2)
        )
        flows[EGGS_LAID] += young.size - before


@kernel
def _fill_capacity(scratch: Scratch, nursery: Nursery, block: int, day: int) -> int:
    """Today's K for each container of a block. Return how many there are."""
    first, end = nursery.first_container[block], nursery.first_container[block + 1]
    left, water = nursery.left[nursery.clearing[day]], nursery.water[day]
    for container in range(first, end):
        scratch.capacity[container - first] = (
            nursery.capacity[container] * water * left[nursery.site[container]]
        )
    return end - first
