"""How far the example strays from its mean under a block's strips.

Against unrelated strips, a bland part of the example has the least error, so plain matching copies those parts over
and over and loses contrast. Dividing the error by what chance would give there removes that bias.
"""

from functools import lru_cache

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled

STRENGTH = 0.7
"""At 1, strong parts would win instead, since they gain more from a chance likeness."""


@compiled
def _under(sums: Array, strips: Array, candidates: Array, energies: Array) -> None:
    for block in range(len(candidates)):
        for _, _, inset_x, inset_y, width, height in strips[block]:
            for index in range(candidates.shape[1] if width else 0):
                x, y = candidates[block, index, 0] + inset_x, candidates[block, index, 1] + inset_y
                energies[block, index] += (
                    sums[y + height, x + width] - sums[y, x + width] - sums[y + height, x] + sums[y, x]
                )


def evening(energies: Array, usual: Array | float, power: int) -> Array:
    """The factor for errors, under 2, where strips have these energies."""
    factors = (1 + STRENGTH) * usual / (usual + STRENGTH * energies)
    return np.asarray(factors if power == 2 else np.sqrt(factors))


class Energies:
    def __init__(self, guide: Array, usable: Array | None, block: tuple[int, int]) -> None:
        levels = guide if usable is None else guide[usable]
        self.level = round(float(levels.mean()))
        self._usual = max(float(np.square(levels.astype(np.int32) - self.level).mean()), 1.0)
        self._sums = np.zeros(np.add(guide.shape, 1), np.int64)
        np.cumsum(np.square(guide.astype(np.int32) - self.level), 0, out=self._sums[1:, 1:])
        np.cumsum(self._sums, 1, out=self._sums)
        self._corners = guide.shape[0] - block[1] + 1, guide.shape[1] - block[0] + 1
        self._everywhere = lru_cache(16)(self._map_for)

    def usual(self, strips: Array) -> Array:
        return np.asarray(self._usual * (strips[..., 4] * strips[..., 5]).sum(axis=-1))

    def add_to(self, energies: Array, strips: Array, candidates: Array) -> None:
        _under(self._sums, strips, candidates, energies)

    def _map_for(self, rectangles: bytes) -> tuple[Array, float]:
        (rows, columns), energy = self._corners, np.zeros(self._corners, np.int64)
        for x, y, width, height in np.frombuffer(rectangles, np.int32).reshape(-1, 4).tolist():
            for down, across, sign in ((0, 0, 1), (height, width, 1), (0, width, -1), (height, 0, -1)):
                energy += sign * self._sums[y + down :, x + across :][:rows, :columns]
        return energy.astype(np.float32), float(energy.max())

    def everywhere(self, strips: Array) -> tuple[Array, float]:
        """For one block's strips: the energy at each corner, and the greatest."""
        return self._everywhere(strips[:, 2:].tobytes())
