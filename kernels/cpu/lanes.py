"""Eight-lane vectors for numba, so that hot loops are SIMD by construction.

They become LLVM vectors, which it maps to AVX, SSE or NEON. Operators broadcast a scalar on either side.
Everything here works inside compiled functions only, and nothing checks bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from plumbago.kernels.jit import inlined

LANES = 8
_INT = ir.IntType(32)
_FLOATS, _WORDS = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(_INT, LANES)


class Vector(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"{element}x{LANES}")


floats, words = Vector(types.float32), Vector(types.uint32)


def _layout(kind: Vector) -> Any:
    return _FLOATS if kind == floats else _WORDS


register_model(Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, _layout(kind)))


def _broadcast(context: Any, builder: Any, value: Any, kind: Any, target: Vector) -> Any:
    if isinstance(kind, Vector):
        return value
    empty = ir.Constant(_layout(target), ir.Undefined)
    first = builder.insert_element(empty, context.cast(builder, value, kind, target.element), _INT(0))
    return builder.shuffle_vector(first, empty, _WORDS([0] * LANES))


def _binary(function: Any, on_floats: Callable[..., Any] | None, on_words: str | None = None) -> None:
    def result(left: Any, right: Any) -> Any:
        kinds = {kind for kind in (left, right) if isinstance(kind, Vector)}
        kind = kinds.pop() if len(kinds) == 1 else None
        return kind if (kind == floats and on_floats) or (kind == words and on_words) else None

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = signature.return_type
        pair = [_broadcast(context, builder, *item, kind) for item in zip(arguments, signature.args, strict=True)]
        return on_floats(builder, *pair) if kind == floats and on_floats else getattr(builder, str(on_words))(*pair)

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


def _operation(signature: Any, emit: Callable[..., Any]) -> Any:
    """An intrinsic with a fixed signature; emit(builder, *values) writes its instructions."""

    def lower(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return emit(builder, *arguments)

    declarations = {
        0: lambda typing: (signature, lower),
        1: lambda typing, first: (signature, lower),
        2: lambda typing, first, second: (signature, lower),
    }
    return intrinsic(declarations[len(signature.args)])


def _call(builder: Any, name: str, result: Any, value: Any) -> Any:
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(result, [value.type]), name)
    return builder.call(function, [value])


def _llvm_function(name: str) -> Any:
    return _operation(floats(floats), lambda builder, value: _call(builder, f"llvm.{name}.v8f32", _FLOATS, value))


def _loader(layout: Any, alignment: int = 4) -> Callable[..., Any]:
    return lambda builder, address: builder.load(builder.inttoptr(address, layout.as_pointer()), align=alignment)


def _store(builder: Any, address: Any, value: Any) -> None:
    builder.store(value, builder.inttoptr(address, value.type.as_pointer()), align=4)


def _pick(builder: Any, table: Any, indices: Any) -> Any:
    # LLVM recognises this pattern as one permute instruction.
    picked = ir.Constant(_FLOATS, ir.Undefined)
    for lane in map(_INT, range(LANES)):
        value = builder.extract_element(table, builder.extract_element(indices, lane))
        picked = builder.insert_element(picked, value, lane)
    return picked


def _squared_error(builder: Any, *addresses: Any) -> Any:
    load, wide = _loader(ir.VectorType(ir.IntType(8), 2 * LANES), 1), ir.VectorType(_INT, 2 * LANES)
    difference = builder.sub(*(builder.zext(load(builder, address), wide) for address in addresses))
    squares = builder.mul(difference, difference)
    even, odd = (builder.shuffle_vector(squares, squares, _WORDS(list(range(k, 2 * LANES, 2)))) for k in (0, 1))
    return builder.add(even, odd)


def _total(builder: Any, value: Any) -> Any:
    wide = builder.zext(value, ir.VectorType(ir.IntType(64), LANES))
    return _call(builder, "llvm.vector.reduce.add.v8i64", ir.IntType(64), wide)


root, floor, magnitude = _llvm_function("sqrt"), _llvm_function("floor"), _llvm_function("fabs")
lane_numbers = _operation(floats(), lambda builder: _FLOATS([float(lane) for lane in range(LANES)]))
no_words = _operation(words(), lambda builder: _WORDS([0] * LANES))
to_words = _operation(words(floats), lambda builder, value: builder.fptosi(value, _WORDS))
to_floats = _operation(floats(words), lambda builder, value: builder.sitofp(value, _FLOATS))
load_floats = _operation(floats(types.int64), _loader(_FLOATS))
load_words = _operation(words(types.int64), _loader(_WORDS))
store_floats = _operation(types.void(types.int64, floats), _store)
store_words = _operation(types.void(types.int64, words), _store)
pick = _operation(floats(floats, words), _pick)
"""pick(table, indices): table[index] in each lane; indices are 0 to 7."""
squared_error = _operation(words(types.int64, types.int64), _squared_error)
"""Squared differences of the 16 bytes at two addresses, summed in pairs."""
total = _operation(types.int64(words), _total)


@inlined
def codes(packed: Any, field: Any) -> Any:
    """The bits of a Field in each word, as floats."""
    return to_floats((packed >> field.shift) & field.mask)
