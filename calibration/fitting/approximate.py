"""A posterior from runs of individuals, by pyabc's sequential Monte Carlo."""

import logging
import threading
from collections.abc import Sequence
from itertools import count

import numpy as np
import pandas as pd
from scipy.special import ndtr

from abm.arrays import Array
from abm.errors import InputError, missing_extra
from abm.scenario.loader import load_scenario
from abm.scenario.schema import Scenario
from abm.studies.progress import Progress
from calibration.fitting.likelihood import Posterior, resampled
from calibration.fitting.observations import COUNTS
from calibration.fitting.observe import collect
from calibration.fitting.predictions import by_period
from calibration.fitting.priors import Prior, at_quantiles, values_at

_PERIODS, _MOST_GENERATIONS, _RUNS_PER_DRAW = 6, 10, 30
_UNRUNNABLE = 1e3


def fit_abc(
    scenario: Scenario,
    rows: pd.DataFrame,
    priors: Sequence[Prior],
    draws: int,
    seed: int,
    progress: Progress,
) -> Posterior:
    """pyabc works on each key's standard normal score, in which no prior has an edge."""
    try:
        import pyabc
    except ImportError:
        raise missing_extra("ABC", "fit") from None
    period = pd.qcut(
        rows["day"].rank(method="dense"), _PERIODS, labels=False, duplicates="drop"
    ).fillna(0)
    observed, replicates = _summaries(rows, period).dropna(), count()
    names = [f"z{index}" for index in range(len(priors))]

    def points_at(scores: Array) -> Array:
        return at_quantiles(priors, ndtr(scores))

    def model(scores: dict[str, float]) -> dict[str, Array]:
        values = values_at(priors, points_at(np.array([[scores[name] for name in names]]))[0])
        progress.advance()
        try:
            caught = collect(
                load_scenario(scenario, values), rows, seed, next(replicates), threading.Event()
            )
        except InputError:
            return {"summaries": observed.to_numpy() + _UNRUNNABLE}
        return {
            "summaries": _summaries(caught, period).reindex(observed.index).fillna(0.5).to_numpy()
        }

    logging.getLogger("ABC").setLevel(logging.ERROR)
    progress.begin("Running ABC", _RUNS_PER_DRAW * draws)
    # pyabc draws from numpy's global generator.
    state = np.random.get_state()  # noqa: NPY002
    np.random.seed(np.random.SeedSequence(seed).generate_state(1))  # noqa: NPY002
    try:
        study = pyabc.ABCSMC(
            model,
            pyabc.Distribution(**{name: pyabc.RV("norm") for name in names}),
            pyabc.AdaptivePNormDistance(p=2, scale_function=pyabc.distance.mad),
            population_size=draws,
            sampler=pyabc.SingleCoreSampler(),
        )
        study.new("sqlite://", {"summaries": observed.to_numpy()})
        history = study.run(
            max_nr_populations=_MOST_GENERATIONS,
            max_total_nr_simulations=_RUNS_PER_DRAW * draws // 2,
        )
        scores, weights = history.get_distribution()
    finally:
        np.random.set_state(state)  # noqa: NPY002
    points = points_at(scores[names].to_numpy())
    middle = np.square(scores[names] - weights @ scores[names]).sum(axis=1).to_numpy().argmin()
    return Posterior(
        points[resampled(weights, draws, np.random.default_rng(seed))],
        points[middle],
        1 / (weights @ weights),
    )


def _summaries(counts: pd.DataFrame, period: pd.Series) -> pd.Series:
    pooled = by_period(counts, period)
    return pooled.apply(lambda each: np.log(each + 0.1) if each.name in COUNTS else each).unstack()
