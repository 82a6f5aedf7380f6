"""Writing a result folder all at once, without losing what was there."""

import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from abm.errors import InputError, quoted

SUMMARY = "summary.json"
PACKAGE = "mosquito-abm"
FORMAT = 1
PARTIAL = ".partial"
JOURNAL = "unfinished.jsonl"
REPORT = "report.html"
REPORT_MARK = '<meta name="generator" content="mosquito-abm report">'


def provenance(study: str) -> dict[str, Any]:
    """How every summary begins."""
    return {"package": PACKAGE, "version": version(PACKAGE), "format": FORMAT, "study": study}


def require_format(origin: str, found: Any, newest: int) -> None:
    if type(found) is not int or found < 1:
        raise InputError(
            f"{origin}: format {quoted(found)} is not a format number. Restore the file."
        )
    if found > newest:
        raise InputError(
            f"{origin}: format {found} is newer than this version reads ({newest}). "
            "Upgrade mosquito-abm."
        )


def is_report(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return REPORT_MARK.encode() in file.read(500)
    except (OSError, ValueError):
        return False


def write_summary(folder: Path, summary: dict[str, Any]) -> None:
    """Write it last: its list of files tells ours from those that users add."""
    text = json.dumps({**summary, "files": _files_in(folder)}, indent=2, allow_nan=False)
    (folder / SUMMARY).write_bytes(f"{text}\n".encode())


def read_summary(folder: Path) -> dict[str, Any] | None:
    """The summary of a result folder, or None if the folder is not one."""
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    return summary if isinstance(summary, dict) and summary.get("package") == PACKAGE else None


def check_destination(folder: Path, force: bool) -> None:
    """Refuse a folder that cannot, or may not, take a result."""
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file. Choose another name for the result folder.")
        if (folder / JOURNAL).exists():
            if not force:
                raise InputError(
                    f"{folder} holds an unfinished study. Continue it with --resume, or start "
                    "afresh with --force."
                )
        elif folder.is_dir() and any(not path.name.endswith(PARTIAL) for path in folder.iterdir()):
            if read_summary(folder) is None:
                raise InputError(
                    f"{folder} holds files that are not a result. Choose a new or empty folder."
                )
            if not force:
                raise InputError(
                    f"{folder} already holds a result. Choose another folder, or replace it "
                    "with --force (force=True in Python)."
                )
        parent = next(
            path for path in (folder.resolve(), *folder.resolve().parents) if path.exists()
        )
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{folder} cannot be used: {getattr(error, 'strerror', error)}.") from None
    if not (parent.is_dir() and os.access(parent, os.W_OK)):
        raise InputError(f"{folder} cannot be made: {parent} is not a writable folder.")


@contextmanager
def staged_folder(folder: Path, force: bool) -> Iterator[Path]:
    """An empty folder to fill, whose files appear in `folder` only when they are complete."""
    check_destination(folder, force)
    target = folder.resolve()
    stage = (target if target.exists() else target.parent) / f".{secrets.token_hex(4)}{PARTIAL}"
    try:
        stage.mkdir(parents=True)
        yield stage
        check_destination(folder, force)
        if target.exists():
            _move_in(stage, target)
        else:
            stage.rename(target)
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}.") from None
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _move_in(stage: Path, target: Path) -> None:
    """The folder itself stays, with users' own files and any shell that is in it.

    The old summary leaves first and the new one comes last, so a mixture is never a result.
    """
    present = set(_files_in(target))
    old = [
        name
        for name in (SUMMARY, *(read_summary(target) or {}).get("files", []))
        if name in present
    ]
    old += [REPORT] * is_report(target / REPORT)  # it would give the old answer
    new = sorted(_files_in(stage), key=lambda name: name == SUMMARY)
    for name in present.intersection(new).difference(old):
        if (target / name).read_bytes() != (stage / name).read_bytes():
            raise InputError(
                f"The result would overwrite your own file {target / name}. Move it first."
            )
    moves = [(target / name, stage / ".former" / name) for name in old]
    moves += [(stage / name, target / name) for name in new]
    done: list[tuple[Path, Path]] = []
    try:
        for source, destination in moves:
            destination.parent.mkdir(parents=True, exist_ok=True)
            source.replace(destination)
            done.append((source, destination))
    except BaseException:
        for source, destination in reversed(done):
            destination.replace(source)
        raise


def _files_in(folder: Path) -> list[str]:
    return sorted(
        path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()
    )
