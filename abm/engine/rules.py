"""A setup in the form that kernels take: tuples of numbers and arrays, shared by replicates."""

import zlib
from typing import NamedTuple

import numpy as np
from scipy import sparse

from abm.arrays import Array
from abm.engine.choices import Choices, dense_choices, sparse_choices
from abm.engine.compiling import kernel
from abm.engine.individual import individual
from abm.engine.population import EMERGING, SITES_PER_BLOCK
from abm.parameters.arrivals import Arrival
from abm.parameters.biology import Mating
from abm.parameters.crowding import Crowding
from abm.parameters.pools import MALES
from abm.parameters.programme import Programme
from abm.parameters.setup import IMMIGRANTS, RELEASED, Setup

FIRST_WAIT, NEXT_WAIT, WAIT_TABLES = MALES, MALES + 1, MALES + 2
"""For each step, the tables of `Rules.waits` that follow those of the immature stages."""
UNCOUNTED = -1


class Nursery(NamedTuple):
    """Where immatures live."""

    first_container: Array
    """By block, with one more for the end."""
    most_containers: int
    site: Array
    """By container, as are its capacity and its share of the site's eggs."""
    capacity: Array
    share: Array
    wet: Array
    """By site: whether it has a container."""
    containers: Choices
    """By site: a container, counted from the first of its block."""
    water: Array
    """By day: the weather's factor on capacity."""
    pace: Array
    """By day: its factor on the crowding of larvae."""
    clearing: Array
    """By day: its row of `left`."""
    left: Array
    """[clearing, site]: the share of capacity that has not been removed."""


class Reach(NamedTuple):
    first_link: Array
    site: Array


class Flights(NamedTuple):
    mobile: bool
    open_edge: bool
    destinations: Choices
    """The site after the last is the outside."""
    first_table: Array
    """By kind: its table for site 0."""


class Newcomers(NamedTuple):
    """Who comes in each arrival, and where."""

    poisson: Array
    """By arrival, as are the next five."""
    reaching: Array
    label: Array
    """Names its stream."""
    flow: Array
    first_site: Array
    first_class: Array
    site: Array
    share: Array
    running_share: Array
    classes: Array
    """[class, 2]: its pool, and one of its individuals."""
    mix: Choices


class Doses(NamedTuple):
    by_step: Array
    sparing: Array
    visits: Array


class Rules(NamedTuple):
    steps_per_day: int
    sites: Array
    """Their indices."""
    stages: Array
    """The immature pools in use, in order, and then EMERGING."""
    survival: Array
    """[period, pool, kind], as odds. With weather each day is a period, and else there is one."""
    emergence: Array
    oldest_adult: int
    waits: Choices
    broods: Array
    """[female, mate, kind]: mean viable eggs each time she lays."""
    crowding: Crowding
    mating: Mating
    nursery: Nursery
    reach: Reach
    flights: Flights
    programme: Programme
    newcomers: Newcomers
    treatments: Doses


@kernel
def day_of(rules: Rules, step: int) -> int:
    return (step + rules.steps_per_day - 1) // rules.steps_per_day


@kernel
def period_of(rules: Rules, step: int) -> int:
    return min(day_of(rules, step), len(rules.survival) - 1)


@kernel
def waits_at(rules: Rules, step: int) -> int:
    """The first of the tables for those who begin a wait at this step."""
    return min(WAIT_TABLES * step, len(rules.waits.first_slot) - 1 - WAIT_TABLES)


def tabulate_rules(setup: Setup) -> Rules:
    biology, reach, treatments = setup.biology, setup.habitat.reach, setup.treatments
    laying = biology.laying
    return Rules(
        steps_per_day=biology.steps_per_day,
        sites=np.arange(len(setup.habitat.sites), dtype=np.uint32),
        stages=np.array([*biology.durations, EMERGING], np.int64),
        survival=_odds(setup.seasons.survival),
        emergence=_odds(biology.emergence),
        oldest_adult=biology.oldest_adult,
        waits=dense_choices(
            [table for step in zip(*setup.seasons.waits, strict=True) for table in step]
        ),
        broods=laying.eggs[..., None] * laying.brood,
        crowding=biology.crowding,
        mating=biology.mating,
        nursery=_nursery(setup),
        reach=Reach(reach.indptr.astype(np.int64), reach.indices.astype(np.uint32)),
        flights=_flights(setup),
        programme=setup.programme,
        newcomers=_newcomers(setup.arrivals),
        treatments=Doses(treatments.by_step, treatments.sparing, treatments.visits),
    )


def _odds(chances: Array) -> Array:
    return (chances * 2.0**32).astype(np.int64)


def _nursery(setup: Setup) -> Nursery:
    site, size = setup.habitat.containers.site, setup.habitat.containers.size
    sites, site_size = len(setup.habitat.sites), setup.habitat.site_size
    first = np.searchsorted(site, np.arange(0, sites + SITES_PER_BLOCK, SITES_PER_BLOCK))
    in_block = np.arange(len(site)) - first[site // SITES_PER_BLOCK]
    return Nursery(
        first_container=first.astype(np.int64),
        most_containers=int(np.diff(first).max()),
        site=site.astype(np.uint32),
        capacity=setup.capacity * size,
        share=size / site_size[site],
        wet=site_size > 0,
        containers=sparse_choices(np.searchsorted(site, np.arange(sites + 1)), in_block, size),
        water=setup.seasons.water,
        pace=setup.seasons.pace,
        clearing=setup.treatments.clearing,
        left=setup.treatments.left,
    )


def _flights(setup: Setup) -> Flights:
    habitat = setup.habitat
    moves = sparse.vstack(habitat.flights, format="csr")
    leaving = 1 - moves.sum(axis=1)
    leaving[leaving < 1e-9] = 0
    moves = sparse.hstack([moves, sparse.csr_array(leaving[:, None])], format="csr")
    return Flights(
        mobile=bool(min(flights.diagonal().min() for flights in habitat.flights) < 1),
        open_edge=bool(leaving.any()),
        destinations=sparse_choices(moves.indptr, moves.indices, moves.data),
        first_table=(habitat.flight_by_kind(setup.biology.kinds) * len(habitat.sites)).astype(
            np.uint32
        ),
    )


def _newcomers(arrivals: list[Arrival]) -> Newcomers:
    def joined(arrays: list[Array], dtype: type) -> Array:
        return np.concatenate([[], *arrays]).astype(dtype)

    def firsts(lengths: list[int]) -> Array:
        return np.cumsum([0, *lengths], dtype=np.int64)

    flows = {"start": UNCOUNTED, "release": RELEASED, "immigration": IMMIGRANTS}
    # Labels by name let two scenarios share the draws of an arrival that they have in common.
    labels = [
        zlib.crc32(f"{each.source} {each.poisson} {each.part} {each.name}".encode())
        for each in arrivals
    ]
    classes = [
        (pool, individual(0, kind, mate, 0, np.int64(age)))
        for each in arrivals
        for pool, kind, mate, age in each.newcomers
    ]
    running = [np.cumsum(each.site_shares) for each in arrivals]
    return Newcomers(
        poisson=np.array([each.poisson for each in arrivals], bool),
        reaching=np.array([each.reaching for each in arrivals], float),
        label=np.array(labels, np.int64),
        flow=np.array([flows[each.source] for each in arrivals], np.int64),
        first_site=firsts([len(each.sites) for each in arrivals]),
        first_class=firsts([len(each.newcomers) for each in arrivals]),
        site=joined([each.sites for each in arrivals], np.int64),
        share=joined([each.site_shares for each in arrivals], float),
        running_share=joined([each / each[-1] for each in running], float),
        classes=np.array(classes, np.int64).reshape(-1, 2),
        mix=dense_choices([np.array(list(each.newcomers.values())) for each in arrivals]),
    )
