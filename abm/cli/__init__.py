"""The `mosquito-abm` command. Commands import what they need late, so that help is quick."""

import gc
import os
import sys

from abm.cli import interrupts
from abm.errors import InputError

_OBJECTS_BETWEEN_COLLECTIONS = 500_000
"""Imports make little garbage, and looking for it takes a fifth of a small run."""


def main() -> None:
    interrupts.stop_at_once()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")

    from abm.cli.app import app

    try:
        app(prog_name="mosquito-abm")
    except InputError as error:
        _fail(str(error))
    except MemoryError:
        _fail("The machine ran out of memory. Lower scale, --replicates or --workers.")
    finally:
        gc.freeze()  # so that Python does not search every library for garbage on its way out


def _fail(message: str) -> None:
    print(f"Error: {message}", file=sys.stderr, flush=True)
    sys.stdout.flush()
    os._exit(2)  # without waiting for a thread that is still compiling
