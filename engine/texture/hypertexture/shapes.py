"""Boolean combinations of solids. The text is parsed to a tree, and only the nodes named here mean anything."""

import ast
import math
import warnings
from typing import NamedTuple

import numpy as np

from plumbago.errors import PlumbagoError, unknown_name
from plumbago.kernels.interface import Array

MAX_LENGTH, MAX_TERMS, MAX_NUMBER, LEAST_SIZE = 2000, 64, 8, 0.001
SPHERE, BOX, CYLINDER, CONE, TORUS, SLAB, COMPLEMENT, INTERSECTION, UNION = range(9)
SOLIDS = {
    "sphere": (SPHERE, ["radius"]),
    "box": (BOX, ["width", "depth", "height"]),
    "cylinder": (CYLINDER, ["radius", "height"]),
    "cone": (CONE, ["radius", "height"]),
    "torus": (TORUS, ["radius", "thickness"]),
}
_OPTIONS = {"at": (3, MAX_NUMBER), "turn": (3, 360), "noise": (1, 1)}  # how many numbers, and how large
TERM = np.dtype([("kind", "i4"), ("size", "f4", 3), ("at", "f4", 3), ("axes", "f4", 9), ("noise", "f4")])
_EVERYWHERE = np.array([[-np.inf] * 3, [np.inf] * 3])


class Shape(NamedTuple):
    terms: Array
    """Of TERM, with each operator after its operands."""
    box: Array
    """The least and the greatest corner of what it can fill."""
    box_of_complement: Array = _EVERYWHERE

    def complement(self) -> "Shape":
        return Shape(np.concatenate([self.terms, _term(COMPLEMENT)]), self.box_of_complement, self.box)

    def joined(self, operator: int, other: "Shape") -> "Shape":
        own, outside = (_around, _shared) if operator == UNION else (_shared, _around)
        terms = np.concatenate([self.terms, other.terms, _term(operator)])
        return Shape(terms, own(self.box, other.box), outside(self.box_of_complement, other.box_of_complement))


def _around(one: Array, other: Array) -> Array:
    return np.array([np.minimum(one[0], other[0]), np.maximum(one[1], other[1])])


def _shared(one: Array, other: Array) -> Array:
    return np.array([np.maximum(one[0], other[0]), np.minimum(one[1], other[1])])


def _term(kind: int) -> Array:
    return np.array([(kind, 0, 0, np.eye(3).ravel(), 1)], TERM)


def slab() -> Shape:
    """All that lies below z = 0."""
    return Shape(_term(SLAB), np.array([[-np.inf] * 3, [np.inf, np.inf, 0]]))


def _numbers(node: ast.expr, name: str, count: int, limit: float) -> list[float]:
    numbers = []
    for item in node.elts if isinstance(node, ast.Tuple | ast.List) else [node]:
        match item:
            case ast.Constant(int() | float() as number) if not isinstance(number, bool):
                numbers.append(number)
            case ast.UnaryOp(ast.USub(), ast.Constant(int() | float() as number)):
                numbers.append(-number)
            case _:
                numbers.append(math.inf)
    if len(numbers) != count or not all(abs(number) <= limit for number in numbers):
        wanted = "a number" if count == 1 else "three numbers in brackets, each"
        raise PlumbagoError(f"{name} must be {wanted} within {limit} of 0, not {ast.unparse(node):.60}")
    return [float(number) for number in numbers]


def _rotation(degrees: list[float]) -> Array:
    """About x, then y, then z. Its columns are the solid's own axes."""
    rotation = np.eye(3)
    for axis, angle in enumerate(np.radians(degrees)):
        turn, plane = np.eye(3), [(axis + 1) % 3, (axis + 2) % 3]
        turn[np.ix_(plane, plane)] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
        rotation = turn @ rotation
    return rotation


def _solid(name: str, arguments: list[ast.expr], keywords: list[ast.keyword]) -> Shape:
    if name not in SOLIDS:
        raise unknown_name("solid", name, SOLIDS)
    kind, names = SOLIDS[name]
    arguments = arguments * 3 if kind == BOX and len(arguments) == 1 else arguments
    if len(arguments) != len(names):
        raise PlumbagoError(f"{name} is written {name}({', '.join(names)})")
    size = [_numbers(node, f"a {name}'s {own}", 1, MAX_NUMBER)[0] for node, own in zip(arguments, names, strict=True)]
    if min(size) < LEAST_SIZE:
        raise PlumbagoError(f"a {name}'s {names[np.argmin(size)]} must be at least {LEAST_SIZE}, not {min(size):g}")
    options = {}
    for keyword in keywords:
        if keyword.arg not in _OPTIONS:
            raise unknown_name("option", keyword.arg or "**", _OPTIONS)
        if keyword.arg in options:
            raise PlumbagoError(f"a {name} has {keyword.arg} twice")
        options[keyword.arg] = _numbers(keyword.value, keyword.arg, *_OPTIONS[keyword.arg])
    at, rotation = np.array(options.get("at", [0.0] * 3)), _rotation(options.get("turn", []))
    upright = np.abs(rotation[:, 2])
    rim = size[0] * np.sqrt(np.maximum(1 - upright**2, 0))
    if kind == SPHERE:
        halves, reach = size * 3, np.array(size * 3)
    elif kind == BOX:
        halves = [side / 2 for side in size]
        reach = np.abs(rotation) @ halves
    else:
        halves = [size[0], size[0], size[1] / 2]
        reach = rim + halves[2] * (1 if kind == TORUS else upright)
    term = (kind, halves, at, rotation.T.ravel(), options.get("noise", [1])[0])
    return Shape(np.array([term], TERM), np.array([at - reach, at + reach]))


def _shape(node: ast.expr) -> Shape:
    match node:
        case ast.Call(ast.Name(name), arguments, keywords):
            return _solid(name, arguments, keywords)
        case ast.Name(name):
            return _solid(name, [], [])
        case ast.UnaryOp(ast.Invert(), operand):
            return _shape(operand).complement()
        case ast.BinOp(left, ast.BitOr(), right):
            return _shape(left).joined(UNION, _shape(right))
        case ast.BinOp(left, ast.BitAnd(), right):
            return _shape(left).joined(INTERSECTION, _shape(right))
        case ast.BinOp(left, ast.Sub(), right):
            return _shape(left).joined(INTERSECTION, _shape(right).complement())
    raise SyntaxError


def shape_from(text: str) -> Shape:
    if len(text) > MAX_LENGTH:
        raise PlumbagoError(f"may have {MAX_LENGTH} characters, not {len(text)}")
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(" ".join(text.split()), mode="eval")
        shape = _shape(tree.body)
    except PlumbagoError:
        raise
    except (SyntaxError, ValueError, MemoryError, RecursionError):
        raise PlumbagoError(
            f"{text!r:.80} is not solids joined by |, & and -, such as box(1.4) - sphere(0.9)"
        ) from None
    if len(shape.terms) > MAX_TERMS:
        raise PlumbagoError(f"may have {MAX_TERMS} solids and operators, where - counts twice, not {len(shape.terms)}")
    if not np.isfinite(shape.box).all():
        raise PlumbagoError(f"{text!r:.80} has no end; keep a part of it, as in box(2) & ~sphere(1.2)")
    if (shape.box[0] > shape.box[1]).any():
        raise PlumbagoError(f"{text!r:.80} is empty, since the solids joined by & do not meet")
    return shape
