"""Result tables as CSV, in which users' text stays text."""

from pathlib import Path

import pandas as pd

from abm.tables.numbers import is_number

_TEXT_COLUMNS = ("site", "karyotype")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def _guard(text: str) -> str:
    """Keep a spreadsheet from running the text as a formula."""
    risky = text.startswith("'") or (text.startswith(_FORMULA_STARTS) and not is_number(text))
    return "'" + text if risky else text


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    guarded = {
        name: frame[name].astype("category").cat.rename_categories(_guard)
        for name in _TEXT_COLUMNS
        if name in frame
    }
    frame.assign(**guarded).to_csv(path, index=False, lineterminator="\n", float_format="%.10g")


def read_csv(path: Path) -> pd.DataFrame:
    """Read back what `write_csv` wrote."""
    frame = pd.read_csv(
        path, dtype=dict.fromkeys(_TEXT_COLUMNS, str), keep_default_na=False, na_values=[""]
    )
    for name in _TEXT_COLUMNS:
        if name in frame:
            frame[name] = frame[name].str.removeprefix("'")
    return frame
