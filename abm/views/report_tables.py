"""The table of each study that a report shows."""

from typing import Any, NamedTuple

import pandas as pd

from abm.studies.outcome import Outcome
from abm.words import percent, short

MOST_ROWS = 40

_CHANCE = {"probability": "Chance", "low": "95% interval: from", "high": "to"}
_SHOWN = {
    "dose": (
        "response",
        "Every dose tried",
        {"dose": "Dose", "stage": "Stage", "replicates": "Replicates"} | _CHANCE,
    ),
    "sweep": (
        "points",
        "The points",
        _CHANCE
        | {
            "final_females": "Wild females at the end",
            "mean_field_final_females": "In the mean field",
            "cost": "Cost",
            "problem": "Problem",
        },
    ),
    "place": (
        "ranking",
        "The plans, best first",
        {
            "strategy": "Plan",
            "points": "Points",
            "mean": "Mean",
            "low": "95% interval: from",
            "high": "to",
            "verdict": "Against the best",
            "cost": "Cost",
        },
    ),
    "observe": (
        "forecast",
        "The forecast, per collection",
        {
            "day": "Day",
            "quantity": "Quantity",
            "median": "Median",
            "low": "Middle 90%: from",
            "high": "to",
            "observed": "Observed",
        },
    ),
}


class Table(NamedTuple):
    caption: str
    headings: list[str]
    rows: list[list[str]]


def table_of(outcome: Outcome) -> Table | None:
    """The other studies' answers already hold their figures."""
    summary = outcome.summary
    if summary["study"] == "validate":
        checks = outcome.tables["checks"]
        frame = pd.crosstab(checks["group"], checks["status"]).reset_index()
        return _table("Checks by group", frame, {name: name.capitalize() for name in frame}, set())
    if summary["study"] not in _SHOWN:
        return None
    name, caption, headings = _SHOWN[summary["study"]]
    frame = outcome.tables[name]
    shares = set(_CHANCE) if "probability" in frame else set()
    shares |= {"mean", "low", "high"} if summary.get("is_share") else set()
    if len(frame) > MOST_ROWS:
        caption += f": the first {MOST_ROWS} of {len(frame):,}"
    headings = {key: key for key in summary.get("keys", ())} | headings
    return _table(caption, frame.head(MOST_ROWS), headings, shares)


def _table(caption: str, frame: pd.DataFrame, headings: dict[str, str], shares: set[str]) -> Table:
    shown = [name for name in headings if name in frame and frame[name].notna().any()]
    rows = [
        [_cell(row[name], name in shares) for name in shown] for row in frame.to_dict("records")
    ]
    return Table(caption, [headings[name] for name in shown], rows)


def _cell(value: Any, share: bool) -> str:
    if pd.isna(value) is True:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if share:
        return percent(value, 1)
    return short(value)
