"""How far an ensemble's mean lies from a deterministic curve."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from abm.studies.frames import FREQUENCIES
from abm.studies.headline import BAND

_FLOOR = 0.1
"""A gap on a day is relative to the curve, but to no less than this share of its peak."""


def curve_table(
    daily: pd.DataFrame, references: Mapping[str, pd.DataFrame], quantities: Sequence[str]
) -> pd.DataFrame:
    frames = []
    for quantity in quantities:
        by_day = daily.groupby("day")[quantity]
        spread = {"mean": by_day.mean(), "standard_error": by_day.sem()}
        spread |= {"low": by_day.quantile(BAND[0]), "high": by_day.quantile(BAND[1])}
        curves = {name: each.get(quantity, np.nan) for name, each in references.items()}
        frames.append(pd.DataFrame({"quantity": quantity, **spread, **curves}))
    return pd.concat(frames).rename_axis("day").reset_index()


def bias_table(
    daily: pd.DataFrame, references: Mapping[str, pd.DataFrame], quantities: Sequence[str]
) -> pd.DataFrame:
    """Counts' gaps are relative, and frequencies' are differences."""
    rows = [
        {"quantity": quantity, "reference": name, **_bias(daily, quantity, reference[quantity])}
        for name, reference in references.items()
        for quantity in quantities
        if quantity in reference
    ]
    return pd.DataFrame(rows)


def _bias(daily: pd.DataFrame, quantity: str, curve: pd.Series) -> dict[str, float]:
    gaps = daily.pivot(index="day", columns="replicate", values=quantity).sub(curve, axis=0)
    by_replicate, unit, floor = gaps.mean(), 1.0, 1.0
    if quantity not in FREQUENCIES:
        unit, floor = curve.mean() or np.nan, curve.clip(lower=_FLOOR * curve.max() or np.nan)
    return {
        "reference_mean": curve.mean(),
        "ensemble_mean": curve.mean() + by_replicate.mean(),
        "bias": by_replicate.mean() / unit,
        "standard_error": by_replicate.sem() / unit,
        "largest_gap": (gaps.mean(axis=1).abs() / floor).replace(np.inf, np.nan).max(),
    }
