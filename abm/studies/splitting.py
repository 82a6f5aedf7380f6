"""Rare extinction, and rare failure to eliminate, by multilevel splitting.

An ensemble of weighted runs moves on a few days at a time. Between moves, runs at levels of
population that few have reached are split into exact copies, and others are dropped at random,
with weights that keep the estimate unbiased. This is the weighted-ensemble form of splitting.
The interval comes from independent ensembles.
"""

import threading
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from abm.arrays import Array
from abm.engine.simulation import Simulation
from abm.parameters.pools import MALES, MATED, VIRGINS
from abm.parameters.setup import Setup
from abm.studies.batches.jobs import Case, Job, Report, live_until
from abm.studies.batches.runner import Runner
from abm.studies.criteria import EVENT
from abm.studies.outcome import plain
from abm.words import counted

LEAST_ENSEMBLES = 10

_RUNS, _LEVELS, _MOST_MOVES = 256, 24, 150
_PILOT = 50
_SPLITTING_STAGE = 100


def estimate(
    case: Case, twin: Report, ensembles: int, runner: Runner
) -> tuple[dict[str, Any], pd.DataFrame]:
    runner.progress.begin("Finding which outcome is rare", _PILOT)
    failure = runner.tally(case, twin, 0, _PILOT).share > 0.5
    runner.progress.begin(f"Splitting {counted(ensembles, 'ensemble')}", ensembles)
    work = _seek_failure if failure else _seek_extinction
    jobs = (Job(work, case, runner.seed, _SPLITTING_STAGE, index, 1) for index in range(ensembles))
    sums, squares, largest = np.zeros(case.scenario.days + 1), np.zeros(case.scenario.days + 1), 0.0
    for _, report in runner.map(jobs, _RUNS * max(twin["peak"], 1)):
        sums += report["curve"]
        squares += np.square(report["curve"])
        largest = max(largest, report["curve"][-1])
    mean = sums / ensembles
    error = np.sqrt(np.maximum(squares / ensembles - mean**2, 0) / (ensembles - 1))
    # Estimates are skewed to the right, so the interval is symmetric in the logarithm.
    factor = np.exp(stdtrit(ensembles - 1, 0.975) * error / np.where(mean > 0, mean, 1))
    rare = np.clip(
        [mean, mean / factor, np.where(mean > 0, mean * factor, _unseen(ensembles))], 0, 1
    )
    extinct = 1 - rare[[0, 2, 1]] if failure else rare
    names = ("probability", "low", "high")
    curve = pd.DataFrame({"day": np.arange(len(mean)), **dict(zip(names, extinct, strict=True))})
    curve[[f"rare_{name}" for name in names]] = rare.T
    figures = dict(zip(names, extinct[:, -1].tolist(), strict=True)) | {"replicates": ensembles}
    figures["rare"] = {
        "event": "failure" if failure else "extinction",
        **{name: plain(value) for name, value in zip(names, rare[:, -1], strict=True)},
        "relative_error": plain(error[-1] / mean[-1]) if mean[-1] else None,
        "reliable": bool(mean[-1] and largest < 0.25 * sums[-1]),
    }
    return figures, curve


def _unseen(ensembles: int) -> float:
    """The bound when nothing is seen. An ensemble is as likely to see it as one plain run is."""
    return 1 - 0.025 ** (1 / ensembles)


def describe(summary: dict[str, Any]) -> Iterator[str]:
    rare = summary["rare"]
    event = "is extinct by" if rare["event"] == "extinction" else "is not extinct by"
    how = f"splitting, {counted(summary['replicates'], 'ensemble')} of {_RUNS} runs, seed {summary['seed']}"
    if not rare["probability"]:
        yield f"In no run was it so that the population {event} day {summary['days']} ({how})."
        yield "The chance is too small for splitting to find, or nil."
        return
    odds = float(f"{1 / rare['probability']:.2g}")
    yield (
        f"The chance that the population {event} day {summary['days']} is {rare['probability']:.2g}, "
        f"or 1 in {odds:,.0f} (95% interval: {rare['low']:.2g} to {rare['high']:.2g}; {how})."
    )
    if not rare["reliable"]:
        yield "One ensemble gives over a quarter of this, so the interval may be too narrow. Run more."


def _seek_extinction(job: Job, cancelled: threading.Event) -> Report:
    return _split(job, cancelled, failure=False)


def _seek_failure(job: Job, cancelled: threading.Event) -> Report:
    return _split(job, cancelled, failure=True)


def _split(job: Job, cancelled: threading.Event, failure: bool) -> Report:
    """The chance of the rare outcome by each day, from one ensemble."""
    began, tables, days = time.perf_counter(), job.case.tables, job.case.scenario.days
    names = ((job.first, job.stage, index) for index in range(2**62))
    generator = np.random.default_rng(np.random.SeedSequence(job.seed, spawn_key=next(names)))
    runs = [Simulation(tables.engine, job.seed, next(names)) for _ in range(_RUNS)]
    spare: list[Simulation] = []
    weights, worth = np.full(_RUNS, 1 / _RUNS), _worth(tables.setup)
    ended = np.zeros(days + 2)
    """Weight by day of extinction; the last is that of survivors."""
    for day in np.unique([*range(0, days, _days_per_move(tables.setup)), days]).tolist():
        for run, weight in zip(runs, weights, strict=True):
            live_until(run, day, cancelled)
            if run.triggered or day == days:
                extinct = tables.criterion.day_in(run.record.scores[: run.day + 1])
                ended[-1 if extinct is None else extinct] += weight
        going = np.array([not run.triggered for run in runs])
        if day == days or not going.any():
            break
        spare += [run for run, goes in zip(runs, going, strict=True) if not goes]
        runs, weights = [run for run, goes in zip(runs, going, strict=True) if goes], weights[going]
        sizes = np.array([_size(run, worth) for run in runs])
        wanted = _RUNS * _allocation(sizes, weights, failure)
        copies = _rounded(wanted, np.argsort(sizes, kind="stable"), generator.random())
        spare += [run for run, count in zip(runs, copies, strict=True) if not count]
        runs = [
            run if copy == 0 else spare.pop().become(run, next(names))
            for run, count in zip(runs, copies, strict=True)
            for copy in range(count)
        ]
        weights = np.repeat(weights / wanted, copies)
    curve = ended[::-1].cumsum()[::-1][1:] if failure else ended[:-1].cumsum()
    return {"curve": curve.tolist(), "seconds": time.perf_counter() - began}


def _days_per_move(setup: Setup) -> int:
    """A quarter of a female's life: a population changes little in less."""
    survival = setup.biology.survival[MATED].max() ** setup.biology.steps_per_day
    quarter_life = min(0.25 / max(1 - survival, 1e-9), 7)
    return max(1, round(quarter_life), -(-setup.scenario.days // _MOST_MOVES))


def _worth(setup: Setup) -> Array:
    """[pool, kind]: roughly, the fertile females that an individual stands for.

    It affects how quickly the estimate settles, and never its mean.
    """
    biology, worth = setup.biology, np.zeros(setup.biology.survival.shape)
    reaching = biology.emergence * biology.viable * np.where(biology.kinds.male, 0.1, 1)
    worth[MALES] = worth[VIRGINS] = reaching
    crowded = max(setup.offspring_per_female, 1) ** -0.5 if setup.equilibrium else 1.0
    for stage, chances in reversed(biology.durations.items()):
        lasting = biology.survival[stage] ** (chances @ np.arange(len(chances)))
        worth[stage] = reaching * np.sqrt(lasting) * (crowded if stage < 2 else 1)
        reaching = reaching * lasting
    return worth


def _size(run: Simulation, worth: Array) -> float:
    record, day = run.record, run.day
    floor = 0.02 * min(record.scores[day, EVENT], 1) + 0.01
    return float(np.vdot(worth, record.counts[day]) + record.fertile_females[day] + floor)


def _allocation(sizes: Array, weights: Array, failure: bool) -> Array:
    """Each run's share of the effort: equal among levels, and by weight within one."""
    level = (np.sqrt(sizes / sizes.max()) * _LEVELS).astype(int)
    at_level = np.bincount(level, weights)
    by_level = weights / at_level[level] / np.count_nonzero(at_level)
    # Few survive, and their chance of lasting is about in proportion to their size.
    return (by_level + 3 * weights * sizes / (weights @ sizes)) / 4 if failure else by_level


def _rounded(wanted: Array, order: Array, offset: float) -> Array:
    """Whole numbers with these means and the same total."""
    running = np.minimum(np.floor(wanted[order].cumsum() + offset), _RUNS).astype(int)
    copies = np.empty(len(wanted), int)
    copies[order] = np.diff(running, prepend=0)
    return copies
