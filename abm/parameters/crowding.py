"""The density forms. Each depends on `pressure`: a container's load over its capacity K.

Both engines call these functions, one with numbers and the other with arrays.
"""

from typing import Any, NamedTuple

import numpy as np

from abm.arrays import Array
from abm.scenario.schema import Scenario

OFF, LOGISTIC, CEILING, POWER, EXPONENTIAL, HYPERBOLIC = range(6)
_FORMS = ("off", "logistic", "ceiling", "power", "exponential", "hyperbolic")
COHORT_FORMS = (CEILING, POWER)
LARVAL_FORMS = (EXPONENTIAL, HYPERBOLIC)


class Crowding(NamedTuple):
    form: int
    max_survival: float
    exponent: float
    steps_per_day: int
    strength: Array
    """Per step, on each day of larval life. The last holds for older larvae."""


def tabulate_crowding(scenario: Scenario) -> Crowding:
    density = scenario.density
    form = _FORMS.index(density.form)
    daily = [1 / scenario.life.larva.days] if form == HYPERBOLIC else density.k
    strength = np.array(daily) / scenario.steps_per_day
    return Crowding(form, density.max_survival, density.exponent, scenario.steps_per_day, strength)


def cohort_survival(rule: Crowding, pressure: Any) -> Any:
    """The share of a day's eggs that live. The load is those eggs."""
    if rule.form == CEILING:
        return np.minimum(rule.max_survival, 1 / np.maximum(pressure, 1e-300))
    return rule.max_survival * np.exp(
        -(np.minimum(pressure, 700 ** (1 / rule.exponent)) ** rule.exponent)
    )


def larval_survival(rule: Crowding, pressure: Any, strength: Any) -> Any:
    """The share of larvae that live through a step. The load is all larvae."""
    if rule.form == EXPONENTIAL:
        return np.exp(-strength * pressure)
    return (1 + pressure) ** -strength
