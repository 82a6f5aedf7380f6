"""Daily counts over time."""

import textwrap
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from abm.errors import require_known
from abm.parameters.setup import FLOWS
from abm.studies.headline import BAND
from abm.views import style

_SHARES = {
    "trm": "Translocation in males (0 to 1)",
    "trf": "Translocation in females (0 to 1)",
    "trt": "Translocation in adults (0 to 1)",
    "infected": "Infected share of females (0 to 1)",
    "extinct": "Extinct (0 or 1)",
}


def axis_label(quantity: str) -> str:
    unit = "per day" if quantity in FLOWS else "number alive"
    return _SHARES.get(quantity, f"{quantity.replace('_', ' ').capitalize()} ({unit})")


def draw_curve(
    ax: Axes, quantity: str, daily: pd.DataFrame, twin: pd.DataFrame, release_days: Sequence[int]
) -> Axes:
    """The replicates' median and band, if there are replicates, beside the mean-field line."""
    known = [name for name in daily if name not in ("replicate", "day")]
    require_known("quantity", quantity, known)
    if daily is not twin:
        draw_replicates(ax, quantity, daily)
    ax.plot(twin["day"], twin[quantity], color="black", linestyle="--", lw=1.2, label="Mean field")
    mark_releases(ax, release_days)
    finish_axes(ax, quantity)
    return ax


def draw_replicates(ax: Axes, quantity: str, daily: pd.DataFrame) -> None:
    replicates = daily["replicate"].nunique()
    by_day = daily[quantity].astype(float).groupby(daily["day"])
    label = f"Median of {replicates:,} replicates" if replicates > 1 else "One replicate"
    ax.plot(by_day.median(), color=style.BLUE, lw=1.6, label=label)
    if replicates > 1:
        low, high = (by_day.quantile(share) for share in BAND)
        ax.fill_between(
            low.index, low, high, color=style.BLUE, alpha=0.22, lw=0, label="Middle 90%"
        )


def mark_releases(ax: Axes, days: Sequence[int]) -> None:
    if len(days) > 30 and (np.diff(days) == 1).all():
        top = ax.get_xaxis_transform()
        ax.plot(
            [days[0], days[-1]],
            [1, 1],
            c=style.VERMILION,
            lw=3,
            transform=top,
            clip_on=False,
            label="Releases",
        )
    elif len(days):
        top = ax.get_xaxis_transform()
        ax.plot(
            days,
            [1] * len(days),
            "|",
            c=style.VERMILION,
            transform=top,
            clip_on=False,
            label="Release",
        )


def finish_axes(ax: Axes, quantity: str) -> None:
    ax.set(xlabel="Time (days)", ylabel=textwrap.fill(axis_label(quantity), 32))
    ax.margins(x=0)
    ax.set_ylim(0, 1.12 * ax.dataLim.ymax if ax.dataLim.ymax > 0 else 1)
    if 1e3 < ax.dataLim.ymax < 1e9:
        ax.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    ax.legend(frameon=False, fontsize="small")
    style.tidy(ax)


def stacked(title: str, quantities: Sequence[str], draw: Callable[[Axes, str], None]) -> Figure:
    """A panel for each quantity, over one time axis and under one legend."""
    figure = style.titled_figure(title, 8, 0.6 + 2.7 * len(quantities))
    axes = figure.subplots(len(quantities), sharex=True, squeeze=False)[:, 0]
    for ax, quantity in zip(axes, quantities, strict=True):
        draw(ax, quantity)
        ax.label_outer()
        if ax is not axes[0] and (legend := ax.get_legend()):
            legend.remove()
    return figure
