"""Esteva & Yang with logistic recruitment: Table 1, and three errors in the analysis.

The paper gives no numbers. With the 2005 paper's, α = 0.2 and K = 1500 sustain its 750 sterile
males, so its values apply here too.
"""

import math
from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import product

import pandas as pd

from calibration.published import esteva_yang_logistic as model
from calibration.validation.check import Check
from calibration.validation.papers._expect import holds, recomputed, to_digits

PAPER = "Esteva & Yang, logistic recruitment"
RECOMPUTED = recomputed(PAPER)
FROM_2005 = recomputed("Esteva & Yang 2005")
TABLE = f"{PAPER}, Table 1"
DEFAULTS = model.Parameters()

# Regime, stable equilibria and unstable equilibria.
TABLE_1 = [
    ("α < μ_T, R < 1", {"P0"}, set()),
    ("α < μ_T, R > 1", {"P1"}, {"P0"}),
    ("α > μ_T, R < R*", {"P2"}, {"P0", "P1"}),
    ("α > μ_T, R > R*", {"P2", "P3+"}, {"P0", "P1", "P3-"}),
]
SETTLED = 4000  # days


def checks() -> list[Check]:
    return [*_sterile_males(), *_sterile_mated_females(), *_release_threshold(), *_table_1()]


def slow_checks() -> list[Check]:
    """Table 1 again, from a grid of starts far from any equilibrium."""
    found = []
    numbers = (0.1, 10.0, 500.0)
    starts = [
        model.State(immatures=A, fertile_females=F, wild_males=M, released_males=M_T)
        for A, F, M, M_T in product(numbers, numbers, numbers, (1.0, 750.0, 3000.0))
    ]
    regimes = model.table_1(DEFAULTS).to_dict("records")
    for (regime, stable, _), row in zip(TABLE_1, regimes, strict=True):
        parameters = replace(DEFAULTS, alpha=row["alpha"], phi=row["phi"])
        reached = {_destination(parameters, start) for start in starts}
        statement = f"{regime}: {len(starts)} runs end at {_names(stable)} and nowhere else"
        found.append(holds(TABLE, statement, reached == stable))
    return found


def _names(names: set[str]) -> str:
    return ", ".join(sorted(names)) or "none"


def _final(parameters: model.Parameters, initial: model.State | None = None) -> pd.Series:
    return model.simulate(parameters, SETTLED, initial=initial).iloc[-1]


def _destination(parameters: model.Parameters, initial: model.State) -> str | None:
    final = _final(parameters, initial)
    for name, point in model.equilibria(parameters).items():
        if all(abs(final[key] - value) < 1e-3 for key, value in asdict(point.state).items()):
            return name
    return None


def _sterile_males() -> Iterator[Check]:
    m, section = DEFAULTS, f"{PAPER}, section 3"
    final = _final(m)
    yield Check(section, "M_T = K(α − μ_T)/α", 750.0, m.sterile_equilibrium, 1e-9)
    yield Check(section, "M_T, by integration", 750.0, final["released_males"], 1e-4)
    yield to_digits(FROM_2005, "S with 750 sterile males", "2.381", m.S)
    yield to_digits(FROM_2005, "immatures at P3+, by integration", "521.470", final["immatures"])

    printed = ((m.beta_T + m.mu_I) * m.mu_M * (m.alpha - m.mu_T) * m.K) / (
        (m.beta + m.mu_I) * (1 - m.r) * m.gamma * m.C * m.mu_T
    )
    reason = "It divides by μ_T where M_T = K(α − μ_T)/α requires α."
    yield Check(f"{PAPER}, Eq. 3.5", "S", printed, m.S, 0.0005, reason)

    reason = "The statement is reversed: M_T = 0 is stable when α < μ_T, as Table 1 has it."
    statement = "M_T = 0 is stable when α > μ_T"
    yield holds(section, statement, final["released_males"] < 1, reason)
    waning = _final(replace(m, alpha=m.mu_T / 2))["released_males"]
    yield Check(TABLE, "final M_T when α < μ_T", 0.0, waning, 1e-6)


def _sterile_mated_females() -> Iterator[Check]:
    m = DEFAULTS
    # U' = 0 at the 2005 paper's P1+, whose three decimals allow an error of 0.006.
    A, virgins, M, M_T = 521.470, 24.081, 195.551, 750.0
    derived = m.beta_T * M_T * virgins / (m.mu_U * (M + M_T))
    point = model.equilibria(m).get("P3+")
    U = point.state.sterile_mated_females if point else math.nan
    yield Check(RECOMPUTED, "U at P3+, from U' = 0", derived, U, 0.006)
    integrated = _final(m)["sterile_mated_females"]
    yield Check(RECOMPUTED, "U at P3+, by integration", derived, integrated, 0.006)

    crowding = m.alpha * m.mu_M + A * (1 - m.r) * m.gamma * m.mu_T
    printed = m.alpha * m.beta_T * m.mu_M / (m.mu_U * crowding)
    reason = "The formula omits I and keeps the constant-release M_T = α/μ_T, so U' is not 0."
    yield Check(f"{PAPER}, section 3", "U at P3+", printed, U, 0.006, reason)


def _release_threshold() -> Iterator[Check]:
    """S is bounded in α, so α* exists only when K exceeds the 2005 paper's α*/μ_T."""
    fast = replace(DEFAULTS, alpha=1e6)
    yield to_digits(RECOMPUTED, "limit of S as α grows, at K = 1500", "4.762", fast.S)
    yield to_digits(FROM_2005, "least K that can eradicate", "2095.3", DEFAULTS.K_critical)
    yield holds(RECOMPUTED, "there is no α* at K = 1500", math.isinf(DEFAULTS.alpha_critical))
    survivors = _final(replace(DEFAULTS, alpha=100.0))["immatures"]
    yield holds(RECOMPUTED, "α = 100 does not eradicate at K = 1500", survivors > 1)

    large = replace(DEFAULTS, K=3000.0)
    yield to_digits(RECOMPUTED, "α* at K = 3000", "0.3316", large.alpha_critical)
    for alpha, persists in ((0.325, True), (0.34, False)):
        survivors = _final(replace(large, alpha=alpha))["immatures"]
        outcome = "persists" if persists else "dies out"
        statement = f"the population {outcome} at K = 3000, α = {alpha}"
        yield holds(RECOMPUTED, statement, (survivors > 1) == persists)


def _table_1() -> Iterator[Check]:
    regimes = model.table_1(DEFAULTS).to_dict("records")
    for (regime, stable, unstable), row in zip(TABLE_1, regimes, strict=True):
        claim = f"{regime}: stable {_names(stable)}; unstable {_names(unstable)}"
        by_eigenvalues = (set(row["stable"]), set(row["unstable"]))
        yield holds(TABLE, f"{claim}, by eigenvalues", by_eigenvalues == (stable, unstable))

        parameters = replace(DEFAULTS, alpha=row["alpha"], phi=row["phi"])
        points = model.equilibria(parameters)
        returning = {
            name
            for name, point in points.items()
            if _destination(parameters, _disturbed(point.state)) == name
        }
        by_integration = (returning, set(points) - returning)
        yield holds(TABLE, f"{claim}, by integration", by_integration == (stable, unstable))


def _disturbed(state: model.State) -> model.State:
    return model.State(**{key: value + 0.5 for key, value in asdict(state).items()})
