"""Squared errors of a block at every corner at once, by FFT: the example's energy, less twice a correlation."""

from functools import lru_cache

import numpy as np
from scipy import fft

from plumbago.kernels.interface import Array

ROUNDING = 2e-6
"""Bounds float32's error, as a share of the energies involved."""


class Spectrum:
    def __init__(self, guide: Array, block: tuple[int, int]) -> None:
        self._block, self._level = block, round(float(guide.mean()))
        self._shape = tuple(fft.next_fast_len(side, real=True) for side in guide.shape)
        self._corners = guide.shape[0] - block[1] + 1, guide.shape[1] - block[0] + 1
        centred = guide.astype(np.float32) - self._level
        self._spectrum = fft.rfft2(-2 * centred, self._shape)
        self._sums = np.pad(np.square(centred).cumsum(0, np.float64).cumsum(1), ((1, 0), (1, 0)))
        self._energy = lru_cache(16)(self._energy_under)

    def _energy_under(self, rectangles: bytes) -> tuple[Array, float]:
        (rows, columns), energy = self._corners, np.zeros(self._corners)
        for x, y, width, height in np.frombuffer(rectangles, np.int32).reshape(-1, 4).tolist():
            for down, across, sign in ((0, 0, 1), (height, width, 1), (0, width, -1), (height, 0, -1)):
                energy += sign * self._sums[y + down :, x + across :][:rows, :columns]
        return energy.astype(np.float32), float(energy.max())

    def errors(self, wanted: Array, strips: Array) -> tuple[Array, float]:
        """For one block's strips: the error at each corner, and how far any may be off."""
        (width, height), own_energy = self._block, 0.0
        template = np.zeros((height, width), np.float32)
        for x, y, inset_x, inset_y, across, down in strips.tolist():
            if across:
                strip = wanted[y : y + down, x : x + across].astype(np.float32) - self._level
                template[inset_y : inset_y + down, inset_x : inset_x + across] += strip
                own_energy += float(np.square(strip).sum())
        # One axis at a time, to skip the rows that are all zero going in and those not wanted coming out.
        product = fft.fft(fft.rfft(template[::-1, ::-1], self._shape[1]), self._shape[0], axis=0)
        product *= self._spectrum
        rows = fft.ifft(product, axis=0, overwrite_x=True)[height - 1 :][: self._corners[0]]
        energy, greatest = self._energy(strips[:, 2:].tobytes())
        errors = fft.irfft(rows, self._shape[1])[:, width - 1 :][:, : self._corners[1]] + energy
        errors += own_energy
        return errors, ROUNDING * (greatest + own_energy) + 1
