"""Arithmetic in one variable, r. The text is parsed to a tree, and only the nodes named here mean anything."""

import ast
import math
import re
import warnings
from typing import Any

import numpy as np

from plumbago.errors import PlumbagoError, unknown_name
from plumbago.kernels.interface import Array

MAX_LENGTH = 400
FUNCTIONS: dict[str, np.ufunc] = {
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "tanh", "exp", "log", "sqrt", "abs", "floor", "sign")},
    "min": np.minimum,
    "max": np.maximum,
}
_OPERATORS: dict[type, np.ufunc] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Mod: np.mod,
    ast.Pow: np.power,
    ast.UAdd: np.positive,
    ast.USub: np.negative,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
}


def _value(node: ast.expr, names: dict[str, Any]) -> Any:
    operands: list[ast.expr]
    match node:
        case ast.Constant(int() | float() as number) if not isinstance(number, bool):
            return float(str(number))
        case ast.Name(name):
            if name not in names:
                raise unknown_name("name", name, names)
            return names[name]
        case ast.Call(ast.Name(name), operands, []):
            if name not in FUNCTIONS:
                raise unknown_name("function", name, FUNCTIONS)
            if (function := FUNCTIONS[name]).nin != len(operands):
                raise PlumbagoError(f"{name} takes {'one value' if function.nin == 1 else 'two values'}")
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            function, operands = _OPERATORS[type(operator)], [left, right]
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            function, operands = _OPERATORS[type(sign)], [operand]
        case ast.Compare(left, chain, rest) if all(type(link) in _OPERATORS for link in chain):
            sides = [_value(side, names) for side in (left, *rest)]
            return math.prod(1.0 * _OPERATORS[type(link)](*sides[at : at + 2]) for at, link in enumerate(chain))
        case _:
            raise SyntaxError
    return np.asarray(function(*[_value(operand, names) for operand in operands]), float)


def evaluated(formula: str, r: Array) -> Array:
    """Matlab's spelling is understood too, as in "y = cos(pi*r).^2;"."""
    if len(formula) > MAX_LENGTH:
        raise PlumbagoError(f"may have {MAX_LENGTH} characters, not {len(formula)}")
    text = re.sub(r"^\s*(y|f\(r\))\s*=|;\s*$|\.(?=[*/^])", "", formula).replace("^", "**")
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(" ".join(text.split()), mode="eval")
        with np.errstate(all="ignore"):
            values = np.broadcast_to(_value(tree.body, {"r": r, "pi": np.pi, "e": np.e}), r.shape)
    except PlumbagoError:
        raise
    except (SyntaxError, ValueError, MemoryError, RecursionError):
        raise PlumbagoError(f"{formula!r} is not arithmetic in r, such as 1 - (2*r)^2") from None
    if not np.isfinite(values).all():
        raise PlumbagoError(f"{formula!r} has no finite value at r = {r[~np.isfinite(values)][0]:.3f}")
    return values
