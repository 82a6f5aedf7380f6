"""The population: three pools of adults, and three of immatures for each block of sites.

A block's immatures fit in the processor's cache, and share nothing with other blocks.
"""

from typing import Any

from numba.typed import List

from abm.arrays import Array
from abm.engine.compiling import entry_point, kernel
from abm.engine.pool import POOL_TYPE, Pool, new_pool
from abm.parameters.pools import MALES, MATED

Population = Any

SITES_PER_BLOCK = 32


@entry_point
def new_population(blocks: int) -> Population:
    population = List.empty_list(POOL_TYPE)
    for index in range(3 + 3 * blocks):
        population.append(new_pool(index == MATED - MALES))
    return population


@kernel
def pool_in(population: Population, pool: int, block: int) -> Pool:
    """The block matters only for immatures."""
    return population[pool - MALES if pool >= MALES else 3 + 3 * block + pool]


@kernel
def blocks_in(population: Population) -> int:
    return len(population) // 3 - 1


@entry_point
def columns(population: Population, pool: int, block: int) -> tuple[Array, ...]:
    """Views of place, kind, mate, age and wait, good until the next step."""
    held = pool_in(population, pool, block)
    size = held.size
    return held.place[:size], held.kind[:size], held.mate[:size], held.age[:size], held.wait[:size]
