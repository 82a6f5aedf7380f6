"""A posterior from the mean field's likelihood, in few runs of it.

Predictions are nearly linear in the keys' coordinates. So the best fit is found by Gauss and
Newton's method, the linear model's posterior is sampled, and the real model reweights the sample.
"""

from collections.abc import Sequence
from typing import NamedTuple

import emcee
import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import softmax
from scipy.stats.qmc import LatinHypercube

from abm.arrays import Array
from abm.errors import InputError
from abm.meanfield.simulation import simulate
from abm.parameters.setup import Setup
from abm.scenario.loader import load_scenario
from abm.scenario.schema import Scenario
from abm.studies.prepare import prepare
from abm.studies.progress import Progress
from calibration.fitting.observations import COUNTS, SHARES, traps_of
from calibration.fitting.predictions import counted_daily, expect, log_likelihood
from calibration.fitting.priors import Prior, at_quantiles, values_at

Links = dict[str, Array]

_MOST_ITERATIONS, _WALKERS, _MOVES = 15, 48, 500
_WIDENING = 0.7
"""The power of the linear model's likelihood, when its sample is to be reweighted."""


class Posterior(NamedTuple):
    points: Array
    """[draw, key]: coordinates, of equal weight."""
    best: Array
    effective: float
    """The independent draws that they are worth."""
    links: list[Links] | None = None
    """Each draw's predictions."""


class Model:
    def __init__(
        self, scenario: Scenario, rows: pd.DataFrame, priors: Sequence[Prior], progress: Progress
    ) -> None:
        self.priors, self._rows, self._progress = priors, rows, progress
        self._scenario = counted_daily(scenario, rows)
        self._last: tuple[dict[str, float], Setup, Array] | None = None
        self.problem = ""
        self._data = {}
        for name in (*COUNTS, *SHARES):
            if name in rows:
                whole = rows[SHARES[name]] if name in SHARES else rows[name] + 1
                if (known := (rows[name].notna() & (whole > 0)).to_numpy()).any():
                    self._data[name] = known, rows[name].to_numpy()[known], whole.to_numpy()[known]

    def predict(self, point: Array) -> Links | None:
        """None where the scenario cannot be run. Traps' keys do not need the mean field again."""
        values = values_at(self.priors, point)
        biological = {key: value for key, value in values.items() if not key.startswith("traps.")}
        self._progress.advance()
        try:
            if self._last is None or self._last[0] != biological:
                setup = prepare(load_scenario(self._scenario, biological))
                self._last = biological, setup, simulate(setup).sites
            return expect(
                *self._last[1:], self._rows, traps_of(load_scenario(self._scenario, values))
            )
        except InputError as error:
            self.problem = str(error)
            return None

    def log_prior(self, points: Array) -> Array:
        return np.sum(
            [prior.log_density(each) for prior, each in zip(self.priors, points.T, strict=True)],
            axis=0,
        )

    def log_likelihood(self, points: Array, links: Links | None) -> Array:
        """For each point, whose links are [point, row]."""
        if links is None:
            return np.full(len(points), -np.inf)
        total, keys = np.zeros(len(points)), [prior.key for prior in self.priors]
        for name, (known, observed, whole) in self._data.items():
            key = "dispersion" if name in COUNTS else "share_dispersion"
            dispersion = getattr(traps_of(self._scenario), key)
            if f"traps.{key}" in keys:
                index = keys.index(f"traps.{key}")
                dispersion = self.priors[index].value(points[:, [index]])
            total += log_likelihood(name, links[name][..., known], observed, whole, dispersion)
        return total

    def log_posterior(self, point: Array, links: Links | None) -> float:
        return float((self.log_prior(point[None]) + self.log_likelihood(point[None], links))[0])


class _Linear:
    def __init__(self, model: Model, centre: Array, links: Links, box: Array) -> None:
        self.model, self.centre, self.links = model, centre, links
        self.slopes = {name: np.zeros((len(centre), len(each))) for name, each in links.items()}
        # Traps' keys go first, while the mean field of the centre is still at hand.
        for index in np.argsort(
            [not prior.key.startswith("traps.") for prior in model.priors], kind="stable"
        ):
            step = (
                2e-3
                * (box[1, index] - box[0, index])
                * (1 if centre[index] < box[:, index].mean() else -1)
            )
            if moved := model.predict(centre + step * (np.arange(len(centre)) == index)):
                for name, slopes in self.slopes.items():
                    slopes[index] = (moved[name] - links[name]) / step

    def predict(self, points: Array) -> Links:
        return {
            name: (self.links[name] + (points - self.centre) @ slopes).clip(-50, 50)
            for name, slopes in self.slopes.items()
        }

    def log_likelihood(self, points: Array) -> Array:
        return self.model.log_likelihood(points, self.predict(points))

    def best(self, box: Array) -> Array:
        def loss(unit: Array) -> tuple[float, Array]:
            steps = np.where(unit > 0.5, -1e-6, 1e-6)
            points = box[0] + np.vstack([unit, unit + np.diag(steps)]) * (box[1] - box[0])
            losses = -self.model.log_prior(points) - self.log_likelihood(points)
            return losses[0], (losses[1:] - losses[0]) / steps

        start = (self.centre - box[0]) / (box[1] - box[0])
        found = minimize(
            loss, start, jac=True, method="L-BFGS-B", bounds=[(1e-6, 1 - 1e-6)] * len(start)
        )
        return box[0] + found.x * (box[1] - box[0])


def fit_likelihood(
    model: Model, draws: int, reweighted: bool, generator: np.random.Generator, progress: Progress
) -> Posterior:
    box = np.transpose(
        [prior.coordinate(np.array([prior.low, prior.high])) for prior in model.priors]
    )
    progress.begin("Finding the best fit", None)
    linear = _best_fit(model, box, generator)
    progress.begin("Sampling the posterior", None)
    points = _sampled(linear, box, _WIDENING if reweighted else 1, draws, generator)
    if not reweighted:
        return Posterior(points, linear.centre, draws, [linear.predict(point) for point in points])
    progress.begin("Weighting the draws", draws)
    links = [model.predict(point) for point in points]
    exact = np.concatenate(
        [model.log_likelihood(point[None], each) for point, each in zip(points, links, strict=True)]
    )
    if not np.isfinite(exact).any():
        raise InputError(f"No draw could be run: {model.problem}")
    weights = softmax(exact - _WIDENING * linear.log_likelihood(points))
    chosen = resampled(weights, draws, generator)
    return Posterior(
        points[chosen],
        linear.centre,
        1 / (weights @ weights),
        [links[index] or {} for index in chosen],
    )


def resampled(weights: Array, count: int, generator: np.random.Generator) -> Array:
    """Systematically, and in random order."""
    marks = (np.arange(count) + generator.random()) / count
    return generator.permutation(
        np.searchsorted(weights.cumsum() / weights.sum(), marks).clip(max=len(weights) - 1)
    )


def _best_fit(model: Model, box: Array, generator: np.random.Generator) -> _Linear:
    keys = len(model.priors)
    quantiles = np.vstack(
        [np.full(keys, 0.5), LatinHypercube(keys, seed=generator).random(keys + 3)]
    )
    tried = [(point, model.predict(point)) for point in at_quantiles(model.priors, quantiles)]
    point, links = max(tried, key=lambda each: model.log_posterior(*each))
    if links is None:
        raise InputError(f"The scenario cannot be run with values from the priors: {model.problem}")
    for _ in range(_MOST_ITERATIONS):
        linear, height = _Linear(model, point, links, box), model.log_posterior(point, links)
        step = linear.best(box) - point
        for share in (1, 0.5, 0.2, 0.05):
            predicted = model.predict(moved := point + share * step)
            if predicted and model.log_posterior(moved, predicted) > height + 0.05:
                point, links = moved, predicted
                break
        else:
            break
    return linear


def _sampled(
    linear: _Linear, box: Array, power: float, draws: int, generator: np.random.Generator
) -> Array:
    def log_density(points: Array) -> Array:
        return linear.model.log_prior(points) + power * linear.log_likelihood(points)

    keys, inward = len(linear.centre), linear.centre + 0.02 * (box.mean(axis=0) - linear.centre)
    start = inward + 0.005 * (box[1] - box[0]) * generator.uniform(
        -1, 1, (max(_WALKERS, 4 * keys), keys)
    )
    sampler = emcee.EnsembleSampler(
        len(start),
        keys,
        log_density,
        moves=[(emcee.moves.DEMove(), 0.8), (emcee.moves.StretchMove(), 0.2)],
        vectorize=True,
    )
    state = np.random.RandomState(generator.integers(2**32)).get_state()
    with np.errstate(invalid="ignore"):
        sampler.run_mcmc(emcee.State(start, random_state=state), _MOVES + 30 * keys)
    return generator.choice(
        sampler.get_chain(discard=sampler.iteration // 2, flat=True), draws, replace=False
    )
