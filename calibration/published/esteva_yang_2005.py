"""Esteva & Yang (2005), Math. Biosci. 198: 132-147. An ODE with a constant sterile release."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from calibration.published import _esteva_yang as wild
from calibration.published import _require as require
from calibration.published._esteva_yang import Equilibrium, State

__all__ = [
    "Equilibrium",
    "Parameters",
    "State",
    "basin_boundary",
    "bifurcation",
    "equilibria",
    "simulate",
]


@dataclass(frozen=True, kw_only=True)
class Parameters(wild.LifeCycle):
    """Table 1, with β_T = pqβ = 0.7 and the C and α of section 5. Rates are per day."""

    alpha: float = 75.0  # sterile males released

    def __post_init__(self) -> None:
        super().__post_init__()
        require.non_negative(alpha=self.alpha)

    @property
    def S(self) -> float:
        """Sterile matings relative to fertile ones (Eq. 5)."""
        return wild.S_per_sterile_male(self) * self.alpha / self.mu_T

    @property
    def R_critical(self) -> float:
        """R*, the least R at which the wild population can withstand the release (Eq. 11)."""
        return wild.critical_R(self.S)

    @property
    def alpha_critical(self) -> float:
        """α*, the release rate above which any wild population is eradicated (Eq. 18)."""
        return self.mu_T * self.S_critical / wild.S_per_sterile_male(self)

    @property
    def critical_sterile_ratio(self) -> float:
        """Sterile males at α* for each wild male from a full container; it rises as pq falls."""
        return self.S_critical * (self.beta + self.mu_I) / (self.beta_T + self.mu_I)


def simulate(
    parameters: Parameters,
    days: int,
    *,
    initial: State | None = None,
    start: int = 0,
    stop: int | None = None,
) -> pd.DataFrame:
    """Integrate Eq. 1, by default from the sterile-free equilibrium.

    Males are released at rate α throughout days `start` to `stop`. Day d runs from time d − 1
    to d, so day 0 has no length and a start of 0 is the same as a start of 1.
    The columns are `day` and the fields of `State`.
    """
    require.whole(0, days=days)
    require.day_window(start, stop)
    opens = min(max(start - 1, 0), days)
    closes = days if stop is None else min(stop, days)
    rows = wild.as_array(initial or wild.sterile_free_state(parameters))[np.newaxis]
    # One solve for each spell, so that the solver cannot step over a short release.
    for end, alpha in ((opens, 0.0), (closes, parameters.alpha), (days, 0.0)):
        times = np.arange(len(rows) - 1, end + 1, dtype=float)
        rows = np.vstack([rows, _integrate(parameters, alpha, rows[-1], times)[1:]])
    return wild.daily_frame(rows)


def _integrate(
    parameters: Parameters, alpha: float, initial: wild.Array, times: wild.Array
) -> wild.Array:
    return wild.integrate(parameters, lambda _: alpha, initial, times)


def equilibria(parameters: Parameters) -> dict[str, Equilibrium]:
    """Those that exist of "P0" (no wild mosquitoes), "P1-" (the break-point) and "P1+"."""
    M_T = parameters.alpha / parameters.mu_T
    states = {"P0": State(released_males=M_T)}
    if roots := wild.coexistence_states(parameters, M_T):
        if M_T > 0:  # otherwise the break-point is P0 itself
            states["P1-"] = roots[0]
        states["P1+"] = roots[1]
    return {
        name: wild.linearise(parameters, state, -parameters.mu_T) for name, state in states.items()
    }


def bifurcation(parameters: Parameters, vary: str, values: Iterable[float]) -> pd.DataFrame:
    """The equilibria as "R" (Figs. 1 and 2), "alpha" (Fig. 3) or any other parameter varies.

    The columns are `vary`, `equilibrium`, `stable` and the fields of `State`.
    """
    return wild.branches(equilibria, parameters, vary, values)


def basin_boundary(
    parameters: Parameters, compartment: str = "immatures", *, others: State | None = None
) -> float:
    """The least starting number in one wild compartment that leads to P1+ rather than P0.

    The other compartments start at `others`. By default that is P0, which makes this the
    re-invasion threshold, and for immatures the boundary in Figs. 5 to 7. The result is
    infinite if no number up to 1000 C is enough. It may exceed C, as the ODE allows.
    """
    require.one_of(
        ["immatures", "virgin_females", "fertile_females", "wild_males"], compartment=compartment
    )
    points = equilibria(parameters)
    if "P1+" not in points:
        return math.inf
    base = others or points["P0"].state
    # Every run ends at P0 or P1+, given many times the slowest relaxation time of either.
    slowest = min(abs(rate.real) for rate in points["P1+"].eigenvalues + points["P0"].eigenvalues)
    times = np.array([0.0, 200 / max(slowest, 1e-6)])

    def persists(number: float) -> bool:
        initial = wild.as_array(replace(base, **{compartment: number}))
        immatures = _integrate(parameters, parameters.alpha, initial, times)[-1, 0]
        return bool(immatures > points["P1+"].state.immatures / 2)

    if persists(0.0):
        return 0.0
    low, high = 0.0, parameters.C / 1024
    while not persists(high):
        if high >= 1000 * parameters.C:
            return math.inf
        low, high = high, 4 * high
    while high - low > 1e-5 * high + 1e-9 * parameters.C:
        middle = (low + high) / 2
        low, high = (low, middle) if persists(middle) else (middle, high)
    return high
