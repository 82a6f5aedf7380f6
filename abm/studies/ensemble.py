"""Replicates of the individual engine, on all cores."""

import itertools
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import NamedTuple, TypeVar

from abm.engine.simulation import Engine, Simulation, is_compiled
from abm.parameters.setup import Record, Setup
from abm.studies.memory import require_room_to_grow
from abm.studies.options import Options
from abm.studies.progress import Progress

T = TypeVar("T")


class Run(NamedTuple):
    record: Record
    seconds: float
    """Spent stepping."""


def run_ensemble(setup: Setup, options: Options, progress: Progress) -> list[Run]:
    engine = compiled_engine(setup, progress)
    days = setup.scenario.days

    def replicate(index: int, cancelled: threading.Event) -> Run:
        simulation, seconds = Simulation(engine, options.seed, index), 0.0
        while simulation.day < days and not cancelled.is_set():
            day, alive, began = simulation.day, simulation.alive, time.perf_counter()
            simulation.advance(days)
            seconds += time.perf_counter() - began
            progress.advance(simulation.day - day)
            require_room_to_grow(alive, simulation.alive)
        return Run(simulation.record, seconds)

    progress.begin(f"Simulating {options.replicates:,} × {days:,} days", options.replicates * days)
    return in_threads(replicate, range(options.replicates), options.workers)


def compiled_engine(setup: Setup, progress: Progress) -> Engine:
    """Compiling happens off the main thread, which then stays free for Ctrl-C."""
    if not is_compiled():
        progress.note("Compiling the engine. This happens once, and takes about half a minute.")
    progress.begin("Loading the engine", None)
    return in_threads(lambda *_: Engine(setup), range(1), 1)[0]


def in_threads(
    job: Callable[[int, threading.Event], T], indices: Sequence[int], workers: int
) -> list[T]:
    """Results in order. An error or an interrupt sets the event, so that other jobs can stop."""
    cancelled, positions, results = threading.Event(), itertools.count(), dict[int, T]()

    def work() -> None:
        while not cancelled.is_set() and (position := next(positions)) < len(indices):
            results[position] = job(indices[position], cancelled)

    pool = ThreadPoolExecutor(workers)
    try:
        running = {pool.submit(work) for _ in range(workers)}
        while running:
            # Windows delivers Ctrl-C only between waits.
            finished, running = wait(running, timeout=0.2, return_when=FIRST_EXCEPTION)
            for worker in finished:
                worker.result()
    finally:
        cancelled.set()
        pool.shutdown(wait=False)
    return [results[position] for position in range(len(indices))]
