"""Von Ende's model, with the values of a scenario."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from abm.parameters.pools import LARVAE, MALES, MATED, PUPAE, VIRGINS
from abm.parameters.setup import Setup
from abm.scenario.schema import Scenario
from calibration.comparison.papers.reading import (
    ADULT_SURVIVAL,
    TIMING,
    common_death_rate,
    given,
    only_strain,
    or_one,
    require_daily_steps,
    total_capacity,
    whole_days,
)
from calibration.published import von_ende

FOLLOWED = [
    *(*TIMING, *ADULT_SURVIVAL, "releases.*.on", "releases.*.stage", "releases.*.female_share"),
    *("life.larva.days", "life.emergence_survival.*", "density.k", "oviposition.eggs_per_day"),
    *("landscape.containers_per_site", "immigration.males", "immigration.mated_females"),
    *(
        "mating.matrix*",
        "strains.*.competitiveness",
        "strains.*.relative_survival.adult",
    ),
    *("strains.*.Tm/+m.relative_fecundity", "strains.*.heterozygote_cost"),
]


def solve(setup: Setup, found: list[str]) -> tuple[pd.DataFrame, float]:
    scenario, life, strain = setup.scenario, setup.scenario.life, only_strain(setup.scenario)
    require_daily_steps(scenario, found)
    doubled = getattr(strain.karyotypes.get("Tm/+m"), "relative_fecundity", None)
    if doubled not in (None, 1, 2):
        found.append("the fecundity of Tm/+m is neither the right 1 nor the published 2")
    days, k = whole_days(life.larva.days, "life.larva.days", found), scenario.density.k
    by_day = [k[min(day, len(k) - 1)] for day in range(max(days, 1))]
    if by_day[-1]:
        found.append("density.k is not 0 on the last larval day")
    survival, flow = (
        float(np.exp(-common_death_rate(life.adult, "life.adult", found))),
        scenario.immigration,
    )
    model = von_ende.Parameters(
        as_published=doubled == 2,
        pots=total_capacity(setup),
        eggs_per_day=given(scenario.oviposition.eggs_per_day, "oviposition.eggs_per_day"),
        adult_survival=survival,
        translocated_survival=survival * or_one(strain.relative_survival.adult),
        emergence=life.emergence_survival.female,
        k=tuple(by_day[:-1]),
        competitiveness=tuple(
            tuple(_weight(scenario, male, female) for female in von_ende.FEMALES)
            for male in von_ende.MALES
        ),
        immigrant_males=flow.males * scenario.scale,
        immigrant_females=flow.mated_females * scenario.scale,
    )
    if any(each.relative_survival.adult is not None for each in strain.karyotypes.values()) or (
        strain.heterozygote_cost != 1 and or_one(strain.relative_survival.adult) != 1
    ):
        found.append("adult survival differs among carriers")
    if life.emergence_survival.male != life.emergence_survival.female:
        found.append("life.emergence_survival differs between the sexes")
    run = von_ende.simulate(model, scenario.days, list(_releases(setup, found)))
    daily = run.assign(larvae=run["larvae"] + run["pupae"])
    return daily[["trt", "trm", "trf", "mated_females", "larvae"]], daily["larvae"].iloc[-1]


def _weight(scenario: Scenario, male: str, female: str) -> float:
    strain = only_strain(scenario)
    own = getattr(strain.karyotypes.get(male), "competitiveness", None)
    borne = {0: 0.0, 1: strain.heterozygote_cost, 2: 1.0}[male.count("T")]
    weight = 1 - borne * (1 - or_one(strain.competitiveness)) if own is None else own
    return weight * scenario.mating.matrix.get(male, {}).get(female, 1.0)


def _releases(setup: Setup, found: list[str]) -> Iterator[von_ende.Release]:
    stages: dict[int, Any] = {
        MALES: "males",
        VIRGINS: "virgin_females",
        MATED: "mated_females",
        PUPAE: "pupae",
    }
    for arrival in setup.releases:
        parts = [(each.pool, share) for each, share in arrival.newcomers.items()]
        if parts[0][0] <= LARVAE:
            raise ValueError("it has no releases of eggs")
        if parts[0][0] == PUPAE and [share for _, share in parts] != [0.5, 0.5]:
            found.append(
                f"releases.{arrival.name}.female_share is not 0.5, as that of its pupae is"
            )
        days = -(-arrival.steps // setup.scenario.steps_per_day)
        for day, amount in zip(days.tolist(), arrival.amounts.tolist(), strict=True):
            for pool, share in parts:
                yield von_ende.Release(
                    stage=stages[pool], count=amount * share, start=day, stop=day
                )
