"""The plain study: simulate a scenario, and keep everything that was counted."""

import time

import pandas as pd

from abm.errors import require_known
from abm.meanfield.simulation import simulate
from abm.parameters.setup import Record, Setup
from abm.scenario.schema import Scenario
from abm.studies import frames, memory
from abm.studies.headline import describe_run, headline
from abm.studies.options import Options
from abm.studies.outcome import Outcome, begin_summary
from abm.studies.prepare import prepare
from abm.studies.progress import Progress

ENGINES = ("individual", "mean-field")


def run_study(scenario: Scenario, engine: str, options: Options, progress: Progress) -> Outcome:
    require_known("engine", engine, ENGINES)
    stochastic = engine == "individual"
    setup = prepare(scenario, progress, individuals=stochastic)
    if stochastic:
        memory.workers_that_fit(memory.footprint(setup), options.replicates, options.workers)
    began = time.perf_counter()
    twin = run_twin(setup, progress)
    records, seconds = [twin], time.perf_counter() - began
    if stochastic:
        records, seconds = run_replicates(setup, twin, options, progress)
    mean_field = frames.daily_frame(setup, [twin])
    daily = frames.daily_frame(setup, records) if stochastic else mean_field
    summary = begin_summary("run", setup, options.seed if stochastic else None) | {
        "engine": engine,
        "replicates": len(records),
        "individual_days": round(sum(record.counts[1:].sum().item() for record in records)),
        "headline": headline(setup, daily, mean_field),
        "release_days": sorted({*setup.release_days.tolist(), *_triggered_days(setup, daily)}),
    }
    summary["answer"] = answer = list(describe_run(summary))
    if any(each.trigger.when for each in setup.releases) and not daily["released"].any():
        answer.append("Nothing was released, since no trigger was met in time.")
    tables = {
        "daily": daily,
        "karyotypes": frames.karyotype_frame(setup, records),
        "sites": frames.site_frame(setup, records),
        "landscape": frames.landscape_frame(setup),
        "mean_field": mean_field,
    }
    return Outcome(setup.scenario, summary, tables, seconds)


def run_twin(setup: Setup, progress: Progress) -> Record:
    memory.require_room_for_results(memory.footprint(setup), 1, memory.free_bytes())
    progress.begin("Solving the mean field", setup.scenario.days)
    return simulate(setup, progress.advance)


def run_replicates(
    setup: Setup, twin: Record, options: Options, progress: Progress
) -> tuple[list[Record], float]:
    """The replicates' records, and the seconds spent stepping them."""
    from abm.studies.ensemble import run_ensemble  # numba is slow to import

    workers = memory.workers_that_fit(
        memory.footprint(setup, twin), options.replicates, options.workers
    )
    if workers < min(options.workers, options.replicates):
        progress.note(f"Memory allows only {workers} of the {options.workers} workers.")
    else:
        workers = options.workers  # any beyond one for each replicate share its blocks
    runs = run_ensemble(setup, Options(options.replicates, options.seed, workers), progress)
    return [run.record for run in runs], sum(run.seconds for run in runs)


def _triggered_days(setup: Setup, daily: pd.DataFrame) -> list[int]:
    """The days on which any replicate released, where that depends on a trigger."""
    triggered = any(each.trigger.when for each in setup.releases)
    return daily.loc[daily["released"] > 0, "day"].tolist() if triggered else []
