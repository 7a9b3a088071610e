"""The sheet as a lit picture, without OpenGL. shaders/sheet.frag does the same sums, and a test holds them equal."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plumbago.drawing.lighting import Lamp, Lighting, lighting_of
from plumbago.drawing.marks import word_planes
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
    value_of,
)
from plumbago.kernels.interface import HEIGHT, MARKED_DENT, MARKED_GRAPHITE, MARKED_LEAD, MOTTLE, Array, Field
from plumbago.kernels.jit import compiled, in_parallel, inlined
from plumbago.profiling import span
from plumbago.texture.window import Window
from plumbago.units import texels_per_mm

BAND_TEXELS = 2**22
STRIP_ROWS = 32
"""The paper is quilted in windows this tall, which threads share."""

_RED, _GREEN, _BLUE, _WAX = (Field(shift, 255, 0, 1 / 255) for shift in (0, 8, 16, 24))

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
    return (paper + (light.graphite[index] - paper) * graphite) * lit + gloss


@inlined
def _coated(value: Any, colour: Field, absorbed: Any, added: Any, lit: Any, gloss: Any) -> Any:
    return value * (1 - value_of(absorbed, colour)) + value_of(added, colour) * lit + gloss


@inlined
def _byte(value: Any, colour: Field) -> Any:
    return to_words(least(most(value, 0), 1) * 255 + 0.5) << colour.shift


@inlined
def _words_at(rows: Rows, row: int, column: int) -> Any:
    return load_words(rows[0] + (row + 1) * rows[1] + (column + 1) * 4)


@compiled
def _shade_rows(
    first: int,
    end: int,
    paper: Rows,
    under: Rows,
    marks: Rows,
    absorbs: Rows,
    adds: Rows,
    light: Lighting,
    picture: Array,
) -> None:
    """The inputs have a margin of one texel around the picture, and LANES more to the right. Colours may be at 0."""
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
            filters = _words_at(under, row, column)
            red = _channel(_RED, light, plain, filters, graphite, lit, gloss)
            green = _channel(_GREEN, light, plain, filters, graphite, lit, gloss)
            blue = _channel(_BLUE, light, plain, filters, graphite, lit, gloss)
            if absorbs[0]:
                absorbed, added = _words_at(absorbs, row, column), _words_at(adds, row, column)
                wax = value_of(absorbed, _WAX)
                gloss = facing * wax * wax * wax * light.wax_sheen
                red = _coated(red, _RED, absorbed, added, lit, gloss)
                green = _coated(green, _GREEN, absorbed, added, lit, gloss)
                blue = _coated(blue, _BLUE, absorbed, added, lit, gloss)
            word = _byte(red, _RED) | _byte(green, _GREEN) | _byte(blue, _BLUE)
            store_words(np.int64(colours.ctypes.data) + column * 4, word)
        target = picture[row]
        for column in range(len(target)):
            colour = colours[column]
            target[column, 0], target[column, 1], target[column, 2] = colour, colour >> 8, colour >> 16


def surface_under(sheet: Sheet, window: Window) -> tuple[Array, Array]:
    """The paper words, and the bytes of the marks."""
    x, y, width, height = window
    corners = np.array([(x, top) for top in range(y, y + height, STRIP_ROWS)])
    paper = sheet.surface.windows(corners, width, min(STRIP_ROWS, height)).reshape(-1, width)[:height]
    return paper, sheet.marks_in(window)


def with_margins(window: Window) -> Window:
    """What `shaded` needs in order to light a window."""
    return window._replace(width=window.width + LANES).grown(1)


def shaded(paper: Array, marks: Array, light: Lighting, under: Array | None = None) -> NDArray[np.uint8]:
    """`under` is RGBA, which multiplies the paper's colour."""
    under = np.broadcast_to(np.full(paper.shape[1], 0xFFFFFF, np.uint32), paper.shape) if under is None else under
    picture = np.empty((len(paper) - 2, paper.shape[1] - LANES - 2, 3), np.uint8)
    parts = [paper, under, *word_planes(marks)]
    addresses = [*((part.ctypes.data, part.strides[0]) for part in parts), (0, 0), (0, 0)][:5]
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
