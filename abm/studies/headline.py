"""The few figures that sum up a run."""

from typing import Any

import pandas as pd
from scipy.special import betaincinv

from abm.parameters.setup import Setup

BAND = (0.05, 0.95)
"""The quantiles between which the middle 90% of replicates lie."""


def exact_interval(successes: int, trials: int) -> tuple[float, float]:
    """The 95% interval of Clopper and Pearson."""
    low = betaincinv(successes, trials - successes + 1, 0.025) if successes else 0.0
    high = betaincinv(successes + 1, trials - successes, 0.975) if successes < trials else 1.0
    return float(low), float(high)


def headline(setup: Setup, daily: pd.DataFrame, twin: pd.DataFrame) -> dict[str, Any]:
    last_day, replicates = setup.scenario.days, daily["replicate"].nunique()
    days = sorted({0, *setup.release_days[-1:].tolist(), last_day})
    final = daily[daily["day"] == last_day]
    extinct = int(final["extinct"].sum())
    low, high = exact_interval(extinct, replicates)
    figures = {
        "released": _rounded(daily["released"].sum() / replicates),
        "wild_females": [_spread("wild_females", day, daily, twin) for day in days],
        "extinct": {"replicates": extinct, "probability": extinct / replicates}
        | {"low": _rounded(low), "high": _rounded(high)}
        | {"mean_field": bool(twin["extinct"].iloc[-1])},
    }
    if daily is twin:
        figures["extinct"] = {"mean_field": bool(extinct)}
    if "trt" in daily and final["trt"].notna().any():
        figures["trt"] = _spread("trt", last_day, daily, twin)
    return figures


def _spread(quantity: str, day: int, daily: pd.DataFrame, twin: pd.DataFrame) -> dict[str, Any]:
    low, median, high = daily.loc[daily["day"] == day, quantity].quantile([BAND[0], 0.5, BAND[1]])
    figures = {"median": median, "low": low, "high": high, "mean_field": twin[quantity].iloc[day]}
    return {"day": day} | {name: _rounded(value) for name, value in figures.items()}


def _rounded(value: float) -> float | None:
    """JSON has no NaN."""
    return None if pd.isna(value) else float(f"{value:.10g}")
