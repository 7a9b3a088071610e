"""Edge and bar detectors: first and second derivatives of a Gaussian, steered to four directions."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from plumbago.kernels.interface import Array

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


def reach_px(sigma_px: float) -> int:
    return round(3 * sigma_px)


def responses(grey: Array, sigma_px: float) -> Responses:
    """On the scale of `grey`, whatever the sigma, and 0 where it is flat."""
    places = np.arange(-reach_px(sigma_px), reach_px(sigma_px) + 1) / sigma_px
    bell = np.exp(-(places**2) / 2)
    bell /= bell.sum()
    taps = bell, places * bell, (places**2 - bell @ places**2) * bell
    down = [ndimage.correlate1d(grey, weights, axis=0) for weights in taps]

    def derivatives(order: int) -> Array:
        return np.stack([ndimage.correlate1d(down[at], taps[order - at], axis=1) for at in range(order + 1)])

    return Responses(np.tensordot(_TO_EDGES, derivatives(1), 1), np.tensordot(-_TO_BARS, derivatives(2), 1))
