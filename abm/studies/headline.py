"""The few figures that sum up a run."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from abm.parameters.setup import Setup
from abm.studies.intervals import exact_interval
from abm.studies.outcome import plain
from abm.studies.price import describe_price, price
from abm.words import counted, percent

BAND = (0.05, 0.95)
"""The quantiles between which the middle 90% of replicates lie."""
SHARES = {"trt": "The translocation's frequency", "infected": "The infected share of females"}


def headline(setup: Setup, daily: pd.DataFrame, twin: pd.DataFrame) -> dict[str, Any]:
    last_day, replicates = setup.scenario.days, daily["replicate"].nunique()
    days = sorted({0, *setup.release_days[-1:].tolist(), last_day})
    final = daily[daily["day"] == last_day]
    extinct = int(final["extinct"].sum())
    low, high = exact_interval(extinct, replicates)
    figures: dict[str, Any] = {
        "released": plain(daily["released"].sum() / replicates),
        "price": price(
            setup.scenario, *(daily[each].sum() / replicates for each in ("released", "visits"))
        ),
        "wild_females": [_spread("wild_females", day, daily, twin) for day in days],
        "extinct": (
            {"replicates": extinct, "probability": extinct / replicates}
            | {"low": plain(low), "high": plain(high)}
            | {"mean_field": bool(twin["extinct"].iloc[-1])}
        ),
    }
    if daily is twin:
        figures["extinct"] = {"mean_field": bool(extinct)}
    for share in SHARES:
        if share in daily and final[share].notna().any():
            figures[share] = _spread(share, last_day, daily, twin)
    return figures


def _spread(quantity: str, day: int, daily: pd.DataFrame, twin: pd.DataFrame) -> dict[str, Any]:
    low, median, high = daily.loc[daily["day"] == day, quantity].quantile([BAND[0], 0.5, BAND[1]])
    figures = {"median": median, "low": low, "high": high, "mean_field": twin[quantity].iloc[day]}
    return {"day": day} | {name: plain(value) for name, value in figures.items()}


def describe_run(summary: Mapping[str, Any]) -> Iterator[str]:
    """The outcome comes first."""
    figures, days = summary["headline"], summary["days"]
    for share, name in SHARES.items():
        if spread := figures.get(share):
            yield f"{name} ends at {spread['median']:.2f}{_in_brackets(spread, summary, '.2f')}."
    first, *between, last = figures["wild_females"]
    yield f"On day {days} {_females(first, last, summary)}."
    yield _extinction(figures["extinct"], summary)
    for spread in between:
        yield f"At the last release, on day {spread['day']}, {_females(first, spread, summary)}."
    if releases := summary["release_days"]:
        when = f"from day {releases[0]} to day" if len(releases) > 1 else "on day"
        yield f"{figures['released']:,.0f} are released {when} {releases[-1]}."
    yield from describe_price(figures["price"])
    how = "mean-field engine"
    if summary["engine"] == "individual":
        how = f"{counted(summary['replicates'], 'replicate')}, seed {summary['seed']}"
    yield (
        f"{summary['scenario']}: {counted(summary['sites'], 'site')}, {counted(days, 'day')},"
        f" {how}."
    )


def _females(first: Mapping[str, Any], later: Mapping[str, Any], summary: Mapping[str, Any]) -> str:
    before, after = first["median"], later["median"]
    change = f"against {before:,.0f} on day 0"
    if before > 0 and after > 0 and abs(after / before - 1) >= 0.005:
        direction = "fewer" if after < before else "more"
        change = f"{percent(abs(after / before - 1))} {direction} than the {before:,.0f} of day 0"
    return (
        f"there {'is' if round(after) == 1 else 'are'} {counted(round(after), 'wild female')}"
        f"{_in_brackets(later, summary, ',.0f')}, {change}"
    )


def _in_brackets(spread: Mapping[str, Any], summary: Mapping[str, Any], digits: str) -> str:
    parts = []
    if summary["replicates"] > 1:
        parts.append(f"median; middle 90%: {spread['low']:{digits}} to {spread['high']:{digits}}")
    if summary["engine"] == "individual" and spread["mean_field"] is not None:
        parts.append(f"mean field: {spread['mean_field']:{digits}}")
    return f" ({'; '.join(parts)})" if parts else ""


def _extinction(extinct: Mapping[str, Any], summary: Mapping[str, Any]) -> str:
    if summary["engine"] != "individual":
        fate = "is below half an individual" if extinct["mean_field"] else "persists"
        return f"The expected population {fate} on day {summary['days']}."
    return (
        f"The population is extinct on day {summary['days']} in {extinct['replicates']:,} of "
        f"{counted(summary['replicates'], 'replicate')} (95% interval for the chance: "
        f"{percent(extinct['low'])} to {percent(extinct['high'])})."
    )
