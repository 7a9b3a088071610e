"""Turns heights into the paper words that kernels read."""

import numpy as np
import scipy
from numpy.typing import NDArray

from plumbago.kernels.interface import CAPACITY, DRAG_COS, DRAG_SIN, HEIGHT, MOTTLE, SWELL, Array, Field

DRAG_MM = 0.7
"""Grain finer than this is smeared along the stroke."""
SWELL_MM = 0.3
"""Relief that survives a blur of this deviation is wide enough for a point to follow."""
HEIGHT_RANGE = 8.0
"""Deviations between the heights that the grain equations call 0 and 1."""


def corners(heights: Array) -> Array:
    """The four heights of each grain, (4, H - 1, W - 1)."""
    return np.stack([heights[:-1, :-1], heights[1:, :-1], heights[1:, 1:], heights[:-1, 1:]])


def gathered(shares: Array) -> Array:
    """For a value at each corner of each grain, as `corners` orders them, the sum at each height."""
    sums = np.zeros((shares.shape[1] + 1, shares.shape[2] + 1), shares.dtype)
    sums[:-1, :-1] += shares[0]
    sums[1:, :-1] += shares[1]
    sums[1:, 1:] += shares[2]
    sums[:-1, 1:] += shares[3]
    return sums


def unit_heights(deviations: Array) -> Array:
    return np.asarray(np.clip(0.5 + deviations / HEIGHT_RANGE, 0, 1))


def capacity(deviations: Array) -> Array:
    """The lead that each height can hold, about 1: a share of its four grains, more where it is their high corner."""
    grains = corners(np.pad(unit_heights(deviations), 1, mode="edge")) + np.float32(0.15)
    volume = grains.max(axis=0) - grains.mean(axis=0)
    held = gathered((1 + 2 * volume) * grains / grains.sum(axis=0))[1:-1, 1:-1]
    return np.asarray(held / held.mean())


def drag(height: Array, per_mm: float) -> tuple[Array, Array]:
    """Two fields that steer a smear: adding them, weighted by cos and sin of twice a heading, blurs along it."""
    down = scipy.fft.fftfreq(height.shape[0], 1 / per_mm).astype(np.float32)[:, None]
    across = scipy.fft.rfftfreq(height.shape[1], 1 / per_mm).astype(np.float32)
    squared = np.maximum(across**2 + down**2, 1e-12)
    spectrum = scipy.fft.rfft2(height) * (np.expm1(-squared * DRAG_MM**2) / squared)
    return scipy.fft.irfft2(spectrum * (across**2 - down**2), height.shape), scipy.fft.irfft2(
        spectrum * (2 * across * down), height.shape
    )


def _bits(values: Array, field: Field) -> NDArray[np.uint32]:
    codes = np.clip(np.rint(values / field.step + field.zero), 0, field.mask).astype(np.uint32)
    return np.asarray(codes << field.shift)


def paper_words(height: Array, mottle: Array, per_mm: float) -> NDArray[np.uint32]:
    """Pack a height field and the unevenness of its colour, both in deviations."""
    words = _bits(height, HEIGHT) | _bits(mottle, MOTTLE) & ~np.uint32(CAPACITY.mask << CAPACITY.shift)
    words |= _bits(capacity(height), CAPACITY) | _bits(scipy.ndimage.gaussian_filter(height, SWELL_MM * per_mm), SWELL)
    for values, field in zip(drag(height, per_mm), (DRAG_COS, DRAG_SIN), strict=True):
        words |= _bits(values, field)
    return words
