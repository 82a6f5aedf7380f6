"""Rare extinction, and rare failure to eliminate, by multilevel splitting.

An ensemble of weighted runs moves on a few days at a time. Between moves, runs at levels of
population that few have reached are split into exact copies, and others are dropped at random,
with weights that keep the estimate unbiased. This is the weighted-ensemble form of splitting.
The interval comes from independent ensembles.
"""

import threading
import time
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from abm.arrays import Array
from abm.engine.simulation import Engine
from abm.engine.swarm import Swarm
from abm.parameters.pools import MALES, MATED, VIRGINS
from abm.parameters.setup import Setup
from abm.parameters.watch import Score, Watch, watching
from abm.scenario.posterior import drawn
from abm.studies.batches.jobs import Case, Job, Report
from abm.studies.batches.runner import Runner
from abm.studies.criteria import EVENT
from abm.studies.outcome import plain
from abm.words import counted

LEAST_ENSEMBLES = 10

_RUNS, _MOST_MOVES = 512, 150
_LEAST_CHANCE = 1e-10
_PILOT = 50
_SPLITTING_STAGE = 100


def estimate(
    case: Case, twin: Report, ensembles: int, runner: Runner
) -> tuple[dict[str, Any], pd.DataFrame]:
    runner.progress.begin("Finding which outcome is rare", _PILOT)
    failure = runner.tally(case, twin, 0, _PILOT).share > 0.5
    runner.progress.begin(f"Splitting {counted(ensembles, 'ensemble')}", ensembles)
    work = _seek_failure if failure else _seek_extinction
    jobs = (
        Job(
            work,
            Case(drawn(case.scenario, index), case.question, case.stop_early),
            runner.seed,
            _SPLITTING_STAGE,
            index,
            1,
        )
        for index in range(ensembles)
    )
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
    how = (
        f"splitting, {counted(summary['replicates'], 'ensemble')} of {_RUNS} runs, seed"
        f" {summary['seed']}"
    )
    if not rare["probability"]:
        yield f"In no run was it so that the population {event} day {summary['days']} ({how})."
        yield "The chance is too small for splitting to find, or nil."
        return
    odds = float(f"{1 / rare['probability']:.2g}")
    yield (
        f"The chance that the population {event} day {summary['days']} is"
        f" {rare['probability']:.2g}, or 1 in {odds:,.0f} (95% interval: {rare['low']:.2g} to"
        f" {rare['high']:.2g}; {how})."
    )
    if not rare["reliable"]:
        yield (
            "One ensemble gives over a quarter of this, so the interval may be too narrow. Run"
            " more."
        )


def _seek_extinction(job: Job, cancelled: threading.Event) -> Report:
    return _split(job, cancelled, failure=False)


def _seek_failure(job: Job, cancelled: threading.Event) -> Report:
    return _split(job, cancelled, failure=True)


def _split(job: Job, cancelled: threading.Event, failure: bool) -> Report:
    """The chance of the rare outcome by each day, from one ensemble."""

    def pause() -> None:
        if cancelled.is_set():
            raise InterruptedError

    engine, days, name = _engine(job.case), job.case.scenario.days, (job.first, job.stage)
    began, generator = time.perf_counter(), np.random.default_rng([job.seed, *name])
    swarm = Swarm(engine, job.seed, name, _RUNS)
    runs, weights = np.arange(_RUNS), np.full(_RUNS, 1 / _RUNS)
    ended = np.zeros(days + 2)
    """Weight by day of extinction; the last is that of survivors."""
    extinct_from = np.where(swarm.first_scores[:, EVENT] < 0.5, 0, days + 1)
    for day, next_day in pairwise([*range(0, days, _days_per_move(engine.setup)), days]):
        keys = generator.integers(2**64, size=(len(runs), 2), dtype=np.uint64)
        scores, settled = swarm.advance(runs, keys, day, next_day, pause)
        for later, alive in enumerate(scores[:, :, EVENT].T >= 0.5, day + 1):
            extinct_from = np.where(alive, days + 1, np.minimum(extinct_from, later))
        settled |= next_day == days
        ended += np.bincount(extinct_from[settled], weights[settled], len(ended))
        if settled.all():
            break
        runs, weights, extinct_from = runs[~settled], weights[~settled], extinct_from[~settled]
        sizes = scores[~settled, -1, -1] + 0.01
        order = np.lexsort((weights, sizes))
        effort = (
            _towards_failure(sizes, weights)
            if failure
            else _towards_extinction(order, weights, ended.sum())
        )
        parents = _chosen(_RUNS * effort, order, generator.random())
        weights, extinct_from = (weights / effort / _RUNS)[parents], extinct_from[parents]
        runs = _with_copies(swarm, runs[parents])
    curve = ended[::-1].cumsum()[::-1][1:] if failure else ended[:-1].cumsum()
    return {"curve": curve.tolist(), "seconds": time.perf_counter() - began}


@lru_cache(maxsize=1)
def _engine(case: Case) -> Engine:
    """Its last score is the size of the population."""
    setup, watch = case.tables.setup, case.tables.criterion.watch
    biology = setup.biology
    broods = biology.laying.eggs * (biology.laying.brood @ (biology.emergence * biology.viable))
    size = watching(biology.kinds, [Score(_worth(setup), broods / (broods[0, 0] or 1))])
    return Engine(setup, Watch(*map(np.concatenate, zip(watch, size, strict=True))))


def _with_copies(swarm: Swarm, runs: Array) -> Array:
    """Each repeat of a run becomes a copy, in the place of one that was dropped."""
    repeats = np.flatnonzero(np.diff(runs) == 0) + 1
    free = np.setdiff1d(np.arange(_RUNS), runs)[: len(repeats)]
    swarm.copy(runs[repeats], free)
    runs[repeats] = free
    return runs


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


def _towards_extinction(order: Array, weights: Array, found: float) -> Array:
    """Each run's share of the effort: equal among levels, and by weight within one.

    A level holds the smallest half of the weight in the level above. There are none so deep that
    they could add little to the weight already found extinct.
    """
    level = np.empty(len(order), int)
    smaller = weights[order].cumsum() - weights[order] / 2
    level[order] = -np.log2(np.clip(smaller, max(_LEAST_CHANCE, found / 8), 1))
    at_level = np.bincount(level, weights)
    return weights / at_level[level] / np.count_nonzero(at_level)


def _towards_failure(sizes: Array, weights: Array) -> Array:
    """The chance of lasting is about in proportion to size, or rises faster with it."""
    tilted = [weights * (sizes / sizes.max()) ** power for power in (0.5, 1, 2, 4)]
    return np.mean([each / each.sum() for each in tilted], axis=0)


def _chosen(wanted: Array, order: Array, offset: float) -> Array:
    """Runs, each repeated on average as often as is wanted, with its repeats together."""
    running = np.minimum(np.floor(wanted[order].cumsum() + offset), _RUNS).astype(int)
    return np.repeat(order, np.diff(running, prepend=0))
