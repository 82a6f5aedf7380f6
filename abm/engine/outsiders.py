"""The parts of a step that come from outside: treatments, releases and immigrants."""

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.kernels.arrivals import arrive
from abm.engine.kernels.treatment import treat
from abm.engine.population import blocks_in, pool_in
from abm.engine.rules import UNCOUNTED, Rules, waits_at
from abm.engine.scratch import Scratch
from abm.engine.streams import Stream, fork, uniform
from abm.engine.world import World
from abm.parameters.pools import MALES, MATED
from abm.parameters.programme import next_due
from abm.parameters.setup import DEATHS, VISITS

kernel(next_due)


@kernel
def apply_treatments(
    world: World, rules: Rules, scratch: Scratch, step: int, flows: Array, stream: Stream
) -> None:
    treatments, nursery = rules.treatments, rules.nursery
    which = treatments.by_step[step]
    if which < 0:
        return
    flows[VISITS] += treatments.visits[which]
    for state in range(MATED + 1):
        sparing = treatments.sparing[which, min(state, MALES)]
        for block in range(blocks_in(world.population) if state < MALES else 1):
            sites = nursery.site[nursery.first_container[block] :] if state < MALES else rules.sites
            pool, own = pool_in(world.population, state, block), fork(fork(stream, state), block)
            flows[DEATHS] += treat(pool, sites, sparing, scratch.benches[0], own)


@kernel
def bring_arrivals(
    world: World, rules: Rules, scratch: Scratch, step: int, flows: Array, stream: Stream
) -> None:
    table, waits = rules.newcomers, waits_at(rules, step)
    for arrival in range(len(table.flow)):
        amount, visits = next_due(rules.programme, world.diary, arrival, step)
        if amount <= 0:
            continue
        own, containers = fork(stream, table.label[arrival]), rules.nursery.containers
        reaching = amount * table.reaching[arrival]
        count = arrive(
            world.population, table, arrival, reaching, containers, rules.waits, waits, scratch, own
        )
        # The same draw rounds both, so that a whole amount stays whole.
        lost = int(amount + uniform(own, 0)) - int(reaching + uniform(own, 0))
        if table.flow[arrival] != UNCOUNTED:
            flows[table.flow[arrival]] += count + lost
        flows[DEATHS] += lost
        flows[VISITS] += visits
