"""What a scenario does, in sentences. They come from its timetable, so they say what was run."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from abm.arrays import Array
from abm.parameters.kinds import sex_shares
from abm.parameters.placement import is_log, sites_of
from abm.parameters.pools import MALES, POOLS
from abm.parameters.releases import Round, is_continuous, plan_rounds
from abm.parameters.setup import Setup
from abm.parameters.timing import last_day, visit_steps
from abm.scenario.programme import Release, Treatment
from abm.scenario.schema import Scenario
from abm.scenario.strains import STERILE_SYSTEMS, Strain
from abm.scenario.where import Where
from abm.words import counted, percent, short

_STAGES = {"male": "males", "virgin_female": "virgin females", "mated_female": "mated females"}
_STAGES |= {"pupa": "pupae", "egg": "eggs"}
_SYSTEMS = {
    "sit": "sterilised mosquitoes",
    "hybrid": "sterile hybrids",
    "ridl": "a dominant lethal gene (RIDL)",
    "sex-linked-translocation": "a sex-linked translocation",
    "autosomal-translocation": "an autosomal translocation",
    "wolbachia": "a Wolbachia infection",
    "neutral": "a neutral marker",
    "table": "inherited by a table of crosses",
}
_METHODS = {
    "larvicide": "kills {} of the larvae",
    "adulticide": "kills {} of the adults",
    "removal": "removes {} of the containers",
}
_AREAS = {"edge": ", along the edge", "centre": ", in the centre", "density": ", by their capacity"}
_EVENTS = {"above": "rise above", "below": "fall below", "peak": "peak", "trough": "reach a trough"}


def programme(setup: Setup) -> Iterator[str]:
    scenario = setup.scenario
    yield _start(setup)
    for name, strain in scenario.strains.items():
        yield f"Strain “{name}”: {'; '.join(_strain(strain))}."
    for name in scenario.releases:
        yield f"Release “{name}”: {_release(setup, name)}."
    if not scenario.releases:
        yield "Nothing is released."
    for name, treatment in scenario.treatments.items():
        yield f"Treatment “{name}”: {_treatment(setup, treatment)}."
    yield f"Wild mosquitoes from outside: {_immigration(setup)}."
    if scenario.dispersal.edge == "open":
        yield "Adults that fly off the map are lost."
    yield _weather(scenario)


def _start(setup: Setup) -> str:
    if setup.equilibrium:
        who = f"{_about(sum(each.sum() for each in setup.equilibrium.numbers[MALES:]))} wild adults"
    else:
        given = [each for each in setup.arrivals if each.source == "start"]
        parts = [f"{_about(each.amounts[0])} {each.name.replace('_', ' ')}" for each in given]
        who = ", ".join(parts) or "no mosquitoes"
    sites, days = counted(len(setup.habitat.sites), "site"), counted(setup.scenario.days, "day")
    return f"The run starts with {who} at {sites}, and lasts {days}."


def _strain(strain: Strain) -> Iterator[str]:
    yield _SYSTEMS.get(strain.system, strain.system)
    mating = 1 if strain.competitiveness is None else strain.competitiveness
    yield f"its males have {percent(mating, 1)} of a wild male's mating success"
    if strain.system in STERILE_SYSTEMS:
        yield f"{percent(strain.residual_fertility, 1)} of the eggs that they father can hatch"
    if strain.karyotypes:
        yield "some karyotypes have values of their own"


def _release(setup: Setup, name: str) -> str:
    scenario, release = setup.scenario, setup.scenario.releases[name]
    rounds = plan_rounds(scenario, name, setup.habitat, setup.programme.wild_males, [])
    steps = np.concatenate([[], *(each.steps for each in rounds)])
    amounts = np.concatenate([[], *(each.amounts for each in rounds)])
    if not amounts.any():
        return "nothing within the run"
    steps, amounts = steps[amounts > 0], amounts[amounts > 0]
    logged = is_log(release.where, setup.habitat)
    if is_continuous(release) and not logged:
        size = f"{short(amounts[0] * scenario.steps_per_day)} {_who(scenario, release)} a day"
        when = _span(scenario, np.ceil(steps / scenario.steps_per_day), bool(release.trigger))
    else:
        size = _size(scenario, release, amounts, logged)
        when = _visits(scenario, steps, None if logged else release.every, bool(release.trigger))
    words = f"{size}, of the strain “{release.strain}”, {_points(setup, release, rounds)}, {when}"
    return words + _conditions(scenario, release)


def _who(scenario: Scenario, release: Release) -> str:
    female = sex_shares(scenario, release)["female"]
    if release.stage == "male":
        return f"adults ({percent(female, 1)} female)" if female else "males"
    if release.stage in ("egg", "pupa"):
        share = f"{percent(female, 1)} female" if female else "all male"
        return f"{_STAGES[release.stage]} ({share})"
    return _STAGES[release.stage]


def _size(scenario: Scenario, release: Release, amounts: Array, logged: bool) -> str:
    who, most = _who(scenario, release), np.inf
    if release.max_count is not None:
        most = release.max_count * scenario.scale
    if release.follow and release.ratio:
        limit = f" (at most {_about(most)})" if most < np.inf else ""
        return f"{who} at {short(release.ratio)} to 1 with the wild males of the day before{limit}"
    low, high = (_about(min(each, most)) for each in (amounts.min(), amounts.max()))
    size = f"{low} {who}" if low == high else f"{low} to {high} {who}"
    if release.ratio and not logged and amounts.max() <= most:
        return f"{size} ({short(release.ratio)} for each wild male of day 0)"
    return size


def _conditions(scenario: Scenario, release: Release) -> str:
    if (trigger := release.trigger) is not None:
        level = "" if trigger.females is None else f" {_about(trigger.females * scenario.scale)}"
        return f", counted from when the wild females {_EVENTS[trigger.when]}{level}, if they do"
    if (recruitment := release.recruitment) is not None:
        return (
            f". More follow until {_day(scenario, last_day(scenario, release.stop))}, while fewer "
            f"than {_about(recruitment.capacity * scenario.scale)} are alive"
        )
    return ""


def _treatment(setup: Setup, treatment: Treatment) -> str:
    scenario, habitat = setup.scenario, setup.habitat
    steps = visit_steps(scenario, treatment)
    if not len(steps := steps[steps <= scenario.days * scenario.steps_per_day]):
        return "nothing within the run"
    sites = sites_of(treatment.where, habitat, habitat.zone, scenario.landscape.seed)
    effect = _METHODS[treatment.method].format(percent(treatment.share, 1))
    if treatment.lasting_days:
        effect += f" for {counted(treatment.lasting_days, 'day')}"
    where = _sites(setup, len(sites)) + _rule(treatment.where)
    return f"{effect}, {where}, {_visits(scenario, steps, treatment.every)}"


def _immigration(setup: Setup) -> str:
    scenario = setup.scenario
    for each in setup.arrivals:
        if each.source == "immigration" and len(each.steps):
            where = _sites(setup, len(each.sites)) + _rule(scenario.immigration.where)
            when = _span(scenario, np.ceil(each.steps / scenario.steps_per_day))
            rates = {name: getattr(scenario.immigration, name) for name in POOLS[MALES:]}
            who = " and ".join(
                f"{short(rate * scenario.scale)} {name.replace('_', ' ')}"
                for name, rate in rates.items()
                if rate
            )
            return f"{who} a day, {where}, {when}"
    return "none"


def _weather(scenario: Scenario) -> str:
    if (weather := scenario.weather) is None:
        return "There are no seasons."
    if weather.file is not None:
        return f"The weather comes from {weather.file.name}."
    swing = f"swings by {weather.amplitude_c:g} °C around" if weather.amplitude_c else "stays at"
    return f"The temperature {swing} {weather.mean_c:g} °C."


def _visits(scenario: Scenario, steps: Array, every: float | None, relative: bool = False) -> str:
    span = _span(scenario, steps / scenario.steps_per_day, relative)
    if len(steps) == 1:
        return f"once, {span}"
    pace = "" if every is None else ", daily" if every == 1 else f", every {every:g} days"
    return f"{'up to ' * relative}{len(steps):,} times{pace}, {span}"


def _span(scenario: Scenario, days: Array, relative: bool = False) -> str:
    first, last = (_day(scenario, each, relative) for each in (days.min(), days.max()))
    return f"on {first}" if first == last else f"from {first} to {last}"


def _day(scenario: Scenario, day: float, relative: bool = False) -> str:
    if scenario.start_date is None or relative:
        return f"day {day:g}"
    return f"day {day:g} ({scenario.start_date + timedelta(int(day))})"


def _points(setup: Setup, release: Release, rounds: list[Round]) -> str:
    used = [each.points.only(each.points.weights > 0) for each in rounds]
    sites = [each.sites for each in used if each.sites is not None]
    if sites:
        return _sites(setup, len(np.unique(np.concatenate(sites)))) + _rule(release.where)
    count = len(np.unique(np.concatenate([each.xy for each in used]), axis=0))
    return f"at {counted(count, 'point')}{_rule(release.where)}"


def _sites(setup: Setup, count: int) -> str:
    total = len(setup.habitat.sites)
    if count < total:
        return f"at {count:,} of the {total:,} sites"
    return "at every site" if total > 1 else "at the one site"


def _rule(where: Where) -> str:
    if where.grid is not None:
        return f", on a {where.grid:g} m grid"
    if where.front is not None:
        return f", under a front {where.front:g} m wide that rolls across the map"
    if where.points is not None:
        return f", as listed in {where.points.name}"
    if where.route is not None:
        return f", along the route in {where.route.name}"
    if where.random or where.productive:
        return ", chosen at random" if where.random else ", the most productive"
    return _AREAS.get(where.area, "")


def _about(number: float) -> str:
    return short(round(number) if number >= 10 else number)
