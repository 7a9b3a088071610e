"""Sharp patterns, as steps up and down a column; summing each column afterwards fills them.

Small multipliers are too short for SIMD, so the loops run across a batch of them, a column of each at a time.
"""

import math
from typing import Any

import numpy as np

from plumbago.kernels.cpu.scratch import STRIDE
from plumbago.kernels.jit import helper, inlined
from plumbago.kernels.multipliers import PLOT_SIDE

SMALL_PX = 40


@inlined
def within(value: float, low: float, high: float) -> float:
    value = value if value > low else low
    return value if value < high else high


@inlined
def _place(column: float, y: float, clip: Any) -> np.uint32:
    """Of the first pixel below y. What lies right of the plot goes to a spare column."""
    return np.uint32(np.int32(within(np.ceil(y), clip[1], clip[3]) * STRIDE + within(column, 0.0, PLOT_SIDE)))


@inlined
def _chord(work: Any, index: int, column: float, clip: Any) -> tuple[np.uint32, np.uint32]:
    right = column - work.x[index]
    middle, square = work.y[index] + work.slope[index] * right, work.half[index] - work.pinch[index] * (right * right)
    half = math.sqrt(square if square > 0.0 else 0.0)
    return _place(column, middle - half, clip), _place(column, middle + half, clip)


@helper
def step_ellipses(work: Any, count: int, aspect: float, widest: float, clip: Any) -> None:
    if aspect == 1.0:
        for index in range(count):
            radius = work.diameter[index] * 0.5
            work.first[index] = within(np.ceil(work.x[index] - radius), clip[0], clip[2])
            work.slope[index], work.half[index], work.pinch[index] = 0.0, radius * radius, 1.0
    else:
        for index in range(count):
            radius, cosine, sine = work.diameter[index] * 0.5, work.cosine[index], work.sine[index]
            narrowing = 1 / (cosine**2 + (aspect * sine) ** 2)
            work.first[index] = within(np.ceil(work.x[index] - radius / math.sqrt(narrowing)), clip[0], clip[2])
            work.slope[index] = (1 - aspect**2) * cosine * sine * narrowing
            work.half[index], work.pinch[index] = (radius * aspect) ** 2 * narrowing, (aspect * narrowing) ** 2
    if widest <= SMALL_PX:
        for offset in range(math.ceil(widest)):
            for index in range(count):
                work.places[0, index], work.places[1, index] = _chord(work, index, work.first[index] + offset, clip)
            for index in range(count):
                weight, top, bottom = work.weight[index], work.places[0, index], work.places[1, index]
                work.steps[top] += weight
                work.steps[bottom] -= weight
        return
    for index in range(count):
        first, weight = work.first[index], work.weight[index]
        columns = int(within(work.x[index] + work.diameter[index] * 0.5 + 1, first, clip[2]) - first)
        for offset in range((columns + 7) & -8):  # whole vectors, since the rest would be done one by one
            work.places[0, offset], work.places[1, offset] = _chord(work, index, first + np.int32(offset), clip)
        for offset in range(columns):
            work.steps[work.places[0, offset]] += weight
            work.steps[work.places[1, offset]] -= weight


@helper
def step_polygons(work: Any, count: int, source: Any, clip: Any) -> None:
    """An edge that runs to the right is an upper one. Most cross no column, so those that do are listed first."""
    for edge in range(source.vertex_count):
        u0, v0 = source.vertices[edge, 0], source.vertices[edge, 1]
        u1, v1 = source.vertices[edge + 1, 0], source.vertices[edge + 1, 1]
        for index in range(count):
            x, cosine, sine = work.x[index], work.cosine[index], work.sine[index]
            work.first[index] = np.ceil(x + work.diameter[index] * (u0 * cosine - v0 * sine))
            work.end[index] = np.ceil(x + work.diameter[index] * (u1 * cosine - v1 * sine))
        crossing = np.uint64(0)
        for index in range(count):
            work.places[0, crossing] = index
            crossing += np.uint64(work.first[index] != work.end[index])
        for listed in range(crossing):
            at = work.places[0, listed]
            one, other = within(work.first[at], clip[0], clip[2]), within(work.end[at], clip[0], clip[2])
            diameter, cosine, sine = work.diameter[at], work.cosine[at], work.sine[at]
            x, y = (
                work.x[at] + diameter * (u0 * cosine - v0 * sine),
                work.y[at] + diameter * (u0 * sine + v0 * cosine),
            )
            slope = ((u1 - u0) * sine + (v1 - v0) * cosine) / ((u1 - u0) * cosine - (v1 - v0) * sine)
            weight = work.weight[at] * (2 * (one < other) - 1)
            for column in range(int(min(one, other)), int(max(one, other))):
                work.steps[_place(float(column), y + (column - x) * slope, clip)] += weight
