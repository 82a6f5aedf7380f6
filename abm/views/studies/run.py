"""A plain run: curves and maps."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from abm.studies.outcome import Outcome
from abm.views import curves, maps


def draw(ax: Axes, outcome: Outcome, quantity: str | None) -> None:
    twin = outcome.tables["mean_field"]
    daily = outcome.tables["daily"] if outcome.summary["engine"] == "individual" else twin
    curves.draw_curve(ax, quantity or "wild_females", daily, twin, outcome.summary["release_days"])


def figures(outcome: Outcome) -> dict[str, Figure]:
    summary, tables = outcome.summary, outcome.tables
    twin = tables["mean_field"]
    quantities = ["wild_females", "fertile_females"]
    quantities += [
        each for each in ("trt", "infected", "released_males") if each in twin and twin[each].any()
    ]
    drawn = {
        "plot": curves.stacked(
            summary["scenario"], quantities, lambda ax, each: draw(ax, outcome, each)
        )
    }
    if len(tables["landscape"]) > 1:
        days = [each["day"] for each in summary["headline"]["wild_females"]]
        drawn["map"] = maps.before_and_after(
            summary["scenario"], days, tables["sites"], tables["landscape"]
        )
    return drawn
