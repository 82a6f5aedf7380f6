"""Whole commands, from the shell's point of view."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from benchmarks.row import Row

_RUN = ["-m", "abm", "run", "mgdrive-aedes", "--seed", "1"]
_SAVED = ["--out", "result", "--force"]
_COMMANDS = {
    "--help": (["-m", "abm", "--help"], 1),
    "run mgdrive-aedes --json": ([*_RUN, "--json"], 3),
    "run mgdrive-aedes, saving its plot": ([*_RUN, *_SAVED], 3),
    "run village-sit, saving its plot and map": (
        ["-m", "abm", "run", "village-sit", *_SAVED],
        None,
    ),
}


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        first, said = _timed([*_RUN, "--json"], folder)
        yield Row("The first run, which compiles: seconds", first, at_most=30)
        yield Row("The first run: times it says so", said.count("Compiling"), 1, 1)
        commands = [["-c", "import pandas"], *(command for command, _ in _COMMANDS.values())]
        turns = [[_timed(command, folder)[0] for command in commands] for _ in range(7)]
    pandas, *best = map(min, zip(*turns, strict=True))
    for (name, (_, target)), seconds in zip(_COMMANDS.items(), best, strict=True):
        detail = f"{seconds:.2f} s, {pandas:.2f} s"
        yield Row(f"{name}: over import pandas", seconds / pandas, None, target, detail)


def _timed(arguments: list[str], folder: str) -> tuple[float, str]:
    """The folder is also the cache, which so starts empty."""
    settings = os.environ | {"NUMBA_CACHE_DIR": folder}
    settings.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed copy has bytecode, as pandas does
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=settings,
        capture_output=True,
        text=True,
        check=True,
    )
    return time.perf_counter() - began, done.stderr
