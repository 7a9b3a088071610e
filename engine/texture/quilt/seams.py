"""Minimum-error cuts between blocks, and the copying of texels along them.

Every cut starts and ends in the middle of the overlap, so the cuts of neighbouring cells join without either
knowing of the other. `sources[cell, row, column]` is the x, y in the example of the four blocks that meet in a
cell; [1, 1] is its own.
"""

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper, inlined
from plumbago.texture.quilt.grid import X, Y, cells_over, index_of, key_of, place_of, side_of, start_of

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


@compiled
def cut_seams(
    first: int, end: int, guide: Array, cells: Array, sources: Array, axes: Array, overlap: int, seams: Array
) -> None:
    longest = seams.shape[2]
    costs, rows = np.empty((longest, overlap + 2), np.int32), np.empty((2, longest), np.uint8)
    for cell in range(first, end):
        cell_x, cell_y = place_of(cells[cell])
        width, height = side_of(axes, X, cell_x), side_of(axes, Y, cell_y)
        left_width, upper_height = side_of(axes, X, cell_x - 1), side_of(axes, Y, cell_y - 1)
        for side in (UPPER, LOWER):
            left_x, left_y = sources[cell, side, 0, 0] + left_width, sources[cell, side, 0, 1]
            right_x, right_y = sources[cell, side, 1, 0], sources[cell, side, 1, 1]
            top, length = (upper_height, overlap) if side == UPPER else (0, height)
            for row in range(length):
                left, right, cost = guide[left_y + top + row, left_x:], guide[right_y + top + row, right_x:], costs[row]
                for column in range(overlap):
                    cost[column + 1] = _squared(left[column], right[column])
            cheapest_path(costs, length, seams[cell, side])
        for row in range(overlap):
            for side in (UPPER, LOWER):
                down, cut = row + upper_height * (1 - side), seams[cell, side, row]
                _copy_row(guide, sources[cell, side], down, cut, 0, left_width, rows[side, :width])
            for column in range(width):
                costs[column, row + 1] = _squared(rows[UPPER, column], rows[LOWER, column])
        cheapest_path(costs, width, seams[cell, ACROSS])


@inlined
def _copy_row(example: Array, pair: Array, row: int, cut: int, start: int, left_width: int, target: Array) -> None:
    """Fill `target` from column `start` of a cell: from the left block of `pair` up to `cut`, then the right."""
    count = min(max(cut - start, 0), len(target))
    left = example[pair[0, 1] + row, pair[0, 0] + left_width + start :]
    for column in range(count):
        target[column] = left[column]
    right, rest = example[pair[1, 1] + row, pair[1, 0] + start + count :], target[count:]
    for column in range(len(rest)):
        rest[column] = right[column]


@compiled
def paste_windows(
    first: int,
    end: int,
    example: Array,
    cells: Array,
    sources: Array,
    seams: Array,
    axes: Array,
    overlap: int,
    origins: Array,
    windows: Array,
) -> None:
    _, height, width = windows.shape
    upper = np.empty(seams.shape[2], example.dtype)
    for window in range(first, end):
        x, y = origins[window, X], origins[window, Y]
        for cell_y in range(*cells_over(axes, Y, y, height)):
            top, upper_height = start_of(axes, Y, cell_y) - y, side_of(axes, Y, cell_y - 1)
            for cell_x in range(*cells_over(axes, X, x, width)):
                cell = index_of(cells, key_of(cell_x, cell_y))
                left, left_width = start_of(axes, X, cell_x) - x, side_of(axes, X, cell_x - 1)
                start, stop = max(-left, 0), min(width - left, side_of(axes, X, cell_x))
                blocks, across = sources[cell], seams[cell, ACROSS, start:stop]
                for row in range(max(-top, 0), min(height - top, side_of(axes, Y, cell_y))):
                    target = windows[window, top + row, left + start : left + stop]
                    _copy_row(example, blocks[LOWER], row, seams[cell, LOWER, row], start, left_width, target)
                    if row < overlap:
                        cut, above = seams[cell, UPPER, row], upper[: stop - start]
                        _copy_row(example, blocks[UPPER], row + upper_height, cut, start, left_width, above)
                        for column in range(stop - start):
                            target[column] = above[column] if row < across[column] else target[column]
