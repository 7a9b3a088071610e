"""Colour maps: from a texture's greys to an albedo."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import Any

import numpy as np

from plumbago.checks import chosen_name
from plumbago.errors import PlumbagoError
from plumbago.kernels.interface import Array
from plumbago.texture.base import MAIN, Layer, Texture
from plumbago.texture.window import Window

COLOUR_MAPS = {
    "ink": "#faf7f0,#cfcdc8,#7d8087,#30343f,#0b0d14",
    "sepia": "#1c110a,#55341c,#9a6f43,#d6b98c,#fbf3e0",
    "ember": "#050308,#2c0d33,#8c1f3a,#e0611f,#f9c04e,#fffbe0",
    "ocean": "#030b1f,#0a3159,#14708f,#5dbcb8,#eefaf0",
    "sky": "#17488f,#2f6db8,#6a9fd8,#c5d9ee,#f7f9fc,#ffffff",
    "moss": "#0a1208,#24401c,#587a2c,#a9b55c,#f1edc0",
    "terrain": "#0b2452,#1c5a92,#5aa6b8,#6f9a55,#a9a064,#85644a,#ffffff",
}
STEPS = 4096


def checked_colours(value: Any) -> str:
    """A map's name, or colours from black's to white's, joined by commas."""
    if isinstance(value, str) and "," not in value and "#" not in value:
        return chosen_name("colour map", value, COLOUR_MAPS)
    stops = [str(stop).strip().lower() for stop in (value if isinstance(value, list) else str(value).split(","))]
    if not 2 <= len(stops) <= 256 or not all(re.fullmatch("#?[0-9a-f]{6}", stop) for stop in stops):
        raise PlumbagoError(f"must be a colour map's name, or 2 to 256 colours such as #102040,#ffeecc, not {value!r}")
    return ",".join(f"#{stop[-6:]}" for stop in stops)


@lru_cache(maxsize=16)
def colour_table(colours: str) -> Array:
    """(STEPS, 3) float32 sRGB, from 0 to 1. The curve is smooth, since a corner in it would show as a contour."""
    from scipy.interpolate import PchipInterpolator  # slow to import

    stops = np.array([list(bytes.fromhex(stop[1:])) for stop in COLOUR_MAPS.get(colours, colours).split(",")]) / 255
    return np.asarray(PchipInterpolator(np.linspace(0, 1, len(stops)), stops)(np.linspace(0, 1, STEPS)), np.float32)


def in_colour(greys: Array, colours: str) -> Array:
    """(H, W, 3) from (H, W)."""
    steps = greys.clip(0, 1) * np.float32(STEPS - 1) + np.float32(0.5)
    return np.asarray(colour_table(colours).take(steps.astype(np.intp), axis=0))


class Coloured(Texture):
    """A grey texture with an albedo made from it."""

    def __init__(self, texture: Texture, colours: str) -> None:
        if texture.layers[MAIN].channels > 1 or "albedo" in texture.layers:
            raise PlumbagoError("colours are for grey textures, and this one has colours or transparency of its own")
        self._texture, self._colours = texture, colours
        self.size, self.layers = texture.size, texture.layers | {"albedo": Layer(3)}
        self.dpi, self.relief_px, self.backend = texture.dpi, texture.relief_px, texture.backend

    @property
    def usual_maps(self) -> list[str]:
        return ["albedo" if name == MAIN else name for name in self._texture.usual_maps]

    def window(self, window: Window, names: Collection[str]) -> dict[str, Array]:
        pixels = self._texture.window(window, {MAIN if name == "albedo" else name for name in names})
        if "albedo" in names:
            pixels["albedo"] = in_colour(self.layers[MAIN].greys(pixels[MAIN]), self._colours)
        return pixels
