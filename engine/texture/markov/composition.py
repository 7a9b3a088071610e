"""Two pictures, which the cells choose between."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from plumbago.formats.images import Picture
from plumbago.kernels.interface import Array
from plumbago.texture.base import MAIN, Layer
from plumbago.texture.quilt.examples import atlas_of
from plumbago.texture.quilt.settings import QuiltSettings
from plumbago.texture.whole import Whole
from plumbago.texture.window import Window

Surface = Callable[[Window], Array]


def _surface(picture: Picture, layer: Layer, size: tuple[int, int], tileable: bool, seed: int, backend: str) -> Surface:
    """A picture is used as it is if it is flat, or large enough and need not join. Any other is quilted."""
    width, height = picture.size
    is_enough = width >= size[0] and height >= size[1] and not tileable
    if is_enough or (picture.pixels == picture.pixels[0, 0]).all():
        whole = Whole(picture.size, layer, lambda: picture.pixels, repeats=False)
        return lambda window: whole.window(window, [MAIN])[MAIN]
    quilt = QuiltSettings(method="quilt", example=[picture], size=size, seed=seed, tileable=tileable).build(backend)
    return lambda window: quilt.window(window, [MAIN])[MAIN]


class Composition:
    """A picture that is not given is plain black, or plain white."""

    def __init__(
        self,
        dark: Picture | None,
        light: Picture | None,
        size: tuple[int, int],
        tileable: bool,
        seed: int,
        backend: str,
    ) -> None:
        given = [picture for picture in (dark, light) if picture]
        atlas, self.layer = atlas_of(MAIN, given, given)
        self._dtype, self._surfaces, top = atlas.dtype, list[Surface](), 0
        for picture, plain in ((dark, self.layer.black), (light, self.layer.white)):
            if picture:
                width, height = picture.size
                pixels, top = np.ascontiguousarray(atlas[top : top + height, :width]), top + height + 1
            else:
                pixels = np.full((1, 1, atlas.shape[2]), plain, atlas.dtype)
                pixels[..., -1] = self.layer.white if atlas.shape[2] in (2, 4) else plain
            alike = Picture(picture.name if picture else "", pixels)
            self._surfaces.append(_surface(alike, self.layer, size, tileable, seed, backend))

    def pixels(self, window: Window, lightness: Array) -> Array:
        dark, light = (surface(window) for surface in self._surfaces)
        share = lightness[..., None]
        mixed = dark * (1 - share) + light * share
        return np.asarray(mixed if self._dtype.kind == "f" else np.rint(mixed), self._dtype)


kept_composition = lru_cache(maxsize=1)(Composition)
