"""The individual engine on one core."""

import time
import tracemalloc
from collections.abc import Iterator

import abm
from abm.engine.simulation import Engine, Simulation
from abm.parameters.setup import Setup
from abm.studies.prepare import prepare
from benchmarks.row import Row
from benchmarks.yardstick import draws_per_second


def individual_days_per_second(engine: Engine, repeats: int) -> float:
    rates = []
    for replicate in range(repeats):
        simulation, began = Simulation(engine, 1, replicate), time.perf_counter()
        _finish(simulation)
        rates.append(simulation.record.counts[1:].sum() / (time.perf_counter() - began))
    return float(max(rates))


def bytes_per_individual(setup: Setup) -> float:
    """The peak of all that a run allocates, in compiled code too, over its peak population."""
    tracemalloc.start()
    simulation = Simulation(Engine(setup), 1, 0)
    _finish(simulation)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return float(peak / simulation.record.counts.sum(axis=(1, 2)).max())


def _finish(simulation: Simulation) -> None:
    days = simulation.engine.setup.scenario.days
    while simulation.day < days:
        simulation.advance(days)


def rows() -> Iterator[Row]:
    for preset, repeats in (("bench-village", 10), ("bench-town", 2)):
        setup = prepare(abm.load_scenario(preset))
        rate, yardstick = individual_days_per_second(Engine(setup), repeats), draws_per_second()
        detail = f"{rate / 1e6:.0f} million a second; yardstick {yardstick / 1e6:.0f} million"
        yield Row(
            f"{preset}: individual-days over the yardstick", rate / yardstick, 0.3, detail=detail
        )
        yield Row(f"{preset}: bytes per individual", bytes_per_individual(setup), at_most=24)
