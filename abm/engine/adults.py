"""The adults' parts of a step."""

from abm.arrays import Array
from abm.engine.choices import choose_each
from abm.engine.compiling import kernel
from abm.engine.kernels.development import emerge
from abm.engine.kernels.dispersal import disperse, emigrate
from abm.engine.kernels.mating import Suitors, count_suitors, mate_virgins, remate
from abm.engine.kernels.mortality import age_adults, die
from abm.engine.kernels.oviposition import gather_broods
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
        age_adults(adults, doomed, rules.oldest_adult)
        flows[DEATHS] += die(adults, doomed, survival[state], bench, fork(stream, state))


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
        count_suitors(world.suitors, adults_in(world.population, MALES), rules.mating)
        suitors = Suitors(world.suitors, rules.reach, scratch.appeal)
        if rules.mating.remating > 0:
            remate(mated, suitors, rules.mating, fork(stream, 0))
        brides = mate_virgins(virgins, mated, suitors, rules.mating, bench, fork(stream, 1))
        choose_each(brides.wait, rules.waits, waits + FIRST_WAIT, bench, fork(stream, 2))
    wet, cycle = rules.nursery.wet, waits + NEXT_WAIT
    gather_broods(world.eggs, mated, rules.broods, wet, rules.waits, cycle, fork(stream, 3))


@kernel
def fly(world: World, rules: Rules, scratch: Scratch, flows: Array, stream: Stream) -> None:
    for state in range(MALES, MATED + 1 if rules.flights.mobile else MALES):
        adults = adults_in(world.population, state)
        disperse(adults, rules.flights, scratch.benches[0], fork(stream, state))
        if rules.flights.open_edge:
            flows[EMIGRANTS] += emigrate(adults, len(rules.nursery.wet), scratch.benches[0])
