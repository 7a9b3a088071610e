"""Papers from a user's own scan or height field."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image
from scipy import ndimage

from plumbago.checks import checked_field
from plumbago.errors import PlumbagoError
from plumbago.formats.images import read_image
from plumbago.kernels.interface import Array
from plumbago.paper.forming import standardised
from plumbago.paper.grains import paper_words
from plumbago.paper.paper import Paper, covers
from plumbago.texture.quilt import MIN_EXAMPLE_SIDE
from plumbago.texture.quilt.lattice import find_lattice
from plumbago.units import texels_per_mm

ASSUMED_SCAN_DPI = 300.0
MIN_SCAN_DPI = 100.0
"""Programs write 72 or 96 when they do not know."""
MAX_SWATCH_SIDE = 3072
LIGHTING_MM = 6.0
"""Brightness that varies more slowly than this is the scanner's, not the paper's."""
MIN_TINT = 0.6
"""A grey picture darker than this is a height map rather than a likeness of the paper."""
LUMA = np.array([0.2126, 0.7152, 0.0722], np.float32)


def _middle(field: Array, side: int) -> Array:
    top, left = (max((length - side) // 2, 0) for length in field.shape[:2])
    return field[top : top + side, left : left + side]


def paper_from_heights(name: str, heights: ArrayLike, dpi: float, width: int, height: int) -> Paper:
    """A paper with one height to each texel. Heights that cover the width x height sheet are laid on it as they are."""
    field = checked_field(name, heights)
    if covers(field.shape, width, height):
        field = field[:height, :width]
    elif min(field.shape) < MIN_EXAMPLE_SIDE:
        raise PlumbagoError(
            f"{name} is too small: {field.shape[1]}x{field.shape[0]} at {dpi:g} dpi, "
            f"and each side needs {MIN_EXAMPLE_SIDE}"
        )
    else:
        field = _middle(field, MAX_SWATCH_SIDE)
    field = standardised(field)
    return Paper(name, dpi, paper_words(field, field, texels_per_mm(dpi)), find_lattice(field))


def paper_from_scan(path: Path, dpi: float, width: int, height: int) -> Paper:
    """A paper at the scan's true scale, with its tint, and with brightness read as height."""
    pixels, recorded_dpi = read_image(path)
    scale_x, scale_y = (dpi / (d if d >= MIN_SCAN_DPI else ASSUMED_SCAN_DPI) for d in recorded_dpi)
    pixels = _middle(pixels, round(MAX_SWATCH_SIDE / min(scale_x, scale_y)))
    grey = checked_field(str(path), pixels @ LUMA if pixels.ndim == 3 else pixels)
    size = max(round(grey.shape[1] * scale_x), 1), max(round(grey.shape[0] * scale_y), 1)
    grey = np.asarray(Image.fromarray(grey).resize(size, Image.Resampling.LANCZOS))
    lighting = grey
    for _ in range(2):
        lighting = ndimage.uniform_filter(lighting, round(2 * LIGHTING_MM * texels_per_mm(dpi)))
    paper = replace(paper_from_heights(str(path), grey - lighting, dpi, width, height), name=path.name, source=path)

    colour = np.broadcast_to(pixels.mean(axis=(0, 1), dtype=np.float64), 3)
    if not 0 < colour.min() <= colour.max() <= 1 or (np.ptp(colour) < 0.01 and colour.mean() < MIN_TINT):
        return paper
    mottle = min(float((grey - lighting).std() / colour.mean()), 0.02)
    return replace(paper, tint=tuple((colour * 255).round(1).tolist()), mottle=mottle)
