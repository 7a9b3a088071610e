"""Sharp patterns, as steps up and down a column; summing each column afterwards fills them.

Small multipliers are too short for SIMD, so the loops run across a batch of them, a column of each at a time.
"""

import math
from typing import Any

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.kernels.jit import helper, inlined
from plumbago.kernels.multipliers import PLOT_SIDE

STRIDE = PLOT_SIDE + 16
"""Of a plot's sums; a power of two would crowd one cache set."""
SMALL_PX = 40
X, Y, DIAMETER, COSINE, SINE, FIRST, END, SLOPE, HALF, PINCH = range(ROWS := 10)
"""The rows of a batch: five that describe multipliers, and five of scratch."""


@inlined
def within(value: float, low: float, high: float) -> float:
    value = value if value > low else low
    return value if value < high else high


@inlined
def _place(column: float, y: float, clip: Any) -> np.uint32:
    """Of the first pixel below y. What lies right of the plot goes to a spare column."""
    return np.uint32(np.int32(within(np.ceil(y), clip[1], clip[3]) * STRIDE + within(column, 0.0, PLOT_SIDE)))


@inlined
def _chord(batch: Array, index: int, column: float, clip: Any) -> tuple[np.uint32, np.uint32]:
    right = column - batch[X, index]
    middle, square = batch[Y, index] + batch[SLOPE, index] * right, batch[HALF, index] - batch[PINCH, index] * right**2
    half = math.sqrt(square if square > 0.0 else 0.0)
    return _place(column, middle - half, clip), _place(column, middle + half, clip)


@helper
def step_ellipses(
    batch: Array, weights: Array, count: int, aspect: float, widest: float, clip: Any, places: Array, steps: Array
) -> None:
    if aspect == 1.0:
        for index in range(count):
            radius = batch[DIAMETER, index] * 0.5
            batch[FIRST, index] = within(np.ceil(batch[X, index] - radius), clip[0], clip[2])
            batch[SLOPE, index], batch[HALF, index], batch[PINCH, index] = 0.0, radius * radius, 1.0
    else:
        for index in range(count):
            radius, cosine, sine = batch[DIAMETER, index] * 0.5, batch[COSINE, index], batch[SINE, index]
            narrowing = 1 / (cosine**2 + (aspect * sine) ** 2)
            batch[FIRST, index] = within(np.ceil(batch[X, index] - radius / math.sqrt(narrowing)), clip[0], clip[2])
            batch[SLOPE, index] = (1 - aspect**2) * cosine * sine * narrowing
            batch[HALF, index], batch[PINCH, index] = (radius * aspect) ** 2 * narrowing, (aspect * narrowing) ** 2
    if widest <= SMALL_PX:
        for offset in range(math.ceil(widest)):
            for index in range(count):
                places[0, index], places[1, index] = _chord(batch, index, batch[FIRST, index] + offset, clip)
            for index in range(count):
                weight, top, bottom = weights[index], places[0, index], places[1, index]
                steps[top] += weight
                steps[bottom] -= weight
        return
    for index in range(count):
        first, weight = batch[FIRST, index], weights[index]
        columns = int(within(batch[X, index] + batch[DIAMETER, index] * 0.5 + 1, first, clip[2]) - first)
        for offset in range(columns):
            places[0, offset], places[1, offset] = _chord(batch, index, first + np.int32(offset), clip)
        for offset in range(columns):
            steps[places[0, offset]] += weight
            steps[places[1, offset]] -= weight


@helper
def step_polygons(
    batch: Array, weights: Array, count: int, source: Any, widest: float, clip: Any, places: Array, steps: Array
) -> None:
    """An edge that runs to the right is an upper one. Most cross no column, so those that do are listed first."""
    for edge in range(source.vertex_count):
        u0, v0 = source.vertices[edge, 0], source.vertices[edge, 1]
        u1, v1 = source.vertices[edge + 1, 0], source.vertices[edge + 1, 1]
        for index in range(count):
            x, cosine, sine = batch[X, index], batch[COSINE, index], batch[SINE, index]
            batch[FIRST, index] = np.ceil(x + batch[DIAMETER, index] * (u0 * cosine - v0 * sine))
            batch[END, index] = np.ceil(x + batch[DIAMETER, index] * (u1 * cosine - v1 * sine))
        crossing = np.uint64(0)
        for index in range(count):
            places[0, crossing] = index
            crossing += np.uint64(batch[FIRST, index] != batch[END, index])
        for listed in range(crossing):
            at = places[0, listed]
            one, other = within(batch[FIRST, at], clip[0], clip[2]), within(batch[END, at], clip[0], clip[2])
            diameter, cosine, sine = batch[DIAMETER, at], batch[COSINE, at], batch[SINE, at]
            x, y = (
                batch[X, at] + diameter * (u0 * cosine - v0 * sine),
                batch[Y, at] + diameter * (u0 * sine + v0 * cosine),
            )
            slope = ((u1 - u0) * sine + (v1 - v0) * cosine) / ((u1 - u0) * cosine - (v1 - v0) * sine)
            weight = weights[at] * (2 * (one < other) - 1)
            for column in range(int(min(one, other)), int(max(one, other))):
                steps[_place(float(column), y + (column - x) * slope, clip)] += weight
