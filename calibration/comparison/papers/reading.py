"""Reading a scenario as a published model would. `found` gathers departures on the way."""

from math import log
from typing import Any

from abm.parameters.setup import Setup
from abm.scenario.life import Mortal
from abm.scenario.programme import Release
from abm.scenario.schema import Scenario
from abm.scenario.strains import Strain

TIMING = [f"releases.*.{key}" for key in ("start", "every", "stop", "count", "rate", "ratio")]
ADULT_SURVIVAL = ["life.adult.mortality*", "life.adult.survival*"]


def only_strain(scenario: Scenario) -> Strain:
    return next(iter(scenario.strains.values()), Strain.model_validate({"system": "sit"}))


def only_release(scenario: Scenario, found: list[str]) -> Release | None:
    if len(scenario.releases) > 1:
        found.append("there is more than one release, and only the first is followed")
    return next(iter(scenario.releases.values()), None)


def window(scenario: Scenario, release: Release, found: list[str]) -> tuple[int, int | None]:
    first = whole_days(scenario.day(release.start), "the release's start", found)
    return first, None if release.stop is None else whole_days(
        scenario.day(release.stop), "the release's stop", found
    )


def total_capacity(setup: Setup) -> float:
    return float(setup.capacity * setup.habitat.site_size.sum())


def adults_asked_for(setup: Setup) -> float | None:
    each = setup.scenario.landscape.adults_per_site
    return None if each is None else each * len(setup.habitat.sites) * setup.scenario.scale


def hazard(survival: float) -> float:
    return -log(given(survival or None, "a survival above 0"))


def death_rate(stage: Mortal, sex: str) -> float:
    return hazard(stage.daily_survival(sex))


def common_death_rate(stage: Mortal, key: str, found: list[str]) -> float:
    if death_rate(stage, "male") != death_rate(stage, "female"):
        found.append(f"survival under {key} differs between the sexes")
    return death_rate(stage, "female")


def whole_days(days: float, key: str, found: list[str]) -> int:
    if days != round(days):
        found.append(f"{key} is not a whole number of days")
    return round(days)


def or_one(value: float | None) -> float:
    return 1.0 if value is None else value


def given(value: Any, what: str) -> Any:
    if value is None:
        raise ValueError(f"it needs {what}")
    return value


def require_daily_steps(scenario: Scenario, found: list[str]) -> None:
    if scenario.steps_per_day > 1:
        found.append(f"dt is {scenario.dt:g}, where the published model steps by whole days")
