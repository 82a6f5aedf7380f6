"""Choosing sites by where they lie: on a grid, or at the edge."""

import numpy as np
import scipy
from scipy import sparse

from abm.arrays import Array

_GAP_IN_SPACINGS = 4


def on_grid(xy: Array, spacing_m: float) -> Array:
    """In each square of a grid that holds any site, the site nearest to the square's centre."""
    squares = np.floor(np.ptp(xy, axis=0) / spacing_m + 1e-9) + 1
    corner = (xy.min(axis=0) + xy.max(axis=0) - squares * spacing_m) / 2
    square, within = np.divmod((xy - corner) / spacing_m, 1)
    order = np.argsort(np.hypot(*(within - 0.5).T), kind="stable")
    _, nearest = np.unique(square[order], axis=0, return_index=True)
    return np.sort(order[nearest])


def at_edge(xy: Array) -> Array:
    """The sites on the outline of the built-up area, which follows its bays."""
    points, point_of_site = np.unique(xy - xy.mean(axis=0), axis=0, return_inverse=True)
    try:
        outline = _outline(scipy.spatial.Delaunay(points))
    except scipy.spatial.QhullError:  # the sites lie on one line, which has two ends
        outline = np.array([0, len(points) - 1])
    return np.flatnonzero(np.isin(point_of_site.ravel(), outline))


def _outline(mesh: "scipy.spatial.Delaunay") -> Array:
    corners = mesh.points[mesh.simplices]
    sides = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
    is_gap = sides.max(axis=1) > _GAP_IN_SPACINGS * np.median(sides)
    # Open country is the extra last node; gaps that connect with it are bays, not parks.
    outside = len(is_gap)
    triangle = np.repeat(np.arange(outside), 3)
    neighbour = np.where(mesh.neighbors < 0, outside, mesh.neighbors).ravel()
    joined = is_gap[triangle] & np.append(is_gap, True)[neighbour]
    graph = sparse.coo_array(
        (np.ones(joined.sum()), (triangle[joined], neighbour[joined])), shape=(outside + 1,) * 2
    )
    _, region = sparse.csgraph.connected_components(graph, directed=False)
    return np.union1d(mesh.convex_hull, mesh.simplices[region[:-1] == region[-1]])
