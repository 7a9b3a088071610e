"""A footprint's profile across a stroke: at each knot, where the contact begins and ends, and its mean pressure."""

import math
from typing import Any

import numpy as np

from plumbago.kernels.cpu.lanes import (
    LANES,
    least,
    magnitude,
    most,
    patch_columns,
    spread,
    store_floats,
    where_positive,
)
from plumbago.kernels.interface import KNOTS, Array
from plumbago.kernels.jit import helper, inlined

EDGE_INSET = 0.04
"""The outer knots lie this share of the width inside the outline, where its chord is not yet zero."""
_FAR = 1e30


@inlined
def _triangle(index: int, corners: int) -> tuple[int, int, int]:
    """The fan around vertex 0, then the band between the two rings."""
    kind = int(index >= corners) + int(index >= 2 * corners)
    here = index - kind * corners + 1
    following = here + 1 if here < corners else 1
    if kind == 0:
        return 0, here, following
    return (here, here + corners, following) if kind == 1 else (following, here + corners, following + corners)


@inlined
def _faces_paper(mesh: Array, a: int, b: int, c: int) -> bool:
    """By its signed area; the other faces are hidden behind these."""
    area = (mesh[b, 0] - mesh[a, 0]) * (mesh[c, 1] - mesh[a, 1]) - (mesh[b, 1] - mesh[a, 1]) * (mesh[c, 0] - mesh[a, 0])
    return bool(area > 0 and max(mesh[a, 2], mesh[b, 2], mesh[c, 2]) > 0)


@inlined
def _slopes(mesh: Array, a: int, b: int) -> tuple[float, float]:
    """Of x and of pressure against y, along an edge that runs toward +y."""
    per_y = 1 / max(mesh[b, 1] - mesh[a, 1], 1e-12)
    return (mesh[b, 0] - mesh[a, 0]) * per_y, (mesh[b, 2] - mesh[a, 2]) * per_y


@inlined
def _add_chords(mesh: Array, a: int, b: int, c: int, first: float, spacing: float, chords: Array) -> None:
    """For a triangle whose vertices are in order of y. It has no branches, so that the knots are done at once."""
    x, top, middle, bottom, pressure = mesh[a, 0], mesh[a, 1], mesh[b, 1], mesh[c, 1], mesh[a, 2]
    bend_x, bend_pressure = mesh[b, 0], mesh[b, 2]
    whole, upper, lower = _slopes(mesh, a, c), _slopes(mesh, a, b), _slopes(mesh, b, c)
    for knot in range(KNOTS):
        y = first + knot * spacing
        above, below = min(y - middle, 0.0), max(y - middle, 0.0)
        x0, p0 = x + whole[0] * (y - top), pressure + whole[1] * (y - top)
        x1, p1 = bend_x + upper[0] * above + lower[0] * below, bend_pressure + upper[1] * above + lower[1] * below
        touches = (top <= y) & (y < bottom) & (max(p0, p1) > 0)
        lifts_off = x0 + (x1 - x0) * p0 / (p0 - p1)
        x0, x1 = lifts_off if p0 < 0 else x0, lifts_off if p1 < 0 else x1
        chords[0, knot] = min(chords[0, knot], min(x0, x1) if touches else math.inf)
        chords[1, knot] = max(chords[1, knot], max(x0, x1) if touches else -math.inf)
        chords[2, knot] += abs(x1 - x0) * (max(p0, 0.0) + max(p1, 0.0)) / 2 if touches else 0.0


@inlined
def _knots(low: float, high: float) -> tuple[float, float]:
    """The first, and their spacing."""
    return low + EDGE_INSET * (high - low), (1 - 2 * EDGE_INSET) * (high - low) / (KNOTS - 1)


@inlined
def _crossing(mesh: Array, a: int, b: int, y: Any) -> tuple[Any, Any, Any]:
    """For the edge from a to b: 1 or -1 where it crosses y, by its direction, and else 0; and x and pressure there."""
    from_a, from_b, one = y - mesh[a, 1], y - mesh[b, 1], spread(1.0)
    sign = where_positive(from_a, one, one - one) - where_positive(from_b, one, one - one)
    share = least(magnitude(from_a) / most(magnitude(from_a - from_b), 1 / _FAR), 1)
    return sign, share * (mesh[b, 0] - mesh[a, 0]) + mesh[a, 0], share * (mesh[b, 2] - mesh[a, 2]) + mesh[a, 2]


@inlined
def _slice_fan(mesh: Array, y: Any, chords: Array) -> None:
    """Where every triangle lies wholly on the paper, a chord of one runs between the two edges that cross y."""
    back, front, load, last = spread(_FAR), spread(-_FAR), spread(0.0), len(mesh) - 1
    spoke = _crossing(mesh, 0, last, y)
    for corner in range(1, len(mesh)):
        rim, following = _crossing(mesh, last, corner, y), _crossing(mesh, 0, corner, y)
        length = spoke[0] * spoke[1] + rim[0] * rim[1] - following[0] * following[1]
        pressures = magnitude(spoke[0]) * spoke[2] + magnitude(rim[0]) * rim[2] + magnitude(following[0]) * following[2]
        load = load + length * pressures * 0.5
        back = where_positive(magnitude(rim[0]), least(back, rim[1]), back)
        front = where_positive(magnitude(rim[0]), most(front, rim[1]), front)
        spoke, last = following, corner
    at = np.int64(chords.ctypes.data)
    store_floats(at, back)
    store_floats(at + 4 * LANES, front)
    store_floats(at + 8 * LANES, load)


@helper
def _slice_mesh(mesh: Array, corners: int, chords: Array) -> tuple[float, float]:
    triangles = corners if len(mesh) == corners + 1 else 3 * corners
    low, high = math.inf, -math.inf
    for index in range(triangles):
        a, b, c = _triangle(index, corners)
        if _faces_paper(mesh, a, b, c):
            for one, other in ((a, b), (b, c), (c, a)):
                if mesh[one, 2] > 0:
                    low, high = min(low, mesh[one, 1]), max(high, mesh[one, 1])
                if (mesh[one, 2] > 0) != (mesh[other, 2] > 0):
                    y = mesh[one, 1] + (mesh[other, 1] - mesh[one, 1]) * mesh[one, 2] / (mesh[one, 2] - mesh[other, 2])
                    low, high = min(low, y), max(high, y)
    first, spacing = _knots(low, high)

    for knot in range(KNOTS):
        chords[0, knot], chords[1, knot], chords[2, knot] = math.inf, -math.inf, 0.0
    for index in range(triangles):
        a, b, c = _triangle(index, corners)
        if not _faces_paper(mesh, a, b, c):
            continue
        a, b = (a, b) if mesh[a, 1] <= mesh[b, 1] else (b, a)
        b, c = (b, c) if mesh[b, 1] <= mesh[c, 1] else (c, b)
        a, b = (a, b) if mesh[a, 1] <= mesh[b, 1] else (b, a)
        _add_chords(mesh, a, b, c, first, spacing, chords)
    return first, spacing


@helper
def profile(mesh: Array, corners: int, chords: Array) -> tuple[float, float]:
    """Slice a footprint that moves along +x. Returns where its width starts, and that width.

    Fills chords, (3, LANES) float32, with the back, the front and the mean pressure of the contact at each knot.
    """
    is_plain_fan, last, low, high = len(mesh) == corners + 1, corners, math.inf, -math.inf
    for corner in range(1, corners + 1):
        is_plain_fan &= _faces_paper(mesh, 0, last, corner) and min(mesh[0, 2], mesh[corner, 2]) > 0
        last, low, high = corner, min(low, mesh[corner, 1]), max(high, mesh[corner, 1])
    if is_plain_fan:
        first, spacing = _knots(low, high)
        _slice_fan(mesh, patch_columns() * spacing + first, chords)
    else:
        first, spacing = _slice_mesh(mesh, corners, chords)
    for knot in range(KNOTS):
        if chords[1, knot] > chords[0, knot]:
            chords[2, knot] /= chords[1, knot] - chords[0, knot]
        else:
            chords[0, knot] = chords[1, knot] = 0.0
    return first, spacing * (KNOTS - 1)
