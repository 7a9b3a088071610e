"""Copies the example's texels into windows of the plane, along the cuts that seams.py describes."""

from typing import Any

import numpy as np

from plumbago.kernels.cpu.lanes import LANES, load_words, store_words, words_at
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, inlined
from plumbago.texture.quilt.grid import X, Y, cells_over, index_of, key_of, side_of, start_of
from plumbago.texture.quilt.seams import ACROSS, LOWER, UPPER


@inlined
def _copy(source: int, target: int, first: int, end: int) -> None:
    """Words first to end. A general copy's checks would take longer than so short a one."""
    if end - first < LANES:
        for column in range(first, end):
            words_at(target)[column] = words_at(source)[column]
        return
    last = 4 * (end - LANES)
    for offset in range(4 * first, last, 4 * LANES):
        store_words(target + offset, load_words(source + offset))
    store_words(target + last, load_words(source + last))


@inlined
def _corners(example: Array, sources: Array, cell: int, side: int, left_width: int, down: int) -> tuple[Any, Any]:
    """The addresses of the cell's corner in the left and the right block of a side."""
    start, pitch = np.int64(example.ctypes.data), example.shape[1]
    left = (sources[cell, side, 0, Y] + down) * pitch + sources[cell, side, 0, X] + left_width
    return start + 4 * left, start + 4 * ((sources[cell, side, 1, Y] + down) * pitch + sources[cell, side, 1, X])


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
    size: tuple[int, int],
    addresses: Array,
) -> None:
    (width, height), row_bytes = size, example.strides[0]
    for window in range(first, end):
        x, y = origins[window, X], origins[window, Y]
        for cell_y in range(*cells_over(axes, Y, y, height)):
            top, upper_height = start_of(axes, Y, cell_y) - y, side_of(axes, Y, cell_y - 1)
            for cell_x in range(*cells_over(axes, X, x, width)):
                cell = index_of(cells, key_of(cell_x, cell_y))
                left, left_width = start_of(axes, X, cell_x) - x, side_of(axes, X, cell_x - 1)
                start, stop = max(-left, 0), min(width - left, side_of(axes, X, cell_x))
                upper = _corners(example, sources, cell, UPPER, left_width, upper_height)
                lower = _corners(example, sources, cell, LOWER, left_width, 0)
                for row in range(max(-top, 0), min(height - top, side_of(axes, Y, cell_y))):
                    target, down = addresses[window] + 4 * ((top + row) * width + left), row * row_bytes
                    _copy(lower[1] + down, target, start, stop)
                    _copy(lower[0] + down, target, start, min(seams[cell, LOWER, row], stop))
                    if row >= overlap:
                        continue
                    line, across = words_at(target), words_at(np.int64(seams[cell, ACROSS].ctypes.data))
                    cut = min(max(seams[cell, UPPER, row], start), stop)
                    for block, low, high in ((upper[0], start, cut), (upper[1], cut, stop)):
                        above = words_at(block + down)
                        for column in range(low, high):
                            line[column] = above[column] if np.uint32(row) < across[column] else line[column]
