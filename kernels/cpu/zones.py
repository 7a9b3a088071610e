"""Which zone owns a point, and whether a rectangle has one owner."""

import math
from typing import Any

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.kernels.jit import helper, inlined
from plumbago.kernels.multipliers import PLOT_SIDE, SLABS

LOT = 8
"""The side of the squares whose owners a plot keeps at hand."""
LOTS = PLOT_SIDE // LOT + 2
MIXED, UNKNOWN = -1, -2


@inlined
def _slab(zone: Any, y: float) -> int:
    return int(min(max((y - zone.bounds[1]) / (zone.bounds[3] - zone.bounds[1]) * SLABS, 0.0), SLABS - 1.0))


@inlined
def _ends(edges: Array, edge: int) -> tuple[float, float, float, float]:
    at = np.uint64(edge)
    return edges[at, 0], edges[at, 1], edges[at, 2], edges[at, 3]


@inlined
def _is_left(edges: Array, edge: int, x: float, y: float) -> bool:
    x0, y0, x1, y1 = _ends(edges, edge)
    return bool((x - x0) * (y1 - y0) < (y - y0) * (x1 - x0))


@inlined
def extent_of(zones: Array, zone: int, plot: Any, axis: int) -> tuple[float, float]:
    """In the plot's pixels, with room for rounding."""
    if zone <= 0:
        return -math.inf, math.inf
    bounds, origin, pixel = zones[zone].bounds, plot.origin[axis], plot.pixel[axis]
    slack = abs(origin) * 2.0**-50 + pixel
    return (bounds[axis] - origin - slack) / pixel, (bounds[axis + 2] - origin + slack) / pixel


@inlined
def owner_at(zones: Array, edges: Array, x: float, y: float) -> int:
    owner, index = 0, 1
    while index < len(zones):
        zone, inside = zones[index], False
        if zone.bounds[0] <= x <= zone.bounds[2] and zone.bounds[1] <= y <= zone.bounds[3]:
            slab = _slab(zone, y)
            for edge in range(zone.slabs[slab], zone.slabs[slab + 1]):
                _, top, _, bottom = _ends(edges, edge)
                inside ^= (top <= y) & (y < bottom) & _is_left(edges, edge, x, y)
        owner, index = (index, index + 1) if inside else (owner, zone.after)
    return owner


@helper
def sole_owner(zones: Array, edges: Array, left: float, top: float, right: float, bottom: float) -> int:
    """MIXED if any border crosses the rectangle."""
    for index in range(1, len(zones)):
        zone = zones[index]
        if zone.bounds[0] > right or zone.bounds[2] < left or zone.bounds[1] > bottom or zone.bounds[3] < top:
            continue
        for edge in range(zone.slabs[_slab(zone, top)], zone.slabs[_slab(zone, bottom) + 1]):
            x0, y0, x1, y1 = _ends(edges, edge)
            if y0 <= bottom and y1 >= top and min(x0, x1) <= right and max(x0, x1) >= left:
                lefts = int(_is_left(edges, edge, left, top)) + int(_is_left(edges, edge, right, top))
                if 0 < lefts + int(_is_left(edges, edge, left, bottom)) + int(_is_left(edges, edge, right, bottom)) < 4:
                    return MIXED
    return owner_at(zones, edges, left, top)


@inlined
def owner_in_plot(zones: Array, edges: Array, plot: Any, lots: Array, x: float, y: float) -> int:
    """Of a point in the plot's pixels. `lots`, LOTS x LOTS and at first UNKNOWN, spares most points the edges."""
    left, top, width, height = plot.origin[0], plot.origin[1], plot.pixel[0], plot.pixel[1]
    if -LOT <= x < PLOT_SIDE + LOT - 1 and -LOT <= y < PLOT_SIDE + LOT - 1:
        column, row = np.uint64(np.int32(x / LOT + 1)), np.uint64(np.int32(y / LOT + 1))
        if lots[row, column] == UNKNOWN:
            x0, y0 = left + (column * LOT - LOT - 0.01) * width, top + (row * LOT - LOT - 0.01) * height
            lots[row, column] = sole_owner(zones, edges, x0, y0, x0 + (LOT + 0.02) * width, y0 + (LOT + 0.02) * height)
        if lots[row, column] != MIXED:
            return int(lots[row, column])
    return owner_at(zones, edges, left + x * width, top + y * height)
