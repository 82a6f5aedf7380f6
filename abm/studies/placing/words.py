"""A ranking in plain words."""

from collections.abc import Iterator
from typing import Any

from abm.words import counted


def describe(summary: dict[str, Any], frugal: str) -> Iterator[str]:
    rows, digits = summary["ranking"], ".1%" if summary["is_share"] else ",.0f"
    best = next(row for row in rows if row["strategy"] == summary["best"])
    yield (
        f"The best plan is {best['strategy']}, with {counted(best['points'], 'point')}. Its"
        f" {summary['objective_words']}: {best['mean']:{digits}} (95% interval:"
        f" {best['low']:{digits}} to {best['high']:{digits}};"
        f" {counted(summary['replicates'], 'replicate')}, seed {summary['seed']})."
    )
    if ties := [
        row["strategy"]
        for row in rows
        if row["verdict"] == "cannot be told apart" and row["strategy"] != frugal
    ]:
        yield f"It cannot be told apart from: {'; '.join(ties)}."
    if summary["gain"]:
        yield from _gains(summary["gain"], "percentage points" if summary["is_share"] else "%")
    width = max(len(row["strategy"]) for row in rows) + 2
    with_p = any(row["effective_p"] or row["individual_p"] for row in rows)
    yield (
        f"  {'strategy':<{width}}{'points':>7}{'mean':>13}  "
        f" {'difference from the best':<38}{'effective p: mean field, individuals' * with_p}"
    ).rstrip()
    for row in rows:
        gap = (
            f"{row['difference']:+{digits}} ({row['difference_low']:+{digits}} to"
            f" {row['difference_high']:+{digits}})"
        )
        p = ", ".join(
            "-" if row[name] is None else f"{row[name]:.2g}"
            for name in ("effective_p", "individual_p")
        )
        yield (
            f"  {row['strategy']:<{width}}{row['points']:>7,}{row['mean']:>13{digits}}  "
            f" {'' if row is best else gap:<38}{p * with_p}".rstrip()
        )
    yield (
        f"To run the best plan: --set releases.{summary['release']}.where.points=plan.csv, from the"
        " result folder."
    )


def _gains(gains: dict[str, Any], unit: str) -> Iterator[str]:
    def spelt(gain: dict[str, Any]) -> str:
        size = f"{100 * abs(gain['gain']):.1f}{'' if unit == '%' else ' '}{unit}"
        return (
            f"{size} (95% interval for the gain: {100 * gain['low']:+.1f} to"
            f" {100 * gain['high']:+.1f})"
        )

    full, frugal = gains["optimised"], gains["frugal"]
    if full["low"] > 0:
        yield (
            f"On seeds that the search never saw, the optimised plan beats {full['over']} by"
            f" {spelt(full)}."
        )
    else:
        yield f"No gain over {full['over']} was confirmed on fresh seeds."
    if frugal["low"] > 0 or frugal["high"] < 0:
        yield (
            "With 25% fewer mosquitoes it"
            f" {'still beats' if frugal['low'] > 0 else 'falls short of'} {frugal['over']} by"
            f" {spelt(frugal)}."
        )
    else:
        yield f"With 25% fewer mosquitoes it cannot be told apart from {frugal['over']}."
