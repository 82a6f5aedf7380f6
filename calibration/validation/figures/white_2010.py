"""Figs. 1 to 6 of White, Rohani & Sait (2010)."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from calibration.published import white_2010 as model
from calibration.validation.figures import _style as style
from calibration.validation.papers.white_2010 import (
    CYCLIC_RIDL,
    CYCLIC_SIT,
    PAPER,
    STABLE_RIDL,
    STABLE_SIT,
)

FEMALES = "Wild females, N (mosquitoes)"
RELATIVE = "Wild females, N (multiples of N*)"
INTERVAL = "Time between releases (days)"
INTERVALS = np.concatenate([np.arange(0.2, 6, 0.2), np.arange(6, 50.1, 0.5)])
PHASES = LinearSegmentedColormap.from_list("phase", [style.BLUE, style.VERMILION, style.GREEN])


def figures() -> dict[str, Figure]:
    return {
        "fig-1-stability": _stability(),
        "fig-2-frequency-stable": _frequency("Fig. 2: a stable", STABLE_SIT, STABLE_RIDL),
        "fig-3-fixed-budget": _fixed_budget(),
        "fig-4-frequency-cyclic": _frequency("Fig. 4: a cycling", CYCLIC_SIT, CYCLIC_RIDL),
        "fig-5-timing": _timing(),
        "fig-6-best-releases": _best_releases(),
    }


def _stability() -> Figure:
    figure, (plane, *series) = style.panels(f"{PAPER}, Fig. 1: without control", columns=3)
    births, shapes = np.linspace(0.2, 3, 80), np.linspace(0.2, 2, 60)
    # The reciprocal is finite where the population never cycles.
    nearness = [
        [STABLE_SIT.T / replace(STABLE_SIT, r=r, beta=beta).critical_delay for r in births]
        for beta in shapes
    ]
    plane.contourf(births, shapes, nearness, [1, math.inf], colors=[style.SKY], alpha=0.3)
    plane.contour(births, shapes, nearness, [1], colors=[style.BLACK])
    plane.text(0.4, 0.6, "Stable")
    plane.text(2.0, 1.5, "Unstable")
    for ax, letter, m in zip(series, "bc", (STABLE_SIT, CYCLIC_SIT), strict=True):
        plane.plot(m.r, m.beta, "o", color=style.VERMILION)
        plane.annotate(f"({letter})", (m.r, m.beta), xytext=(6, 3), textcoords="offset points")
        run = model.simulate(m, 600, history=0.5 * m.equilibrium)
        ax.plot(run["day"], run["females"], color=style.BLUE)
        style.finish(ax, style.DAYS, FEMALES, f"({letter}) r = {m.r}, β = {m.beta:g}")
    shape = "Density dependence, β (dimensionless)"
    style.finish(plane, "Birth rate, r (per day)", shape, "(a) Eq. 4, corrected")
    return figure


def _draw_range(ax: Axes, sweep: pd.DataFrame, colour: str, label: str) -> None:
    ax.plot(sweep["every"], sweep["mean"], color=colour, label=label)
    ax.plot(sweep["every"], sweep["minimum"], "--", color=colour, linewidth=1)
    ax.plot(sweep["every"], sweep["maximum"], ":", color=colour, linewidth=1)


def _panels_of_ranges(title: str) -> tuple[Figure, list[Axes]]:
    return style.panels(f"{title} (mean solid, least dashed, greatest dotted)", columns=2)


def _frequency(title: str, sit: model.Parameters, ridl: model.Parameters) -> Figure:
    figure, axes = _panels_of_ranges(f"{PAPER}, {title} population")
    free = {"mean": 1.0, "minimum": 1.0, "maximum": 1.0} if sit.stable else vars(model.cycle(sit))
    for ax, letter, m in zip(axes, "ab", (sit, ridl), strict=True):
        _draw_range(ax, pd.DataFrame({"every": [0, 50], **free}), style.SKY, "no control")
        for c, colour in ((0.95, style.BLACK), (0.5, style.VERMILION)):
            sweep = model.frequency_sweep(replace(m, c=c), INTERVALS, days=2000)
            _draw_range(ax, sweep, colour, f"c = {c}")
        style.finish(ax, INTERVAL, RELATIVE, f"({letter}) {m.strain.upper()}", loc="lower right")
    return figure


def _fixed_budget() -> Figure:
    figure, (released, wild) = _panels_of_ranges(f"{PAPER}, Fig. 3: θ = T_rel/7")
    intervals = np.arange(1, 50.1, 0.5)
    # Once releases have settled into a rhythm, each replaces the males lost since the last.
    theta, mu = intervals / 7, STABLE_SIT.mu
    greatest = theta / -np.expm1(-mu * intervals)
    males = {"mean": theta / (mu * intervals), "minimum": greatest - theta, "maximum": greatest}
    _draw_range(released, pd.DataFrame({"every": intervals, **males}), style.GREEN, "either strain")
    style.finish(released, INTERVAL, "Released males, S (multiples of N*)", "(a)")
    for m, colour in ((STABLE_SIT, style.BLUE), (STABLE_RIDL, style.BLACK)):
        sweep = model.frequency_sweep(m, intervals, theta_per_day=1 / 7)
        _draw_range(wild, sweep, colour, m.strain.upper())
    style.finish(wild, INTERVAL, RELATIVE, "(b)", loc="center left")
    return figure


def _timing() -> Figure:
    figure, axes = style.panels(f"{PAPER}, Fig. 5: the timing of one release", rows=3, columns=2)
    cycle = model.cycle(CYCLIC_SIT)
    # From one trough, through the peak, to the next.
    trough = round(cycle.peak_to_trough)
    releases = np.arange(trough, trough + round(cycle.period) + 1, 3)
    colours = PHASES(np.linspace(0, 1, len(releases)))
    since = "Time since the release (days)"
    for column, m in enumerate((CYCLIC_SIT, CYCLIC_RIDL)):
        top, middle, bottom = axes[column::2]
        letters, strain = "abcdef"[column::2], m.strain.upper()
        free = model.release_effect(m, trough, releases[-1] - trough)["uncontrolled"]
        top.plot(free.index + trough - cycle.period, free, color=style.BLACK, linewidth=1)
        top.scatter(releases - cycle.period, free[releases - trough], color=colours, zorder=2)
        style.finish(top, "Time from the peak (days)", FEMALES, f"({letters[0]}) Release times")

        for release, colour in zip(releases, colours, strict=True):
            run = model.release_effect(m, float(release), 200)
            middle.plot(run["day"], run["effect"], color=colour, linewidth=1)
        style.finish(
            middle, since, "Release effect, R (no release = 1)", f"({letters[1]}) {strain}"
        )
        _draw_extremes(bottom, m)
        title = f"({letters[2]}) {strain}"
        style.finish(bottom, "Time from a peak (days)", FEMALES, title, loc="upper left")
    return figure


def _draw_extremes(ax: Axes, m: model.Parameters) -> None:
    sweep = model.timing_sweep(m)
    change = np.maximum(sweep["greatest_effect"] - 1, 1 - sweep["least_effect"])
    free = model.release_effect(m, 0, 200)
    ax.plot(free["day"], free["uncontrolled"], color=style.BLACK, linewidth=1, label="no release")
    for name, row, line, colour in (
        ("least", change.argmin(), "--", style.BLUE),
        ("greatest", change.argmax(), ":", style.VERMILION),
    ):
        day = int(sweep["after_peak"].iloc[row])
        run = model.release_effect(m, day, 200 - day)
        label = f"{name} effect: release on day {day}"
        ax.plot(run["day"] + day, run["females"], line, color=colour, label=label)
    ax.set_ylim(top=1.25 * ax.get_ylim()[1])


def _best_releases() -> Figure:
    figure, (ax,) = style.panels(f"{PAPER}, Fig. 6: four best RIDL releases")
    run = model.best_releases(CYCLIC_RIDL, days=250)
    ax.plot(run["day"], run["uncontrolled"], color=style.SKY, linewidth=1, label="no release")
    ax.plot(run["day"], run["females"], color=style.BLACK, label="with releases")
    for day in run.loc[run["release"], "day"]:
        ax.axvline(day, color=style.VERMILION, linestyle="--", linewidth=1, label="release")
    ax.set_ylim(bottom=0)
    style.finish(ax, "Time from a peak (days)", FEMALES, loc="lower right")
    return figure
