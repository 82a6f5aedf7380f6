"""Which keys matter, by Morris's or Sobol's method, with chance kept apart from their effect."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from importlib.util import find_spec
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from abm.arrays import Array
from abm.errors import InputError, missing_extra, require_known
from abm.scenario.schema import Scenario
from abm.studies.batches.conduct import Study
from abm.studies.batches.runner import Runner
from abm.studies.criteria import Question
from abm.studies.options import MAX_REPLICATES, whole_number
from abm.studies.outcome import Outcome, begin_summary, plain, plain_rows
from abm.studies.run import ENGINES
from abm.studies.sweep import MAX_POINTS, evaluate, is_whole, listed
from abm.words import counted, percent

_SAMPLES = {"morris": 20, "sobol": 128}
_QUANTITIES = ("female_days", "final_females", "probability")
_LEVELS = 4


def sensitivity_study(
    scenario: Scenario,
    axes: Mapping[str, Sequence[float]],
    method: str,
    quantity: str,
    samples: int | None,
    engine: str,
    replicates: int,
) -> Study:
    quantity = str(quantity).replace("-", "_")  # as `place` spells it
    for name, value, known in (
        ("method", method, _SAMPLES),
        ("quantity", quantity, _QUANTITIES),
        ("engine", engine, ENGINES),
    ):
        require_known(name, value, known)
    if find_spec("SALib") is None:
        raise missing_extra("Sensitivity analysis", "fit")
    if not isinstance(axes, Mapping) or len(axes) < 2:
        raise InputError("Give at least two keys to vary, as in --vary releases.main.ratio=1:10.")
    ranges = {key: listed(key, each) for key, each in axes.items()}
    for key, ends in ranges.items():
        if (
            len(ends) != 2
            or not all(isinstance(end, Real) for end in ends)
            or not ends[0] < ends[1]
        ):
            raise InputError(f"{key}: give the low and high ends of its range, as in {key}=1:10.")
    if quantity == "probability" and engine != "individual":
        raise InputError("The chance of extinction needs the individual engine.")
    size = whole_number(
        "samples",
        _SAMPLES[method] if samples is None else samples,
        4,
        MAX_POINTS // (len(ranges) + 2),
    )
    count = (
        whole_number("replicates", replicates, 2, MAX_REPLICATES) if engine == "individual" else 0
    )
    settings = {
        "vary": ranges,
        "method": method,
        "quantity": quantity,
        "samples": size,
        "replicates": count,
    }
    return Study(
        "sensitivity", scenario, settings, lambda runner: _answer(scenario, settings, runner)
    )


def _answer(scenario: Scenario, settings: dict[str, Any], runner: Runner) -> Outcome:
    from SALib.sample import morris, sobol

    ranges, replicates, seed = (
        settings["vary"],
        settings["replicates"],
        runner.seed % (2**31 - 1) + 1,
    )
    problem = {"num_vars": len(ranges), "names": list(ranges), "bounds": list(ranges.values())}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")
        if settings["method"] == "morris":
            design = morris.sample(problem, settings["samples"], num_levels=_LEVELS, seed=seed)
        else:
            design = sobol.sample(problem, settings["samples"], calc_second_order=False, seed=seed)
    whole = [is_whole(scenario, key, ends) for key, ends in ranges.items()]
    points = [
        {
            key: round(x) if rounded else x
            for key, x, rounded in zip(ranges, row, whole, strict=True)
        }
        for row in design.tolist()
    ]
    table, first = evaluate(scenario, points, Question(), replicates, runner, independent=True)
    if "problem" in table:
        raise InputError(
            "Narrow the ranges, since part of them cannot be run:"
            f" {table['problem'].dropna().iloc[0]}"
        )
    values, noise = _values_and_noise(table, settings["quantity"], replicates)
    signal = max(values.var() - noise, 0)
    if not signal > 1e-18 * values.mean() ** 2:
        raise InputError(
            f"{settings['quantity']} varies no more than chance makes it. Widen the ranges, or add"
            " replicates."
        )
    analyse = _morris if settings["method"] == "morris" else _sobol
    indices = pd.DataFrame({"key": list(ranges), **analyse(problem, design, values, noise, seed)})
    indices = indices.sort_values(indices.columns[1], ascending=False, ignore_index=True)
    summary = begin_summary("sensitivity", first.tables.setup, runner.seed) | {
        "scenario": scenario.name,
        **{name: settings[name] for name in ("method", "quantity", "replicates")},
        "noise_share": plain(replicates * noise / (replicates * noise + signal)),
        "indices": plain_rows(indices),
    }
    summary["answer"] = list(_describe(summary, len(points)))
    return Outcome(scenario, summary, {"indices": indices, "points": table})


def _values_and_noise(table: pd.DataFrame, quantity: str, replicates: int) -> tuple[Array, float]:
    """Each point's mean, and the variance that chance gives such a mean."""
    if not replicates:
        return table[f"mean_field_{quantity}"].to_numpy(), 0.0
    values = table[quantity].to_numpy()
    noise = (
        values * (1 - values) / (replicates - 1)
        if quantity == "probability"
        else table[f"{quantity}_error"] ** 2
    )
    return values, float(noise.mean())


def _morris(
    problem: dict[str, Any], design: Array, values: Array, noise: float, seed: int
) -> dict[str, Any]:
    from SALib.analyze import morris

    found = morris.analyze(problem, design, values, num_levels=_LEVELS, seed=seed)
    step = _LEVELS / (2 * (_LEVELS - 1))
    return {
        "mu_star": np.asarray(found["mu_star"]),
        "mu_star_error": np.asarray(found["mu_star_conf"]),
        "mu": found["mu"],
        "sigma": np.sqrt(np.maximum(np.square(found["sigma"]) - 2 * noise / step**2, 0)),
        "noise_floor": 2 * np.sqrt(noise / np.pi) / step,
    }


def _sobol(
    problem: dict[str, Any], design: Array, values: Array, noise: float, seed: int
) -> dict[str, Any]:
    """Noise adds to the variance and to each total effect, but to no first-order one."""
    from SALib.analyze import sobol

    found = sobol.analyze(problem, values, calc_second_order=False, seed=seed)
    by_chance = noise / values.var()
    return {
        "total": (found["ST"] - by_chance) / (1 - by_chance),
        "total_error": found["ST_conf"] / (1 - by_chance),
        "first_order": found["S1"] / (1 - by_chance),
        "first_order_error": found["S1_conf"] / (1 - by_chance),
    }


def _describe(summary: dict[str, Any], points: int) -> Iterator[str]:
    rows, name = summary["indices"], "mu_star" if summary["method"] == "morris" else "total"
    measure = (
        "Mean effect across its range"
        if name == "mu_star"
        else "Share of the keys' variance, with interactions"
    )
    width = max(len(row["key"]) for row in rows) + 2
    digits = ",.0f" if rows[0][name] >= 100 else ".3f"
    yield (
        f"{rows[0]['key']} matters most to {summary['quantity']}, with {rows[0][name]:{digits}} ±"
        f" {rows[0][f'{name}_error']:{digits}} (95% interval; {counted(points, 'point')}, seed"
        f" {summary['seed']})."
    )
    yield f"{measure}:"
    for row in rows:
        lost = (
            "  no more than noise"
            if row[name] - row[f"{name}_error"] <= row.get("noise_floor", 0)
            else ""
        )
        yield f"  {row['key']:<{width}}{row[name]:{digits}} ± {row[f'{name}_error']:{digits}}{lost}"
    if summary["replicates"]:
        yield (
            f"Chance accounts for {percent(summary['noise_share'])} of the variance between single"
            " runs."
        )
