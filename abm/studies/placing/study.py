"""The `place` study."""

from collections.abc import Callable, Sequence
from math import comb
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from abm.errors import InputError, quoted, require_known, suggest
from abm.parameters.setup import Setup
from abm.scenario.loader import load_scenario
from abm.scenario.schema import Scenario
from abm.scenario.strains import STERILE_SYSTEMS
from abm.studies.batches.conduct import Study
from abm.studies.batches.runner import Runner
from abm.studies.frames import landscape_frame
from abm.studies.options import whole_number
from abm.studies.outcome import Outcome, begin_summary, plain, plain_rows
from abm.studies.placing import plans, words
from abm.studies.placing.effective import effective_p
from abm.studies.placing.objectives import MAPPED, OBJECTIVES, map_day
from abm.studies.placing.optimiser import optimise
from abm.studies.placing.ranking import Trial, mean_and_interval, paired, try_plans
from abm.studies.prepare import prepare
from abm.studies.price import price

OPTIMISED, FRUGAL = "optimised", "optimised, 25% fewer"
_RATIOS = (
    ("released_per_wild_male", "released_males", "wild_males"),
    ("final_carrier_share", "carriers", "females"),
)
_MOST_PLANS, _MOST_POINTS, _MOST_REPLICATES = 200, 2_000, 100_000


class Request(NamedTuple):
    objective: str
    release: str
    strategies: Sequence[str]
    points: int | None
    optimise: bool
    spacings: Sequence[float]
    flights: Sequence[float]
    replicates: int


def place_study(scenario: Scenario, request: Request) -> Study:
    request = request._replace(objective=str(request.objective).replace("_", "-"))
    objective, release = request.objective, request.release
    require_known("objective", objective, OBJECTIVES)
    if release not in scenario.releases:
        raise InputError(
            f"The scenario has no release {quoted(release)} to place."
            f" {suggest(str(release), scenario.releases)}"
        )
    if objective == "replacement" and all(
        each.system in STERILE_SYSTEMS for each in scenario.strains.values()
    ):
        raise InputError(
            "Replacement needs a heritable strain, such as a translocation or Wolbachia."
        )
    if scenario.releases[release].follow or scenario.releases[release].trigger:
        raise InputError(
            f"Plans need one budget, so unset follow and trigger in releases.{release}."
        )
    if request.optimise and request.points is None:
        raise InputError("To optimise, say how many release points to choose, as in --points 30.")
    if len(request.flights) and not len(request.spacings):
        raise InputError("flights needs spacings, as in --spacings 25,50,100.")
    if len(request.spacings) and (request.optimise or request.strategies):
        raise InputError("spacings is a study of its own. Leave out optimise and strategies.")
    strategies = (
        [request.strategies] if isinstance(request.strategies, str) else list(request.strategies)
    )
    if max(len(strategies), len(request.spacings) * max(len(request.flights), 1)) > _MOST_PLANS:
        raise InputError(f"That is more than the limit of {_MOST_PLANS} plans.")
    request = request._replace(
        strategies=strategies,
        points=(
            None
            if request.points is None
            else whole_number("points", request.points, 1, _MOST_POINTS)
        ),
        spacings=np.asarray(request.spacings).tolist(),
        flights=np.asarray(request.flights).tolist(),
        replicates=whole_number("replicates", request.replicates, 2, _MOST_REPLICATES),
    )
    return Study(
        "place", scenario, request._asdict(), lambda runner: _answer(scenario, request, runner)
    )


def _answer(scenario: Scenario, request: Request, runner: Runner) -> Outcome:
    release, objective = request.release, OBJECTIVES[request.objective]
    notes = prepare(scenario, runner.progress, individuals=True).notes
    budgeted = plans.budgeted(scenario, release)
    base = load_scenario(budgeted, {"output.sites_every": 7 if scenario.landscape.zone else 28})
    setup = prepare(base)
    if not any(each.name == release for each in setup.releases):
        raise InputError(f"releases.{release} releases nothing within the {scenario.days} days.")
    if len(setup.habitat.sites) == 1:
        raise InputError(
            "There is only one site, so nothing to choose. Set landscape.sites or landscape.houses."
        )
    candidates, labels = _candidates(setup, request, runner)
    if any(name.startswith("productive") for name in candidates) and _are_alike(setup):
        notes = (
            *notes,
            "All sites have the same capacity, so the productive plan is a random one.",
        )
        runner.progress.note(notes[-1])
    trials = try_plans(candidates, request.objective, request.replicates, runner)
    order = sorted(
        trials,
        key=lambda name: (-objective.sign * trials[name].values.mean(), trials[name].twin["guide"]),
    )
    rivals = [name for name in order if name != FRUGAL]
    if len(request.flights) > 1:
        # How far males fly is no choice, so the plan is the best for the shortest flight.
        rivals = [name for name in rivals if labels[name]["flight_m"] == min(request.flights)]
    # Effective p is about suppression, which a replacement does not aim at.
    to_p = None if request.objective == "replacement" else effective_p(setup, release, runner)
    ranking = _ranking(trials, order, rivals[0], request, to_p)
    ranking = (
        ranking.join(pd.DataFrame.from_dict(labels, orient="index"), on="strategy")
        if labels
        else ranking
    )
    best = trials[rivals[0]]
    chosen = best.case.tables.setup
    summary = begin_summary("place", setup, runner.seed) | {
        "notes": list(notes),
        "release": release,
        "objective": request.objective,
        "objective_words": objective.words,
        "is_share": objective.is_share,
        "replicates": request.replicates,
        "best": rivals[0],
        "map_day": map_day(chosen),
        "gain": _gains(trials, rivals, request) if request.optimise else None,
        "ranking": plain_rows(ranking),
    }
    summary["answer"] = list(words.describe(summary, FRUGAL))
    maps = landscape_frame(chosen).assign(**dict(zip(MAPPED, best.maps, strict=True)))
    for name, part, whole in _RATIOS:
        maps[name] = maps.pop(part) / maps.pop(whole).replace(0, np.nan)
    return Outcome(
        scenario,
        summary,
        {
            "ranking": ranking,
            "plan": plans.plan_table(chosen, release, dated=budgeted is not scenario),
            "map": maps,
        },
    )


def _are_alike(setup: Setup) -> bool:
    sizes = setup.habitat.site_size[setup.habitat.allowed]
    return bool(np.allclose(sizes, sizes[:1]))


def _candidates(
    setup: Setup, request: Request, runner: Runner
) -> tuple[dict[str, Scenario], dict[str, dict[str, Any]]]:
    """The plans by name, and for a study of spacing what each stands for."""
    base, release = setup.scenario, request.release
    if request.spacings:
        strain, found, labels = base.releases[release].strain, {}, {}
        flights: Sequence[float | None] = request.flights or [None]
        for flight in flights:
            flying = base
            if flight is not None:
                if strain == "wild":
                    raise InputError(
                        "flights are those of a released strain, and this release is wild."
                    )
                distances = {"male": flight, "female": base.dispersal.mean_flight_m.female}
                flying = load_scenario(
                    base, {"strains": {strain: {"dispersal": {"mean_flight_m": distances}}}}
                )
            for spacing in request.spacings:
                plan = plans.placed(flying, release, {"grid": spacing})
                name = f"grid={spacing:g}" + (f", flight={flight:g}" if flight is not None else "")
                found[name], labels[name] = (
                    plan,
                    {"spacing_m": spacing, "flight_m": np.nan if flight is None else flight},
                )
        return found, labels
    found = plans.simple_strategies(
        setup, release, request.strategies, request.points, request.optimise
    )
    if request.optimise and request.points:
        mixed = prepare(plans.placed(base, release, "everywhere"))
        found[OPTIMISED] = plans.at_sites(
            mixed, release, *optimise(mixed, release, request.objective, request.points, runner)
        )
        found[FRUGAL] = plans.with_budget(found[OPTIMISED], release, 0.75)
    return found, {}


def _ranking(
    trials: dict[str, Trial],
    order: list[str],
    best: str,
    request: Request,
    to_p: Callable[[float], float] | None,
) -> pd.DataFrame:
    binary, rows = request.objective == "extinction", []
    for name in order:
        trial = trials[name]
        # The best was picked from the same data, so every pair counts as a comparison.
        gap = paired(trial.values, trials[best].values, binary, comb(len(order), 2))
        estimate = np.clip(
            mean_and_interval(trial.values, binary), *OBJECTIVES[request.objective].range
        )
        plan = plans.plan_table(trial.case.tables.setup, request.release)
        spent = price(trial.case.scenario, trial.twin["released"], trial.twin["visits"])
        rows.append(
            {
                "strategy": name,
                "points": len(plan.iloc[:, :2].drop_duplicates()),
                **dict(zip(("mean", "low", "high"), estimate, strict=True)),
                **dict(zip(("difference", "difference_low", "difference_high"), gap, strict=True)),
                "verdict": (
                    "best"
                    if name == best
                    else "cannot be told apart"
                    if gap[1] <= 0 <= gap[2]
                    else "differs"
                ),
                "mean_field": trial.twin["value"],
                "individual_p": np.nan if name == FRUGAL or not to_p else to_p(trial.female_days),
                "effective_p": (
                    np.nan if name == FRUGAL or not to_p else to_p(trial.twin["female_days"])
                ),
                **{key: value for key, value in spent.items() if value is not None},
            }
        )
    return pd.DataFrame(rows)


def _gains(trials: dict[str, Trial], order: list[str], request: Request) -> dict[str, Any]:
    """Of the optimised plan over the best simple one, and of its frugal form over the grid."""
    simple = next(name for name in order if name != OPTIMISED)
    grid = next(name for name in trials if name.startswith("grid"))
    objective, gains = OBJECTIVES[request.objective], {}
    for key, plan, rival in (("optimised", OPTIMISED, simple), ("frugal", FRUGAL, grid)):
        unit = 1 if objective.is_share else trials[rival].values.mean() or 1
        signed = (objective.sign * trials[name].values / unit for name in (plan, rival))
        gap = paired(next(signed), next(signed), request.objective == "extinction", 1)
        gains[key] = {"over": rival} | dict(
            zip(("gain", "low", "high"), map(plain, gap), strict=True)
        )
    return gains
