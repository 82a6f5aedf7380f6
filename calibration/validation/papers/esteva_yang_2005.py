"""Esteva & Yang (2005): thresholds, equilibria and basins of attraction."""

from collections.abc import Iterator
from dataclasses import replace

from calibration.published import esteva_yang_2005 as model
from calibration.validation.check import Check
from calibration.validation.papers._expect import holds, recomputed, to_digits

PAPER = "Esteva & Yang 2005"
RECOMPUTED = recomputed(PAPER)
SECTION_5 = f"{PAPER}, section 5"

TABLE_1 = model.Parameters()
TEXT = replace(TABLE_1, phi=3.703, alpha=80.64)  # gives the R and S that the text quotes
FIG_6 = replace(TEXT, phi=2 * TEXT.phi)
FIG_7 = replace(FIG_6, alpha=TEXT.alpha / 2)

COORDINATES = ("immatures", "virgin_females", "fertile_females", "wild_males")
EQUILIBRIA = {
    "P1+": ("521.470", "24.081", "99.606", "195.551"),
    "P1-": ("57.530", "2.845", "1.591", "21.574"),
}
SETTLED = 3000  # days


def checks() -> list[Check]:
    return [*_thresholds(), *_equilibria(), *_break_point(), *_basins(), *_sterile_ratio()]


def slow_checks() -> list[Check]:
    return [*_release_threshold_by_integration(), *_break_point_in_every_direction()]


def _thresholds() -> Iterator[Check]:
    m = TABLE_1
    yield to_digits(RECOMPUTED, "R from Table 1", "28.571", m.R)
    yield to_digits(RECOMPUTED, "S from Table 1", "2.381", m.S)
    yield to_digits(RECOMPUTED, "S^c from Table 1", "6.652", m.S_critical)
    yield to_digits(RECOMPUTED, "α* from Table 1", "209.53", m.alpha_critical)

    yield to_digits(SECTION_5, "R", "21.16", m.R, "It needs φ = 3.703, where Table 1 has 5.")
    reason = "It needs α = 80.64, where the text's C/(α/μ_T) = 0.8 gives 75."
    yield to_digits(SECTION_5, "S", "2.56", m.S, reason)
    reason = "Eq. 18 gives 209.53 with Table 1, and 151.3 with the text's R."
    yield to_digits(f"{PAPER}, Fig. 3", "α*", "145", m.alpha_critical, reason)

    yield to_digits(SECTION_5, "R at φ = 3.703", "21.16", TEXT.R)
    yield to_digits(SECTION_5, "S at α = 80.64", "2.56", TEXT.S)
    yield to_digits(RECOMPUTED, "S^c at the text's R", "4.80", TEXT.S_critical)
    reason = "Eq. 8 gives 4.802 at R = 21.16."
    yield to_digits(SECTION_5, "S^c at the text's R", "4.79", TEXT.S_critical, reason)
    yield to_digits(RECOMPUTED, "α* at the text's R", "151.3", TEXT.alpha_critical)
    yield to_digits(f"{PAPER}, Fig. 1", "R* at S = 2.56", "12.16", TEXT.R_critical)


def _state(parameters: model.Parameters, name: str) -> model.State:
    """An equilibrium that is missing counts as empty, so that its checks fail and do not raise."""
    point = model.equilibria(parameters).get(name)
    return point.state if point else model.State()


def _equilibria() -> Iterator[Check]:
    for name, values in EQUILIBRIA.items():
        state = _state(TABLE_1, name)
        for coordinate, value in zip(COORDINATES, values, strict=True):
            quantity = f"{coordinate} at {name}"
            yield to_digits(RECOMPUTED, quantity, value, getattr(state, coordinate))
    last = model.simulate(TABLE_1, SETTLED).iloc[-1]
    for coordinate, value in zip(COORDINATES, EQUILIBRIA["P1+"], strict=True):
        quantity = f"{coordinate} at P1+, by integration"
        yield to_digits(RECOMPUTED, quantity, value, last[coordinate])
    stability = {name: point.stable for name, point in model.equilibria(TABLE_1).items()}
    yield holds(
        f"{PAPER}, Theorem 1",
        "P0 and P1+ are stable and P1- is not",
        stability == {"P0": True, "P1-": False, "P1+": True},
    )


def _nudged(source: str, coordinate: str) -> Iterator[Check]:
    low, high = _state(TEXT, "P1-"), _state(TEXT, "P1+")
    for factor, expected in ((0.999, 0.0), (1.001, 1.0)):
        initial = replace(low, **{coordinate: factor * getattr(low, coordinate)})
        final = model.simulate(TEXT, SETTLED, initial=initial)["immatures"].iloc[-1]
        quantity = f"final A/A+ from P1- with {factor} times its {coordinate}"
        yield Check(source, quantity, expected, _ratio(final, high.immatures), 1e-6)


def _ratio(value: float, unit: float) -> float:
    return float(value / unit) if unit else float("nan")


def _break_point() -> Iterator[Check]:
    return _nudged(f"{PAPER}, Fig. 4", "immatures")


def _break_point_in_every_direction() -> Iterator[Check]:
    for coordinate in COORDINATES[1:]:
        yield from _nudged(SECTION_5, coordinate)


def _basins() -> Iterator[Check]:
    low = _state(TEXT, "P1-")
    boundary = model.basin_boundary(TEXT)
    females = model.basin_boundary(TEXT, "fertile_females")
    cases = [
        ("immatures that re-invade P0, over A-", _ratio(boundary, low.immatures), "3.58", "3.5"),
        ("females that re-invade P0, over F-", _ratio(females, low.fertile_females), "1.83", "2.1"),
        ("basin boundary A(0)/C in Fig. 5", boundary / TEXT.C, "0.540", "0.4"),
        ("basin boundary A(0)/C in Fig. 6", model.basin_boundary(FIG_6) / TEXT.C, "0.236", "0.1"),
    ]
    for quantity, obtained, right, printed in cases:
        yield to_digits(RECOMPUTED, quantity, right, obtained)
        reason = f"Integrating Eq. 1 at the R and S that the text states gives {right}."
        yield to_digits(SECTION_5, quantity, printed, obtained, reason)
    quantity = "basin boundary A(0)/C in Fig. 7"
    yield to_digits(RECOMPUTED, quantity, "0.113", model.basin_boundary(FIG_7) / TEXT.C)
    for compartment in ("virgin_females", "wild_males"):
        never = model.basin_boundary(TEXT, compartment) == float("inf")
        yield holds(SECTION_5, f"{compartment} alone cannot re-invade P0", never)


def _sterile_ratio() -> Iterator[Check]:
    for p, q, printed in ((1.0, 1.0, "10"), (1.0, 0.5, "19"), (0.5, 1.0, "19")):
        quantity = f"sterile males needed per wild male at R = 42.32, p = {p}, q = {q}"
        ratio = replace(FIG_6, p=p, q=q).critical_sterile_ratio
        yield to_digits(SECTION_5, quantity, printed, ratio)


def _release_threshold_by_integration() -> Iterator[Check]:
    for alpha, persists in ((209.52, True), (209.54, False)):
        # So near the fold, the population lingers for decades before it falls.
        final = model.simulate(replace(TABLE_1, alpha=alpha), 100_000)["immatures"].iloc[-1]
        statement = f"the population {'persists' if persists else 'dies out'} at α = {alpha}"
        yield holds(RECOMPUTED, statement, (final > 1) == persists)
