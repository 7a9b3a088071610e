"""One layer's sparse marks: a tile exists once something has touched it."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from plumbago.drawing.ground import Ground
from plumbago.drawing.packing import BLANK, MARKED_SHAPE
from plumbago.kernels.interface import LEAD, TILE, Array, TilePool

NO_SLOT = -1
TILES_AT_ONCE = 1024


class Shelved(Protocol):
    """Where an opened drawing's tiles stay until they are drawn on."""

    def planes(self, ground: Ground, layer: int, tiles: Array) -> Array: ...

    def marks(self, ground: Ground, layer: int, tiles: Array, level: int) -> NDArray[np.uint8]: ...


def in_runs(tiles: Array, size: int = TILES_AT_ONCE) -> list[Array]:
    return [tiles[first : first + size] for first in range(0, len(tiles), size)]


class Tiles:
    """Methods take distinct tile numbers. Planes are on the host, as (n, *MARKED_SHAPE) float32."""

    def __init__(self, ground: Ground, pool: TilePool, key: int = 0, shelf: Shelved | None = None) -> None:
        self.ground, self.pool, self._key, self._shelf = ground, pool, key, shelf
        self.slots = np.full(ground.rows * ground.columns, NO_SLOT, np.int32)
        self.editions = np.zeros(len(self.slots), np.int32)
        """Counts each tile's changes, but for strokes still in hand."""
        self.settled: dict[int, Array] = {}
        """How the tiles under strokes still in hand are without them."""
        self.changed: set[int] = set()

    def present(self, tiles: Array) -> NDArray[np.bool_]:
        found: NDArray[np.bool_] = (self.slots[tiles] != NO_SLOT) | (self.editions[tiles] > 0)
        return found

    def _shelved(self, tiles: Array) -> NDArray[np.bool_]:
        return np.asarray((self.slots[tiles] == NO_SLOT) & (self.editions[tiles] > 0))

    def _put(self, tiles: Array, planes: Array) -> None:
        for slot, tile in zip(self.slots[tiles].tolist(), planes, strict=True):
            self.pool.tile(slot)[LEAD:] = self.ground.backend.to_device(tile)

    def _allot(self, tiles: Array) -> None:
        self.slots[tiles] = self.pool.add(self.ground.surface.windows(self.ground.origins(tiles), TILE, TILE))

    def touch(self, tiles: Array) -> NDArray[np.int32]:
        """The slots of tiles that are about to change."""
        for new in in_runs(tiles[self.slots[tiles] == NO_SLOT]):
            shelved = new[self._shelved(new)]
            planes = self.read(shelved)
            self._allot(new)
            self._put(shelved, planes)
        self.changed.update(tiles.tolist())
        found: NDArray[np.int32] = self.slots[tiles]
        return found

    def count_change(self, tiles: Array) -> None:
        """Call it once they have slots."""
        self.editions[tiles] += 1

    def read(self, tiles: Array) -> Array:
        planes, shelved = np.zeros((len(tiles), *MARKED_SHAPE), np.float32), self._shelved(tiles)
        for index, slot in enumerate(self.slots[tiles].tolist()):
            if slot != NO_SLOT:
                planes[index] = self.ground.backend.to_host(self.pool.tile(slot)[LEAD:])
        if self._shelf and shelved.any():
            planes[shelved] = self._shelf.planes(self.ground, self._key, tiles[shelved])
        return planes

    def read_settled(self, tiles: Array) -> Array:
        planes = self.read(tiles)
        for index, tile in enumerate(tiles.tolist()):
            if tile in self.settled:
                planes[index] = self.settled[tile]
        return planes

    def settle(self, tiles: Array) -> None:
        """Remember tiles as they are, unless a stroke in hand is on them already."""
        new = np.array([tile for tile in tiles.tolist() if tile not in self.settled], np.intp)
        marked = new[self.editions[new] > 0]
        self.settled |= dict.fromkeys(new.tolist(), BLANK) | dict(zip(marked.tolist(), self.read(marked), strict=True))

    def write(self, tiles: Array, planes: Array) -> None:
        for new in in_runs(tiles[self.slots[tiles] == NO_SLOT]):
            self._allot(new)
        self._put(tiles, planes)
        self.changed.update(tiles.tolist())

    def marks(self, tiles: Array, level: int) -> NDArray[np.uint8]:
        """As `Backend.read_marks` gives them."""
        slots, shelved = self.slots[tiles], self._shelved(tiles)
        held = slots != NO_SLOT
        if len(tiles) and held.all():
            return self.ground.backend.read_marks(self.pool, slots, level)
        marks = np.zeros((len(tiles), TILE >> level, TILE >> level, 4), np.uint8)
        if held.any():
            marks[held] = self.ground.backend.read_marks(self.pool, slots[held], level)
        if self._shelf and shelved.any():
            marks[shelved] = self._shelf.marks(self.ground, self._key, tiles[shelved], level)
        return marks
