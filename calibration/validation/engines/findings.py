"""The papers' surprising results, with individuals."""

from collections.abc import Iterator

from scipy.optimize import brentq

from calibration.comparison.study import compare_once
from calibration.published import von_ende
from calibration.validation.check import Check
from calibration.validation.engines import Trial, set_up

_DAYS_OF_RELEASE, _DAYS_TO_SETTLE = 7, 1500
_CYCLIC = {"density.exponent": 1, "oviposition.eggs_per_day": 3}


def checks(trial: Trial) -> Iterator[Check]:
    yield from _sterile_males_raise_a_cycling_population(trial)
    yield from _a_translocation_has_a_threshold(trial)
    yield from _wolbachia_has_a_threshold(trial)


def _wolbachia_has_a_threshold(trial: Trial) -> Iterator[Check]:
    """With full transmission it invades above fecundity cost / incompatibility."""
    cost, incompatibility, margin = 0.2, 0.8, 0.04 if trial.quick else 0.02
    for frequency, fixed in (
        (cost / incompatibility - margin, 0),
        (cost / incompatibility + margin, 1),
    ):
        strain = {
            "system": "wolbachia",
            "relative_fecundity": 1 - cost,
            "incompatibility": incompatibility,
        }
        keys = {
            "strains.ridl": strain | {"initial_frequency": frequency},
            "releases": "none",
            "days": 1800,
        }
        small = {"oviposition.eggs_per_day": 2, "scale": 30 if trial.quick else 150}
        comparison = compare_once(set_up("mgdrive-aedes", keys | small), trial.options(1, 2))
        for engine, daily in (("mean field", comparison.twin), ("individuals", comparison.daily)):
            quantity = f"final infected share from {frequency:g}, {engine}"
            yield Check(
                "Wolbachia's invasion threshold of 0.25",
                quantity,
                fixed,
                daily.query("day == 1800")["infected"].mean(),
                0.01,
            )


def _sterile_males_raise_a_cycling_population(trial: Trial) -> Iterator[Check]:
    size = (
        {"scale": 0.002, "dt": 0.2, "days": 700}
        if trial.quick
        else {"scale": 0.01, "dt": 0.1, "days": 1400}
    )
    comparison = compare_once(set_up("white-2010-sit", _CYCLIC | size), trial.options(2, 2))
    late = comparison.daily[comparison.daily["day"] > size["days"] / 2]
    raised = late["wild_females"].mean() / comparison.twin["wild_females"].iloc[0]
    quantity = "individuals' long-run N/N* under weekly SIT, (r, β) = (1.5, 1)"
    yield Check("White, Rohani & Sait 2010", quantity, 1.380, raised, 0.02 * 1.380)


def _a_translocation_has_a_threshold(trial: Trial) -> Iterator[Check]:
    """Just below the published model's critical release it is lost, and just above it is fixed."""
    scale, margin = (3, 0.2) if trial.quick else (30, 0.05)
    for preset, as_published in (("von-ende", False), ("von-ende-published", True)):
        model = von_ende.Parameters(as_published=as_published)
        critical = brentq(_excess_frequency, 50, 2000, (model,), xtol=1)
        for factor, fixed in ((1 - margin, 0), (1 + margin, 1)):
            release = {
                "stage": "mated_female",
                "stop": _DAYS_OF_RELEASE,
                "count": factor * critical,
            }
            setup = set_up(
                preset, {"releases.main": release, "scale": scale, "days": _DAYS_TO_SETTLE}
            )
            final = compare_once(setup, trial.options(2, 2)).daily.query(
                f"day == {_DAYS_TO_SETTLE}"
            )
            quantity = (
                f"individuals' final frequency, at {factor:g} × the critical {critical:.0f} females"
                " a day"
            )
            yield Check(f"{preset} at scale {scale}", quantity, fixed, final["trt"].mean(), 0.01)


def _excess_frequency(count: float, model: von_ende.Parameters) -> float:
    releases = von_ende.strategy("mated females", count, stop=_DAYS_OF_RELEASE)
    return float(von_ende.simulate(model, _DAYS_TO_SETTLE, releases)["trt"].iloc[-1] - 0.5)
