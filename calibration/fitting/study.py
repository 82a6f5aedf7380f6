"""The `fit` study."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from abm.errors import InputError, require_known
from abm.scenario.loader import load_scenario
from abm.scenario.schema import Scenario
from abm.studies.options import Options, whole_number
from abm.studies.outcome import Outcome, begin_summary, plain, plain_rows
from abm.studies.prepare import prepare
from abm.studies.progress import Progress
from abm.studies.workers import in_threads
from abm.words import counted, percent
from calibration.fitting.approximate import fit_abc
from calibration.fitting.likelihood import Model, Posterior, fit_likelihood
from calibration.fitting.observations import COUNTS, SHARES, read_observations, traps_of
from calibration.fitting.observe import collect
from calibration.fitting.predictions import forecast_table, like, sample
from calibration.fitting.priors import Prior, read_priors, values_at

METHODS = ("likelihood", "linear", "abc")
_MOST_DRAWS, _PREDICTIVE_DRAWS = 5_000, 100
_VAGUE, _CONFOUNDED, _FEW_EFFECTIVE = 0.7, 0.95, 30


def fit_study(
    scenario: Scenario,
    path: Path,
    given: Mapping[str, str | Sequence[float]],
    method: str,
    draws: int,
    options: Options,
    progress: Progress,
) -> Outcome:
    require_known("method", method, METHODS)
    draws = whole_number("draws", draws, 20, _MOST_DRAWS)
    scenario = load_scenario(scenario, {"posterior": None})
    priors, setup = read_priors(scenario, given), prepare(scenario, progress)
    rows, _, notes = read_observations(path, scenario, setup.habitat.sites)
    if rows.filter([*COUNTS, *SHARES]).isna().all(axis=None):
        raise InputError(f"{path.name} has no counts to fit to: they are all blank.")
    for note in notes:
        progress.note(note)
    generator = np.random.default_rng(options.seed)
    if method == "abc":
        posterior = fit_abc(scenario, rows, priors, draws, options.seed, progress)
    else:
        posterior = fit_likelihood(
            Model(scenario, rows, priors, progress),
            draws,
            method == "likelihood",
            generator,
            progress,
        )
    table = pd.DataFrame([values_at(priors, point) for point in posterior.points])
    best = {key: float(f"{value:.6g}") for key, value in values_at(priors, posterior.best).items()}
    estimates = _estimates(priors, table, best)
    progress.begin("Predicting the observations", None)
    forecast = forecast_table(
        _predictive(scenario, rows, table, posterior, options, generator), rows, scenario
    )
    seen = forecast.dropna(subset="observed")
    summary = begin_summary("fit", setup, options.seed) | {
        "notes": [*setup.notes, *notes],
        "method": method,
        "collections": len(rows),
        "draws": draws,
        "effective_draws": plain(posterior.effective),
        "estimates": plain_rows(estimates),
        "covered": plain(seen["observed"].between(seen["low"], seen["high"]).mean()),
    }
    summary["warnings"] = warnings = list(_warnings(summary, priors, posterior))
    summary["answer"] = [*_describe(summary), *warnings]
    tables = {
        "posterior": table,
        "estimates": estimates,
        "forecast": forecast,
        "observations": rows,
    }
    return Outcome(load_scenario(scenario, best), summary, tables)


def _estimates(
    priors: Sequence[Prior], table: pd.DataFrame, best: dict[str, float]
) -> pd.DataFrame:
    rows = []
    for prior in priors:
        low, median, high = table[prior.key].quantile([0.05, 0.5, 0.95])
        rows.append(
            {"key": prior.key, "median": median, "low": low, "high": high, "best": best[prior.key]}
            | {"prior_low": prior.low, "prior_high": prior.high}
            | {"prior_share": (prior.law.cdf(high) - prior.law.cdf(low)) / 0.9}
        )
    return pd.DataFrame(rows)


def _predictive(
    scenario: Scenario,
    rows: pd.DataFrame,
    table: pd.DataFrame,
    posterior: Posterior,
    options: Options,
    generator: np.random.Generator,
) -> list[pd.DataFrame]:
    scenarios = [
        load_scenario(scenario, each) for each in table.head(_PREDICTIVE_DRAWS).to_dict("records")
    ]
    if posterior.links is None:
        return list(
            in_threads(
                lambda k, stop: collect(scenarios[k], rows, options.seed + 1, k, stop),
                range(len(scenarios)),
                options.workers,
            )
        )
    return [
        like(sample(links, rows, traps_of(each), generator), rows)
        for each, links in zip(scenarios, posterior.links, strict=False)
    ]


def _warnings(
    summary: dict[str, Any], priors: Sequence[Prior], posterior: Posterior
) -> Iterator[str]:
    for prior, row in zip(priors, summary["estimates"], strict=True):
        if row["prior_share"] > _VAGUE:
            yield (
                f"The data cannot identify {prior.key}: its interval is little narrower than its"
                " prior's."
            )
        elif not 0.02 < prior.law.cdf(row["median"]) < 0.98:
            yield (
                f"{prior.key} presses against an end of its prior. Widen the prior, or doubt the"
                " model."
            )
    with np.errstate(invalid="ignore", divide="ignore"):
        correlation = np.atleast_2d(np.corrcoef(posterior.points.T))
    for first, second in combinations(range(len(priors)), 2):
        if abs(correlation[first, second]) > _CONFOUNDED:
            yield (
                f"The data cannot tell {priors[first].key} from {priors[second].key}: they fix only"
                " a combination."
            )
    if posterior.effective < _FEW_EFFECTIVE:
        yield (
            f"The draws are worth only {posterior.effective:.0f} independent ones, so the intervals"
            " are rough. Ask for more."
        )
    if summary["covered"] is not None and summary["covered"] < 0.7:
        yield (
            "The model misses too many observations, so its intervals are too narrow. Try fitting"
            " traps.dispersion too."
        )


def _describe(summary: dict[str, Any]) -> Iterator[str]:
    (first, *others), how = summary["estimates"], f"{summary['method']}, seed {summary['seed']}"
    yield (
        f"Fitted to {counted(summary['collections'], 'collection')}, {first['key']} is"
        f" {first['median']:.4g} (median; 90% interval: {first['low']:.4g} to {first['high']:.4g};"
        f" {how}){', and the other keys are:' if others else '.'}"
    )
    for row in others:
        width = max(len(each["key"]) for each in others) + 2
        yield f"  {row['key']:<{width}}{row['median']:.4g} ({row['low']:.4g} to {row['high']:.4g})"
    if summary["covered"] is not None:
        yield (
            f"Its 90% predictive intervals hold {percent(summary['covered'])} of the periods'"
            " observations."
        )
