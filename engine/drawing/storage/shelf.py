"""An opened drawing's tiles stay in its document until they are drawn on, so opening reads almost none of them."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from plumbago.drawing.ground import Ground
from plumbago.drawing.history import History
from plumbago.drawing.marks import halved, joined, marks_of
from plumbago.drawing.planes import alike
from plumbago.drawing.retracing import retraced
from plumbago.drawing.tiles import in_runs
from plumbago.errors import warn
from plumbago.kernels.interface import Array

if TYPE_CHECKING:
    from plumbago.drawing.storage.store import Store

GLIMPSE_LEVEL = 2
"""A document also holds each tile halved this many times, which is all that a view of a large sheet needs."""


class Shelf:
    def __init__(self, history: History) -> None:
        self._history = history
        self.store: Store | None = None

    def planes(self, ground: Ground, layer: int, tiles: Array) -> Array:
        assert self.store
        known, (planes, lost) = self.store.damage, self.store.read_tiles(layer, tiles)
        if len(lost):
            planes, redrawn = alike(planes, retraced(ground, self._history, layer, tiles[lost]))
            planes[lost] = redrawn
            if not known:
                warn(self.store.damage)
        return planes

    def marks(self, ground: Ground, layer: int, tiles: Array, level: int) -> NDArray[np.uint8]:
        assert self.store
        if level >= GLIMPSE_LEVEL and (glimpses := self.store.read_glimpses(layer, tiles)) is not None:
            return halved(glimpses, level - GLIMPSE_LEVEL)
        return joined([marks_of(self.planes(ground, layer, run), level) for run in in_runs(tiles, 256)])
