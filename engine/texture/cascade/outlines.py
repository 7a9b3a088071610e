"""Closed curves through control points, and the lists of numbers that settings keep as text."""

import re
from collections.abc import Iterator
from numbers import Real
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from plumbago.errors import PlumbagoError, warn
from plumbago.formats.rows import MAY_BE_THOUSANDS, in_ascii
from plumbago.kernels.interface import Array

MAX_POINTS = 512
MIN_EXTENT, MAX_NUMBER = 1e-15, 2.0**52
_WITH_COMMA = r"[+-]?\d+(,\d+)?"


def _items(value: Any) -> Iterator[Any]:
    if isinstance(value, str):
        yield from filter(None, re.split(r"[\s,;]+", in_ascii(value)))
    elif isinstance(value, list | tuple) or np.ndim(value):
        yield from (item for part in value for item in _items(part))
    else:
        yield value if isinstance(value, Real) and not isinstance(value, bool) else "?"


def with_decimal_points(value: Any) -> Any:
    """In a list of single numbers that semicolons or blanks part, as in "1; 0,8; 0", commas mark decimals."""
    items = re.split(r"[\s;]+", in_ascii(value).strip()) if isinstance(value, str) else []
    may_be_thousands = (
        items and ";" not in value and all("," not in item or MAY_BE_THOUSANDS.fullmatch(item) for item in items)
    )
    if len(items) > 1 and not may_be_thousands and all(re.fullmatch(_WITH_COMMA, item) for item in items):
        return " ".join(items).replace(",", ".")
    if len(items) > 1 and "." not in value and re.search(r"\d,\d", value):
        warn(f"each comma in {value!r:.60} parts two numbers; write decimals with a point")
    return value


def _pairs_with_decimal_points(value: Any) -> Any:
    """Likewise in three or more points, as in "0,5;1 2;3,5 4;0" or "0,5 1; 2 3,5; 4 0"."""
    if isinstance(value, str) and ";" in value and "," in value:
        spaced = [point.split() for point in value.split(";")]
        joined = [point.split(";") for point in ";".join(map(str.strip, value.split(";"))).split()]
        for points in (spaced, joined):
            if len(points) >= 3 and all(len(point) == 2 for point in points):
                items = [item for point in points for item in point]
                if all(re.fullmatch(_WITH_COMMA, item) for item in items):
                    return " ".join(items).replace(",", ".")
    return value


def numbers_in(value: Any, expected: str, count: int | None = None) -> Array:
    """From text, or from lists. `expected` completes the words "must be"."""
    try:
        numbers = np.array([float(item) for item in _items(with_decimal_points(value) if count else value)])
    except (ValueError, OverflowError):
        numbers = np.array([np.nan])
    if not (np.abs(numbers) <= MAX_NUMBER).all() or count not in (None, len(numbers)):
        raise PlumbagoError(f"must be {expected}, not {value!r:.80}")
    return numbers


def points_in(value: Any) -> Array:
    """(n, 2) corners or control points, without those that repeat the one before."""
    numbers = numbers_in(_pairs_with_decimal_points(value), 'points, such as "0,0 4,0 2,3"')
    if len(numbers) % 2:
        raise PlumbagoError(f"must have an x and a y for each point, but has {len(numbers)} numbers")
    points = numbers.reshape(-1, 2)
    points = points[(points != np.roll(points, -1, axis=0)).any(axis=1)]
    if not 3 <= len(points) <= MAX_POINTS:
        raise PlumbagoError(f"must have 3 to {MAX_POINTS} different points, not {len(points)}")
    if np.ptp(points, axis=0).max() < MIN_EXTENT:
        raise PlumbagoError(f"must enclose something, but its points lie within {MIN_EXTENT:g} of each other")
    if np.linalg.matrix_rank(points - points[0], rtol=1e-9) < 2:
        raise PlumbagoError("must enclose something, but its points lie on one line")
    return np.asarray(points)


def text_of(points: Array) -> str:
    return " ".join(",".join(repr(float(number)).removesuffix(".0") for number in point) for point in points)


Points = Annotated[str, BeforeValidator(lambda value: text_of(points_in(value)))]
Pair = Annotated[
    tuple[float, float], BeforeValidator(lambda value: tuple(numbers_in(value, "two numbers", 2).tolist()))
]


def closed_spline(points: Array, tolerance: float = 1 / 4000) -> Array:
    """The periodic cubic spline through the points, as a polygon that is off by at most this share of its size.

    Knots are spaced by the root of the distance, which keeps close points from throwing loops.
    """
    from scipy.interpolate import CubicSpline  # slow to import

    loop = np.vstack([points, points[:1]]) - points[0]
    steps = np.sqrt(np.linalg.norm(np.diff(loop, axis=0), axis=1))
    steps = np.maximum(steps / steps.max(), 1e-6)
    knots = np.append(0, steps.cumsum())
    spline = CubicSpline(knots, loop, bc_type="periodic")
    bends = np.linalg.norm(spline(knots, 2), axis=1) / (8 * tolerance * np.ptp(loop, axis=0).max())
    counts = (steps * np.sqrt(np.maximum(bends[:-1], bends[1:]))).astype(int) + 1
    places = [knots[span] + steps[span] * np.arange(count) / count for span, count in enumerate(counts)]
    return np.asarray(spline(np.concatenate(places)) + points[0])


def _cross(one: Array, other: Array) -> Array:
    return np.asarray(one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0])


def signed_area(vertices: Array) -> float:
    """Positive if they run clockwise on the screen."""
    return float(_cross(vertices, np.roll(vertices, -1, axis=0)).sum() / 2)


def encloses(vertices: Array, points: Array) -> Array:
    """For one point, or for each of many."""
    (x0, y0), (x1, y1) = (
        np.moveaxis(ends - points[..., None, :], -1, 0) for ends in (vertices, np.roll(vertices, -1, 0))
    )
    return np.asarray((((y0 > 0) != (y1 > 0)) & ((x0 * y1 - x1 * y0) * (y1 - y0) > 0)).sum(axis=-1) % 2 == 1)


def meets_itself(vertices: Array) -> bool:
    ends = np.roll(vertices, -1, axis=0)
    along, low, high = ends - vertices, np.minimum(vertices, ends), np.maximum(vertices, ends)
    straddles = (
        _cross(along[:, None], vertices - vertices[:, None]) * _cross(along[:, None], ends - vertices[:, None]) <= 0
    )
    near = straddles & (low[:, None] <= high).all(axis=2)
    meetings = np.triu(near & near.T, 2)
    meetings[0, -1] = False
    return bool(meetings.any())
