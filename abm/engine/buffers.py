"""Raw memory that compiled code can grow, and that Python frees. Nothing here checks bounds."""

import ctypes
import weakref
from collections.abc import Iterable
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from abm.arrays import Array
from abm.engine.compiling import kernel

_reallocate = types.ExternalFunction("PyMem_RawRealloc", types.uintp(types.uintp, types.uintp))
_release = ctypes.PYFUNCTYPE(None, ctypes.c_size_t)(("PyMem_RawFree", ctypes.pythonapi))


def with_own_buffers(dtype: np.dtype, count: int, buffers: Iterable[str]) -> Array:
    """Records that hold the addresses of buffers, which are freed when the records go."""
    memory = bytearray(count * dtype.itemsize)
    records = np.frombuffer(memory, dtype)
    weakref.finalize(records, _free, np.frombuffer(memory, dtype), tuple(buffers)).atexit = False
    return records


def _free(records: Array, buffers: tuple[str, ...]) -> None:
    for name in buffers:
        for address in records[name].tolist():
            if address:
                _release(address)


@kernel
def grown(address: np.uintp, size: int) -> np.uintp:
    """The buffer's new address, which is often its old one."""
    moved = _reallocate(address, np.uintp(size))
    if moved == 0:
        raise MemoryError
    return moved


@kernel
def with_headroom(rows: int) -> int:
    return rows + rows // 16 + 64


def rows_at(address: int, length: int) -> Array:
    """A view for Python, as `array_at` is for compiled code."""
    if not length:
        return np.empty(0, np.int64)
    return np.frombuffer(memoryview((ctypes.c_char * (8 * length)).from_address(address)), np.int64)


@intrinsic
def array_at(_: Any, address: Any, length: Any, dtype: Any) -> Any:
    """A view of a buffer, good until that is reallocated."""
    array_type = types.Array(dtype.dtype, 1, "C")

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        item = context.get_data_type(array_type.dtype)
        size = context.get_constant(types.intp, context.get_abi_sizeof(item))
        array = context.make_array(array_type)(context, builder)
        data = builder.inttoptr(arguments[0], item.as_pointer())
        populate_array(array, data, [arguments[1]], [size], size, meminfo=None)
        return array._getvalue()

    return array_type(types.uintp, types.intp, dtype), generate
