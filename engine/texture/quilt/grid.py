"""Where blocks lie on the plane. A block or cell is named by one integer, so that sets of them are sorted arrays.

A cell reaches from its own start to its neighbours'. The block of the same name covers it, and overlaps the cells to
its right and below. A tileable grid shares its period among an even number of cells, whose widths may differ by one.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper

ROW = 2**31
"""The difference between the keys of vertical neighbours; horizontal ones differ by 1."""
BIAS = 2**30
X, Y = 0, 1


@dataclass(frozen=True)
class Grid:
    step: tuple[int, int]  # at most, if it repeats
    overlap: int
    period: tuple[int, int] | None = None

    @cached_property
    def axes(self) -> Array:
        """For x and y: a length, and how many cells share it."""
        if not self.period:
            return np.array([(step, 1) for step in self.step])
        return np.array([(side, 2 * -(-side // (2 * step))) for side, step in zip(self.period, self.step, strict=True)])

    @property
    def block(self) -> tuple[int, int]:
        width, height = (-(-self.axes[:, 0] // self.axes[:, 1]) + self.overlap).tolist()
        return width, height


@compiled
def key_of(column: int, row: int) -> int:
    return (row + BIAS) * ROW + column + BIAS


@helper
def place_of(key: int) -> tuple[int, int]:
    return key % ROW - BIAS, key // ROW - BIAS


@helper
def start_of(axes: Array, axis: int, cell: int) -> int:
    return int(cell * axes[axis, 0] // axes[axis, 1])


@helper
def side_of(axes: Array, axis: int, cell: int) -> int:
    return start_of(axes, axis, cell + 1) - start_of(axes, axis, cell)


@helper
def cells_over(axes: Array, axis: int, start: int, length: int) -> tuple[int, int]:
    """The first cell under a run of texels, and the one after the last."""
    period, count = axes[axis, 0], axes[axis, 1]
    return ((start + 1) * count - 1) // period, ((start + length) * count - 1) // period + 1


@helper
def index_of(keys: Array, key: int) -> int:
    """Where a key stands among sorted ones. numba's searchsorted takes seconds to compile."""
    low, high = 0, len(keys) - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if keys[middle] < key else (low, middle)
    return low


@compiled
def keys_in(origins: Array, width: int, height: int, axes: Array) -> Array:
    """The cells under each window, with repeats."""
    most = (width * axes[X, 1] // axes[X, 0] + 3) * (height * axes[Y, 1] // axes[Y, 0] + 3)
    keys, count = np.empty(len(origins) * most, np.int64), 0
    for index in range(len(origins)):
        for row in range(*cells_over(axes, Y, origins[index, Y], height)):
            for column in range(*cells_over(axes, X, origins[index, X], width)):
                keys[count] = key_of(column, row)
                count += 1
    return keys[:count]
