"""Block matching, sixteen texels at a time, in exact integers."""

import numpy as np

from plumbago.kernels.cpu.lanes import LANES, no_error, squared_error, total
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled


@compiled
def match_blocks(first: int, end: int, example: Array, strips: Array, candidates: Array, errors: Array) -> None:
    base, stride = np.int64(example.ctypes.data), example.shape[1]
    for block in range(first, end):
        for index in range(strips.shape[1]):
            x, y, inset_x, inset_y, width, height = strips[block, index]
            whole = width - width % LANES
            for candidate in range(candidates.shape[1]):
                other_x, other_y = candidates[block, candidate, 0] + inset_x, candidates[block, candidate, 1] + inset_y
                wanted, offered = base + y * stride + x, base + other_y * stride + other_x
                error = 0
                for column in range(0, whole, LANES):
                    sums = no_error()  # a column of 32,768 rows would still fit these 32-bit sums
                    for row in range(height):
                        sums = sums + squared_error(wanted + row * stride + column, offered + row * stride + column)
                    error += total(sums)
                for column in range(whole, width):
                    for row in range(height):
                        error += (
                            np.int64(example[y + row, x + column]) - example[other_y + row, other_x + column]
                        ) ** 2
                errors[block, candidate] += error
