"""Turning the expected numbers of the equilibrium into the individuals of day 0."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.engine.choices import Choices
from abm.engine.compiling import entry_point, kernel
from abm.engine.individual import age_of, individual, with_place, with_wait
from abm.engine.kernels.entering import add_alike, find_containers
from abm.engine.population import SITES_PER_BLOCK, Population, pool_in
from abm.engine.streams import Stream, fork, uniform
from abm.genetics.system import SEXES
from abm.parameters.kinds import Kinds
from abm.parameters.pools import MALES, MATED
from abm.parameters.setup import Equilibrium, Setup

_POOL, _INDIVIDUAL, _COLUMN = range(3)


class Founders(NamedTuple):
    classes: Array
    """[class, 3]: its pool, one of its individuals, and its column of `expected`."""
    share: Array
    """By class: its share of that column."""
    expected: Array
    """[site, column]"""
    outlasting: Array
    """[stage, steps]: the chance that the stage takes longer."""


def list_founders(setup: Setup, equilibrium: Equilibrium) -> Founders:
    classes: list[tuple[int, ...]] = []
    shares: list[float] = []
    first_column = 0
    for pool, numbers in enumerate(equilibrium.numbers):
        present = numbers.any(axis=2)
        for kind, mate, sex, share in _kinds_in(pool, setup.biology.kinds):
            # The second index is the sex, or else a mated female's wait.
            for age, second in np.argwhere(present).tolist():
                if pool == MATED or second == sex:
                    column = first_column + age * present.shape[1] + second
                    one = individual(0, kind, mate, second * (pool == MATED), np.int64(age))
                    classes.append((pool, one, column))
                    shares.append(share)
        first_column += present.size
    durations = setup.biology.durations
    outlasting = np.zeros((MALES, max(map(len, durations.values()))))
    for stage, chances in durations.items():
        outlasting[stage, : len(chances) - 1] = np.cumsum(chances[::-1])[::-1][1:]
    expected = np.concatenate([each.reshape(-1, each.shape[2]) for each in equilibrium.numbers])
    table = np.array(classes, np.int64).reshape(-1, 3)
    return Founders(table, np.array(shares), np.ascontiguousarray(expected.T), outlasting)


def _kinds_in(pool: int, kinds: Kinds) -> Iterator[tuple[int, int, int, float]]:
    """Kind, mate, sex and share of that sex."""
    by_sex = [kinds.founder_shares(sex) for sex in SEXES]
    mates = by_sex[1][kinds.females :] if pool == MATED else np.ones(1)
    for sex, shares in enumerate(by_sex[:1] if pool == MATED else by_sex):
        for kind in np.flatnonzero(shares).tolist():
            for mate in np.flatnonzero(mates).tolist():
                yield kind, mate, sex, shares[kind] * mates[mate]


@entry_point
def found(
    population: Population, founders: Founders, containers: Choices, benches: Array, key: Stream
) -> None:
    _found(population, founders, containers, benches, key)


@kernel
def _found(
    population: Population, founders: Founders, containers: Choices, benches: Array, key: Stream
) -> None:
    """Round the running total at each site, so that every count is within one of its mean."""
    classes = founders.classes
    for site in range(len(founders.expected)):
        here = fork(key, site)
        total, placed = uniform(here, 0), 0
        for index in range(len(classes)):
            total += founders.expected[site, classes[index, _COLUMN]] * founders.share[index]
            count = int(total) - placed
            if count == 0:
                continue
            placed += count
            state, one = classes[index, _POOL], classes[index, _INDIVIDUAL]
            pool, own = pool_in(population, state, site // SITES_PER_BLOCK), fork(here, index)
            new = add_alike(pool, count, with_place(one, site))
            if state < MALES:
                find_containers(new, containers, benches[0], fork(own, 0))
                _draw_waits(new, founders.outlasting[state], age_of(one), own)


@kernel
def _draw_waits(rows: Array, outlasting: Array, age: int, stream: Stream) -> None:
    """The steps left in a stage, given that it has already lasted `age` steps."""
    for row in range(len(rows)):
        mark = uniform(stream, row) * outlasting[age]
        early, late = age, len(outlasting) - 1
        while late - early > 1:
            middle = (early + late) // 2
            if outlasting[middle] > mark:
                early = middle
            else:
                late = middle
        rows[row] = with_wait(rows[row], late - age)
