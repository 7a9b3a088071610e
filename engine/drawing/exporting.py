"""A drawing as a picture file: flat, or in its layers as OpenRaster."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from plumbago.drawing.arrangement import Layer
from plumbago.drawing.exchanging import STROKE_EXPORT_SUFFIXES
from plumbago.drawing.lighting import Lamp, lighting_of
from plumbago.drawing.marks import DENT_BYTE, MARK_BYTES, is_coloured
from plumbago.drawing.picture import bands_of, lit_bands, shaded, surface_under, with_margins
from plumbago.drawing.sheet import Sheet
from plumbago.errors import PlumbagoError
from plumbago.formats import openraster
from plumbago.formats.export import EXPORT_SUFFIXES, check_export, encoded, format_of, write_picture
from plumbago.formats.export.header import Header
from plumbago.formats.files import check_writable
from plumbago.kernels.interface import TILE, Array
from plumbago.kernels.jit import compiled, in_parallel
from plumbago.texture.window import Window
from plumbago.units import texels_per_mm

PICTURE_SUFFIXES = (*EXPORT_SUFFIXES, openraster.SUFFIX)
DRAWING_SUFFIXES = (*PICTURE_SUFFIXES, *STROKE_EXPORT_SUFFIXES)

Progress = Callable[[float], None]


def check_drawing_export(path: Path) -> None:
    if path.suffix.lower() not in DRAWING_SUFFIXES:
        pictures, strokes = ", ".join(PICTURE_SUFFIXES), ", ".join(STROKE_EXPORT_SUFFIXES)
        raise PlumbagoError(f"{path}: a picture's name must end in one of {pictures}; and that of strokes in {strokes}")
    check_writable(path)


@compiled
def _cover_colours(first: int, end: int, marked: Array, plain: Array, cover: Array) -> None:
    """Raise the cover to the least with which some colour can turn the plain picture into the marked one."""
    for row in range(first, end):
        for column in range(cover.shape[1]):
            for channel in range(3):
                under, wanted = float(plain[row, column, channel]), float(marked[row, column, channel])
                needed = (under - wanted) / under if wanted < under else (wanted - under) / (255.5 - under)
                cover[row, column] = max(cover[row, column], int(255 * needed + 0.5))


@compiled
def _lift_off(first: int, end: int, marked: Array, plain: Array, cover: Array, veil: float, pixels: Array) -> None:
    """The colour and alpha which, laid over the plain picture, give the marked one."""
    for row in range(first, end):
        for column in range(pixels.shape[1]):
            alpha = int(255 - (1 - veil) * (255 - cover[row, column]) + 0.5)
            pixels[row, column, 3] = alpha
            for channel in range(3 * (alpha > 0)):
                under = float(plain[row, column, channel])
                colour = under + (marked[row, column, channel] - under) * 255 / alpha
                pixels[row, column, channel] = min(max(colour + 0.5, 0), 255)


def _layer_band(sheet: Sheet, lamp: Lamp, layer: Layer | None, band: Window) -> Array:
    """Without a layer, the paper, which takes the grooves of all that are shown."""
    light, (paper, marks) = lighting_of(sheet.paper, lamp), surface_under(sheet, with_margins(band))
    grooves = np.zeros((*paper.shape, MARK_BYTES), np.uint8)
    grooves[..., DENT_BYTE] = marks[..., DENT_BYTE]
    plain = shaded(paper, grooves, light)
    if layer is None:
        return plain
    marks = sheet.marks_in(with_margins(band), layers=[replace(layer, opacity=1.0)])
    marks[..., DENT_BYTE] = grooves[..., DENT_BYTE]
    pixels, marked = np.zeros((band.height, band.width, 4), np.uint8), shaded(paper, marks, light)
    cover = np.array(marks[1 : 1 + band.height, 1 : 1 + band.width, 0])
    if is_coloured(marks):
        in_parallel(_cover_colours, band.height, marked, plain, cover, grain=32)
    in_parallel(_lift_off, band.height, marked, plain, cover, layer.veil, pixels, grain=32)
    return pixels


def _extent(sheet: Sheet, layer: Layer, whole: Window) -> Window:
    if layer.veil:
        return whole
    tiles = sheet.tiles(layer.key)
    origins = sheet.ground.origins(np.flatnonzero(tiles.present(np.arange(len(tiles.slots)))))
    if not len(origins):
        return Window(0, 0, 0, 0)
    return Window(*origins.min(axis=0).tolist(), *(np.ptp(origins, axis=0) + TILE).tolist()).shared_with(whole)


def _export_layers(sheet: Sheet, lamp: Lamp, path: Path, progress: Progress) -> None:
    whole, arrangement = Window(0, 0, sheet.width, sheet.height), sheet.arrangement
    layers: list[openraster.Layer] = []

    def add(name: str, window: Window, make: Callable[[Window], Array]) -> openraster.Layer:
        place = len(layers)

        def blocks() -> Iterator[Array]:
            for band in bands_of(window):
                progress((place + (band.y - window.y) / window.height) / (len(layers) + 1))
                yield make(band)

        return openraster.Layer(name, window.width, window.height, blocks(), window.x, window.y)

    layers.append(add(f"Paper: {sheet.paper.name}", whole, partial(_layer_band, sheet, lamp, None)))
    if underlay := arrangement.underlay:
        per_mm = texels_per_mm(sheet.paper.dpi)
        picture = add(
            underlay.name,
            underlay.window(per_mm).shared_with(whole),
            lambda band: np.asarray(underlay.pixels(per_mm, band)),
        )
        layers.append(replace(picture, opacity=underlay.opacity, visible=underlay.visible, composite="multiply"))
    for layer in arrangement.layers:
        marks = add(layer.name, _extent(sheet, layer, whole), partial(_layer_band, sheet, lamp, layer))
        layers.append(replace(marks, opacity=layer.opacity, visible=layer.visible))
    merged = lit_bands(sheet, lamp, lambda share: progress((len(layers) + share) / (len(layers) + 1)))
    openraster.write_openraster(path, whole[2:], sheet.paper.dpi, layers, merged)


def export_sheet(sheet: Sheet, lamp: Lamp, path: Path, progress: Progress | None = None) -> None:
    check_drawing_export(path)
    if path.suffix.lower() == openraster.SUFFIX:
        _export_layers(sheet, lamp, path, progress or (lambda _: None))
        return
    kind = format_of(path)
    header = Header(sheet.width, sheet.height, 3, min(kind.DEPTHS), sheet.paper.dpi, size_mm=sheet.size_mm)
    check_export(path, header)
    bands = (band if header.depth == 8 else band / np.float32(255) for band in lit_bands(sheet, lamp, progress))
    write_picture(path, header, (chunk for band in bands for chunk in encoded(kind, band)))
