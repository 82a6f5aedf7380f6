"""Strategies as scenarios under one budget, and a plan as a table that `run` reads back."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from abm.arrays import Array
from abm.errors import InputError, quoted, suggest
from abm.landscape.places import on_grid
from abm.parameters.placement import is_log
from abm.parameters.releases import plan_rounds
from abm.parameters.setup import Setup
from abm.scenario.layers import parse_assignment
from abm.scenario.loader import load_scenario
from abm.scenario.schema import Scenario
from abm.scenario.section import settings_of
from abm.studies.prepare import prepare
from abm.tables.files import InputFile

_WORDS = ("everywhere", "centre", "density", "edge", "current")
_WITH_VALUES = ("grid", "random", "productive", "front", "route", "points", "sites")
_USUAL_GRID_M = 50


def placed(base: Scenario, release: str, where: Any, **others: Any) -> Scenario:
    unplaced = load_scenario(base, {"releases": {release: {"where": "everywhere"}}})
    return load_scenario(unplaced, {"releases": {release: {"where": where, **others}}})


def at_sites(setup: Setup, release: str, sites: Array, shares: Array) -> Scenario:
    own = setup.habitat.sites
    table = pd.DataFrame(own.own[sites], columns=own.axes).assign(share=shares / shares.sum())
    return placed(setup.scenario, release, {"points": _as_file(table)})


def with_budget(scenario: Scenario, release: str, factor: float) -> Scenario:
    sizes = {name: getattr(scenario.releases[release], name) for name in ("count", "rate", "ratio")}
    scaled = {name: np.multiply(size, factor) for name, size in sizes.items() if size is not None}
    return load_scenario(scenario, {"releases": {release: scaled}})


def budgeted(scenario: Scenario, release: str) -> Scenario:
    """The scenario with its release's days and numbers in keys, where a points file gave them."""
    setup, given = prepare(scenario), scenario.releases[release]
    if given.where.points is None or not (
        is_log(given.where, setup.habitat) or given.count is given.rate is given.ratio is None
    ):
        return scenario
    rounds = plan_rounds(scenario, release, setup.habitat, setup.programme.wild_males, [])
    steps, amounts = (
        np.concatenate([[], *(getattr(each, name) for each in rounds)])
        for name in ("steps", "amounts")
    )
    if not len(steps):
        return scenario
    return load_scenario(
        scenario,
        {
            "releases": {
                release: {"on": steps / scenario.steps_per_day, "count": amounts / scenario.scale}
            }
        },
    )


def simple_strategies(
    setup: Setup, release: str, asked: Sequence[str], points: int | None, as_many: bool
) -> dict[str, Scenario]:
    """Those asked for, or the usual ones: with `as_many`, only those of `points` points."""
    base, xy = setup.scenario, setup.habitat.sites.xy[setup.habitat.allowed]
    current = base.releases[release].where
    spacing = grid_for(xy, points) if points else current.grid or _USUAL_GRID_M
    count = points or len(on_grid(xy, spacing))
    usual = {"grid": spacing, "random": count, "productive": count}
    usual["front"] = float(f"{max(np.ptp(xy, axis=0).max() / 3, 1):.2g}")
    by_default = not asked and not as_many
    if not asked or as_many:
        others = [] if as_many else ["everywhere", "density", "centre", "edge", "front"]
        asked = ["grid", "random", "productive", *others, *asked]
    wheres = dict(_parse(text, usual, settings_of(current)) for text in asked)
    plans = {name: placed(base, release, where) for name, where in wheres.items()}
    if by_default and all(each.releases[release].where != current for each in plans.values()):
        plans["current"] = base
    return {name: _within_budget(each, release, setup) for name, each in plans.items()}


def _parse(text: str, usual: dict[str, float], current: Any) -> tuple[str, Any]:
    name, value = parse_assignment(text) if "=" in str(text) else (str(text).strip(), None)
    name = "centre" if name == "center" else name
    if name in _WORDS and value is None:
        return name, (current or "everywhere") if name == "current" else name
    if name not in _WITH_VALUES:
        raise InputError(
            f"There is no strategy {quoted(text)}. {suggest(name, _WORDS + _WITH_VALUES)}"
        )
    if value is not None:
        return str(text).strip(), {name: value}
    if name not in usual:
        raise InputError(f"The strategy {name} needs a value, as in {name}=FILE or sites=[1,2].")
    return f"{name}={usual[name]:g}", {name: usual[name]}


def _within_budget(plan: Scenario, release: str, base: Setup) -> Scenario:
    """A dated log keeps its days and points, with its numbers scaled to the same total."""
    where = plan.releases[release].where
    if where == base.scenario.releases[release].where or not is_log(where, base.habitat):
        return plan
    table = plan_table(prepare(plan), release)
    rounds = plan_rounds(base.scenario, release, base.habitat, base.programme.wild_males, [])
    table["count"] *= sum(each.amounts.sum() for each in rounds) / plan.scale / table["count"].sum()
    return placed(plan, release, {"points": _as_file(table)})


def grid_for(xy: Array, points: int) -> float:
    """The spacing, to three digits, of the grid that comes nearest to so many points from below."""
    extent = max(float(np.ptp(xy, axis=0).max()), 1.0)
    spacings = [
        float(f"{each:.3g}")
        for each in np.geomspace(1.01 * extent, extent / 2 / max(points, 1), 200)
    ]
    counts = []
    for spacing in spacings:
        counts.append(len(on_grid(xy, spacing)))
        if counts[-1] > 2 * points:
            break
    return spacings[int(np.argmax([count if count <= points else 0 for count in counts]))]


def plan_table(setup: Setup, release: str, dated: bool = False) -> pd.DataFrame:
    """Points and shares; or, if `dated` or where the points change, a log of days and counts."""
    scenario, sites = setup.scenario, setup.habitat.sites
    rounds = plan_rounds(scenario, release, setup.habitat, setup.programme.wild_males, [])
    frames = []
    for points, steps, amounts in rounds:
        own = sites.to_own(points.xy) if points.sites is None else sites.own[points.sites]
        frame = pd.DataFrame(own, columns=sites.axes).assign(
            share=points.weights / points.weights.sum()
        )
        if sites.lonlat is not None:
            frame[["x_m", "y_m"]] = points.xy
        if (
            len(rounds) == 1
            and not dated
            and not is_log(scenario.releases[release].where, setup.habitat)
        ):
            return frame
        for step, amount in zip(steps, amounts / scenario.scale, strict=True):
            frames.append(
                frame.assign(day=step / scenario.steps_per_day, count=frame["share"] * amount).drop(
                    columns="share"
                )
            )
    return pd.concat(frames, ignore_index=True)


def _as_file(table: pd.DataFrame) -> InputFile:
    return InputFile(
        "plan.csv", table.to_csv(index=False, float_format="%.10g", lineterminator="\n").encode()
    )
