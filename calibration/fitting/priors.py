"""Priors of scenario keys. A fit works on a key's logarithm wherever it must be positive."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from abm.arrays import Array
from abm.errors import InputError, quoted
from abm.scenario.loader import load_scenario
from abm.scenario.schema import Scenario
from abm.studies.sweep import is_whole

MAX_KEYS = 20
_TAIL = 1e-4
_FORMS = "LOW:HIGH, LOW:HIGH:log, normal:MEAN:SD or lognormal:MEDIAN:FACTOR"


class Prior(NamedTuple):
    key: str
    law: Any
    """One of scipy's distributions."""
    low: float
    high: float

    @property
    def logarithmic(self) -> bool:
        return self.low > 0

    def coordinate(self, value: Any) -> Any:
        return np.log(value) if self.logarithmic else value

    def value(self, coordinate: Any) -> Any:
        return np.clip(np.exp(coordinate) if self.logarithmic else coordinate, self.low, self.high)

    def log_density(self, coordinate: Array) -> Array:
        within = (coordinate >= self.coordinate(self.low)) & (
            coordinate <= self.coordinate(self.high)
        )
        density = (
            self.law.logpdf(self.value(np.where(within, coordinate, 0)))
            + self.logarithmic * coordinate
        )
        return np.where(within, density, -np.inf)


def read_priors(scenario: Scenario, given: Mapping[str, str | Sequence[float]]) -> list[Prior]:
    if not isinstance(given, Mapping) or not 0 < len(given) <= MAX_KEYS:
        raise InputError(
            f"Give 1 to {MAX_KEYS} keys to fit, as in --prior landscape.adults_per_site=5:100:log."
        )
    priors = []
    for key, text in given.items():
        law = _law(key, text)
        low, high = (
            end if np.isfinite(end) and (end or law.dist.name != "lognorm") else law.ppf(tail)
            for end, tail in zip(law.support(), (_TAIL, 1 - _TAIL), strict=True)
        )
        if is_whole(scenario, key, (low, high)):
            raise InputError(f"{key} takes only whole numbers, so it cannot be fitted. Use sweep.")
        for end in (low, high):
            try:
                load_scenario(scenario, {key: float(end)})
            except InputError as error:
                raise InputError(
                    f"The prior of {key} reaches {end:.4g}, which cannot be used: {error}"
                ) from None
        priors.append(Prior(key, law, float(low), float(high)))
    return priors


def _law(key: str, given: Any) -> Any:
    try:
        words = given.strip().lower().split(":") if isinstance(given, str) else list(given)
        form = (
            words.pop(0)
            if words[0] in ("uniform", "normal", "lognormal")
            else words.pop()
            if words[-1] == "log"
            else "uniform"
        )
        first, second = map(float, words)
    except (ValueError, TypeError, IndexError):
        form, first, second = "", 0, 0
    if np.isfinite([first, second]).all():
        if form == "uniform" and first < second:
            return stats.uniform(first, second - first)
        if form == "log" and 0 < first < second:
            return stats.loguniform(first, second)
        if form == "normal" and second > 0:
            return stats.norm(first, second)
        if form == "lognormal" and first > 0 and second > 1:
            return stats.lognorm(np.log(second), scale=first)
    raise InputError(f"{key}: {quoted(given)} is not a prior. Write {_FORMS}.")


def values_at(priors: Sequence[Prior], point: Array) -> dict[str, float]:
    return {prior.key: float(prior.value(each)) for prior, each in zip(priors, point, strict=True)}


def at_quantiles(priors: Sequence[Prior], quantiles: Array) -> Array:
    """[point, key]: coordinates."""
    return np.transpose(
        [
            prior.coordinate(prior.law.ppf(each).clip(prior.low, prior.high))
            for prior, each in zip(priors, quantiles.T, strict=True)
        ]
    )
