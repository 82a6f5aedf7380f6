"""The `compare` study."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd
from scipy.special import stdtrit

from abm.errors import InputError, quoted
from abm.parameters.pools import MALES
from abm.parameters.setup import Setup
from abm.scenario.loader import load_scenario
from abm.scenario.schema import Scenario
from abm.studies.frames import FREQUENCIES, daily_frame
from abm.studies.intervals import exact_interval
from abm.studies.options import Options
from abm.studies.outcome import Outcome, begin_summary, plain, plain_rows
from abm.studies.prepare import prepare
from abm.studies.progress import SILENT, Progress
from abm.studies.run import run_replicates, run_twin
from abm.words import counted, percent
from calibration.comparison.bias import bias_table, curve_table
from calibration.comparison.papers import Prediction, predict

MAX_SCALES = 30
_USUAL = ("wild_females", "fertile_females", "larvae", "wild_males", "released_males", *FREQUENCIES)


class Comparison(NamedTuple):
    setup: Setup
    published: Prediction | None
    daily: pd.DataFrame
    twin: pd.DataFrame
    adults: float
    """On day 0."""
    seconds: float

    @property
    def references(self) -> dict[str, pd.DataFrame]:
        """The published model comes last, if there is one."""
        if self.published is None or self.published.daily is None:
            return {"mean_field": self.twin}
        return {"mean_field": self.twin, "published": self.published.daily}

    @property
    def quantities(self) -> list[str]:
        own = list(self.references.get("published", ()))
        return [
            name
            for name in dict.fromkeys([*own, *_USUAL])
            if name in self.twin and self.twin[name].any()
        ] or ["wild_females"]

    @property
    def bias(self) -> pd.DataFrame:
        return bias_table(self.daily, self.references, self.quantities)

    @property
    def extinct(self) -> int:
        return int(self.daily.loc[self.daily["day"] == self.setup.scenario.days, "extinct"].sum())


def compare_once(setup: Setup, options: Options, progress: Progress = SILENT) -> Comparison:
    twin = run_twin(setup, progress)
    records, seconds = run_replicates(setup, twin, options, progress)
    adults = float(twin.counts[0, MALES:, ~setup.biology.kinds.released].sum())
    frames = daily_frame(setup, records), daily_frame(setup, [twin])
    return Comparison(setup, predict(setup), *frames, adults, seconds)


def compare_study(
    scenario: Scenario, scales: Sequence[float], options: Options, progress: Progress
) -> Outcome:
    if options.replicates < 2:
        raise InputError("replicates should be at least 2, so that there is a sampling error.")
    scaled = _scaled(scenario, scales)
    main = compare_once(prepare(scenario, progress, individuals=True), options, progress)
    tables = {
        "bias": main.bias,
        "curves": curve_table(main.daily, main.references, main.quantities),
    }
    rows, seconds = [], main.seconds
    for each in scaled:
        other = main
        if each.scale != scenario.scale:
            other = compare_once(prepare(each, individuals=True), options, progress)
            seconds += other.seconds
        share = other.extinct / options.replicates
        rows.append(other.bias.assign(scale=each.scale, adults=other.adults, extinct=share))
    if rows:
        tables["scales"] = pd.concat(rows, ignore_index=True)
    low, high = exact_interval(main.extinct, options.replicates)
    published = main.published
    persists: dict[str, bool] = {"mean_field": not main.twin["extinct"].iloc[-1]}
    if published and published.daily is not None:
        persists["published"] = published.persists
    listed: dict[str, Any] = {
        name: plain_rows(tables[name]) for name in ("bias", "scales") if name in tables
    }
    summary: dict[str, Any] = begin_summary("compare", main.setup, options.seed) | {
        "replicates": options.replicates,
        "paper": scenario.paper,
        "published_title": (
            published.title if "published" in main.references and published else None
        ),
        "departures": published.departures if published else [],
        "persists": persists,
        "extinct": (
            {"replicates": main.extinct, "probability": main.extinct / options.replicates}
            | {"low": plain(low), "high": plain(high)}
        ),
        "release_days": main.setup.release_days.tolist(),
        **listed,
    }
    summary["answer"] = [*_verdict(summary), *_gaps(summary), *_by_scale(summary)]
    return Outcome(scenario, summary, tables, seconds)


def _scaled(scenario: Scenario, scales: Sequence[float]) -> list[Scenario]:
    if isinstance(scales, str) or not hasattr(scales, "__len__") or len(scales) > MAX_SCALES:
        raise InputError(
            f"scales should be a list of up to {MAX_SCALES} numbers, not {quoted(scales)}."
        )
    scaled = {
        each.scale: each for each in (load_scenario(scenario, {"scale": scale}) for scale in scales)
    }
    return [scaled[scale] for scale in sorted(scaled)]


def _title(summary: dict[str, Any], reference: str) -> str:
    return summary["published_title"] if reference == "published" else "the mean field"


def _verdict(summary: dict[str, Any]) -> Iterator[str]:
    extinct, (*_, reference) = summary["extinct"], summary["persists"]
    title, persists = _title(summary, reference), summary["persists"][reference]
    yield (
        f"{title[0].upper()}{title[1:]} {'persists' if persists else 'dies out'};"
        f" {percent(extinct['probability'])} of runs die out by day {summary['days']} (95%"
        f" interval: {percent(extinct['low'])} to {percent(extinct['high'])};"
        f" {counted(summary['replicates'], 'replicate')}, seed {summary['seed']})."
    )
    if summary["persists"]["mean_field"] != persists:
        yield f"The mean field, though, {'dies out' if persists else 'persists'}."
    if summary["departures"]:
        yield "The scenario leaves the published model's assumptions:"
        yield from (f"  - {each}" for each in summary["departures"])


def _gaps(summary: dict[str, Any]) -> Iterator[str]:
    reach = stdtrit(summary["replicates"] - 1, 0.975)
    for reference in reversed(summary["persists"]):
        yield (
            f"Individuals against {_title(summary, reference)}, averaged over the days (± 95%"
            " sampling error):"
        )
        for row in summary["bias"]:
            if row["reference"] == reference and row["standard_error"] is not None:
                clear = abs(row["bias"]) > reach * row["standard_error"]
                sense = (
                    ("above" if row["bias"] > 0 else "below") if clear else "no clear difference"
                )
                yield f"  {row['quantity']:<17}{_spelt(row, reach):<22}{sense}"


def _by_scale(summary: dict[str, Any]) -> Iterator[str]:
    (*_, reference), reach = summary["persists"], stdtrit(summary["replicates"] - 1, 0.975)
    rows = [row for row in summary.get("scales", ()) if row["reference"] == reference]
    for index, row in enumerate(each for each in rows if each["quantity"] == rows[0]["quantity"]):
        if index == 0:
            yield f"The gap in {row['quantity']}, by population size:"
        size = f"scale {row['scale']:g}, {row['adults']:,.0f} adults"
        yield f"  {size:<34}{_spelt(row, reach):<22}{percent(row['extinct'])} die out"


def _spelt(row: dict[str, Any], reach: float) -> str:
    if row["standard_error"] is None:
        return "undefined"
    digits = ".4f" if row["quantity"] in FREQUENCIES else ".2%"
    return f"{row['bias']:+{digits}} ± {reach * row['standard_error']:{digits}}"
