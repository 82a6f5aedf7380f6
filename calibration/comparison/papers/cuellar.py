"""Cuellar's model, with the values of a scenario."""

import numpy as np
import pandas as pd

from abm.parameters.setup import Setup
from calibration.comparison.papers.reading import (
    ADULT_SURVIVAL,
    common_death_rate,
    given,
    only_release,
    require_daily_steps,
    total_capacity,
    whole_days,
    window,
)
from calibration.published import cuellar

FOLLOWED = [
    *(f"releases.*.{key}" for key in ("start", "stop", "count", "rate", "ratio")),
    *(
        *ADULT_SURVIVAL,
        "life.adult.max_age",
        "life.*.days",
        "density.max_survival",
        "oviposition.*",
    ),
]


def solve(setup: Setup, found: list[str]) -> tuple[pd.DataFrame, float]:
    scenario, life, laying = setup.scenario, setup.scenario.life, setup.scenario.oviposition
    require_daily_steps(scenario, found)
    release = only_release(scenario, found)
    first, last = window(scenario, release, found) if release else (0, None)
    model = cuellar.Parameters(
        factory_eggs=setup.releases[0].amounts.mean() if setup.releases else 0.0,
        start=first,
        stop=last,
        max_output=total_capacity(setup),
        adult_survival=np.exp(-common_death_rate(life.adult, "life.adult", found)),
        first_oviposition=whole_days(
            laying.first_after_days, "oviposition.first_after_days", found
        ),
        oviposition_interval=whole_days(
            given(laying.cycle_days, "batches"), "oviposition.cycle_days", found
        ),
        max_age=life.adult.max_age,
        eggs_per_batch=given(laying.eggs_per_batch, "batches"),
        max_aquatic_survival=scenario.density.max_survival,
        aquatic_days=sum(
            whole_days(each.days, f"life.{name}.days", found) for name, each in life.stages.items()
        ),
    )
    run = cuellar.simulate(model, scenario.days)
    coming = run["natural_eggs"].iloc[-model.aquatic_days :].sum()
    return run[["emerged_females", "fertile_females"]], run["fertile_females"].iloc[-1] + coming
