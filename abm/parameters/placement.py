"""Where a team goes, and at which sites the mosquitoes that it releases there end up."""

from typing import NamedTuple

import numpy as np
import scipy

from abm.arrays import Array
from abm.errors import InputError
from abm.landscape.places import at_edge, on_grid
from abm.landscape.points_file import Listed, read_points
from abm.landscape.shapes import along_route, inside
from abm.parameters.habitat import Habitat
from abm.scenario.where import Where

_AT_THE_HOUSE_M, _NEIGHBOURS = 0.25, 4


class Points(NamedTuple):
    xy: Array
    weights: Array
    sites: Array | None = None
    """Which sites they are, if they are sites."""

    def only(self, kept: Array) -> "Points":
        return Points(
            self.xy[kept], self.weights[kept], None if self.sites is None else self.sites[kept]
        )


class Landing(NamedTuple):
    sites: Array
    shares: Array
    reaching: float
    """The share of those released that reach any site."""


def choose_points(where: Where, habitat: Habitat, allowed: Array, seed: int) -> Points:
    """Rules choose among the `allowed` sites. What the user lists is taken as it is."""
    sites, size = habitat.sites, habitat.site_size
    if where.points is not None:
        return Points(*read_listed(where, habitat)[:2])
    if where.route is not None:
        stops = along_route(where.route, sites, where.spacing_m)
        stops = stops[~inside(habitat.barred, stops)] if habitat.barred else stops
        if not len(stops):
            raise InputError("the whole route lies in landscape.no_release. Move one of them.")
        return Points(stops, np.ones(len(stops)))
    if where.sites is not None:
        chosen = sites.indices(where.sites)
    elif not allowed.any():
        raise InputError(
            "no site is left to go to. See landscape.zone, landscape.no_release and the containers."
        )
    else:
        free = np.flatnonzero(allowed)
        chosen = free[_by_rule(where, sites.xy[free], size[free], seed)]
    weights = size[chosen] if where.area == "density" else np.ones(len(chosen))
    return Points(sites.xy[chosen], weights, chosen)


def read_listed(where: Where, habitat: Habitat, sexes: tuple[str, ...] = ("males",)) -> Listed:
    assert where.points is not None
    chosen = where.columns.model_dump(exclude_none=True) if where.columns else {}
    return read_points(where.points, habitat.sites, chosen, where.date_order, sexes)


def is_log(where: Where, habitat: Habitat) -> bool:
    return (
        where.points is not None
        and read_listed(where, habitat, ("males", "females")).when is not None
    )


def _by_rule(where: Where, xy: Array, size: Array, seed: int) -> Array:
    shuffled = np.random.default_rng([seed, 1]).permutation(len(xy))
    if where.grid is not None:
        return on_grid(xy, where.grid)
    if where.random is not None:
        return np.sort(shuffled[: where.random])
    if where.productive is not None:
        return np.sort(shuffled[np.argsort(-size[shuffled], kind="stable")][: where.productive])
    if where.area == "edge":
        return at_edge(xy)
    if where.area == "centre":
        middle = np.average(xy, axis=0, weights=size if size.any() else None)
        return np.hypot(*(xy - middle).T).argmin(keepdims=True)
    if where.area == "density" and not size.any():
        raise InputError("none of the sites has a container.")
    return np.flatnonzero(size) if where.area == "density" else np.arange(len(xy))


def under_front(points: Points, width_m: float, progress: Array) -> list[Array]:
    """The points in a band that rolls along the map's long axis, as `progress` goes from 0 to 1."""
    centred = points.xy - points.xy.mean(axis=0)
    axis = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    along = centred @ (axis * np.sign(axis[np.abs(axis).argmax()]))
    along -= along.min()
    rears = progress * max(along.max() - width_m, 0)
    # In a gap between streets, the band waits at the next one.
    rears = np.sort(along)[np.searchsorted(np.sort(along), rears - 1e-6)]
    return [(along >= rear) & (along <= rear + width_m + 1e-6) for rear in rears]


def land(points: Points, xy: Array, able: Array, flight_m: float, range_m: float) -> Landing:
    """Share each point among the nearest `able` sites, by inverse square distance.

    Beyond a day's flight from any, the share that arrives falls with the range of a lifetime.
    """
    shares = points.weights / points.weights.sum()
    if points.sites is not None:
        arriving = np.bincount(points.sites, shares)
    else:
        candidates = np.flatnonzero(able)
        distance, nearest = scipy.spatial.KDTree(xy[candidates]).query(
            points.xy, np.arange(min(_NEIGHBOURS, len(candidates))) + 1
        )
        pull = np.maximum(distance, 1e-9) ** -2.0
        pull[distance[:, 0] < _AT_THE_HOUSE_M, 1:] = 0
        if flight_m:
            shares = shares * np.exp(-np.clip((distance[:, 0] - flight_m) / range_m, 0, 30))
        parts = shares[:, None] * pull / pull.sum(axis=1, keepdims=True)
        arriving = np.bincount(candidates[nearest].ravel(), parts.ravel())
    sites = np.flatnonzero(arriving)
    return Landing(sites, arriving[sites] / arriving.sum(), min(1.0, round(arriving.sum(), 12)))


def sites_of(where: Where, habitat: Habitat, allowed: Array, seed: int) -> Array:
    """For a treatment or for immigration: the sites chosen, or the one nearest to each point."""
    if where.front is not None or is_log(where, habitat):
        raise InputError("a front or a dated log is for releases only. Give plain points.")
    points = choose_points(where, habitat, allowed, seed)
    return np.unique(
        scipy.spatial.KDTree(habitat.sites.xy).query(points.xy)[1]
        if points.sites is None
        else points.sites
    )
