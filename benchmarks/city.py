"""One very large run: its threads, its cost and its memory."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import psutil

from abm.engine.simulation import Simulation
from benchmarks.row import Row
from benchmarks.workloads import engine_for, individual_days, seconds_until

_TOWN_DAYS_PER_TURN = 20


def rows() -> Iterator[Row]:
    yield from _speeds()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        before, peak, individuals = fresh.submit(_resident_bytes).result()
    detail = f"{individuals / 1e6:.0f} million; {peak / individuals:.1f} with Python and libraries"
    measure = "bench-city: peak resident bytes per individual"
    yield Row(measure, (peak - before) / individuals, at_most=12, detail=detail)


def _speeds() -> Iterator[Row]:
    """The runs take turns day by day, so that all meet the same load on the machine."""
    city = engine_for("bench-city")
    days = city.setup.scenario.days
    town = Simulation(engine_for("bench-town", {"days": days * _TOWN_DAYS_PER_TURN}), 1, 0)
    alone, shared = Simulation(city, 1, 0), Simulation(city, 1, 0)
    shared.threads = 2
    pair = Simulation(city, 1, 1), Simulation(city, 1, 2)
    one = two = in_town = apart = 0.0
    for day in range(1, days + 1):
        one += seconds_until(alone, day)
        two += seconds_until(shared, day)
        with ThreadPoolExecutor(2) as threads:
            apart += max(threads.map(seconds_until, pair, (day, day)))
        in_town += seconds_until(town, day * _TOWN_DAYS_PER_TURN)
    yield Row(
        "bench-city: speed of two threads over one",
        one / two,
        1.7,
        None,
        f"{one:.1f} s, {two:.1f} s",
    )
    yield Row("  the machine's limit: two separate runs at once", 2 * one / apart)
    ours, theirs = ([*each.record, *each.snapshot().pools] for each in (alone, shared))
    same = np.mean(list(map(np.array_equal, ours, theirs)))
    yield Row("bench-city: share of tables and pools that are identical", float(same), 1, 1)
    cost, town_cost = one / individual_days(alone), in_town / individual_days(town)
    detail = f"{cost * 1e9:.2f} ns, {town_cost * 1e9:.2f} ns"
    yield Row(
        "bench-city: cost of an individual-day over the town's", cost / town_cost, None, 1.3, detail
    )


def _resident_bytes() -> tuple[int, int, int]:
    """Before the run and at its peak, and the peak population."""
    engine, process = engine_for("bench-city"), psutil.Process()
    before = peak = process.memory_info().rss
    simulation = Simulation(engine, 1, 0)
    simulation.threads = 2
    for day in range(engine.setup.scenario.days + 1):
        seconds_until(simulation, day)
        peak = max(peak, process.memory_info().rss)
    return before, peak, int(simulation.record.counts.sum(axis=(1, 2)).max())
