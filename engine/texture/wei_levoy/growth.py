"""Growing a picture on a torus, in raster order, from the coarsest level to the finest."""

from typing import NamedTuple

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, in_parallel, inlined
from plumbago.texture.reduction import gaussian_pyramid, principal_colours
from plumbago.texture.wei_levoy.canvas import Canvas, doubled, white_noise
from plumbago.texture.wei_levoy.neighbourhoods import Codebook, codebook_of
from plumbago.texture.wei_levoy.tree import EVERY_LEAF, MAX_DEPTH, distance, nearest

BYTES_AT_ONCE = 2**28
"""Compared between two chances for Ctrl-C."""
STRAY_SHARE = 0.0005
MIN_BAND_PX, MAX_BANDS = 16, 32


class Search(NamedTuple):
    leaves: int
    coherence: float


@inlined
def _wrapped(place: int, side: int) -> int:
    return place if 0 <= place < side else place % side


@inlined
def _gather(pixels: Array, y: int, x: int, offsets: Array, query: Array, at: int) -> int:
    """Into the query from `at`; gives where it ends. Unsigned indices spare numba a test for negative ones."""
    height, width, channels = pixels.shape
    reach = -offsets[0, 0] if len(offsets) else 0
    clear = reach <= y < height - reach and reach <= x < width - reach
    for channel in range(channels):
        for index in range(len(offsets)):
            row, column = y + offsets[index, 0], x + offsets[index, 1]
            if not clear:
                row, column = row % height, column % width
            query[np.uint64(at + index)] = pixels[np.uint64(row), np.uint64(column), np.uint64(channel)]
        at += len(offsets)
    return at


@compiled
def _scan(first: int, end: int, book: Codebook, canvas: Canvas, coarser: Array, search: Search) -> int:
    """Replace a run of pixels, and give the sum of their errors."""
    (height, width, channels), sources = canvas.pixels.shape, canvas.sources
    (rows, columns), length, radius = book.pixels.shape[:2], book.vectors.shape[1], book.radius
    query, room = np.zeros(length, np.uint8), MAX_DEPTH * (1 if search.leaves == EVERY_LEAF else search.leaves)
    nodes, bounds = np.empty(room, np.int64), np.empty(room, np.float64)
    address, vectors, errors = np.int64(query.ctypes.data), np.int64(book.vectors.ctypes.data), 0
    y, x = divmod(first, width)
    for _ in range(first, end):
        parent = (y + (y >= canvas.skipped_rows[x])) // 2, (x + (x >= canvas.skipped_columns[y])) // 2
        _gather(coarser, parent[0], parent[1], book.above, query, _gather(canvas.pixels, y, x, book.own, query, 0))
        best, error = -1, 2**40
        for near in range(9):  # what each adjacent pixel's source would go on with
            down, across = near // 3 - 1, near % 3 - 1
            beside = np.uint64(_wrapped(y + down, height)), np.uint64(_wrapped(x + across, width))
            row, column = sources[beside[0], beside[1], 0] - down, sources[beside[0], beside[1], 1] - across
            name = row * columns + column
            if name != best and radius <= row < rows - radius and radius <= column < columns - radius:
                apart = distance(address, vectors + length * name, length)
                if apart < error:
                    best, error = name, apart
        found, apart = nearest(book.tree, address, search.leaves, int(error / (1 + search.coherence)), nodes, bounds)
        if found >= 0:
            best, error = found, apart
        row, column = np.uint32(best) // np.uint32(columns), np.uint32(best) % np.uint32(columns)
        sources[y, x, 0], sources[y, x, 1] = row, column
        for channel in range(channels):
            canvas.pixels[y, x, channel] = book.pixels[row, column, channel]
        errors += error
        y, x = (y, x + 1) if x + 1 < width else (y + 1, 0)
    return errors


def scan(book: Codebook, canvas: Canvas, coarser: Array, search: Search, bands: int = 1) -> float:
    """One pass over the canvas, in place. Gives the mean squared distance between neighbourhoods and their matches.

    Of an even number of bands, each deeper than the radius, alternate ones do not meet and are scanned at once.
    """
    (height, width, _), leaves = canvas.sources.shape, book.tree.vectors
    run = max(BYTES_AT_ONCE // (bands * leaves[0].size * min(search.leaves + 8, len(leaves))), 1)
    limits, errors = [band * height // bands * width for band in range(bands + 1)], [0] * bands

    def advance(first: int, end: int, chosen: range, done: int) -> None:
        for band in chosen[first:end]:
            start = limits[band] + done
            errors[band] += _scan(start, min(start + run, limits[band + 1]), book, canvas, coarser, search)

    for chosen in (range(0, bands, 2), range(1, bands, 2)):
        for done in range(0, -(-height // bands) * width, run):
            in_parallel(advance, len(chosen), chosen, done)
    return float(sum(errors) / (height * width))


def byte_pyramid(example: Array, count: int) -> list[Array]:
    """What is compared: the principal colours, stretched over a byte. A few extreme pixels are clipped."""
    colours = principal_colours(example)
    low, high = np.quantile(colours, [STRAY_SHARE, 1 - STRAY_SHARE], axis=(0, 1))
    if not (high > low).any():
        low, high = colours.min(axis=(0, 1)), colours.max(axis=(0, 1))
    stretched = ((colours - low) * (255 / (high - low).max())).clip(0, 255)
    return [np.ascontiguousarray(np.rint(level), np.uint8) for level in gaussian_pyramid(stretched, count)]


def grown(levels: list[Array], size: tuple[int, int], seed: int, radius: int, passes: int, search: Search) -> Canvas:
    canvas = coarser = None
    for level, pixels in reversed(list(enumerate(levels))):
        shape = -(-size[1] >> level), -(-size[0] >> level)
        above = canvas.pixels if canvas else pixels
        canvas = doubled(canvas, pixels, shape, seed) if canvas else white_noise(pixels, shape, seed)
        bands = max(min(shape[0] // MIN_BAND_PX, MAX_BANDS) // 2 * 2, 1)
        for done in range(passes):
            if done < 2:
                book = codebook_of(pixels, coarser, radius, causal=not done)
            scan(book, canvas, above, search, bands if done else 1)
        coarser = pixels
    assert canvas
    return canvas
