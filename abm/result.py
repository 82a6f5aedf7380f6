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
from abm.tables.folder import (
    FORMAT,
    JOURNAL,
    SUMMARY,
    is_report,
    read_summary,
    require_format,
    staged_folder,
    write_summary,
)
from abm.tables.single_files import write_whole
from abm.tables.writer import read_written, write_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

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
_INPUTS = ("plan", "posterior", "simulated")
"""Tables that other studies read, and that so stay CSV."""
_PNG = b"\x89PNG"


class Result:
    """What every study and `abm.load_result` return. Printing it gives the answer in words.

    Each frame in `tables`, and each figure in `summary`, is also an attribute: `result.daily`.
    """

    def __init__(self, outcome: Outcome, _folder: Path | None = None) -> None:
        self._outcome, self._folder = outcome, _folder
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

    def _repr_html_(self) -> str:
        from abm.views.report import notebook_view

        return notebook_view(self._outcome)

    def plot(self, quantity: str | None = None, *, ax: Axes | None = None) -> Axes:
        """Draw the study's main plot. For a run, `quantity` is a column of `daily`."""
        from abm.views import overlay, style

        ax = style.axes_or_new(ax)
        with overlay.in_its_own_colour(ax):
            self._views.draw(ax, self._outcome, quantity)
        return ax

    def map(
        self, quantity: str = "wild_females", *, day: int | None = None, ax: Axes | None = None
    ) -> Axes:
        """Draw the mean of a column of `sites`, by default on the last day."""
        from abm.views import maps, style

        if "sites" not in self.tables:
            raise InputError(
                f"The result of {self.summary['study']} has no counts by site. Use run."
            )
        day = self.summary["days"] if day is None else day
        return maps.draw_map(style.axes_or_new(ax), quantity, day, self.sites, self.landscape)

    def save(self, folder: Folder, *, force: bool = False, parquet: bool = False) -> None:
        """Write a result folder, all at once. Only `force` replaces an earlier result."""
        with staged_folder(as_path(folder), force) as stage:
            if self.scenario is not None:
                store_scenario(self.scenario, stage)
            for name, table in self.tables.items():
                suffix = "parquet" if parquet and name not in _INPUTS else "csv"
                write_table(table, stage / f"{name}.{suffix}")
            for name, png in self._pictures().items():
                (stage / f"{name}.png").write_bytes(png)
            for name, content in getattr(self._views, "files", lambda _: {})(self._outcome).items():
                (stage / name).write_bytes(content)
            write_summary(stage, self.summary)

    def report(self, file: Folder, *, force: bool = False) -> Path:
        """Write one self-contained HTML file. Only `force` replaces a file that is no report."""
        from abm.views.report import report_page

        path = as_path(file)
        if path.suffix.lower() in (".pdf", ".doc", ".docx"):
            raise InputError(f"{path}: a report is HTML. Name it .html, and print that for a PDF.")
        try:
            page = report_page(self._outcome, self._pictures())
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            if self._folder is None:
                raise
            raise InputError(
                f"The files in {self._folder} have been changed since they were written "
                f"({type(error).__name__}: {quoted(str(error))}). Restore them, or run again."
            ) from None
        write_whole(path, page.encode(errors="replace"), force or is_report(path))
        return path

    def _pictures(self) -> dict[str, bytes]:
        from abm.views.style import as_png

        drawn = {name: as_png(each) for name, each in self._views.figures(self._outcome).items()}
        return drawn | {k: png for k, png in self._outcome.pictures().items() if k not in drawn}

    @property
    def _views(self) -> ModuleType:
        return import_module(f"abm.views.studies.{self.summary['study']}")


def load_result(folder: Folder) -> Result:
    """Open a folder that a command or `Result.save` wrote."""
    path = as_path(folder)
    summary = _whole_summary(path)
    files = [file for file in map(Path, summary.pop("files")) if len(file.parts) == 1]
    scenario = load_scenario(path / "scenario.toml") if Path("scenario.toml") in files else None
    tables = {
        file.stem: _read(path / file) for file in files if file.suffix in (".csv", ".parquet")
    }
    saved = [path / file for file in files if file.suffix == ".png" and (path / file).is_file()]
    pictures = {file.stem: png for file in saved if (png := file.read_bytes()).startswith(_PNG)}
    return Result(Outcome(scenario, summary, tables, pictures=lambda: pictures), path)


def _whole_summary(path: Path) -> dict[str, Any]:
    summary = read_summary(path)
    if summary is None and os.path.exists(path / JOURNAL):
        raise InputError(f"{path} holds an unfinished study. Finish it with --resume.")
    if summary is None:
        fault = f"has no readable {SUMMARY} of ours" if os.path.isdir(path) else "is no folder"
        raise InputError(
            f"{path} is not a result folder: it {fault}. Give the folder that a study saved."
        )
    require_format(str(path / SUMMARY), summary.get("format"), FORMAT)
    if summary.get("study") not in _STUDIES:
        raise InputError(
            f"{path / SUMMARY}: this version has no study {quoted(summary.get('study'))}. "
            "Upgrade mosquito-abm."
        )
    for name in ("files", "answer", "notes"):
        lines = summary.get(name)
        if not isinstance(lines, list) or not all(isinstance(line, str) for line in lines):
            raise InputError(f"{path / SUMMARY}: its {name} should be a list of text. Restore it.")
    return summary


def as_path(folder: object) -> Path:
    if not isinstance(folder, str | os.PathLike):
        raise InputError(f"{quoted(folder)} is not a path.")
    return Path(folder).expanduser()


def _read(path: Path) -> pd.DataFrame:
    try:
        return read_written(path)
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"{path} cannot be read: {reason}. Restore it, or run again.") from None
