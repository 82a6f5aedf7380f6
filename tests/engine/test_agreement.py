"""In a large population, the mean of the individual engine is the mean field."""

import numpy as np
import pytest
from scipy import stats

from tests.helpers import ALPHA, DRIVE, STERILE, expected, simulated

REPLICATES = 24
COUNTS = ["eggs", "larvae", "pupae", "wild_males", "wild_females", "fertile_females"]
BASE = {"scale": 40, "days": 30}
WEEKLY = {"releases.main": {"strain": "sterile", "ratio": 3, "start": 2, "every": 7}}
SIT = STERILE | WEEKLY | {"strains.sterile.competitiveness": 0.6}


def strain(**keys):
    return WEEKLY | {"strains.sterile": keys}


def released(stage, **keys):
    return strain(**keys) | {"releases.main.stage": stage}


CASES = {
    "hyperbolic": SIT,
    "exponential": SIT | {"density": {"form": "exponential", "k": [1, 0.5, 0]}},
    "logistic": SIT | {"density.form": "logistic"},
    "ceiling": SIT | {"density": {"form": "ceiling", "max_survival": 0.9}},
    "power": SIT | {"density": {"form": "power", "exponent": 0.6}},
    "off": SIT | {"density.form": "off", "start": {"males": 20, "mated_females": 20}, "days": 20},
    "power in half days": SIT | {"density.form": "power", "dt": 0.5},
    "meeting": SIT | {"mating.rule": "meeting"},
    "meeting at a rate": SIT | {"mating": {"rule": "meeting", "rate": 0.8}, "dt": 0.5},
    "weighted at a rate": SIT | {"mating": {"rate": 0.5, "delay_days": 1}},
    "remating": SIT | {"mating.remating": 0.5},
    "male window": SIT
    | {"mating": {"male_min_age": 1, "male_max_age": 2}, "life.adult.max_age": 9},
    "batches": SIT
    | {"oviposition": {"eggs_per_batch": 14, "cycle_days": 2.5, "first_after_days": 1.5}},
    "gamma": SIT | {"life.larva.distribution": "gamma", "life.egg.distribution": "exponential"},
    "residual fertility": strain(system="sit", residual_fertility=0.2),
    "hybrid eggs": released("egg", system="hybrid") | {"releases.main.ratio": 15},
    "early bisex RIDL": strain(system="ridl", acts="early"),
    "late bisex RIDL": strain(system="ridl", lethality=0.9),
    "early female RIDL": strain(system="ridl", acts="early", sex="female"),
    "late female RIDL": released("pupa", system="ridl", sex="female"),
    "sex-linked translocation": released("mated_female", system="sex-linked-translocation"),
    "autosomal translocation": released("virgin_female", system="autosomal-translocation"),
    "costly marker": strain(
        system="neutral",
        initial_frequency=0.3,
        relative_fecundity=0.8,
        heterozygote_cost=0.5,
        relative_survival={"larva": 0.9, "emergence": 0.8, "adult": 0.9},
    ),
    "wolbachia": released("egg", system="wolbachia", transmission=0.9, incompatibility=0.8),
    "cross table": strain(**DRIVE),
    "town": SIT
    | {
        "landscape": {
            "houses": 4,
            "containers_per_site": 2,
            "size_cv": 0.5,
            "adults_per_site": 100,
        },
        "dispersal.mean_flight_m": {"male": 6, "female": 2},
        "mating.reach_m": 20,
        "releases.main.where": {"sites": [1]},
        "immigration": {"males": 1, "virgin_females": 1, "mated_females": 1},
    },
}


def largest_gap(result, twin):
    """In units of the limit that sampling error allows, over all quantities and three days."""
    days = [result.scenario.days * third // 3 for third in (1, 2, 3)]
    by_day = result.daily[result.daily.day.isin(days)].groupby("day")[COUNTS]
    gaps = (by_day.mean() - twin.loc[days, COUNTS]).abs() / by_day.sem()
    return np.nanmax(gaps) / stats.t.isf(ALPHA / 2 / gaps.size, REPLICATES - 1)


@pytest.mark.parametrize("case", CASES)
def test_the_engines_agree(case):
    result = simulated(BASE, CASES[case], replicates=REPLICATES)
    assert largest_gap(result, result.mean_field) < 1
    larger_release = {"releases.main.ratio": 1.5 * result.scenario.releases["main"].ratio}
    wrong = expected(BASE, CASES[case], larger_release, {"life.adult.survival": 0.805})
    assert largest_gap(result, wrong) > 1


@pytest.mark.parametrize("case", [name for name in CASES if name not in ("off", "costly marker")])
def test_the_start_is_an_equilibrium(case):
    settings = {"releases.main.ratio": 0, "immigration": "none", "days": 60}
    daily = expected(CASES[case], settings)
    assert (daily[COUNTS] / daily[COUNTS].iloc[0]).to_numpy() == pytest.approx(1, rel=1e-4)
    adults = daily.wild_males[0] + daily.wild_females[0]
    assert adults == pytest.approx(400 if case == "town" else 200)
