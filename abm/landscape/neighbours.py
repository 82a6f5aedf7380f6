"""Which sites lie near each other."""

import numpy as np
import scipy
from scipy import sparse

from abm.arrays import Array
from abm.errors import InputError

MAX_LINKS = 40_000_000


def pairs_within(xy: Array, radius_m: float) -> tuple[Array, Array]:
    """Each pair of sites at most `radius_m` apart, once and in a fixed order."""
    tree = scipy.spatial.KDTree(xy)
    radius_m *= 1 + 1e-9  # a site exactly at the radius is within it
    sample = xy[:: len(xy) // 500 + 1]
    links = len(xy) * tree.query_ball_point(sample, radius_m, return_length=True).mean()
    if links > MAX_LINKS:
        raise InputError(
            f"it links about {links:,.0f} pairs of sites, and the limit is {MAX_LINKS:,}. "
            "Use a shorter distance, or merge neighbouring sites."
        )
    pairs = tree.query_pairs(radius_m, output_type="ndarray")
    return np.divmod(np.sort(pairs[:, 0] * len(xy) + pairs[:, 1]), len(xy))


def symmetric(first: Array, second: Array, values: Array, diagonal: Array) -> sparse.csr_array:
    shape = (len(diagonal), len(diagonal))
    half = sparse.csr_array((values, (first, second)), shape=shape)
    return sparse.csr_array(half + half.T + sparse.diags_array(diagonal))


def reach_matrix(xy: Array, radius_m: float) -> sparse.csr_array:
    """Ones where a site is within the radius of another, or is that site."""
    if radius_m == 0:
        return sparse.eye_array(len(xy), format="csr")
    first, second = pairs_within(xy, radius_m)
    return symmetric(first, second, np.ones(len(first)), np.ones(len(xy)))
