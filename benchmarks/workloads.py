"""Timing the engine's stepping."""

import time
from typing import Any

import abm
from abm.engine.simulation import Engine, Simulation
from abm.studies.prepare import prepare


def engine_for(preset: str, overrides: dict[str, Any] | None = None) -> Engine:
    return Engine(prepare(abm.load_scenario(preset, overrides)))


def seconds_until(simulation: Simulation, day: int | None = None) -> float:
    """By default, until its last day."""
    day = simulation.engine.setup.scenario.days if day is None else day
    began = time.perf_counter()
    while simulation.day < day:
        simulation.advance(day)
    return time.perf_counter() - began


def individual_days(simulation: Simulation) -> int:
    return int(simulation.record.counts[1:].sum())


def best_rate(engine: Engine, repeats: int) -> float:
    """Individual-days a second."""
    rates = []
    for replicate in range(repeats):
        simulation = Simulation(engine, 1, replicate)
        seconds = seconds_until(simulation)
        rates.append(individual_days(simulation) / seconds)
    return max(rates)
