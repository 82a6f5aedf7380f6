"""Releases, immigration and given starting numbers: who arrives, where and when."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, SupportsInt

import numpy as np
from scipy.special import exprel

from abm.arrays import Array
from abm.errors import InputError
from abm.genetics.genome import embryo_survival
from abm.genetics.system import SEXES
from abm.parameters.biology import Biology
from abm.parameters.habitat import Habitat, blaming
from abm.parameters.kinds import released_kind, sex_shares
from abm.parameters.pools import EGGS, LARVAE, MALES, MATED, POOLS, PUPAE, VIRGINS
from abm.parameters.timing import last_day, steps_within, visit_steps
from abm.scenario.programme import Release
from abm.scenario.schema import Scenario


class Newcomer(NamedTuple):
    pool: int
    kind: int
    mate: int
    """For a mated female, her mate's kind, counted from the first male kind."""
    age: int


class Cue(NamedTuple):
    when: str | None = None
    level: float = 0.0
    armed_on: float = 0.0


@dataclass(frozen=True)
class Arrival:
    name: str
    source: Literal["start", "release", "immigration"]
    newcomers: dict[Newcomer, float]
    """Shares that add up to 1."""
    sites: Array
    site_shares: Array
    steps: Array
    amounts: Array
    """The number that arrives at each of those steps, over all sites."""
    poisson: bool
    """Whether the amounts are means of Poisson counts, or else exact."""
    visits: Array
    """By step: the release points visited."""
    follows: bool = False
    """Whether the amounts rise and fall with the wild males."""
    most: float = np.inf
    trigger: Cue = Cue()  # noqa: RUF009 (a tuple)


def schedule_arrivals(
    scenario: Scenario, biology: Biology, habitat: Habitat, wild_males: float
) -> list[Arrival]:
    releases = [
        _release(name, scenario, biology, habitat, wild_males) for name in scenario.releases
    ]
    return [
        *_starting_numbers(scenario, biology, habitat),
        *releases,
        *(
            _recruits(each, scenario, biology)
            for each in releases
            if _recruits_more(each, scenario)
        ),
        *_immigration(scenario, biology, habitat),
    ]


def _newcomer(
    biology: Biology, pool: int, kind: SupportsInt, mate: SupportsInt | None = None
) -> Newcomer:
    """Adults arrive ready to mate, and eggs join the first stage that is not skipped."""
    mating = biology.mating
    age = 0 if pool < MALES else mating.youngest_male if pool == MALES else mating.youngest_female
    return Newcomer(
        biology.first_stage if pool == EGGS else pool,
        int(kind),
        0 if mate is None else int(mate) - biology.kinds.females,
        min(age, biology.oldest_adult),
    )


def _release(
    name: str, scenario: Scenario, biology: Biology, habitat: Habitat, wild_males: float
) -> Arrival:
    release = scenario.releases[name]
    if release.ratio and not wild_males:
        raise InputError(f"releases.{name}.ratio: there are no wild males on day 0. Give a count.")
    with blaming(f"releases.{name}.where"):
        sites = habitat.select(release.where)
        if release.stage in ("egg", "pupa"):
            sites = _with_containers(sites, habitat, named=release.where.sites is not None)
    sites, points = np.unique(sites, return_counts=True)
    newcomers = dict(_released(scenario, release, biology))
    living = sum(newcomers.values())
    steps, amounts = _timetable(scenario, release, wild_males)
    return Arrival(
        name=name,
        source="release",
        newcomers={each: share / living if living else 1.0 for each, share in newcomers.items()},
        sites=sites,
        site_shares=points / points.sum(),
        steps=steps,
        amounts=amounts * living,
        poisson=is_continuous(release),
        visits=_first_of_each_day(steps, scenario) * points.sum(),
        follows=release.follow and bool(release.ratio),
        most=np.inf if release.max_count is None else release.max_count * scenario.scale * living,
        trigger=_cue(scenario, release),
    )


def _first_of_each_day(steps: Array, scenario: Scenario) -> Array:
    return np.diff(-(-steps // scenario.steps_per_day), prepend=-1) > 0


def _cue(scenario: Scenario, release: Release) -> Cue:
    if (trigger := release.trigger) is None:
        return Cue()
    level = 1 + trigger.margin if trigger.females is None else trigger.females * scenario.scale
    return Cue(trigger.when, level, scenario.day(trigger.after))


def _recruits_more(first: Arrival, scenario: Scenario) -> bool:
    return scenario.releases[first.name].recruitment is not None and bool(first.amounts.any())


def _recruits(first: Arrival, scenario: Scenario, biology: Biology) -> Arrival:
    """The arrivals that keep the expected number alive on the logistic curve."""
    release, founders = scenario.releases[first.name], first.amounts[0]
    assert release.recruitment is not None
    rate, capacity = release.recruitment.rate, release.recruitment.capacity * scenario.scale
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


def _with_containers(sites: Array, habitat: Habitat, named: bool) -> Array:
    dry = habitat.site_size[sites] == 0
    if dry.all() or (named and dry.any()):
        site = habitat.sites.names[sites[dry][0]]
        raise InputError(f"site {site!r} has no container for eggs or pupae. Choose other sites.")
    return sites[~dry]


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
        yield _newcomer(biology, pool, kinds.index(*kind_of[sex]), mate), share * living


def _timetable(scenario: Scenario, release: Release, wild_males: float) -> tuple[Array, Array]:
    if is_continuous(release):
        steps = steps_within(scenario, release.start, release.stop)
    else:
        steps = visit_steps(scenario, release)
    if release.rate is not None:
        size = scenario.scale * release.rate * (release.every or 1 / scenario.steps_per_day)
    elif release.ratio is not None:
        size = release.ratio * wild_males
    else:
        size = scenario.scale * np.array(release.count)
    order = np.argsort(steps, kind="stable")
    order = order[steps[order] <= scenario.days * scenario.steps_per_day]
    return steps[order], np.broadcast_to(size, steps.shape).astype(float)[order]


def _immigration(scenario: Scenario, biology: Biology, habitat: Habitat) -> Iterator[Arrival]:
    flow, kinds = scenario.immigration, biology.kinds
    with blaming("immigration.where"):
        sites = habitat.select(flow.where)
    female, male = (kinds.index(kinds.genome.wild(sex)) for sex in SEXES)
    rates = {
        _newcomer(biology, MALES, male): flow.males,
        _newcomer(biology, VIRGINS, female): flow.virgin_females,
        _newcomer(biology, MATED, female, male): flow.mated_females,
    }
    if total := sum(rates.values()):
        steps = steps_within(scenario, flow.start, flow.stop)
        sites = np.unique(sites)
        yield Arrival(
            name="immigration",
            source="immigration",
            newcomers={each: rate / total for each, rate in rates.items() if rate},
            sites=sites,
            site_shares=np.full(len(sites), 1 / len(sites)),
            steps=steps,
            amounts=np.full(len(steps), total * scenario.scale / scenario.steps_per_day),
            poisson=True,
            visits=np.zeros(len(steps)),
        )


def _starting_numbers(scenario: Scenario, biology: Biology, habitat: Habitat) -> Iterator[Arrival]:
    females, males = (biology.kinds.founder_shares(sex) for sex in SEXES)
    both = scenario.life.female_share * females + (1 - scenario.life.female_share) * males
    shares = {EGGS: both, LARVAE: both, PUPAE: both, MALES: males, VIRGINS: females, MATED: females}
    sites = np.flatnonzero(habitat.site_size)
    for pool, name in enumerate(POOLS):
        if scenario.start is None or not (count := getattr(scenario.start, name)):
            continue
        mates = (
            {mate: males[mate] for mate in np.flatnonzero(males)} if pool == MATED else {None: 1}
        )
        yield Arrival(
            name=name,
            source="start",
            newcomers={
                _newcomer(biology, pool, kind, mate): shares[pool][kind] * mate_share
                for kind in np.flatnonzero(shares[pool])
                for mate, mate_share in mates.items()
            },
            sites=sites,
            site_shares=habitat.site_size[sites] / habitat.site_size.sum(),
            steps=np.zeros(1, dtype=np.int64),
            amounts=np.array([count * scenario.scale]),
            poisson=False,
            visits=np.zeros(1),
        )
