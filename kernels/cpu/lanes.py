"""Sixteen-lane vectors for numba, so that hot loops are SIMD by construction.

They become LLVM vectors, which it maps to one AVX-512 register, or to two or four narrower ones whose work then
overlaps. Operators broadcast a scalar on either side. Everything here works inside compiled functions only, and
nothing checks bounds.
"""

import math
import operator
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from plumbago.kernels.jit import inlined

LANES = 16
HALF = LANES // 2
_INT = ir.IntType(32)


class Vector(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any, count: int) -> None:
        self.element, self.count = element, count
        super().__init__(f"{element}x{count}")


floats, words = Vector(types.float32, LANES), Vector(types.uint32, LANES)
doubles, longs = Vector(types.float64, LANES), Vector(types.uint64, LANES)
_sums = Vector(types.uint32, HALF)


def _layout(kind: Vector) -> Any:
    elements = {floats: ir.FloatType(), doubles: ir.DoubleType(), longs: ir.IntType(64)}
    return ir.VectorType(elements.get(kind, _INT), kind.count)


_FLOATS, _DOUBLES, _WORDS, _LONGS = map(_layout, (floats, doubles, words, longs))
register_model(Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, _layout(kind)))


def _shuffled(builder: Any, first: Any, second: Any, order: Iterable[int]) -> Any:
    lanes = list(order)
    return builder.shuffle_vector(first, second, ir.VectorType(_INT, len(lanes))(lanes))


def _halves(builder: Any, value: Any) -> list[Any]:
    return [_shuffled(builder, value, value, range(first, first + HALF)) for first in (0, HALF)]


def _broadcast(context: Any, builder: Any, value: Any, kind: Any, target: Vector) -> Any:
    if isinstance(kind, Vector):
        return value
    empty = ir.Constant(_layout(target), ir.Undefined)
    first = builder.insert_element(empty, context.cast(builder, value, kind, target.element), _INT(0))
    return _shuffled(builder, first, empty, [0] * target.count)


def _binary(function: Any, on_floats: Callable[..., Any] | None, on_words: str | None = None) -> None:
    def result(left: Any, right: Any) -> Any:
        kinds = {kind for kind in (left, right) if isinstance(kind, Vector)}
        kind = kinds.pop() if len(kinds) == 1 else None
        return kind if (on_floats if kind in (floats, doubles) else on_words) else None

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = signature.return_type
        pair = [_broadcast(context, builder, *item, kind) for item in zip(arguments, signature.args, strict=True)]
        if kind in (floats, doubles) and on_floats:
            return on_floats(builder, *pair)
        return getattr(builder, str(on_words))(*pair)

    type_callable(function)(lambda context: result)
    for kinds in ((Vector, Vector), (Vector, types.Number), (types.Number, Vector)):
        lower_builtin(function, *kinds)(lower)


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, left, right: getattr(builder, name)(left, right, flags=("contract",))


def _chooser(comparison: str) -> Callable[..., Any]:
    return lambda builder, left, right: builder.select(builder.fcmp_ordered(comparison, left, right), left, right)


def least(left: Any, right: Any) -> Any:
    raise TypeError("for compiled code only")


def most(left: Any, right: Any) -> Any:
    raise TypeError("for compiled code only")


_binary(operator.add, _arithmetic("fadd"), "add")
_binary(operator.sub, _arithmetic("fsub"))
_binary(operator.mul, _arithmetic("fmul"), "mul")
_binary(operator.truediv, _arithmetic("fdiv"))
_binary(operator.and_, None, "and_")
_binary(operator.or_, None, "or_")
_binary(operator.xor, None, "xor")
_binary(operator.lshift, None, "shl")
_binary(operator.rshift, None, "lshr")
_binary(least, _chooser("<"))
_binary(most, _chooser(">"))


def _operation(signature: Any, emit: Callable[..., Any], by_target: bool = False) -> Any:
    """An intrinsic with a fixed signature; emit(builder, *values) writes its instructions.

    With `by_target`, emit is also told the processor's features.
    """

    def lower(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        target = [context.codegen().magic_tuple()[2]] if by_target else []
        return emit(builder, *arguments, *target)

    declarations = {
        0: lambda typing: (signature, lower),
        1: lambda typing, first: (signature, lower),
        2: lambda typing, first, second: (signature, lower),
        3: lambda typing, first, second, third: (signature, lower),
    }
    return intrinsic(declarations[len(signature.args)])


def _spread(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_FLOATS(None), value, _INT(0))
    return _shuffled(builder, first, first, [0] * LANES)


def _prefetch(builder: Any, address: Any) -> None:
    pointer = builder.inttoptr(address, ir.IntType(8).as_pointer())
    _call(builder, "llvm.prefetch.p0", ir.VoidType(), pointer, _INT(0), _INT(3), _INT(1))


def _call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


def _llvm_function(name: str) -> Any:
    return _operation(floats(floats), lambda builder, value: _call(builder, f"llvm.{name}.v{LANES}f32", _FLOATS, value))


def _loader(layout: Any, alignment: int = 4) -> Callable[..., Any]:
    return lambda builder, address: builder.load(builder.inttoptr(address, layout.as_pointer()), align=alignment)


def _store(builder: Any, address: Any, value: Any) -> None:
    builder.store(value, builder.inttoptr(address, value.type.as_pointer()), align=4)


def _patch_loader(layout: Any) -> Callable[..., Any]:
    def emit(builder: Any, address: Any, stride: Any) -> Any:
        load = _loader(ir.VectorType(layout.element, HALF))
        return _shuffled(builder, load(builder, address), load(builder, builder.add(address, stride)), range(LANES))

    return emit


def _store_patch(builder: Any, address: Any, stride: Any, value: Any) -> None:
    for place, half in zip((address, builder.add(address, stride)), _halves(builder, value), strict=True):
        _store(builder, place, half)


def _gathered(builder: Any, address: Any, indices: Any, element: Any, name: str) -> Any:
    """Indices stay 32 bits wide only if LLVM sees them as those of an array."""
    lanes, pointers = ir.VectorType(element, LANES), ir.VectorType(element.as_pointer(), LANES)
    start = builder.inttoptr(address, element.as_pointer())
    places = builder.gep(start, [indices], source_etype=element)
    places.type = pointers  # llvmlite does not know that a vector of indices gives a vector
    everywhere = ir.VectorType(ir.IntType(1), LANES)([1] * LANES)
    function = f"llvm.masked.gather.v{LANES}{name}.v{LANES}p0"
    return _call(builder, function, lanes, places, _INT(4), everywhere, lanes(None))


def _gather_pairs(builder: Any, address: Any, indices: Any) -> Any:
    wide = _gathered(builder, address, indices, ir.DoubleType(), "f64")
    pairs = builder.bitcast(wide, ir.VectorType(ir.FloatType(), 2 * LANES))
    return cgutils.pack_array(builder, [_shuffled(builder, pairs, pairs, range(at, 2 * LANES, 2)) for at in (0, 1)])


def _store_pairs(builder: Any, address: Any, first: Any, second: Any) -> None:
    _store(builder, address, _shuffled(builder, first, second, (n // 2 + n % 2 * LANES for n in range(2 * LANES))))


def _add_at(builder: Any, address: Any, value: Any) -> None:
    _store(builder, address, builder.add(_loader(value.type)(builder, address), value))


def _add_pair(builder: Any, address: Any, source: Any) -> None:
    _add_at(builder, address, _loader(ir.VectorType(_INT, 2))(builder, source))


def _add_square(builder: Any, address: Any, stride: Any, value: Any) -> None:
    for first in range(0, LANES, 4):
        _add_at(builder, address, _shuffled(builder, value, value, range(first, first + 4)))
        address = builder.add(address, stride)


def _where_below(builder: Any, value: Any, limit: Any, if_so: Any) -> Any:
    first = builder.insert_element(_DOUBLES(None), limit, _INT(0))
    limits = _shuffled(builder, first, first, [0] * LANES)
    return builder.select(builder.fcmp_ordered("<", value, limits), if_so, _WORDS(None))


def _permuted(builder: Any, table: Any, indices: Any, features: str) -> Any:
    if "+avx2" in features:  # LLVM finds this for itself, but not once the indices are hoisted out of a loop
        name = "avx512.permvar.sf.512" if table.type.count == LANES else "avx2.permps"
        return _call(builder, f"llvm.x86.{name}", table.type, table, indices)
    picked = ir.Constant(table.type, ir.Undefined)
    for lane in map(_INT, range(table.type.count)):
        value = builder.extract_element(table, builder.extract_element(indices, lane))
        picked = builder.insert_element(picked, value, lane)
    return picked


def _pick(builder: Any, table: Any, indices: Any, features: str) -> Any:
    if "+avx512f" in features:
        return _permuted(builder, table, indices, features)
    lower = _halves(builder, table)[0]
    first, second = (_permuted(builder, lower, half, features) for half in _halves(builder, indices))
    return _shuffled(builder, first, second, range(LANES))


def _pick_of_all(builder: Any, table: Any, indices: Any, features: str) -> Any:
    if "+avx512f" in features:
        return _permuted(builder, table, indices, features)
    within = builder.and_(indices, _WORDS([HALF - 1] * LANES))
    upper = _shuffled(builder, table, table, [*range(HALF, LANES)] * 2)
    picks = (_pick(builder, half, within, features) for half in (table, upper))
    return builder.select(builder.icmp_signed("==", within, indices), *picks)


def _byte_error(power: int) -> Any:
    def build(builder: Any, one: Any, other: Any, skipped: Any) -> Any:
        layout = ir.VectorType(ir.IntType(8), LANES)
        skips = builder.insert_element(layout(None), builder.trunc(skipped, layout.element), _INT(0))
        counted = builder.icmp_signed(">=", layout(list(range(LANES))), _shuffled(builder, skips, skips, [0] * LANES))
        first, second = (
            builder.and_(_loader(layout, 1)(builder, at), builder.sext(counted, layout)) for at in (one, other)
        )
        difference = builder.sub(builder.zext(first, _WORDS), builder.zext(second, _WORDS))
        if power == 2:
            errors = builder.mul(difference, difference)
        else:
            negative = builder.icmp_signed("<", difference, _WORDS(None))
            errors = builder.select(negative, builder.sub(_WORDS(None), difference), difference)
        return builder.add(*(_shuffled(builder, errors, errors, range(first, LANES, 2)) for first in (0, 1)))

    return _operation(_sums(types.int64, types.int64, types.int64), build)


def _wide_squares(builder: Any, one: Any, other: Any) -> Any:
    layout, wide = ir.VectorType(ir.IntType(8), 2 * LANES), ir.VectorType(_INT, 2 * LANES)
    difference = builder.sub(*(builder.zext(_loader(layout, 1)(builder, at), wide) for at in (one, other)))
    errors = builder.mul(difference, difference)
    return builder.add(*(_shuffled(builder, errors, errors, range(first, 2 * LANES, 2)) for first in (0, 1)))


def _fused(builder: Any, *values: Any) -> Any:
    return _call(builder, f"llvm.fmuladd.v{LANES}f32", _FLOATS, *values)


def _total(builder: Any, value: Any) -> Any:
    wide = builder.zext(value, ir.VectorType(ir.IntType(64), HALF))
    return _call(builder, f"llvm.vector.reduce.add.v{HALF}i64", ir.IntType(64), wide)


def _any_positive(builder: Any, value: Any) -> Any:
    signs = builder.bitcast(builder.fcmp_ordered(">", value, _FLOATS([0.0] * LANES)), ir.IntType(LANES))
    return builder.icmp_unsigned("!=", signs, signs.type(0))


def _where_positive(builder: Any, value: Any, if_so: Any, if_not: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", value, _FLOATS([0.0] * LANES)), if_so, if_not)


def _constant(values: Iterable[int]) -> Any:
    lanes = list(map(float, values))
    return _operation(floats(), lambda builder: _FLOATS(lanes))


root, floor, magnitude = _llvm_function("sqrt"), _llvm_function("floor"), _llvm_function("fabs")
fused = _operation(floats(floats, floats, floats), _fused)
"""a * b + c, whose last bit differs between processors."""
spread = _operation(floats(types.float32), _spread)
prefetch = _operation(types.void(types.int64), _prefetch)
any_positive = _operation(types.boolean(floats), _any_positive)
where_positive = _operation(floats(floats, floats, floats), _where_positive)
"""where_positive(value, if_so, if_not)"""
to_words = _operation(words(floats), lambda builder, value: builder.fptosi(value, _WORDS))
to_floats = _operation(floats(words), lambda builder, value: builder.sitofp(value, _FLOATS))
_as_floats = _operation(floats(words), lambda builder, value: builder.bitcast(value, _FLOATS))
words_at = _operation(
    types.CPointer(types.uint32)(types.int64), lambda builder, at: builder.inttoptr(at, _INT.as_pointer())
)
"""To index one by one."""
load_floats = _operation(floats(types.int64), _loader(_FLOATS))
load_words = _operation(words(types.int64), _loader(_WORDS))
store_floats = _operation(types.void(types.int64, floats), _store)
store_words = _operation(types.void(types.int64, words), _store)
gather = _operation(floats(types.int64, words), partial(_gathered, element=ir.FloatType(), name="f32"))
"""gather(address, indices): the float at each index."""
gather_words = _operation(words(types.int64, words), partial(_gathered, element=_INT, name="i32"))
gather_pairs = _operation(types.UniTuple(floats, 2)(types.int64, words), _gather_pairs)
"""The same for an array of pairs: the first of each, and the second."""
store_pairs = _operation(types.void(types.int64, words, words), _store_pairs)
"""store_pairs(address, firsts, seconds)"""
add_pair = _operation(types.void(types.int64, types.int64), _add_pair)
"""add_pair(address, source): to two words, the two at another address."""
add_square = _operation(types.void(types.int64, types.int64, words), _add_square)
"""add_square(address, stride, words): to four rows of four."""
lane_numbers = _operation(words(), lambda builder: _WORDS(list(range(LANES))))

load_doubles = _operation(doubles(types.int64), _loader(_DOUBLES))
store_doubles = _operation(types.void(types.int64, doubles), _store)
load_longs = _operation(longs(types.int64), _loader(_LONGS))
store_longs = _operation(types.void(types.int64, longs), _store)
to_longs = _operation(longs(words), lambda builder, value: builder.zext(value, _LONGS))
low_words = _operation(words(longs), lambda builder, value: builder.trunc(value, _WORDS))
to_doubles = _operation(doubles(words), lambda builder, value: builder.sitofp(value, _DOUBLES))
truncated = _operation(words(doubles), lambda builder, value: builder.fptosi(value, _WORDS))
narrowed = _operation(floats(doubles), lambda builder, value: builder.fptrunc(value, _FLOATS))
where_below = _operation(words(doubles, types.float64, words), _where_below)
"""where_below(value, limit, if_so), and 0 elsewhere."""

# A patch is two rows of eight, at an address and a stride in bytes.
load_float_patch = _operation(floats(types.int64, types.int64), _patch_loader(_FLOATS))
load_word_patch = _operation(words(types.int64, types.int64), _patch_loader(_WORDS))
store_float_patch = _operation(types.void(types.int64, types.int64, floats), _store_patch)
patch_columns, patch_rows = _constant(n % HALF for n in range(LANES)), _constant(n // HALF for n in range(LANES))

pick = _operation(floats(floats, words), _pick, by_target=True)
"""pick(table, indices): table[index] in each lane; indices are 0 to 7."""
pick_of_all = _operation(floats(floats, words), _pick_of_all, by_target=True)
"""The same for indices from 0 to 15."""
absolute_error, squared_error = _byte_error(1), _byte_error(2)
"""(address, address, skipped): the errors of 16 bytes, but for the first `skipped`, summed in pairs."""
wide_squared_error = _operation(words(types.int64, types.int64), _wide_squares)
"""(address, address): the same for 32 bytes."""
folded = _operation(_sums(words), lambda builder, value: builder.add(*_halves(builder, value)))
no_error = _operation(_sums(), lambda builder: _layout(_sums)([0] * HALF))
total = _operation(types.int64(_sums), _total)


def aligned_zeros(shape: tuple[int, ...], dtype: Any, boundary_bytes: int = 4 * LANES) -> Any:
    """For Python to call: an array in which no vector straddles two lines of the cache."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + boundary_bytes, np.uint8)
    return memory[-memory.ctypes.data % boundary_bytes :][:size].view(dtype).reshape(shape)


@inlined
def address_of(array: Any) -> int:
    return int(np.int64(array.ctypes.data))


@inlined
def codes(packed: Any, field: Any) -> Any:
    """The bits of a Field in each word, as floats."""
    return to_floats((packed >> field.shift) & field.mask)


@inlined
def weighted(packed: Any, field: Any, weight: float) -> Any:
    """codes(packed, field) * weight, without the shift where the sign's bit allows."""
    if field.mask << field.shift >= 2**31:
        return codes(packed, field) * weight
    return to_floats(packed & (field.mask << field.shift)) * (weight / (1 << field.shift))


@inlined
def value_of(packed: Any, field: Any) -> Any:
    return weighted(packed, field, field.step) - field.zero * field.step


@inlined
def clipped(values: Any, low: Any, high: Any) -> Any:
    return least(most(values, low), high)


@inlined
def exponential(values: Any) -> Any:
    """To the last few bits, from -87 to 87; beyond those it goes no further."""
    values = least(most(values, -87.0), 87.0)
    whole = floor(values * 1.442695041 + 0.5)
    rest = values - whole * 0.693359375 + whole * 2.12194440e-4  # ln 2, in two parts
    series = (((rest * (1 / 720) + 1 / 120) * rest + 1 / 24) * rest + 1 / 6) * rest + 0.5
    return ((series * rest + 1.0) * rest + 1.0) * _as_floats(to_words(whole + 127.0) << 23)
