"""The chance of an outcome by a given day."""

from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from abm.arrays import Array
from abm.errors import InputError, quoted
from abm.scenario.schema import Scenario
from abm.studies import splitting
from abm.studies.batches.conduct import Study
from abm.studies.batches.jobs import Case, Report
from abm.studies.batches.runner import Runner
from abm.studies.batches.tally import Tally
from abm.studies.criteria import Question
from abm.studies.intervals import exact_interval, trials_for_width
from abm.studies.options import MAX_REPLICATES, whole_number
from abm.studies.outcome import Outcome, begin_summary, plain
from abm.studies.prepare import prepare
from abm.studies.price import describe_price, is_adaptive, price
from abm.words import counted, percent

_REPLICATES, _ENSEMBLES = 1000, 32
_PILOT_MISS, _MAIN_MISS, _FORECAST_MISS = 0.004, 0.045, 0.001
"""Together, the 5% of studies in which an interval found with `precision` may miss."""
_FINEST = 0.001


def extinction_study(
    scenario: Scenario,
    question: Question,
    replicates: int | None,
    precision: float | None,
    rare: bool,
) -> Study:
    if precision is not None:
        if not isinstance(precision, Real) or not _FINEST <= float(precision) < 1:
            raise InputError(
                f"precision should be the interval's width, from {_FINEST} to below 1, not "
                f"{quoted(precision)}. For a smaller chance, use splitting."
            )
        if replicates is not None or rare:
            raise InputError(
                "precision chooses the number of plain replicates. Leave out replicates and"
                " splitting."
            )
    if rare and question.outcome != "extinction":
        raise InputError('Splitting works for the outcome "extinction" only.')
    usual, least = (_ENSEMBLES, splitting.LEAST_ENSEMBLES) if rare else (_REPLICATES, 1)
    count = whole_number(
        "replicates", usual if replicates is None else replicates, least, MAX_REPLICATES
    )
    case = Case(scenario, question, stop_early=not is_adaptive(scenario))
    settings = {
        **question._asdict(),
        "replicates": count,
        "precision": precision and float(precision),
        "splitting": bool(rare),
    }
    return Study(
        "extinction",
        scenario,
        settings,
        lambda runner: _answer(case, count, precision, rare, runner),
    )


def _answer(
    case: Case, replicates: int, precision: float | None, rare: bool, runner: Runner
) -> Outcome:
    setup = prepare(case.scenario, runner.progress, individuals=True)
    runner.progress.begin("Solving the mean field", None)
    twin = runner.twin(case)
    spent = twin["released"], twin["visits"]
    if rare:
        figures, curve = splitting.estimate(case, twin, replicates, runner)
    else:
        tally, miss = (
            _to_precision(case, twin, precision, runner)
            if precision
            else (_run(case, twin, 0, replicates, runner), 0.05)
        )
        figures, curve = _figures(tally, miss), _curve(tally, miss)
        if is_adaptive(case.scenario):
            spent = tally.mean("released"), tally.mean("visits")
    summary: dict[str, Any] = begin_summary("extinction", setup, runner.seed) | {
        "outcome": case.question.outcome,
        "event": case.tables.criterion.words,
        **figures,
        "median_day": {
            name: _first_day(curve[column] >= 0.5)
            for name, column in (("day", "probability"), ("low", "high"), ("high", "low"))
        },
        "mean_field": {"day": twin["day"], "final_females": plain(twin["final_females"])},
        "price": price(case.scenario, *spent),
        "release_days": setup.release_days.tolist(),
    }
    summary["answer"] = [*_describe(summary, case.scenario), *describe_price(summary["price"])]
    return Outcome(case.scenario, summary, {"curve": curve})


def _run(case: Case, twin: Report, stage: int, replicates: int, runner: Runner) -> Tally:
    runner.progress.begin(f"Simulating {counted(replicates, 'replicate')}", replicates)
    return runner.tally(case, twin, stage, replicates)


def _to_precision(case: Case, twin: Report, width: float, runner: Runner) -> tuple[Tally, float]:
    """Stopping as soon as an interval looks narrow biases it. So a pilot sizes a fresh sample."""
    stage, miss, share = 0, _PILOT_MISS, 0.0
    while True:
        tally = _run(case, twin, stage, trials_for_width(width, share, miss), runner)
        low, high = tally.interval(miss)
        if high - low <= width:
            return tally, miss
        low, high = tally.interval(_FORECAST_MISS)
        stage, miss, share = stage + 1, _MAIN_MISS, 0.5 if stage else float(np.clip(0.5, low, high))


def _figures(tally: Tally, miss: float) -> dict[str, Any]:
    low, high = tally.interval(miss)
    return {
        "probability": tally.share,
        "low": plain(low),
        "high": plain(high),
        "replicates": tally.replicates,
        "events": tally.events,
    }


def _curve(tally: Tally, miss: float) -> pd.DataFrame:
    """All runs are censored on the last day, so this is Kaplan and Meier's curve."""
    events = tally.by_day.cumsum()
    intervals = {
        count: exact_interval(count, tally.replicates, miss) for count in set(events.tolist())
    }
    low, high = np.transpose([intervals[count] for count in events.tolist()])
    return pd.DataFrame(
        {
            "day": np.arange(len(events)),
            "probability": events / tally.replicates,
            "low": low,
            "high": high,
            "at_risk": tally.replicates - events + tally.by_day,
            "events": tally.by_day,
        }
    )


def _first_day(reached: Array) -> int | None:
    return int(np.argmax(reached)) if reached.any() else None


def _describe(summary: dict[str, Any], scenario: Scenario) -> Iterator[str]:
    days, median, twin = summary["days"], summary["median_day"], summary["mean_field"]
    if "rare" in summary:
        yield from splitting.describe(summary)
    else:
        yield (
            f"The chance that {summary['event']} by day {days} is"
            f" {percent(summary['probability'], 1)} (95% interval: {percent(summary['low'], 1)} to"
            f" {percent(summary['high'], 1)}; {summary['events']:,} of"
            f" {counted(summary['replicates'], 'replicate')}, seed {summary['seed']})."
        )
        if median["day"] is not None:
            latest = median["high"] if median["high"] is not None else f"beyond {days}"
            yield f"The median day is {median['day']} (95% interval: {median['low']} to {latest})."
        elif summary["events"]:
            yield f"The median day lies beyond day {days}."
    if twin["day"] is not None:
        yield f"In the mean field it happens on day {twin['day']}."
    else:
        yield (
            "In the mean field it does not happen, and the run ends with"
            f" {counted(round(twin['final_females']), 'wild female')}."
        )
    flow = scenario.immigration
    if (
        summary["outcome"] in ("extinction", "fixation")
        and flow.stop is None
        and (flow.males or flow.virgin_females or flow.mated_females)
    ):
        yield "Immigrants keep coming, so this cannot last. Consider an outcome with a threshold."
