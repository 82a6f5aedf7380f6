"""Studies of many small replicates."""

import time
from collections.abc import Iterator

import abm
from abm.studies.batches.runner import Runner
from abm.studies.criteria import Question
from abm.studies.extinction import extinction_study
from benchmarks.row import Row

_SMALL = {"landscape.adults_per_site": 100, "releases": "none"}
_RARE = {"scale": 0.2, "releases.main.count": 250, "releases.main.stop": 52, "days": 250}


def _seconds(replicates: int, workers: int) -> tuple[float, float]:
    """In all, and stepping."""
    study = extinction_study(
        abm.load_scenario("mgdrive-aedes", _SMALL), Question(), replicates, None, False
    )
    runner, began = Runner(1, workers), time.perf_counter()
    study.answer(runner)
    return time.perf_counter() - began, runner.engine_seconds


def rows() -> Iterator[Row]:
    _seconds(10, 1)
    (one, stepping), (two, _) = _seconds(10_000, 1), _seconds(10_000, 2)
    yield Row(
        "10,000 years of 100 adults: time over stepping time",
        one / stepping,
        at_most=1.3,
        detail=f"{one:.1f} s",
    )
    yield Row("The same: speed of two workers over one", one / two, 1.8, detail=f"{two:.1f} s")


def splitting_rows() -> Iterator[Row]:
    """Brute force needs (1 - p) / (p e²) replicates for a relative error e."""
    began = time.process_time()
    rare = abm.extinction("mgdrive-aedes", overrides=_RARE, splitting=True, seed=1, workers=1).rare
    splitting, began = time.process_time() - began, time.process_time()
    abm.extinction("mgdrive-aedes", overrides=_RARE, replicates=3000, seed=1, workers=1)
    each = (time.process_time() - began) / 3000
    brute = each * (1 - rare["probability"]) / (rare["probability"] * rare["relative_error"] ** 2)
    detail = (
        f"chance {rare['probability']:.1e}, relative error {rare['relative_error']:.0%},"
        f" {splitting:.0f} s"
    )
    yield Row(
        "A rare extinction: CPU of brute force over splitting", brute / splitting, 20, detail=detail
    )
