"""A release as arrivals: one for each set of points that it uses."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from abm.arrays import Array
from abm.errors import InputError
from abm.genetics.genome import embryo_survival
from abm.genetics.system import SEXES
from abm.landscape.dispersal import mean_flight
from abm.landscape.shapes import inside
from abm.parameters.arrivals import Arrival, Cue, Newcomer, newcomer
from abm.parameters.biology import Biology
from abm.parameters.habitat import Habitat, blaming
from abm.parameters.kinds import released_kind, sex_shares
from abm.parameters.placement import Points, choose_points, land, read_listed, under_front
from abm.parameters.pools import EGGS, MALES, MATED, PUPAE, VIRGINS
from abm.parameters.timing import last_day, steps_within, visit_steps
from abm.scenario.programme import Release
from abm.scenario.schema import Scenario
from abm.words import counted

_MAX_ROUNDS = 2_000


class Round(NamedTuple):
    """The visits to one set of points."""

    points: Points
    steps: Array
    amounts: Array


def schedule_releases(
    scenario: Scenario, biology: Biology, habitat: Habitat, wild_males: float, notes: list[str]
) -> Iterator[Arrival]:
    for name, release in scenario.releases.items():
        rounds = plan_rounds(scenario, name, habitat, wild_males, notes)
        newcomers = dict(_released(scenario, release, biology))
        living = sum(newcomers.values())
        flight, lifetime = _flight(release, biology, habitat, max(each.kind for each in newcomers))
        for part, (points, steps, amounts) in enumerate(rounds):
            landing = land(points, habitat.sites.xy, _able(release, habitat), flight, lifetime)
            if landing.reaching < 0.9:
                notes.append(
                    f"releases.{name}: some points are far from any site, and many released there"
                    " never reach one."
                )
            arrival = Arrival(
                name=name,
                source="release",
                newcomers={
                    each: share / living if living else 1.0 for each, share in newcomers.items()
                },
                sites=landing.sites,
                site_shares=landing.shares,
                steps=steps,
                amounts=amounts * living,
                poisson=is_continuous(release) and len(rounds) == 1,
                visits=_first_of_each_day(steps, scenario) * np.count_nonzero(points.weights),
                part=part,
                reaching=landing.reaching,
                follows=release.follow and bool(release.ratio),
                most=(
                    np.inf
                    if release.max_count is None
                    else release.max_count * scenario.scale * living
                ),
                trigger=_cue(scenario, release),
            )
            yield arrival
            if release.recruitment is not None and arrival.amounts.any():
                yield _recruits(arrival, scenario, biology)


def plan_rounds(
    scenario: Scenario, name: str, habitat: Habitat, wild_males: float, notes: list[str]
) -> list[Round]:
    release, where = scenario.releases[name], scenario.releases[name].where
    if release.ratio and not wild_males:
        raise InputError(f"releases.{name}.ratio: there are no wild males on day 0. Give a count.")
    able, total = _able(release, habitat), None
    with blaming(f"releases.{name}.where"):
        if where.points is None:
            points = choose_points(where, habitat, habitat.allowed & able, scenario.landscape.seed)
        else:
            sexes = tuple(
                f"{sex}s" for sex, share in sex_shares(scenario, release).items() if share
            )
            listed = read_listed(where, habitat, sexes)
            notes += listed.notes
            points, total = (
                Points(listed.xy, listed.weights),
                listed.weights.sum() if listed.counted else None,
            )
        _check(points, able, habitat)
        if where.points is not None and listed.when is not None:
            notes.append(
                f"releases.{name}: {where.points.name} is a dated log, so it sets the days and the"
                " numbers."
            )
            return _logged(scenario, release, points, listed.when, notes)
    if release.count is release.rate is release.ratio is total is None:
        raise InputError(
            f"releases.{name} needs a count, rate or ratio, or a count column in its points."
        )
    steps, amounts = _timetable(scenario, release, wild_males, total)
    if where.front is None or not len(steps):
        return [Round(points, steps, amounts)]
    progress = np.round((steps - steps[0]) / max(steps[-1] - steps[0], 1) * 200) / 200
    stages = np.unique(progress)
    return [
        Round(points.only(band), steps[progress == stage], amounts[progress == stage])
        for stage, band in zip(stages, under_front(points, where.front, stages), strict=True)
    ]


def _able(release: Release, habitat: Habitat) -> Array:
    """The sites that can take what is released."""
    return (habitat.site_size > 0) | (release.stage not in ("egg", "pupa"))


def _check(points: Points, able: Array, habitat: Habitat) -> None:
    if points.sites is not None and not able[points.sites].all():
        site = habitat.sites.names[points.sites[~able[points.sites]][0]]
        raise InputError(f"site {site!r} has no container for eggs or pupae. Choose other sites.")
    if habitat.barred and (barred := inside(habitat.barred, points.xy)).any():
        raise InputError(
            f"point {barred.argmax() + 1} lies in landscape.no_release. Move it, or leave it out."
        )


def _logged(
    scenario: Scenario, release: Release, points: Points, when: list, notes: list[str]
) -> list[Round]:
    if release.follow or release.trigger or release.recruitment:
        raise InputError(
            "a dated log cannot be used with follow, trigger or recruitment. Unset that."
        )
    if not isinstance(when[0], float) and scenario.start_date is None:
        raise InputError("the log has dates, so set start_date to the date of day 0.")
    steps = np.floor(
        np.array([scenario.day(each) for each in when]) * scenario.steps_per_day + 0.5
    ).astype(np.int64)
    if steps.min() < 0:
        raise InputError(
            f"the log begins on {min(when)}, before start_date ({scenario.start_date}). Start"
            " sooner."
        )
    due = np.unique(steps[(steps <= scenario.days * scenario.steps_per_day) & (points.weights > 0)])
    if len(due) > _MAX_ROUNDS:
        raise InputError(f"the log has more than the limit of {_MAX_ROUNDS:,} dates.")
    if late := int((steps > scenario.days * scenario.steps_per_day).sum()):
        notes.append(
            f"The run ends on day {scenario.days}, which leaves out {counted(late, 'row')} of the"
            " log."
        )
    rounds = [points.only(steps == step) for step in due]
    return [
        Round(each, due[[index]], scenario.scale * each.weights.sum(keepdims=True))
        for index, each in enumerate(rounds)
    ]


def _flight(release: Release, biology: Biology, habitat: Habitat, kind: int) -> tuple[float, float]:
    """The mean distance flown in a day, and about that in a lifetime."""
    if release.stage in ("egg", "pupa") or release.where.points is release.where.route is None:
        return 0.0, 0.0
    daily = mean_flight(
        habitat.sites.xy, habitat.flights[habitat.flight_by_kind(biology.kinds)[kind]]
    )
    survival = (
        biology.survival[MALES if biology.kinds.male[kind] else MATED, kind]
        ** biology.steps_per_day
    )
    return daily, daily / np.sqrt(max(1 - survival, 0.01))


def _first_of_each_day(steps: Array, scenario: Scenario) -> Array:
    return np.diff(-(-steps // scenario.steps_per_day), prepend=-1) > 0


def _cue(scenario: Scenario, release: Release) -> Cue:
    if (trigger := release.trigger) is None:
        return Cue()
    level = 1 + trigger.margin if trigger.females is None else trigger.females * scenario.scale
    return Cue(trigger.when, level, scenario.day(trigger.after))


def _recruits(first: Arrival, scenario: Scenario, biology: Biology) -> Arrival:
    """The arrivals that keep the expected number alive on the logistic curve."""
    release, founders = scenario.releases[first.name], first.amounts[0]
    assert release.recruitment is not None
    rate, capacity = (release.recruitment.rate, release.recruitment.capacity * scenario.scale)
    if founders > capacity:
        raise InputError(f"releases.{first.name}.recruitment.capacity: is below the first release.")
    survival = biology.survival[MALES, max(each.kind for each in first.newcomers)]
    growth = rate + np.log(max(survival, 1e-300)) * scenario.steps_per_day
    steps = np.arange(
        first.steps[0], round(last_day(scenario, release.stop) * scenario.steps_per_day) + 1
    )
    days = (steps - first.steps[0]) / scenario.steps_per_day
    exponent = np.minimum(-growth * days, 500)
    alive = 1 / (np.exp(exponent) / founders + rate / capacity * days * exprel(exponent))
    amounts = np.maximum(alive[1:] - survival * alive[:-1], 0) * (exponent[1:] < 500)
    visits = _first_of_each_day(steps[1:], scenario) * first.visits[0]
    return replace(first, steps=steps[1:], amounts=amounts, poisson=True, visits=visits)


def is_continuous(release: Release) -> bool:
    return release.rate is not None and release.every is None


def _released(
    scenario: Scenario, release: Release, biology: Biology
) -> Iterator[tuple[Newcomer, float]]:
    kinds = biology.kinds
    kind_of = {sex: released_kind(kinds.genome, release, sex) for sex in SEXES}
    for sex, share in sex_shares(scenario, release).items():
        if not share:
            continue
        adult = MALES if sex == "male" else VIRGINS
        pool = {"egg": EGGS, "pupa": PUPAE, "mated_female": MATED}.get(release.stage, adult)
        mate = kinds.index(*kind_of["male"]) if pool == MATED else None
        living = embryo_survival(kind_of[sex].genotype) if pool == EGGS else 1.0
        yield newcomer(biology, pool, kinds.index(*kind_of[sex]), mate), share * living


def _timetable(
    scenario: Scenario, release: Release, wild_males: float, listed: float | None
) -> tuple[Array, Array]:
    if is_continuous(release):
        steps = steps_within(scenario, release.start, release.stop)
    else:
        steps = visit_steps(scenario, release)
    if release.rate is not None:
        size = scenario.scale * release.rate * (release.every or 1 / scenario.steps_per_day)
    elif release.ratio is not None:
        size = release.ratio * wild_males
    else:
        size = scenario.scale * np.array(release.count or listed)
    order = np.argsort(steps, kind="stable")
    order = order[steps[order] <= scenario.days * scenario.steps_per_day]
    return steps[order], np.broadcast_to(size, steps.shape).astype(float)[order]
