"""Result tables as Parquet, or as CSV in which users' text stays text."""

from pathlib import Path

import pandas as pd

from abm.tables.numbers import is_number

_NAMES = ("site", "karyotype")
"""Columns that are text even where they look like numbers."""
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def _guard(text: str) -> str:
    """Keep a spreadsheet from running the text as a formula."""
    risky = text.startswith("'") or (text.startswith(_FORMULA_STARTS) and not is_number(text))
    return "'" + text if risky else text


def write_table(frame: pd.DataFrame, path: Path) -> None:
    if path.suffix == ".parquet":
        mixed = {
            name: frame[name].map(str, "ignore") for name in frame if frame[name].dtype == object
        }
        frame.assign(**mixed).to_parquet(path, index=False)
        return
    guarded = {
        name: frame[name].map(str, "ignore").astype("category").cat.rename_categories(_guard)
        for name in frame.select_dtypes(exclude=["number", "bool"])
    }
    frame = frame.assign(**guarded).rename(columns=_guard)
    frame.to_csv(path, index=False, lineterminator="\n", float_format="%.10g")


def read_written(path: Path) -> pd.DataFrame:
    """Read back what `write_table` wrote."""
    if path.suffix == ".parquet":
        return pd.read_parquet(path)
    frame = pd.read_csv(
        path, dtype=dict.fromkeys(_NAMES, str), keep_default_na=False, na_values=[""]
    )
    for name in frame.select_dtypes(exclude=["number", "bool"]):
        if pd.api.types.infer_dtype(frame[name]) == "string":
            frame[name] = frame[name].str.removeprefix("'")
    return frame.rename(columns=lambda name: name.removeprefix("'"))
