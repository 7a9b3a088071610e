"""Block matching, a vector of texels of four candidates at a time, in exact integers."""

from typing import Any

import numpy as np

from plumbago.kernels.cpu.lanes import (
    LANES,
    absolute_error,
    address_of,
    folded,
    lane_numbers,
    squared_error,
    total,
    wide_squared_error,
)
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper, inlined

TOGETHER = 4
MAX_SUMMED = 2**15
"""The vectors whose errors fit in 32-bit sums."""
ROWS_FOR_A_TEXEL = 8
"""Transposing the example pays if it spares this many short rows for each of its texels."""


def transposed_if_it_pays(example: Array, wanted: Array, strips: Array, choices: int) -> Array:
    """A tall strip is quicker to read lying down. Empty if there are too few of them."""
    spared = choices * int(np.maximum(strips[..., 5] - strips[..., 4], 0).sum())
    pays = wanted is example and spared > ROWS_FOR_A_TEXEL * example.size
    return np.ascontiguousarray(example.T if pays else example[:0])


@inlined
def _with_squares(sums: Any, one: int, others: Any, offset: int, skipped: int) -> Any:
    return (
        sums[0] + squared_error(one, others[0] + offset, skipped),
        sums[1] + squared_error(one, others[1] + offset, skipped),
        sums[2] + squared_error(one, others[2] + offset, skipped),
        sums[3] + squared_error(one, others[3] + offset, skipped),
    )


@inlined
def _with_gaps(sums: Any, one: int, others: Any, offset: int, skipped: int) -> Any:
    return (
        sums[0] + absolute_error(one, others[0] + offset, skipped),
        sums[1] + absolute_error(one, others[1] + offset, skipped),
        sums[2] + absolute_error(one, others[2] + offset, skipped),
        sums[3] + absolute_error(one, others[3] + offset, skipped),
    )


@inlined
def _strip_errors(one: int, one_stride: int, others: Any, stride: int, width: int, rows: Any, power: int) -> Any:
    """A last, partial column is read backward from the strip's right edge, so that nothing past it is touched."""
    first = second = third = fourth = lane_numbers() & 0
    column = 0
    while power == 2 and column + 2 * LANES <= width:
        for row in rows:
            here, offset = one + column + row * one_stride, column + row * stride
            first = first + wide_squared_error(here, others[0] + offset)
            second = second + wide_squared_error(here, others[1] + offset)
            third = third + wide_squared_error(here, others[2] + offset)
            fourth = fourth + wide_squared_error(here, others[3] + offset)
        column += 2 * LANES
    sums = folded(first), folded(second), folded(third), folded(fourth)
    while column < width:
        skipped = max(column + LANES - width, 0)
        start = column - skipped
        here = one + start
        if power == 1:
            for row in rows:
                sums = _with_gaps(sums, here + row * one_stride, others, start + row * stride, skipped)
        elif skipped:
            for row in rows:
                sums = _with_squares(sums, here + row * one_stride, others, start + row * stride, skipped)
        else:  # a loop of its own needs no masks
            for row in rows:
                sums = _with_squares(sums, here + row * one_stride, others, start + row * stride, 0)
        column += LANES
    return total(sums[0]), total(sums[1]), total(sums[2]), total(sums[3])


@inlined
def _place(corners: Array, index: int, start: int, across: int, down: int) -> int:
    at = np.uint64(min(index, len(corners) - 1))
    return int(start + corners[at, 0] * across + corners[at, 1] * down)


@helper
def _add_strip(example: Array, wanted: Array, strip: Any, corners: Array, power: int, errors: Array) -> None:
    """`strip` ends with whether the pictures are transposed, as it is itself."""
    x, y, inset_x, inset_y, width, height, is_transposed = strip
    stride, one_stride, example_at = example.shape[1], wanted.shape[1], address_of(example)
    across, down = (stride, 1) if is_transposed else (1, stride)
    start, one = example_at + inset_y * stride + inset_x, y * one_stride + x
    most_rows, nearest = MAX_SUMMED // (width // LANES + 1), example_at + LANES - width
    for top in range(0, height, most_rows):
        rows = range(top, min(top + most_rows, height))
        for at in range(0, len(corners), TOGETHER):
            others = (
                _place(corners, at, start, across, down),
                _place(corners, at + 1, start, across, down),
                _place(corners, at + 2, start, across, down),
                _place(corners, at + 3, start, across, down),
            )
            count = min(TOGETHER, len(corners) - at)
            if width >= LANES or min(one + example_at, others[0], others[1], others[2], others[3]) >= nearest:
                found = _strip_errors(address_of(wanted) + one, one_stride, others, stride, width, rows, power)
                for index in range(TOGETHER):
                    if index < count:
                        errors[np.uint64(at + index)] += found[index]
                continue
            for index in range(count):  # reading backward would leave the picture
                other_y, other_x = (others[index] - example_at) // stride, (others[index] - example_at) % stride
                for row in rows:
                    for column in range(width):
                        gap = abs(np.int64(wanted[y + row, x + column]) - example[other_y + row, other_x + column])
                        errors[at + index] += gap * gap if power == 2 else gap


@compiled
def match_blocks(
    first: int,
    end: int,
    example: Array,
    transposed: Array,
    wanted: Array,
    strips: Array,
    candidates: Array,
    power: int,
    errors: Array,
) -> None:
    for block in range(first, end):
        for index in range(strips.shape[1]):
            at = strips[block, index]
            if len(transposed) and at[5] > at[4]:
                one, other, strip = transposed, transposed, (at[1], at[0], at[3], at[2], at[5], at[4], True)
            else:
                one, other, strip = example, wanted, (at[0], at[1], at[2], at[3], at[4], at[5], False)
            if at[4]:
                _add_strip(one, other, strip, candidates[block], power, errors[block])
