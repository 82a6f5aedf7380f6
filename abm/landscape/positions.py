"""Positions in a user's table, put on the map of the sites."""

import numpy as np
import scipy

from abm.arrays import Array
from abm.errors import InputError, quoted
from abm.landscape.sites import Sites
from abm.landscape.sites_file import ROLES as SITE_ROLES
from abm.tables.reader import Table

POSITION_ROLES = {role: names for role, names in SITE_ROLES.items() if role != "productivity"}
FAR_M = 5_000


def read_positions(table: Table, sites: Sites) -> Array:
    """[row, 2] in the sites' metres, from coordinates or else from the names of sites."""
    columns = table.columns
    if {"longitude", "latitude"} <= columns.keys() and (
        sites.lonlat is not None or "x" not in columns
    ):
        if sites.lonlat is None:
            raise InputError(
                f"{table.name} is in degrees, but the sites are in metres. Give x and y like"
                " theirs."
            )
        pair = columns["longitude"], columns["latitude"]
    elif {"x", "y"} <= columns.keys():
        pair = columns["x"], columns["y"]
    elif table.header is None and table.width == 2:
        pair = 0, 1
    elif "site" in columns:
        return sites.xy[sites.indices_in(table, columns["site"])]
    else:
        found = f"its columns are {quoted(table.header)}" if table.header else "it has no header"
        raise InputError(
            f"{table.name} needs columns named {' and '.join(sites.axes)}, or site, but {found}."
        )
    numbers = np.column_stack([table.numbers(column, -1e9, 1e9) for column in pair])
    if (
        table.header is None
        and stray(numbers, sites) is not None
        and stray(numbers[:, ::-1], sites) is None
    ):
        numbers = numbers[:, ::-1]
    if problem := stray(numbers, sites):
        raise table.error(*problem)
    return sites.to_metres(numbers)


def stray(numbers: Array, sites: Sites, every: bool = True) -> tuple[int, str] | None:
    """The first of these coordinates that is off the map, and why. Or only if all are."""
    distance = _distance(numbers, sites)
    in_degrees = (
        np.abs(numbers).max() <= 180 and np.ptp(numbers, axis=0).max() < 0.2 and (numbers % 1).any()
    )
    if (
        sites.lonlat is None
        and in_degrees
        and len(numbers) > 1
        and np.ptp(sites.xy, axis=0).max() > 5
    ):
        return 0, "these look like degrees, but the sites are in metres. Give x and y like theirs."
    off = distance > FAR_M
    if not (off.any() if every else off.all()):
        return None
    row = int(off.argmax())
    point = f"({numbers[row, 0]:.8g}, {numbers[row, 1]:.8g})"
    if _distance(numbers[[row], ::-1], sites)[0] <= FAR_M:
        return (
            row,
            (
                f"{point} is off the map, since {' and '.join(sites.axes)} are swapped. Swap them"
                " back."
            ),
        )
    if np.isinf(distance[row]):
        return row, f"{point} is not in degrees, as the sites are. Give longitude and latitude."
    return (
        row,
        (
            f"{point} lies {distance[row] / 1000:,.0f} km from the nearest site. Look for a lost"
            " sign or other units."
        ),
    )


def _distance(numbers: Array, sites: Sites) -> Array:
    xy = sites.to_metres(numbers)
    known = np.isfinite(xy).all(axis=1)
    distance = np.full(len(xy), np.inf)
    distance[known] = scipy.spatial.KDTree(sites.xy).query(xy[known])[0]
    return distance
