"""A scenario's sites, containers, reach and flights."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from abm.arrays import Array
from abm.errors import InputError
from abm.genetics.system import SEXES, Sex
from abm.landscape import layouts
from abm.landscape.containers import Containers, draw_containers, read_containers, sample_survey
from abm.landscape.dispersal import flight_matrix, mean_flight
from abm.landscape.matrix_file import read_matrix
from abm.landscape.neighbours import reach_matrix
from abm.landscape.shapes import Shape, inside, open_country, read_area
from abm.landscape.sites import Sites
from abm.landscape.sites_file import read_sites
from abm.parameters.kinds import Kinds
from abm.scenario.schema import Scenario
from abm.scenario.space import Dispersal, Landscape


@dataclass(frozen=True, eq=False)
class Habitat:
    sites: Sites
    containers: Containers
    reach: sparse.csr_array
    flights: list[sparse.csr_array]
    """The different matrices of a day's moves."""
    flight_of: dict[tuple[str | None, Sex], int]
    """Which matrix the wild type (None), and each strain with its own, uses."""
    zone: Array
    """By site: whether it is to be treated."""
    barred: Shape | None
    notes: list[str]

    @cached_property
    def site_size(self) -> Array:
        return np.bincount(self.containers.site, self.containers.size, len(self.sites))

    def flight_by_kind(self, kinds: Kinds) -> Array:
        chosen = np.zeros(len(kinds), dtype=np.int64)
        for (strain, sex), flight in self.flight_of.items():
            carrier = True if strain is None else kinds.dose(strain) > 0
            chosen[carrier & (kinds.male == (sex == "male"))] = flight
        return chosen

    @cached_property
    def allowed(self) -> Array:
        """The sites at which mosquitoes may be released."""
        return self.zone & ~inside(self.barred, self.sites.xy) if self.barred else self.zone


@contextmanager
def blaming(key: str) -> Iterator[None]:
    """Name a scenario key in any complaint about input."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def build_habitat(scenario: Scenario) -> Habitat:
    notes: list[str] = []
    for_sites, for_containers = np.random.default_rng(scenario.landscape.seed).spawn(2)
    sites = _sites(scenario.landscape, for_sites, notes)
    containers = _containers(scenario.landscape, sites, for_containers, notes).normalised(sites)
    with blaming("mating.reach_m"):
        reach = reach_matrix(sites.xy, scenario.mating.reach_m)
    own = {
        name: strain.dispersal.over(scenario.dispersal)
        for name, strain in scenario.strains.items()
        if strain.dispersal
    }
    known: dict[object, int] = {}
    flights: list[sparse.csr_array] = []
    flight_of: dict[tuple[str | None, Sex], int] = {}
    for strain, dispersal in ((None, scenario.dispersal), *own.items()):
        for sex in SEXES:
            matrix = dispersal.matrix and dispersal.matrix.of(sex)
            recipe = matrix or (dispersal.mean_flight_m.of(sex), dispersal.kernel)
            if recipe not in known:
                known[recipe] = len(flights)
                key = "dispersal" if strain is None else f"strains.{strain}.dispersal"
                flights.append(_flights(key, dispersal, sex, sites, notes))
            flight_of[strain, sex] = known[recipe]
    with blaming("landscape.no_release"):
        barred = scenario.landscape.no_release and read_area(scenario.landscape.no_release, sites)
    return Habitat(
        sites,
        containers,
        reach,
        flights,
        flight_of,
        _zone(scenario.landscape, sites),
        barred,
        notes,
    )


def _zone(landscape: Landscape, sites: Sites) -> Array:
    if landscape.zone is None:
        return np.ones(len(sites), bool)
    with blaming("landscape.zone"):
        zone = inside(read_area(landscape.zone, sites), sites.xy)
        if not zone.any():
            raise InputError(
                f"{landscape.zone.name} holds none of the sites. Check its coordinates."
            )
    return zone


def _sites(landscape: Landscape, rng: np.random.Generator, notes: list[str]) -> Sites:
    if landscape.sites is not None:
        sites, read = read_sites(landscape.sites, landscape.columns.model_dump(exclude_none=True))
        notes += read
        return sites
    if landscape.layout == "grid":
        return layouts.grid(landscape.houses, landscape.spacing_m, landscape.houses_per_row)
    if landscape.layout == "random":
        return layouts.random(landscape.houses, landscape.spacing_m, rng)
    return layouts.clustered(landscape.houses, landscape.spacing_m, landscape.clusters, rng)


def _containers(
    landscape: Landscape, sites: Sites, rng: np.random.Generator, notes: list[str]
) -> Containers:
    chosen = landscape.container_columns.model_dump(exclude_none=True)
    if landscape.containers is not None:
        containers, read = read_containers(landscape.containers, chosen, sites)
    elif landscape.containers_like is not None:
        containers, read = sample_survey(landscape.containers_like, chosen, len(sites), rng)
    else:
        per_site = landscape.containers_per_site
        return draw_containers(len(sites), per_site, landscape.poisson, landscape.size_cv, rng)
    notes += read
    return containers


def _flights(
    key: str, dispersal: Dispersal, sex: Sex, sites: Sites, notes: list[str]
) -> sparse.csr_array:
    if dispersal.matrix is not None:
        with blaming(f"{key}.matrix"):
            moves, read = read_matrix(dispersal.matrix.of(sex), sites)
        notes += read
        return moves
    asked = dispersal.mean_flight_m.of(sex)
    with blaming(f"{key}.mean_flight_m"):
        if dispersal.edge == "open" and asked:
            around = np.vstack([sites.xy, open_country(sites.xy, 5 * asked)])
            return flight_matrix(around, asked, dispersal.kernel)[: len(sites), : len(sites)]
        moves = flight_matrix(sites.xy, asked, dispersal.kernel)
    flown = mean_flight(sites.xy, moves)
    if len(sites) > 1 and flown < 0.95 * asked:
        notes.append(
            f"{key}.mean_flight_m is {asked:g} m, but this map has room for only {flown:.3g} m."
        )
    return moves
