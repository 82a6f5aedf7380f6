"""The population: three pools of adults, and four of immatures for each block of sites.

A block's immatures fit in the processor's cache, and share nothing with other blocks.
"""

from typing import Any

import numpy as np

from abm.arrays import Array
from abm.engine.buffers import rows_at, with_own_buffers
from abm.engine.compiling import entry_point, kernel
from abm.engine.pool import POOL, Pool, add_rows
from abm.parameters.pools import MALES

Population = Array
"""Of pools."""

SITES_PER_BLOCK = 16
EMERGING = MALES
"""A block's last pool, which holds those that finish their last stage until they emerge."""


@kernel
def adults_in(population: Population, state: int) -> Pool:
    return population[state - MALES]


@kernel
def _immatures_index(stage: Any, block: Any) -> Any:
    return 3 + 4 * block + stage


@kernel
def immatures_in(population: Population, stage: int, block: int) -> Pool:
    return population[_immatures_index(stage, block)]


@kernel
def pool_in(population: Population, state: int, block: int) -> Pool:
    """The block matters only for immatures."""
    return (
        adults_in(population, state) if state >= MALES else immatures_in(population, state, block)
    )


def index_of(state: Any, block: Any) -> Any:
    """Of the pool that `pool_in` gives. It also takes arrays."""
    return np.where(state >= MALES, state - MALES, _immatures_index(state, block))[()]


@kernel
def blocks_in(population: Population) -> int:
    return len(population) // 4


def new_population(blocks: int) -> Population:
    return new_pools(_immatures_index(0, blocks))


def new_pools(count: int) -> Array:
    return with_own_buffers(POOL, count, ["rows"])


def copy_out(pool: Pool) -> Array:
    return _view(pool).copy()


def copy_in(population: Population, index: int, rows: Array) -> None:
    """Fill an empty pool."""
    _add_rows(population, index, len(rows))
    _view(population[index])[:] = rows


@entry_point
def _add_rows(population: Population, index: int, count: int) -> None:
    add_rows(population[index], count)


def _view(pool: Pool) -> Array:
    return rows_at(int(pool["rows"]), int(pool["size"]))
