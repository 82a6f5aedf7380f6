"""Esteva & Yang's p: the share of released males that a well-mixed model must count as present."""

from collections.abc import Callable

import numpy as np

from abm.errors import InputError
from abm.parameters.pools import MALES
from abm.parameters.setup import Setup
from abm.scenario.loader import load_scenario
from abm.scenario.schema import Scenario
from abm.scenario.space import Dispersal, Landscape
from abm.scenario.where import Where
from abm.studies.batches.jobs import Case, Job
from abm.studies.batches.runner import Runner
from abm.studies.criteria import Question
from abm.studies.placing.objectives import solve_plan
from abm.studies.placing.plans import with_budget
from abm.studies.prepare import prepare

_PS = np.geomspace(1e-3, 32, 31)


def effective_p(setup: Setup, release: str, runner: Runner) -> Callable[[float], float]:
    """From a plan's female-days to the p at which the mean field of one mixed site has as many.

    p multiplies the released males' competitiveness. It is NaN outside 0.001 to 32.
    """
    scenario, name = setup.scenario, setup.scenario.releases[release].strain
    if name == "wild":
        return lambda _: float("nan")
    usual = scenario.strains[name].competitiveness
    usual = 1.0 if usual is None else usual
    mixed = well_mixed(setup)
    if scenario.releases[release].ratio:
        mixed = with_budget(
            mixed,
            release,
            setup.programme.wild_males / max(prepare(mixed).programme.wild_males, 1e-300),
        )
    ps = _PS[_PS * usual <= (1 if scenario.mating.rule == "meeting" else 1e6)]
    cases = [
        Case(
            load_scenario(mixed, {"strains": {name: {"competitiveness": p * usual}}}),
            Question("female-days"),
        )
        for p in ps
    ]
    runner.progress.begin("Solving the well-mixed model", len(cases))
    try:
        days = np.array(
            [
                report["female_days"]
                for _, report in runner.map(Job(solve_plan, each) for each in cases)
            ]
        )
    except InputError:
        return lambda _: float("nan")
    if np.ptp(days) <= 1e-9 * days.max():
        return lambda _: float("nan")
    # A small release can raise a crowded population, so only the falling part is used.
    falling = days >= np.maximum.accumulate(days[::-1])[::-1]
    curve = np.log(days[falling][::-1] + 1e-300), np.log(ps[falling][::-1])
    return lambda value: float(
        np.exp(np.interp(np.log(value + 1e-300), *curve, left=np.nan, right=np.nan))
    )


def well_mixed(setup: Setup) -> Scenario:
    """The treated zone as one container."""
    scenario, anywhere = setup.scenario, {"where": Where.model_validate("everywhere")}
    capacity = setup.capacity * setup.habitat.site_size[setup.habitat.zone].sum() / scenario.scale
    size = {"capacity": float(capacity)}
    if setup.equilibrium:  # uneven sites hold fewer adults than one container of their capacity
        adults = sum(
            pool[..., setup.habitat.zone].sum() for pool in setup.equilibrium.numbers[MALES:]
        )
        size = {"adults_per_site": float(adults / scenario.scale)}
    return scenario.model_copy(
        update={
            "landscape": Landscape.model_validate(size),
            "dispersal": Dispersal.model_validate({}),
            "strains": {
                name: each.model_copy(update={"dispersal": None})
                for name, each in scenario.strains.items()
            },
            "releases": {
                name: each.model_copy(update=anywhere) for name, each in scenario.releases.items()
            },
            "treatments": {
                name: each.model_copy(update=anywhere) for name, each in scenario.treatments.items()
            },
            "immigration": scenario.immigration.model_copy(update=anywhere),
        }
    )
