"""The keys that describe where mosquitoes live and how they move."""

from collections.abc import Mapping
from typing import Any, Literal

from abm.scenario.section import (
    BySex,
    Column,
    File,
    KeyProblem,
    Metres,
    Section,
    Whole,
    key,
    only_if,
)

Kernel = Literal["exponential", "gaussian", "fat-tailed", "nearest"]


class SiteColumns(Section):
    site: Column | None = key(None, "Column of names")
    longitude: Column | None = key(None, "Column of degrees east")
    latitude: Column | None = key(None, "Column of degrees north")
    x: Column | None = key(None, "Column of metres east")
    y: Column | None = key(None, "Column of metres north")
    productivity: Column | None = key(None, "Column of relative breeding capacity")


class ContainerColumns(Section):
    site: Column | None = key(None, "Column that names each container's site")
    size: Column | None = key(None, "Column of relative capacity")


class Landscape(Section):
    alternatives = (
        ("sites", "layout"),
        ("containers", "containers_like", "containers_per_site"),
        ("adults_per_site", "capacity"),
    )

    sites: File | None = key(None, "Table of sites, with x and y or longitude and latitude")
    layout: Literal["grid", "random", "clustered"] = key("grid", "How to generate sites")
    houses: Whole = key(1, "Number of generated sites", "sites", ge=1, le=200_000)
    spacing_m: float = key(20.0, "Mean distance between generated sites", "m", ge=0.01, le=1e6)
    houses_per_row: Whole | None = key(
        None, "Width of the grid; unset is square", "sites", ge=1, le=200_000
    )
    clusters: Whole = key(4, "Number of clusters", "clusters", ge=1, le=10_000)
    containers: File | None = key(None, "Table of containers, each with its site and size")
    containers_like: File | None = key(None, "Container survey whose houses are drawn at random")
    containers_per_site: float = key(1.0, "Containers at each site", "containers", gt=0, le=1_000)
    poisson: bool = key(False, "Whether the number of containers varies, as a Poisson count")
    size_cv: float = key(
        0.0, "Coefficient of variation of log-normal container size", "ratio", ge=0, le=10
    )
    zone: File | None = key(None, "Polygon of the treated zone; the rest is left untreated")
    no_release: File | None = key(None, "Polygon of ground where nothing may be released")
    seed: Whole = key(0, "Seed for generated sites and containers, shared by all replicates", ge=0)
    adults_per_site: float | None = key(
        None,
        "Mean wild adults per site at equilibrium; capacity is solved for it",
        "adults",
        gt=0,
        le=1e15,
    )
    capacity: float | None = key(
        None, "K of the density form in a mean container", "individuals", gt=0, le=1e15
    )
    columns: SiteColumns = key({}, "Columns of `sites`, if not guessed", validate_default=True)
    container_columns: ContainerColumns = key(
        {}, "Columns of the container table, if not guessed", validate_default=True
    )

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        layout = values["layout"] if values["sites"] is None else None
        listed = values["containers"] is not None or values["containers_like"] is not None
        return (
            only_if(layout is not None, "a layout in place of sites", ["houses", "spacing_m"])
            | only_if(layout == "grid", 'layout = "grid"', ["houses_per_row"])
            | only_if(layout == "clustered", 'layout = "clustered"', ["clusters"])
            | only_if(layout is None, "a sites file", ["columns"])
            | only_if(not listed, "containers_per_site", ["poisson", "size_cv"])
            | only_if(listed, "containers or containers_like", ["container_columns"])
        )

    def check(self) -> None:
        if not self.poisson and self.containers_per_site % 1:
            raise KeyProblem("containers_per_site", "must be a whole number unless poisson = true")


class Dispersal(Section):
    alternatives = (("mean_flight_m", "matrix"),)

    mean_flight_m: BySex[Metres] = key(
        0.0,
        "Mean distance an adult moves in a day, counting those who stay",
        "m a day",
        validate_default=True,
    )
    kernel: Kernel = key("exponential", "How the chance of a flight falls with distance")
    matrix: BySex[File] | None = key(None, "Table of daily chances of moving between sites")
    edge: Literal["closed", "open"] = key("closed", "Whether adults can fly off the map, for good")

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        return only_if(
            values["matrix"] is None, "mean_flight_m in place of matrix", ["kernel", "edge"]
        )


class StrainDispersal(Section):
    """What is unset is the wild type's."""

    alternatives = Dispersal.alternatives

    mean_flight_m: BySex[Metres] | None = key(
        None, "Mean distance a carrier moves in a day", "m a day"
    )
    kernel: Kernel | None = key(None, "How the chance of a flight falls with distance")
    matrix: BySex[File] | None = key(None, "Table of daily chances of moving between sites")

    def over(self, wild: Dispersal) -> Dispersal:
        own = {name: value for name, value in vars(self).items() if value is not None}
        return wild.model_copy(update=({"matrix": None} if self.mean_flight_m else {}) | own)
