"""The public entry to texture synthesis."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plumbago.checks import chosen_name
from plumbago.errors import PlumbagoError
from plumbago.formats.images import white_of
from plumbago.formats.tables import validated
from plumbago.kernels import BACKEND_NAMES
from plumbago.texture.base import MAIN, window_within
from plumbago.texture.methods import settings_of
from plumbago.texture.window import Window

MAX_PIXELS = 2**30


def synthesize(
    method: str,
    *,
    size: tuple[int, int] | None = None,
    example: Any = None,
    seed: int = 0,
    tileable: bool = False,
    window: tuple[int, int, int, int] | None = None,
    backend: str = "auto",
    **settings: Any,
) -> NDArray[np.float32]:
    """A (height, width) texture for `size`, (width, height); with a last axis if the example has channels.

    example: an array, whose scale the result keeps; a picture's path, read with white at 1; or a list of either.
    window: x, y, width and height of the only part to compute. settings: the method's own; see docs/textures.md.
    """
    if "layers" in settings:
        raise PlumbagoError("layers are for files of maps; here, give up to four as the channels of one example")
    given = {"method": method, "size": size, "example": example, "seed": seed, "tileable": tileable} | settings
    plain = {key: value.item() if isinstance(value, np.generic) else value for key, value in given.items()}
    chosen = validated(settings_of(method), {key: value for key, value in plain.items() if value is not None})
    texture = chosen.loaded(Path()).build(chosen_name("backend", backend, BACKEND_NAMES))
    part = Window(0, 0, *texture.size) if window is None else window_within(window, texture.size)
    if part.width * part.height > MAX_PIXELS:
        raise PlumbagoError(f"{part.width}x{part.height} is over {MAX_PIXELS:,} pixels; ask for it in windows")
    pixels = texture.window(part, [MAIN])[MAIN]
    values = pixels.astype(np.float32, copy=False)
    if isinstance(example[0] if isinstance(example, list | tuple) else example, str | os.PathLike):
        values = values / np.float32(white_of(pixels))
    return values if values.shape[2] > 1 else values[..., 0]
