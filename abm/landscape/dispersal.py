"""A day's movement between sites, as a sparse matrix whose rows add up to 1."""

from collections.abc import Callable

import numpy as np
import scipy
from scipy import sparse

from abm.arrays import Array
from abm.errors import InputError
from abm.landscape.neighbours import pairs_within, symmetric
from abm.roots import root_between

Shape = Callable[[Array], Array]

# The appeal of a site at a distance given in units of the kernel's scale, and how many
# mean flights away that appeal becomes negligible on a dense map.
_KERNELS: dict[str, tuple[Shape, float]] = {
    "exponential": (lambda r: np.exp(-r), 5.0),
    "gaussian": (lambda r: np.exp(-(r**2)), 3.6),
    "fat-tailed": (lambda r: (1 + r**2) ** -2.5, 8.0),
}
_NEGLIGIBLE = 2e-4


def flight_matrix(xy: Array, mean_flight_m: float, kernel: str) -> sparse.csr_array:
    """Moves whose mean length, over all sites and counting those who stay, is `mean_flight_m`.

    A map too small for that gets the longest flights that it can hold.
    """
    span = float(np.hypot(*np.ptp(xy, axis=0)))
    if mean_flight_m == 0 or span == 0:
        return sparse.eye_array(len(xy), format="csr")
    if kernel == "nearest":
        return _to_nearest_sites(xy, mean_flight_m)
    shape, tail = _KERNELS[kernel]
    radius = max(tail * mean_flight_m, span * 1e-6)
    while True:
        links = _Links(xy, radius, shape)
        scale = links.scale_for(mean_flight_m)
        if radius >= span or shape(np.array(radius / scale)) < _NEGLIGIBLE:
            return links.matrix(scale)
        radius *= 1.5


def mean_flight(xy: Array, moves: sparse.csr_array) -> float:
    links = moves.tocoo()
    return float(links.data @ np.hypot(*(xy[links.row] - xy[links.col]).T) / len(xy))


class _Links:
    """The pairs of sites within a radius, and the chance of flying along each."""

    def __init__(self, xy: Array, radius: float, shape: Shape) -> None:
        self.sites, self.radius, self.shape = len(xy), radius, shape
        self.first, self.second = pairs_within(xy, radius)
        self.length = np.hypot(*(xy[self.first] - xy[self.second]).T)

    def _per_site(self, values: Array) -> Array:
        return np.bincount(self.first, values, self.sites) + np.bincount(
            self.second, values, self.sites
        )

    def _chances(self, scale: float) -> Array:
        # Equal chances both ways keep mosquitoes from piling up in dense streets or at the edge.
        appeal = self.shape(self.length / scale)
        total = 1 + self._per_site(appeal)
        return appeal / np.maximum(total[self.first], total[self.second])

    def scale_for(self, mean_flight_m: float) -> float:
        def excess(log_scale: float) -> float:
            return 2 * self._chances(np.exp(log_scale)) @ self.length / self.sites - mean_flight_m

        low, high = np.log(self.radius * 1e-9), np.log(self.radius * 1e3)
        if excess(high) <= 0:
            return float(np.exp(high))
        if excess(low) >= 0:
            return float(np.exp(low))
        return float(np.exp(root_between(excess, low, high, 1e-7)))

    def matrix(self, scale: float) -> sparse.csr_array:
        chances = self._chances(scale)
        staying = np.maximum(1 - self._per_site(chances), 0)
        return symmetric(self.first, self.second, chances, staying)


def _to_nearest_sites(xy: Array, mean_flight_m: float) -> sparse.csr_array:
    """The same share leaves every site, split among the sites that tie for nearest."""
    tree = scipy.spatial.KDTree(xy)
    gap = tree.query(xy, k=2)[0][:, 1]
    if not gap.all():
        raise InputError('the "nearest" kernel needs sites at distinct points. Choose another.')
    leaving = min(1.0, mean_flight_m / gap.mean())
    near = tree.query_ball_point(xy, gap * (1 + 1e-6))
    counts = np.array([len(sites) for sites in near])
    origin, destination = np.repeat(np.arange(len(xy)), counts), np.concatenate(near)
    chances = np.where(origin == destination, 1 - leaving, leaving / (counts[origin] - 1))
    return sparse.csr_array((chances, (origin, destination)), shape=(len(xy), len(xy)))
