"""Both models of Esteva & Yang, with the values of a scenario."""

from dataclasses import replace
from typing import Any

import pandas as pd

from abm.parameters.setup import Setup
from calibration.comparison.papers.reading import (
    adults_asked_for,
    common_death_rate,
    death_rate,
    given,
    hazard,
    only_release,
    only_strain,
    or_one,
    total_capacity,
    window,
)
from calibration.published import esteva_yang_2005, esteva_yang_logistic

_SHARED = [
    *(f"life.{stage}.{key}*" for stage in ("larva", "adult") for key in ("mortality", "survival")),
    *("life.larva.days", "life.female_share", "life.adult.virgin_mortality", "mating.rate"),
    *("oviposition.eggs_per_day", "strains.*.competitiveness", "strains.*.relative_survival.adult"),
    *("start", "start.larvae", "start.males", "start.virgin_females", "start.mated_females"),
]
FOLLOWED_2005 = [*_SHARED, *(f"releases.*.{key}" for key in ("rate", "start", "stop"))]
FOLLOWED_LOGISTIC = [
    *_SHARED,
    *(f"releases.*.{key}" for key in ("count", "ratio", "recruitment.*")),
]


def solve(setup: Setup, found: list[str]) -> tuple[pd.DataFrame, float]:
    scenario, release = setup.scenario, only_release(setup.scenario, found)
    values = _values(setup, found)
    constant = esteva_yang_2005.Parameters(**values, alpha=0.0)
    initial = esteva_yang_2005.State(**esteva_yang_2005.simulate(constant, 0).iloc[0].drop("day"))
    if (start := scenario.start) is not None:
        numbers = (start.larvae, start.virgin_females, start.mated_females, start.males)
        names = ("immatures", "virgin_females", "fertile_females", "wild_males")
        initial = esteva_yang_2005.State(
            **{k: v * scenario.scale for k, v in zip(names, numbers, strict=True)}
        )
    if release is None:
        run = esteva_yang_2005.simulate(constant, scenario.days, initial=initial)
    elif scenario.paper == "esteva-yang-2005":
        alpha = scenario.scale * given(release.rate, "a release by rate")
        first, last = window(scenario, release, found)
        run = esteva_yang_2005.simulate(
            replace(constant, alpha=alpha), scenario.days, initial=initial, start=first, stop=last
        )
    else:
        recruitment = given(release.recruitment, "recruitment")
        logistic = esteva_yang_logistic.Parameters(
            **values, alpha=recruitment.rate, K=recruitment.capacity * scenario.scale
        )
        initial = replace(
            initial, released_males=setup.releases[0].amounts[0] if setup.releases else 0.0
        )
        run = esteva_yang_logistic.simulate(logistic, scenario.days, initial=initial)
    alive = run[["virgin_females", "fertile_females", "sterile_mated_females"]].sum(axis=1)
    daily = run.rename(columns={"immatures": "larvae"}).assign(wild_females=alive)
    left = daily[["larvae", "virgin_females", "fertile_females", "wild_males"]].iloc[-1].sum()
    return daily[
        ["wild_females", "fertile_females", "larvae", "wild_males", "released_males"]
    ], left


def _values(setup: Setup, found: list[str]) -> dict[str, Any]:
    scenario, life = setup.scenario, setup.scenario.life
    strain = only_strain(scenario)
    females, males = death_rate(life.adult, "female"), death_rate(life.adult, "male")
    values: dict[str, Any] = {
        "phi": given(scenario.oviposition.eggs_per_day, "oviposition.eggs_per_day"),
        "gamma": 1 / given(life.larva.days or None, "life.larva.days"),
        "r": life.female_share,
        "beta": given(scenario.mating.rate, "mating.rate"),
        "q": or_one(strain.competitiveness),
        "C": total_capacity(setup),
        "mu_A": common_death_rate(life.larva, "life.larva", found),
        "mu_I": females if life.adult.virgin_mortality is None else life.adult.virgin_mortality,
        "mu_F": females,
        "mu_U": females,
        "mu_M": males,
        "mu_T": males + hazard(or_one(strain.relative_survival.adult)),
    }
    if (adults := adults_asked_for(setup)) is not None:
        wild = esteva_yang_2005.simulate(esteva_yang_2005.Parameters(**values), 0).iloc[0]
        values["C"] *= adults / given(
            wild.drop(["day", "immatures"]).sum() or None, "an equilibrium"
        )
    return values
