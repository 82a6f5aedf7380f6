"""The wild life cycle common to both Esteva & Yang papers, which differ only in M_T'.

Equation numbers are those of the 2005 paper.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import asdict, astuple, dataclass, fields, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from calibration.published import _require as require

Array = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class State:
    """Numbers in each compartment."""

    immatures: float = 0.0  # A
    virgin_females: float = 0.0  # I
    fertile_females: float = 0.0  # F
    sterile_mated_females: float = 0.0  # U
    wild_males: float = 0.0  # M
    released_males: float = 0.0  # M_T

    def __post_init__(self) -> None:
        require.non_negative(**asdict(self))


COMPARTMENTS = [field.name for field in fields(State)]


@dataclass(frozen=True, kw_only=True)
class Equilibrium:
    """A steady state, with the eigenvalues (per day) of the Jacobian there."""

    state: State
    eigenvalues: tuple[complex, ...]

    @property
    def stable(self) -> bool:
        return all(eigenvalue.real < 0 for eigenvalue in self.eigenvalues)


@dataclass(frozen=True, kw_only=True)
class LifeCycle:
    """Table 1 of the 2005 paper. Rates are per day."""

    phi: float = 5.0  # eggs per fertile female in an empty container
    gamma: float = 0.075  # emergence
    r: float = 0.5  # share of adults that are female
    beta: float = 1.0  # mating
    p: float = 1.0  # share of sterile males released in the right places
    q: float = 0.7  # mating ability of a sterile male, relative to a wild one
    C: float = 600.0  # capacity for immatures
    mu_A: float = 0.05  # death rates, by compartment
    mu_I: float = 0.05
    mu_F: float = 0.05
    mu_U: float = 0.05
    mu_M: float = 0.1
    mu_T: float = 0.1

    def __post_init__(self) -> None:
        require.positive(gamma=self.gamma, beta=self.beta, C=self.C, mu_I=self.mu_I)
        require.positive(mu_F=self.mu_F, mu_U=self.mu_U, mu_M=self.mu_M, mu_T=self.mu_T)
        require.non_negative(phi=self.phi, mu_A=self.mu_A)
        require.proportion(p=self.p, q=self.q)
        require.open_proportion(r=self.r)

    @property
    def beta_T(self) -> float:
        """Mating rate with sterile males."""
        return self.p * self.q * self.beta

    @property
    def R(self) -> float:
        """Basic offspring number (Eq. 4)."""
        emerges_female = self.r * self.gamma / (self.gamma + self.mu_A)
        mates = self.beta / (self.beta + self.mu_I)
        return emerges_female * mates * self.phi / self.mu_F

    @property
    def S_critical(self) -> float:
        """The S above which the wild population has no equilibrium (Eq. 8); 0 if R ≤ 1."""
        return (self.R - 1) ** 2 / (4 * self.R) if self.R > 1 else 0.0


Model = TypeVar("Model", bound=LifeCycle)


def with_R(m: Model, R: float) -> Model:
    """The same model with φ set to give this basic offspring number."""
    require.non_negative(R=R)
    return replace(m, phi=R / replace(m, phi=1.0).R)


def S_per_sterile_male(m: LifeCycle) -> float:
    """Eq. 5, divided by the standing number of sterile males."""
    return (m.beta_T + m.mu_I) * m.mu_M / ((m.beta + m.mu_I) * (1 - m.r) * m.gamma * m.C)


def critical_R(S: float) -> float:
    """Eq. 11."""
    return 1 + 2 * S + 2 * math.sqrt(S * (1 + S))


def _wild_share(M: float, M_T: float) -> float:
    # With no males at all the share is undefined; the papers linearise with it at 1.
    return M / (M + M_T) if M_T > 0 else 1.0


def integrate(
    m: LifeCycle, recruitment: Callable[[float], float], initial: Array, times: Array
) -> Array:
    """Solve Eq. 1 with M_T' = recruitment(M_T) − μ_T M_T; one row for each of `times`."""
    if len(times) == 1:
        return initial[np.newaxis]
    beta_T = m.beta_T

    def rates(_: float, state: Array) -> list[float]:
        A, virgins, F, U, M, M_T = state.tolist()
        # The solver may step a vanishing compartment just below zero.
        wild = _wild_share(max(M, 0.0), M_T)
        fertile_matings = m.beta * wild * virgins
        sterile_matings = beta_T * (1 - wild) * virgins
        return [
            m.phi * (1 - A / m.C) * F - (m.gamma + m.mu_A) * A,
            m.r * m.gamma * A - fertile_matings - sterile_matings - m.mu_I * virgins,
            fertile_matings - m.mu_F * F,
            sterile_matings - m.mu_U * U,
            (1 - m.r) * m.gamma * A - m.mu_M * M,
            recruitment(M_T) - m.mu_T * M_T,
        ]

    span = (times[0], times[-1])
    solution = solve_ivp(rates, span, initial, "LSODA", times, rtol=1e-9, atol=1e-14 * m.C)
    if not solution.success:
        raise RuntimeError(f"the ODE solver failed: {solution.message}")
    return np.vstack([initial, np.maximum(solution.y.T[1:], 0.0)])


def as_array(state: State) -> Array:
    return np.array(astuple(state), dtype=float)


def daily_frame(rows: Array) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=COMPARTMENTS)
    frame.insert(0, "day", np.arange(len(rows)))
    return frame


def steady_state(m: LifeCycle, A: float, M_T: float) -> State:
    """The adults that balance A immatures and M_T sterile males (Eq. 2)."""
    M = (1 - m.r) * m.gamma * A / m.mu_M
    wild = _wild_share(M, M_T)
    virgins = m.r * m.gamma * A / (m.mu_I + m.beta * wild + m.beta_T * (1 - wild))
    return State(
        immatures=A,
        virgin_females=virgins,
        fertile_females=m.beta * wild * virgins / m.mu_F,
        sterile_mated_females=m.beta_T * (1 - wild) * virgins / m.mu_U,
        wild_males=M,
        released_males=M_T,
    )


def sterile_free_state(m: LifeCycle) -> State:
    return steady_state(m, m.C * (1 - 1 / m.R) if m.R > 1 else 0.0, 0.0)


def coexistence_states(m: LifeCycle, M_T: float) -> tuple[State, ...]:
    """The lower and upper roots of Eq. 6, or nothing when S is above its critical value."""
    S = S_per_sterile_male(m) * M_T
    if m.R <= 1 or m.S_critical < S:
        return ()
    centre = m.C * (m.R - 1) / (2 * m.R)
    spread = math.sqrt(1 - S / m.S_critical)
    return tuple(steady_state(m, centre * (1 + sign * spread), M_T) for sign in (-1, 1))


def linearise(m: LifeCycle, state: State, sterile_growth: float) -> Equilibrium:
    """Attach the eigenvalues of Eq. 12, given ∂M_T'/∂M_T.

    U affects nothing and nothing affects M_T, so each adds only its own diagonal entry.
    """
    A, virgins, F, _, M, M_T = astuple(state)
    wild = _wild_share(M, M_T)
    gain = virgins * M_T / (M + M_T) ** 2 if M_T > 0 else 0.0  # I ∂wild/∂M
    leaving = m.mu_I + m.beta * wild + m.beta_T * (1 - wild)
    jacobian = [
        [-m.phi * F / m.C - m.gamma - m.mu_A, 0, m.phi * (1 - A / m.C), 0],
        [m.r * m.gamma, -leaving, 0, (m.beta_T - m.beta) * gain],
        [0, m.beta * wild, -m.mu_F, m.beta * gain],
        [(1 - m.r) * m.gamma, 0, 0, -m.mu_M],
    ]
    eigenvalues = [*np.linalg.eigvals(np.array(jacobian)), -m.mu_U, sterile_growth]
    return Equilibrium(state=state, eigenvalues=tuple(map(complex, eigenvalues)))


def branches(
    equilibria: Callable[[Model], dict[str, Equilibrium]],
    model: Model,
    vary: str,
    values: Iterable[float],
) -> pd.DataFrame:
    """Every equilibrium at each value of one parameter. R is varied through φ."""
    require.one_of(["R", *(field.name for field in fields(model))], vary=vary)
    rows = []
    for value in values:
        change: dict[str, Any] = {vary: value}
        varied = with_R(model, value) if vary == "R" else replace(model, **change)
        for name, point in equilibria(varied).items():
            rows.append((value, name, point.stable, *astuple(point.state)))
    return pd.DataFrame(rows, columns=[vary, "equilibrium", "stable", *COMPARTMENTS])
