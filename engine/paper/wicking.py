"""Finds the fibres along which ink runs: the ridges in a paper's finest grain."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from plumbago.kernels.coats import FIBRE, FIBRE_COS, FIBRE_SIN
from plumbago.kernels.interface import HEIGHT, TILE, Array
from plumbago.kernels.jit import compiled, in_parallel
from plumbago.paper.paper import Paper, Surface
from plumbago.units import texels_per_mm

HEADINGS, HEADING_BITS, TAPS = 12, 4, 9
LENGTH_MM = 0.75
STRONG = 3.4
"""A ridge that stands out by this many deviations draws ink furthest."""
SAMPLE = 256

_ANGLES = np.arange(HEADINGS) * np.pi / HEADINGS
_HEADING_WORDS: Array = np.add(
    *(
        np.rint(wave(2 * _ANGLES) / field.step + field.zero).astype(np.uint32) << field.shift
        for wave, field in ((np.cos, FIBRE_COS), (np.sin, FIBRE_SIN))
    )
)


@compiled
def _fine_grain(words: Array, pitch: int) -> Array:
    """Of the same shape, with a margin of `pitch` that means nothing."""
    heights, grain = (words.ravel() & HEIGHT.mask).astype(np.int16), np.zeros(words.size, np.int16)
    row = pitch * words.shape[1]
    above, left, middle, right, below = (
        heights,
        heights[row - pitch :],
        heights[row:],
        heights[row + pitch :],
        heights[2 * row :],
    )
    inner = grain[row:]
    for at in range(len(below)):
        inner[at] = 4 * middle[at] - above[at] - left[at] - right[at] - below[at]
    return grain.reshape(words.shape)


@compiled
def _find_fibres(first: int, end: int, words: Array, taps: Array, pitch: int, strengths: Array, fibres: Array) -> None:
    """Rows are taken with their margins, so that each tap is one long run."""
    side = words.shape[1]
    margin, run = (side - TILE) // 2, (TILE - 1) * side + TILE
    ridge, best = np.empty(run, np.int16), np.empty(run, np.int32)
    for tile in range(first, end):
        grain, best[:] = _fine_grain(words[tile], pitch).ravel(), -(2**31)
        for heading in range(HEADINGS):
            ridge[:] = 0
            for right, down in taps[heading]:
                beside = grain[(margin + down) * side + margin + right :]
                for at in range(run):
                    ridge[at] += beside[at]
            for at in range(run):
                best[at] = max(best[at], np.int32(ridge[at] << HEADING_BITS | heading))
        for row in range(TILE):
            for column in range(TILE):
                found, height = best[row * side + column], words[tile, margin + row, margin + column] & HEIGHT.mask
                strength = strengths[min(max(found >> HEADING_BITS, 0), len(strengths) - 1)]
                fibres[tile, row, column] = height | strength | _HEADING_WORDS[found & (2**HEADING_BITS - 1)]


@lru_cache(maxsize=4)
def _strengths(paper: Paper, pitch: int) -> Array:
    """The bits of FIBRE for each height of a ridge."""
    sample = _fine_grain(np.pad(paper.swatch[:SAMPLE, :SAMPLE], pitch, "edge"), pitch)[pitch:-pitch, pitch:-pitch]
    strong = STRONG * max(float(sample.std()), 1.0) * np.sqrt(TAPS)
    return np.asarray(np.rint((np.arange(strong + 1) / strong).clip(0, 1) ** 2 / FIBRE.step), np.uint32) << FIBRE.shift


def fibre_words(paper: Paper, surface: Surface, origins: Array) -> NDArray[np.uint32]:
    """The FIBRES plane of the tile at each origin."""
    spacing = max(LENGTH_MM * texels_per_mm(paper.dpi) / (TAPS - 1), 1.0)
    pitch = round(spacing)
    margin, ways = int(np.ceil(spacing * (TAPS // 2))) + pitch, np.stack([np.cos(_ANGLES), np.sin(_ANGLES)], axis=1)
    taps = np.rint((np.arange(TAPS) - TAPS // 2)[:, None] * ways[:, None] * spacing).astype(np.int64)
    words = np.ascontiguousarray(surface.windows(origins - margin, TILE + 2 * margin, TILE + 2 * margin))
    fibres = np.empty((len(origins), TILE, TILE), np.uint32)
    in_parallel(_find_fibres, len(origins), words, taps, pitch, _strengths(paper, pitch), fibres, grain=8)
    return fibres
