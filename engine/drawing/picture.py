"""The sheet as a lit picture, without OpenGL. shaders/sheet.frag does the same sums, and a test holds them equal."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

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
from plumbago.kernels.interface import HEIGHT, MARKED_DENT, MARKED_GRAPHITE, MARKED_LEAD, MOTTLE, TILE, Array, Field
from plumbago.kernels.jit import compiled, in_parallel, inlined
from plumbago.profiling import span
from plumbago.texture.window import Window
from plumbago.units import texels_per_mm

BAND_TEXELS = 2**22
PIECE = 8 * TILE
"""The paper is quilted in windows this wide, side by side."""

_RED, _GREEN, _BLUE = (Field(shift, 255, 0, 1 / 255) for shift in (0, 8, 16))

Rows = tuple[int, int]
"""An address, and the bytes from one row to the next."""


@inlined
def _relief(paper: int, marks: int, light: Lighting) -> Any:
    height, dent = codes(load_words(paper), HEIGHT), codes(load_words(marks), MARKED_DENT)
    return height * (light.height_scale / 255) - dent * (light.dent_scale / 255)


@inlined
def _channel(colour: Field, light: Lighting, plain: Any, filters: Any, graphite: Any, lit: Any, gloss: Any) -> Any:
    index = colour.shift // 8
    paper = plain * codes(filters, colour) * (light.tint[index] / 255)
    value = (paper + (light.graphite[index] - paper) * graphite) * lit + gloss
    return to_words(least(most(value, 0), 1) * 255 + 0.5) << colour.shift


@compiled
def _shade_rows(first: int, end: int, paper: Rows, marks: Rows, under: Rows, light: Lighting, picture: Array) -> None:
    """The inputs have a margin of one texel around the picture, and LANES more to the right."""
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
            filters = load_words(under[0] + (row + 1) * under[1] + (column + 1) * 4)
            red = _channel(_RED, light, plain, filters, graphite, lit, gloss)
            green = _channel(_GREEN, light, plain, filters, graphite, lit, gloss)
            blue = _channel(_BLUE, light, plain, filters, graphite, lit, gloss)
            store_words(np.int64(colours.ctypes.data) + column * 4, red | green | blue)
        target = picture[row]
        for column in range(len(target)):
            colour = colours[column]
            target[column, 0], target[column, 1], target[column, 2] = colour, colour >> 8, colour >> 16


def surface_under(sheet: Sheet, window: Window) -> tuple[Array, Array]:
    """The paper words, and the bytes of the marks."""
    x, y, width, height = window
    corners = np.array([(left, y) for left in range(x, x + width, PIECE)])
    paper = np.hstack(list(sheet.surface.windows(corners, min(PIECE, width), height)))[:, :width]
    return paper, sheet.marks_in(window)


def with_margins(window: Window) -> Window:
    """What `shaded` needs in order to light a window."""
    return window._replace(width=window.width + LANES).grown(1)


def shaded(paper: Array, marks: Array, light: Lighting, under: Array | None = None) -> NDArray[np.uint8]:
    """`under` is RGBA, which multiplies the paper's colour."""
    under = np.broadcast_to(np.full(paper.shape[1], 0xFFFFFF, np.uint32), paper.shape) if under is None else under
    picture = np.empty((len(paper) - 2, paper.shape[1] - LANES - 2, 3), np.uint8)
    addresses = [(part.ctypes.data, part.strides[0]) for part in (paper, marks, under)]
    in_parallel(_shade_rows, len(picture), *addresses, light, picture, grain=32)
    return picture


def lit_window(sheet: Sheet, lamp: Lamp, window: Window) -> NDArray[np.uint8]:
    """(height, width, 3) sRGB."""
    window, under = with_margins(window), None
    with span("light"):
        if (underlay := sheet.arrangement.underlay) and (strength := sheet.arrangement.underlay_strength):
            under = underlay.paled(strength, texels_per_mm(sheet.paper.dpi), window)
        return shaded(*surface_under(sheet, window), lighting_of(sheet.paper, lamp), under)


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
