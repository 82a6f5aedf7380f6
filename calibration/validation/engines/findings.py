"""The papers' surprising results, with individuals."""

from collections.abc import Iterator

from calibration.comparison.study import compare_once
from calibration.published import von_ende
from calibration.validation.check import Check
from calibration.validation.engines import Trial, set_up

_CYCLIC = {"density.exponent": 1, "oviposition.eggs_per_day": 3}


def checks(trial: Trial) -> Iterator[Check]:
    yield from _sterile_males_raise_a_cycling_population(trial)
    yield from _a_translocation_has_a_threshold(trial)


def _sterile_males_raise_a_cycling_population(trial: Trial) -> Iterator[Check]:
    size = (
        {"scale": 0.002, "dt": 0.2, "days": 700}
        if trial.quick
        else {"scale": 0.02, "dt": 0.1, "days": 1400}
    )
    comparison = compare_once(set_up("white-2010-sit", _CYCLIC | size), trial.options(2, 2))
    late = comparison.daily[comparison.daily["day"] > size["days"] / 2]
    raised = late["wild_females"].mean() / comparison.twin["wild_females"].iloc[0]
    quantity = "individuals' long-run N/N* under weekly SIT, (r, β) = (1.5, 1)"
    yield Check("White, Rohani & Sait 2010", quantity, 1.380, raised, 0.02 * 1.380)


def _a_translocation_has_a_threshold(trial: Trial) -> Iterator[Check]:
    """It is lost if releases stop a day before the published model's critical day."""
    for preset, as_published in (("von-ende", False), ("von-ende-published", True)):
        model = von_ende.Parameters(as_published=as_published)
        critical = von_ende.critical_day(model, von_ende.strategy("mated females"))
        assert critical is not None
        scale, margin = (3, 1) if trial.quick else (60, 0)
        for stop, fixed in ((critical - 1 - margin, 0), (critical + margin, 1)):
            release = {"releases.main": {"stage": "mated_female", "stop": stop}}
            daily = compare_once(
                set_up(preset, release | {"scale": scale, "days": 1200}), trial.options(2, 2)
            ).daily
            quantity = f"individuals' final frequency, with mated females until day {stop}"
            yield Check(
                f"{preset} at scale {scale}",
                quantity,
                fixed,
                daily.query("day == 1200")["trt"].mean(),
                0.01,
            )
