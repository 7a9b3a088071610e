"""An opened drawing's tiles stay in its document until they are drawn on, so opening reads almost none of them."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from plumbago.drawing.ground import Ground
from plumbago.drawing.history import History
from plumbago.drawing.packing import MARKED_SHAPE
from plumbago.drawing.retracing import retraced
from plumbago.drawing.tiles import in_runs
from plumbago.errors import warn
from plumbago.kernels.cpu.marks import pack_tiles, reduce_tiles
from plumbago.kernels.interface import LEAD, TILE, Array

if TYPE_CHECKING:
    from plumbago.drawing.store import Store

GLIMPSE_LEVEL = 2
"""A document also holds each tile halved this many times, which is all that a view of a large sheet needs."""


def marks_of(planes: Array, level: int) -> NDArray[np.uint8]:
    """What `read_marks` would give for planes on the host."""
    marks = np.zeros((len(planes), TILE >> level, TILE >> level, 4), np.uint8)
    # The kernels take whole tiles, but never look at the paper with which one starts.
    addresses = planes.ctypes.data + np.arange(len(planes)) * planes[:1].nbytes - LEAD * planes[:1, 0].nbytes
    (reduce_tiles if level else pack_tiles)(0, len(planes), addresses, marks)
    return marks


def _halved(marks: NDArray[np.uint8], times: int) -> NDArray[np.uint8]:
    if not times:
        return marks
    sums = marks.view(np.uint32)[..., 0]
    even, odd = sums & 0x00FF00FF, sums >> 8 & 0x00FF00FF  # two channels to a word, each with room to add up
    for _ in range(times):
        even, odd = (part[:, ::2] + part[:, 1::2] for part in (even, odd))
        even, odd = (part[:, :, ::2] + part[:, :, 1::2] for part in (even, odd))
    even, odd = ((part + (0x00010001 << 2 * times - 1)) >> 2 * times & 0x00FF00FF for part in (even, odd))
    return np.asarray((even | odd << 8)[..., None].view(np.uint8))


class Shelf:
    def __init__(self, history: History) -> None:
        self._history = history
        self.store: Store | None = None

    def planes(self, ground: Ground, layer: int, tiles: Array) -> Array:
        assert self.store
        planes, known = np.zeros((len(tiles), *MARKED_SHAPE), np.float32), self.store.damage
        if len(lost := self.store.read_tiles(layer, tiles, planes)):
            planes[lost] = retraced(ground, self._history, layer, tiles[lost])
            if not known:
                warn(self.store.damage)
        return planes

    def marks(self, ground: Ground, layer: int, tiles: Array, level: int) -> NDArray[np.uint8]:
        assert self.store
        if level >= GLIMPSE_LEVEL and (glimpses := self.store.read_glimpses(layer, tiles)) is not None:
            return _halved(glimpses, level - GLIMPSE_LEVEL)
        return np.concatenate([marks_of(self.planes(ground, layer, run), level) for run in in_runs(tiles, 256)])
