"""A user's examples, masks and layers, checked and laid out as atlases of one shape."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.formats.images import Picture, brightness, white_of
from plumbago.kernels.interface import Array
from plumbago.texture.base import Layer
from plumbago.texture.evenness import trend_of
from plumbago.texture.quilt.atlas import stacked
from plumbago.texture.quilt.blocks import MIN_EXAMPLE_SIDE

STRAY_SHARE = 0.002
"""Fewer floats than this outside 0 to 1 are strays, which must not rescale all the others."""
UNEVEN_SHARE, MIN_JUDGED_SIDE = 0.25, 128


def warn_of_faults(example: Picture, flattened: bool) -> None:
    """Those that quilting would scatter all over the result."""
    pixels, message = example.pixels, ""
    if pixels.shape[2] in (2, 4) and not pixels[:: len(pixels) - 1, :: pixels.shape[1] - 1, -1].any():
        message = "is cut out, and its transparent surroundings will be copied too, unless a mask leaves them out"
    elif not flattened and min(example.size) >= MIN_JUDGED_SIDE:
        step = max(min(example.size) // 256, 1)
        grey = brightness(pixels[::step, ::step])
        if trend_of(grey).std() ** 2 > UNEVEN_SHARE * grey.std() ** 2:
            message = "is lit unevenly, so its blocks will show; the setting flatten evens it out"
    if message:
        warnings.warn(f"{example.name}: {message}", PlumbagoWarning, stacklevel=2)


def check_values(picture: Picture) -> None:
    if not max(-float(picture.pixels.min()), float(picture.pixels.max())) < 1e18:
        raise PlumbagoError(f"{picture.name} holds values that are NaN, infinite or beyond 1e18")


def check_example(picture: Picture, min_side: int = MIN_EXAMPLE_SIDE, use: str = "quilt") -> None:
    if min(picture.size) < min_side:
        size = "{}x{}".format(*picture.size)
        raise PlumbagoError(f"{picture.name}: {size} is too small to {use}; each side needs {min_side} pixels")
    check_values(picture)
    if (picture.pixels == picture.pixels[0, 0]).all():
        raise PlumbagoError(f"{picture.name} is flat: all its pixels are the same, so it has no texture")


def check_same_size(picture: Picture, example: Picture) -> None:
    if picture.size != example.size:
        raise PlumbagoError(
            "{} is {}x{}, but {} is {}x{}".format(picture.name, *picture.size, example.name, *example.size)
        )


def marked(mask: Picture, example: Picture) -> Array:
    """Where a mask is light and opaque. One whose whites are 1 or 255 in a deeper type works too."""
    check_same_size(mask, example)
    check_values(mask)
    grey = mask.grey * (mask.pixels[..., -1] / white_of(mask.pixels) if mask.pixels.shape[2] in (2, 4) else 1)
    return np.asarray(grey > max(float(grey.max()) / 2, 0))


def _alike(pictures: Sequence[Picture]) -> list[Picture]:
    """At the greatest depth among them, and in colour or with alpha if any is."""
    dtype = max((picture.pixels.dtype for picture in pictures), key=lambda dtype: dtype.itemsize)
    counts, white, alike = {picture.pixels.shape[2] for picture in pictures}, white_of(np.empty(0, dtype)), []
    for picture in pictures:
        pixels, count = picture.pixels, picture.pixels.shape[2]
        if pixels.dtype != dtype:
            pixels = (pixels * (white / white_of(pixels))).astype(dtype)
        if count < 3 <= max(counts):
            pixels = pixels[..., [0, 0, 0, 1][: count + 2]]
        if count % 2 and counts & {2, 4}:
            pixels = np.pad(pixels, ((0, 0), (0, 0), (0, 1)), constant_values=white)
        alike.append(replace(picture, pixels=pixels))
    return alike


def atlas_of(name: str, pictures: Sequence[Picture], examples: Sequence[Picture]) -> tuple[Array, Layer]:
    for picture, example in zip(pictures, examples, strict=True):
        check_same_size(picture, example)
        check_values(picture)
    parts = [picture.pixels for picture in _alike(pictures)]
    low, high = min(float(part.min()) for part in parts), max(float(part.max()) for part in parts)
    white = white_of(parts[0])
    outside = sum(int(np.count_nonzero((part < 0) | (part > white))) for part in parts) / sum(
        part.size for part in parts
    )
    black, white_level = (0.0, white) if outside < STRAY_SHARE else (low, max(high, low + 1e-30))
    if name == "normal" and black < 0:
        black, white_level = -1.0, 1.0
    return stacked(parts), Layer(parts[0].shape[2], 8 * parts[0].itemsize, black, white_level)


def usable_of(examples: Sequence[Picture], masks: Sequence[Picture], hole: Array | None) -> Array | None:
    """What of the atlas may be copied, or None if all may."""
    if len(examples) == 1 and not masks and hole is None:
        return None
    parts = [np.ones(example.pixels.shape[:2], bool) for example in examples]
    if masks:
        parts = list(map(marked, masks, examples))
        if not any(part.any() for part in parts):
            raise PlumbagoError(f"{masks[0].name} allows nothing: a mask is white where the example may be copied")
    if hole is not None:
        parts[0] &= ~hole
    if not any(part.any() for part in parts):
        raise PlumbagoError("the hole leaves nothing to copy from")
    return stacked(parts)
