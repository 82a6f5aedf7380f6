"""A sweep as lines, a heat map, or scatters against each key."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.figure import Figure

from abm.errors import InputError, quoted, suggest
from abm.studies.outcome import Outcome
from abm.views import style

_LABELS = {
    "final_females": "Wild females on the last day (mean number)",
    "female_days": "Wild female-days (mean)",
    "mean_field_final_females": "Wild females on the last day (number, mean field)",
}


def draw(ax: Axes, outcome: Outcome, quantity: str | None) -> None:
    points, keys = outcome.tables["points"], outcome.summary["keys"]
    quantity, label = _measure(outcome, quantity)
    if len(keys) == 1 or (len(keys) > 2 and outcome.summary["on_grid"]):
        _against(ax, points, keys[0], quantity, label, joined=len(keys) == 1)
        return
    shading: Collection
    if outcome.summary["on_grid"]:
        across, up = (list(dict.fromkeys(points[key])) for key in keys)
        cells = (
            points.groupby(keys[::-1])[quantity].mean().unstack().reindex(index=up, columns=across)
        )
        shading = ax.pcolormesh(cells.to_numpy(float), cmap="viridis")
        for row, column in np.argwhere(cells.isna().to_numpy())[:400]:
            ax.text(column + 0.5, row + 0.5, "no result", ha="center", va="center", size="x-small")
        for axis, values in ((ax.xaxis, across), (ax.yaxis, up)):
            shown = np.arange(0, len(values), -(-len(values) // 12))
            axis.set_ticks(shown + 0.5, [_tick(values[index]) for index in shown])
    else:
        shading = ax.scatter(points[keys[0]], points[keys[1]], c=points[quantity], cmap="viridis")
    if quantity == "probability":
        shading.set_clim(0, 1)
    ax.set_xlabel(style.key_label(keys[0]), parse_math=False)
    ax.set_ylabel(style.key_label(keys[1]), parse_math=False)
    style.label_y(ax.figure.colorbar(shading, ax=ax).ax, label)


def figures(outcome: Outcome) -> dict[str, Figure]:
    title, keys = outcome.summary["scenario"], outcome.summary["keys"]
    if len(keys) <= 2:
        return {"plot": style.single(title, lambda ax: draw(ax, outcome, None))}
    rows = -(-len(keys) // 3)
    figure = style.titled_figure(title, 10, 0.6 + 3.2 * rows)
    for index, key in enumerate(keys):
        _against(
            figure.add_subplot(rows, 3, index + 1),
            outcome.tables["points"],
            key,
            *_measure(outcome, None),
            joined=False,
        )
    return {"plot": figure}


def _measure(outcome: Outcome, quantity: str | None) -> tuple[str, str]:
    points, summary = outcome.tables["points"], outcome.summary
    quantity = quantity or ("probability" if summary["replicates"] else "mean_field_final_females")
    if quantity not in points.select_dtypes("number"):
        raise InputError(
            f"There is no quantity {quoted(quantity)}."
            f" {suggest(str(quantity), points.select_dtypes('number'))}"
        )
    labels = _LABELS | {"probability": f"Chance that {summary['event']} (0 to 1)"}
    return quantity, labels.get(quantity, quantity.replace("_", " ").capitalize())


def _against(
    ax: Axes, points: pd.DataFrame, key: str, quantity: str, label: str, joined: bool
) -> None:
    numeric = pd.api.types.is_numeric_dtype(points[key]) and points[key].dtype != bool
    points = points.sort_values(key) if numeric else points
    x = points[key] if numeric else points[key].map(_tick)
    ax.plot(x, points[quantity], "o-" if joined and numeric else "o", color=style.BLUE, ms=4)
    if quantity == "probability":
        ax.vlines(x, points["low"], points["high"], color=style.BLUE, alpha=0.5 if joined else 0.15)
        ax.set_ylim(-0.02, 1.03)
    if numeric and x.min() > 0 and x.median() < (x.min() + x.max()) / 5:
        ax.set_xscale("log")
    ax.set_xlabel(style.key_label(key), parse_math=False)
    style.label_y(ax, label)
    style.tidy(ax)


def _tick(value: object) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value).replace("$", r"\$")
