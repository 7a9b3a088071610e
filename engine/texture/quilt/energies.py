"""How far the example strays from its mean under a block's strips.

Against unrelated strips, a bland part of the example has the least error, so plain matching copies those parts over
and over and loses contrast. Dividing the error by what chance would give there removes that bias.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, inlined

STRENGTH = 0.7
"""At 1, strong parts would win instead, since they gain more from a chance likeness."""


@inlined
def _add_energies(sums: Array, stride: int, strips: Array, candidates: Array, energies: Array) -> None:
    """Those under one block's strips, at each of its candidates. `sums` is flat."""
    for side in range(len(strips)):
        inset, width, depth = strips[side, 3] * stride + strips[side, 2], strips[side, 4], strips[side, 5] * stride
        for index in range(len(candidates) if width else 0):
            at = candidates[index, 1] * stride + candidates[index, 0] + inset
            above = sums[np.uint64(at + width)] - sums[np.uint64(at)]
            energies[index] += sums[np.uint64(at + depth + width)] - sums[np.uint64(at + depth)] - above


def evening(energies: Any, usual: float) -> Any:
    """The factor for squared errors, under 2, where strips have these energies."""
    return (1 + STRENGTH) * usual / (usual + STRENGTH * energies)


_evening = inlined(evening)


@compiled
def even_out(
    first: int, end: int, sums: Array, strips: Array, variances: Array, power: int, candidates: Array, errors: Array
) -> None:
    """`sums` is the total of those of every guide's `Energies`, and `variances` lists theirs."""
    energies = np.empty(errors.shape[1], np.int64)
    for block in range(first, end):
        energies.fill(0)
        _add_energies(sums.ravel(), sums.shape[1], strips[block], candidates[block], energies)
        row, area, usual = errors[block], 0, 0.0
        for side in range(strips.shape[1]):
            area += strips[block, side, 4] * strips[block, side, 5]
        for guide in range(len(variances)):
            usual += variances[guide] * area
        for index in range(len(row)):
            factor = _evening(energies[index], usual)
            row[index] *= factor if power == 2 else math.sqrt(factor)


class Energies:
    def __init__(self, guide: Array, usable: Array | None, block: tuple[int, int]) -> None:
        levels = guide if usable is None else guide[usable]
        self.level = round(float(levels.mean()))
        self.variance = max(float(np.square(levels.astype(np.int32) - self.level).mean()), 1.0)
        self.sums = np.zeros(np.add(guide.shape, 1), np.int64)
        np.cumsum(np.square(guide.astype(np.int32) - self.level), 0, out=self.sums[1:, 1:])
        np.cumsum(self.sums, 1, out=self.sums)
        self._corners = guide.shape[0] - block[1] + 1, guide.shape[1] - block[0] + 1
        self._everywhere = lru_cache(16)(self._map_for)

    def usual(self, strips: Array) -> Array:
        return np.asarray(self.variance * (strips[..., 4] * strips[..., 5]).sum(axis=-1))

    def _map_for(self, rectangles: bytes) -> tuple[Array, float]:
        (rows, columns), energy = self._corners, np.zeros(self._corners, np.int64)
        for x, y, width, height in np.frombuffer(rectangles, np.int32).reshape(-1, 4).tolist():
            for down, across, sign in ((0, 0, 1), (height, width, 1), (0, width, -1), (height, 0, -1)):
                energy += sign * self.sums[y + down :, x + across :][:rows, :columns]
        return energy.astype(np.float32), float(energy.max())

    def everywhere(self, strips: Array) -> tuple[Array, float]:
        """For one block's strips: the energy at each corner, and the greatest."""
        return self._everywhere(strips[:, 2:].tobytes())
