"""The water containers in which immatures live, from a file or from a distribution."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from abm.arrays import Array
from abm.errors import InputError
from abm.landscape.sites import Sites
from abm.landscape.sites_file import SITE_NAMES
from abm.tables.files import InputFile
from abm.tables.reader import Table, read_table

MAX_PER_SITE = 2_000
MAX_CONTAINERS = 5_000_000
_ROLES = {"site": SITE_NAMES, "size": ("size", "capacity", "surface", "area", "volume")}


@dataclass(frozen=True)
class Containers:
    """Containers in order of site."""

    site: Array
    size: Array
    """Relative capacity."""

    def normalised(self, sites: Sites) -> "Containers":
        """Without empty containers, weighted by the sites' productivity, and of mean size 1."""
        size = self.size
        if sites.productivity is not None:
            site_size = np.bincount(self.site, size, len(sites))[self.site]
            size = sites.productivity[self.site] * size / np.where(site_size > 0, site_size, 1)
        wet = size > 0
        if not wet.any():
            raise InputError(
                "landscape: no site has a container larger than zero, so nothing can breed. "
                "Check the containers' sizes and number, and the sites' productivity."
            )
        fullest = int(np.bincount(self.site).argmax())
        if np.count_nonzero(self.site == fullest) > MAX_PER_SITE:
            raise InputError(
                f"landscape: site {sites.names[fullest]!r} has more than the limit of "
                f"{MAX_PER_SITE:,} containers. Merge some, or split the site."
            )
        return replace(self, site=self.site[wet], size=size[wet] / size[wet].mean())


def draw_containers(
    sites: int, per_site: float, poisson: bool, size_cv: float, rng: np.random.Generator
) -> Containers:
    """A fixed or Poisson number of containers for each site, of log-normal sizes."""
    _refuse_too_many(sites * per_site)
    counts = rng.poisson(per_site, sites) if poisson else np.full(sites, round(per_site))
    site = np.repeat(np.arange(sites), counts)
    return Containers(site, rng.lognormal(0, np.sqrt(np.log1p(size_cv**2)), len(site)))


def read_containers(
    file: InputFile, chosen: Mapping[str, str | int], sites: Sites
) -> tuple[Containers, list[str]]:
    """One container a row, each naming its site."""
    table, column, size = _read(file, chosen)
    site = sites.indices_in(table, column)
    order = np.argsort(site, kind="stable")
    return Containers(site[order], size[order]), table.notes


def sample_survey(
    file: InputFile, chosen: Mapping[str, str | int], sites: int, rng: np.random.Generator
) -> tuple[Containers, list[str]]:
    """Give each site the containers of a house drawn at random from a survey made elsewhere."""
    table, column, size = _read(file, chosen)
    _, house, counts = np.unique(table.texts(column), return_inverse=True, return_counts=True)
    by_house = np.split(size[np.argsort(house, kind="stable")], np.cumsum(counts)[:-1])
    drawn = rng.integers(len(counts), size=sites)
    _refuse_too_many(counts[drawn].sum())
    site = np.repeat(np.arange(sites), counts[drawn])
    return Containers(site, np.concatenate([by_house[index] for index in drawn])), table.notes


def _read(file: InputFile, chosen: Mapping[str, str | int]) -> tuple[Table, int, Array]:
    table = read_table(file, _ROLES, chosen)
    site = table.require("site", ", or choose it with landscape.container_columns.site")
    if "size" in table.columns:
        size = table.numbers(table.columns["size"], 0, 1e15)
        table.notes.append(f"{file.name}: took {table.describe(table.columns['size'])} for size.")
    else:
        size = np.ones(len(table.rows))
        table.notes.append(f"{file.name} has no size column, so all containers are alike.")
    return table, site, size


def _refuse_too_many(count: float) -> None:
    if count > MAX_CONTAINERS:
        raise InputError(
            f"landscape: {count:,.0f} containers are more than the limit of {MAX_CONTAINERS:,}. "
            "Use fewer sites, or fewer containers at each."
        )
