"""Individuals over the deterministic curves, and their gap against population size."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from abm.errors import InputError, quoted, suggest
from abm.studies.frames import FREQUENCIES
from abm.studies.outcome import Outcome
from abm.views import curves, style


def draw(ax: Axes, outcome: Outcome, quantity: str | None) -> None:
    table, summary = outcome.tables["curves"], outcome.summary
    known = list(table["quantity"].unique())
    if quantity not in (None, *known):
        raise InputError(f"{quoted(quantity)} was not compared. {suggest(str(quantity), known)}")
    quantity = quantity or known[0]
    rows = table[table["quantity"] == quantity].set_index("day")
    ax.plot(
        rows["mean"],
        color=style.BLUE,
        lw=1.8,
        label=f"Mean of {summary['replicates']:,} replicates",
    )
    ax.fill_between(
        rows.index, rows["low"], rows["high"], color=style.BLUE, alpha=0.2, lw=0, label="Middle 90%"
    )
    if "published" in rows:
        ax.plot(rows["published"], color=style.ORANGE, lw=1.8, label="Published model")
    ax.plot(rows["mean_field"], color="black", linestyle="--", lw=1.1, label="Mean field")
    curves.mark_releases(ax, summary["release_days"])
    curves.finish_axes(ax, quantity)


def figures(outcome: Outcome) -> dict[str, Figure]:
    quantities = list(outcome.tables["curves"]["quantity"].unique())[:4]
    drawn = {
        "plot": curves.stacked(
            outcome.summary["scenario"], quantities, lambda ax, each: draw(ax, outcome, each)
        )
    }
    return drawn | (
        {"scales": _by_scale(outcome, quantities[0])} if "scales" in outcome.tables else {}
    )


def _by_scale(outcome: Outcome, quantity: str) -> Figure:
    figure = style.titled_figure(outcome.summary["scenario"], 9, 3.8)
    gap, extinct = figure.subplots(1, 2, sharex=True)
    table = outcome.tables["scales"]
    table = table[table["quantity"] == quantity]
    size = "adults" if table["adults"].all() else "scale"
    looks = {
        "mean_field": ("Against the mean field", "black"),
        "published": ("Against the published model", style.ORANGE),
    }
    for reference, rows in table.groupby("reference"):
        label, colour = looks[reference]
        gap.errorbar(
            rows[size],
            rows["bias"],
            2 * rows["standard_error"],
            color=colour,
            marker="o",
            ms=4,
            capsize=3,
            label=label,
        )
    gap.axhline(0, color="0.6", lw=0.8)
    gap.set_ylabel(f"Gap in {quantity.replace('_', ' ')} (± 2 standard errors)")
    gap.legend(frameon=False, fontsize="small")
    if quantity not in FREQUENCIES:
        gap.yaxis.set_major_formatter(PercentFormatter(1))
    extinct.plot(rows[size], rows["extinct"], color=style.BLUE, marker="o", clip_on=False)
    extinct.set(ylabel=f"Runs extinct on day {outcome.summary['days']}", ylim=(0, 1))
    extinct.yaxis.set_major_formatter(PercentFormatter(1))
    for ax in (gap, extinct):
        ax.set(
            xscale="log",
            xlabel="Wild adults on day 0 (number)" if size == "adults" else "Scale (factor)",
        )
        style.tidy(ax)
    return figure
