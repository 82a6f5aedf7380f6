"""The order of events. docs/model.md gives the same list."""

from typing import NamedTuple

from abm.arrays import Array
from abm.engine import adults, immatures, outsiders
from abm.engine.compiling import kernel
from abm.engine.rules import Rules
from abm.engine.scratch import Scratch
from abm.engine.streams import Stream, fork
from abm.engine.world import World

AGE, RIPEN, GROW, MEET, LAY, FLY, COUNT_IMMATURES, COUNT_ADULTS, CLOSE = (2**n for n in range(9))
"""The last immature stage ripens, and the earlier ones grow."""
EVERYTHING = 2 * CLOSE - 1


class Share(NamedTuple):
    """The tasks, and the blocks of sites, that a thread does. A lone thread does them all."""

    tasks: int
    first_block: int
    end_block: int


@kernel
def take_step(
    world: World, rules: Rules, scratch: Scratch, share: Share, step: int, flows: Array, key: Stream
) -> None:
    """Step 0 brings only the treatments and arrivals of day 0."""
    tasks, first, end = share
    stream, living = fork(key, step), step > 0
    if tasks & AGE and living:
        adults.age_and_die(world, rules, scratch, step, flows, fork(stream, 0))
    if tasks & (RIPEN | GROW) and living:
        last = len(rules.stages) - 2
        part = first, end, 0 if tasks & GROW else last, last if tasks & RIPEN else last - 1
        immatures.die_and_develop(world, rules, scratch, part, step, flows, fork(stream, 1))
    if tasks & MEET:
        adults.emerge_from_blocks(world, rules, flows)
        outsiders.apply_treatments(world, rules, scratch, step, flows, fork(stream, 2))
        outsiders.bring_arrivals(world, rules, scratch, step, flows, fork(stream, 3))
        if living:
            adults.mate_and_ready_eggs(world, rules, scratch, step, fork(stream, 4))
    if tasks & LAY and living:
        immatures.receive_eggs(world, rules, scratch, first, end, step, flows, fork(stream, 5))
    if tasks & FLY and living and step % rules.steps_per_day == 0:
        adults.fly(world, rules, scratch, flows, fork(stream, 6))
