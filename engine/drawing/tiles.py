"""One layer's sparse marks: a tile exists once something has touched it."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from plumbago.drawing.ground import Ground
from plumbago.drawing.marks import MARK_BYTES, alike, with_colours
from plumbago.drawing.planes import BLANK, OF_INK, OF_LEAD, OF_PIGMENT, blank, deepened, stacked, trimmed
from plumbago.kernels.coats import DYE, INK_PLANES, NO_SLOT, PIGMENT_PLANES, Coat
from plumbago.kernels.interface import LEAD, TILE, Array, TilePool
from plumbago.paper.wicking import fibre_words

TILES_AT_ONCE, PAPERS_AT_ONCE = 1024, 4096


class Shelved(Protocol):
    """Where an opened drawing's tiles stay until they are drawn on."""

    def planes(self, ground: Ground, layer: int, tiles: Array) -> Array: ...

    def marks(self, ground: Ground, layer: int, tiles: Array, level: int) -> NDArray[np.uint8]: ...


def in_runs(tiles: Array, size: int = TILES_AT_ONCE) -> list[Array]:
    return [tiles[first : first + size] for first in range(0, len(tiles), size)]


class Tiles:
    """Methods take distinct tile numbers. Planes are on the host, as planes.py describes."""

    def __init__(self, ground: Ground, pool: TilePool, key: int = 0, shelf: Shelved | None = None) -> None:
        self.ground, self.pool, self._key, self._shelf = ground, pool, key, shelf
        self.slots = np.full(ground.rows * ground.columns, NO_SLOT, np.int32)
        self.pigment, self.ink = (
            Coat(TilePool(ground.backend, planes), self.slots.copy()) for planes in (PIGMENT_PLANES, INK_PLANES)
        )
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

    def _groups(self, tiles: Array) -> Iterator[tuple[slice, list[int], tuple[TilePool, NDArray[np.int32], int]]]:
        """Each group of planes that any of the tiles has: their indices, and its pool, slots and first plane."""
        homes = (Coat(self.pool, self.slots), OF_LEAD, LEAD), (self.pigment, OF_PIGMENT, 0), (self.ink, OF_INK, DYE)
        for (pool, slots), group, first in homes:
            if pool.count and len(indices := np.flatnonzero(slots[tiles] != NO_SLOT)):
                yield group, indices.tolist(), (pool, slots[tiles[indices]], first)

    def coat(self, kind: Coat, tiles: Array) -> None:
        """Give `pigment` or `ink` to those that lack it. Call it once they have slots."""
        ground = self.ground
        for new in in_runs(tiles[kind.slots[tiles] == NO_SLOT]):
            if kind is self.ink:
                kind.slots[new] = kind.pool.add(fibre_words(ground.paper, ground.surface, ground.origins(new)))
            else:
                kind.slots[new] = kind.pool.add_blank(len(new))

    def _put(self, tiles: Array, planes: Array) -> None:
        for kind, group in ((self.pigment, OF_PIGMENT), (self.ink, OF_INK)):
            if planes.shape[1] >= group.stop:
                self.coat(kind, tiles[planes[:, group].any(axis=(1, 2, 3))])
        for group, indices, home in self._groups(tiles):
            if planes.shape[1] >= group.stop:
                sources = [planes[index, group] for index in indices]
            else:
                sources = [*blank(1, group.stop - group.start)] * len(indices)
            self.ground.backend.write_tiles(*home, sources)

    def _allot(self, tiles: Array) -> None:
        """Gives a slot and paper to those that have none."""
        for new in in_runs(tiles[self.slots[tiles] == NO_SLOT], PAPERS_AT_ONCE):
            self.slots[new] = self.ground.surface.add_tiles(self.pool, self.ground.origins(new))

    def touch(self, tiles: Array) -> NDArray[np.int32]:
        """The slots of tiles that are about to change."""
        for shelved in in_runs(tiles[self._shelved(tiles)]):
            self.write(shelved, self.read(shelved))
        self._allot(tiles)
        self.changed.update(tiles.tolist())
        found: NDArray[np.int32] = self.slots[tiles]
        return found

    def count_change(self, tiles: Array) -> None:
        """Call it once they have slots."""
        self.editions[tiles] += 1

    def read(self, tiles: Array) -> Array:
        groups, shelved = list(self._groups(tiles)), self._shelved(tiles)
        planes = blank(len(tiles), groups[-1][0].stop if groups else OF_LEAD.stop)
        for group, indices, home in groups:
            self.ground.backend.read_tiles(*home, [planes[index, group] for index in indices])
        if self._shelf and shelved.any():
            stored = self._shelf.planes(self.ground, self._key, tiles[shelved])
            planes = deepened(planes, stored.shape[1])
            planes[shelved, : stored.shape[1]] = stored
        return trimmed(planes)

    def read_settled(self, tiles: Array) -> Array:
        planes = self.read(tiles)
        if self.settled.keys().isdisjoint(tiles.tolist()):
            return planes
        return stacked([self.settled.get(tile, now) for tile, now in zip(tiles.tolist(), planes, strict=True)])

    def settle(self, tiles: Array) -> None:
        """Remember tiles as they are, unless a stroke in hand is on them already."""
        new = np.array([tile for tile in tiles.tolist() if tile not in self.settled], np.intp)
        if not len(new):
            return
        marked = new[self.editions[new] > 0]
        self.settled |= dict.fromkeys(new.tolist(), BLANK) | dict(zip(marked.tolist(), self.read(marked), strict=True))

    def write(self, tiles: Array, planes: Array) -> None:
        self._allot(tiles)
        self._put(tiles, planes)
        self.changed.update(tiles.tolist())

    def _held_marks(self, tiles: Array, level: int) -> NDArray[np.uint8]:
        marks = (backend := self.ground.backend).read_marks(self.pool, self.slots[tiles], level)
        if not (self.pigment.pool.count or self.ink.pool.count):
            return marks
        pigment, ink = self.pigment.on(tiles), self.ink.on(tiles)
        return with_colours(marks, backend.read_colours(pigment, ink, level)) if pigment.any or ink.any else marks

    def marks(self, tiles: Array, level: int) -> NDArray[np.uint8]:
        """As marks.py describes them."""
        held, shelved = self.slots[tiles] != NO_SLOT, self._shelved(tiles)
        if len(tiles) and held.all():
            return self._held_marks(tiles, level)
        marks = np.zeros((len(tiles), TILE >> level, TILE >> level, MARK_BYTES), np.uint8)
        if held.any():
            marks, part = alike(marks, self._held_marks(tiles[held], level))
            marks[held] = part
        if self._shelf and shelved.any():
            marks, part = alike(marks, self._shelf.marks(self.ground, self._key, tiles[shelved], level))
            marks[shelved] = part
        return marks
