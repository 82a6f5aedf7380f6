"""The `observe` study: simulated collections, as synthetic data or as a forecast."""

import threading
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from abm.engine.simulation import Engine, Simulation
from abm.meanfield.simulation import simulate
from abm.scenario.posterior import drawn
from abm.scenario.schema import Scenario
from abm.studies import memory
from abm.studies.batches.jobs import live_until
from abm.studies.options import Options
from abm.studies.outcome import Outcome, begin_summary, plain_rows
from abm.studies.prepare import prepare
from abm.studies.progress import Progress
from abm.studies.workers import in_threads
from abm.words import counted, short
from calibration.fitting.observations import SHARES, read_observations, traps_of
from calibration.fitting.predictions import counted_daily, expect, forecast_table, like, sample


def collect(
    scenario: Scenario, rows: pd.DataFrame, seed: int, replicate: int, cancelled: threading.Event
) -> pd.DataFrame:
    """One run of individuals, and what its traps catch."""
    setup, traps = prepare(counted_daily(scenario, rows), individuals=True), traps_of(scenario)
    simulation = Simulation(Engine(setup), seed, replicate)
    live_until(simulation, setup.scenario.days, cancelled)
    links = expect(setup, simulation.record.sites, rows, traps)
    return like(sample(links, rows, traps, np.random.default_rng([seed, replicate, 1])), rows)


def observe_study(scenario: Scenario, path: Path, options: Options, progress: Progress) -> Outcome:
    setup = prepare(scenario, progress, individuals=True)
    rows, _, notes = read_observations(path, scenario, setup.habitat.sites)
    for note in notes:
        progress.note(note)
    daily = prepare(counted_daily(scenario, rows))
    needs = memory.footprint(daily, simulate(daily))
    each = memory.Footprint(
        needs.individuals + needs.results / 4 / memory.BYTES_PER_INDIVIDUAL, 100 * len(rows)
    )
    workers = memory.workers_that_fit(each, options.replicates, options.workers)
    progress.begin(f"Simulating {counted(options.replicates, 'replicate')}", options.replicates)
    samples = []
    for one in in_threads(
        lambda k, stop: collect(drawn(scenario, k), rows, options.seed, k, stop),
        range(options.replicates),
        workers,
    ):
        samples.append(one)
        progress.advance()
    sites, forecast = setup.habitat.sites, forecast_table(samples, rows, scenario)
    design = pd.DataFrame(sites.to_own(rows[["x_m", "y_m"]].to_numpy()), columns=sites.axes).join(
        rows[["day", "exposure", "attraction"]]
    )
    summary = begin_summary("observe", setup, options.seed) | {
        "notes": [*setup.notes, *notes],
        "replicates": options.replicates,
        "forecast": plain_rows(forecast),
        "answer": [
            *_last_period(forecast),
            (
                f"Simulated {counted(len(rows), 'collection')} in"
                f" {counted(options.replicates, 'replicate')}, seed {options.seed}."
            ),
            (
                "forecast.csv has their median and middle 90% by period, and simulated.csv the"
                " first replicate's counts."
            ),
        ],
    }
    return Outcome(scenario, summary, {"forecast": forecast, "simulated": design.join(samples[0])})


def _last_period(forecast: pd.DataFrame) -> Iterator[str]:
    for row in (
        forecast.dropna(subset="median").groupby("quantity", sort=False).tail(1).itertuples()
    ):
        what = (
            f"the share {row.quantity} is"
            if row.quantity in SHARES
            else f"the count of {row.quantity} in a collection is"
        )
        yield (
            f"Around day {row.day:.0f}, the last period, {what} {short(row.median)} (median; middle"
            f" 90%: {short(row.low)} to {short(row.high)})."
        )
