"""Sites from a user's file, in metres or in degrees."""

from collections.abc import Mapping

import numpy as np

from abm.arrays import Array
from abm.errors import InputError, quoted
from abm.landscape.sites import MAX_SITES, Sites, numbered, project
from abm.tables.files import InputFile
from abm.tables.reader import Table, read_table

SITE_NAMES = (
    *("site", "siteid", "sitename", "sitecode", "house", "houseid", "locationcode", "id"),
    *("name", "location", "code"),
)
ROLES = {
    "longitude": ("longitude", "lon", "long", "lng", "longitud", "decimallongitude"),
    "latitude": ("latitude", "lat", "latitud", "decimallatitude"),
    "x": ("x", "xm", "easting", "east", "xcoord", "utmx", "pointx"),
    "y": ("y", "ym", "northing", "north", "ycoord", "utmy", "pointy"),
    "site": SITE_NAMES,
    "productivity": ("productivity",),
}
_MAX_RADIUS_M = 500_000
_KEY = "landscape.columns"


def read_sites(file: InputFile, chosen: Mapping[str, str | int]) -> tuple[Sites, list[str]]:
    """The sites, and notes that tell the user how the file was understood."""
    table = read_table(file, ROLES, chosen)
    if len(table.rows) > MAX_SITES:
        raise InputError(f"{file.name} has more than the limit of {MAX_SITES:,} sites.")
    first, second, in_degrees = _coordinate_columns(table, chosen)
    lonlat = _read_degrees(table, first, second) if in_degrees else None
    if lonlat is None:
        xy = np.column_stack([table.numbers(first, -1e9, 1e9), table.numbers(second, -1e9, 1e9)])
    else:
        xy = project(lonlat, lonlat)
    _refuse_strays(table, xy)
    across, up = ("longitude", "latitude") if in_degrees else ("x in metres", "y in metres")
    note = (
        f"{file.name}: took {table.describe(first)} for {across} "
        f"and {table.describe(second)} for {up}."
    )
    return Sites(_names(table), xy, lonlat, _productivity(table)), [*table.notes, note]


def _coordinate_columns(table: Table, chosen: Mapping[str, str | int]) -> tuple[int, int, bool]:
    """The eastward column, the northward column, and whether they hold degrees."""
    columns = table.columns
    if {"x", "y"} <= chosen.keys():
        return columns["x"], columns["y"], False
    if {"longitude", "latitude"} <= columns.keys():
        return columns["longitude"], columns["latitude"], True
    if {"x", "y"} <= columns.keys():
        first, second = columns["x"], columns["y"]
    elif table.header is None and table.width in (2, 3) and not chosen:
        first, second = _unlabelled_columns(table)
    else:
        found = f"Its columns are {quoted(table.header)}" if table.header else "It has no header"
        raise InputError(
            f"{table.name} needs columns named longitude and latitude, or x and y in metres. "
            f"{found}. Rename them, or choose them by name or number: "
            f"{_KEY} = {{ longitude = 1, latitude = 2 }}."
        )
    values = np.column_stack([table.numbers(first), table.numbers(second)])
    if not _look_like_degrees(values):
        return first, second, False
    fits_latitude = np.abs(values).max(axis=0) <= 90
    if fits_latitude.all() and table.header is None:
        raise InputError(
            f"{table.name} has no header, and either column could be the longitude. Add a header "
            f"row, or say which: {_KEY} = {{ longitude = {first + 1}, latitude = {second + 1} }} "
            "(or x and y, if they are metres)."
        )
    return (first, second, True) if fits_latitude[1] else (second, first, True)


def _unlabelled_columns(table: Table) -> tuple[int, int]:
    if table.width == 2:
        return 0, 1
    names = table.cells(0)
    if tuple(names) != numbered(len(names)) and not any(map(str.isalpha, "".join(names))):
        raise InputError(
            f"{table.name} has three columns of numbers and no header. Add a header row, "
            f"or choose the columns: {_KEY} = {{ site = 1, x = 2, y = 3 }}."
        )
    table.columns["site"] = 0
    return 1, 2


def _look_like_degrees(values: Array) -> bool:
    """Houses in metres lie further apart than these numbers do."""
    largest = np.sort(np.abs(values).max(axis=0))
    if largest[0] > 90 or largest[1] > 360 or (values == values.round()).all():
        return False
    offsets = np.abs((values - values[0] + 180) % 360 - 180).max(axis=1)
    steps = np.abs((np.diff(values, axis=0) + 180) % 360 - 180).max(axis=1)
    return len(values) == 1 or bool(min(np.median(offsets[1:]), np.median(steps)) < 1)


def _read_degrees(table: Table, longitude: int, latitude: int) -> Array:
    lonlat = np.column_stack([table.numbers(longitude), table.numbers(latitude)])
    outside = np.flatnonzero((np.abs(lonlat) > (360, 90)).any(axis=1))
    if outside.size:
        east, north = lonlat[outside[0]]
        if abs(east) <= 90 and abs(north) <= 360:
            cause = "Longitude and latitude seem to be swapped."
        else:
            cause = "If they are metres, name the columns x and y."
        raise table.error(
            outside[0], f"longitude {east:g}, latitude {north:g} is not on Earth. {cause}"
        )
    return lonlat


def _refuse_strays(table: Table, xy: Array) -> None:
    distance = np.hypot(*(xy - np.median(xy, axis=0)).T)
    furthest = int(np.argmax(distance))
    if not distance[furthest] <= _MAX_RADIUS_M:
        raise table.error(
            furthest,
            f"this site lies {distance[furthest] / 1000:,.0f} km from the others; the limit is "
            f"{_MAX_RADIUS_M // 1000} km. Look for a lost sign, swapped coordinates or zeros.",
        )


def _names(table: Table) -> tuple[str, ...]:
    if "site" not in table.columns:
        return numbered(len(table.rows))
    names = table.texts(table.columns["site"])
    first_row: dict[str, int] = {}
    for row, name in enumerate(names):
        if first_row.setdefault(name, row) != row:
            raise table.error(
                row,
                f"site {quoted(name)} is already on row {table.rows[first_row[name]].line}. "
                f"Give each site its own name, or choose another column with {_KEY}.site.",
            )
    return tuple(names)


def _productivity(table: Table) -> Array | None:
    column = table.columns.get("productivity")
    return None if column is None else table.numbers(column, 0, 1e15)
