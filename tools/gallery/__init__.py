"""How each picture of docs/gallery is made. A recipe runs in an empty folder, which it may fill."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PIL import Image

from gallery import comparison, drawings, plots, textures, windows


class Recipe(NamedTuple):
    make: Callable[[], Image.Image]
    quality: int | None = 72
    """Of a JPEG; None makes a PNG."""

    def file_of(self, name: str) -> str:
        return f"{name}.{'jpg' if self.quality else 'png'}"


RECIPES = {
    "still-life": Recipe(partial(drawings.scene, "still-life", 1300), 78),
    "kingfisher": Recipe(partial(drawings.scene, "kingfisher", 1300), 78),
    "architect": Recipe(partial(drawings.scene, "architect", 1300), 78),
    "tools": Recipe(partial(drawings.scene, "swatches-cartridge", 1400), 78),
    "detail": Recipe(drawings.detail, 78),
    "papers": Recipe(drawings.papers, 78),
    "bracket": Recipe(drawings.bracket),
    "textures": Recipe(textures.quilts_and_maps),
    "cascades": Recipe(textures.cascades),
    "wei-levoy": Recipe(textures.wei_levoy),
    "pyramids": Recipe(textures.pyramids),
    "markov": Recipe(textures.markov, 62),
    "hypertexture": Recipe(textures.hypertexture, 78),
    "methods": Recipe(comparison.methods),
    "exponents": Recipe(plots.exponents, None),
    "segmentation": Recipe(plots.segmentation),
    "curves": Recipe(plots.curves, None),
    "window": Recipe(windows.studio, 78),
    "explore": Recipe(windows.explorer),
    "table": Recipe(windows.table, 78),
}
