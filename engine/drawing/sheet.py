"""The paper with its layers on it, as the eye gets them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from plumbago.drawing.arrangement import Arrangement, Layer
from plumbago.drawing.ground import Ground
from plumbago.drawing.marks import MARK_BYTES, laid_over
from plumbago.drawing.tiles import Shelved, Tiles
from plumbago.kernels.interface import TILE, Array, TilePool
from plumbago.kernels.jit import in_parallel
from plumbago.texture.window import Window

TEXELS_FOR_A_THREAD = 2**18


class Sheet:
    def __init__(self, ground: Ground, shelf: Shelved) -> None:
        self.ground, self._shelf = ground, shelf
        self.paper, self.size_mm, self.seed, self.backend = ground.paper, ground.size_mm, ground.seed, ground.backend
        self.width, self.height, self.surface = ground.width, ground.height, ground.surface
        self.pool, self.arrangement = TilePool(self.backend), Arrangement()
        self.layers: dict[int, Tiles] = {}
        """By key. A layer that is taken away stays here, for undoing."""

    def tiles(self, layer: int) -> Tiles:
        if layer not in self.layers:
            self.layers[layer] = Tiles(self.ground, self.pool, layer, self._shelf)
        return self.layers[layer]

    def take_changed(self) -> NDArray[np.int64]:
        """The tiles touched since the last call."""
        changed: set[int] = set()
        for tiles in self.layers.values():
            changed, tiles.changed = changed | tiles.changed, set()
        return np.array(sorted(changed), np.int64)

    def tile_marks(self, tiles: Array, level: int, layers: Sequence[Layer] | None = None) -> NDArray[np.uint8]:
        """The marks of the layers together; by default, of those that are shown."""
        total = None
        for layer in self.arrangement.shown if layers is None else layers:
            if layer.key not in self.layers and (total is None or not layer.veil):
                continue
            blank = layer.key not in self.layers
            marks = np.zeros_like(total) if blank else self.layers[layer.key].marks(tiles, level)
            if total is None and layer.opacity == 1:
                total = marks
            else:
                total = laid_over(np.zeros_like(marks) if total is None else total, marks, layer)
        return np.zeros((len(tiles), TILE >> level, TILE >> level, MARK_BYTES), np.uint8) if total is None else total

    def marks(
        self, rows: range, columns: range, level: int = 0, layers: Sequence[Layer] | None = None
    ) -> NDArray[np.uint8]:
        """A block of tiles as one picture of those bytes. The ranges may run off the sheet."""
        side, ground = TILE >> level, self.ground
        down = np.arange(max(rows.start, 0), min(rows.stop, ground.rows))
        tiles = (
            down[:, None] * ground.columns + range(max(columns.start, 0), min(columns.stop, ground.columns))
        ).ravel()
        tiles = tiles.astype(np.intp)
        present = np.zeros(len(tiles), bool)
        for layer in self.layers.values():
            present |= layer.present(tiles)
        if not len(tiles := tiles[present]):
            return np.zeros((len(rows) * side, len(columns) * side, MARK_BYTES), np.uint8)
        (row, column), marks = np.divmod(tiles, ground.columns), self.tile_marks(tiles, level, layers)
        picture = np.zeros((len(rows), side, len(columns), side * marks.shape[-1]), np.uint8)
        row, column, marks = row - rows.start, column - columns.start, marks.reshape(len(tiles), side, -1)

        def place(first: int, end: int) -> None:
            picture[row[first:end], :, column[first:end]] = marks[first:end]

        in_parallel(place, len(tiles), grain=TEXELS_FOR_A_THREAD // side**2, runs=1)
        return picture.reshape(len(rows) * side, len(columns) * side, -1)

    def marks_in(self, window: Window, level: int = 0, layers: Sequence[Layer] | None = None) -> NDArray[np.uint8]:
        """The same for a window, in that level's texels."""
        (x, y, width, height), side = window, TILE >> level
        rows, columns = range(y // side, -(-(y + height) // side)), range(x // side, -(-(x + width) // side))
        return self.marks(rows, columns, level, layers)[y % side :, x % side :][:height, :width]
