"""The shapes of neighbourhoods, and all of those in one level of an example."""

from typing import NamedTuple

import numpy as np

from plumbago.kernels.cpu.lanes import LANES
from plumbago.kernels.interface import Array
from plumbago.texture.wei_levoy.tree import Tree, tree_of


class Codebook(NamedTuple):
    """A pixel's name is y * width + x. Only those at least `radius` from every edge are copied."""

    pixels: Array  # (H, W, C) uint8
    radius: int
    own: Array  # (count, 2) int64: down and across from the pixel
    above: Array  # the same from its parent, in the coarser level
    vectors: Array  # (H * W, D) uint8: the pixels at `own`, those at `above`, then zeros
    tree: Tree


def square(radius: int) -> Array:
    """In raster order, so that the first half is the causal L."""
    return np.ascontiguousarray(np.indices((2 * radius + 1,) * 2, np.int64).reshape(2, -1).T - radius)


def _around(pixels: Array, offsets: Array) -> Array:
    """(H, W, C * offsets)"""
    reach, (height, width) = int(np.abs(offsets).max()), pixels.shape[:2]
    padded = np.pad(pixels, ((reach, reach), (reach, reach), (0, 0)), "reflect")
    shifted = [padded[y : y + height, x : x + width] for y, x in offsets + reach]
    return np.stack(shifted, axis=3).reshape(height, width, -1)


def codebook_of(pixels: Array, coarser: Array | None, radius: int, causal: bool) -> Codebook:
    (height, width), own = pixels.shape[:2], square(radius)
    own = own[: len(own) // 2] if causal else np.delete(own, len(own) // 2, axis=0)
    above, parts = own[:0], [_around(pixels, own)]
    if coarser is not None:
        above = square((radius + 1) // 2)
        parts.append(_around(coarser, above).repeat(2, axis=1)[np.arange(height) // 2, :width])
    parts.append(np.zeros((height, width, -sum(part.shape[2] for part in parts) % LANES), np.uint8))
    vectors = np.concatenate(parts, axis=2).reshape(height * width, -1)
    names = np.arange(height * width, dtype=np.int32).reshape(height, width)[radius:-radius, radius:-radius]
    return Codebook(pixels, radius, own, above, vectors, tree_of(vectors, names.ravel()))
