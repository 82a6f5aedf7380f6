"""Both engines on one core."""

import os
import timeit
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from abm.engine.simulation import Engine, Simulation
from abm.meanfield.simulation import simulate
from benchmarks.row import Row
from benchmarks.workloads import best_rate, engine_for, seconds_until
from benchmarks.yardstick import draws_per_second


def rows() -> Iterator[Row]:
    town, (place, keys) = engine_for("bench-town"), _real_town()
    real = engine_for("town-sit", keys)
    yield _speed("bench-village", engine_for("bench-village"), 10, 1.0)
    yield _speed("bench-town", town, 1, 1.0)
    yield _speed(f"town-sit, {place}", real, 3, 0.4)
    yield _mean_field("bench-town", town, 5)
    yield _mean_field("town-sit", real, None)


def _real_town() -> tuple[str, dict[str, Any]]:
    """The map is not ours to ship, so without it there is a made-up one of as many houses."""
    weather = {"weather": {"mean_c": 25, "amplitude_c": 3}}
    houses = Path(os.environ.get("MOSQUITO_ABM_DATA", "")) / "yorkeys-knob.csv"
    if houses.exists():
        return "Yorkeys Knob, weather", weather | {"landscape.sites": houses}
    return "923 random houses, weather", weather | {"landscape.houses": 923}


def _speed(name: str, engine: Engine, repeats: int, target: float) -> Row:
    """The two take turns, so that both meet the machine at its best."""
    turns = [(best_rate(engine, repeats), draws_per_second()) for _ in range(4)]
    rate, yardstick = map(max, zip(*turns, strict=True))
    detail = f"{rate / 1e6:,.0f} million a second; yardstick {yardstick / 1e6:.0f} million"
    return Row(f"{name}: speed over the yardstick", rate / yardstick, target, detail=detail)


def _mean_field(name: str, engine: Engine, target: float | None) -> Row:
    solve = partial(simulate, engine.setup)
    turns = [
        (seconds_until(Simulation(engine, 1, turn)), timeit.timeit(solve, number=1))
        for turn in range(3)
    ]
    individual, expected = map(min, zip(*turns, strict=True))
    detail = f"{individual:.2f} s, {expected:.2f} s"
    measure = f"{name}: time of an individual run over the mean field"
    return Row(measure, individual / expected, target, detail=detail)
