"""One stochastic run, which can be stepped, copied and resumed."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np

from abm.arrays import Array
from abm.engine.census import locate, plan_census
from abm.engine.compiling import is_cached
from abm.engine.day import EVERYTHING, Share
from abm.engine.founding import found, list_founders
from abm.engine.living import Ledger, live
from abm.engine.population import blocks_in, copy_in, copy_out
from abm.engine.rules import tabulate_rules
from abm.engine.scratch import Scratch
from abm.engine.streams import Replicate, Stream, replicate_streams
from abm.engine.threads import WORTH_THREADS, Team
from abm.engine.world import World, new_scratch, new_world
from abm.parameters.programme import Diary, new_diary
from abm.parameters.setup import EMERGED_FEMALES, SITE_COUNTS, Record, Setup
from abm.parameters.watch import Watch, is_triggered, watching


class Snapshot(NamedTuple):
    """All that the future of a run depends on, but for its stream."""

    day: int
    pools: list[Array]
    diary: Diary


class Engine:
    """The tables and the machine code that all replicates of a setup share."""

    def __init__(self, setup: Setup, watch: Watch | None = None) -> None:
        """With a watch, runs keep its scores in place of counts by site."""
        self.setup, self.rules = setup, tabulate_rules(setup)
        self.watch = watch or watching(setup.biology.kinds, [])
        self.site_days = setup.site_days[: 0 if watch else None]
        self.census = plan_census(setup, self.site_days)
        self.founders = setup.equilibrium and list_founders(setup, setup.equilibrium)
        world, scratch, key = (
            new_world(self.rules),
            new_scratch(self.rules),
            replicate_streams(0, 0)[1],
        )
        self.blank_diary = new_diary(setup.programme)
        self.everything = Share(EVERYTHING, 0, blocks_in(world.population))
        self.live = _compiled(
            live, world, self.rules, scratch, self.new_ledger(), self.everything, key, 0, 0
        )
        if self.founders:
            self.found = _compiled(found, *self.founding(world, scratch, key))

    def __reduce__(self) -> tuple[Any, ...]:
        return Engine, (self.setup, self.watch if len(self.watch.low) else None)

    def new_ledger(self) -> Ledger:
        record = Record.empty(self.setup, np.int64, len(self.site_days), len(self.watch.low))
        return Ledger(self.census, self.watch, record)

    def founding(self, world: World, scratch: Scratch, key: Stream) -> tuple[Any, ...]:
        return world.population, self.founders, self.rules.nursery.containers, scratch.benches, key


def _compiled(function: Any, *example: Any) -> Callable[..., Any]:
    """Machine code for arguments of exactly these types.

    Working out the types at every call would take longer than a small population's month.
    """
    return function.compile(tuple(map(numba.typeof, example)))


def is_compiled() -> bool:
    return is_cached(live)


class Simulation:
    def __init__(
        self, engine: Engine, seed: int, replicate: Replicate, start: Snapshot | None = None
    ) -> None:
        """From a snapshot, the same seed and replicate continue its run, and others branch off."""
        self.engine, self.seed, self.replicate, self.threads = engine, seed, replicate, 1
        self.world, self._scratch = new_world(engine.rules), new_scratch(engine.rules)
        self._ledger = engine.new_ledger()
        self._team: Team | None = None
        self.record = self._ledger.record
        if start is None:
            self._begin(replicate)
        else:
            self.branch(replicate)
            self._restore(start)

    def branch(self, replicate: Replicate) -> None:
        """Live on with the draws of this replicate."""
        self.replicate, self._key = replicate, replicate_streams(self.seed, replicate)[1]

    def _begin(self, replicate: Replicate) -> None:
        engine, self.replicate = self.engine, replicate
        for_founders, self._key = replicate_streams(self.seed, replicate)
        if engine.setup.equilibrium:
            engine.found(*engine.founding(self.world, self._scratch, for_founders))
            self.record.flows[0, EMERGED_FEMALES] = round(engine.setup.equilibrium.emerged_females)
        self.day = self._live(self._scratch, self._ledger, engine.everything, 0, 0)

    def restart(self, replicate: Replicate) -> None:
        """Become a new replicate, in the memory of this one."""
        self.world.population[["size", "counted"]], self._team = (0, 0), None
        for table in self.record:
            table.fill(0)
        self._copy_diary(self.engine.blank_diary)
        self._begin(replicate)

    def _copy_diary(self, diary: Diary) -> None:
        for own, saved in zip(self.world.diary, diary, strict=True):
            own[:] = saved

    def __reduce__(self) -> tuple[Any, ...]:
        """A plain copy would share the addresses of the pools' buffers."""
        return Simulation, (self.engine, self.seed, self.replicate, self.snapshot()), self.record

    def __setstate__(self, record: Record) -> None:
        for own, saved in zip(self.record, record, strict=True):
            own[:] = saved

    @property
    def alive(self) -> int:
        return int(self.world.population["size"].sum())

    @property
    def triggered(self) -> bool:
        """Whether today's scores would stop `advance`."""
        return is_triggered(self.engine.watch, self.record.scores[self.day], self.day)

    def advance(self, last_day: int) -> None:
        """Live until `last_day`. Stop sooner if the watch is triggered, or if that takes long."""
        steps, last_day = (
            self.engine.rules.steps_per_day,
            min(last_day, self.engine.setup.scenario.days),
        )
        if last_day <= self.day:
            return
        if (
            self.threads > 1
            and self.engine.everything.end_block > 1
            and self.alive >= WORTH_THREADS
        ):
            self._advance_in_threads()
        else:
            span = self.day * steps + 1, last_day * steps
            self.day = (
                self._live(self._scratch, self._ledger, self.engine.everything, *span) // steps
            )

    def _advance_in_threads(self) -> None:
        def work(scratch: Scratch, ledger: Ledger, share: Share, step: int) -> None:
            self._live(scratch, ledger, share, step, step)

        team = self._team or Team(self.threads, self.engine.rules, self._ledger, self._scratch)
        team.live_a_day(self.day + 1, work)
        self._team, self.day = team, self.day + 1

    def _live(self, scratch: Scratch, ledger: Ledger, share: Share, first: int, last: int) -> int:
        return self.engine.live(
            self.world, self.engine.rules, scratch, ledger, share, self._key, first, last
        )

    def snapshot(self) -> Snapshot:
        diary = Diary(*(each.copy() for each in self.world.diary))
        return Snapshot(self.day, [copy_out(pool) for pool in self.world.population], diary)

    def _restore(self, snapshot: Snapshot) -> None:
        self.day = snapshot.day
        for index, rows in enumerate(snapshot.pools):
            if len(rows):
                copy_in(self.world.population, index, rows)
        self._copy_diary(snapshot.diary)

    def count_sites(self) -> Array:
        """[site, one of SITE_COUNTS], as they are now."""
        engine = self.engine
        by_site = np.zeros((len(engine.rules.sites), len(SITE_COUNTS)), np.int64)
        locate(self.world.population, engine.census, engine.rules.nursery, by_site)
        return by_site
