"""What every study gives back."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from abm.parameters.setup import Setup
from abm.scenario.schema import Scenario
from abm.tables.folder import provenance


class Outcome(NamedTuple):
    scenario: Scenario | None
    summary: dict[str, Any]
    """Plain JSON values. Its `answer` is a list of sentences."""
    tables: dict[str, pd.DataFrame]
    engine_seconds: float = 0.0
    """Stepping only, summed over replicates. No file holds it, so that files can be identical."""
    pictures: Callable[[], dict[str, bytes]] = dict
    """Gives the PNG files that cannot be drawn from the tables."""


def begin_summary(study: str, setup: Setup, seed: int | None) -> dict[str, Any]:
    return provenance(study) | {
        "scenario": setup.scenario.name,
        "seed": seed,
        "days": setup.scenario.days,
        "sites": len(setup.habitat.sites),
        "answer": [],
        "notes": list(setup.notes),
    }


def plain(value: float | None) -> float | None:
    """A number for a summary. JSON has no NaN or infinity."""
    return None if value is None or not abs(value) < float("inf") else float(f"{value:.10g}")


def plain_rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        {name: plain(value) if isinstance(value, float) else value for name, value in row.items()}
        for row in table.to_dict("records")
    ]
