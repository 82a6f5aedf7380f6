"""How much of its tolerance each check used."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from abm.studies.outcome import Outcome
from abm.views import style


def draw(ax: Axes, outcome: Outcome, quantity: str | None) -> None:
    checks = outcome.tables["checks"].query("status != 'misprint'")
    used = ((checks["obtained"] - checks["expected"]).abs() / checks["tolerance"]).fillna(0)
    failed = checks["status"] == "fail"
    ax.scatter(
        used.mask(failed, used.clip(1.05, 2)),
        checks["group"],
        12,
        failed.map({True: style.VERMILION, False: style.BLUE}),
        alpha=0.5,
    )
    ax.axvline(1, color="black", linestyle="--", lw=1)
    ax.set_xlabel("Gap over tolerance (a check fails beyond 1)")
    ax.yaxis.set_inverted(True)
    style.tidy(ax)


def figures(outcome: Outcome) -> dict[str, Figure]:
    figure = style.titled_figure("Validation", 7, 4)
    draw(figure.subplots(), outcome, None)
    return {"plot": figure}
