"""Compiling kernels, with a disk cache that never serves stale machine code."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[1]


def kernel(function: F) -> F:
    """A function that compiled code can call.

    It cannot allocate arrays. In return it counts no references, which would cost a small
    population more than its biology does.
    """
    return register_jitable(error_model="numpy", _nrt=False)(function)


def viewing_kernel(function: F) -> F:
    """A kernel that returns an array made by `array_at`."""
    return register_jitable(error_model="numpy", _nrt=True)(function)


def entry_point(function: F) -> F:
    """A compiled function that Python can call. It releases the GIL, and is cached on disk."""
    folder, usual = cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or usual)
    try:
        options = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
        return numba.njit(nogil=True, cache=folder is not None, **options)(function)
    finally:
        numba.config.CACHE_DIR = usual


def source_digest(package: Path = _PACKAGE) -> str:
    """Numba notices edits only to an entry point's own file, so the cache is named after all."""
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for part in ("engine", "parameters"):
        for path in sorted((package / part).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def package_digest() -> str:
    """The same wherever the same code is installed, whatever its line ends."""
    sources = (path.read_text(encoding="utf-8") for path in sorted(_PACKAGE.rglob("*.py")))
    return hashlib.sha256("".join(sources).encode()).hexdigest()


@cache
def cache_folder() -> Path | None:
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("mosquito-abm")
    folder = Path(root) / source_digest()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def is_cached(function: Any) -> bool:
    """Whether an entry point can probably run without compiling."""
    if function.signatures:
        return True
    folder = Path(function.stats.cache_path or os.devnull)
    return any(folder.glob(f"*.{function.__name__}-*.nbc"))
