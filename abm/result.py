"""The result of a run: its frames, its plots and its folder."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from abm.errors import InputError
from abm.scenario.loader import load_scenario
from abm.scenario.schema import Scenario
from abm.scenario.stored import store_scenario
from abm.tables.folder import FORMAT, SUMMARY, read_summary, staged_folder, write_summary
from abm.tables.writer import read_csv, write_csv
from abm.views.words import describe_run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TABLES = ("daily", "karyotypes", "sites", "landscape", "mean_field")


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """What `abm.run` and `abm.load_result` return. Printing it gives a summary in words."""

    scenario: Scenario
    summary: dict[str, Any]
    """The seed, the headline figures and the notes, as in summary.json."""
    daily: pd.DataFrame
    """A row for each replicate and day."""
    karyotypes: pd.DataFrame
    """A row for each replicate, day, karyotype, sex and origin."""
    sites: pd.DataFrame
    """A row for each replicate, site and day on which sites were counted."""
    landscape: pd.DataFrame
    """A row for each site."""
    mean_field: pd.DataFrame
    """The deterministic twin of `daily`."""

    def __repr__(self) -> str:
        return "\n".join([*self.summary["notes"], describe_run(self.summary)])

    def plot(self, quantity: str = "wild_females", *, ax: Axes | None = None) -> Axes:
        """Draw a column of `daily`: median, middle 90%, mean-field line and releases."""
        from abm.views import curves, style

        return curves.draw_curve(style.axes_or_new(ax), quantity, *self._curves)

    def map(
        self, quantity: str = "wild_females", *, day: int | None = None, ax: Axes | None = None
    ) -> Axes:
        """Draw the mean of a column of `sites`, by default on the last day."""
        from abm.views import maps, style

        day = self.scenario.days if day is None else day
        return maps.draw_map(style.axes_or_new(ax), quantity, day, self.sites, self.landscape)

    def save(self, folder: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write a result folder, all at once. Only `force` replaces an earlier result."""
        with staged_folder(Path(folder), force) as stage:
            store_scenario(self.scenario, stage)
            for name in _TABLES:
                write_csv(getattr(self, name), stage / f"{name}.csv")
            self._save_pictures(stage)
            write_summary(stage, self.summary)

    @property
    def _curves(self) -> tuple[pd.DataFrame, pd.DataFrame, list[int]]:
        stochastic = self.summary["engine"] == "individual"
        daily = self.daily if stochastic else self.mean_field
        return daily, self.mean_field, self.summary["release_days"]

    def _save_pictures(self, folder: Path) -> None:
        from abm.views import curves, maps, style

        title = self.summary["scenario"]
        style.save_png(curves.overview(title, *self._curves), folder / "plot.png")
        if len(self.landscape) > 1:
            days = [each["day"] for each in self.summary["headline"]["wild_females"]]
            figure = maps.before_and_after(title, days, self.sites, self.landscape)
            style.save_png(figure, folder / "map.png")


def load_result(folder: str | os.PathLike[str]) -> Result:
    """Open a folder that `run` or `Result.save` wrote."""
    path = Path(folder)
    summary = read_summary(path)
    if summary is None:
        raise InputError(f"{path} is not a result folder: it has no readable {SUMMARY} of ours.")
    if summary.get("format") not in range(1, FORMAT + 1):
        raise InputError(
            f"{path / SUMMARY}: format {summary.get('format')} is newer than this version reads "
            f"({FORMAT}). Upgrade mosquito-abm."
        )
    if summary.get("study") != "run":
        raise InputError(f"{path} holds the result of {summary.get('study')}, not of run.")
    summary.pop("files", None)
    scenario = load_scenario(path / "scenario.toml")
    scenario._name = summary["scenario"]
    return Result(scenario, summary, **{name: _read(path / f"{name}.csv") for name in _TABLES})


def _read(path: Path) -> pd.DataFrame:
    try:
        return read_csv(path)
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"{path} cannot be read: {reason}. Restore it, or run again.") from None
