"""Summaries in plain words."""

from collections.abc import Mapping
from typing import Any

from abm.studies.memory import in_bytes


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def percent(share: float) -> str:
    """Never rounded to all or nothing."""
    digits = 0 if share in (0, 1) or 0.01 <= share <= 0.99 or share > 1 else 1
    if 0 < share < 0.001 or 0.999 < share < 1:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return f"{share:,.{digits}%}"


def describe_size(size: Mapping[str, Any]) -> str:
    return (
        f"{counted(size['sites'], 'site')} and {counted(size['containers'], 'container')}. "
        f"A mean container has K = {size['capacity']:.6g}.\n"
        f"Without crowding, a female leaves {size['offspring_per_female']:.3g} adult daughters.\n"
        f"Day 0 has {counted(size['individuals'], 'individual')}, {size['adults']:,} of them "
        f"adults. The peak is about {size['peak_individuals']:,}.\n"
        f"A replicate is about {size['individual_days']:,} individual-days.\n"
        f"Memory: about {in_bytes(size['bytes_per_worker'])} for each worker, and "
        f"{in_bytes(size['bytes_per_replicate'])} for each replicate's results."
    )


def describe_run(summary: Mapping[str, Any]) -> str:
    figures, days = summary["headline"], summary["days"]
    stochastic = summary["engine"] == "individual"
    how = f"{counted(summary['replicates'], 'replicate')}, seed {summary['seed']}"
    lines = [
        f"{summary['scenario']}: {counted(summary['sites'], 'site')}, {counted(days, 'day')}, "
        f"{how if stochastic else 'mean-field engine'}."
    ]
    if releases := summary["release_days"]:
        when = f"from day {releases[0]} to day" if len(releases) > 1 else "on day"
        lines.append(f"{figures['released']:,.0f} are released {when} {releases[-1]}.")
    first, *later = figures["wild_females"]
    lines.append(f"There are {first['median']:,.0f} wild females on day 0.")
    for spread in later:
        lines.append(
            f"On day {spread['day']} there are {spread['median']:,.0f}"
            f"{_change(first['median'], spread['median'])}{_spread(spread, summary, ',.0f')}."
        )
    if spread := figures.get("trt"):
        lines.append(
            f"The translocation's frequency ends at {spread['median']:.2f}"
            f"{_spread(spread, summary, '.2f')}."
        )
    return "\n".join([*lines, _extinction(figures["extinct"], summary)])


def _change(before: float, after: float) -> str:
    if before <= 0 or abs(after / before - 1) < 0.005:
        return ""
    return f", {percent(abs(after / before - 1))} {'fewer' if after < before else 'more'}"


def _spread(spread: Mapping[str, Any], summary: Mapping[str, Any], digits: str) -> str:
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
