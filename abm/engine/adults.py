"""The adults' parts of a step."""

from abm.arrays import Array
from abm.engine.compiling import kernel
from abm.engine.kernels.development import emerge, start_waiting
from abm.engine.kernels.dispersal import disperse, emigrate
from abm.engine.kernels.mating import Suitors, count_suitors, mate_virgins, remate
from abm.engine.kernels.mortality import age_adults, risk_death
from abm.engine.kernels.oviposition import gather_broods
from abm.engine.pool import copy_leavers, everyone_in, remove_marked
from abm.engine.population import EMERGING, adults_in, blocks_in, immatures_in
from abm.engine.rules import FIRST_WAIT, NEXT_WAIT, Rules, period_of, waits_at
from abm.engine.scratch import Scratch, unmarked
from abm.engine.streams import Stream, fork
from abm.engine.world import World
from abm.parameters.pools import MALES, MATED, VIRGINS
from abm.parameters.setup import DEATHS, EMERGED_FEMALES, EMIGRANTS


@kernel
def age_and_die(
    world: World, rules: Rules, scratch: Scratch, step: int, flows: Array, stream: Stream
) -> None:
    bench, survival = scratch.benches[0], rules.survival[period_of(rules, step)]
    for state in range(MALES, MATED + 1):
        adults = adults_in(world.population, state)
        doomed = unmarked(bench, adults.size)
        age_adults(doomed, everyone_in(adults), rules.oldest_adult)
        risk_death(doomed, everyone_in(adults), survival[state], bench, fork(stream, state))
        flows[DEATHS] += remove_marked(adults, doomed)


@kernel
def emerge_from_blocks(world: World, rules: Rules, flows: Array) -> None:
    virgins, males = adults_in(world.population, VIRGINS), adults_in(world.population, MALES)
    females, _, kinds = rules.broods.shape
    for block in range(blocks_in(world.population)):
        emerging = immatures_in(world.population, EMERGING, block)
        if emerging.size:
            site = rules.nursery.site[rules.nursery.first_container[block] :]
            flows[EMERGED_FEMALES] += emerge(emerging, virgins, 0, females, site)
            emerge(emerging, males, females, kinds, site)
            emerging.size = 0


@kernel
def mate_and_ready_eggs(
    world: World, rules: Rules, scratch: Scratch, step: int, stream: Stream
) -> None:
    virgins, mated = adults_in(world.population, VIRGINS), adults_in(world.population, MATED)
    bench, waits = scratch.benches[0], waits_at(rules, step)
    if virgins.size or (mated.size and rules.mating.remating > 0):
        count_suitors(world.suitors, everyone_in(adults_in(world.population, MALES)), rules.mating)
        suitors = Suitors(world.suitors, rules.reach, scratch.appeal)
        if rules.mating.remating > 0:
            remate(everyone_in(mated), suitors, rules.mating, fork(stream, 0))
        fates = unmarked(bench, virgins.size)
        mate_virgins(fates, everyone_in(virgins), suitors, rules.mating, fork(stream, 1))
        brides = copy_leavers(virgins, fates, mated)
        remove_marked(virgins, fates)
        start_waiting(brides, rules.waits, waits + FIRST_WAIT, bench, fork(stream, 2))
    wet, cycle = rules.nursery.wet, waits + NEXT_WAIT
    gather_broods(
        world.eggs, everyone_in(mated), rules.broods, wet, rules.waits, cycle, fork(stream, 3)
    )


@kernel
def fly(world: World, rules: Rules, scratch: Scratch, flows: Array, stream: Stream) -> None:
    for state in range(MALES, MATED + 1 if rules.flights.mobile else MALES):
        adults = adults_in(world.population, state)
        disperse(everyone_in(adults), rules.flights, scratch, fork(stream, state))
        if rules.flights.open_edge:
            flows[EMIGRANTS] += emigrate(adults, len(rules.nursery.wet), scratch.benches[0])
