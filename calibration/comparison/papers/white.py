"""White, Rohani & Sait's model, with the values of a scenario."""

from dataclasses import replace
from math import log

import numpy as np
import pandas as pd

from abm.parameters.setup import Setup
from calibration.comparison.papers.reading import (
    ADULT_SURVIVAL,
    TIMING,
    adults_asked_for,
    common_death_rate,
    given,
    hazard,
    only_release,
    only_strain,
    or_one,
    total_capacity,
)
from calibration.published import white_2010

FOLLOWED = [
    *(*TIMING, *ADULT_SURVIVAL, "releases.*.on", "life.larva.days", "oviposition.eggs_per_day"),
    *("density.exponent", "density.max_survival", "strains.*.system"),
    *("strains.*.competitiveness", "strains.*.relative_survival.adult"),
]


def solve(setup: Setup, found: list[str]) -> tuple[pd.DataFrame, float]:
    scenario, life, strain = setup.scenario, setup.scenario.life, only_strain(setup.scenario)
    if strain.system not in ("sit", "ridl"):
        raise ValueError("the strain must be sit or ridl")
    eggs, beta = (
        given(scenario.oviposition.eggs_per_day, "oviposition.eggs_per_day"),
        scenario.density.exponent,
    )
    r, mu = (
        eggs / 2 * scenario.density.max_survival,
        common_death_rate(life.adult, "life.adult", found),
    )
    if not r > mu > 0:
        raise ValueError("it has no equilibrium")
    adults = adults_asked_for(setup)
    alpha = (
        (eggs / total_capacity(setup)) ** beta
        if adults is None
        else log(r / mu) / (adults / 2) ** beta
    )
    model = white_2010.Parameters(
        strain="sit" if strain.system == "sit" else "ridl",
        r=r,
        beta=beta,
        alpha=alpha,
        T=life.larva.days,
        mu=mu,
        mu_released=mu + hazard(or_one(strain.relative_survival.adult)),
        c=or_one(strain.competitiveness),
    )
    times = np.zeros(0)
    if only_release(scenario, found) and setup.releases:
        release = setup.releases[0]
        if np.ptp(release.amounts) > 0:
            found.append("the releases differ in size")
        times = release.steps / scenario.steps_per_day
        model = replace(model, theta=release.amounts.mean() / model.equilibrium)
    run = white_2010.simulate(model, scenario.days, times=times)
    daily = run.rename(columns={"females": "wild_females"})
    return daily[["wild_females", "released_males"]], 2 * run["females"].iloc[-1]
