"""How much memory a run needs, and refusing one that cannot fit."""

from pathlib import Path
from typing import NamedTuple

import psutil

from abm.errors import InputError
from abm.parameters.biology import Biology
from abm.parameters.habitat import Habitat
from abm.parameters.pools import MALES, MATED, VIRGINS
from abm.parameters.setup import Record, Setup
from abm.scenario.schema import Scenario
from abm.words import in_bytes

BYTES_PER_INDIVIDUAL = 16
"""Eight for its row, and the rest for room to grow and for scratch space."""
MAX_INDIVIDUALS = 4_000_000_000

_LARGE_POPULATION = 10_000_000
_BYTES_PER_CELL = 32
"""A number in a table, with the copies made on the way to a frame or a file."""
_CGROUP_FILES = (
    ("memory.max", "memory.stat", "anon"),
    ("memory/memory.limit_in_bytes", "memory/memory.stat", "total_rss"),
)
_CGROUP_ROOT = Path("/sys/fs/cgroup")


class Footprint(NamedTuple):
    individuals: float
    """At the expected peak."""
    results: float
    """Bytes for each replicate."""

    @property
    def population(self) -> float:
        return self.individuals * BYTES_PER_INDIVIDUAL


def footprint(setup: Setup, twin: Record | None = None) -> Footprint:
    """From the mean-field run; without one, a quick lower bound."""
    if twin is not None:
        peak = float(twin.counts.sum(axis=(1, 2)).max())
    else:
        start = sum(pool.sum() for pool in setup.equilibrium.numbers) if setup.equilibrium else 0
        peak = max([float(start), *(each.amounts.max(initial=0) for each in setup.arrivals)])
    days, sites = setup.scenario.days + 1, len(setup.habitat.sites)
    cells = days * (20 + 9 * len(setup.biology.kinds)) + len(setup.site_days) * sites * 10
    return Footprint(peak, cells * _BYTES_PER_CELL)


def workers_that_fit(needs: Footprint, replicates: int, workers: int) -> int:
    """As many of the workers as memory allows. A run that one cannot manage is refused."""
    free = free_bytes()
    require_room_for_population(needs.individuals, free)
    require_room_for_results(needs, replicates, free - needs.population)
    room = free - needs.results * replicates
    return min(workers, replicates, int(room // max(needs.population, 1)))


def require_room_for_population(individuals: float, free: float) -> None:
    needed = individuals * BYTES_PER_INDIVIDUAL
    if needed > free or individuals > MAX_INDIVIDUALS:
        limit = (
            f"{in_bytes(free)} is free" if needed > free else f"the limit is {MAX_INDIVIDUALS:,}"
        )
        raise InputError(
            f"The scenario is too big: at least {individuals:,.0f} individuals need "
            f"{in_bytes(needed)} of memory, and {limit}. Lower scale, the population or the "
            "releases, or use the mean-field engine."
        )


def require_room_for_adults(scenario: Scenario) -> None:
    """The quickest bound, from the scenario alone."""
    landscape = scenario.landscape
    if scenario.start is None and landscape.adults_per_site is not None:
        sites = landscape.houses if landscape.sites is None else 1
        require_room_for_population(
            sites * landscape.adults_per_site * scenario.scale, free_bytes()
        )


def require_room_to_grow(before: int, now: int) -> None:
    """A replicate can outgrow the mean on which the estimate of memory rests."""
    if now > max(before, _LARGE_POPULATION):
        ahead = now * min(now / max(before, 1), 1.5)
        require_room_for_population(ahead, free_bytes() + now * BYTES_PER_INDIVIDUAL)


def require_room_for_results(needs: Footprint, replicates: int, free: float) -> None:
    if needs.results * replicates > free:
        raise InputError(
            f"The results of {replicates:,} replicates need {in_bytes(needs.results * replicates)} "
            f"of memory, and {in_bytes(free)} is free. Ask for fewer replicates or days, or set "
            "output.sites_every = 0."
        )


def require_room_for_tables(scenario: Scenario, biology: Biology, habitat: Habitat) -> None:
    """The mean-field engine holds a number for each site and class of individual."""
    kinds, laying = biology.kinds, biology.laying
    couples = kinds.females * (len(kinds) - kinds.females)
    waits = max(len(laying.first_wait), len(laying.next_wait))
    classes = sum(biology.age_classes(pool) for pool in (*range(MALES), MALES, VIRGINS)) * len(
        kinds
    )
    classes += biology.age_classes(MATED) * waits * couples
    needed, free = classes * len(habitat.sites) * _BYTES_PER_CELL, free_bytes()
    if needed > free:
        raise InputError(
            f"The scenario is too big: {len(habitat.sites):,} sites at dt = {scenario.dt:g} need "
            f"{in_bytes(needed)} of memory, and {in_bytes(free)} is free. Lengthen dt, use fewer "
            "sites or strains, or unset life.adult.max_age."
        )


def free_bytes() -> float:
    """What the machine has to spare, or else the container, whose limit psutil does not see."""
    free = float(psutil.virtual_memory().available)
    for limit, statistics, in_use in _CGROUP_FILES:
        try:
            lines = (_CGROUP_ROOT / statistics).read_text().splitlines()
            used = int(dict(line.split() for line in lines)[in_use])
            free = min(free, int((_CGROUP_ROOT / limit).read_text()) - used)
        except (OSError, ValueError, KeyError):
            continue
    return free
