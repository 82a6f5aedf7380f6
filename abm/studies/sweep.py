"""An outcome over a grid of scenario keys, or over a Latin hypercube."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from abm.errors import InputError, quoted, require_known
from abm.scenario.layers import parse_assignment
from abm.scenario.loader import load_scenario
from abm.scenario.posterior import refuse_drawn
from abm.scenario.schema import Scenario
from abm.studies.batches.conduct import Study
from abm.studies.batches.jobs import Case, Job, Report, batches, solve_twin
from abm.studies.batches.runner import Runner
from abm.studies.batches.tally import Tally
from abm.studies.criteria import Question
from abm.studies.options import MAX_REPLICATES, whole_number
from abm.studies.outcome import Outcome, plain_rows
from abm.studies.price import is_adaptive, price
from abm.studies.run import ENGINES
from abm.tables.folder import provenance
from abm.words import counted, percent

MAX_POINTS = 100_000
_ROWS_IN_SUMMARY = 200


def parse_axis(text: str) -> tuple[str, list[Any]]:
    """`key=a,b,c`; `key=low:high:count`, with `:log` for even ratios; or `key=low:high`."""
    key, equals, values = text.partition("=")
    if not equals or not values.strip():
        raise InputError(f"--vary {quoted(text)} should be KEY=1,2,5 or KEY=LOW:HIGH:COUNT.")
    if span := re.fullmatch(r"([-+.\de]+):([-+.\de]+)(?::(\d{1,9})(:log)?)?", values.strip()):
        try:
            ends = [float(span[1]), float(span[2])]
            count = whole_number(f"--vary {key}: the count", int(span[3] or 2), 2, MAX_POINTS)
            with np.errstate(all="raise"):
                spread = (
                    np.geomspace(ends[0], ends[1], count)
                    if span[4]
                    else np.linspace(ends[0], ends[1], count)
                )
        except (ValueError, FloatingPointError) as error:
            raise (
                error
                if isinstance(error, InputError)
                else InputError(
                    f"--vary {quoted(text)}: its ends should be numbers, above 0 for log."
                )
            ) from None
        return key.strip(), [parse_assignment(f"a={value:.6g}")[1] for value in spread]
    parsed = parse_assignment(f"a=[{values.strip().removeprefix('[').removesuffix(']')}]")[1]
    return key.strip(), (
        parsed
        if isinstance(parsed, list)
        else [parse_assignment(f"a={each}")[1] for each in values.split(",")]
    )


def parse_axes(texts: Sequence[str], sampled: bool) -> dict[str, list[Any]]:
    axes = dict(map(parse_axis, texts))
    if len(axes) < len(texts):
        raise InputError("--vary names a key twice. List its values together, as in KEY=1,2,5.")
    if sampled and any(text.strip().endswith(":log") for text in texts):
        raise InputError("Samples are spread evenly over LOW:HIGH. Leave out :log.")
    return axes


def sweep_study(
    scenario: Scenario,
    axes: Mapping[str, Sequence[Any]],
    samples: int | None,
    question: Question,
    engine: str,
    replicates: int,
) -> Study:
    require_known("engine", engine, ENGINES)
    if not isinstance(axes, Mapping) or not axes:
        raise InputError("Give at least one key to vary, as in --vary releases.main.ratio=1,2,5.")
    values = {key: listed(key, each) for key, each in axes.items()}
    refuse_drawn(scenario, list(values))
    if samples is None and prod(map(len, values.values())) > MAX_POINTS:
        raise InputError(f"The grid has more than the limit of {MAX_POINTS:,} points. Use samples.")
    samples = None if samples is None else whole_number("samples", samples, 2, MAX_POINTS)
    count = (
        whole_number("replicates", replicates, 1, MAX_REPLICATES) if engine == "individual" else 0
    )
    varied = "; ".join(f"{key}: {', '.join(map(repr, each))}" for key, each in values.items())
    settings = {**question._asdict(), "vary": varied, "samples": samples, "replicates": count}

    def answer(runner: Runner) -> Outcome:
        points = (
            _grid(values) if samples is None else _hypercube(scenario, values, samples, runner.seed)
        )
        return _answer(scenario, points, question, count, runner, on_grid=samples is None)

    return Study("sweep", scenario, settings, answer)


def listed(key: str, values: Any) -> list[Any]:
    if isinstance(values, str | Mapping) or not hasattr(values, "__len__") or not len(values):
        raise InputError(f"{key}: give a list of values to vary it over, not {quoted(values)}.")
    return [each.item() if isinstance(each, np.generic) else each for each in values]


def _grid(values: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(values, point, strict=True)) for point in product(*values.values())]


def _hypercube(
    scenario: Scenario, values: dict[str, list[Any]], samples: int, seed: int
) -> list[dict[str, Any]]:
    from scipy.stats.qmc import LatinHypercube

    columns = {}
    cube = LatinHypercube(len(values), seed=np.random.default_rng(seed)).random(samples)
    for (key, ends), shares in zip(values.items(), cube.T, strict=True):
        if len(ends) != 2 or not all(isinstance(end, Real) for end in ends):
            raise InputError(
                f"{key}: with samples, give the two ends of its range, as in {key}=1:10."
            )
        columns[key] = [float(f"{ends[0] + share * (ends[1] - ends[0]):.6g}") for share in shares]
        if is_whole(scenario, key, ends):
            columns[key] = [
                int(min(ends) + share * (abs(ends[1] - ends[0]) + 1)) for share in shares
            ]
    return [dict(zip(columns, point, strict=True)) for point in zip(*columns.values(), strict=True)]


def is_whole(scenario: Scenario, key: str, ends: Sequence[float]) -> bool:
    """Whether a key takes only whole numbers."""
    try:
        load_scenario(scenario, {key: ends[0] + 0.4321 * (ends[1] - ends[0])})
    except InputError as error:
        return "whole" in str(error)
    return False


def evaluate(
    base: Scenario,
    points: list[dict[str, Any]],
    question: Question,
    replicates: int,
    runner: Runner,
    independent: bool,
) -> tuple[pd.DataFrame, Case]:
    """A row for each point, and the first case that could be run.

    Points that are not `independent` have the same seeds, which steadies their differences.
    """

    def case(point: dict[str, Any]) -> Case:
        scenario = load_scenario(base, point)
        return Case(
            scenario, question, question.outcome == "extinction" and not is_adaptive(scenario)
        )

    runner.progress.begin("Checking the points", None)
    cases = [case(point) for point in points]
    runner.progress.begin("Solving the mean field", len(points))
    twins = [report for _, report in runner.map(Job(solve_twin, each) for each in cases)]
    usable = [index for index, twin in enumerate(twins) if "problem" not in twin]
    if not usable:
        raise InputError(twins[0]["problem"])
    rows = [
        _cells(point) | _from_twin(each.scenario, twin)
        for point, each, twin in zip(points, cases, twins, strict=True)
    ]
    runner.progress.begin(f"Simulating {counted(len(usable), 'point')}", len(usable) * replicates)
    jobs = (
        job
        for index in usable
        for job in batches(
            cases[index], twins[index], runner.seed, independent * (index + 1), 0, replicates
        )
    )
    waiting, tally = iter(usable), None
    for job, report in runner.map(jobs, max(1, *(twins[index]["peak"] for index in usable))):
        tally = tally or Tally(job.case.scenario.days)
        tally.add(job, report)
        if tally.replicates == replicates:
            rows[next(waiting)].update(_from_tally(job.case.scenario, tally))
            tally = None
    return pd.DataFrame(rows), cases[usable[0]]


def _answer(
    base: Scenario,
    points: list[dict[str, Any]],
    question: Question,
    replicates: int,
    runner: Runner,
    on_grid: bool,
) -> Outcome:
    table, first = evaluate(base, points, question, replicates, runner, independent=False)
    setup = first.tables.setup
    summary = provenance("sweep") | {
        "scenario": base.name,
        "seed": runner.seed,
        "days": base.days,
        "answer": [],
        "notes": list(setup.notes),
        "event": (
            first.tables.criterion.words
            if not question.is_share or question.outcome in ("fixation", "loss")
            else f"the outcome is {question.outcome}"
        ),
        "keys": list(points[0]),
        "on_grid": on_grid,
        "replicates": replicates,
        "rows": plain_rows(table) if len(table) <= _ROWS_IN_SUMMARY else None,
    }
    summary["answer"] = list(_describe(summary, table))
    return Outcome(base, summary, {"points": table})


def _cells(point: dict[str, Any]) -> dict[str, Any]:
    return {
        key: value if isinstance(value, Real | str) else str(value) for key, value in point.items()
    }


def _from_twin(scenario: Scenario, twin: Report) -> dict[str, Any]:
    if "problem" in twin:
        return twin
    return {
        "mean_field_day": np.nan if twin["day"] is None else twin["day"],
        **{f"mean_field_{name}": twin[name] for name in ("final_females", "female_days")},
        **_priced(scenario, twin["released"], twin["visits"]),
    }


def _from_tally(scenario: Scenario, tally: Tally) -> dict[str, Any]:
    row = dict(zip(("probability", "low", "high"), (tally.share, *tally.interval()), strict=True))
    for name in ("final_females", "female_days"):
        row |= {name: tally.mean(name), f"{name}_error": tally.standard_error(name)}
    return row | (
        _priced(scenario, tally.mean("released"), tally.mean("visits"))
        if is_adaptive(scenario)
        else {}
    )


def _priced(scenario: Scenario, released: float, visits: float) -> dict[str, Any]:
    return {
        name: value
        for name, value in price(scenario, released, visits).items()
        if value is not None
    }


def _describe(summary: dict[str, Any], table: pd.DataFrame) -> Iterator[str]:
    how = (
        f"{counted(summary['replicates'], 'replicate')} each, seed {summary['seed']}"
        if summary["replicates"]
        else "mean-field engine"
    )
    column = "probability" if summary["replicates"] else "mean_field_final_females"
    what = (
        f"the chance that {summary['event']}"
        if summary["replicates"]
        else "the final number of wild females"
    )
    if "days" not in summary["keys"]:
        how = f"{counted(summary['days'], 'day')}, {how}"
    ends = []
    for _, row in table.loc[[table[column].idxmin(), table[column].idxmax()]].iterrows():
        value = f"{row[column]:,.4g}"
        if summary["replicates"]:
            value = (
                f"{percent(row[column])} (95% interval: {percent(row['low'])} to"
                f" {percent(row['high'])})"
            )
        settings = (
            (f"{key} = {row[key]:g}" if isinstance(row[key], float) else f"{key} = {row[key]}")
            for key in summary["keys"]
        )
        ends.append(f"{value} at {', '.join(settings)}")
    span = f"runs from {ends[0]}, to {ends[1]}" if ends[0] != ends[1] else f"is {value} at each"
    yield f"Over {counted(table[column].count(), 'point')} ({how}), {what} {span}."
    if "problem" in table:
        problems = table["problem"].dropna()
        yield f"{counted(len(problems), 'point')} could not be run. The first: {problems.iloc[0]}"
