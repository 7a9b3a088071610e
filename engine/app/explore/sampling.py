"""A texture's pixels at any zoom: with detail to match if the method can add it, and otherwise averaged."""

import math
from collections.abc import Generator
from fractions import Fraction

import numpy as np

from plumbago.app.explore.building import Built
from plumbago.drawing.easel import Progress
from plumbago.errors import PlumbagoError
from plumbago.formats.images import brightness
from plumbago.kernels.interface import Array
from plumbago.texture.base import MAIN, MIN_ZOOM, Layer
from plumbago.texture.window import Window
from plumbago.view.plane import Box, window_over

TILE_PX, AVERAGED_PIECE_PX = 256, 512
CLEAR_GREY = 0.3
"""What shows through a transparent texture."""
LEVEL_SHARES = (0.002, 0.998)
LEVEL_SAMPLE_PX = 1536


def halved_to(zoom: Fraction, least: Fraction) -> Fraction:
    """As often as it can be without falling below `least`."""
    return zoom / (1 << max(math.floor(zoom / least).bit_length() - 1, 0))


def tile_side(built: Built, zoom: Fraction) -> int:
    """Of a piece that is soon made."""
    return TILE_PX if built.adds_detail else max(int(AVERAGED_PIECE_PX * zoom), 1)


class Sampler:
    def __init__(self, built: Built, zoom: Fraction) -> None:
        """Unless the method adds detail, the zoom is 1 over a power of two."""
        magnified = built.texture.magnified(float(zoom))
        self._texture, self._step = magnified or built.texture, 1 if magnified else int(1 / zoom)
        self._is_bounded = not (magnified or built.settings.tileable)
        self.layers, self.side = self._texture.layers, tile_side(built, zoom)

    def _unaveraged(self, window: Window, name: str) -> Array:
        """Beyond a picture that ends, its edge is repeated, which costs nothing."""
        if not self._is_bounded:
            return self._texture.window(window, [name])[name]
        columns, rows = (
            np.clip(start + np.arange(count), 0, side - 1)
            for start, count, side in zip(window[:2], window[2:], self._texture.size, strict=True)
        )
        within = Window(int(columns[0]), int(rows[0]), int(np.ptp(columns)) + 1, int(np.ptp(rows)) + 1)
        pixels = self._texture.window(within, [name])[name]
        return pixels if within == window else pixels[rows - rows[0]][:, columns - columns[0]]

    def pixels(self, window: Window, name: str) -> Array:
        """(H, W, C) in the layer's own values."""
        step = self._step
        pixels = self._unaveraged(Window(*(number * step for number in window)), name)
        if step == 1:
            return pixels
        rows = pixels.reshape(window.height, step, -1).mean(axis=1, dtype=np.float32)
        return np.asarray(rows.reshape(window.height, window.width, step, -1).mean(axis=2))

    def gathered(self, window: Window, name: str) -> Generator[None, None, Array]:
        """The same, in pieces."""
        whole, side = np.empty((window.height, window.width, self.layers[name].channels), np.float32), self.side
        for top in range(0, window.height, side):
            for left in range(0, window.width, side):
                part = whole[top : top + side, left : left + side]
                part[:] = self.pixels(Window(window.x + left, window.y + top, *part.shape[1::-1]), name)
                yield
        return whole


def sample_of(built: Built, box: Box, finest: Fraction, side_px: int) -> tuple[Sampler, Window]:
    """For a box, with at most about `side_px` along it."""
    wanted = side_px / max(box[2] - box[0], box[3] - box[1])
    zoom = min(finest, Fraction(float(wanted))) if built.adds_detail else halved_to(Fraction(1), wanted / 2)
    zoom = max(zoom, MIN_ZOOM)
    return Sampler(built, zoom), window_over(box, zoom)


def shades(pixels: Array, layer: Layer) -> Array:
    """(H, W, 1 or 3) from 0 to 1, as on a screen."""
    if layer.channels == 1:
        return layer.greys(pixels).clip(0, 1)[..., None]
    values = ((pixels - np.float32(layer.black)) / np.float32(layer.white - layer.black)).clip(0, 1)
    colours = values[..., [0, 1, 2] if layer.channels > 2 else [0, 0, 0]]
    return np.asarray(colours if layer.channels == 3 else CLEAR_GREY + (colours - CLEAR_GREY) * values[..., -1:])


def opaque_bytes(colours: Array) -> Array:
    """RGBA from RGB in 0 to 1."""
    pixels = np.full((*colours.shape[:2], 4), 255, np.uint8)
    pixels[..., :3] = colours * np.float32(255) + np.float32(0.5)
    return pixels


def for_plate(pixels: Array, layer: Layer) -> Array:
    values = np.nan_to_num(shades(pixels, layer), copy=False)
    return opaque_bytes(values) if layer.channels > 1 else (values * np.float32(65535)).round().astype(np.uint16)


def levels_in(built: Built, box: Box, finest: Fraction, progress: Progress) -> tuple[float, float]:
    """Black and white, in the texture's own values, that leave few pixels of the box beyond them."""
    sampler, window = sample_of(built, box, finest, LEVEL_SAMPLE_PX)
    pieces = sampler.gathered(window, MAIN)
    try:
        while True:
            next(pieces)
            progress(0.0)
    except StopIteration as end:
        values = brightness(end.value)
    values = values[values > 0] if sampler.layers[MAIN].logarithmic else values
    black, white = np.quantile(values, LEVEL_SHARES).tolist() if values.size else (0, 0)
    if not black < white:
        raise PlumbagoError("The view is flat, so there are no levels to fit")
    digits = 4 + max(math.floor(math.log10(max(-black, white) / (white - black))), 0)  # a smooth view spans little
    return float(f"{black:.{digits}g}"), float(f"{white:.{digits}g}")
