"""Predicted collections, with those observed."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from abm.errors import InputError, quoted, suggest
from abm.studies.outcome import Outcome
from abm.views import curves, style

_SHARES = {
    "positive": "Share of females positive",
    "marked": "Share of males marked",
    "hatched": "Share of eggs hatched",
}


def draw(ax: Axes, outcome: Outcome, quantity: str | None) -> None:
    forecast = outcome.tables["forecast"]
    known = list(forecast["quantity"].unique())
    if quantity not in (None, *known):
        raise InputError(f"{quoted(quantity)} was not observed. {suggest(str(quantity), known)}")
    quantity = quantity or known[0]
    rows = forecast[forecast["quantity"] == quantity]
    ax.plot(rows["day"], rows["median"], ".-", color=style.BLUE, label="Predicted")
    ax.fill_between(
        rows["day"],
        rows["low"],
        rows["high"],
        color=style.BLUE,
        alpha=0.22,
        lw=0,
        label="Middle 90%",
    )
    if rows["observed"].notna().any():
        ax.plot(rows["day"], rows["observed"], "o", color="black", ms=4, label="Observed")
    ax.set(
        xlabel="Time (days)",
        ylabel=_SHARES.get(quantity, f"{quantity.capitalize()} (number per collection)"),
        ylim=(0, None),
    )
    ax.legend(frameon=False, fontsize="small")
    style.tidy(ax)


def figures(outcome: Outcome) -> dict[str, Figure]:
    quantities = list(outcome.tables["forecast"]["quantity"].unique())
    return {
        "plot": curves.stacked(
            outcome.summary["scenario"], quantities, lambda ax, each: draw(ax, outcome, each)
        )
    }
