"""Engines' records as tidy frames."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from abm.arrays import Array
from abm.parameters.pools import MALES, MATED, POOLS, VIRGINS
from abm.parameters.setup import FLOWS, SITE_COUNTS, Record, Setup
from abm.scenario.strains import TRANSLOCATIONS

FREQUENCIES = dict.fromkeys(("trm", "trf", "trt"), TRANSLOCATIONS) | {"infected": ("wolbachia",)}


def daily_frame(setup: Setup, records: Sequence[Record]) -> pd.DataFrame:
    counts, fertile, flows = (np.concatenate(each) for each in list(zip(*records, strict=True))[:3])
    index = _index(replicate=np.arange(len(records)), day=np.arange(setup.scenario.days + 1))
    return pd.DataFrame(index | daily_columns(setup, counts, fertile, flows))


def daily_columns(setup: Setup, counts: Array, fertile: Array, flows: Array) -> dict[str, Array]:
    """From any rows of a record."""
    released = setup.biology.kinds.released
    males, females = counts[:, MALES], counts[:, VIRGINS] + counts[:, MATED]
    return {
        **{POOLS[pool]: counts[:, pool].sum(axis=1) for pool in (*range(MALES), VIRGINS, MATED)},
        "fertile_females": fertile,
        "wild_males": males[:, ~released].sum(axis=1),
        "released_males": males[:, released].sum(axis=1),
        "wild_females": females[:, ~released].sum(axis=1),
        "released_females": females[:, released].sum(axis=1),
        **dict(zip(FLOWS, flows.T, strict=True)),
        "extinct": is_extinct(setup, counts, fertile),
        **_frequencies(setup, males, females),
    }


def is_extinct(setup: Setup, counts: Array, fertile_females: Array) -> Array:
    """Expected numbers never reach zero, so fewer than half an individual counts as none."""
    return counts[:, :MATED, setup.biology.viable].sum(axis=(1, 2)) + fertile_females < 0.5


def _frequencies(setup: Setup, males: Array, females: Array) -> dict[str, Array]:
    """The mean dose in adults, of the first translocation and of the first infection."""
    groups = {"trm": males, "trf": females, "trt": males + females, "infected": females}
    columns: dict[str, Array] = {}
    for name, strain in setup.scenario.strains.items():
        for column, systems in FREQUENCIES.items():
            if strain.system in systems and column not in columns:
                with np.errstate(invalid="ignore"):
                    carried = groups[column] @ setup.biology.kinds.dose(name)
                    columns[column] = carried / groups[column].sum(axis=1)
    return columns


def karyotype_frame(setup: Setup, records: Sequence[Record]) -> pd.DataFrame:
    kinds = setup.biology.kinds
    sexes = (kind.genotype.sex for kind in kinds)
    labels = list(zip(kinds.names, sexes, kinds.released.tolist(), strict=True))
    groups = list(dict.fromkeys(labels))
    membership = np.array([[label == group for group in groups] for label in labels])
    counts = np.concatenate([record.counts for record in records]) @ membership
    days = np.arange(setup.scenario.days + 1)
    index = _index(replicate=np.arange(len(records)), day=days, group=np.arange(len(groups)))
    group = index.pop("group")
    names, sex, released = (np.array(each) for each in zip(*groups, strict=True))
    return pd.DataFrame(
        {
            **index,
            "karyotype": pd.Categorical(names)[group],
            "sex": pd.Categorical(sex)[group],
            "released": released[group],
            **{POOLS[stage]: counts[:, stage].ravel() for stage in range(MALES)},
            "adults": counts[:, MALES:].sum(axis=1).ravel(),
        }
    )


def site_frame(setup: Setup, records: Sequence[Record]) -> pd.DataFrame:
    names = setup.habitat.sites.names
    index = _index(
        replicate=np.arange(len(records)), day=setup.site_days, site=np.arange(len(names))
    )
    counts = np.concatenate([record.sites for record in records]).reshape(-1, len(SITE_COUNTS))
    sites = pd.Categorical.from_codes(index["site"], names)
    return pd.DataFrame({**index, "site": sites, **dict(zip(SITE_COUNTS, counts.T, strict=True))})


def landscape_frame(setup: Setup) -> pd.DataFrame:
    sites, containers = setup.habitat.sites, setup.habitat.containers
    released = np.zeros(len(sites))
    for release in setup.releases:
        released[release.sites] += release.amounts.sum() * release.site_shares
    frame = pd.DataFrame({"site": sites.names, "x_m": sites.xy[:, 0], "y_m": sites.xy[:, 1]})
    if sites.lonlat is not None:
        frame[["longitude", "latitude"]] = sites.lonlat
    return frame.assign(
        containers=np.bincount(containers.site, minlength=len(sites)),
        capacity=setup.capacity * setup.habitat.site_size,
        released=released,
        in_zone=setup.habitat.zone,
    )


def _index(**levels: Array) -> dict[str, Array]:
    grids = np.meshgrid(*levels.values(), indexing="ij")
    return {name: grid.ravel() for name, grid in zip(levels, grids, strict=True)}
