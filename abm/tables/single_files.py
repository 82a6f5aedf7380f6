"""Writing one file all at once, without losing what was there."""

import io
import os
import secrets
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from abm.errors import InputError


def write_whole(path: Path, content: bytes, force: bool) -> None:
    if os.path.isdir(path):
        raise InputError(f"{path} is a folder. Give a file's name.")
    if os.path.lexists(path) and not force:
        raise InputError(
            f"{path} exists. Give another name, or replace it with --force (force=True in Python)."
        )
    partial = path.with_name(f".{secrets.token_hex(4)}.partial")
    try:
        if os.path.exists(path) and not path.is_file():
            path.write_bytes(content)  # a device or a pipe, which must not be replaced
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        partial.replace(path)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{path} cannot be written: {getattr(error, 'strerror', error)}."
        ) from None
    finally:
        with suppress(OSError, ValueError):
            partial.unlink()


def zipped(files: Mapping[str, bytes]) -> bytes:
    """With no dates in it, so that the same files give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return buffer.getvalue()
