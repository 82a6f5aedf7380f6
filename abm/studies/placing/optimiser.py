"""Choosing release points and their shares."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import minimize
from scipy.spatial import KDTree
from scipy.special import softmax

from abm.arrays import Array
from abm.landscape.places import on_grid
from abm.meanfield.simulation import simulate
from abm.parameters.setup import Setup
from abm.studies.batches.jobs import Case, Job
from abm.studies.batches.runner import Runner
from abm.studies.criteria import Question
from abm.studies.placing.objectives import OBJECTIVES, solve_plan
from abm.studies.placing.plans import at_sites, grid_for
from abm.studies.placing.ranking import paired, try_plans
from abm.studies.placing.surrogate import Surrogate

_MOST_CANDIDATES, _MOST_SWEEPS, _TRIES = 2_000, 10, 2
_POTENCIES = (1, 2.5, 6)
"""Individuals in small containers are easier to suppress than a mean field, so plans are also made
as if released males were so many times as effective."""
_SEARCH_STAGE, _TRIAL_REPLICATES = 1, 6
_SURROGATE_WORK = 4e6
"""Sites times evaluations of the surrogate."""
_TWIN_WORK = 1e7
"""Sites times steps of the mean field, where a step costs as much as 150 sites, for three kinds."""


class Plan(NamedTuple):
    sites: Array
    shares: Array


def optimise(setup: Setup, release: str, objective: str, points: int, runner: Runner) -> Plan:
    habitat, stage = setup.habitat, setup.scenario.releases[release].stage
    free = np.flatnonzero(
        habitat.allowed & ((habitat.site_size > 0) | (stage not in ("egg", "pupa")))
    )
    points = min(points, len(free))
    spread = _spread(
        habitat.sites.xy[free],
        habitat.site_size[free],
        max(points, min(len(free), _MOST_CANDIDATES)),
    )
    candidates = free[spread]
    plan = _clustered(setup, candidates, points)
    if objective == "replacement":
        xy = habitat.sites.xy[free]
        grid = free[on_grid(xy, grid_for(xy, points))][:points]
        starts = [plan, Plan(grid, np.full(len(grid), 1 / len(grid)))]
        return _polished(starts, setup, release, objective, candidates, runner)
    runner.progress.begin("Searching a quick model", len(_POTENCIES))
    search, found = (
        _SurrogateSearch(Surrogate(setup, simulate(setup), release, objective), setup, candidates),
        [],
    )
    for potency in _POTENCIES:
        found.append(search.best(plan, potency))
        runner.progress.advance()
    found[0] = _polished(found[:1], setup, release, objective, candidates, runner)
    return _best_with_individuals(found, setup, release, objective, runner)


def _best_with_individuals(
    plans: list[Plan], setup: Setup, release: str, objective: str, runner: Runner
) -> Plan:
    """The first, unless another is clearly better on seeds that are used for nothing else."""
    scenarios = {str(index): at_sites(setup, release, *plan) for index, plan in enumerate(plans)}
    trials = try_plans(scenarios, objective, _TRIAL_REPLICATES, runner, _SEARCH_STAGE)
    values = [OBJECTIVES[objective].sign * each.values for each in trials.values()]
    best = int(np.argmax(np.mean(values, axis=1)))
    return (
        plans[best]
        if paired(values[best], values[0], objective == "extinction", 1)[1] > 0
        else plans[0]
    )


def _spread(xy: Array, size: Array, count: int) -> Array:
    """So many sites, each as far as can be from those before, starting with the largest."""
    if count >= len(xy):
        return np.arange(len(xy))
    chosen, distance = [int(size.argmax())], np.full(len(xy), np.inf)
    while len(chosen) < count:
        distance = np.minimum(distance, np.hypot(*(xy - xy[chosen[-1]]).T))
        distance[chosen[-1]] = -1
        chosen.append(int((distance * (1 + np.sqrt(size / max(size.mean(), 1e-300)))).argmax()))
    return np.array(chosen)


def _clustered(setup: Setup, candidates: Array, points: int) -> Plan:
    """A start: the centres of k-means clusters of breeding, each with its cluster's share."""
    xy, size = (setup.habitat.sites.xy, setup.habitat.site_size * setup.habitat.zone + 1e-12)
    centres = xy[candidates][_spread(xy[candidates], size[candidates], points)]
    for _ in range(30):
        home = KDTree(centres).query(xy)[1]
        mass = np.bincount(home, size, points)
        moved = np.transpose([np.bincount(home, size * each, points) for each in xy.T])
        centres = np.where(mass[:, None] > 0, moved / np.maximum(mass, 1e-300)[:, None], centres)
    chosen: list[int] = []
    for centre in centres:
        distance = np.hypot(*(xy[candidates] - centre).T)
        distance[chosen] = np.inf
        chosen.append(int(distance.argmin()))
    return Plan(candidates[chosen], (mass + mass.mean()) / (2 * mass.sum()))


class _SurrogateSearch:
    """Moves one point at a time to where it does most, and then shares the budget out afresh."""

    def __init__(self, model: Surrogate, setup: Setup, candidates: Array) -> None:
        self.model, self.candidates, self.sites = (model, candidates, len(setup.habitat.sites))
        self.evaluations_left = 0.0
        parts = []
        for first in range(0, len(candidates), 64):
            some = candidates[first : first + 64]
            cover = model.cover((np.arange(self.sites)[:, None] == some) * 1.0).T
            parts.append(
                sparse.csr_array(cover * (cover > 1e-5 * cover.max(axis=1, keepdims=True)))
            )
        self.footprints = sparse.vstack(parts, format="csr")

    def best(self, start: Plan, potency: float) -> Plan:
        self.model.potency, self.evaluations_left = (
            potency,
            max(_SURROGATE_WORK / max(self.sites, 500), 300),
        )
        plan, value = self._reshared(start)
        for _ in range(_MOST_SWEEPS):
            plan, improved = self._reshared(self._swept(plan))
            value, gain = improved, 1 - improved / max(value, 1e-300)
            if gain < 5e-4 or self.evaluations_left < 0:
                break
        return plan

    def _cover(self, plan: Plan) -> Array:
        self.evaluations_left -= 1
        return self.model.cover(np.bincount(plan.sites, plan.shares, self.sites))

    def _reshared(self, plan: Plan) -> tuple[Plan, float]:
        def loss(logits: Array) -> tuple[float, Array]:
            shares = softmax(logits)
            slope = self.model.slope(self._cover(Plan(plan.sites, shares)))
            value, by_share = slope.value + 1e-300, slope.by_share[plan.sites]
            return np.log(value), shares * (by_share - shares @ by_share) / value

        start = np.log(plan.shares / plan.shares.max()).clip(min=-6)
        found = minimize(
            loss,
            start,
            jac=True,
            method="L-BFGS-B",
            bounds=[(-6, 3)] * len(start),
            options={"maxiter": 20},
        )
        return Plan(plan.sites, softmax(found.x)), float(np.exp(found.fun))

    def _swept(self, plan: Plan) -> Plan:
        prints, slope = self.footprints, self.model.slope(self._cover(plan))
        for point in np.argsort(plan.shares)[: max(int(self.evaluations_left) // 4, 0)]:
            share = max(plan.shares[point], 0.5 / len(plan.sites))
            others = np.maximum(
                self._cover(Plan(np.delete(plan.sites, point), np.delete(plan.shares, point))), 0
            )
            males, stake = (
                (slope.rivals + others)[prints.indices],
                (slope.stake * slope.rivals)[prints.indices],
            )
            gains = np.add.reduceat(
                stake * (1 / males - 1 / (males + share * prints.data)), prints.indptr[:-1]
            )
            gains[np.isin(self.candidates, plan.sites)] = -np.inf
            for site in self.candidates[
                np.argsort(-gains)[: min(_TRIES, np.isfinite(gains).sum())]
            ]:
                moved = _moved(plan, point, site, share)
                if self.model.value(cover := self._cover(moved)) < slope.value:
                    plan, slope = moved, self.model.slope(cover)
                    break
        return plan


def _moved(plan: Plan, point: int, site: int, share: float) -> Plan:
    sites, shares = plan.sites.copy(), plan.shares.copy()
    sites[point], shares[point] = site, share
    return Plan(sites, shares / shares.sum())


def _polished(
    starts: list[Plan],
    setup: Setup,
    release: str,
    objective: str,
    candidates: Array,
    runner: Runner,
) -> Plan:
    """Local search from the best start, on the mean-field engine, while its budget lasts."""
    cost = setup.scenario.days * setup.biology.steps_per_day * (len(setup.habitat.sites) + 150)
    kinds, points = max(len(setup.biology.kinds) / 3, 1), len(starts[0].sites)
    budget = int(_TWIN_WORK / cost / kinds) * 3
    if objective != "replacement" and budget < 8 * points:
        return starts[0]
    budget = max(budget, 60)
    runner.progress.begin("Searching the mean field", budget)

    def best_of(plans: list[Plan]) -> tuple[float, Plan]:
        jobs = (
            Job(solve_plan, Case(at_sites(setup, release, *each), Question(objective)))
            for each in plans
        )
        guides = [report["guide"] for _, report in runner.map(jobs)]
        return min(guides), plans[int(np.argmin(guides))]

    (value, plan), breadth = best_of(starts), max(3, budget // (3 * points))
    points = len(plan.sites)
    step, idle, point = 2.0, 0, 0
    while budget > 0 and step > 1.05:
        nearby = list(
            _neighbours(
                plan, point, setup.habitat.sites.xy, candidates, breadth if step == 2 else 2, step
            )
        )
        budget -= len(nearby)
        better, other = best_of(nearby) if nearby else (value, plan)
        (value, plan), idle = (
            ((better, other), 0)
            if better < value - 1e-6 * abs(value)
            else ((value, plan), idle + 1)
        )
        point = (point + 1) % points
        if idle >= points:
            step, idle = step**0.5, 0
    return plan


def _neighbours(
    plan: Plan, point: int, xy: Array, candidates: Array, breadth: int, step: float
) -> Iterator[Plan]:
    """One point moved to near and to far sites, or given more or less."""
    free = np.setdiff1d(candidates, plan.sites)
    free = free[np.argsort(np.hypot(*(xy[free] - xy[plan.sites[point]]).T), kind="stable")]
    if len(free) > breadth:
        free = free[
            np.unique(
                np.geomspace(1, len(free) if step == 2 else breadth, breadth).round().astype(int)
                - 1
            )
        ]
    for site in free:
        yield _moved(plan, point, site, plan.shares[point])
    for factor in (step, 1 / step) if len(plan.sites) > 1 else ():
        yield _moved(plan, point, plan.sites[point], plan.shares[point] * factor)
