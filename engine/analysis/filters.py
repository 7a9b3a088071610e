"""Edge and bar detectors: first and second derivatives of a Gaussian, steered to four directions."""

from typing import NamedTuple

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper, in_parallel

SIGMAS_PX = (0.7, 1.4, 2.8, 5.6)
DIRECTIONS = 4
_ANGLES = np.arange(DIRECTIONS) * np.pi / DIRECTIONS
_COS, _SIN = np.cos(_ANGLES), np.sin(_ANGLES)
_TO_EDGES = np.stack([_COS, _SIN], axis=1).astype(np.float32)
_TO_BARS = np.stack([_COS**2, 2 * _COS * _SIN, _SIN**2], axis=1).astype(np.float32)


class Responses(NamedTuple):
    edges: Array  # (DIRECTIONS, H, W)
    bars: Array  # (DIRECTIONS, H, W), positive on a light line

    @property
    def spots(self) -> Array:
        return np.asarray(self.bars[0] + self.bars[DIRECTIONS // 2])

    @property
    def energies(self) -> Array:
        return np.asarray(self.edges**2 + self.bars**2)


@helper
def _mirrored(place: int, side: int) -> int:
    place %= 2 * side
    return min(place, 2 * side - 1 - place)


@compiled
def _correlate(first: int, end: int, field: Array, taps: Array, is_down: bool, result: Array) -> None:
    (height, width), reach = field.shape, len(taps) // 2
    sums, padded = np.empty(width), np.empty(width + 2 * reach, np.float32)
    for y in range(first, end):
        if not is_down:
            row, inner = field[y], padded[reach:]
            for x in range(width):
                inner[x] = row[x]
            for x in range(reach):
                padded[x], inner[width + x] = row[_mirrored(x - reach, width)], row[_mirrored(width + x, width)]
        sums[:] = 0.0
        for at in range(len(taps)):
            line, tap = field[_mirrored(y + at - reach, height)] if is_down else padded[at:], taps[at]
            for x in range(width):
                sums[x] += tap * line[x]
        for x in range(width):
            result[y, x] = sums[x]


def correlated(field: Array, taps: Array, axis: int) -> Array:
    """As scipy's correlate1d for an odd number of taps, but a whole row at a time, which vectorises."""
    field, result = np.ascontiguousarray(field, np.float32), np.empty(field.shape, np.float32)
    in_parallel(_correlate, len(field), field, np.array(taps, float), axis == 0, result, grain=128, runs=1)
    return result


def means_of_nine(field: Array) -> Array:
    third = np.full(3, 1 / 3)
    return correlated(correlated(field, third, 0), third, 1)


def reach_px(sigma_px: float) -> int:
    return round(3 * sigma_px)


def responses(grey: Array, sigma_px: float) -> Responses:
    """On the scale of `grey`, whatever the sigma, and 0 where it is flat."""
    places = np.arange(-reach_px(sigma_px), reach_px(sigma_px) + 1) / sigma_px
    bell = np.exp(-(places**2) / 2)
    bell /= bell.sum()
    taps = bell, places * bell, (places**2 - bell @ places**2) * bell
    down = [correlated(grey, weights, axis=0) for weights in taps]

    def derivatives(order: int) -> Array:
        return np.stack([correlated(down[at], taps[order - at], axis=1) for at in range(order + 1)])

    return Responses(np.tensordot(_TO_EDGES, derivatives(1), 1), np.tensordot(-_TO_BARS, derivatives(2), 1))
