"""A drawing as the layers of an OpenRaster file, which a painting program composites to the same picture."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from plumbago.drawing.arrangement import Layer
from plumbago.drawing.lighting import Lamp, lighting_of
from plumbago.drawing.marks import ABSORBED_BYTE, DENT_BYTE, MARK_BYTES, WAX_BYTE, is_coloured
from plumbago.drawing.picture import bands_of, lit_bands, shaded, surface_under, with_margins
from plumbago.drawing.sheet import Sheet
from plumbago.formats import openraster
from plumbago.kernels.interface import MAX_LEVEL, TILE, Array
from plumbago.kernels.jit import compiled, in_parallel
from plumbago.texture.window import Window
from plumbago.units import texels_per_mm

COLOUR_PARTS = {"multiply": "colour", "screen": "body"}
"""Colour filters what lies beneath rather than cover it, so it takes a layer of each of these modes."""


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


def _as_pixels(change: Array, from_white: bool) -> Array:
    """RGBA for a change from 0 to 1 in each channel, as clear as it can be."""
    alpha = change.max(axis=2, keepdims=True)
    colour = change / np.maximum(alpha, 1e-6)
    return np.asarray(np.dstack([1 - colour if from_white else colour, alpha]) * 255 + 0.5, np.uint8)


def _layer_band(sheet: Sheet, lamp: Lamp, layer: Layer | None, mode: str | None, band: Window) -> Array:
    """Without a layer, the paper, which takes the grooves of all that are shown. Without a mode, the graphite."""
    light, (paper, shown) = lighting_of(sheet.paper, lamp), surface_under(sheet, with_margins(band))
    grooves = np.zeros((*paper.shape, MARK_BYTES), np.uint8)
    grooves[..., DENT_BYTE] = shown[..., DENT_BYTE]
    if layer is None:
        return shaded(paper, grooves, light)
    marks = sheet.marks_in(with_margins(band), layers=[replace(layer, opacity=1.0)])
    marks[..., DENT_BYTE] = grooves[..., DENT_BYTE]
    pixels, inner = np.zeros((band.height, band.width, 4), np.uint8), marks[1 : 1 + band.height, 1 : 1 + band.width]
    if mode and not is_coloured(marks):
        return pixels
    grey = shaded(paper, np.ascontiguousarray(marks[..., :MARK_BYTES]), light)
    if not mode:
        plain = shaded(paper, grooves, light)
        in_parallel(_lift_off, band.height, grey, plain, inner[..., 0], layer.veil, pixels, grain=32)
        return pixels
    passed = 1 - inner[..., ABSORBED_BYTE:WAX_BYTE] / np.float32(255)
    added = np.clip((shaded(paper, marks, light) - grey * passed) / 255, 0, 1)
    if mode == "screen":
        return _as_pixels(added, from_white=False)
    return _as_pixels(np.maximum(1 - passed / np.maximum(1 - added, 1e-6), 0), from_white=True)


def _has_colour(sheet: Sheet, layer: Layer) -> bool:
    return is_coloured(sheet.marks(range(sheet.ground.rows), range(sheet.ground.columns), MAX_LEVEL, [layer]))


def _extent(sheet: Sheet, layer: Layer, whole: Window) -> Window:
    if layer.veil:
        return whole
    tiles = sheet.tiles(layer.key)
    origins = sheet.ground.origins(np.flatnonzero(tiles.present(np.arange(len(tiles.slots)))))
    if not len(origins):
        return Window(0, 0, 0, 0)
    return Window(*origins.min(axis=0).tolist(), *(np.ptp(origins, axis=0) + TILE).tolist()).shared_with(whole)


def export_layers(sheet: Sheet, lamp: Lamp, path: Path, progress: Callable[[float], None]) -> None:
    whole, arrangement = Window(0, 0, sheet.width, sheet.height), sheet.arrangement
    layers: list[openraster.Layer] = []

    def add(name: str, window: Window, make: Callable[[Window], Array]) -> openraster.Layer:
        place = len(layers)

        def blocks() -> Iterator[Array]:
            for band in bands_of(window):
                progress((place + (band.y - window.y) / window.height) / (len(layers) + 1))
                yield make(band)

        return openraster.Layer(name, window.width, window.height, blocks(), window.x, window.y)

    layers.append(add(f"Paper: {sheet.paper.name}", whole, partial(_layer_band, sheet, lamp, None, None)))
    if underlay := arrangement.underlay:
        per_mm = texels_per_mm(sheet.paper.dpi)
        picture = add(
            underlay.name,
            underlay.window(per_mm).shared_with(whole),
            lambda band: np.asarray(underlay.pixels(per_mm, band)),
        )
        layers.append(replace(picture, opacity=underlay.opacity, visible=underlay.visible, composite="multiply"))
    for layer in arrangement.layers:
        marks = add(layer.name, _extent(sheet, layer, whole), partial(_layer_band, sheet, lamp, layer, None))
        layers.append(replace(marks, opacity=layer.opacity, visible=layer.visible))
        for mode, name in COLOUR_PARTS.items() if _has_colour(sheet, layer) else ():
            extent = _extent(sheet, replace(layer, veil=0.0), whole)
            part = add(f"{layer.name}: {name}", extent, partial(_layer_band, sheet, lamp, layer, mode))
            layers.append(replace(part, opacity=layer.opacity, visible=layer.visible, composite=mode))
    merged = lit_bands(sheet, lamp, lambda share: progress((len(layers) + share) / (len(layers) + 1)))
    openraster.write_openraster(path, whole[2:], sheet.paper.dpi, layers, merged)
