"""The machine's own measure: what one ordinary random number for each individual would cost."""

import os
import platform
import timeit
from pathlib import Path

import numba
import numpy as np
from llvmlite.binding import get_host_cpu_name


def draws_per_second() -> float:
    generator, numbers = np.random.default_rng(0), np.empty(2_000_000)
    return len(numbers) / min(
        timeit.repeat(lambda: generator.random(out=numbers), number=1, repeat=50)
    )


def hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    return (
        f"{names[0] if names else platform.processor()}, {os.cpu_count()} cores, compiled for "
        f"{numba.config.CPU_NAME or get_host_cpu_name()}; Python {platform.python_version()}, "
        f"numba {numba.__version__}, numpy {np.__version__}"
    )
