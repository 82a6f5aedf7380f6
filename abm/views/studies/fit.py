"""A fit's predictions, and each key's posterior."""

import textwrap

import numpy as np
from matplotlib.figure import Figure

from abm.studies.outcome import Outcome
from abm.views import style
from abm.views.studies import observe

draw = observe.draw


def figures(outcome: Outcome) -> dict[str, Figure]:
    estimates = outcome.tables["estimates"]
    columns = min(3, len(estimates))
    rows = -(-len(estimates) // columns)
    figure = style.titled_figure(
        "Posterior of each key, over its prior's range", 3.8 * columns, 0.5 + 2.4 * rows
    )
    for index, row in enumerate(estimates.itertuples()):
        ax, wide = (
            figure.add_subplot(rows, columns, index + 1),
            0 < 10 * row.prior_low < row.prior_high,
        )
        bins = (np.geomspace if wide else np.linspace)(row.prior_low, row.prior_high, 50)
        ax.hist(outcome.tables["posterior"][row.key], bins.tolist(), color=style.BLUE)
        ax.set(xscale="log" if wide else "linear", ylabel="Draws (number)")
        if not wide:
            ax.locator_params("x", nbins=4)
        ax.set_xlabel(textwrap.fill(style.key_label(row.key), 42), parse_math=False)
        style.tidy(ax)
    return observe.figures(outcome) | {"posterior": figure}
