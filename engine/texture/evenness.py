"""Uneven lighting in a photo or a scan."""

import numpy as np
from scipy import ndimage

from plumbago.kernels.interface import Array


def trend_of(grey: Array) -> Array:
    """The quadratic surface that fits best."""
    down, across = (np.polynomial.legendre.legvander(np.linspace(-1, 1, side), 2) for side in grey.shape)
    fit = np.linalg.pinv(down).astype(np.float32) @ grey @ np.linalg.pinv(across).T
    return np.asarray((down @ fit).astype(np.float32) @ across.T.astype(np.float32))


def lighting_in(grey: Array, span_px: int) -> Array:
    """What varies more slowly than the span. A blur alone would miss a slope near the edges."""
    rest = grey - (trend := trend_of(grey))
    for _ in range(2):
        rest = ndimage.uniform_filter(rest, span_px)
    return np.asarray(rest + trend)


def evenly_lit(pixels: Array) -> Array:
    """(H, W, C) pixels of the same depth and mean, with alpha untouched."""
    result = pixels.copy()
    for channel in range(3 if pixels.shape[2] > 2 else 1):
        values = pixels[..., channel].astype(np.float32)
        lighting, mean = lighting_in(values, max(min(values.shape) // 6, 1)), values.mean()
        is_light = values.min() >= 0 and mean > 0  # light multiplies; a signed field can only be levelled
        even = values * mean / np.maximum(lighting, mean / 10) if is_light else values - lighting + mean
        is_float = pixels.dtype.kind == "f"
        result[..., channel] = even if is_float else np.clip(np.rint(even), 0, np.iinfo(pixels.dtype).max)
    return result
