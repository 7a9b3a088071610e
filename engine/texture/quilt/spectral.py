"""Correlation of a block with the example at every corner at once, by FFT."""

import numpy as np
import scipy

from plumbago.kernels.cpu.lanes import LANES, aligned_zeros, fused, load_floats, store_floats
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled

MAX_DIRECT_ROWS = 80
"""Up to this height, summing a block's rows beats transforming the columns too."""
ROWS_TOGETHER = 2


@compiled
def _lay_strips(wanted: Array, strips: Array, level: int, template: Array) -> float:
    """Returns their energy."""
    energy = 0
    for x, y, inset_x, inset_y, width, height in strips:
        for row in range(height):
            for column in range(width):
                value = int(np.int64(wanted[y + row, x + column])) - level
                template[inset_y + row, inset_x + column] += value
                energy += value * value
    return float(energy)


@compiled
def _sum_rows(example: Array, template: Array, sums: Array) -> None:
    """sums[y] = the sum over r of example[y + r] * conj(template[r]), for spectra of rows.

    `example` is (frequencies / LANES, rows, 2, LANES): real parts, then imaginary.
    """
    own, done, size = (
        np.zeros((len(template), 2, LANES), np.float32),
        np.empty((ROWS_TOGETHER, 2, LANES), np.float32),
        8 * LANES,
    )
    for group in range(len(example)):
        count = min(LANES, template.shape[1] - group * LANES)
        for row in range(len(template)):
            for lane in range(count):
                value = template[row, group * LANES + lane]
                own[row, 0, lane], own[row, 1, lane] = value.real, value.imag
        for y in range(0, len(sums), ROWS_TOGETHER):
            at, half = np.int64(example.ctypes.data) + (group * example.shape[1] + y) * size, size // 2
            re0 = im0 = re1 = im1 = load_floats(at) * 0
            for row in range(len(template)):
                here, weights = at + row * size, np.int64(own.ctypes.data) + row * size
                weight = load_floats(weights)
                re0, im0 = fused(load_floats(here), weight, re0), fused(load_floats(here + half), weight, im0)
                re1, im1 = (
                    fused(load_floats(here + size), weight, re1),
                    fused(load_floats(here + size + half), weight, im1),
                )
                weight = load_floats(weights + half)
                re0, im0 = fused(load_floats(here + half), weight, re0), fused(load_floats(here), weight * -1, im0)
                re1, im1 = (
                    fused(load_floats(here + size + half), weight, re1),
                    fused(load_floats(here + size), weight * -1, im1),
                )
            for index, part in enumerate((re0, im0, re1, im1)):
                store_floats(np.int64(done.ctypes.data) + index * half, part)
            for row in range(min(ROWS_TOGETHER, len(sums) - y)):
                target = sums[y + row, 2 * group * LANES :]
                for lane in range(count):
                    target[2 * lane], target[2 * lane + 1] = done[row, 0, lane], done[row, 1, lane]


class Spectrum:
    def __init__(self, guide: Array, level: int, block: tuple[int, int]) -> None:
        """Values are taken about `level`, for precision."""
        self._block, self._level, self._rows = block, level, guide.shape[0] - block[1] + 1
        self._height, self._width = (scipy.fft.next_fast_len(side, real=True) for side in guide.shape)
        rows = scipy.fft.rfft(guide.astype(np.float32) - level, self._width)
        if block[1] > MAX_DIRECT_ROWS:
            self._spectrum = scipy.fft.fft(rows, self._height, axis=0)
        else:
            rows = np.pad(rows, ((0, ROWS_TOGETHER), (0, -rows.shape[1] % LANES))).reshape(
                len(rows) + ROWS_TOGETHER, -1, LANES
            )
            self._spectrum = aligned_zeros((rows.shape[1], len(rows), 2, LANES), np.float32)
            self._spectrum[...] = np.stack([rows.real, rows.imag], axis=2).swapaxes(0, 1)

    def correlation(self, wanted: Array, strips: Array) -> tuple[Array, float]:
        """With one block's strips, at each corner, with columns to spare; and the strips' own energy."""
        template = np.zeros((self._block[1], self._width), np.float32)
        energy = _lay_strips(wanted, strips, self._level, template)
        rows = scipy.fft.rfft(template)
        if self._block[1] > MAX_DIRECT_ROWS:
            product = np.conj(scipy.fft.fft(rows, self._height, axis=0))
            product *= self._spectrum
            sums = scipy.fft.ifft(product, axis=0, overwrite_x=True)[: self._rows]
        else:
            sums = np.empty((self._rows, rows.shape[1]), np.complex64)
            _sum_rows(self._spectrum, rows, sums.view(np.float32))
        return scipy.fft.irfft(sums, self._width), energy
