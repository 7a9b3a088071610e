"""Smooth patterns: each pixel under a multiplier gets its weight times the profile."""

import math
from typing import Any

import numpy as np

from plumbago.kernels.cpu.spans import DIAMETER, END, FIRST, PINCH, STRIDE, X, Y, within
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import helper, inlined
from plumbago.kernels.multipliers import KNOTS, PLOT_SIDE

SMALL_PX, VAST_PX = 12, 1024
PITCH = 16
POSTS = PLOT_SIDE // PITCH + 1
MAX_BEND = 5e-4
"""Between posts, a profile whose second differences are within this is off by a quarter of it at most."""
_LAST = np.float32(KNOTS)


@inlined
def _height(profile: Array, place: np.float32) -> np.float32:
    place = place if place < _LAST else _LAST
    knot = np.int32(place)
    return np.float32(profile[np.uint32(knot), 0] + profile[np.uint32(knot), 1] * (place - np.float32(knot)))


@inlined
def _share(profile: Array, place: np.float32, weight: int) -> np.int32:
    return np.int32(np.rint(_height(profile, place) * np.float32(weight)))


@helper
def _add_to_posts(profile: Array, x: float, y: float, pinch: float, weight: int, posts: Array) -> bool:
    """One far larger than the plot is sampled sparsely, unless it bends there. Deep zooms have many."""
    sums, own = posts[0], posts[1]
    for row in range(POSTS):
        for column in range(POSTS):
            own[row, column] = _height(
                profile, np.float32(((column * PITCH - x) ** 2 + (row * PITCH - y) ** 2) * pinch)
            )
    for one in range(POSTS):
        for other in range(1, POSTS - 1):
            across = own[one, other - 1] - 2 * own[one, other] + own[one, other + 1]
            down = own[other - 1, one] - 2 * own[other, one] + own[other + 1, one]
            if max(abs(across), abs(down)) > MAX_BEND:
                return False
    for row in range(POSTS):
        for column in range(POSTS):
            sums[row, column] += own[row, column] * weight
    return True


@helper
def add_bumps(
    batch: Array,
    weights: Array,
    count: int,
    profile: Array,
    widest: float,
    clip: Any,
    places: Array,
    squares: Array,
    posts: Array,
    sums: Array,
) -> None:
    for index in range(count):
        radius = batch[DIAMETER, index] * 0.5
        batch[FIRST, index] = within(np.ceil(batch[X, index] - radius), clip[0], clip[2])
        batch[END, index] = within(np.ceil(batch[Y, index] - radius), clip[1], clip[3])
        batch[PINCH, index] = KNOTS / radius**2
    if widest <= SMALL_PX:
        side, shares = math.ceil(widest), places[1].view(np.int32)
        for index in range(count):
            places[0, index] = np.int32(batch[END, index] * STRIDE + batch[FIRST, index])
        for offset in range(side):
            for index in range(count):
                squares[offset, index] = (batch[FIRST, index] + offset - batch[X, index]) ** 2 * batch[PINCH, index]
        for row in range(side):
            for index in range(count):
                squares[side, index] = (batch[END, index] + row - batch[Y, index]) ** 2 * batch[PINCH, index]
            for offset in range(side):
                for index in range(count):
                    shares[index] = _share(profile, squares[offset, index] + squares[side, index], weights[index])
                shifted = sums[row * STRIDE + offset :]
                for index in range(count):
                    shifted[places[0, index]] += shares[index]
        return
    shares = places[1].view(np.int32)
    for index in range(count):
        x, y, radius, pinch = batch[X, index], batch[Y, index], batch[DIAMETER, index] * 0.5, batch[PINCH, index]
        first, weight = batch[FIRST, index], weights[index]
        if widest >= VAST_PX and _add_to_posts(profile, x, y, pinch, weight, posts):
            continue
        columns = (int(within(x + radius + 1, first, clip[2]) - first) + 7) & ~7  # whole vectors
        for offset in range(columns):
            squares[0, offset] = (first + np.int32(offset) - x) ** 2 * pinch
        for row in range(int(batch[END, index]), int(within(y + radius + 1, 0.0, clip[3]))):
            down, line = np.float32((row - y) ** 2 * pinch), sums[row * STRIDE + int(first) :]
            for offset in range(columns):
                line[offset] += _share(profile, squares[0, offset] + down, weight)
