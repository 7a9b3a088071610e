"""For methods that make their picture in one piece, and for the example that most of them learn from."""

import threading
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from plumbago.errors import PlumbagoError
from plumbago.formats.images import MIN_TRUE_DPI, Picture
from plumbago.kernels.interface import Array
from plumbago.profiling import span
from plumbago.texture.base import MAIN, Layer, Settings, Texture
from plumbago.texture.quilt.examples import atlas_of, check_example
from plumbago.texture.window import Window

LEAST_COUNTED_SIDE = 64
"""A thinner picture is cut from one about this wide."""


class Sample(NamedTuple):
    """An example, ready to learn from."""

    pixels: Array  # (H, W, C) float32, with black at 0 and white at 1
    layer: Layer
    dpi: float | None

    def restored(self, pixels: Array) -> Array:
        """Pixels like `pixels`, on the example's own scale and at its depth."""
        values = self.layer.values(pixels)
        if self.layer.depth == 32:
            return values
        return np.asarray(np.rint(values).clip(0, self.layer.white), f"uint{self.layer.depth}")


def sample_of(example: Picture, min_side: int) -> Sample:
    check_example(example, min_side, "learn from")
    pixels, layer = atlas_of(MAIN, [example], [example])
    unit = (pixels.astype(np.float32) - np.float32(layer.black)) / np.float32(layer.white - layer.black)
    return Sample(unit, layer, round(example.dpi[0], 1) if min(example.dpi) >= MIN_TRUE_DPI else None)


def size_within(settings: Settings, usual: tuple[int, int], max_pixels: int) -> tuple[int, int]:
    width, height = settings.size or usual
    if max(width, LEAST_COUNTED_SIDE) * max(height, LEAST_COUNTED_SIDE) > max_pixels:
        padding = f", since a side counts as at least {LEAST_COUNTED_SIDE}" * (width * height <= max_pixels)
        raise PlumbagoError(
            f"{settings.method} makes its picture in one piece, of up to {max_pixels:,} pixels, and {width}x{height} "
            f"is more{padding}; make a smaller one, and quilt from that"
        )
    return width, height


class Whole(Texture):
    """`make` gives all (H, W, C) pixels, when first they are wanted. Past its edges it repeats or else is mirrored."""

    def __init__(self, size: tuple[int, int], layer: Layer, make: Callable[[], Array], repeats: bool) -> None:
        self.size, self.layers, self._make, self._repeats = size, {MAIN: layer}, make, repeats
        self._pixels: Array | None = None
        self._lock = threading.Lock()

    def _places(self, first: int, count: int, side: int) -> Array:
        places = np.arange(first, first + count) % (side if self._repeats else 2 * side)
        return np.asarray(np.minimum(places, 2 * side - 1 - places))

    def window(self, window: Window, names: Collection[str]) -> dict[str, Array]:
        with self._lock:
            if self._pixels is None:
                with span("synthesise"):
                    self._pixels = self._make()
        rows = self._pixels.take(self._places(window.y, window.height, self.size[1]), axis=0)
        return {MAIN: rows.take(self._places(window.x, window.width, self.size[0]), axis=1)}
