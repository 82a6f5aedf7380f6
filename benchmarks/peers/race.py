"""Each peer beside the engine."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from abm.engine.simulation import Simulation
from abm.parameters.pools import MALES
from abm.parameters.setup import Setup
from benchmarks.peers import plain_mesa
from benchmarks.peers.life_cycle import Report, life_cycle_of
from benchmarks.peers.programs import run_mgdrive, run_slim
from benchmarks.row import Row
from benchmarks.workloads import engine_for, seconds_until

_REPLICATES, _DEVIATIONS = 20, 4


def rows(slim: Path | None, mgdrive: Path | None) -> Iterator[Row]:
    def in_mesa(setup: Setup) -> Report:
        return plain_mesa.run(life_cycle_of(setup), setup.scenario.days)

    yield from race("Plain Mesa, village, 60 days", in_mesa, "bench-village", {"days": 60})
    if slim:
        yield from race("SLiM, village", partial(run_slim, slim), "bench-village", {})
    if mgdrive:
        cohorts, large = partial(run_mgdrive, mgdrive), {"landscape.adults_per_site": 122_000}
        yield from race("MGDrivE, village", cohorts, "bench-village", {})
        yield from race("MGDrivE, town, 60 days", cohorts, "bench-town", {"days": 60})
        yield from race(
            "MGDrivE, 100 × village, 60 days", cohorts, "bench-village", large | {"days": 60}
        )
    if not (slim and mgdrive):
        print("To add SLiM or MGDrivE, give --slim PROGRAM or --mgdrive R_LIBRARY.")


def race(
    name: str, peer: Callable[[Setup], Report], preset: str, overrides: dict[str, Any]
) -> Iterator[Row]:
    """One run of the peer must lie within four standard deviations of the engine's replicates."""
    engine = engine_for(preset, overrides)
    times, counts = [], []
    for replicate in range(_REPLICATES):
        simulation = Simulation(engine, 1, replicate)
        times.append(seconds_until(simulation))
        counts.append(simulation.record.counts[1:].sum(axis=2).mean(axis=0))
    report, seconds = peer(engine.setup), float(np.median(times))
    detail = f"{report.seconds:.3g} s, {seconds:.3g} s"
    yield Row(f"{name}: its time over ours", report.seconds / seconds, detail=detail)
    for quantity, theirs in report.means.items():
        ours = np.array(counts)[:, MALES if quantity == "adults" else 0 :].sum(axis=1)
        slack = _DEVIATIONS * ours.std(ddof=1) / ours.mean()
        detail = f"{theirs:,.0f}, {ours.mean():,.0f}"
        yield Row(
            f"  its mean {quantity} over ours", theirs / ours.mean(), 1 - slack, 1 + slack, detail
        )
