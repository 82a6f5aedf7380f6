"""Processor instructions that numba does not offer. None of them checks bounds."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function, global_constant
from numba.extending import intrinsic

LANES, RUN, SPAN = 8, 16, 32
_WORD, _HALF = ir.IntType(64), ir.IntType(32)


@intrinsic
def match_marks(_: Any, marks: Any, first: Any, wanted: Any) -> Any:
    """Which of the 64 marks from `first` on are `wanted`, as bits. They must all exist."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        found = _load(builder, _element(context, builder, signature.args[0], *arguments[:2]), 64)
        sought = _repeated(builder, arguments[2], 64)
        return builder.bitcast(builder.icmp_unsigned("==", found, sought), _WORD)

    return types.int64(marks, types.intp, types.uint8), generate


@intrinsic
def mark_matches(_: Any, rows: Any, first: Any, mask: Any, bits: Any, marks: Any, mark: Any) -> Any:
    """Of `SPAN` rows from `first` on, mark the unmarked that have these bits under a mask."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        span = _load(builder, _element(context, builder, signature.args[0], *arguments[:2]), SPAN)
        pointer = _element(context, builder, signature.args[4], arguments[4], arguments[1])
        old = _load(builder, pointer, SPAN)
        mask, bits, mark = (_repeated(builder, arguments[each], SPAN) for each in (2, 3, 5))
        matching = builder.icmp_unsigned("==", builder.and_(span, mask), bits)
        due = builder.and_(matching, builder.icmp_unsigned("==", old, old.type(None)))
        _store(builder, builder.select(due, mark, old), pointer)

    return (types.void(rows, types.intp, types.int64, types.int64, marks, types.uint8), generate)


@intrinsic
def either(_: Any, condition: Any, when_true: Any, when_false: Any) -> Any:
    """A choice that never becomes a branch, which a random condition would keep mispredicting."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        choice = builder.select(*arguments)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return types.int64(types.boolean, types.int64, types.int64), generate


@intrinsic
def agree(_: Any, rows: Any, first: Any, mask: Any) -> Any:
    """Whether the `RUN` rows from `first` on, which must all exist, share the bits of a mask."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = _element(context, builder, signature.args[0], *arguments[:2])
        run = _load(builder, pointer, RUN)
        unlike = builder.xor(run, _repeated(builder, builder.load(pointer), RUN))
        differences = builder.and_(unlike, _repeated(builder, arguments[2], RUN))
        flags = builder.icmp_unsigned("!=", differences, run.type(None))
        return builder.icmp_unsigned(
            "==", builder.bitcast(flags, ir.IntType(RUN)), ir.IntType(RUN)(0)
        )

    return types.boolean(rows, types.intp, types.int64), generate


@intrinsic
def reaching(_: Any, draws: Any, first: Any, odds: Any, marks: Any) -> Any:
    """Of `RUN` individuals from `first` on, mark those whose draws reach the odds."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        drawn = _load(builder, _element(context, builder, signature.args[0], *arguments[:2]), RUN)
        pointer = _element(context, builder, signature.args[3], arguments[3], arguments[1])
        old = _load(builder, pointer, RUN)
        wide = builder.zext(drawn, ir.VectorType(_WORD, RUN))
        lost = builder.icmp_signed(">=", wide, _repeated(builder, arguments[2], RUN))
        _store(builder, builder.or_(old, builder.zext(lost, old.type)), pointer)

    return types.void(draws, types.intp, types.int64, marks), generate


@intrinsic
def fetch_soon(_: Any, rows: Any, first: Any) -> Any:
    """Start the `LANES` rows from `first` on their way to the cache. They need not exist."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = ir.IntType(8).as_pointer()
        kind = ir.FunctionType(ir.VoidType(), [address, _HALF, _HALF, _HALF])
        prefetch = get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        pointer = builder.bitcast(
            _element(context, builder, signature.args[0], *arguments), address
        )
        builder.call(prefetch, [pointer, _HALF(0), _HALF(2), _HALF(1)])

    return types.void(rows, types.intp), generate


@intrinsic
def count_bits(_: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, arguments: builder.ctpop(arguments[0])


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate


@intrinsic
def pack_rows(
    _: Any, source: Any, first: Any, chosen: Any, change: Any, target: Any, at: Any
) -> Any:
    """Of the `LANES` rows from `first` on, copy those whose bit is set, plus `change`, to `at` on.

    All `LANES` rows from `at` on may be overwritten. Every processor packs the same rows.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source = _element(context, builder, signature.args[0], *arguments[:2])
        target = _element(context, builder, signature.args[4], *arguments[4:])
        features = context.codegen().magic_tuple()[2].split(",")
        pack = _pack_by_fours if "+avx2" in features else _pack_one_by_one
        pack = _pack_at_once if "+avx512f" in features else pack
        pack(builder, source, arguments[2], arguments[3], target)

    return (types.void(source, types.intp, types.int64, types.int64, target, types.intp), generate)


def _pack_at_once(builder: Any, source: Any, chosen: Any, change: Any, target: Any) -> None:
    # In a register: AMD's processors take a hundred cycles to compress straight to memory.
    rows, flags = ir.VectorType(_WORD, LANES), ir.VectorType(ir.IntType(1), LANES)
    compress = get_or_insert_function(
        builder.module,
        ir.FunctionType(rows, [rows, rows, flags]),
        "llvm.x86.avx512.mask.compress.v8i64",
    )
    loaded = builder.add(_load(builder, source, LANES), _repeated(builder, change, LANES))
    mask = builder.bitcast(builder.trunc(chosen, ir.IntType(LANES)), flags)
    _store(builder, builder.call(compress, [loaded, loaded, mask]), target)


def _pack_by_fours(builder: Any, source: Any, chosen: Any, change: Any, target: Any) -> None:
    """AVX2 cannot compress, but it can shuffle half-words into an order that is looked up."""
    halves = ir.VectorType(_HALF, 8)
    kind = ir.FunctionType(halves, [halves, halves])
    shuffle = get_or_insert_function(builder.module, kind, "llvm.x86.avx2.permd")
    orders = [sorted(range(8), key=lambda half: ~four >> half // 2 & 1) for four in range(16)]
    table = global_constant(builder, "orders", ir.Constant.literal_array(list(map(halves, orders))))
    for lane in map(_WORD, range(0, LANES, 4)):
        four = builder.and_(builder.lshr(chosen, lane), _WORD(15))
        order = builder.load(builder.gep(table, [_WORD(0), four]))
        rows = _load(builder, builder.gep(source, [lane]), 4)
        changed = builder.bitcast(builder.add(rows, _repeated(builder, change, 4)), halves)
        _store(builder, builder.call(shuffle, [changed, order]), target)
        target = builder.gep(target, [builder.ctpop(four)])


def _pack_one_by_one(builder: Any, source: Any, chosen: Any, change: Any, target: Any) -> None:
    for lane in map(_WORD, range(LANES)):
        builder.store(builder.add(builder.load(builder.gep(source, [lane])), change), target)
        target = builder.gep(target, [builder.and_(builder.lshr(chosen, lane), _WORD(1))])


def _element(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.make_array(array_type)(context, builder, array).data, [index])


def _load(builder: Any, pointer: Any, count: int) -> Any:
    vector = ir.VectorType(pointer.type.pointee, count)
    return builder.load(builder.bitcast(pointer, vector.as_pointer()), align=1)


def _store(builder: Any, vector: Any, pointer: Any) -> None:
    builder.store(vector, builder.bitcast(pointer, vector.type.as_pointer()), align=1)


def _repeated(builder: Any, value: Any, count: int) -> Any:
    one = builder.insert_element(ir.VectorType(value.type, count)(None), value, _HALF(0))
    return builder.shuffle_vector(one, one, ir.VectorType(_HALF, count)(None))
