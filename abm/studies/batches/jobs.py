"""A job: a piece of a study that any worker can do, and whose result is plain JSON."""

import hashlib
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from abm.engine.simulation import Engine, Simulation
from abm.errors import InputError
from abm.meanfield.simulation import simulate
from abm.parameters.setup import RELEASED, VISITS, Record, Setup
from abm.scenario.posterior import drawn, posterior_draws
from abm.scenario.schema import Scenario
from abm.scenario.stored import fingerprint
from abm.studies import memory
from abm.studies.criteria import WILD_FEMALES, Criterion, Question, criterion_for
from abm.studies.prepare import prepare

Report = dict[str, Any]
TOTALS = ("final_females", "female_days", "released", "visits")

_WORK_PER_BATCH = 100_000_000
_WORK_OF_A_STEP = 500
_MAX_BATCH = 250


class Case:
    """A question about a scenario. Its tables are made where and when they are first needed."""

    def __init__(self, scenario: Scenario, question: Question, stop_early: bool = True) -> None:
        self.scenario, self.question, self.stop_early = scenario, question, stop_early
        inputs = f"{fingerprint(scenario)} {question} {stop_early}"
        self.key = hashlib.sha256(inputs.encode()).hexdigest()[:20]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and other.key == self.key

    def __hash__(self) -> int:
        return hash(self.key)

    @property
    def tables(self) -> "Tables":
        return _tables(self)


class Tables:
    def __init__(self, case: Case) -> None:
        self.setup: Setup = prepare(case.scenario)
        self._question, self._stop_early = case.question, case.stop_early

    @cached_property
    def criterion(self) -> Criterion:
        return criterion_for(self.setup, self._question)

    @cached_property
    def site_engine(self) -> Engine:
        """It counts by site, and never stops early."""
        return Engine(self.setup)

    @cached_property
    def engine(self) -> Engine:
        watch = self.criterion.watch
        never = watch._replace(first_day=np.full_like(watch.first_day, np.inf))
        return Engine(self.setup, watch if self._stop_early else never)


_tables = lru_cache(maxsize=4)(Tables)


class Job(NamedTuple):
    work: Callable[["Job", threading.Event], Report]
    case: Case
    seed: int = 0
    stage: int = 0
    """Replicates of different stages are independent. Those of stage 0 are a plain run's."""
    first: int = 0
    size: int = 0
    stride: int = 1

    @property
    def key(self) -> str:
        return f"{self.work.__name__} {self.case.key} {self.stage} {self.first} {self.size}"

    def replicates(self) -> Iterator[tuple[int, ...]]:
        for index in range(self.first, self.first + self.size * self.stride, self.stride):
            yield (index, self.stage) if self.stage else (index,)


def solve_twin(job: Job, _: threading.Event) -> Report:
    """What the mean field says, or why the scenario cannot be run."""
    try:
        tables = job.case.tables
        record = simulate(tables.setup, watch=tables.criterion.watch)
    except InputError as error:
        return {"problem": str(error)}
    return {
        "day": tables.criterion.day_in(record.scores),
        **size_of(tables.setup, record),
        "least_females": float(record.scores[:, WILD_FEMALES].min()),
        **dict(zip(TOTALS, map(float, _totals(record.scores, record.flows)), strict=True)),
    }


def size_of(setup: Setup, twin: Record) -> Report:
    alive = twin.counts.sum(axis=(1, 2))
    return {
        "peak": float(alive.max()),
        "work": float(setup.biology.steps_per_day * (alive + _WORK_OF_A_STEP).sum()),
    }


def run_batch(job: Job, cancelled: threading.Event) -> Report:
    """The days of the events, and the sums and sums of squares of TOTALS."""
    tables, events, seconds = job.case.tables, Counter[int](), 0.0
    totals, simulation = [], None
    for replicate in job.replicates():
        if simulation is None:
            simulation = Simulation(tables.engine, job.seed, replicate)
        else:
            simulation.restart(replicate)
        began = time.perf_counter()
        live_until(simulation, job.case.scenario.days, cancelled)
        seconds += time.perf_counter() - began
        scores = simulation.record.scores
        if (day := tables.criterion.day_in(scores[: simulation.day + 1])) is not None:
            events[day] += 1
        totals.append(_totals(scores, simulation.record.flows))
    return {
        "events": sorted(events.items()),
        "sums": np.sum(totals, axis=0).tolist(),
        "squares": np.square(totals).sum(axis=0).tolist(),
        "seconds": seconds,
    }


def live_until(simulation: Simulation, day: int, cancelled: threading.Event) -> None:
    """Or until its outcome is settled."""
    while simulation.day < day and not simulation.triggered:
        if cancelled.is_set():
            raise InterruptedError
        before = simulation.day, simulation.alive
        simulation.advance(day)
        if simulation.day < day:
            memory.require_room_to_grow(before[1], simulation.alive)


def _totals(scores: Any, flows: Any) -> tuple[float, ...]:
    females = scores[:, WILD_FEMALES]
    return females[-1], females[1:].sum(), flows[:, RELEASED].sum(), flows[:, VISITS].sum()


def batches(
    case: Case,
    twin: Report,
    seed: int,
    stage: int,
    first: int,
    end: int,
    work: Callable[[Job, threading.Event], Report] = run_batch,
) -> Iterator[Job]:
    """Their sizes depend on nothing about the workers, so that any can take over from any."""
    size = int(np.clip(min(_WORK_PER_BATCH / twin["work"], (end - first) / 16), 1, _MAX_BATCH))
    draws = len(posterior_draws(case.scenario))
    for number in range(first, min(first + max(draws, 1), end)):
        own = Case(drawn(case.scenario, number), case.question, case.stop_early) if draws else case
        replicates = range(number, end, max(draws, 1))
        for start in range(0, len(replicates), size):
            part = replicates[start : start + size]
            yield Job(work, own, seed, stage, part.start, len(part), part.step)
