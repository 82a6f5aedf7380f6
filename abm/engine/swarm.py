"""Many runs that move on together and can be copied over each other, as splitting needs.

They are stepped in one compiled loop, since a call from Python outlasts a small population's week.
"""

from collections.abc import Callable

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import entry_point, kernel
from abm.engine.day import Share
from abm.engine.living import WORK_PER_CALL, Ledger, live
from abm.engine.pool import add_rows, everyone_in, fill
from abm.engine.population import Population, new_pools
from abm.engine.rules import Rules
from abm.engine.scratch import Scratch
from abm.engine.simulation import Engine, Simulation
from abm.engine.world import World, new_scratch
from abm.parameters.programme import Diary
from abm.parameters.watch import is_triggered


class Swarm:
    def __init__(self, engine: Engine, seed: int, name: tuple[int, ...], size: int) -> None:
        """All runs are on day 0, whose scores are in `first_scores`."""
        founder = Simulation(engine, seed, (*name, 0))
        self._engine, self._world = engine, founder.world
        self._scratch, self._ledger = new_scratch(engine.rules), engine.new_ledger()
        self._pools = new_pools(size * len(founder.world.population))
        self._populations = self._pools.reshape(size, -1)
        self._diaries = Diary(*(np.tile(each, (size, 1)) for each in founder.world.diary))
        self.first_scores = np.empty((size, len(engine.watch.low)))
        for run in range(size):
            if run:
                founder.restart((*name, run))
            _copy(founder.world.population[None], self._populations, np.array([[0, run]]))
            for own, founders in zip(self._diaries, founder.world.diary, strict=True):
                own[run] = founders
            self.first_scores[run] = founder.record.scores[0]

    def advance(
        self, runs: Array, keys: Array, day: int, last_day: int, pause: Callable[[], None]
    ) -> tuple[Array, Array]:
        """Move these runs on from `day`, each with its two key words.

        Return their scores [run, day, score], and whether the watch stopped each. A stopped run's
        last scores repeat.
        """
        engine = self._engine
        scores, stopped = (
            np.empty((len(runs), last_day - day, len(engine.watch.low))),
            np.zeros(len(runs), bool),
        )
        largest = self._populations["size"].sum(axis=1)[runs].max() + 1000
        chunk = max(1, WORK_PER_CALL // (largest * (last_day - day) * engine.rules.steps_per_day))
        shared = self._world, engine.rules, self._scratch, self._ledger, engine.everything
        for first in range(0, len(runs), chunk):
            pause()
            part = slice(first, first + chunk)
            _advance(
                self._populations,
                self._diaries,
                runs[part],
                keys[part],
                *shared,
                day,
                scores[part],
                stopped[part],
            )
        return scores, stopped

    def copy(self, sources: Array, targets: Array) -> None:
        _copy(self._populations, self._populations, np.column_stack([sources, targets]))
        for field in self._diaries:
            field[targets] = field[sources]


@entry_point
def _copy(sources: Population, targets: Population, pairs: Array) -> None:
    for source, target in pairs:
        for index in range(sources.shape[1]):
            pool, old = targets[target, index], everyone_in(sources[source, index])
            pool.size = pool.counted = 0
            new = add_rows(pool, len(old))
            for row in range(len(old)):
                new[row] = old[row]


@entry_point
def _advance(
    populations: Population,
    diaries: Diary,
    runs: Array,
    keys: Array,
    world: World,
    rules: Rules,
    scratch: Scratch,
    ledger: Ledger,
    share: Share,
    day: int,
    scores: Array,
    stopped: Array,
) -> None:
    steps, last_day = rules.steps_per_day, day + scores.shape[1]
    for index, run in enumerate(runs):
        d = diaries
        diary = Diary(d[0][run], d[1][run], d[2][run], d[3][run], d[4][run], d[5][run])
        own, key, reached = (
            World(populations[run], diary, world.suitors, world.eggs, world.tallies),
            (keys[index, 0], keys[index, 1]),
            day,
        )
        _clear(ledger.record.counts[day + 1 : last_day + 1])
        while reached < last_day and not stopped[index]:
            reached = (
                live(own, rules, scratch, ledger, share, key, reached * steps + 1, last_day * steps)
                // steps
            )
            stopped[index] = is_triggered(ledger.watch, ledger.record.scores[reached], reached)
        for later in range(scores.shape[1]):
            for score in range(scores.shape[2]):
                scores[index, later, score] = ledger.record.scores[
                    min(day + 1 + later, reached), score
                ]


@kernel
def _clear(counts: Array) -> None:
    for day in range(counts.shape[0]):
        for pool in range(counts.shape[1]):
            fill(counts[day, pool], 0)
