"""A setup in the form that kernels take: tuples of numbers and arrays, shared by replicates."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from abm.arrays import Array
from abm.engine.choices import Choices, dense_choices, sparse_choices
from abm.engine.population import SITES_PER_BLOCK
from abm.parameters.arrivals import Arrival
from abm.parameters.biology import Mating
from abm.parameters.crowding import Crowding
from abm.parameters.pools import MALES
from abm.parameters.setup import IMMIGRANTS, RELEASED, Setup

FIRST_WAIT, NEXT_WAIT = MALES, MALES + 1
"""The tables of `Rules.waits` that follow those of the immature stages."""
UNCOUNTED = -1


class Nursery(NamedTuple):
    """Where immatures live."""

    first_container: Array
    """By block, with one more for the end."""
    site: Array
    """By container."""
    capacity: Array
    containers: Choices
    """By site: a container, counted from the first of its block."""


class Reach(NamedTuple):
    first_link: Array
    site: Array


class Flights(NamedTuple):
    destinations: Choices
    first_table: Array
    """By kind: its table for site 0, or -1 if it never moves."""


class Timetable(NamedTuple):
    first_event: Array
    """By step, with one more for the end."""
    arrival: Array
    """By event, as is the amount."""
    amount: Array
    poisson: Array
    """By arrival, as are the flow that counts it and its first site and newcomer."""
    flow: Array
    first_site: Array
    first_newcomer: Array
    site: Array
    site_share: Array
    newcomers: Array
    """[newcomer, 4]: pool, kind, mate and age."""
    mix: Choices


class Rules(NamedTuple):
    steps_per_day: int
    sites: int
    females: int
    """The number of female kinds."""
    stages: Array
    """The immature pools in use, in order."""
    survival: Array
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
    timetable: Timetable


def tabulate_rules(setup: Setup) -> Rules:
    biology, reach, laying = setup.biology, setup.habitat.reach, setup.biology.laying
    durations = [biology.durations.get(pool, np.ones(1)) for pool in range(MALES)]
    return Rules(
        steps_per_day=biology.steps_per_day,
        sites=len(setup.habitat.sites),
        females=biology.kinds.females,
        stages=np.array(list(biology.durations), np.int64),
        survival=biology.survival,
        emergence=biology.emergence,
        oldest_adult=biology.oldest_adult,
        waits=dense_choices([*durations, laying.first_wait, laying.next_wait]),
        broods=laying.eggs[..., None] * laying.brood,
        crowding=biology.crowding,
        mating=biology.mating,
        nursery=_nursery(setup),
        reach=Reach(reach.indptr.astype(np.int64), reach.indices.astype(np.uint32)),
        flights=_flights(setup),
        timetable=_timetable(setup.arrivals, setup.scenario.days * biology.steps_per_day),
    )


def _nursery(setup: Setup) -> Nursery:
    site, size = setup.habitat.containers.site, setup.habitat.containers.size
    sites = len(setup.habitat.sites)
    first = np.searchsorted(site, np.arange(0, sites + SITES_PER_BLOCK, SITES_PER_BLOCK))
    in_block = np.arange(len(site)) - first[site // SITES_PER_BLOCK]
    return Nursery(
        first_container=first.astype(np.int64),
        site=site.astype(np.uint32),
        capacity=setup.capacity * size,
        containers=sparse_choices(np.searchsorted(site, np.arange(sites + 1)), in_block, size),
    )


def _flights(setup: Setup) -> Flights:
    habitat = setup.habitat
    moves = sparse.vstack(habitat.flights, format="csr")
    mobile = np.array([flights.diagonal().min() < 1 for flights in habitat.flights])
    chosen = habitat.flight_by_kind(setup.biology.kinds)
    return Flights(
        destinations=sparse_choices(moves.indptr, moves.indices, moves.data),
        first_table=np.where(mobile[chosen], chosen * len(habitat.sites), -1),
    )


def _timetable(arrivals: list[Arrival], last_step: int) -> Timetable:
    def joined(arrays: list[Array], dtype: type) -> Array:
        return np.concatenate([[], *arrays]).astype(dtype)

    def firsts(lengths: list[int]) -> Array:
        return np.cumsum([0, *lengths], dtype=np.int64)

    steps = joined([each.steps for each in arrivals], np.int64)
    order = np.argsort(steps, kind="stable")
    which = [np.full(len(each.steps), index) for index, each in enumerate(arrivals)]
    flows = {"start": UNCOUNTED, "release": RELEASED, "immigration": IMMIGRANTS}
    newcomers = [newcomer for each in arrivals for newcomer in each.newcomers]
    return Timetable(
        first_event=np.searchsorted(steps[order], np.arange(last_step + 2)).astype(np.int64),
        arrival=joined(which, np.int64)[order],
        amount=joined([each.amounts for each in arrivals], float)[order],
        poisson=np.array([each.poisson for each in arrivals], bool),
        flow=np.array([flows[each.source] for each in arrivals], np.int64),
        first_site=firsts([len(each.sites) for each in arrivals]),
        first_newcomer=firsts([len(each.newcomers) for each in arrivals]),
        site=joined([each.sites for each in arrivals], np.int64),
        site_share=joined([each.site_shares for each in arrivals], float),
        newcomers=np.array(newcomers, np.int64).reshape(-1, 4),
        mix=dense_choices([np.array(list(each.newcomers.values())) for each in arrivals]),
    )
