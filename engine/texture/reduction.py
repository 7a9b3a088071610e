"""Less of an example to learn from: its middle, its principal colours, and its Gaussian pyramid."""

from dataclasses import replace

import numpy as np

from plumbago.errors import PlumbagoError, warn
from plumbago.formats.images import Picture
from plumbago.kernels.interface import Array

BURT_MASK = np.array([0.05, 0.25, 0.4, 0.25, 0.05], np.float32)
MIN_VARIANCE_SHARE = 0.01
"""Of the first principal colour's, for another to count."""


def middle_of(example: Picture, max_side: int) -> Picture:
    if max(example.size) <= max_side:
        return example
    left, top = (max(side - max_side, 0) // 2 for side in example.size)
    middle = replace(example, pixels=example.pixels[top : top + max_side, left : left + max_side])
    used = "{}: only its middle {}x{} pixels are used".format(example.name, *middle.size)
    if (middle.pixels == middle.pixels[0, 0]).all():
        raise PlumbagoError(f"{used}, and they are flat; crop it to a part that has texture")
    warn(f"{used}; shrink it if its features are larger than that")
    return middle


def colour_axes(pixels: Array, min_share: float = MIN_VARIANCE_SHARE) -> tuple[Array, Array]:
    """The mean of (H, W, C) pixels, and unit directions (count, C) along which they vary without correlation.

    The strongest is first, and those with less than `min_share` of its variance are left out.
    """
    colours = pixels.reshape(-1, pixels.shape[2]).astype(float)
    mean = colours.mean(axis=0)
    colours -= mean
    variances, axes = np.linalg.eigh(np.einsum("ni,nj->ij", colours, colours))
    axes = axes.T[variances >= min_share * variances[-1]][::-1]
    return mean, axes * np.sign(
        np.take_along_axis(axes, np.abs(axes).argmax(1)[:, None], 1)
    )  # libraries differ in sign


def principal_colours(pixels: Array) -> Array:
    """(H, W, C) pixels, centred and turned so that their channels are uncorrelated: strongest first, none faint."""
    mean, axes = colour_axes(pixels)
    return np.asarray(np.einsum("yxc,kc->yxk", pixels - mean, axes), np.float32)


def gaussian_pyramid(pixels: Array, count: int) -> list[Array]:
    """Finest first. Pixel (y, x) of a level lies over (2y, 2x) of the one before."""
    from scipy.ndimage import correlate1d  # slow to import

    levels = [pixels]
    for _ in range(count - 1):
        rows = correlate1d(levels[-1], BURT_MASK, axis=0, mode="mirror")[::2]
        levels.append(correlate1d(rows, BURT_MASK, axis=1, mode="mirror")[:, ::2])
    return levels


def levels_down_to(least_side: int, size: tuple[int, int]) -> int:
    """How many a pyramid can have, whose coarsest is no narrower than `least_side`; one at least."""
    return max((min(size) // least_side).bit_length(), 1)
