"""Papers from a user's own scan, height field or texture."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from plumbago.checks import checked_field
from plumbago.errors import PlumbagoError
from plumbago.formats.images import MIN_TRUE_DPI, Picture, brightness, read_picture, white_of
from plumbago.formats.tables import validated
from plumbago.kernels.interface import HEIGHT, Array
from plumbago.paper.builtin import builtin_paper
from plumbago.paper.forming import standardised
from plumbago.paper.grains import paper_words
from plumbago.paper.paper import Paper, covers
from plumbago.texture.base import MAIN, Settings
from plumbago.texture.evenness import lighting_in
from plumbago.texture.methods import settings_of
from plumbago.texture.quilt.blocks import MIN_EXAMPLE_SIDE
from plumbago.texture.quilt.lattice import find_lattice
from plumbago.texture.window import Window
from plumbago.units import texels_per_mm

ASSUMED_SCAN_DPI = 300.0
MAX_SWATCH_SIDE = 3072
LIGHTING_MM = 6.0
"""Brightness that varies more slowly than this is the scanner's, not the paper's."""
EXAMPLE_PAPER, EXAMPLE_SIDE = "cartridge", 192
MIN_TINT = 0.6
"""A grey picture darker than this is a height map rather than a likeness of the paper."""
MAX_MOTTLE = 0.02


def middle(field: Array, width: int, height: int | None = None) -> Array:
    """Without a height, a square."""
    height = height or width
    top, left = max((field.shape[0] - height) // 2, 0), max((field.shape[1] - width) // 2, 0)
    return field[top : top + height, left : left + width]


def resampled(field: Array, from_dpi: Sequence[float], dpi: float) -> Array:
    """As much of the middle as a swatch can use."""
    scale_x, scale_y = dpi / from_dpi[0], dpi / from_dpi[1]
    field = np.ascontiguousarray(middle(field, *(round(MAX_SWATCH_SIDE / s) for s in (scale_x, scale_y))), np.float32)
    size = max(round(field.shape[1] * scale_x), 1), max(round(field.shape[0] * scale_y), 1)
    return np.asarray(Image.fromarray(field).resize(size, Image.Resampling.LANCZOS))


def scan_dpi(scan: Picture) -> list[float]:
    return [dpi if dpi >= MIN_TRUE_DPI else ASSUMED_SCAN_DPI for dpi in scan.dpi]


def flattened(grey: Array, dpi: float) -> Array:
    """Brightness as a share of the light that falls there, less 1."""
    grey = np.asarray(grey - min(grey.min(), 0), np.float32)
    lighting = lighting_in(grey, round(2 * LIGHTING_MM * texels_per_mm(dpi)))
    return np.asarray((grey - lighting) / np.maximum(lighting, 0.05 * lighting.max()))


def colour_of(scan: Picture, grain: Array) -> dict[str, Any]:
    """A Paper's tint and mottle, if the scan is a likeness of the paper."""
    pixels = middle(scan.pixels, MAX_SWATCH_SIDE)[..., : 3 if scan.pixels.shape[2] > 2 else 1]
    colour = np.broadcast_to(pixels.mean(axis=(0, 1), dtype=np.float64) / white_of(pixels), 3)
    if not 0 < colour.min() <= colour.max() <= 1 or (np.ptp(colour) < 0.01 and colour.mean() < MIN_TINT):
        return {}
    return {"tint": tuple((colour * 255).round(1).tolist()), "mottle": round(min(float(grain.std()), MAX_MOTTLE), 4)}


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
        field = middle(field, MAX_SWATCH_SIDE)
    field = standardised(field)
    return Paper(name, dpi, paper_words(field, field, texels_per_mm(dpi)), find_lattice(field))


def paper_from_scan(path: Path, dpi: float, width: int, height: int) -> Paper:
    """A paper at the scan's true scale, with its tint, and with brightness read as height."""
    scan = read_picture(path)
    grain = flattened(resampled(checked_field(str(path), scan.grey), scan_dpi(scan), dpi), dpi)
    paper = paper_from_heights(str(path), grain, dpi, width, height)
    return replace(paper, name=path.name, sources=(path,), **colour_of(scan, grain))


def paper_from_texture(name: str, settings: Settings, dpi: float, width: int, height: int) -> Paper:
    """A texture's heights, with 300 of its pixels to the inch."""
    texture = settings.build("auto")
    layer, side = (
        "height" if "height" in texture.layers else MAIN,
        round(MAX_SWATCH_SIDE * ASSUMED_SCAN_DPI / max(dpi, 150)),
    )
    pixels = texture.window(Window(0, 0, min(texture.size[0], side), min(texture.size[1], side)), [layer])[layer]
    heights, sources = resampled(brightness(pixels), [ASSUMED_SCAN_DPI] * 2, dpi), list[Path]()
    settings.with_pictures(lambda _, picture: sources.append(Path(picture.name)))
    return replace(paper_from_heights(name, heights, dpi, width, height), sources=tuple(sources))


def paper_from_method(name: str, dpi: float, width: int, height: int) -> Paper:
    """A method that needs an example learns from a built-in paper."""
    method, given = settings_of(name), dict[str, Any](method=name)
    if method.NEEDS_EXAMPLE:
        words = builtin_paper(EXAMPLE_PAPER, ASSUMED_SCAN_DPI).swatch[:EXAMPLE_SIDE, :EXAMPLE_SIDE]
        given["example"] = (words & HEIGHT.mask).astype(np.uint8)
    settings = validated(method, given | method.AS_PAPER).loaded(Path())
    return replace(paper_from_texture(name, settings, dpi, width, height), sources=())
