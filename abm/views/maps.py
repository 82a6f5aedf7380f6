"""Counts by site, on the map."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import scipy
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, PathCollection
from matplotlib.figure import Figure
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from abm.arrays import Array
from abm.errors import InputError, quoted, suggest
from abm.parameters.setup import SITE_COUNTS
from abm.views import style
from abm.words import counted


def draw_map(
    ax: Axes, quantity: str, day: int, sites: pd.DataFrame, landscape: pd.DataFrame
) -> Axes:
    dots = draw_sites(ax, _means(sites, quantity, day), landscape, None)
    ax.set_title(f"Day {day}")
    ax.figure.colorbar(dots, ax=ax, label=_label(quantity))
    mark_release_points(ax, landscape)
    return ax


def before_and_after(
    title: str, days: Sequence[int], sites: pd.DataFrame, landscape: pd.DataFrame
) -> Figure:
    """Wild females on these days, and on the first with under half of them left."""
    totals = sites.groupby("day")["wild_females"].sum()
    days = sorted({*days, *totals.index[totals < totals.iloc[0] / 2][:1]})
    width, height = np.ptp(landscape[["x_m", "y_m"]].to_numpy(), axis=0) + 1
    figure = style.titled_figure(
        title, 1.6 + 3.4 * len(days), 1.5 + 3.2 * np.clip(height / width, 0.4, 1.6)
    )
    axes = figure.subplots(1, len(days), sharex=True, sharey=True, squeeze=False)[0]
    means = [_means(sites, "wild_females", day) for day in days]
    for ax, day, values in zip(axes, days, means, strict=True):
        dots = draw_sites(ax, values, landscape, float(np.max(means)))
        ax.set_title(f"Day {day}: {counted(round(values.sum()), 'wild female')}")
        ax.label_outer()
    style.label_y(figure.colorbar(dots, ax=axes, shrink=0.8).ax, _label("wild_females"), 24)
    mark_release_points(axes[-2 if len(days) > 2 else -1], landscape)
    return figure


def _label(quantity: str) -> str:
    return f"{quantity.replace('_', ' ').capitalize()} (mean number per site)"


def _means(sites: pd.DataFrame, quantity: str, day: int) -> Array:
    if quantity not in SITE_COUNTS:
        hint = suggest(str(quantity), SITE_COUNTS)
        raise InputError(f"{quoted(quantity)} is not counted by site. {hint}")
    rows = sites[sites["day"] == day]
    if rows.empty:
        days = ", ".join(map(str, sites["day"].unique()))
        raise InputError(f"Sites were not counted on day {quoted(day)}. Choose from: {days}.")
    return rows[quantity].to_numpy().reshape(rows["replicate"].nunique(), -1).mean(axis=0)


def draw_sites(
    ax: Axes, values: Array, landscape: pd.DataFrame, most: float | None
) -> EllipseCollection:
    xy = landscape[["x_m", "y_m"]].to_numpy()
    extent = max(float(np.ptp(xy, axis=0).max()), 1.0)
    spacing = np.median(scipy.spatial.KDTree(xy).query(xy, k=2)[0][:, 1])
    diameter = np.clip(max(spacing, 0.4 * extent / np.sqrt(len(xy))), extent / 300, extent / 12)
    dots = EllipseCollection(
        diameter,
        diameter,
        0,
        units="xy",
        offsets=xy,
        offset_transform=ax.transData,
        cmap="viridis_r",
    )
    dots.set_array(values)
    dots.set_clim(0, most or values.max() or 1)
    ax.add_collection(dots)
    low, high = (xy.min(axis=0) - extent / np.array([15, 7]), xy.max(axis=0) + extent / 15)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set(xlabel="East (m)", ylabel="North (m)")
    if not (zone := landscape["in_zone"].to_numpy(bool)).all():
        dots.set(edgecolor=np.where(zone, "black", "none").tolist(), linewidth=0.6)
        ax.set_xlabel("East (m)\nOutlined: the treated zone")
    _add_scale_bar(ax, extent)
    return dots


def _add_scale_bar(ax: Axes, extent: float) -> None:
    power = 10 ** np.floor(np.log10(extent / 4))
    length = power * max(step for step in (1, 2, 5) if step * power <= extent / 4 * (1 + 1e-9))
    label = f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"
    ax.add_artist(
        AnchoredSizeBar(
            ax.transData,
            length,
            label,
            "lower right",
            pad=0.2,
            frameon=False,
            size_vertical=extent / 200,
        )
    )


def mark_release_points(ax: Axes, landscape: pd.DataFrame) -> PathCollection | None:
    """Unless they are everywhere, or nowhere."""
    points = landscape[landscape["released"] > 0]
    if not 0 < len(points) < len(landscape):
        return None
    size = np.clip(2500 / len(points), 4, 50)
    marks = ax.scatter(points["x_m"], points["y_m"], size, style.VERMILION, marker="+", lw=0.8)
    marks.set_label("Release point")
    ax.legend(loc="lower left", fontsize="small", frameon=False, borderaxespad=0)
    return marks
