"""Days and dates as steps."""

from datetime import date

import numpy as np

from abm.arrays import Array
from abm.scenario.programme import Visit
from abm.scenario.schema import Scenario


def last_day(scenario: Scenario, stop: float | date | None) -> float:
    return scenario.days if stop is None else min(scenario.days, scenario.day(stop))


def visit_steps(scenario: Scenario, visit: Visit) -> Array:
    """The step nearest to each visit. Listed ones keep their order, and may fall after the end."""
    start = scenario.day(visit.start)
    if visit.on is not None:
        days = np.array([scenario.day(when) for when in visit.on])
    elif visit.every is None:
        days = np.array([start])
    else:
        repeats = np.floor((last_day(scenario, visit.stop) - start) / visit.every + 1e-9)
        days = start + visit.every * np.arange(repeats + 1)
    return np.floor(days * scenario.steps_per_day + 0.5).astype(np.int64)


def steps_within(scenario: Scenario, start: float | date, stop: float | date | None) -> Array:
    """The steps of days `start` to `stop`. Day d runs from time d - 1 to d, so day 0 has none."""
    since, steps = max(scenario.day(start) - 1, 0), scenario.steps_per_day
    return np.arange(round(since * steps), round(last_day(scenario, stop) * steps)) + 1
