"""Checks whose tolerance follows from how the expected value is written."""

import math
from collections.abc import Hashable
from decimal import Decimal
from typing import Any

import pandas as pd

from calibration.validation.check import Check


def recomputed(paper: str) -> str:
    """The source of values that a separate implementation of the paper's equations gave."""
    return f"{paper}, recomputed separately"


def to_digits(
    source: str, quantity: str, written: str, obtained: float, misprint: str | None = None
) -> Check:
    """`obtained` should round to `written`."""
    half_unit = 0.5 * 10.0 ** int(Decimal(written).as_tuple().exponent)
    return Check(source, quantity, float(written), float(obtained), half_unit, misprint)


def holds(source: str, statement: str, true: object, misprint: str | None = None) -> Check:
    """The source asserts `statement`."""
    return Check(source, f"{statement} (1 if so)", 1.0, float(bool(true)), 0.0, misprint)


def or_nan(day: int | None) -> float:
    """A day that never comes fails its check."""
    return math.nan if day is None else float(day)


def rows_by(table: pd.DataFrame, *keys: str) -> dict[tuple[Any, ...], dict[Hashable, Any]]:
    """Each row of a table, under the tuple of its `keys`."""
    return {tuple(row[key] for key in keys): row for row in table.to_dict("records")}
