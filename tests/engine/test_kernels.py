"""Each process, alone in a scenario, against the distribution that the docs give for it."""

import numpy as np
import pytest
from scipy import stats

from tests.helpers import (
    IMMORTAL,
    STERILE,
    assert_binomial,
    assert_counts_follow,
    assert_sample_follows,
    individuals_on,
    simulated,
)

N = 200_000
BARREN = {"oviposition.eggs_per_day": 0}
CROWDED = IMMORTAL | BARREN | {"landscape.capacity": N / 2, "days": 3}
MANY_SITES = {"landscape.houses": 20_000, "days": 1}


@pytest.mark.parametrize("dt", [1, 0.25])
def test_adults_die_at_their_own_rates(dt):
    rates = {"mortality": {"male": 0.3, "female": 0.1}, "virgin_mortality": 0.2}
    start = {"males": N, "virgin_females": N, "mated_females": N}
    settings = {"life.adult": rates, "start": start, "mating.rate": 0, "dt": dt, "days": 1}
    day = simulated(IMMORTAL, BARREN, settings).daily.iloc[1]
    for name, rate in (("wild_males", 0.3), ("mated_females", 0.1), ("virgin_females", 0.2)):
        assert_binomial(day[name], N, np.exp(-rate), wrong=np.exp(-1.1 * rate))


def test_immatures_die_by_stage():
    survival = {"life.egg.survival": 0.9, "life.larva.survival": 0.7}
    day = simulated(IMMORTAL, survival, {"start": {"eggs": N, "larvae": N}, "days": 1}).daily.iloc[
        1
    ]
    assert_binomial(day.eggs, N, 0.9, wrong=0.89)
    assert_binomial(day.larvae, N, 0.7, wrong=0.69)


def test_adults_die_after_their_last_day():
    settings = {"life.adult": {"survival": 1, "max_age": 3}, "start.pupae": 100, "days": 6}
    daily = simulated(IMMORTAL, BARREN, settings).daily
    assert list(daily.wild_males + daily.wild_females) == [0, 100, 100, 100, 100, 0, 0]


def rounded_gamma(mean, shape, days):
    durations = np.arange(0, 81, 0.002)
    density = stats.gamma(shape, scale=mean / shape).pdf(durations) * 0.002
    return np.array([np.maximum(0, 1 - np.abs(durations - day)) @ density for day in days])


DAYS = np.arange(1, 81)


@pytest.mark.parametrize(
    ("stage", "right", "wrong"),
    [
        ({"days": 4.3}, np.interp(DAYS, [3, 4, 5, 6], [0, 0.7, 0.3, 0]), np.isin(DAYS, [4, 5])),
        (
            {"days": 4, "distribution": "exponential"},
            stats.geom(1 / 4).pmf(DAYS),
            stats.geom(-np.expm1(-1 / 4)).pmf(DAYS),
        ),
        (
            {"days": 8, "distribution": "gamma", "shape": 9},
            rounded_gamma(8, 9, DAYS),
            rounded_gamma(8, 10, DAYS),
        ),
    ],
)
def test_stage_durations(stage, right, wrong):
    settings = {"life.pupa": stage | {"survival": 1}, "start.pupae": N, "days": 80}
    pupae = simulated(IMMORTAL, BARREN, settings).daily.pupae.to_numpy()
    assert_counts_follow(-np.diff(pupae), right, wrong=wrong)


def test_emergence_and_sex_ratio():
    life = {"life.female_share": 0.4, "life.emergence_survival": {"male": 0.9, "female": 0.5}}
    day = simulated(IMMORTAL, BARREN, life, {"start.pupae": N, "days": 1}).daily.iloc[1]
    outcomes = [day.emerged_females, day.wild_males, day.deaths]
    assert_counts_follow(outcomes, [0.2, 0.54, 0.26], wrong=[0.21, 0.53, 0.26])


@pytest.mark.parametrize(
    ("density", "stage", "survival"),
    [
        ({"form": "hyperbolic"}, "larvae", 3 ** (-1 / 4)),
        ({"form": "exponential", "k": 0.2}, "larvae", np.exp(-0.4)),
        ({"form": "ceiling", "max_survival": 0.9}, "eggs", 0.5),
        ({"form": "ceiling", "max_survival": 0.3}, "eggs", 0.3),
        ({"form": "power", "exponent": 0.5}, "eggs", np.exp(-(2**0.5))),
    ],
)
def test_crowding_at_twice_the_capacity(density, stage, survival):
    day = simulated(CROWDED, {"density": density, "start": {stage: N}}).daily.iloc[1]
    assert_binomial(day[stage], N, survival, wrong=survival - 0.01)


def test_crowding_depends_on_larval_age():
    density = {"form": "exponential", "k": [0, 0.3, 0]}
    larvae = simulated(CROWDED, {"density": density, "start.larvae": N}).daily.larvae
    assert larvae[1] == N
    assert_binomial(larvae[2], N, np.exp(-0.6), wrong=np.exp(-0.63))
    assert larvae[3] == larvae[2]


def test_crowding_is_by_container_and_not_by_site():
    landscape = {"houses": 50_000, "containers_per_site": 2, "capacity": 1}
    settings = {"landscape": landscape, "density.form": "ceiling", "start.eggs": 100_000, "days": 1}
    result = simulated(IMMORTAL, BARREN, settings)
    # Two eggs live if they are apart, and else each has an even chance.
    survivors = result.sites.query("day == 1").eggs.value_counts().sort_index()
    assert_counts_follow(survivors, [1 / 8, 1 / 4, 5 / 8], wrong=[1 / 8, 3 / 8, 4 / 8])


def test_logistic_laying_fills_places_one_by_one():
    settings = {"density.form": "logistic", "landscape.capacity": 10, "oviposition.eggs_per_day": 8}
    result = simulated(IMMORTAL, MANY_SITES, settings, {"start.mated_females": 20_000})
    eggs = result.sites.query("day == 1").eggs
    assert_sample_follows(eggs, stats.binom(10, -np.expm1(-0.8)), wrong=stats.binom(10, 0.56))


def test_eggs_laid_are_poisson():
    eggs = (
        simulated(IMMORTAL, MANY_SITES, {"start.mated_females": 40_000})
        .sites.query("day == 1")
        .eggs
    )
    assert_sample_follows(eggs, stats.poisson(6), wrong=stats.poisson(6.15))


def test_batches_follow_the_gonotrophic_cycle():
    laying = {"eggs_per_batch": 50, "first_after_days": 4, "cycle_days": 3}
    settings = {"oviposition": laying, "life.egg.days": 30, "days": 12}
    daily = simulated(IMMORTAL, settings, {"start": {"males": 5, "virgin_females": 5}}).daily
    assert list(daily.day[daily.eggs_laid > 0]) == [5, 8, 11]


def test_eggs_spread_over_containers_by_size(write):
    containers = write("containers.csv", "site,size\n1,1\n1,3\n1,6\n")
    eggs = individuals_on(
        1, IMMORTAL, {"landscape.containers": containers, "start.mated_females": 30_000}
    )
    counts = eggs.container.value_counts().sort_index()
    assert_counts_follow(counts, [1, 3, 6], wrong=[1, 3.2, 6])


RIVALS = IMMORTAL | BARREN | STERILE | {"days": 1, "releases.main.count": 300}
RIVALS |= {"strains.sterile.competitiveness": 0.5, "start": {"males": 100, "virgin_females": N}}


@pytest.mark.parametrize(
    ("mating", "wild", "sterile"),
    [
        ({"rule": "weighted"}, 0.4, 0.6),
        ({"rule": "weighted", "rate": 1}, 0.4 * (1 - np.exp(-1)), 0.6 * (1 - np.exp(-1))),
        ({"rule": "meeting"}, 0.25, 0.375),
        ({"rule": "meeting", "rate": 1}, 0.4 * (1 - np.exp(-0.625)), 0.6 * (1 - np.exp(-0.625))),
        ({"matrix": {"sterile": {"wild": 0.5}}}, 4 / 7, 3 / 7),
    ],
)
def test_mating_rules(mating, wild, sterile):
    day = simulated(RIVALS, {"mating": mating}).daily.iloc[1]
    fates = [day.fertile_females, day.mated_females - day.fertile_females, day.virgin_females]
    single = round(1 - wild - sterile, 12)
    assert_counts_follow(
        fates, [wild, sterile, single], wrong=[wild + 0.01, sterile - 0.01, single]
    )


def test_remating():
    start = {"start": {"males": 100, "mated_females": N}, "mating.remating": 0.3}
    day = simulated(RIVALS, start).daily.iloc[1]
    assert_binomial(day.fertile_females, N, 1 - 0.3 * 0.6, wrong=1 - 0.32 * 0.6)


@pytest.mark.parametrize(
    ("mating", "first_day"),
    [
        ({}, 1),
        ({"delay_days": 2}, 3),
        ({"male_min_age": 3}, 4),
        ({"delay_days": 2, "male_max_age": 1}, None),
    ],
)
def test_mating_waits_for_both_sexes(mating, first_day):
    daily = simulated(IMMORTAL, BARREN, {"start.pupae": 100, "mating": mating, "days": 6}).daily
    assert next(iter(daily.day[daily.mated_females > 0]), None) == first_day


@pytest.mark.parametrize(("reach", "mated"), [(0, [1, 0, 0]), (20, [1, 1, 0]), (40, [1, 1, 1])])
def test_only_males_within_reach_mate(reach, mated):
    males = {"strain": "wild", "count": 1, "where": {"sites": [1]}}
    settings = {"landscape": {"houses": 3, "houses_per_row": 3}, "mating.reach_m": reach, "days": 1}
    result = simulated(IMMORTAL, settings, {"releases.main": males, "start.virgin_females": 3})
    assert list(result.sites.query("day == 1").fertile_females) == mated


def test_dispersal_follows_each_sexs_matrix(write):
    matrix = {
        "male": write("male.csv", "from,to,probability\n1,2,0.3\n1,3,0.1\n"),
        "female": write("female.csv", "from,to,probability\n1,3,0.5\n"),
    }
    pupae = {
        "strain": "wild",
        "stage": "pupa",
        "female_share": 0.5,
        "count": N,
        "where": {"sites": [1]},
    }
    settings = {
        "landscape.houses": 3,
        "dispersal.matrix": matrix,
        "releases.main": pupae,
        "start": {},
    }
    adults = individuals_on(1, IMMORTAL, BARREN, settings)
    counts = adults.groupby(["sex", "site"], observed=False).size()
    assert_counts_follow(counts["male"], [0.6, 0.3, 0.1], wrong=[0.6, 0.29, 0.11])
    assert_counts_follow(counts["female"], [0.5, 0, 0.5], wrong=[0.51, 0, 0.49])


def test_immigration_is_poisson():
    daily = simulated(
        IMMORTAL, {"immigration.males": 2.5, "start": {}, "days": 200}, replicates=100
    ).daily
    assert_sample_follows(
        daily.immigrants[daily.day > 0], stats.poisson(2.5), wrong=stats.poisson(2.6)
    )


def test_contaminating_females():
    release = {"releases.main.count": N, "releases.main.female_share": 0.02, "start": {}, "days": 1}
    day = simulated(IMMORTAL, STERILE, release).daily.iloc[0]
    assert day.released_males + day.released_females == N
    assert_binomial(day.released_females, N, 0.02, wrong=0.023)


def test_founders_leave_a_stage_evenly():
    """At equilibrium, as many hatch on the first day as on any other."""
    egg = {"days": 8, "distribution": "gamma", "shape": 4, "survival": 0.9}
    settings = {"life.egg": egg, "oviposition.eggs_per_day": 6, "scale": 100, "days": 1}
    result = simulated(settings)
    larvae = individuals_on(1, settings).query("state == 'larva' and age_days == 0")
    twin = result.mean_field.iloc[1]
    hatching = twin.eggs_laid - 0.1 * twin.eggs
    assert_binomial(len(larvae), result.daily.eggs[0], hatching / twin.eggs, wrong=0.9 / 8)
