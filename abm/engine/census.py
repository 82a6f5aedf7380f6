"""Counting the population at the end of a day."""

from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import entry_point, kernel
from abm.engine.pool import Pool
from abm.engine.population import Population, blocks_in, pool_in
from abm.engine.rules import Nursery
from abm.parameters.pools import MALES, MATED
from abm.parameters.setup import SITE_COUNTS, Record, Setup

_WILD_MALES, _WILD_FEMALES, _FERTILE = (
    SITE_COUNTS.index(name) for name in ("wild_males", "wild_females", "fertile_females")
)
_FEW_KINDS = 8


class Census(NamedTuple):
    released: Array
    """By kind."""
    fertile: Array
    """[female, mate]"""
    site_row: Array
    """By day: its row of the counts by site, or -1."""


def plan_census(setup: Setup) -> Census:
    site_row = np.full(setup.scenario.days + 1, -1, np.int64)
    site_row[setup.site_days] = np.arange(len(setup.site_days))
    biology = setup.biology
    return Census(
        biology.kinds.released.astype(np.uint8), biology.fertile.astype(np.uint8), site_row
    )


@kernel
def take_census(
    population: Population, census: Census, nursery: Nursery, day: int, record: Record
) -> int:
    """Fill in a day of the record, and return how many are alive."""
    alive = 0
    for state in range(MATED + 1):
        for block in range(blocks_in(population) if state < MALES else 1):
            pool = pool_in(population, state, block)
            _count_kinds(pool.kind[: pool.size], record.counts[day, state])
            alive += pool.size
    record.fertile_females[day] = _count_fertile(pool_in(population, MATED, 0), census.fertile)
    if census.site_row[day] >= 0:
        locate(population, census, nursery, record.sites[census.site_row[day]])
    return alive


@entry_point
def locate(population: Population, census: Census, nursery: Nursery, by_site: Array) -> None:
    _locate_immatures(population, nursery, by_site)
    _locate_adults(population, census, by_site)


@kernel
def _count_kinds(kind: Array, counts: Array) -> None:
    if len(counts) > _FEW_KINDS:
        for row in range(len(kind)):
            counts[kind[row]] += 1
        return
    # A vectorised pass for each kind beats one pass of scattered additions.
    for each in range(len(counts)):
        found, sought = np.uint32(0), np.uint8(each)
        for row in range(len(kind)):
            found = np.uint32(found + np.uint32(kind[row] == sought))
        counts[each] += found


@kernel
def _count_fertile(mated: Pool, fertile: Array) -> int:
    kind, mate, found = mated.kind, mated.mate, 0
    for row in range(mated.size):
        found += fertile[kind[row], mate[row]]
    return found


@kernel
def _locate_immatures(population: Population, nursery: Nursery, by_site: Array) -> None:
    for block in range(blocks_in(population)):
        site = nursery.site[nursery.first_container[block] :]
        for stage in range(MALES):
            pool = pool_in(population, stage, block)
            container = pool.place
            for row in range(pool.size):
                by_site[site[container[row]], stage] += 1


@kernel
def _locate_adults(population: Population, census: Census, by_site: Array) -> None:
    for state in range(MALES, MATED + 1):
        adults = pool_in(population, state, 0)
        site, kind, mate = adults.place, adults.kind, adults.mate
        for row in range(adults.size):
            released = census.released[kind[row]]
            if state == MALES:
                by_site[site[row], _WILD_MALES + released] += 1
            elif not released:
                by_site[site[row], _WILD_FEMALES] += 1
            if state == MATED:
                by_site[site[row], _FERTILE] += census.fertile[kind[row], mate[row]]
