"""Finds the fibres along which ink runs: the ridges in a paper's finest grain."""

import numpy as np
from numpy.typing import NDArray

from plumbago.kernels.coats import FIBRE, FIBRE_COS, FIBRE_SIN
from plumbago.kernels.interface import HEIGHT, TILE, Array
from plumbago.paper.paper import Paper, Surface
from plumbago.units import texels_per_mm

HEADINGS, TAPS = 12, 9
LENGTH_MM = 0.75
STRONG = 3.4
"""A ridge that stands out by this many deviations draws ink furthest."""
SAMPLE = 256

_ANGLES = np.arange(HEADINGS) * np.pi / HEADINGS
_HEADING_WORDS = sum(
    np.rint(wave(2 * _ANGLES) / field.step + field.zero).astype(np.uint32) << field.shift
    for wave, field in ((np.cos, FIBRE_COS), (np.sin, FIBRE_SIN))
)


def _inner(values: Array, margin: int, right: int = 0, down: int = 0) -> Array:
    height, width = values.shape[-2:]
    return values[..., margin + down : height - margin + down, margin + right : width - margin + right]


def _fine_grain(words: Array, pitch: int) -> Array:
    """Loses a margin of `pitch`."""
    heights = (words & HEIGHT.mask).astype(np.int16)
    around = sum(_inner(heights, pitch, *step) for step in ((pitch, 0), (-pitch, 0), (0, pitch), (0, -pitch)))
    return np.asarray(4 * _inner(heights, pitch) - around)


def fibre_words(paper: Paper, surface: Surface, origins: Array) -> NDArray[np.uint32]:
    """The FIBRES plane of the tile at each origin."""
    spacing = max(LENGTH_MM * texels_per_mm(paper.dpi) / (TAPS - 1), 1.0)
    pitch, reach = round(spacing), int(np.ceil(spacing * (TAPS // 2)))
    side = TILE + 2 * (reach + pitch)
    words = surface.windows(origins - (reach + pitch), side, side)
    grain = _fine_grain(words, pitch)
    best = np.full((len(origins), TILE, TILE), np.iinfo(np.int32).min, np.int32)
    for heading, angle in enumerate(_ANGLES):
        taps = np.rint(np.outer(np.arange(TAPS) - TAPS // 2, (np.cos(angle), np.sin(angle))) * spacing).astype(int)
        ridge = sum(_inner(grain, reach, *tap) for tap in taps.tolist())
        np.maximum(best, np.asarray(ridge, np.int32) * HEADINGS + heading, out=best)
    ridges, headings = np.divmod(best, HEADINGS)

    sample = _fine_grain(np.pad(paper.swatch[:SAMPLE, :SAMPLE], pitch, "edge"), pitch)
    deviations = ridges / (max(float(sample.std()), 1.0) * np.sqrt(TAPS))
    strengths = np.rint(np.clip(deviations / STRONG, 0, 1) ** 2 / FIBRE.step).astype(np.uint32)
    heights = _inner(words, reach + pitch) & HEIGHT.mask
    return np.asarray(heights | strengths << FIBRE.shift | np.take(_HEADING_WORDS, headings), np.uint32)
