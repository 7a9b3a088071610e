"""Block matching, sixteen texels at a time, in exact integers."""

import numpy as np

from plumbago.kernels.cpu.lanes import LANES, absolute_error, no_error, squared_error, total
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, inlined


@inlined
def _strip_error(one: int, one_stride: int, other: int, other_stride: int, width: int, height: int, power: int) -> int:
    """A last, partial column is read backward from the strip's right edge, so that nothing past it is touched."""
    error = 0
    for column in range(0, width, LANES):
        skipped, sums = max(column + LANES - width, 0), no_error()  # 32-bit sums hold a column of 32,768 rows
        here, there = one + column - skipped, other + column - skipped
        if power == 2:
            for row in range(height):
                sums = sums + squared_error(here + row * one_stride, there + row * other_stride, skipped)
        else:
            for row in range(height):
                sums = sums + absolute_error(here + row * one_stride, there + row * other_stride, skipped)
        error += total(sums)
    return error


@compiled
def match_blocks(
    first: int, end: int, example: Array, wanted: Array, strips: Array, candidates: Array, power: int, errors: Array
) -> None:
    example_at, wanted_at = int(np.int64(example.ctypes.data)), int(np.int64(wanted.ctypes.data))
    stride, wanted_stride = example.shape[1], wanted.shape[1]
    for block in range(first, end):
        for index in range(strips.shape[1]):
            x, y, inset_x, inset_y, width, height = strips[block, index]
            for candidate in range(candidates.shape[1] if width else 0):
                other_x, other_y = candidates[block, candidate, 0] + inset_x, candidates[block, candidate, 1] + inset_y
                one, other = y * wanted_stride + x, other_y * stride + other_x
                if min(one, other) + width >= LANES:
                    errors[block, candidate] += _strip_error(
                        wanted_at + one, wanted_stride, example_at + other, stride, width, height, power
                    )
                    continue
                for row in range(height):  # reading backward would leave the picture
                    for column in range(width):
                        gap = abs(np.int64(wanted[y + row, x + column]) - example[other_y + row, other_x + column])
                        errors[block, candidate] += gap * gap if power == 2 else gap
