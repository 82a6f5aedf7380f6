"""Ctrl-C. The compiler can swallow a KeyboardInterrupt, so the command exits by itself."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_SHOW_CURSOR = b"\x1b[?25h\n"


def stop_at_once() -> None:
    signal.signal(signal.SIGINT, _stop)


@contextmanager
def tidying_up() -> Iterator[None]:
    """Let the code inside remove its half-written files before the command stops."""
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    except KeyboardInterrupt:
        _stop()
    finally:
        signal.signal(signal.SIGINT, usual)


def _stop(*_: Any) -> None:
    os.write(2, (_SHOW_CURSOR if os.isatty(2) else b"") + b"Stopped.\n")
    os._exit(128 + signal.SIGINT)
