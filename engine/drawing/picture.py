"""The sheet as a lit picture, without OpenGL. shaders/sheet.frag does the same sums, and a test holds them equal."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plumbago.drawing.lighting import Lamp, Lighting, lighting_of
from plumbago.drawing.sheet import Sheet
from plumbago.kernels.cpu.lanes import (
    LANES,
    codes,
    least,
    load_words,
    most,
    root,
    store_words,
    to_words,
)
from plumbago.kernels.interface import HEIGHT, MARKED_DENT, MARKED_GRAPHITE, MARKED_LEAD, MOTTLE, TILE, Array
from plumbago.kernels.jit import compiled, in_parallel, inlined

BAND_TEXELS = 2**22


@inlined
def _relief(paper: np.int64, marks: np.int64, light: Lighting) -> Any:
    height, dent = codes(load_words(paper), HEIGHT), codes(load_words(marks), MARKED_DENT)
    return height * (light.height_scale / 255) - dent * (light.dent_scale / 255)


@inlined
def _channel(index: int, light: Lighting, plain: Any, graphite: Any, lit: Any, gloss: Any) -> Any:
    paper = plain * light.tint[index]
    value = (paper + (light.graphite[index] - paper) * graphite) * lit + gloss
    return to_words(least(most(value, 0), 1) * 255 + 0.5) << (8 * index)


@compiled
def _shade_rows(first: int, end: int, paper: Array, marks: Array, light: Lighting, picture: Array) -> None:
    """Both inputs have a margin around the picture: the paper one texel, the marks one tile; and LANES to spare."""
    paper_row, marks_row = paper.strides[0], marks.strides[0]
    colours = np.empty(picture.shape[1] + LANES, np.uint32)
    for row in range(first, end):
        for column in range(0, picture.shape[1], LANES):
            at = np.int64(paper.ctypes.data) + (row + 1) * paper_row + (column + 1) * 4
            on = np.int64(marks.ctypes.data) + (row + TILE) * marks_row + (column + TILE) * 4
            above, below = (at - paper_row, on - marks_row), (at + paper_row, on + marks_row)
            falling = _relief(below[0] + 4, below[1] + 4, light) - _relief(above[0] - 4, above[1] - 4, light)
            rising = _relief(above[0] + 4, above[1] + 4, light) - _relief(below[0] - 4, below[1] - 4, light)
            across = _relief(at + 4, on + 4, light) - _relief(at - 4, on - 4, light)
            down = _relief(below[0], below[1], light) - _relief(above[0], above[1], light)
            slope_x, slope_y = (falling + rising + across * 2) * 0.125, (falling - rising + down * 2) * 0.125
            lit = 1 - slope_x * light.shade[0] - slope_y * light.shade[1]

            graphite, lead = (
                codes(load_words(on), MARKED_GRAPHITE) * (1 / 255),
                codes(load_words(on), MARKED_LEAD) * (1 / 255),
            )
            facing = most(light.halfway[2] - slope_x * light.halfway[0] - slope_y * light.halfway[1], 0)
            facing = facing / root(1 + slope_x * slope_x + slope_y * slope_y)
            for _ in range(5):
                facing = facing * facing
            gloss = facing * graphite * lead * lead * light.sheen

            plain = 1 + (codes(load_words(at), MOTTLE) - MOTTLE.zero) * (light.mottle / 255)
            red, green = (
                _channel(0, light, plain, graphite, lit, gloss),
                _channel(1, light, plain, graphite, lit, gloss),
            )
            store_words(
                np.int64(colours.ctypes.data) + column * 4,
                red | green | _channel(2, light, plain, graphite, lit, gloss),
            )
        target = picture[row]
        for column in range(len(target)):
            colour = colours[column]
            target[column, 0], target[column, 1], target[column, 2] = colour, colour >> 8, colour >> 16


def picture_of(sheet: Sheet, lamp: Lamp, progress: Callable[[float], None] | None = None) -> NDArray[np.uint8]:
    """(height, width, 3) sRGB. It is made in bands, so untouched paper is never stored."""
    picture = np.empty((sheet.height, sheet.width, 3), np.uint8)
    light = lighting_of(sheet.paper, lamp)
    band_tiles, piece = max(BAND_TEXELS // (sheet.width * TILE), 8), 8 * TILE
    for first_row in range(0, sheet.slots.shape[0], band_tiles):
        top = first_row * TILE
        band = picture[top : top + band_tiles * TILE]
        corners = np.array([(left - 1, top - 1) for left in range(0, sheet.width + 2 + LANES, piece)])
        paper = np.hstack(list(sheet.surface.windows(corners, piece, len(band) + 2)))
        marks = sheet.marks(range(first_row - 1, first_row + band_tiles + 1), range(-1, sheet.slots.shape[1] + 1))
        in_parallel(_shade_rows, len(band), paper, marks, light, band, grain=32)
        if progress:
            progress((top + len(band)) / sheet.height)
    return picture
