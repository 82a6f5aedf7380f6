"""Areas and routes from a user's file, and the open country around a map."""

from typing import Any

import numpy as np

from abm.arrays import Array
from abm.errors import InputError
from abm.landscape.positions import POSITION_ROLES, read_positions, stray
from abm.landscape.sites import MAX_SITES, Sites
from abm.tables.files import InputFile
from abm.tables.geojson import is_geojson, read_features
from abm.tables.reader import read_table

Shape = Any
"""One of shapely's, in the sites' metres."""


def read_area(file: InputFile, sites: Sites) -> Shape:
    import shapely

    area = shapely.union_all(shapely.make_valid(_read(file, sites, "Polygon")))
    if not area.area:
        raise InputError(
            f"{file.name} encloses nothing. List the corners in order around the area."
        )
    return area


def inside(area: Shape, xy: Array) -> Array:
    import shapely

    return shapely.intersects_xy(area, *xy.T)


def along_route(file: InputFile, sites: Sites, spacing_m: float) -> Array:
    import shapely

    lines = shapely.get_parts(_read(file, sites, "LineString"))
    if shapely.length(lines).sum() / spacing_m > MAX_SITES:
        raise InputError(
            f"{file.name} would have more than {MAX_SITES:,} stops. Lengthen spacing_m."
        )
    stops = [line.interpolate(np.arange(0, line.length + 1e-6, spacing_m)) for line in lines]
    return shapely.get_coordinates(np.concatenate(stops))


def _read(file: InputFile, sites: Sites, kind: str) -> list[Shape]:
    import shapely
    from shapely.geometry import shape

    try:
        if not is_geojson(file):
            return [getattr(shapely, kind)(read_positions(read_table(file, POSITION_ROLES), sites))]
        shapes = [
            shape(geometry)
            for geometry, _ in read_features(file)
            if str(geometry["type"]).endswith(kind)
        ]
    except InputError:
        raise
    except (ValueError, TypeError, IndexError, KeyError, shapely.errors.ShapelyError):
        raise InputError(
            f"{file.name} has too few corners, or one that is not two numbers."
        ) from None
    corners = shapely.get_coordinates(shapes)
    if not len(corners) or not np.isfinite(corners).all():
        raise InputError(f"{file.name} has no {kind}. Draw one, and export it again.")
    if (problem := stray(corners, sites, every=False)) and not shapely.intersects_xy(
        shapely.union_all(shapely.envelope(shapes)), *sites.own[0]
    ):
        raise InputError(f"{file.name}: {problem[1]}")
    return list(shapely.transform(shapes, sites.to_metres))


def open_country(xy: Array, depth_m: float) -> Array:
    """Points around the outline of the sites, about as dense as they are."""
    import shapely

    outline = shapely.MultiPoint(xy).convex_hull
    # A lattice of n points with spacing s has an outline whose area is about (s (sqrt(n) - 1))².
    spacing = max(
        np.sqrt(outline.area) / max(np.sqrt(len(xy)) - 1, 1),
        outline.length / 2 / len(xy),
        depth_m / 40,
    )
    low, high = (
        xy.min(axis=0) - spacing * np.ceil(depth_m / spacing),
        xy.max(axis=0) + depth_m + spacing,
    )
    lattice = np.stack(
        np.meshgrid(*(np.arange(*ends, spacing) for ends in zip(low, high, strict=True))), axis=-1
    ).reshape(-1, 2)
    distance = shapely.distance(outline, shapely.points(lattice))
    return lattice[(distance > spacing / 2) & (distance <= depth_m + spacing)]
