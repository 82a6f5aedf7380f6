"""The doses that a search can choose from, and what can keep all of them from working."""

from typing import Any, NamedTuple

import numpy as np

from abm.errors import InputError, quoted, suggest
from abm.parameters.kinds import sex_shares
from abm.parameters.placement import is_log
from abm.parameters.setup import Setup
from abm.parameters.timing import last_day
from abm.scenario.loader import load_scenario
from abm.scenario.schema import Scenario
from abm.scenario.strains import STERILE_SYSTEMS
from abm.studies.prepare import prepare

DOUBLING = 24
"""Sizes rise by about 3% a step."""

_RECENT_DAYS = 30
"""About how long an immigrant and its offspring keep an outcome from holding."""
_SIZES = {
    "count": ("mosquitoes in each release", 0.01, 1e13),
    "rate": ("mosquitoes a day", 0.001, 1e13),
    "ratio": ("for each wild male, in each release", 1e-4, 1e5),
}


class Doses(NamedTuple):
    base: Scenario
    release: str
    field: str
    unit: str
    values: list[float]

    @property
    def key(self) -> str:
        return f"releases.{self.release}.{self.field}"

    @property
    def is_size(self) -> bool:
        return self.field != "stop"

    def scenario(self, index: int) -> Scenario:
        return load_scenario(
            self.base, {"releases": {self.release: {self.field: self.values[index]}}}
        )

    def spelt(self, index: int) -> str:
        return f"{self.key} = {self.values[index]:.10g}"


def list_doses(scenario: Scenario, name: str, vary: str) -> Doses:
    if name not in scenario.releases:
        raise InputError(
            f"The scenario has no release {quoted(name)} to vary."
            f" {suggest(str(name), scenario.releases)}"
        )
    release = scenario.releases[name]
    if release.where.points and is_log(release.where, prepare(scenario).habitat):
        raise InputError(
            f"releases.{name} is a dated log, which fixes its days and numbers. Give plain points."
        )
    if vary == "duration":
        if release.on is not None or (release.every is release.rate is release.recruitment is None):
            raise InputError(
                f"releases.{name} has no duration to vary. Give it `every`, in place of `on`."
            )
        start, step = scenario.day(release.start), release.every or 1
        stops = np.arange(start, scenario.days + 1e-9, step)
        if not len(stops):
            raise InputError(
                f"releases.{name}.start is after the last day. Start sooner, or ask about a later"
                " day."
            )
        return Doses(
            scenario, name, "stop", "the day of the last release", [float(each) for each in stops]
        )
    if release.recruitment is not None or len(set(release.count or ())) > 1:
        raise InputError(
            f"releases.{name} has no one size to vary. Give it one count, rate or ratio, and no"
            " recruitment."
        )
    field = next((each for each in _SIZES if getattr(release, each) is not None), "count")
    unit, least, most = _SIZES[field]
    if field != "ratio":
        unit += f", before the scale of {scenario.scale:g}" if scenario.scale != 1 else ""
        least, most = max(least / scenario.scale, 1e-12), min(most / scenario.scale, 1e15)
    sizes = least * 2 ** (np.arange(int(np.log2(most / least) * DOUBLING)) / DOUBLING)
    return Doses(scenario, name, field, unit, [0.0, *(float(f"{size:.3g}") for size in sizes)])


def obstacles(setup: Setup, doses: Doses, outcome: str, twin: dict[str, Any]) -> list[str]:
    """Why even the largest dose fails, whose setup and mean field these are."""
    scenario, found = setup.scenario, []
    flow, release = scenario.immigration, scenario.releases[doses.release]
    if not len(setup.release_days) and release.trigger is None:
        return [
            f"Nothing is released by day {scenario.days}. Start sooner, or ask about a later day."
        ]
    if (
        outcome == "fixation"
        and release.strain != "wild"
        and scenario.strains[release.strain].system == "wolbachia"
        and not sex_shares(scenario, release)["female"]
    ):
        return ["Only females pass Wolbachia on, and none is released. Set female_share or stage."]
    arriving = (flow.males + flow.virgin_females + flow.mated_females) * scenario.scale
    lasting = last_day(scenario, flow.stop) > scenario.days - _RECENT_DAYS
    if arriving * _RECENT_DAYS > 0.05 and lasting:
        mend = (
            "Raise the threshold" if outcome == "below" else "Ask for an outcome with a threshold"
        )
        found.append(
            f"Immigration brings {arriving:.3g} wild mosquitoes a day, and no release stops them "
            f"coming. {mend}, or cut immigration."
        )
    if (strain := scenario.strains.get(release.strain)) and outcome != "fixation":
        escaping = {"ridl": 1 - strain.lethality, "wolbachia": 1 - strain.incompatibility}.get(
            strain.system, 0
        )
        escaping = strain.residual_fertility if strain.system in STERILE_SYSTEMS else escaping
        if (daughters := escaping * setup.offspring_per_female) >= 0.5:
            fate = "sustains itself" if daughters >= 1 else "declines slowly"
            found.append(
                f"Residual fertility is {escaping:.3g}, so a female mated to a released male still "
                f"leaves {daughters:.2g} daughters when there is no crowding: "
                f"the population {fate} at any dose."
            )
    if release.female_share and release.stage == "male" and outcome != "fixation":
        found.append("The release holds females, and a larger one holds more.")
    if not found and doses.is_size:
        stop = min(scenario.days, *setup.release_days[-1:].tolist(), scenario.days)
        found.append(
            "Time is too short: mosquitoes must still die of age, or releases miss some of them."
            f" The mean field never falls below {twin['least_females']:.3g} wild females with"
            f" releases until day {stop}. Release for longer or at more points, or ask about a"
            " later day."
        )
    elif not found:
        found.append("Releases of this size fall short even if they never stop. Make them larger.")
    return found
