"""Blocks and cells named by one integer, so that sets of them are plain sorted arrays."""

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper

ROW = 2**31
"""The difference between the keys of vertical neighbours; horizontal ones differ by 1."""
BIAS = 2**30


@compiled
def key_of(column: int, row: int) -> int:
    return (row + BIAS) * ROW + column + BIAS


@helper
def place_of(key: int) -> tuple[int, int]:
    return key % ROW - BIAS, key // ROW - BIAS


@helper
def index_of(keys: Array, key: int) -> int:
    """Where a key stands among sorted ones. numba's searchsorted takes seconds to compile."""
    low, high = 0, len(keys) - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if keys[middle] < key else (low, middle)
    return low


@compiled
def keys_in(origins: Array, width: int, height: int, step: int) -> Array:
    """The cells under each window, with repeats."""
    keys, count = np.empty(len(origins) * (width // step + 2) * (height // step + 2), np.int64), 0
    for index in range(len(origins)):
        x, y = origins[index, 0], origins[index, 1]
        for row in range(y // step, (y + height - 1) // step + 1):
            for column in range(x // step, (x + width - 1) // step + 1):
                keys[count] = key_of(column, row)
                count += 1
    return keys[:count]
