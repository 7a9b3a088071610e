"""Finds the patches, of two rows of eight texels, that lie under a sweep, and the sums that kernels share there."""

import math
from typing import Any

import numpy as np

from plumbago.kernels.cpu.lanes import (
    HALF,
    LANES,
    floor,
    least,
    magnitude,
    patch_columns,
    patch_rows,
    spread,
    to_floats,
    to_words,
)
from plumbago.kernels.interface import STREAK_HASH, TILE, Array
from plumbago.kernels.jit import inlined

ROW_BYTES = TILE * 4
PLANE_BYTES = TILE * ROW_BYTES
VECTOR_BYTES = LANES * 4
MOST_PATCHES = TILE * TILE // LANES + TILE // HALF
"""`list_patches` writes a row past the last."""
PRESSURE, DWELL, BITE, ALONG, SLOT_BYTES = range(0, 5 * VECTOR_BYTES, VECTOR_BYTES)
"""What the passes of deposition hand on for each patch."""
_Y, _X = np.array(np.divmod(np.arange(0, TILE * TILE, HALF), TILE), np.float32)
"""Of each patch's first texel. Loading them leaves the vector units free."""
MAX_EXPOSURE = 40.0


@inlined
def decay(exposure: Any) -> Any:
    """exp(-exposure / 4) within 6e-4, and exactly 1 at 0."""
    x = least(exposure, MAX_EXPOSURE)
    series = 1 + x * (1 / 16 + x * (1 / 512 + x * (1 / 24576 + x * (1 / 1572864))))
    square = series * series
    return 1 / (square * square)


@inlined
def streaks(position: Any, cycles: Any, seed: Any, depth: float) -> Any:
    track = floor(position)
    inside = position - track
    bits = (to_words(track) + seed) * STREAK_HASH[0]
    bits = (bits ^ (bits >> 15)) * STREAK_HASH[1]
    turns = cycles * (to_floats(bits >> 24) * (1 / 256) + 0.08) + to_floats((bits >> 16) & 255) * (1 / 256)
    return (magnitude(turns - floor(turns) - 0.5) * (16 * depth) - 4 * depth) * (inside - inside * inside)


@inlined
def _slab(low: float, high: float, slope: float) -> tuple[float, float]:
    """The centre and half-length of the x for which slope * x lies between low and high."""
    return (low + high) / (2 * slope), (high - low) / (2 * abs(slope))


@inlined
def list_patches(sweep: Any, left: float, top: float, patches: Array) -> int:
    """The first texels of the patches under the swept rectangle, which is where two slabs cross; counts them."""
    dx, dy = np.float64(sweep.dx), np.float64(sweep.dy)
    rear, nose, near, far = sweep.rear, sweep.nose + sweep.length, sweep.side - 0.5, sweep.side + sweep.width + 0.5
    slope_x, slope_y = math.copysign(max(abs(dx), 1e-6), dx), math.copysign(max(abs(dy), 1e-6), dy)
    along_centre, along_half = _slab(rear, nose, slope_x)
    across_centre, across_half = _slab(near, far, -slope_y)
    along_shift, across_shift = -dy / slope_x, dx / slope_y
    along_half, across_half = along_half + abs(along_shift) / 2, across_half + abs(across_shift) / 2
    first_row = max(math.ceil(min(rear * dy, nose * dy) + min(near * dx, far * dx) - top), 0)
    last_row = min(math.floor(max(rear * dy, nose * dy) + max(near * dx, far * dx) - top), TILE - 1)
    count = np.uint64(0)
    for row in range(first_row & -2, last_row + 1, 2):
        y = top + row + 0.5
        one, other = along_centre + along_shift * y - left, across_centre + across_shift * y - left
        start = int(min(max(one - along_half, other - across_half, 0.0), TILE)) // HALF
        stop = (int(max(min(one + along_half + 1, other + across_half + 1, TILE), 0.0)) + HALF - 1) // HALF
        for column in range(TILE // HALF):  # all of them, since a fixed count needs no branch
            patches[count + np.uint64(column)] = row * TILE + (start + column) * HALF
        count += np.uint64(max(stop - start, 0))
    return int(count)


@inlined
def frame_of(sweep: Any, left: float, top: float) -> tuple[Any, Any, Any, Any]:
    """What `coordinates` needs."""
    x, y = patch_columns() + left, patch_rows() + top
    return x * sweep.dx + y * sweep.dy, y * sweep.dx - x * sweep.dy, sweep.dx, sweep.dy


@inlined
def coordinates(place: tuple[Any, Any, Any, Any], patch: int) -> tuple[Any, Any]:
    """Along and across the sweep."""
    along, across, dx, dy = place
    index = np.uint32(patch) // np.uint32(HALF)
    x, y = spread(_X[index]), spread(_Y[index])
    return along + x * dx + y * dy, across + y * dx - x * dy
