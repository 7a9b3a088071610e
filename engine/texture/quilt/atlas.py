"""The examples as one picture, and what blocks are matched on."""

from collections.abc import Sequence

import numpy as np

from plumbago.kernels.interface import Array

MIN_SHARE = 0.01
"""A colour component with less of the variance than this is not matched."""
SAMPLED_PIXELS = 2**18
ROWS_AT_ONCE = 256


def stacked(pictures: Sequence[Array]) -> Array:
    """(H, W, ...) arrays one below another, with a row of zeros between."""
    if len(pictures) == 1:
        return np.ascontiguousarray(pictures[0])
    shape = sum(len(picture) + 1 for picture in pictures), max(picture.shape[1] for picture in pictures)
    atlas, top = np.zeros((*shape, *pictures[0].shape[2:]), pictures[0].dtype), 0
    for picture in pictures:
        atlas[top : top + len(picture), : picture.shape[1]] = picture
        top += len(picture) + 1
    return atlas


def guides_of(pixels: Array, usable: Array | None) -> list[Array]:
    """The principal components of (H, W, C) pixels as bytes, on one scale, so that errors in them add up to the error
    in colour. Most textures need only the first, which rises with brightness."""
    flat = pixels.reshape(-1, pixels.shape[2]) if usable is None else pixels[usable]
    sample = flat[:: len(flat) // SAMPLED_PIXELS | 1].astype(np.float64)
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(sample.T)))
    axes = axes[:, variances >= MIN_SHARE * variances.sum()][:, ::-1] if variances.any() else axes
    axes = np.round(axes * np.where(axes.sum(axis=0) < 0, -1, 1), 3)  # rounded, so that machines agree
    low, high = np.percentile(sample @ axes, [0.05, 99.95], axis=0)  # a few hot pixels must not take all the levels
    if not (high > low).any():
        low, high = (flat @ axes).min(axis=0), (flat @ axes).max(axis=0)
    scale, guides = 255 / max((high - low).max(), 1e-30), np.empty((axes.shape[1], *pixels.shape[:2]), np.uint8)
    for top in range(0, len(pixels), ROWS_AT_ONCE):
        rows = pixels[top : top + ROWS_AT_ONCE]
        for guide, axis, start in zip(guides, axes.T, low, strict=True):
            component = sum(rows[..., channel] * weight for channel, weight in enumerate(axis))
            guide[top : top + ROWS_AT_ONCE] = np.clip((component - start) * scale + 0.5, 0, 255)
    return list(guides)
