"""Small round multipliers, which are most of all. Every pixel of a square around each is tested, without a branch."""

from typing import Any

import numpy as np

from plumbago.kernels.cpu.bumps import curve_of, shares_at
from plumbago.kernels.cpu.lanes import (
    LANES,
    add_pair,
    add_square,
    address_of,
    clipped,
    lane_numbers,
    load_doubles,
    load_words,
    narrowed,
    store_doubles,
    store_floats,
    store_pairs,
    store_words,
    to_doubles,
    to_floats,
    truncated,
    where_below,
)
from plumbago.kernels.cpu.scratch import STRIDE
from plumbago.kernels.jit import helper, inlined
from plumbago.kernels.multipliers import PIECES, PLOT_SIDE, PROFILE

MAX_STAMP_PX = 12
"""Wider ones are quicker as spans, or row by row."""
SPECK_PX, SQUARE = 2, 4


@inlined
def _shares(curve: Any, is_smooth: bool, squares: Any, weights: Any) -> Any:
    if is_smooth:
        return shares_at(curve, narrowed(squares), to_floats(weights))
    return where_below(squares, PIECES, weights)


@inlined
def _corners(work: Any, at: int, side: int) -> tuple[Any, Any]:
    """Set the places of a vector of squares, and return how far they lie from their multipliers.

    They are held to the plot and not to the window, which must not change any rounding.
    """
    x, y = load_doubles(address_of(work.x) + 8 * at), load_doubles(address_of(work.y) + 8 * at)
    left = truncated(clipped(x + (1 - side / 2), 0.0, float(PLOT_SIDE)))
    top = truncated(clipped(y + (1 - side / 2), 0.0, float(PLOT_SIDE)))
    store_words(address_of(work.places) + 4 * at, (top * STRIDE + left) << 2)
    return to_doubles(left) - x, to_doubles(top) - y


@helper
def stamp_specks(work: Any, count: int, source: Any, diameter: float) -> None:
    """Those that fit in two rows of two, a vector of them at a time."""
    curve, is_smooth, scale = curve_of(source), source.shape == PROFILE, 4 * PIECES / (diameter * diameter)
    pairs_at, pitch, sums_at = address_of(work.shares), work.shares.strides[0], address_of(work.sums)
    for at in range(0, count, LANES):
        (x, y), pinch = _corners(work, at, SPECK_PX), load_doubles(address_of(work.u) + 8 * at) * scale
        weights, near, far = load_words(address_of(work.weight) + 4 * at), x * x * pinch, (x + 1) * (x + 1) * pinch
        for row in range(2):
            down = (y + row) * (y + row) * pinch
            first, second = (
                _shares(curve, is_smooth, near + down, weights),
                _shares(curve, is_smooth, far + down, weights),
            )
            store_pairs(pairs_at + row * pitch + 8 * at, first, second)
    for start in range(LANES):  # by strides, since one that overlapped the last would have to wait for it
        for step in range((count - start + LANES - 1) // LANES):
            index = start + step * LANES
            place = sums_at + work.places[0, np.uint64(index)]
            add_pair(place, pairs_at + 8 * index)
            add_pair(place + 4 * STRIDE, pairs_at + pitch + 8 * index)


@helper
def stamp(work: Any, count: int, source: Any, diameter: float, side: int) -> None:
    """Those no wider than `side`, by vectors of four rows of four. Only an edge needs float64."""
    curve, is_smooth, scale = curve_of(source), source.shape == PROFILE, 4 * PIECES / (diameter * diameter)
    narrow_at, pitch, nothing = address_of(work.narrow), work.narrow.strides[0], lane_numbers() & 0
    for at in range(0, count, LANES):
        (x, y), pinch = _corners(work, at, side), load_doubles(address_of(work.u) + 8 * at) * scale
        if is_smooth:
            store_floats(narrow_at + 4 * at, narrowed(x))
            store_floats(narrow_at + 4 * at + pitch, narrowed(y))
            store_floats(narrow_at + 4 * at + 2 * pitch, narrowed(pinch))
            store_floats(narrow_at + 4 * at + 3 * pitch, to_floats(load_words(address_of(work.weight) + 4 * at)))
        else:
            store_doubles(address_of(work.x) + 8 * at, x)
            store_doubles(address_of(work.y) + 8 * at, y)
            store_doubles(address_of(work.pinch) + 8 * at, PIECES / pinch)
    for row in range(0, side, SQUARE):
        for column in range(0, side, SQUARE):
            corner_at = address_of(work.sums) + 4 * (row * STRIDE + column)
            columns, rows = (lane_numbers() & (SQUARE - 1)) + column, (lane_numbers() >> 2) + row
            for index in range(count if is_smooth else 0):
                right, down = to_floats(columns) + work.narrow[0, index], to_floats(rows) + work.narrow[1, index]
                shares = shares_at(curve, (right * right + down * down) * work.narrow[2, index], work.narrow[3, index])
                add_square(corner_at + work.places[0, index], 4 * STRIDE, shares)
            for index in range(0 if is_smooth else count):
                x, y = to_doubles(columns) + work.x[index], to_doubles(rows) + work.y[index]
                shares = where_below(x * x + y * y, work.pinch[index], nothing + work.weight[index])
                add_square(corner_at + work.places[0, index], 4 * STRIDE, shares)
