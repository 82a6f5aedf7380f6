"""Durations in whole steps, with the mean that was asked for."""

import numpy as np
from scipy.special import gammaincc, gammainccinv

from abm.arrays import Array
from abm.errors import InputError
from abm.parameters.pools import NEVER
from abm.scenario.life import Stage

_NEGLIGIBLE = 1e-10


def rounded_at_random(steps: float) -> Array:
    """The chance of each whole number of steps: 2.3 is 2 seven times in ten, and else 3."""
    steps = round(steps, 9)
    return np.maximum(0, 1 - np.abs(np.arange(np.ceil(steps) + 1) - steps))


def stage_duration(name: str, stage: Stage, steps_per_day: int) -> Array:
    """The chance of each duration in steps. A stage takes at least one."""
    mean = max(1.0, stage.days * steps_per_day)
    if stage.distribution == "fixed" or mean == 1:
        return rounded_at_random(mean)
    shape = stage.shape if stage.distribution == "gamma" else 1.0
    longest = int(gammainccinv(shape, _NEGLIGIBLE) * mean / shape) + 2
    if longest >= NEVER:
        raise InputError(
            f"life.{name}.days: the slowest would take more than the limit of {NEVER:,} steps. "
            "Shorten the stage, or lengthen dt."
        )
    steps = np.arange(longest + 1)
    if stage.distribution == "exponential":
        chances = np.append(0, (1 - 1 / mean) ** steps[:-1] / mean)
    else:
        chances = _at_least_one_step(_rounded_gamma(steps, mean, shape), mean)
    return chances / chances.sum()


def _rounded_gamma(steps: Array, mean: float, shape: float) -> Array:
    # Random rounding gives the second difference of the expected excess over each step.
    edges = np.arange(len(steps) + 1)
    scaled = edges * shape / mean
    excess = mean * gammaincc(shape + 1, scaled) - edges * gammaincc(shape, scaled)
    return np.maximum(0, np.diff(np.append(mean + 1, excess), 2))


def _at_least_one_step(chances: Array, mean: float) -> Array:
    """Move zeros to one step, and as much of the rest as it takes to restore the mean."""
    kept = (mean - 1) / (mean - 1 + chances[0])
    moved = kept * chances
    moved[0], moved[1] = 0, 1 - moved[2:].sum()
    return np.maximum(moved, 0)


def hazards(duration: Array, classes: int) -> Array:
    """The chance of leaving a stage at the next step, by age. The last class holds all older."""
    remaining = np.cumsum(duration[::-1])[::-1][1:]
    by_age = np.append(duration[1:] / np.maximum(remaining, 1e-300), np.ones(classes))[:classes]
    if remaining[classes:].any():
        by_age[-1] = remaining[classes - 1] / remaining[classes - 1 :].sum()
    return by_age
