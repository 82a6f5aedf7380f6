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

from abm.errors import InputError

SUMMARY = "summary.json"
PACKAGE = "mosquito-abm"
FORMAT = 1


def provenance(study: str) -> dict[str, Any]:
    """How every summary begins."""
    return {"package": PACKAGE, "version": version(PACKAGE), "format": FORMAT, "study": study}


def write_summary(folder: Path, summary: dict[str, Any]) -> None:
    """Write it last: its list of files tells ours from those that users add."""
    files = sorted(
        path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()
    )
    text = json.dumps({**summary, "files": files}, indent=2, allow_nan=False)
    (folder / SUMMARY).write_bytes(f"{text}\n".encode())


def read_summary(folder: Path) -> dict[str, Any] | None:
    """The summary of a result folder, or None if the folder is not one."""
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
    except (OSError, ValueError):
        return None
    return summary if isinstance(summary, dict) and summary.get("package") == PACKAGE else None


def check_destination(folder: Path, force: bool) -> None:
    """Refuse a folder that cannot, or may not, take a result."""
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file. Choose another name for the result folder.")
        if folder.is_dir() and any(folder.iterdir()):
            if read_summary(folder) is None:
                raise InputError(
                    f"{folder} holds files that are not a result. Choose a new or empty folder."
                )
            if not force:
                raise InputError(
                    f"{folder} already holds a result. Choose another folder, or replace it "
                    "with --force (force=True in Python)."
                )
        parent = next(path for path in folder.resolve().parents if path.exists())
    except OSError as error:
        raise InputError(f"{folder} cannot be used: {error.strerror}.") from None
    if not (parent.is_dir() and os.access(parent, os.W_OK)):
        raise InputError(f"{folder} cannot be made: {parent} is not a writable folder.")


@contextmanager
def staged_folder(folder: Path, force: bool) -> Iterator[Path]:
    """An empty folder to fill, which takes the place of `folder` only when it is complete."""
    check_destination(folder, force)
    target = folder.resolve()
    stage = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.partial")
    try:
        stage.mkdir(parents=True)
        yield stage
        check_destination(folder, force)
        _swap_in(stage, target)
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}.") from None
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _swap_in(stage: Path, target: Path) -> None:
    if not target.exists():
        stage.rename(target)
        return
    _carry_over_users_files(target, stage)
    inside = Path.cwd() == target
    former = stage.with_suffix(".former")
    try:
        target.rename(former)
        stage.rename(target)
    finally:
        if target.exists():
            shutil.rmtree(former, ignore_errors=True)
        else:
            former.rename(target)
        if inside:
            os.chdir(target)


def _carry_over_users_files(old: Path, new: Path) -> None:
    written = {SUMMARY, *(read_summary(old) or {}).get("files", [])}
    for path in sorted(old.rglob("*")):
        name = path.relative_to(old)
        if name.as_posix() in written or (path.is_dir() and not path.is_symlink()):
            continue
        copy = new / name
        if copy.exists():
            if copy.read_bytes() == path.read_bytes():
                continue
            raise InputError(f"The result would overwrite your own file {path}. Move it first.")
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(path, copy, follow_symlinks=False)
