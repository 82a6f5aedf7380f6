"""The published model that a scenario names, run with its values."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from abm.parameters.setup import Setup
from calibration.comparison.assumptions import departures
from calibration.comparison.papers import cuellar, esteva_yang, von_ende, white


class Prediction(NamedTuple):
    title: str
    """Such as "the ODE"."""
    daily: pd.DataFrame | None
    """Columns named as in a run's `daily`. None if the model cannot take the scenario's values."""
    persists: bool
    departures: list[str]


class _Paper(NamedTuple):
    preset: str
    title: str
    followed: list[str]
    solve: Callable[[Setup, list[str]], tuple[pd.DataFrame, float]]
    """Gives the days, and the wild mosquitoes on the last. It adds any departures that it finds."""


_PAPERS = {
    "esteva-yang-2005": _Paper(
        "esteva-yang-2005", "the ODE", esteva_yang.FOLLOWED_2005, esteva_yang.solve
    ),
    "esteva-yang-logistic": _Paper(
        "esteva-yang-logistic", "the ODE", esteva_yang.FOLLOWED_LOGISTIC, esteva_yang.solve
    ),
    "white-2010": _Paper("white-2010-sit", "the DDE", white.FOLLOWED, white.solve),
    "cuellar": _Paper("cuellar", "Cuellar's model", cuellar.FOLLOWED, cuellar.solve),
    "von-ende": _Paper("von-ende", "von Ende's model", von_ende.FOLLOWED, von_ende.solve),
}


def predict(setup: Setup) -> Prediction | None:
    if setup.scenario.paper is None:
        return None
    paper = _PAPERS[setup.scenario.paper]
    found = list(departures(setup.scenario, paper.preset, paper.followed))
    try:
        daily, left = paper.solve(setup, found)
    except ValueError as error:
        return Prediction(
            paper.title, None, False, [*found, f"it cannot take these values: {error}"]
        )
    return Prediction(paper.title, daily, bool(left >= 0.5), list(dict.fromkeys(found)))
