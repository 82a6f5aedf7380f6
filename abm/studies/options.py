"""The options that every stochastic study takes."""

import os
import secrets
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from abm.errors import InputError, quoted

MAX_REPLICATES = 10_000_000
MAX_WORKERS = 1_024
MAX_SEED = 2**128 - 1


@dataclass(frozen=True)
class Options:
    replicates: int
    seed: int
    workers: int


def choose_options(replicates: int, seed: int | None, workers: int | None) -> Options:
    """Check what was asked for. The default is a fresh seed, and every core."""
    return Options(
        replicates=whole_number("replicates", replicates, 1, MAX_REPLICATES),
        seed=choose_seed(seed),
        workers=_cores() if workers is None else whole_number("workers", workers, 1, MAX_WORKERS),
    )


def choose_seed(seed: int | None) -> int:
    return secrets.randbelow(10**9) if seed is None else whole_number("seed", seed, 0, MAX_SEED)


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        limit = f"from {least} to {most:,}" if most < 1e12 else f"from {least} to {most:.2g}"
        raise InputError(f"{name} should be a whole number {limit}, not {quoted(value)}.")
    return int(value)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
