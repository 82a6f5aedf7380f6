"""The individual engine's mean against each published model, as scale grows and dt shrinks."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from abm.studies.frames import FREQUENCIES
from calibration.comparison.study import Comparison, compare_once
from calibration.validation.check import Check
from calibration.validation.engines import Trial, set_up

_COUNTS, _FREQUENCIES = 0.02, 0.01


class Rung(NamedTuple):
    scale: float
    dt: float
    replicates: int


class Ladder(NamedTuple):
    preset: str
    overrides: dict[str, Any]
    rungs: list[Rung]
    """The quick tier climbs all but the last."""


_ESTEVA_YANG = [Rung(0.1, 0.5, 16), Rung(3, 0.25, 6), Rung(60, 0.1, 4), Rung(200, 0.02, 4)]
_WHITE = [Rung(1e-5, 1, 16), Rung(0.001, 0.5, 6), Rung(0.01, 0.25, 2), Rung(0.1, 0.1, 3)]
_VON_ENDE = [Rung(0.05, 1, 16), Rung(1, 1, 6), Rung(20, 1, 2), Rung(100, 1, 4)]
LADDERS = [
    Ladder("esteva-yang-2005", {"days": 120}, _ESTEVA_YANG),
    Ladder("esteva-yang-logistic", {"days": 120}, _ESTEVA_YANG),
    Ladder("white-2010-sit", {"days": 150}, _WHITE),
    Ladder("white-2010-ridl", {"days": 150, "releases.main.every": 30}, _WHITE),
    Ladder(
        "cuellar",
        {"days": 70},
        [Rung(0.001, 1, 16), Rung(0.03, 1, 6), Rung(1, 1, 2), Rung(1, 1, 50)],
    ),
    Ladder("von-ende", {"days": 150}, _VON_ENDE),
    Ladder(
        "von-ende-published", {"days": 150, "strains.translocation.competitiveness": 0.5}, _VON_ENDE
    ),
]


def checks(trial: Trial) -> Iterator[Check]:
    for ladder in LADDERS:
        rungs = ladder.rungs[:-1] if trial.quick else ladder.rungs
        gaps = [_gaps(_climb(ladder, rung, trial)) for rung in rungs]
        source = f"{ladder.preset} at scale {rungs[-1].scale:g}, dt {rungs[-1].dt:g}"
        # Fewer individuals leave single days too noisy, so the quick tier takes their mean.
        measure, words = (
            ("bias", "mean gap") if trial.quick else ("largest_gap", "largest daily gap")
        )
        for quantity, gap in gaps[-1][measure].items():
            tolerance = _FREQUENCIES if quantity in FREQUENCIES else _COUNTS
            yield Check(source, f"{words} from the published {quantity}", 0, gap, tolerance)
        first, last = (each["largest_gap"].iloc[0] for each in (gaps[0], gaps[-1]))
        yield Check(
            source, f"that in {gaps[0].index[0]}, over the smallest scale's", 0, last / first, 0.5
        )


def _climb(ladder: Ladder, rung: Rung, trial: Trial) -> Comparison:
    setup = set_up(ladder.preset, ladder.overrides | {"scale": rung.scale, "dt": rung.dt})
    return compare_once(setup, trial.options(rung.replicates, rung.replicates))


def _gaps(comparison: Comparison) -> pd.DataFrame:
    return comparison.bias.query("reference == 'published'").set_index("quantity")
