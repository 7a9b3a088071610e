"""An order is all that a worker needs, with no file left to read. A renderer makes any band of one."""

import hashlib
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from plumbago.batch.drawn import DrawingRecipe
from plumbago.batch.material import Material
from plumbago.drawing.lighting import Lamp
from plumbago.drawing.placing import warn_of_overrun
from plumbago.errors import PlumbagoError
from plumbago.formats.export import FORMATS, encoded
from plumbago.formats.export.header import BAND_ROWS, DTYPES, Header
from plumbago.formats.stroke import Stroke
from plumbago.profiling import span
from plumbago.scene.opening import Choices, set_up
from plumbago.scene.output import OutputTable
from plumbago.scene.scene import Scene
from plumbago.texture.base import Settings, window_within
from plumbago.texture.window import Window

MAX_WIDTH, MAX_HEIGHT = 2**17, 2**20
TILE_WIDTH = 2048
BAND_PIXELS = 2**23

Band = dict[str, list[bytes]]
"""The encoded chunks of each map."""


def _feed(digest: Any, value: Any) -> None:
    """What a value holds, but not where its files were."""
    if isinstance(value, BaseModel):
        value = dict(value)
    elif is_dataclass(value):
        value = {item.name: getattr(value, item.name) for item in fields(value)}
    elif isinstance(value, Stroke):
        value = value.samples, value.style
    if isinstance(value, dict):
        is_file = "pixels" in value or "swatch" in value
        value = [(key, item) for key, item in value.items() if not (is_file and key in ("name", "sources"))]
    if isinstance(value, np.ndarray):
        digest.update(
            f"{value.dtype}{value.shape}".encode() + hashlib.sha256(np.ascontiguousarray(value).data).digest()
        )
    elif isinstance(value, list | tuple):
        digest.update(f"[{len(value)}".encode())
        for item in value:
            _feed(digest, item)
    else:
        digest.update(f"{value!a},".encode())


@dataclass(frozen=True, eq=False)
class Order:
    recipe: Settings | DrawingRecipe
    output: OutputTable
    lamp: Lamp

    @cached_property
    def digest(self) -> str:
        digest = hashlib.sha256(version("plumbago").encode())
        _feed(digest, self)
        return digest.hexdigest()[:32]


def order_for(scene: Scene, folder: Path) -> Order:
    """Reads every input, from paths relative to `folder`."""
    if scene.texture:
        return Order(scene.texture.loaded(folder), scene.output, Lamp(**scene.lamp.model_dump()))
    easel, marks = set_up(scene, folder, Choices(backend="auto" if scene.sheet.model == "classic" else "cpu"))
    sheet = easel.sheet
    warn_of_overrun(Path(scene.output.name or ""), marks, sheet.size_mm, "fit = true")
    return Order(
        DrawingRecipe(sheet.paper, sheet.size_mm, sheet.seed, easel.model, easel.lamp, marks), scene.output, easel.lamp
    )


class Renderer:
    def __init__(self, order: Order, backend: str) -> None:
        texture, output = order.recipe.build(backend), order.output
        self._window = window_within(output.window, texture.size) if output.window else Window(0, 0, *texture.size)
        _, _, width, height = self._window
        if width > MAX_WIDTH or height > MAX_HEIGHT:
            raise PlumbagoError(
                f"a file may be up to {MAX_WIDTH}x{MAX_HEIGHT}, not {width}x{height}; make it in windows"
            )
        self.material, self._format = Material(texture, output, order.lamp), FORMATS[output.format]
        self.backend, self.notes = texture.backend, texture.notes
        is_whole = (width, height) == texture.size
        size_mm = order.recipe.size_mm if isinstance(order.recipe, DrawingRecipe) and is_whole else None
        header = Header(width, height, 1, dpi=texture.dpi, size_mm=size_mm)
        self.headers = {
            name: replace(header, channels=layer.channels, depth=self._depth(name, layer.depth, output.depth))
            for name, layer in self.material.layers.items()
        }
        self._rows = BAND_ROWS * (2 if 2 * BAND_ROWS * width <= BAND_PIXELS else 1)
        self.band_count = -(-height // self._rows)

    def _depth(self, name: str, own: int | None, asked: int | None) -> int:
        """The least that the format has which loses nothing, or else one that it will refuse."""
        held = self._format.DEPTHS
        least = own or min(8 if name in ("preview", "albedo") else 16, max(held))
        return asked or next((depth for depth in held if depth >= least), least)

    def band(self, index: int) -> Band:
        x, y, width, height = self._window
        rows, depths = min(self._rows, height - index * self._rows), {name: h.depth for name, h in self.headers.items()}
        maps = {name: np.empty((rows, width, h.channels), DTYPES[h.depth]) for name, h in self.headers.items()}
        with span("band", index=index):
            for left in range(0, width, TILE_WIDTH):
                tile = Window(x + left, y + index * self._rows, min(TILE_WIDTH, width - left), rows)
                for name, pixels in self.material.window(tile, depths).items():
                    maps[name][:, left : left + tile.width] = pixels
            return {name: encoded(self._format, maps.pop(name)) for name in depths}
