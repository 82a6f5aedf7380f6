"""A second solver for White's Eq. 2, by the method of steps.

It is slow, but adaptive and of eighth order, and it shares no numerics with the published model.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from scipy.integrate import OdeSolution, solve_ivp

from calibration.published.white_2010 import Parameters


def solve_by_steps(
    m: Parameters, days: float, *, every: float | None = None, history: float = 1.0
) -> Callable[[float], Sequence[float]]:
    """N/N* and its integral from day 0, as a function of time, given N/N* up to day 0."""
    mu_released = m.mu_released or m.mu
    jumps = np.empty(0) if every is None else np.arange(every + m.T, days, every)
    # No piece is longer than the delay, or holds a jump in recruitment.
    edges = np.unique(np.round([*np.arange(0, days, m.T), *jumps, days], 9)).tolist()
    pieces: list[OdeSolution] = []

    def solution(time: float) -> Sequence[float]:
        if time <= 0 or not pieces:
            return history, history * time
        return pieces[min(bisect_right(edges, time), len(pieces)) - 1](time)

    def rates(
        time: float, state: Sequence[float], last_release: float, after: float
    ) -> list[float]:
        # The floor keeps the error estimate of an eradicated population from underflowing.
        mothers = max(solution(time - m.T)[0], 1e-30)
        males = after * math.exp(-mu_released * (time - m.T - last_release)) if after else 0.0
        fertile = mothers * mothers / (mothers + m.c * males)
        larvae = m.E * m.equilibrium * (fertile if m.strain == "sit" else mothers)
        return [m.r * fertile * math.exp(-m.alpha * larvae**m.beta) - m.mu * state[0], state[0]]

    for start, end in pairwise(edges):
        last_release = after = 0.0
        if every is not None:
            made = max(math.floor(((start + end) / 2 - m.T) / every), 0)
            remaining = math.exp(-mu_released * every)
            last_release, after = made * every, m.theta * (1 - remaining**made) / (1 - remaining)
        piece = solve_ivp(
            rates,
            (start, end),
            solution(start),
            "DOP853",
            dense_output=True,
            args=(last_release, after),
            rtol=1e-8,
            atol=1e-10,
        )
        pieces.append(piece.sol)
    return solution


def long_run_mean(m: Parameters, every: float, days: float) -> float:
    """Mean N/N* over the whole intervals in the last half of a run from N*."""
    span = every * math.floor(days / 2 / every)
    solution = solve_by_steps(m, days, every=every)
    return float(solution(days)[1] - solution(days - span)[1]) / span
