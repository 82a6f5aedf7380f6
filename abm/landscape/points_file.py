"""Release points, or a dated log of releases, from a user's file."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

import numpy as np

from abm.arrays import Array
from abm.errors import InputError
from abm.landscape.positions import POSITION_ROLES, read_positions
from abm.landscape.sites import MAX_SITES, Sites
from abm.tables.dates import Order, read_dates
from abm.tables.files import InputFile
from abm.tables.geojson import is_geojson, points_as_csv
from abm.tables.reader import read_table

_ROLES = POSITION_ROLES | {
    "count": ("count", "number", "released", "total", "mosquitoes", "n"),
    "males": ("males", "nomales", "male"),
    "females": ("females", "nofemales", "female"),
    "share": ("share", "weight", "fraction", "proportion"),
    "date": ("date", "releasedate", "datereleased", "fecha"),
    "day": ("day",),
}


class Listed(NamedTuple):
    xy: Array
    weights: Array
    counted: bool
    """Whether the weights are numbers of mosquitoes."""
    when: list[float] | list[date] | None
    notes: list[str]


def read_points(
    file: InputFile,
    sites: Sites,
    chosen: Mapping[str, str | int],
    order: Order | None,
    sexes: tuple[str, ...],
) -> Listed:
    """Without a count, the columns of these `sexes` ("males", "females") are added up."""
    table = read_table(
        points_as_csv(file, sites.axes) if is_geojson(file) else file, _ROLES, chosen
    )
    if len(table.rows) > MAX_SITES:
        raise InputError(f"{file.name} has more than the limit of {MAX_SITES:,} points.")
    xy, columns = read_positions(table, sites), table.columns
    counts = ["count"] if "count" in columns else [sex for sex in sexes if sex in columns]
    used = counts or [role for role in ("share",) if role in columns]
    weights = (
        np.sum([table.numbers(columns[role], 0, 1e15) for role in used], axis=0)
        if used
        else np.ones(len(xy))
    )
    if not weights.any():
        raise InputError(f"{file.name}: every {used[0]} is 0.")
    when: list[float] | list[date] | None = None
    if "date" in columns:
        when = read_dates(table, columns["date"], order, "where.date_order")
    elif "day" in columns:
        when = table.numbers(columns["day"], 0, 1e6).tolist()
    if when and not counts:
        table.require("count", ", or choose it with where.columns.count")
    took = " and ".join(table.describe(columns[role]) for role in used)
    note = (
        f"{file.name}: took {took} for how many."
        if used
        else f"{file.name} has no count or share, so its points are alike."
    )
    return Listed(xy, weights, bool(counts), when, [*table.notes, note])
