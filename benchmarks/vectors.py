"""The machine code of the hot loops: how wide is the instruction that does each one's work?"""

import platform
import re
from collections.abc import Callable, Iterator
from typing import Any

import numba
import numpy as np

from abm.engine import by_container, census, lottery, pool, scratch
from abm.engine.kernels import mortality
from benchmarks.row import Row

_ROWS, _MARKS = numba.int64[::1], numba.uint8[::1]
_WHOLE, _BENCH = numba.int64, numba.from_dtype(scratch.BENCH)
_STREAM = numba.types.UniTuple(numba.uint64, 2)
_COMPARE = r"vpcmp|vptestn?m"

LOOPS: dict[str, tuple[Callable[..., Any], tuple[Any, ...], str]] = {
    "Drawing random numbers": (scratch.draw_each, (_BENCH, _WHOLE, _STREAM), "vpmul"),
    "Survival": (
        lottery.doom_alike,
        (_MARKS, _WHOLE, _BENCH, _STREAM),
        "vpminub|vpmaxub|vpcmp[a-z]+ub",
    ),
    "Crowding": (
        by_container.doom_by_container,
        (_MARKS, _ROWS, numba.uint32[::1], _ROWS),
        _COMPARE,
    ),
    "Development": (pool.mark_leavers, (_MARKS, _ROWS, _WHOLE, _WHOLE), _COMPARE),
    "Ageing of adults": (mortality.age_adults, (_MARKS, _ROWS, _WHOLE), _COMPARE),
    "Removing the dead": (
        pool.pack_marked,
        (_ROWS, _MARKS, numba.uint8, _WHOLE, _ROWS),
        "vpcompress|vperm[dp]",
    ),
    "The census": (census.count_kinds, (_ROWS, _ROWS), "vpsllv"),
}


def widest_bits(function: Callable[..., Any], types: tuple[Any, ...], instruction: str) -> int:
    """Of the registers that such an instruction uses in the function itself. 0 if there is none."""
    compiled = numba.njit(types, error_model="numpy")(function)
    code = compiled.inspect_asm(compiled.signatures[0])
    body = re.split(r"\.Lfunc_end|\.cfi_endproc", code, maxsplit=1)[0]
    registers = re.findall(rf"^\s+(?:{instruction})\w*\s.*?%([xyz])mm", body, re.MULTILINE)
    return int(np.max([0, *(128 << "xyz".index(each) for each in registers)]))


def rows() -> Iterator[Row]:
    if platform.machine().lower() not in ("x86_64", "amd64"):
        print("Vector instructions are read only from x86 code.")
        return
    for name, (function, types, instruction) in LOOPS.items():
        bits = widest_bits(function, types, instruction)
        yield Row(f"{name}: bits in its widest vector", bits, 128, detail=function.__name__)
