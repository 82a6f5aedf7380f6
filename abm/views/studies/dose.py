"""The dose-response curve."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter, StrMethodFormatter

from abm.studies.outcome import Outcome
from abm.views import style

_LOOKS = {
    "search": ("Search", style.BLUE, "o-"),
    "confirmation": ("Fresh seeds", style.VERMILION, "D"),
}


def draw(ax: Axes, outcome: Outcome, quantity: str | None) -> None:
    summary, response = outcome.summary, outcome.tables["response"]
    for stage, rows in response.groupby("stage", sort=False):
        label, colour, marks = _LOOKS[stage]
        errors = (
            (rows["probability"] - rows["low"]).clip(lower=0),
            (rows["high"] - rows["probability"]).clip(lower=0),
        )
        ax.errorbar(
            rows["dose"],
            rows["probability"],
            errors,
            fmt=marks,
            color=colour,
            ms=4,
            lw=1,
            label=f"{label}, with 95% interval",
        )
    ax.axhline(summary["target"], color="0.5", lw=1, linestyle=":", label="Target")
    if summary["dose"] is not None:
        answer, colour = summary["dose"], _LOOKS["confirmation"][1]
        ax.axvline(answer, color=colour, lw=4, alpha=0.25, label=f"Answer: {answer:,g}")
    if summary["mean_field_dose"] is not None:
        ax.axvline(
            summary["mean_field_dose"],
            color="black",
            linestyle="--",
            lw=1.2,
            label="Mean-field threshold",
        )
    if not summary["key"].endswith(".stop") and response["dose"].all():
        ax.set_xscale("log")
        if ax.dataLim.xmax < 300 * ax.dataLim.xmin:
            ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
        ax.xaxis.set_minor_formatter(NullFormatter())
    ax.set_xlabel(f"{summary['key']} ({summary['unit']})", parse_math=False)
    style.label_y(ax, f"Chance that {summary['event']} by day {summary['days']}")
    ax.set_ylim(-0.02, 1.03)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.legend(edgecolor="none", framealpha=0.9, fontsize="small", loc="lower right")
    style.tidy(ax)


def figures(outcome: Outcome) -> dict[str, Figure]:
    return {"plot": style.single(outcome.summary["scenario"], lambda ax: draw(ax, outcome, None))}
