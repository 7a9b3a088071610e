"""Minimum-error cuts between blocks.

Every cut starts and ends in the middle of the overlap, so the cuts of neighbouring cells join without either
knowing of the other. `sources[cell, row, column]` is the x, y in the example of the four blocks that meet in a
cell; [1, 1] is its own.
"""

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper, inlined
from plumbago.texture.quilt.grid import X, Y, place_of, side_of

UPPER, LOWER, ACROSS = range(3)
"""A cell's seams: between the two blocks above it, between its own and the left one, and between the two rows."""
BARRED = 2**29


@helper
def cheapest_path(costs: Array, length: int, path: Array) -> None:
    """Fill path[:length] with the cheapest connected route down costs[:length, 1:-1], which it overwrites.

    The first and last columns of `costs` are padding.
    """
    width = costs.shape[1] - 2
    middle = width // 2 + 1
    for column in range(width + 2):
        costs[0, column] = BARRED
    costs[0, middle] = 0
    for row in range(1, length):
        above, here = costs[row - 1], costs[row]
        here[0] = here[width + 1] = BARRED
        for column in range(width):
            here[column + 1] += min(min(above[column], above[column + 1]), above[column + 2])
    column = middle
    for row in range(length - 1, 0, -1):
        path[row] = column - 1
        left, straight, right = costs[row - 1, column - 1], costs[row - 1, column], costs[row - 1, column + 1]
        column += int((right < straight) & (right < left)) - int((left < straight) & (left <= right))
    path[0] = column - 1


@inlined
def _squared(one: int, other: int) -> np.int32:
    return np.int32((np.int32(one) - np.int32(other)) ** 2)


@inlined
def _rows_of(guide: Array, pair: Array, row: int, left_width: int) -> tuple[Array, Array]:
    """From a cell's left edge on: the row in the left block of `pair`, and in the right."""
    return guide[pair[0, Y] + row, pair[0, X] + left_width :], guide[pair[1, Y] + row, pair[1, X] :]


@helper
def _cut_cell(guide: Array, key: int, blocks: Array, axes: Array, overlap: int, costs: Array, seams: Array) -> None:
    cell_x, cell_y = place_of(key)
    width, height = side_of(axes, X, cell_x), side_of(axes, Y, cell_y)
    left_width, upper_height = side_of(axes, X, cell_x - 1), side_of(axes, Y, cell_y - 1)
    for side in (UPPER, LOWER):
        top, length = (upper_height, overlap) if side == UPPER else (0, height)
        for row in range(length):
            (left, right), cost = _rows_of(guide, blocks[side], top + row, left_width), costs[row, 1:]
            for column in range(overlap):
                cost[column] = _squared(left[column], right[column])
        cheapest_path(costs, length, seams[side])
    for row in range(overlap):
        above = _rows_of(guide, blocks[UPPER], row + upper_height, left_width)
        below = _rows_of(guide, blocks[LOWER], row, left_width)
        upper_cut, lower_cut, cost = seams[UPPER, row], seams[LOWER, row], costs[:, row + 1]
        cut = min(max(upper_cut, lower_cut), width)
        for column in range(cut):
            one = above[0][column] if column < upper_cut else above[1][column]
            cost[column] = _squared(one, below[0][column] if column < lower_cut else below[1][column])
        upper, lower, cost = above[1][cut:], below[1][cut:], cost[cut:]
        for column in range(width - cut):
            cost[column] = _squared(upper[column], lower[column])
    cheapest_path(costs, width, seams[ACROSS])


@compiled
def cut_seams(
    first: int, end: int, guide: Array, cells: Array, sources: Array, axes: Array, overlap: int, seams: Array
) -> None:
    costs = np.empty((seams.shape[2], overlap + 2), np.int32)
    for cell in range(first, end):
        _cut_cell(guide, cells[cell], sources[cell], axes, overlap, costs, seams[cell])
