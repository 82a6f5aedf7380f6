"""Colours and layout common to all figures."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from abm.views.style import BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILION

BLACK = "#000000"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK)

DAYS = "Time (days)"
BESIDE: dict[str, Any] = {"loc": "center left", "bbox_to_anchor": (1, 0.5)}  # places a legend


def panels(title: str, rows: int = 1, columns: int = 1) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(2.6 + 4.2 * columns, 1.4 + 3.0 * rows), layout="constrained")
    figure.suptitle(title)
    axes = list(figure.subplots(rows, columns, squeeze=False).flat)
    for ax in axes:
        ax.spines[["top", "right"]].set_visible(False)
    return figure, axes


def finish(ax: Axes, x: str, y: str, heading: str = "", **legend: Any) -> None:
    """Label the axes, and add a legend with one entry for each distinct label."""
    ax.set(xlabel=x, ylabel=y)
    ax.set_title(heading, loc="left", fontsize="medium")
    handles, labels = ax.get_legend_handles_labels()
    if entries := dict(zip(labels, handles, strict=True)):
        ax.legend(entries.values(), entries.keys(), frameon=False, fontsize="small", **legend)


def draw_branches(ax: Axes, branches: pd.DataFrame, x: pd.Series, y: pd.Series) -> None:
    """A bifurcation diagram, with a colour for each equilibrium and dashes where it is unstable."""
    colours = dict(zip(sorted(set(branches["equilibrium"])), PALETTE, strict=False))
    for (name, stable), rows in branches.groupby(["equilibrium", "stable"]):
        ax.plot(
            x[rows.index],
            y[rows.index],
            color=colours[name],
            linestyle="-" if stable else "--",
            linewidth=2.5 if stable else 1.5,
            label=f"{name}, {'stable' if stable else 'unstable'}",
        )
