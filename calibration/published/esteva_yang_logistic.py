"""Esteva & Yang, "Control of dengue vector by the sterile insect technique considering
logistic recruitment". The 2005 ODE, with sterile males recruited at αM_T(1 − M_T/K).
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from calibration.published import _esteva_yang as wild
from calibration.published import _require as require
from calibration.published._esteva_yang import Equilibrium, State

__all__ = ["Equilibrium", "Parameters", "State", "bifurcation", "equilibria", "simulate", "table_1"]


@dataclass(frozen=True, kw_only=True)
class Parameters(wild.LifeCycle):
    """The paper gives no numbers, so these are the 2005 paper's.

    The default α and K sustain the same 750 sterile males as its constant release.
    """

    alpha: float = 0.2  # recruits per sterile male per day, when there are few
    K: float = 1500.0  # capacity for sterile males

    def __post_init__(self) -> None:
        super().__post_init__()
        require.non_negative(alpha=self.alpha)
        require.positive(K=self.K)

    @property
    def sterile_equilibrium(self) -> float:
        """The number at which sterile males settle: 0 unless α exceeds μ_T."""
        return self.K * (1 - self.mu_T / self.alpha) if self.alpha > self.mu_T else 0.0

    @property
    def S(self) -> float:
        """Eq. 3.5, dividing by α where the paper divides by μ_T."""
        return wild.S_per_sterile_male(self) * self.sterile_equilibrium

    @property
    def R_critical(self) -> float:
        """R*, the least R at which wild and sterile mosquitoes can coexist (Eq. 3.7)."""
        return wild.critical_R(self.S)

    @property
    def K_critical(self) -> float:
        """The standing number of sterile males that eradicates; K must exceed it."""
        return self.S_critical / wild.S_per_sterile_male(self)

    @property
    def alpha_critical(self) -> float:
        """α*, above which any wild population is eradicated; infinite if K is too small."""
        spare = 1 - self.K_critical / self.K
        return self.mu_T / spare if spare > 0 else math.inf


def simulate(parameters: Parameters, days: int, *, initial: State | None = None) -> pd.DataFrame:
    """Integrate Eq. 2.1. The columns are `day` and the fields of `State`.

    Sterile males cannot grow from none, so the default start is the sterile-free equilibrium
    with one sterile male added.
    """
    require.whole(0, days=days)
    initial = initial or replace(wild.sterile_free_state(parameters), released_males=1.0)
    # Rounding in the solver must not seed sterile males where there are none.
    alpha = parameters.alpha if initial.released_males > 0 else 0.0
    rows = wild.integrate(
        parameters,
        lambda M_T: alpha * M_T * (1 - M_T / parameters.K),
        wild.as_array(initial),
        np.arange(days + 1, dtype=float),
    )
    return wild.daily_frame(rows)


def equilibria(parameters: Parameters) -> dict[str, Equilibrium]:
    """Those that exist of "P0" (empty), "P1" (wild only), "P2" (sterile only), "P3-" and "P3+"."""
    states = {"P0": State()}
    if parameters.R > 1:
        states["P1"] = wild.sterile_free_state(parameters)
    if (M_T := parameters.sterile_equilibrium) > 0:
        states["P2"] = State(released_males=M_T)
        states.update(zip(("P3-", "P3+"), wild.coexistence_states(parameters, M_T), strict=False))

    def sterile_growth(state: State) -> float:
        return parameters.alpha * (1 - 2 * state.released_males / parameters.K) - parameters.mu_T

    return {
        name: wild.linearise(parameters, state, sterile_growth(state))
        for name, state in states.items()
    }


def bifurcation(parameters: Parameters, vary: str, values: Iterable[float]) -> pd.DataFrame:
    """The equilibria as "R" (Fig. 1), "alpha" (Fig. 2) or any other parameter varies.

    The columns are `vary`, `equilibrium`, `stable` and the fields of `State`.
    """
    return wild.branches(equilibria, parameters, vary, values)


def table_1(parameters: Parameters) -> pd.DataFrame:
    """The equilibria at one point inside each of the four regimes of Table 1.

    α and φ are chosen for the regime and the other parameters kept. The columns are `alpha`,
    `phi`, `R`, `R_critical`, and the names of the `stable` and the `unstable` equilibria.

    In the second regime P0 is unstable, yet enough sterile males can still lead to it if they
    fade more slowly than the wild females do.
    """
    waning = replace(parameters, alpha=parameters.mu_T / 4)
    sustained = replace(parameters, alpha=2 * parameters.mu_T)
    threshold = sustained.R_critical
    regimes = [(waning, 0.5), (waning, 2.0), (sustained, (1 + threshold) / 2)]
    rows = []
    for model, R in [*regimes, (sustained, 2 * threshold)]:
        model = wild.with_R(model, R)
        points = equilibria(model)
        stable = tuple(name for name, point in points.items() if point.stable)
        unstable = tuple(name for name in points if name not in stable)
        rows.append((model.alpha, model.phi, R, model.R_critical, stable, unstable))
    return pd.DataFrame(rows, columns=["alpha", "phi", "R", "R_critical", "stable", "unstable"])
