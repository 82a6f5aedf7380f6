"""Counting the population at the end of a day."""

from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import entry_point, kernel
from abm.engine.individual import kind_of, mate_of, place_of
from abm.engine.pool import everyone_in, fill, rows_of
from abm.engine.population import Population, adults_in, blocks_in, immatures_in
from abm.engine.rules import Nursery
from abm.parameters.pools import MALES, MATED
from abm.parameters.setup import SITE_COUNTS, Setup

_WILD_MALES, _WILD_FEMALES, _FERTILE, _CARRIERS = (
    SITE_COUNTS.index(name)
    for name in ("wild_males", "wild_females", "fertile_females", "carrier_females")
)
_MATED = SITE_COUNTS.index("mated_females")
_FEW_KINDS = 8


class Census(NamedTuple):
    released: Array
    """By kind, as are the carriers."""
    carrier: Array
    fertile: Array
    """[female, mate]"""
    site_row: Array
    """By day: its row of the counts by site, or -1."""


def plan_census(setup: Setup, site_days: Array) -> Census:
    site_row = np.full(setup.scenario.days + 1, -1, np.int64)
    site_row[site_days] = np.arange(len(site_days))
    kinds = setup.biology.kinds
    flags = (
        each.astype(np.uint8) for each in (kinds.released, kinds.carrier, setup.biology.fertile)
    )
    return Census(*flags, site_row=site_row)  # type: ignore[misc]


@kernel
def tally_block(population: Population, block: int, tallies: Array) -> None:
    """Bring a block's tallies up to date, counting nobody that they already hold."""
    for stage in range(MALES):
        pool, tally = immatures_in(population, stage, block), tallies[block, stage]
        if pool.counted == 0:
            fill(tally, 0)
        count_kinds(rows_of(pool, pool.counted), tally)
        pool.counted = pool.size


@kernel
def count_immatures(
    population: Population, first_block: int, end_block: int, tallies: Array, counts: Array
) -> None:
    for block in range(first_block, end_block):
        tally_block(population, block, tallies)
        for stage in range(MALES):
            for kind in range(counts.shape[1]):
                counts[stage, kind] += tallies[block, stage, kind]


@kernel
def count_adults(population: Population, fertile: Array, counts: Array, couples: Array) -> int:
    """Fill in the counts by kind and by couple. Return the number of fertile females."""
    for state in range(MALES, MATED):
        count_kinds(everyone_in(adults_in(population, state)), counts[state])
    for female in range(len(couples)):
        fill(couples[female], 0)
    for one in everyone_in(adults_in(population, MATED)):
        couples[kind_of(one), mate_of(one)] += 1
    found = 0
    for female in range(couples.shape[0]):
        for male in range(couples.shape[1]):
            counts[MATED, female] += couples[female, male]
            found += couples[female, male] * fertile[female, male]
    return found


@kernel
def count_kinds(rows: Array, counts: Array) -> None:
    if len(counts) > _FEW_KINDS or len(rows) < 64:
        for one in rows:
            counts[kind_of(one)] += 1
        return
    # Each kind gets a field of one word, so that counting is a sum, which is vectorised.
    width = min(64 // len(counts), 16)
    most = (1 << width) - 32
    for first in range(0, len(rows), most):
        part, fields = rows[first : first + most], np.int64(0)
        for row in range(len(part)):
            fields += 1 << np.int64(np.uint32(kind_of(part[row])) * np.uint32(width))
        for kind in range(len(counts)):
            counts[kind] += fields >> kind * width & (1 << width) - 1


@kernel
def locate_immatures(
    population: Population, nursery: Nursery, first_block: int, end_block: int, by_site: Array
) -> None:
    for block in range(first_block, end_block):
        site = nursery.site[nursery.first_container[block] :]
        for stage in range(MALES):
            for one in everyone_in(immatures_in(population, stage, block)):
                by_site[site[place_of(one)], stage] += 1


@kernel
def locate_adults(population: Population, census: Census, by_site: Array) -> None:
    for state in range(MALES, MATED + 1):
        for one in everyone_in(adults_in(population, state)):
            released, here = census.released[kind_of(one)], by_site[place_of(one)]
            if state == MALES:
                here[_WILD_MALES + released] += 1
            else:
                here[_WILD_FEMALES + released] += 1
                here[_CARRIERS] += census.carrier[kind_of(one)]
            if state == MATED:
                here[_MATED] += 1
                here[_FERTILE] += census.fertile[kind_of(one), mate_of(one)]


@entry_point
def locate(population: Population, census: Census, nursery: Nursery, by_site: Array) -> None:
    locate_immatures(population, nursery, 0, blocks_in(population), by_site)
    locate_adults(population, census, by_site)
