"""A ranking of plans, and the best one's maps and GeoJSON."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, NullFormatter, PercentFormatter

from abm.studies.outcome import Outcome
from abm.tables.geojson import write_points
from abm.views import maps, style


def draw(ax: Axes, outcome: Outcome, quantity: str | None) -> None:
    ranking, summary = outcome.tables["ranking"], outcome.summary
    label = f"{summary['objective_words'].capitalize()}, with 95% interval"
    axis = ax.yaxis if "spacing_m" in ranking else ax.xaxis
    if "spacing_m" in ranking:
        _by_spacing(ax, ranking, "mean")
        style.label_y(ax, label)
    else:
        tied = ranking["verdict"] != "differs"
        for rows, colour, name in (
            (ranking[tied], style.BLUE, "Best, or not told apart"),
            (ranking[~tied], "0.45", "Different"),
        ):
            ax.errorbar(
                rows["mean"], rows.index, xerr=_errors(rows), fmt="o", color=colour, label=name
            )
        ax.plot(ranking["mean_field"], ranking.index, "x", color=style.ORANGE, label="Mean field")
        ax.set_yticks(ranking.index, ranking["strategy"], parse_math=False)
        ax.set(xlabel=label, ylim=(len(ranking) - 0.5, -0.5))
        ax.legend(frameon=False, fontsize="small")
        style.tidy(ax)
    axis.set_major_formatter(PercentFormatter(1) if summary["is_share"] else EngFormatter(sep=""))


def _errors(rows: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    return (rows["mean"] - rows["low"]).clip(lower=0), (rows["high"] - rows["mean"]).clip(lower=0)


def _by_spacing(ax: Axes, ranking: pd.DataFrame, column: str) -> None:
    ax.set_prop_cycle(color=style.PALETTE)
    for flight, rows in ranking.sort_values("spacing_m").groupby("flight_m", dropna=False):
        label = "Released males" if pd.isna(flight) else f"Males fly {flight:g} m a day"
        ax.errorbar(
            rows["spacing_m"],
            rows[column],
            _errors(rows) if column == "mean" else None,
            fmt="o-",
            ms=4,
            label=label,
        )
    spacings = sorted(set(ranking["spacing_m"]))
    ax.set(xscale="log", xlabel="Grid spacing (m)")
    ax.set_xticks(spacings, [f"{each:g}" for each in spacings])
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.legend(frameon=False, fontsize="small")
    style.tidy(ax)


def figures(outcome: Outcome) -> dict[str, Figure]:
    title, ranking = outcome.summary["scenario"], outcome.tables["ranking"]
    if "spacing_m" not in ranking or ranking["effective_p"].isna().all():
        return {
            "plot": style.single(title, lambda ax: draw(ax, outcome, None)),
            "map": _field_maps(outcome),
        }
    figure = style.titled_figure(title, 10, 4.2)
    objective, effective = figure.subplots(1, 2)
    draw(objective, outcome, None)
    _by_spacing(effective, ranking, "effective_p")
    effective.set(ylabel="Effective p (factor on competitiveness)", ylim=(0, None))
    return {"plot": figure, "map": _field_maps(outcome)}


def _panels(outcome: Outcome) -> list[tuple[str, pd.Series, float | None, str]]:
    """Heading, values, top of the scale (None for a log scale) and label."""
    sites, summary = outcome.tables["map"], outcome.summary
    most, day = max(sites["before"].max(), sites["after"].max()), summary["map_day"]
    females = "Wild females (mean number per site)"
    first = "Before, and release points", sites["before"], most, females
    if summary["objective"] == "replacement":
        label = "Share of females that carry the strain (0 to 1)"
        return [first, (f"On day {summary['days']}", sites["final_carrier_share"], 1, label)]
    ratio = sites["released_per_wild_male"].fillna(1e3).clip(0.1, 1e3)
    return [
        first,
        (f"On day {day}", sites["after"], most, females),
        ("During releases", ratio, None, "Released males for each wild male"),
        (f"Refuges on day {day}", sites["refuge"], 1, "Chance that the site still breeds"),
    ]


def _field_maps(outcome: Outcome) -> Figure:
    sites, plan, summary = (outcome.tables["map"], outcome.tables["plan"], outcome.summary)
    width, height = np.ptp(sites[["x_m", "y_m"]].to_numpy(), axis=0) + 1
    tall, panels = np.clip(height / width, 0.5, 1.6), _panels(outcome)
    columns = len(panels) if tall > 1.3 else 2
    rows = len(panels) // columns
    figure = style.titled_figure(
        f"{summary['scenario']}: {summary['best']}",
        16 if columns == 4 else 10.5,
        rows * (1 + 3.3 * tall),
    )
    axes = figure.subplots(rows, columns).flat
    for ax, (heading, values, top, label) in zip(axes, panels, strict=True):
        dots = maps.draw_sites(ax, values.to_numpy(), sites, top)
        if top is None:
            dots.set(norm=LogNorm(0.1, 1e3), cmap="viridis")
        ax.set_title(heading)
        ax.label_outer()
        style.label_y(figure.colorbar(dots, ax=ax, shrink=0.75).ax, label, 24)
    points = (
        plan.rename(columns={"x": "x_m", "y": "y_m"})
        .groupby(["x_m", "y_m"])["share" if "share" in plan else "count"]
        .sum()
    )
    east, north = np.transpose(list(points.index))
    area = np.clip(2000 / len(points), 4, 300) * (0.3 + 0.7 * points / points.mean())
    figure.axes[0].scatter(east, north, area, facecolor="none", edgecolor=style.VERMILION, lw=1.2)
    return figure


def files(outcome: Outcome) -> dict[str, bytes]:
    plan = outcome.tables["plan"]
    if "longitude" not in plan:
        return {"plan.geojson": write_points(plan, ("x", "y"))}
    return {
        "plan.geojson": write_points(plan.drop(columns=["x_m", "y_m"]), ("longitude", "latitude"))
    }
