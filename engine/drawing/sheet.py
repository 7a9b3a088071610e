"""The sparse sheet: a tile exists once something has touched it."""

import numpy as np
from numpy.typing import NDArray

from plumbago.drawing.binning import bin_by_tile
from plumbago.drawing.sizes import size_in_texels
from plumbago.kernels.interface import LEAD, PAPER, TILE, Array, Backend, Batch, TilePool
from plumbago.paper.paper import Paper, Surface

UNTOUCHED = -1
TILES_AT_ONCE = 1024


class Sheet:
    """Tiles are numbered row by row. `slots[row, column]` is a tile's place in the pool."""

    def __init__(self, paper: Paper, size_mm: tuple[float, float], seed: int, backend: Backend) -> None:
        self.paper, self.size_mm, self.seed, self.backend = paper, size_mm, seed, backend
        self.width, self.height = size_in_texels(size_mm, paper.dpi)
        self.surface = Surface(paper, self.width, self.height, seed, backend)
        self.pool = TilePool(backend)
        self.slots = np.full((-(-self.height // TILE), -(-self.width // TILE)), UNTOUCHED, np.int32)
        self._changed: set[int] = set()

    def origins(self, tiles: Array) -> NDArray[np.int32]:
        """The x, y of each tile's corner, in texels."""
        rows, columns = np.divmod(tiles, self.slots.shape[1])
        return np.asarray(np.stack([columns, rows], axis=1) * TILE, np.int32)

    def touch(self, tiles: Array) -> NDArray[np.int32]:
        """The slots of distinct tiles that are about to change; new ones get their paper."""
        slots = self.slots.ravel()
        new = tiles[slots[tiles] == UNTOUCHED]
        for first in range(0, len(new), TILES_AT_ONCE):
            some = new[first : first + TILES_AT_ONCE]
            slots[some] = self.pool.add(self.surface.windows(self.origins(some), TILE, TILE))
        self._changed.update(tiles.tolist())
        found: NDArray[np.int32] = slots[tiles]
        return found

    def touched(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.slots != UNTOUCHED)

    def restore(self, tile: int, planes: Array) -> None:
        """Put back a tile's stored (PLANES, TILE, TILE) words."""
        slot = self.slots.flat[tile] = self.pool.add(planes[None, PAPER].view(np.uint32))[0]
        self.pool.tile(slot)[LEAD:] = self.backend.to_device(planes[LEAD:])

    def deposit(self, sweeps: Array) -> None:
        tiles, starts, order = bin_by_tile(sweeps, self.slots.shape[1], self.slots.shape[0])
        if len(tiles):
            self.backend.deposit(self.pool, Batch(sweeps, order, starts, self.touch(tiles), self.origins(tiles)))

    def take_changed(self) -> NDArray[np.int64]:
        """The tiles touched since the last call."""
        changed, self._changed = np.array(sorted(self._changed), np.int64), set()
        return changed

    def marks(self, rows: range, columns: range, level: int = 0) -> NDArray[np.uint8]:
        """A block of tiles as one picture of `read_marks` bytes. The ranges may run off the sheet."""
        side = TILE >> level
        picture = np.zeros((len(rows), side, len(columns), side), np.uint32)
        top, left = max(rows.start, 0), max(columns.start, 0)
        slots = self.slots[top : max(rows.stop, 0), left : max(columns.stop, 0)]
        down, across = np.nonzero(slots != UNTOUCHED)
        if len(down):
            tiles = self.backend.read_marks(self.pool, slots[down, across], level).view(np.uint32)[..., 0]
            picture[down + top - rows.start, :, across + left - columns.start] = tiles
        return picture.view(np.uint8).reshape(len(rows) * side, len(columns) * side, 4)
