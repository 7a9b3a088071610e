"""Gradient noise in three dimensions, which may repeat along x and y, and is as exact far from the origin as near it.

Rays are traced in float32 about the corner of their block. Each axis of a lattice holds that corner's cell apart.
"""

from typing import Any

import numpy as np

from plumbago.kernels.cpu.lanes import clipped, floor, to_floats, to_words
from plumbago.kernels.hashing import FOR_HYPERTEXTURE, mixed_arrays
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import inlined, outlined
from plumbago.texture.hypertexture.vectors import Lanes, Triple, along, dot, filled, scaled

CURL, HAIRS, CHECKS, FIRST_OCTAVE = range(4)
"""What each lattice is for."""
MAX_OCTAVES = 8
LATTICES = FIRST_OCTAVE + MAX_OCTAVES
MEAN_MAGNITUDE, STEEPEST = 0.215, 2.0
"""Of the noise; its slope is by the cell, and is passed at about one point in ten thousand."""
AXIS = np.dtype(
    [
        ("per_unit", "f4"),
        ("shift", "f4"),
        ("from_join", "f4"),  # cells from the nearest place where the lattice repeats, and a half
        ("per_period", "f4"),  # 0 if it does not
        ("cell", "u4"),
        ("back", "u4"),  # minus the period
    ]
)


class Lattices:
    def __init__(self, seed: int, per_unit: Array, period: tuple[float, float] | None) -> None:
        """per_unit: (LATTICES, 3) cells in a unit of length. Each is rounded to fit the period, if there is one."""
        self.per_unit, self._cells = per_unit.astype(float), np.zeros(per_unit.shape, np.int64)
        if period:
            self._cells[:, :2] = np.maximum(np.rint(per_unit[:, :2] * period), 1)
            self.per_unit[:, :2] = self._cells[:, :2] / period
        key = mixed_arrays(np.uint64(seed), FOR_HYPERTEXTURE)
        keys = mixed_arrays(key, np.arange(per_unit.size)).reshape(per_unit.shape)
        self._shifts = (keys >> np.uint64(40)) * 2.0**-24  # or all octaves would be 0 at the same points
        self._shifts[CHECKS] = 0
        self._shifts[:, 2] += keys[:, 2] % np.uint64(2**32)

    def about(self, x: float, y: float) -> Array:
        """Three of AXIS for each lattice, for points that are measured from x, y."""
        cells, shifts = np.divmod(self.per_unit * (x, y, 0) + self._shifts, 1)
        periods, axes = np.maximum(self._cells, 1), np.empty(cells.shape, AXIS)
        cells = np.where(self._cells, (cells + periods // 2) % periods - periods // 2, cells)
        axes["per_unit"], axes["shift"], axes["from_join"] = self.per_unit, shifts, cells + 0.5
        axes["per_period"], axes["cell"], axes["back"] = (self._cells > 0) / periods, cells % 2**32, -periods % 2**32
        return axes.ravel()


@inlined
def _sides(axis: Any, place: Lanes, odd: np.uint32) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The keys of the lattice planes on both sides, the share of the way between them, and the second's weight."""
    place = place * axis.per_unit + axis.shift
    whole = floor(place)
    low = to_words(whole) + axis.cell
    high, share = low + 1, place - whole
    if axis.per_period:
        low = low + to_words(floor((whole + axis.from_join) * axis.per_period)) * axis.back
        high = high + to_words(floor((whole + axis.from_join + 1.0) * axis.per_period)) * axis.back
    return low * odd, high * odd, share, share * share * share * (share * (share * 6.0 - 15.0) + 10.0)


@inlined
def _cell(model: Any, lattice: int | np.int64, point: Triple) -> Any:
    return (
        _sides(model.axes[3 * lattice], point[0], np.uint32(0x8DA6B343)),
        _sides(model.axes[3 * lattice + 1], point[1], np.uint32(0xD8163841)),
        _sides(model.axes[3 * lattice + 2], point[2], np.uint32(0xCB1AB31F)),
    )


@inlined
def _arrow(key: Lanes) -> Triple:
    """A lattice point's random vector, with parts from -2^31 to 2^31."""
    bits = (key ^ (key >> 15)) * 0x2C1B3C6D
    bits = bits ^ (bits >> 16)
    return to_floats(bits), to_floats(bits << 10), to_floats(bits << 20)


@inlined
def _edge(key: Lanes, across: Any, y: Lanes, z: Lanes) -> Lanes:
    left, right, x, weight = across
    first = dot(_arrow(key + left), (x, y, z))
    return first + (dot(_arrow(key + right), (x - 1.0, y, z)) - first) * weight


@outlined
def noise(model: Any, lattice: int | np.int64, point: Triple) -> Lanes:
    """From -1 to 1."""
    across, (front, back, y, by_y), (below, above, z, by_z) = _cell(model, lattice, point)
    low, high = _edge(front + below, across, y, z), _edge(front + above, across, y, z - 1.0)
    low = low + (_edge(back + below, across, y - 1.0, z) - low) * by_y
    high = high + (_edge(back + above, across, y - 1.0, z - 1.0) - high) * by_y
    return clipped((low + (high - low) * by_z) * (1.4 / 2**31), -1.0, 1.0)


@outlined
def curl_at(model: Any, point: Triple) -> Triple:
    """Vector noise, with parts from -0.7 to 0.7. Blending the lattice's vectors costs a third of three noises."""
    (left, right, _, by_x), (front, back, _, by_y), (below, above, _, by_z) = _cell(model, np.int64(CURL), point)
    total = filled(0.0), filled(0.0), filled(0.0)
    for level, weight in ((below, 1.0 - by_z), (above, by_z)):
        for row, share in ((front + level, weight - weight * by_y), (back + level, weight * by_y)):
            total = along(along(total, _arrow(row + left), share - share * by_x), _arrow(row + right), share * by_x)
    return scaled(total, filled(0.7 / 2**31))
