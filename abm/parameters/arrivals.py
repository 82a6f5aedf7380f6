"""Who arrives, where and when; and the wild arrivals: immigrants and given starting numbers."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, SupportsInt

import numpy as np

from abm.arrays import Array
from abm.genetics.system import SEXES
from abm.parameters.biology import Biology
from abm.parameters.habitat import Habitat, blaming
from abm.parameters.placement import sites_of
from abm.parameters.pools import EGGS, LARVAE, MALES, MATED, POOLS, PUPAE, VIRGINS
from abm.parameters.timing import steps_within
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
    part: int = 0
    """Its number among the arrivals of one release."""
    reaching: float = 1.0
    """The share of the amounts that reaches a site. The rest die on the way."""
    follows: bool = False
    """Whether the amounts rise and fall with the wild males."""
    most: float = np.inf
    trigger: Cue = Cue()  # noqa: RUF009 (a tuple)


def wild_arrivals(scenario: Scenario, biology: Biology, habitat: Habitat) -> list[Arrival]:
    return [
        *_starting_numbers(scenario, biology, habitat),
        *_immigration(scenario, biology, habitat),
    ]


def newcomer(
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


def _immigration(scenario: Scenario, biology: Biology, habitat: Habitat) -> Iterator[Arrival]:
    flow, kinds = scenario.immigration, biology.kinds
    with blaming("immigration.where"):
        sites = sites_of(
            flow.where, habitat, np.ones(len(habitat.sites), bool), scenario.landscape.seed
        )
    female, male = (kinds.index(kinds.genome.wild(sex)) for sex in SEXES)
    rates = {
        newcomer(biology, MALES, male): flow.males,
        newcomer(biology, VIRGINS, female): flow.virgin_females,
        newcomer(biology, MATED, female, male): flow.mated_females,
    }
    if total := sum(rates.values()):
        steps = steps_within(scenario, flow.start, flow.stop)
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
                newcomer(biology, pool, kind, mate): shares[pool][kind] * mate_share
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
