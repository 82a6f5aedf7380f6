"""Sites: the houses of a landscape, with their positions in metres."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from abm.arrays import Array
from abm.errors import InputError, quoted, suggest
from abm.tables.reader import Table

MAX_SITES = 200_000


@dataclass(frozen=True)
class Sites:
    names: tuple[str, ...]
    xy: Array
    """[site, 2]: metres east and north."""
    lonlat: Array | None = None
    productivity: Array | None = None
    """Each site's breeding capacity relative to the others, where the user gave it."""

    def __len__(self) -> int:
        return len(self.names)

    @property
    def axes(self) -> tuple[str, str]:
        """The names of the user's own coordinates."""
        return ("x", "y") if self.lonlat is None else ("longitude", "latitude")

    @property
    def own(self) -> Array:
        return self.xy if self.lonlat is None else self.lonlat

    def to_metres(self, own: Array) -> Array:
        return own if self.lonlat is None else project(own, self.lonlat)

    def to_own(self, xy: Array) -> Array:
        return xy if self.lonlat is None else project(xy, self.lonlat, inverse=True)

    @cached_property
    def _index(self) -> dict[str, int]:
        exact = {name: index for index, name in enumerate(self.names)}
        return {name.casefold(): index for name, index in exact.items()} | exact

    def index(self, name: str) -> int:
        found = self._index.get(name, self._index.get(name.casefold()))
        if found is None:  # spreadsheets turn 7 into 7.0
            found = self._index.get(re.sub(r"^(\d+)[.,]0$", r"\1", name))
        if found is None:
            numbered = self.names[0] == "1" and self.names[-1] == str(len(self))
            hint = f"Sites are numbered 1 to {len(self)}." if numbered else None
            raise InputError(
                f"there is no site {quoted(name)}. {hint or suggest(name, self.names[:20_000])}"
            )
        return found

    def indices(self, names: Iterable[str]) -> Array:
        return np.array([self.index(name) for name in names], dtype=np.int64)

    def indices_in(self, table: Table, column: int) -> Array:
        """The sites that a column of a table names."""
        found = []
        for row, name in enumerate(table.texts(column)):
            try:
                found.append(self.index(name))
            except InputError as error:
                raise table.error(row, str(error)) from None
        return np.array(found, dtype=np.int64)


def project(points: Array, sites: Array, inverse: bool = False) -> Array:
    """Degrees as metres from the sites' middle, on an azimuthal equidistant projection."""
    from pyproj import Proj

    # A mean of directions, unlike one of numbers, is right across the 180th meridian.
    angles = np.radians(sites[:, 0])
    middle = np.degrees(np.arctan2(np.sin(angles).mean(), np.cos(angles).mean()))
    projection = Proj(proj="aeqd", lon_0=middle, lat_0=np.median(sites[:, 1]), ellps="WGS84")
    return np.column_stack(
        projection(points[:, 0].tolist(), points[:, 1].tolist(), inverse=inverse)
    )


def numbered(count: int) -> tuple[str, ...]:
    return tuple(str(number) for number in range(1, count + 1))
