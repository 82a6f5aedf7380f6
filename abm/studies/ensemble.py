"""Replicates of the individual engine, on all cores."""

import threading
import time
from typing import NamedTuple

from abm.engine.simulation import Engine, Simulation, is_compiled
from abm.parameters.setup import Record, Setup
from abm.studies.memory import require_room_to_grow
from abm.studies.options import Options
from abm.studies.progress import Progress
from abm.studies.workers import in_threads

COMPILING = "Compiling the engine. This happens once, and takes about half a minute."


class Run(NamedTuple):
    record: Record
    seconds: float
    """Spent stepping."""


def run_ensemble(setup: Setup, options: Options, progress: Progress) -> list[Run]:
    engine = compiled_engine(setup, progress)
    days = setup.scenario.days

    def replicate(index: int, cancelled: threading.Event) -> Run:
        simulation, seconds = Simulation(engine, options.seed, index), 0.0
        simulation.threads = max(1, options.workers // options.replicates)
        while simulation.day < days and not cancelled.is_set():
            day, alive, began = simulation.day, simulation.alive, time.perf_counter()
            simulation.advance(days)
            seconds += time.perf_counter() - began
            progress.advance(simulation.day - day)
            require_room_to_grow(alive, simulation.alive)
        return Run(simulation.record, seconds)

    progress.begin(f"Simulating {options.replicates:,} × {days:,} days", options.replicates * days)
    return list(
        in_threads(replicate, range(options.replicates), min(options.workers, options.replicates))
    )


def compiled_engine(setup: Setup, progress: Progress) -> Engine:
    """Compiling happens off the main thread, which then stays free for Ctrl-C."""
    if not is_compiled():
        progress.note(COMPILING)
    progress.begin("Loading the engine", None)
    return next(in_threads(lambda *_: Engine(setup), [None], 1))
