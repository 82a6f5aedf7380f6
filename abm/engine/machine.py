"""The few operations that numba does not offer. Everything unsafe in the engine is here."""

import ctypes
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

reallocate = types.ExternalFunction("PyMem_RawRealloc", types.uintp(types.uintp, types.uintp))
"""Grow a buffer, often in place. The result is 0 if memory has run out."""

release = ctypes.PYFUNCTYPE(None, ctypes.c_size_t)(("PyMem_RawFree", ctypes.pythonapi))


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


@intrinsic
def pack_flags(_: Any, flags: Any, first: Any) -> Any:
    """The 64 flags from `first` on, as the bits of a word. The caller sees that they exist."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        vector = ir.VectorType(ir.IntType(8), 64)
        pointer = builder.bitcast(builder.gep(array.data, [arguments[1]]), vector.as_pointer())
        raised = builder.icmp_unsigned("!=", builder.load(pointer, align=1), vector(None))
        return builder.bitcast(raised, ir.IntType(64))

    return types.uint64(flags, types.intp), generate


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.uint64), generate
