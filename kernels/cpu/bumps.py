"""Smooth patterns: each pixel under a multiplier gets its weight times the profile.

A `square` is that of the distance from its centre, scaled so that the rim is at PIECES.
"""

import math
from typing import Any

import numpy as np

from plumbago.kernels.cpu.lanes import (
    LANES,
    address_of,
    clipped,
    floor,
    fused,
    gather_pairs,
    least,
    load_floats,
    load_words,
    pick,
    store_floats,
    store_words,
    to_floats,
    to_words,
    where_positive,
)
from plumbago.kernels.cpu.scratch import PITCH, POSTS, STRIDE
from plumbago.kernels.cpu.spans import within
from plumbago.kernels.jit import helper, inlined
from plumbago.kernels.multipliers import KNOTS, PIECES, TERMS

VAST_PX = 1024
MAX_BEND = 5e-4
"""Between posts, a profile whose second differences are within this is off by a quarter of it at most."""


@inlined
def curve_of(source: Any) -> Any:
    """The address of the profile, how many terms its pieces need, and all TERMS of them, which stay in registers."""
    at, size = address_of(source.pieces), 4 * LANES
    return (
        address_of(source.profile),
        source.pieces_fit,
        (
            load_floats(at),
            load_floats(at + size),
            load_floats(at + 2 * size),
            load_floats(at + 3 * size),
            load_floats(at + 4 * size),
            load_floats(at + 5 * size),
            load_floats(at + 6 * size),
        ),
    )


@inlined
def _heights(curve: Any, squares: Any) -> Any:
    """Spare lanes may hold anything. A gather costs more than a polynomial."""
    profile_at, needed, terms = curve
    if not needed:
        places = clipped(squares * (KNOTS / PIECES), 0.0, float(KNOTS))
        knots = to_words(places)
        heights, rises = gather_pairs(profile_at, knots)
        return heights + rises * (places - to_floats(knots))
    pieces = to_words(least(squares, PIECES - 1.0))
    rest = squares - to_floats(pieces)
    heights = pick(terms[3], pieces)
    if needed == TERMS:
        higher = fused(fused(pick(terms[0], pieces), rest, pick(terms[1], pieces)), rest, pick(terms[2], pieces))
        heights = fused(higher, rest, heights)
    heights = fused(heights, rest, pick(terms[4], pieces))
    heights = fused(fused(heights, rest, pick(terms[5], pieces)), rest, pick(terms[6], pieces))
    return where_positive(PIECES - squares, heights, to_floats(pieces & 0))


@inlined
def shares_at(curve: Any, squares: Any, weights: Any) -> Any:
    return to_words(floor(_heights(curve, squares) * weights + 0.5))


@inlined
def _add_to_posts(curve: Any, x: float, y: float, pinch: float, weight: int, work: Any) -> bool:
    """One far larger than the plot is sampled sparsely, unless it bends there. Deep zooms have many."""
    own, bends = work.squares, False
    for row in range(POSTS):
        for column in range(POSTS):
            right, down = column * PITCH - x, row * PITCH - y
            own[row * POSTS + column] = (right * right + down * down) * pinch
    for at in range(address_of(own), address_of(own) + 4 * POSTS * POSTS, 4 * LANES):
        store_floats(at, _heights(curve, load_floats(at)))
    for row in range(POSTS):
        for column in range(POSTS - 2):
            at = row * POSTS + column
            bends |= abs(own[at] - own[at + 1] - own[at + 1] + own[at + 2]) > MAX_BEND
    for at in range(POSTS * (POSTS - 2)):
        bends |= abs(own[at] - own[at + POSTS] - own[at + POSTS] + own[at + 2 * POSTS]) > MAX_BEND
    for row in range(0 if bends else POSTS):
        for column in range(POSTS):
            work.posts[row, column] += own[row * POSTS + column] * weight
    return not bends


@helper
def add_bumps(work: Any, count: int, source: Any, diameter: float, widest: float, clip: Any) -> None:
    curve, squares_at, sums_at = curve_of(source), address_of(work.squares), address_of(work.sums)
    for index in range(count):
        x, y, weight, radius = work.x[index], work.y[index], work.weight[index], diameter / math.sqrt(work.u[index]) / 2
        pinch = PIECES / (radius * radius)
        if widest >= VAST_PX and _add_to_posts(curve, x, y, pinch, weight, work):
            continue
        first = within(np.ceil(x - radius), clip[0], clip[2])
        columns = int(within(x + radius + 1, first, clip[2]) - first)
        for offset in range(columns + LANES):
            right = first + np.int32(offset) - x
            work.squares[offset] = right * right * pinch
        for at in range(0, columns, LANES):
            # Only the rows that these columns' part of the disc reaches.
            gap = max(first + at - x, x - (first + at + LANES - 1), 0.0)
            half, across = math.sqrt(max(radius * radius - gap * gap, 0.0)), load_floats(squares_at + 4 * at)
            top, bottom = within(np.ceil(y - half), clip[1], clip[3]), within(y + half + 1, 0.0, clip[3])
            line_at = sums_at + 4 * (int(top) * STRIDE + int(first) + at)
            for row in range(int(bottom) - int(top)):
                down = top + row - y
                shares = shares_at(curve, across + np.float32(down * down * pinch), weight)
                store_words(line_at + 4 * STRIDE * row, load_words(line_at + 4 * STRIDE * row) + shares)
