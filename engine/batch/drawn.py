"""A drawing as a texture, so that it too has maps and can be made in bands."""

import threading
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from plumbago.drawing.easel import Easel, Mark
from plumbago.drawing.lighting import Lamp, lighting_of
from plumbago.drawing.marks import ABSORBED_BYTE, ADDED_BYTE, WAX_BYTE, is_coloured
from plumbago.drawing.picture import lit_window, surface_under
from plumbago.kernels.interface import Array
from plumbago.paper.paper import Paper
from plumbago.texture.base import MAIN, Layer, Texture
from plumbago.texture.window import Window

PAPER_ROUGHNESS, GRAPHITE_ROUGHNESS, WAX_ROUGHNESS = 0.9, 0.3, 0.5


@dataclass(frozen=True)
class DrawingRecipe:
    paper: Paper
    size_mm: tuple[float, float]
    seed: int
    model: str
    lamp: Lamp
    marks: list[Mark]

    def build(self, backend: str) -> Texture:
        return Drawn(self, backend)


class Drawn(Texture):
    """It is drawn when first looked at."""

    def __init__(self, recipe: DrawingRecipe, backend: str) -> None:
        self._recipe, self._undrawn, self._lock = recipe, recipe.marks, threading.Lock()
        self._easel = Easel(recipe.paper, recipe.size_mm, recipe.paper.dpi, recipe.seed, backend, recipe.model)
        self.backend = self._easel.sheet.backend.name
        self._light = lighting_of(recipe.paper, recipe.lamp)
        self.size, self.dpi = (self._easel.sheet.width, self._easel.sheet.height), recipe.paper.dpi
        self.relief_px = self._light.height_scale + self._light.dent_scale
        lit = Layer(3, 8, 0, 255)
        self.layers = {MAIN: lit, "preview": lit, "albedo": Layer(3), "height": Layer(), "roughness": Layer()}

    @property
    def usual_maps(self) -> list[str]:
        return [MAIN]

    def _layer(self, name: str, window: Window) -> Array:
        sheet, light = self._easel.sheet, self._light
        if name in (MAIN, "preview"):
            return lit_window(sheet, self._recipe.lamp, window)
        words, marks = surface_under(sheet, window)
        graphite, lead, dent = (marks[..., index, None] / np.float32(255) for index in range(3))
        height, mottle = ((words[..., None] >> shift & 255).astype(np.float32) / 255 for shift in (0, 8))
        colours = marks / np.float32(255) if is_coloured(marks) else None
        if name == "height":
            values = (height * light.height_scale + (1 - dent) * light.dent_scale) / (
                light.height_scale + light.dent_scale
            )
        elif name == "roughness":
            values = PAPER_ROUGHNESS + (GRAPHITE_ROUGHNESS - PAPER_ROUGHNESS) * graphite * lead
            if colours is not None:
                hidden, wax = (
                    colours[..., ABSORBED_BYTE:WAX_BYTE].min(axis=2, keepdims=True),
                    colours[..., WAX_BYTE, None],
                )
                values += (PAPER_ROUGHNESS - values) * hidden
                values += (WAX_ROUGHNESS - values) * wax**2
        else:
            plain = np.array(light.tint, np.float32) * (1 + (mottle - 128 / 255) * light.mottle)
            values = plain + (np.array(light.graphite, np.float32) - plain) * graphite
            if colours is not None:
                values = values * (1 - colours[..., ABSORBED_BYTE:WAX_BYTE]) + colours[..., ADDED_BYTE : ADDED_BYTE + 3]
        return np.asarray(values, np.float32)

    def window(self, window: Window, names: Collection[str]) -> dict[str, Array]:
        with self._lock:
            self._easel.draw(self._undrawn, for_undoing=False)
            self._undrawn = []
        return {name: self._layer(name, window) for name in names}
