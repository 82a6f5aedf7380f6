"""The chance of the outcome over time."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from abm.studies.outcome import Outcome
from abm.views import curves, style


def draw(ax: Axes, outcome: Outcome, quantity: str | None) -> None:
    summary, curve = outcome.summary, outcome.tables["curve"]
    rare = summary.get("rare")
    chance, low, high = (
        curve[("rare_" if rare else "") + name] for name in ("probability", "low", "high")
    )
    if rare and chance.any():
        chance, low, high = (each.where(chance > 0) for each in (chance, low, high))
        ax.set_yscale("log")
    else:
        ax.set_ylim(-0.02, 1.05)
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.step(curve["day"], chance, where="post", color=style.BLUE, label="Individuals")
    ax.plot(curve["day"].iloc[-1], chance.iloc[-1], "o", color=style.BLUE, ms=4, clip_on=False)
    ax.fill_between(
        curve["day"],
        low,
        high,
        step="post",
        color=style.BLUE,
        alpha=0.22,
        lw=0,
        label="95% interval",
    )
    if (day := summary["mean_field"]["day"]) is not None:
        ax.axvline(day, color="black", linestyle="--", lw=1.2, label="Mean field")
    elif not rare:
        ax.axhline(0, color="black", linestyle="--", lw=1.2, label="Mean field: never")
    curves.mark_releases(ax, summary["release_days"])
    event = (
        "the population is not extinct" if rare and rare["event"] == "failure" else summary["event"]
    )
    ax.set(xlabel="Time (days)", xlim=(0, summary["days"]))
    style.label_y(ax, f"Chance that {event}")
    ax.legend(frameon=False, fontsize="small")
    style.tidy(ax)


def figures(outcome: Outcome) -> dict[str, Figure]:
    return {"plot": style.single(outcome.summary["scenario"], lambda ax: draw(ax, outcome, None))}
