"""The sheet as a lit picture, without OpenGL. shaders/sheet.frag does the same sums, and a test holds them equal."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plumbago.drawing.arrangement import Layer
from plumbago.drawing.lighting import Lamp, Lighting, lighting_of
from plumbago.drawing.sheet import Sheet
from plumbago.formats.export.header import BAND_ROWS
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
from plumbago.profiling import span
from plumbago.texture.window import Window
from plumbago.units import texels_per_mm

BAND_TEXELS = 2**22
PIECE = 8 * TILE
"""The paper is quilted in windows this wide, side by side."""

Rows = tuple[int, int]
"""An address, and the bytes from one row to the next."""


@inlined
def _relief(paper: int, marks: int, light: Lighting) -> Any:
    height, dent = codes(load_words(paper), HEIGHT), codes(load_words(marks), MARKED_DENT)
    return height * (light.height_scale / 255) - dent * (light.dent_scale / 255)


@inlined
def _channel(index: int, light: Lighting, plain: Any, graphite: Any, lit: Any, gloss: Any) -> Any:
    paper = plain * light.tint[index]
    value = (paper + (light.graphite[index] - paper) * graphite) * lit + gloss
    return to_words(least(most(value, 0), 1) * 255 + 0.5) << (8 * index)


@compiled
def _shade_rows(first: int, end: int, paper: Rows, marks: Rows, light: Lighting, picture: Array) -> None:
    """Both inputs have a margin of one texel around the picture, and LANES more to the right."""
    paper_row, marks_row = paper[1], marks[1]
    colours = np.empty(picture.shape[1] + LANES, np.uint32)
    for row in range(first, end):
        for column in range(0, picture.shape[1], LANES):
            at = paper[0] + (row + 1) * paper_row + (column + 1) * 4
            on = marks[0] + (row + 1) * marks_row + (column + 1) * 4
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


def marks_under(sheet: Sheet, window: Window, layers: Sequence[Layer] | None = None) -> Array:
    x, y, width, height = window
    rows, columns = range(y // TILE, -(-(y + height) // TILE)), range(x // TILE, -(-(x + width) // TILE))
    return sheet.marks(rows, columns, 0, layers)[y % TILE :, x % TILE :][:height, :width]


def surface_under(sheet: Sheet, window: Window) -> tuple[Array, Array]:
    """The paper words, and the bytes of the marks."""
    x, y, width, height = window
    corners = np.array([(left, y) for left in range(x, x + width, PIECE)])
    paper = np.hstack(list(sheet.surface.windows(corners, min(PIECE, width), height)))[:, :width]
    return paper, marks_under(sheet, window)


def with_margins(window: Window) -> Window:
    """What `shaded` needs in order to light a window."""
    return window._replace(width=window.width + LANES).grown(1)


def shaded(paper: Array, marks: Array, light: Lighting) -> NDArray[np.uint8]:
    picture = np.empty((len(paper) - 2, paper.shape[1] - LANES - 2, 3), np.uint8)
    addresses = [(part.ctypes.data, part.strides[0]) for part in (paper, marks)]
    in_parallel(_shade_rows, len(picture), *addresses, light, picture, grain=32)
    return picture


def lit_window(sheet: Sheet, lamp: Lamp, window: Window) -> NDArray[np.uint8]:
    """(height, width, 3) sRGB."""
    with span("light"):
        picture = shaded(*surface_under(sheet, with_margins(window)), lighting_of(sheet.paper, lamp))
        if (underlay := sheet.arrangement.underlay) and (strength := sheet.arrangement.underlay_strength):
            underlay.show_through(picture, strength, texels_per_mm(sheet.paper.dpi), window)
    return picture


def bands_of(window: Window) -> list[Window]:
    rows, bottom = max(BAND_TEXELS // (window.width * BAND_ROWS), 2) * BAND_ROWS, window.y + window.height
    return [window._replace(y=top, height=min(rows, bottom - top)) for top in range(window.y, bottom, rows)]


def lit_bands(sheet: Sheet, lamp: Lamp, progress: Callable[[float], None] | None = None) -> Iterator[NDArray[np.uint8]]:
    """The whole sheet from the top, in bands, so that untouched paper is never stored."""
    for band in bands_of(Window(0, 0, sheet.width, sheet.height)):
        yield lit_window(sheet, lamp, band)
        if progress:
            progress((band.y + band.height) / sheet.height)


def picture_of(sheet: Sheet, lamp: Lamp) -> NDArray[np.uint8]:
    picture, top = np.empty((sheet.height, sheet.width, 3), np.uint8), 0
    for band in lit_bands(sheet, lamp):
        picture[top : top + len(band)] = band
        top += len(band)
    return picture
