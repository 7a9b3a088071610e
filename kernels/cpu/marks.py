"""Tiles as display bytes."""

import numpy as np

from plumbago.kernels.cpu.lanes import LANES, least, load_floats, store_floats, store_words, to_words
from plumbago.kernels.cpu.patches import PLANE_BYTES
from plumbago.kernels.interface import DENT, GRAPHITE, LEAD, MAX_DENT, TILE, Array
from plumbago.kernels.jit import compiled

CHANNELS = ((GRAPHITE, 1.0), (LEAD, 1.0), (DENT, 1 / MAX_DENT))


@compiled
def pack_tiles(first: int, end: int, addresses: Array, marks: Array) -> None:
    for tile in range(first, end):
        target = np.int64(marks[tile].ctypes.data)
        for offset in range(0, PLANE_BYTES, LANES * 4):
            at = addresses[tile] + offset
            graphite = to_words(least(load_floats(at + GRAPHITE * PLANE_BYTES), 1) * 255 + 0.5)
            lead = to_words(least(load_floats(at + LEAD * PLANE_BYTES), 1) * 255 + 0.5)
            dent = to_words(least(load_floats(at + DENT * PLANE_BYTES) * (1 / MAX_DENT), 1) * 255 + 0.5)
            store_words(target + offset, graphite | (lead << 8) | (dent << 16))


@compiled
def reduce_tiles(first: int, end: int, addresses: Array, marks: Array) -> None:
    side = marks.shape[1]
    span = TILE // side
    sums = np.empty(TILE, np.float32)
    for tile in range(first, end):
        for channel, (plane, scale) in enumerate(CHANNELS):
            for row in range(side):
                for offset in range(0, TILE * 4, LANES * 4):
                    at = addresses[tile] + plane * PLANE_BYTES + row * span * TILE * 4 + offset
                    running = load_floats(at)
                    for below in range(1, span):
                        running = running + load_floats(at + below * TILE * 4)
                    store_floats(np.int64(sums.ctypes.data) + offset, running)
                for column in range(side):
                    mean = 0.0
                    for beside in range(span):
                        mean += sums[column * span + beside]
                    marks[tile, row, column, channel] = int(min(mean * (scale / span**2), 1.0) * 255 + 0.5)
