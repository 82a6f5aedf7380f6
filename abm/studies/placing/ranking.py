"""Plans on the same seeds, and their paired differences."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from abm.arrays import Array
from abm.scenario.schema import Scenario
from abm.studies.batches.jobs import Case, Job, Report, batches
from abm.studies.batches.runner import Runner
from abm.studies.criteria import Question
from abm.studies.intervals import exact_interval
from abm.studies.placing.objectives import run_plan, solve_plan
from abm.words import counted


class Trial(NamedTuple):
    case: Case
    twin: Report
    values: Array
    """The objective, by replicate."""
    female_days: float
    maps: Array
    """[one of MAPPED, site]: means over replicates."""


def try_plans(
    plans: Mapping[str, Scenario], objective: str, replicates: int, runner: Runner, stage: int = 0
) -> dict[str, Trial]:
    cases = [Case(each, Question(objective)) for each in plans.values()]
    runner.progress.begin("Solving each plan's mean field", len(cases))
    twins = [report for _, report in runner.map(Job(solve_plan, each) for each in cases)]
    runner.progress.begin(f"Simulating {counted(len(cases), 'plan')}", len(cases) * replicates)
    trials = {}
    for name, case, twin in zip(plans, cases, twins, strict=True):
        values, days, maps = [], [], np.zeros(1)
        for _, report in runner.map(
            batches(case, twin, runner.seed, stage, 0, replicates, run_plan), max(twin["peak"], 1)
        ):
            values += report["values"]
            days += report["female_days"]
            maps = maps + report["maps"]
        trials[name] = Trial(case, twin, np.array(values), float(np.mean(days)), maps / replicates)
    return trials


def mean_and_interval(values: Array, binary: bool) -> tuple[float, float, float]:
    if binary:
        return values.mean(), *exact_interval(int(values.sum()), len(values))
    return paired(values, np.zeros(len(values)), False, 1)


def paired(
    values: Array, others: Array, binary: bool, comparisons: int
) -> tuple[float, float, float]:
    """The mean difference, and an interval such that all of so many hold 95% of the time."""
    differences, count = values - others, len(values)
    mean, variance = differences.mean(), differences.var(ddof=1)
    if binary:  # half a pair of each kind (Agresti & Min), since all may agree by chance
        variance = (np.square(differences).sum() + 1) / (count + 2) - (
            differences.sum() / (count + 2)
        ) ** 2
    reach = stdtrit(count - 1, 1 - 0.025 / max(comparisons, 1)) * np.sqrt(variance / count)
    most = 1 if binary else np.inf
    return float(mean), float(max(mean - reach, -most)), float(min(mean + reach, most))
