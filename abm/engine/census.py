"""Counting the population at the end of a day."""

from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.engine.compiling import entry_point, kernel
from abm.engine.pool import columns, fill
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
def count_immatures(
    population: Population, first_block: int, end_block: int, counts: Array
) -> None:
    for block in range(first_block, end_block):
        for stage in range(MALES):
            _count_kinds(columns(immatures_in(population, stage, block)).kind, counts[stage])


@kernel
def count_adults(population: Population, fertile: Array, counts: Array, couples: Array) -> int:
    """Fill in the counts by kind and by couple. Return the number of fertile females."""
    for state in range(MALES, MATED):
        _count_kinds(columns(adults_in(population, state)).kind, counts[state])
    _, kind, mate, _, _ = columns(adults_in(population, MATED))
    for female in range(len(couples)):
        fill(couples[female], 0)
    for row in range(len(kind)):
        couples[kind[row], mate[row]] += 1
    found = 0
    for female in range(couples.shape[0]):
        for male in range(couples.shape[1]):
            counts[MATED, female] += couples[female, male]
            found += couples[female, male] * fertile[female, male]
    return found


@kernel
def _count_kinds(kind: Array, counts: Array) -> None:
    if len(counts) > _FEW_KINDS or len(kind) < 128:
        for row in range(len(kind)):
            counts[kind[row]] += 1
        return
    # A vectorised pass for each kind beats one pass of scattered additions.
    for first in range(0, len(kind), 2**15):
        part = kind[first : first + 2**15]
        uncounted = len(part)
        for each in range(len(counts)):
            found, sought = np.uint16(uncounted), np.uint8(each)
            if uncounted and each < len(counts) - 1:
                found = np.uint16(0)
                for row in range(len(part)):
                    found = np.uint16(found + np.uint16(part[row] == sought))
            counts[each] += found
            uncounted -= int(found)


@kernel
def locate_immatures(
    population: Population, nursery: Nursery, first_block: int, end_block: int, by_site: Array
) -> None:
    for block in range(first_block, end_block):
        site = nursery.site[nursery.first_container[block] :]
        for stage in range(MALES):
            container = columns(immatures_in(population, stage, block)).place
            for row in range(len(container)):
                by_site[site[container[row]], stage] += 1


@kernel
def locate_adults(population: Population, census: Census, by_site: Array) -> None:
    for state in range(MALES, MATED + 1):
        site, kind, mate, _, _ = columns(adults_in(population, state))
        for row in range(len(site)):
            released, here = census.released[kind[row]], by_site[site[row]]
            if state == MALES:
                here[_WILD_MALES + released] += 1
            else:
                here[_WILD_FEMALES + released] += 1
                here[_CARRIERS] += census.carrier[kind[row]]
            if state == MATED:
                here[_MATED] += 1
                here[_FERTILE] += census.fertile[kind[row], mate[row]]


@entry_point
def locate(population: Population, census: Census, nursery: Nursery, by_site: Array) -> None:
    locate_immatures(population, nursery, 0, blocks_in(population), by_site)
    locate_adults(population, census, by_site)
