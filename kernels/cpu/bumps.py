"""Smooth patterns: each pixel under a multiplier gets its weight times the profile."""

import math
from typing import Any

import numpy as np

from plumbago.kernels.cpu.lanes import (
    LANES,
    floor,
    fused,
    gather,
    least,
    load_floats,
    load_words,
    most,
    pick,
    store_floats,
    store_words,
    to_floats,
    to_words,
)
from plumbago.kernels.cpu.spans import DIAMETER, END, FIRST, PINCH, STRIDE, X, Y, within
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import helper, inlined
from plumbago.kernels.multipliers import KNOTS, PIECES, PLOT_SIDE, TERMS

SMALL_PX, VAST_PX = 6, 1024
PITCH = 16
POSTS = PLOT_SIDE // PITCH + 1
MAX_BEND = 5e-4
"""Between posts, a profile whose second differences are within this is off by a quarter of it at most."""


@inlined
def _heights(curve: Any, places: Any) -> Any:
    """`curve` has the addresses of the profile and of its pieces, or 0. A gather costs more than a polynomial."""
    profile_at, pieces_at = curve
    places = least(most(places, 0.0), KNOTS)  # spare lanes hold anything
    if not pieces_at:
        knots = to_words(places)
        return gather(profile_at, knots + knots) + gather(profile_at + 4, knots + knots) * (places - to_floats(knots))
    pieces = to_words(least(places * (PIECES / KNOTS), PIECES - 1))
    rest, heights = places * (PIECES / KNOTS) - to_floats(pieces), pick(load_floats(pieces_at), pieces)
    for term in range(1, TERMS):
        heights = fused(heights, rest, pick(load_floats(pieces_at + 4 * LANES * term), pieces))
    return heights * least((KNOTS - places) * 2.0**20, 1.0)


@inlined
def _shares(curve: Any, places: Any, weights: Any) -> Any:
    return to_words(floor(_heights(curve, places) * weights + 0.5))


@helper
def _add_to_posts(curve: Any, x: float, y: float, pinch: float, weight: int, own: Array, posts: Array) -> bool:
    """One far larger than the plot is sampled sparsely, unless it bends there. Deep zooms have many."""
    for row in range(POSTS):
        for column in range(POSTS):
            own[row * POSTS + column] = ((column * PITCH - x) ** 2 + (row * PITCH - y) ** 2) * pinch
    own_at, bends = np.int64(own.ctypes.data), False
    for at in range(own_at, own_at + 4 * POSTS**2, 4 * LANES):
        store_floats(at, _heights(curve, load_floats(at)))
    for row in range(POSTS):
        line = own[row * POSTS :]
        for column in range(POSTS - 2):
            bends |= abs(line[column] - line[column + 1] - line[column + 1] + line[column + 2]) > MAX_BEND
    for post in range(POSTS * (POSTS - 2)):
        bends |= abs(own[post] - own[post + POSTS] - own[post + POSTS] + own[post + 2 * POSTS]) > MAX_BEND
    for row in range(0 if bends else POSTS):
        for column in range(POSTS):
            posts[row, column] += own[row * POSTS + column] * weight
    return not bends


@helper
def add_bumps(
    batch: Array,
    weights: Array,
    count: int,
    source: Any,
    widest: float,
    clip: Any,
    places: Array,
    squares: Array,
    posts: Array,
    sums: Array,
) -> None:
    curve = np.int64(source.profile.ctypes.data), np.int64(source.pieces.ctypes.data) * source.pieces_fit
    squares_at = np.int64(squares.ctypes.data)
    for index in range(count):
        radius = batch[DIAMETER, index] * 0.5
        batch[FIRST, index] = within(np.ceil(batch[X, index] - radius), clip[0], clip[2])
        batch[END, index] = within(np.ceil(batch[Y, index] - radius), clip[1], clip[3])
        batch[PINCH, index] = KNOTS / radius**2
    if widest <= SMALL_PX:
        side, shares, pitch = math.ceil(widest), places[1], squares.strides[0]
        shares_at, weights_at = np.int64(shares.ctypes.data), np.int64(weights.ctypes.data)
        for index in range(count):
            places[0, index] = np.int32(batch[END, index] * STRIDE + batch[FIRST, index])
        for offset in range(side):
            for index in range(count):
                squares[offset, index] = (batch[FIRST, index] + offset - batch[X, index]) ** 2 * batch[PINCH, index]
        for row in range(side):
            for index in range(count):
                squares[side, index] = (batch[END, index] + row - batch[Y, index]) ** 2 * batch[PINCH, index]
            for offset in range(side):
                for at in range(0, 4 * count, 4 * LANES):
                    square = load_floats(squares_at + offset * pitch + at) + load_floats(squares_at + side * pitch + at)
                    store_words(shares_at + at, _shares(curve, square, to_floats(load_words(weights_at + at))))
                shifted = sums[row * STRIDE + offset :]
                for index in range(count):
                    shifted[places[0, index]] += shares[index]
        return
    sums_at = np.int64(sums.ctypes.data)
    for index in range(count):
        x, y, radius, pinch = batch[X, index], batch[Y, index], batch[DIAMETER, index] * 0.5, batch[PINCH, index]
        first, weight = batch[FIRST, index], weights[index]
        if widest >= VAST_PX and _add_to_posts(curve, x, y, pinch, weight, squares[0], posts):
            continue
        columns = int(within(x + radius + 1, first, clip[2]) - first)
        for offset in range(columns + LANES):
            squares[0, offset] = (first + np.int32(offset) - x) ** 2 * pinch
        for row in range(int(batch[END, index]), int(within(y + radius + 1, 0.0, clip[3]))):
            down, line_at = np.float32((row - y) ** 2 * pinch), sums_at + 4 * (row * STRIDE + int(first))
            for at in range(0, 4 * columns, 4 * LANES):
                shares_here = _shares(curve, load_floats(squares_at + at) + down, weight)
                store_words(line_at + at, load_words(line_at + at) + shares_here)
