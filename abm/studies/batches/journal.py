"""Finished jobs, kept in the result folder as they come, so that a study can be resumed."""

import json
import shutil
from pathlib import Path
from typing import Any

from abm.errors import InputError
from abm.tables.folder import FORMAT, JOURNAL, PARTIAL, read_summary

_LABELS = {"scenario": "the scenario or its input files", "version": "the version of mosquito-abm"}


def earlier_request(folder: Path) -> dict[str, Any] | None:
    """What was asked of the study that this folder holds, finished or not."""
    try:
        with (folder / JOURNAL).open("rb") as file:
            return dict(json.loads(file.readline())["request"])
    except (OSError, ValueError, KeyError, TypeError):
        return (read_summary(folder) or {}).get("request")


def require_same(folder: Path, earlier: dict[str, Any], request: dict[str, Any]) -> None:
    changed = [name for name in earlier | request if earlier.get(name) != request.get(name)]
    if changed:
        name = changed[0]
        was = "" if name == "scenario" else f" (it was {earlier.get(name)})"
        raise InputError(
            f"{folder} cannot be resumed, since {_LABELS.get(name, name)} changed{was}. Undo the "
            "change, choose another folder, or start afresh with --force in place of --resume."
        )


class Journal:
    """A line for the request, and then one for each job, in the study's order."""

    def __init__(self, folder: Path, request: dict[str, Any], resume: bool) -> None:
        self._folder, self._path, self._made = folder, folder / JOURNAL, not folder.exists()
        self._replaying = resume and self._path.exists()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._file = self._path.open("r+b" if self._replaying else "w+b")
            if not self._file.readline().endswith(b"\n"):
                self._file.seek(0)
                self._append({"format": FORMAT, "request": request})
        except OSError as error:
            raise InputError(f"{folder} cannot be written: {error.strerror}.") from None

    def recall(self, key: str) -> dict[str, Any] | None:
        """The next line's report, if it is this job's. A line cut short ends the replay."""
        if not self._replaying:
            return None
        position, line = self._file.tell(), self._file.readline()
        try:
            entry = json.loads(line)
            if line.endswith(b"\n") and entry["job"] == key:
                return dict(entry["report"])
        except (ValueError, KeyError, TypeError):
            pass
        self._replaying = False
        self._file.seek(position)
        self._file.truncate()
        return None

    def record(self, key: str, report: dict[str, Any]) -> None:
        try:
            self._append({"job": key, "report": report})
        except OSError as error:
            raise InputError(f"{self._path} cannot be written: {error.strerror}.") from None

    def _append(self, entry: dict[str, Any]) -> None:
        self._file.write(json.dumps(entry).encode() + b"\n")
        self._file.flush()

    def close(self) -> None:
        self._file.close()

    def discard(self) -> None:
        """With whatever an interrupted save left, and the folder too if nothing else is in it."""
        self.close()
        self._path.unlink(missing_ok=True)
        for leftover in self._folder.glob(f".*{PARTIAL}"):
            shutil.rmtree(leftover, ignore_errors=True)
        if self._made and not any(self._folder.iterdir()):
            self._folder.rmdir()
