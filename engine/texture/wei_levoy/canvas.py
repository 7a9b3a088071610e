"""One level of the picture being grown, and how it starts."""

from typing import NamedTuple

import numpy as np

from plumbago.kernels.hashing import FOR_WEI_LEVOY, mixed_arrays
from plumbago.kernels.interface import Array


class Canvas(NamedTuple):
    """An odd side has one pixel fewer than its parents have children, so one is skipped in each column or row."""

    sources: Array  # (H, W, 2) int32: y and x in the example
    pixels: Array  # (H, W, C) uint8
    skipped_rows: Array  # (W,) int64; H where none is
    skipped_columns: Array  # (H,) int64; W where none is


def _draws(seed: int, stream: int, count: int) -> Array:
    key = mixed_arrays(mixed_arrays(np.uint64(seed), FOR_WEI_LEVOY), stream)
    return np.asarray(mixed_arrays(key, np.arange(count, dtype=np.uint64)) >> np.uint64(1), np.int64)


def _canvas(pixels: Array, sources: Array, skipped_rows: Array, skipped_columns: Array) -> Canvas:
    sources = np.ascontiguousarray(sources, np.int32)
    return Canvas(sources, pixels[sources[..., 0], sources[..., 1]], skipped_rows, skipped_columns)


def white_noise(pixels: Array, shape: tuple[int, int], seed: int) -> Canvas:
    """Pixels from anywhere in the example."""
    height, width = shape
    sources = _draws(seed, 0, 2 * height * width).reshape(height, width, 2) % pixels.shape[:2]
    return _canvas(pixels, sources, np.full(width, height), np.full(height, width))


def _skipped(side: int, length: int, seed: int, axis: int) -> Array:
    """A closed random walk, since a straight line of skips would show."""
    if side % 2 == 0:
        return np.full(length, side)
    walk = np.cumsum(_draws(seed, 2 * side + axis, length) % 7 - 3)
    walk = (walk - walk[-1] * np.arange(1, length + 1) // length + side // 2) % (2 * side)
    return np.asarray(np.minimum(walk, 2 * side - walk))


def doubled(canvas: Canvas, pixels: Array, shape: tuple[int, int], seed: int) -> Canvas:
    """Each pixel's children are its source's children."""
    height, width = shape
    skipped_rows, skipped_columns = _skipped(height, width, seed, 0), _skipped(width, height, seed, 1)
    y, x = np.arange(height, dtype=np.int32)[:, None], np.arange(width, dtype=np.int32)
    y, x = y + (y >= skipped_rows), x + (x >= skipped_columns[:, None])
    sources = 2 * canvas.sources.reshape(-1, 2).take((y >> 1) * canvas.sources.shape[1] + (x >> 1), axis=0)
    sources[..., 0] += y & 1
    sources[..., 1] += x & 1
    return _canvas(pixels, sources, skipped_rows, skipped_columns)
