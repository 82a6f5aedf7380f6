"""Time and memory against the number of sites."""

import time
import tracemalloc
from collections.abc import Iterator

import abm
from benchmarks.row import Row


def _run(houses: int) -> float:
    began = time.perf_counter()
    abm.run(
        "town-sit",
        overrides={"landscape.houses": houses, "days": 60},
        replicates=1,
        seed=1,
        workers=1,
    )
    return time.perf_counter() - began


def _peak(houses: int) -> int:
    _run(9)  # so that no table of this landscape is kept from before
    tracemalloc.start()
    _run(houses)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def rows() -> Iterator[Row]:
    """A whole run, from building the landscape to its frames. Quadratic growth would give 10."""
    _run(9)
    small, large = _run(2_000), _run(20_000)
    yield Row(
        "town-sit, 20,000 over 2,000 sites: time per site",
        large / small / 10,
        at_most=2,
        detail=f"{small:.1f} s, {large:.1f} s",
    )
    small, large = _peak(2_000), _peak(20_000)
    yield Row(
        "The same: memory per site",
        large / small / 10,
        at_most=1.3,
        detail=f"{small / 1e6:.0f} MB, {large / 1e6:.0f} MB",
    )
