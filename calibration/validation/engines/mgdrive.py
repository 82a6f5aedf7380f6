"""Against MGDrivE 1.6.2, an independent simulator of cohorts."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from abm.meanfield.simulation import simulate
from abm.studies.frames import daily_frame, karyotype_frame
from calibration.comparison.study import compare_once
from calibration.validation.check import Check
from calibration.validation.engines import ERRORS, Trial, set_up

_SOURCE = "MGDrivE 1.6.2"
_DATA = Path(__file__).parents[1] / "data"
_PRESET, _ADULTS = "mgdrive-aedes", 500


def _translocation(males: int) -> dict[str, Any]:
    strain = {"strains.ridl.system": "autosomal-translocation"}
    return strain | {"releases.main.count": males, "releases.main.stop": 87}


_WOLBACHIA = {
    "strains.ridl": {
        "system": "wolbachia",
        "relative_fecundity": 0.9,
        "relative_survival": {"adult": 0.95},
    },
    "releases.main": {"count": 320, "female_share": 0.5, "stop": 52},
}
_FILES: dict[str, tuple[dict[str, Any], dict[str, str]]] = {
    "ridl-bisex": ({}, {}),
    "ridl-female-specific": ({"strains.ridl.sex": "female"}, {}),
    "translocation": (_translocation(300), {"AABB": "T/T", "AaBb": "T/+", "aabb": "wild"}),
    "wolbachia": (_WOLBACHIA, {"W": "infected", "w": "wild"}),
}
_RUNS, _EXTINCT = 400, 169
_MATED_FEMALES = {49: (203.8, 15.0), 99: (44.3, 9.5), 199: (59.7, 56.9)}
"""By day: the mean and SD of those stochastic runs."""


def checks(trial: Trial) -> Iterator[Check]:
    yield from _deterministic()
    yield from _threshold()
    yield from _stochastic(trial)


def _deterministic() -> Iterator[Check]:
    for name, (overrides, ours) in _FILES.items():
        theirs, setup = (
            pd.read_csv(_DATA / f"mgdrive-{name}.csv", index_col="day"),
            set_up(_PRESET, overrides),
        )
        adults = karyotype_frame(setup, [simulate(setup)]).pivot_table(
            "adults", "day", ["sex", "karyotype"], "sum", observed=True
        )
        for column in theirs:
            sex, karyotype = column.split("_")
            gap = (adults[sex, ours.get(karyotype, karyotype)] - theirs[column]).abs().max()
            yield Check(
                f"{_SOURCE}, {name}",
                f"mean field's largest gap in {column}",
                0,
                gap,
                0.001 * _ADULTS,
            )


def _threshold() -> Iterator[Check]:
    for males, fixed in ((176, 0), (180, 1)):
        setup = set_up(_PRESET, _translocation(males) | {"days": 1500})
        final = daily_frame(setup, [simulate(setup)])["trt"].iloc[-1]
        yield Check(
            f"{_SOURCE}, translocation",
            f"final frequency after releases of {males} males",
            fixed,
            final,
            0.01,
        )


def _stochastic(trial: Trial) -> Iterator[Check]:
    """Both simulators' samples count in the tolerance."""
    options, source = trial.options(200, 1600), f"{_SOURCE}, {_RUNS} stochastic runs"
    comparison = compare_once(set_up(_PRESET, {"days": 364}), options)
    pooled = np.sqrt(1 / _RUNS + 1 / options.replicates)
    for day, (mean, sd) in _MATED_FEMALES.items():
        females = comparison.daily.query(f"day == {day}")["mated_females"]
        yield Check(
            source, f"mean mated females on day {day}", mean, females.mean(), ERRORS * sd * pooled
        )
        error = sd * pooled * np.sqrt(2 + max(females.kurt(), -1.5)) / 2
        yield Check(source, f"SD of mated females on day {day}", sd, females.std(), ERRORS * error)
    share = _EXTINCT / _RUNS
    error = np.sqrt(share * (1 - share)) * pooled
    yield Check(
        source,
        "share extinct by day 364",
        share,
        comparison.extinct / options.replicates,
        ERRORS * error,
    )
