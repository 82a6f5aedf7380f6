"""White, Rohani & Sait (2010): equilibrium, cycles, release frequency and release timing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from calibration.published import white_2010 as model
from calibration.validation.check import Check
from calibration.validation.papers._expect import holds, recomputed, to_digits
from calibration.validation.papers._white_2010_by_steps import long_run_mean, solve_by_steps

PAPER = "White, Rohani & Sait 2010"
RECOMPUTED = recomputed(PAPER)
BY_STEPS = f"{PAPER}, solved by the method of steps"

STABLE_SIT = model.Parameters()
STABLE_RIDL = replace(STABLE_SIT, strain="ridl")
CYCLIC_SIT = replace(STABLE_SIT, r=1.5, beta=1.0)
CYCLIC_RIDL = replace(CYCLIC_SIT, strain="ridl")


@dataclass(frozen=True)
class Mean:
    """A long-run mean of N/N*. Where the recomputed value is off: the `corrected` one, and why."""

    parameters: model.Parameters
    every: int
    value: str
    corrected: str | None = None
    reason: str | None = None
    days: int = 4000

    @property
    def quantity(self) -> str:
        releases = f"θ = {self.parameters.theta:.3g}, T_rel = {self.every}"
        return f"mean N/N*, {_label(self.parameters)}, {releases}"


ERADICATED = "0.000"
LAST_DIGIT = "The last digit is off by one."
PART_INTERVAL = "A mean that takes in part of an interval gives this, as days 4000 to 6000 do."
BEATING = (
    "The cycle beats against the releases, so a short mean depends on its window: "
    "days 4000 to 6000 give this."
)
MEANS = [
    Mean(STABLE_SIT, 7, "0.749"),
    Mean(STABLE_SIT, 14, "0.924"),
    Mean(STABLE_SIT, 30, "0.973"),
    Mean(STABLE_RIDL, 7, ERADICATED),
    Mean(STABLE_RIDL, 14, ERADICATED),
    Mean(STABLE_RIDL, 30, "0.759"),
    Mean(CYCLIC_SIT, 7, "1.380"),
    Mean(CYCLIC_SIT, 14, "1.229"),
    Mean(CYCLIC_SIT, 30, "1.124", corrected="1.122", reason=BEATING, days=20_000),
    Mean(CYCLIC_RIDL, 7, "0.583"),
    Mean(CYCLIC_RIDL, 14, "0.806"),
    Mean(CYCLIC_RIDL, 30, "0.913", corrected="0.912", reason=PART_INTERVAL),
]
# Fig. 3, where θ = T_rel/7.
MEANS_AT_FIXED_BUDGET = [
    Mean(replace(STABLE_SIT, theta=1 / 7), 1, "0.742", corrected="0.741", reason=LAST_DIGIT),
    Mean(replace(STABLE_SIT, theta=6.0), 42, "0.846"),
    Mean(replace(STABLE_RIDL, theta=4.0), 28, ERADICATED),
    Mean(replace(STABLE_RIDL, theta=6.0), 42, "0.288", corrected="0.287", reason=LAST_DIGIT),
]
# The longest interval that eradicates, at c = 0.95 and at c = 0.5.
ERADICATION = [
    (STABLE_SIT, "5.6", "3.0"),
    (STABLE_RIDL, "15.2", "8.8"),
    (CYCLIC_SIT, "0.8", "0.4"),
    (CYCLIC_RIDL, "5.3", "2.8"),
]
PEAK_TO_TROUGH = "25.5"


def checks() -> list[Check]:
    return [*_stability(), *_cycle(), *_means(), *_eradication(), *_timing(), *_best_releases()]


def slow_checks() -> list[Check]:
    return [*_means_by_steps(), _trough_by_steps(), *_onset_by_integration()]


def _label(m: model.Parameters) -> str:
    return f"{m.strain.upper()}, (r, β) = ({m.r:g}, {m.beta:g})"


def _corrected(
    quantity: str, value: str, corrected: str, obtained: float, cause: str | None
) -> Iterator[Check]:
    reason = f"{cause} Two solvers, run to convergence, both give {corrected}."
    yield to_digits(RECOMPUTED, quantity, value, obtained, reason)
    yield to_digits(BY_STEPS, quantity, corrected, obtained)


def _stability() -> Iterator[Check]:
    yield to_digits(RECOMPUTED, "N* at (r, β) = (1.31, 0.4)", "883338", STABLE_SIT.equilibrium)
    yield to_digits(RECOMPUTED, "N* at (r, β) = (1.5, 1)", "252.57", CYCLIC_SIT.equilibrium)
    yield holds(f"{PAPER}, Fig. 1b", "(1.31, 0.4) is stable", STABLE_SIT.stable)
    yield holds(f"{PAPER}, Fig. 1c", "(1.5, 1) is unstable", not CYCLIC_SIT.stable)

    m = CYCLIC_SIT
    A = 1 - m.beta * math.log(m.r / m.mu)
    printed = (2 * math.pi - math.acos(1 / A)) / (A * A - 1)
    reason = (
        "The bound is arccos(1/A)/√(A² − 1). As printed it exceeds μT = 2.26, "
        "and so calls stable the cycles of Fig. 1c."
    )
    quantity = "greatest stable μT at (1.5, 1)"
    yield Check(f"{PAPER}, Eq. 4", quantity, printed, m.mu * m.critical_delay, 0.0005, reason)

    onset = brentq(lambda r: 1 / replace(m, r=r).critical_delay - 1 / m.T, 0.2, 100.0)
    yield to_digits(RECOMPUTED, "r at which cycles begin, β = 1", "1.375", onset)


def _cycle() -> Iterator[Check]:
    cycle = model.cycle(CYCLIC_SIT)
    yield to_digits(RECOMPUTED, "period at (1.5, 1), days", "50.6", cycle.period)
    yield to_digits(RECOMPUTED, "least N/N* in the cycle", "0.644", cycle.minimum)
    yield to_digits(RECOMPUTED, "greatest N/N* in the cycle", "1.412", cycle.maximum)
    quantity = "days from peak to trough"
    yield from _corrected(quantity, "25.6", PEAK_TO_TROUGH, cycle.peak_to_trough, LAST_DIGIT)


def _means() -> Iterator[Check]:
    for means, budget in ((MEANS, None), (MEANS_AT_FIXED_BUDGET, 1 / 7)):
        for mean in means:
            # θ is reset so that the sweep has to derive it from the budget.
            parameters = replace(mean.parameters, theta=1.0)
            sweep = model.frequency_sweep(
                parameters, [mean.every], theta_per_day=budget, days=mean.days
            )
            obtained = sweep["mean"].item()
            if mean.corrected is None:
                yield to_digits(RECOMPUTED, mean.quantity, mean.value, obtained)
            else:
                yield from _corrected(
                    mean.quantity, mean.value, mean.corrected, obtained, mean.reason
                )


def _eradication() -> Iterator[Check]:
    for parameters, *intervals in ERADICATION:
        for c, interval in zip((0.95, 0.5), intervals, strict=True):
            quantity = f"longest interval that eradicates, days, {_label(parameters)}, c = {c}"
            obtained = model.eradication_interval(replace(parameters, c=c))
            yield to_digits(RECOMPUTED, quantity, interval, obtained)


def _timing() -> Iterator[Check]:
    # Row d of a sweep is a release d days after the peak.
    ridl = model.timing_sweep(CYCLIC_RIDL)["least_effect"]
    sit = model.timing_sweep(CYCLIC_SIT)["greatest_effect"]
    cases = [
        ("RIDL does most", ridl.argmin(), 18, "least", ridl.min(), "0.83"),
        ("RIDL does least", ridl.argmax(), 42, "least", ridl.max(), "0.96"),
        ("SIT does most harm", sit.argmax(), 6, "greatest", sit.max(), "1.16"),
        ("SIT does least harm", sit.argmin(), 21, "greatest", sit.min(), "1.08"),
    ]
    for when, day, about, extreme, effect, expected in cases:
        # The optima are flat, and their days are given only as "about".
        yield Check(RECOMPUTED, f"days after the peak when {when}", about, float(day), 1.0)
        yield to_digits(RECOMPUTED, f"{extreme} R(t) when {when}", expected, effect)


def _best_releases() -> Iterator[Check]:
    run = model.best_releases(CYCLIC_RIDL)
    days = run.loc[run["release"], "day"].to_numpy()
    # Releases act one generation later.
    treated = run[run["day"].between(days[0] + CYCLIC_RIDL.T, days[-1] + CYCLIC_RIDL.T)]
    source = f"{PAPER}, Fig. 6"
    lower = treated["females"].max() < treated["uncontrolled"].max()
    yield holds(source, "four best releases lower the peaks", lower)
    too_rare = np.diff(days).mean() > model.eradication_interval(CYCLIC_RIDL)
    yield holds(source, "best releases are too far apart to eradicate", too_rare)


def _means_by_steps() -> Iterator[Check]:
    for mean in MEANS + MEANS_AT_FIXED_BUDGET:
        obtained = long_run_mean(mean.parameters, mean.every, mean.days)
        source = BY_STEPS if mean.corrected else RECOMPUTED
        quantity = f"{mean.quantity}, second solver"
        yield to_digits(source, quantity, mean.corrected or mean.value, obtained)


def _trough_by_steps() -> Check:
    solution = solve_by_steps(CYCLIC_SIT, 4000, history=0.7)
    times = np.arange(3900, 4000, 0.002)
    females = np.array([solution(time)[0] for time in times])
    peak = females[times < 3951].argmax()
    trough = peak + females[peak:][times[peak:] < times[peak] + 50].argmin()
    quantity = "days from peak to trough, second solver"
    return to_digits(BY_STEPS, quantity, PEAK_TO_TROUGH, times[trough] - times[peak])


def _onset_by_integration() -> Iterator[Check]:
    for r, grows in ((1.374, False), (1.376, True)):
        parameters = replace(CYCLIC_SIT, r=r)
        run = model.simulate(parameters, 20_000, history=1.001 * parameters.equilibrium)
        early, late = (np.ptp(run["females"].iloc[day : day + 1000]) for day in (1000, 19_000))
        statement = f"a small oscillation {'grows' if grows else 'fades'} at r = {r}, β = 1"
        yield holds(RECOMPUTED, statement, (late > early) == grows)
