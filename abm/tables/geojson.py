"""GeoJSON, as far as points, routes and areas need it."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from abm.errors import InputError
from abm.tables.files import InputFile

Feature = tuple[dict[str, Any], dict[str, Any]]
"""A geometry and its properties."""


def is_geojson(file: InputFile) -> bool:
    return file.name.lower().endswith("json") or file.data[:200].lstrip(
        b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"
    ).startswith(b"{")


def read_features(file: InputFile) -> list[Feature]:
    try:
        features = list(_features(json.loads(file.decode()[0]), {}))
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        if isinstance(error, InputError):
            raise
        where = f" (line {error.lineno})" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"{file.name} is not valid GeoJSON{where}. Export it again.") from None
    if not features:
        raise InputError(f"{file.name} has no features.")
    return features


def _features(node: dict[str, Any], properties: dict[str, Any]) -> Iterator[Feature]:
    if node["type"] == "Feature":
        yield from (
            _features(node["geometry"], dict(node.get("properties") or {}))
            if node["geometry"]
            else ()
        )
    elif node["type"] in ("FeatureCollection", "GeometryCollection"):
        for each in node.get("features") or node.get("geometries") or ():
            yield from _features(each, properties)
    else:
        yield {"type": node["type"], "coordinates": node["coordinates"]}, properties


def points_as_csv(file: InputFile, axes: tuple[str, str]) -> InputFile:
    """Its points as a table, with their properties as columns."""
    rows = []
    for number, (geometry, properties) in enumerate(read_features(file), 1):
        if geometry["type"] not in ("Point", "MultiPoint"):
            raise InputError(
                f"{file.name}: feature {number} is a {geometry['type']}. Give points only."
            )
        several = geometry["type"] == "MultiPoint"
        own = {
            name: value for name, value in properties.items() if name.casefold() not in _POSITIONS
        }
        try:
            for point in geometry["coordinates"] if several else [geometry["coordinates"]]:
                rows.append({axes[0]: point[0], axes[1]: point[1], **own})
        except (TypeError, IndexError, KeyError):
            raise InputError(f"{file.name}: feature {number} lacks its two coordinates.") from None
    return InputFile(file.name, pd.DataFrame(rows).to_csv(index=False).encode())


_POSITIONS = ("x", "y", "lon", "long", "lng", "longitude", "lat", "latitude")


def write_points(table: pd.DataFrame, axes: tuple[str, str]) -> bytes:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [row.pop(axis) for axis in axes]},
            "properties": row,
        }
        for row in table.to_dict("records")
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, indent=1).encode()
