"""The result of any study: its answer, its frames, its plots and its folder."""

from __future__ import annotations

import os
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import pandas as pd

from abm.errors import InputError, quoted, suggest
from abm.scenario.loader import load_scenario
from abm.scenario.stored import store_scenario
from abm.studies.outcome import Outcome
from abm.tables.folder import FORMAT, SUMMARY, read_summary, staged_folder, write_summary
from abm.tables.writer import read_written, write_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Folder = str | os.PathLike[str]
_STUDIES = (
    "run",
    "compare",
    "validate",
    "extinction",
    "dose",
    "sweep",
    "place",
    "observe",
    "fit",
    "sensitivity",
)


class Result:
    """What every study and `abm.load_result` return. Printing it gives the answer in words.

    Each frame in `tables`, and each figure in `summary`, is also an attribute: `result.daily`.
    """

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self.scenario, self.summary, self.tables = outcome[:3]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name in ("summary", "tables"):
            raise AttributeError(name)
        known = self.summary | self.tables
        if name not in known:
            raise AttributeError(f"This result has no {name!r}. {suggest(name, known)}")
        return known[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.summary, *self.tables]

    def __repr__(self) -> str:
        return "\n".join([*self.summary["notes"], *self.summary["answer"]])

    def plot(self, quantity: str | None = None, *, ax: Axes | None = None) -> Axes:
        """Draw the study's main plot. For a run, `quantity` is a column of `daily`."""
        from abm.views import style

        ax = style.axes_or_new(ax)
        self._views.draw(ax, self._outcome, quantity)
        return ax

    def map(
        self, quantity: str = "wild_females", *, day: int | None = None, ax: Axes | None = None
    ) -> Axes:
        """Draw the mean of a column of `sites`, by default on the last day."""
        from abm.views import maps, style

        if "sites" not in self.tables:
            raise InputError(f"The result of {self.summary['study']} has no counts by site.")
        day = self.summary["days"] if day is None else day
        return maps.draw_map(style.axes_or_new(ax), quantity, day, self.sites, self.landscape)

    def save(self, folder: Folder, *, force: bool = False, parquet: bool = False) -> None:
        """Write a result folder, all at once. Only `force` replaces an earlier result."""
        from abm.views import style

        with staged_folder(as_path(folder), force) as stage:
            if self.scenario is not None:
                store_scenario(self.scenario, stage)
            for name, table in self.tables.items():
                write_table(table, stage / f"{name}.{'parquet' if parquet else 'csv'}")
            for name, figure in self._figures().items():
                style.save_png(figure, stage / f"{name}.png")
            for name, content in getattr(self._views, "files", lambda _: {})(self._outcome).items():
                (stage / name).write_bytes(content)
            write_summary(stage, self.summary)

    def _figures(self) -> dict[str, Figure]:
        return {**self._views.figures(self._outcome), **self._outcome.figures()}

    @property
    def _views(self) -> ModuleType:
        return import_module(f"abm.views.studies.{self.summary['study']}")


def load_result(folder: Folder) -> Result:
    """Open a folder that a command or `Result.save` wrote."""
    path = as_path(folder)
    summary = read_summary(path)
    if summary is None:
        raise InputError(f"{path} is not a result folder: it has no readable {SUMMARY} of ours.")
    if summary.get("format") not in range(1, FORMAT + 1) or summary.get("study") not in _STUDIES:
        raise InputError(
            f"{path / SUMMARY}: {summary.get('study')} in format {summary.get('format')} is newer "
            f"than this version reads (format {FORMAT}). Upgrade mosquito-abm."
        )
    files = [Path(name) for name in summary.pop("files", [])]
    scenario = load_scenario(path / "scenario.toml") if Path("scenario.toml") in files else None
    if scenario is not None:
        scenario._name = summary["scenario"]
    tables = [
        file for file in files if file.suffix in (".csv", ".parquet") and len(file.parts) == 1
    ]
    return Result(Outcome(scenario, summary, {file.stem: _read(path / file) for file in tables}))


def as_path(folder: object) -> Path:
    if not isinstance(folder, str | os.PathLike):
        raise InputError(f"{quoted(folder)} is not a folder's name.")
    return Path(folder).expanduser()


def _read(path: Path) -> pd.DataFrame:
    try:
        return read_written(path)
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"{path} cannot be read: {reason}. Restore it, or run again.") from None
