"""Sorts sweeps into the tiles that they touch."""

import math

import numpy as np

from plumbago.kernels.interface import TILE, Array
from plumbago.kernels.jit import compiled


@compiled
def _touches(sweeps: Array, columns: int, rows: int, pairs: Array) -> int:
    """Write tile << 32 | sweep for each touch that fits in `pairs`, and count them all."""
    count = 0
    for index in range(len(sweeps)):
        sweep = sweeps[index]
        if sweep.length <= 0:
            continue
        dx, dy = np.float64(sweep.dx), np.float64(sweep.dy)
        half_length, half_width = (sweep.length + sweep.nose - sweep.rear) / 2, sweep.width / 2 + 0.5
        along, across = sweep.rear + half_length, sweep.side + sweep.width / 2
        x, y = sweep.x + along * dx - across * dy, sweep.y + along * dy + across * dx
        reach_x, reach_y = half_length * abs(dx) + half_width * abs(dy), half_length * abs(dy) + half_width * abs(dx)
        half_tile = TILE / 2 * (abs(dx) + abs(dy))
        for row in range(max(math.floor((y - reach_y) / TILE), 0), min(math.ceil((y + reach_y) / TILE), rows)):
            for column in range(
                max(math.floor((x - reach_x) / TILE), 0), min(math.ceil((x + reach_x) / TILE), columns)
            ):
                to_x, to_y = (column + 0.5) * TILE - x, (row + 0.5) * TILE - y
                if (
                    abs(to_x * dx + to_y * dy) < half_length + half_tile
                    and abs(to_y * dx - to_x * dy) < half_width + half_tile
                ):
                    if count < len(pairs):
                        pairs[count] = (row * columns + column) << 32 | index
                    count += 1
    return count


def bin_by_tile(sweeps: Array, columns: int, rows: int) -> tuple[Array, Array, Array]:
    """The tiles touched, numbered row by row, with the `starts` and `order` of a Batch."""
    pairs = np.empty(4 * len(sweeps), np.int64)
    count = _touches(sweeps, columns, rows, pairs)
    if count > len(pairs):
        pairs = np.empty(count, np.int64)
        _touches(sweeps, columns, rows, pairs)
    pairs = np.sort(pairs[:count])
    tiles, is_start = pairs >> 32, np.ones(count + 1, bool)
    is_start[1:-1] = tiles[1:] != tiles[:-1]
    starts = is_start.nonzero()[0]
    return tiles[starts[:-1]], starts.astype(np.int32), pairs.astype(np.int32)
