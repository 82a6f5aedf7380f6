"""The keys that choose places."""

from collections.abc import Mapping
from typing import Any, Literal

from abm.scenario.section import (
    Column,
    DateOrder,
    File,
    Name,
    OneOrMore,
    Section,
    Whole,
    key,
    only_if,
    settings_of,
)

MEANING = 'Where: a word such as "everywhere", or a table such as { grid = 50 }'


class PointColumns(Section):
    longitude: Column | None = key(None, "Column of degrees east")
    latitude: Column | None = key(None, "Column of degrees north")
    x: Column | None = key(None, "Column of metres east")
    y: Column | None = key(None, "Column of metres north")
    site: Column | None = key(None, "Column of sites' names, in place of coordinates")
    count: Column | None = key(None, "Column of numbers released")
    share: Column | None = key(None, "Column of relative shares")
    date: Column | None = key(None, "Column of dates")
    day: Column | None = key(None, "Column of days")


class Where(Section):
    alternatives = (("area", "grid", "sites", "random", "productive", "points", "route", "front"),)

    area: Literal["everywhere", "edge", "centre", "density"] = key(
        "everywhere", "All sites; those on the outline; the middle one; or all, by their capacity"
    )
    grid: float | None = key(None, "Spacing in metres of a grid of sites", "m", ge=0.01, le=1e7)
    sites: OneOrMore[Name] | None = key(None, "Names of sites")
    random: Whole | None = key(None, "Number of sites drawn at random", "sites", ge=1)
    productive: Whole | None = key(None, "Number of sites of the greatest capacity", "sites", ge=1)
    points: File | None = key(None, "Table or GeoJSON of points, or a dated log of releases")
    columns: PointColumns | None = key(None, "Columns of `points`, if not guessed")
    date_order: DateOrder | None = key(None, "How to read the log's dates, if they are ambiguous")
    route: File | None = key(None, "Table of a route's corners, or GeoJSON lines")
    spacing_m: float = key(50.0, "Distance between stops on the route", "m", ge=0.01, le=1e7)
    front: float | None = key(
        None, "Width in metres of a band that rolls across the map", "m", gt=0, le=1e7
    )

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        return only_if(values["points"] is not None, "points", ["columns", "date_order"]) | only_if(
            values["route"] is not None, "route", ["spacing_m"]
        )

    @classmethod
    def longhand(cls, value: Any) -> Any:
        return (
            {"sites": value}
            if isinstance(value, tuple)
            else {"area": "centre" if value == "center" else value}
        )

    def shorthand(self) -> Any:
        given = {name: value for name, value in settings_of(self).items() if name != "area"}
        return given or self.area
