"""Pigment and ink as display bytes. reference/colours.py is the definition."""

from typing import Any

import numpy as np

from plumbago.kernels.coats import (
    ABSORPTION,
    ADDED_THROUGH_INK,
    DYE,
    PAPER_REFLECTANCE,
    SCATTERING,
    SURFACE_REFLECTANCE,
    WAX,
)
from plumbago.kernels.cpu.lanes import any_positive, clipped, exponential, load_floats, root, store_floats
from plumbago.kernels.cpu.patches import PLANE_BYTES, ROW_BYTES, VECTOR_BYTES
from plumbago.kernels.interface import TILE, Array
from plumbago.kernels.jit import compiled, inlined

CHANNELS, WAX_CHANNEL, ADDED_CHANNEL = 7, 3, 4


@inlined
def _kubelka_munk(absorption: Any, scattering: Any) -> tuple[Any, Any]:
    depth = root(absorption * (absorption + scattering * 2) + 1e-4)
    decay = exponential(0 - clipped(depth, 0, 20))
    sinh = (1 - decay * decay) / (depth * 2)
    inverse = 1 / ((absorption + scattering) * sinh + (decay * decay + 1) * 0.5)
    reflected, passed = scattering * sinh * inverse, decay * inverse
    return passed * passed / (1 - reflected * PAPER_REFLECTANCE), reflected


@inlined
def _add(sums: int, channel: int, values: Any) -> None:
    at = sums + channel * ROW_BYTES
    store_floats(at, load_floats(at) + clipped(values, 0, 1))


@inlined
def _add_texels(pigment: int, ink: int, offset: int, sums: Any) -> None:
    zero = load_floats(sums) * 0
    scattering = load_floats(pigment + offset + SCATTERING * PLANE_BYTES) if pigment else zero
    if pigment:
        _add(sums, WAX_CHANNEL, load_floats(pigment + offset + WAX * PLANE_BYTES))
    for channel in range(3):
        absorption = load_floats(pigment + offset + (ABSORPTION + channel) * PLANE_BYTES) if pigment else zero
        factor, added = (
            _kubelka_munk(absorption, scattering) if any_positive(absorption + scattering) else (zero + 1, zero)
        )
        if ink:
            clear = exponential(0 - clipped(load_floats(ink + offset + (DYE + channel) * PLANE_BYTES), 0, 20))
            factor, added = factor * clear, added * (clear * (1 - ADDED_THROUGH_INK) + ADDED_THROUGH_INK)
        _add(sums, channel, 1 - factor)
        _add(sums, ADDED_CHANNEL + channel, added + (1 - factor) * SURFACE_REFLECTANCE)


@compiled
def colour_tiles(first: int, end: int, pigments: Array, inks: Array, colours: Array) -> None:
    """An address of 0 is a coat that is not there."""
    side = colours.shape[1]
    span, sums = TILE // side, np.empty((CHANNELS, TILE), np.float32)
    scale, half = np.float32(255 / span**2), np.float32(0.5)
    for tile in range(first, end):
        for row in range(side if pigments[tile] or inks[tile] else 0):
            sums[:] = 0
            for offset in range(row * span * ROW_BYTES, (row + 1) * span * ROW_BYTES, VECTOR_BYTES):
                _add_texels(pigments[tile], inks[tile], offset, np.int64(sums.ctypes.data) + offset % ROW_BYTES)
            for channel in range(CHANNELS if span > 1 else 0):
                for column in range(side):
                    total = np.float32(0)
                    for beside in range(span):
                        total += sums[channel, column * span + beside]
                    sums[channel, column] = total
            words = colours[tile, row].view(np.uint64).reshape(side)
            for column in range(side):
                word = np.uint64(0)
                for channel in range(CHANNELS):
                    word |= np.uint64(np.int32(sums[channel, column] * scale + half)) << np.uint64(8 * channel)
                words[column] = word
