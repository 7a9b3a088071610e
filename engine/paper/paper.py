"""A paper, and the height field that it gives a sheet."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from plumbago.kernels.interface import HEIGHT, MOTTLE, TILE, Array, Backend, HostMemory, TilePool
from plumbago.texture.quilt import Quilt
from plumbago.texture.quilt.blocks import MIN_EXAMPLE_SIDE, paper_grid
from plumbago.texture.quilt.matcher import Matcher, Search
from plumbago.units import texels_per_mm

BLOCK_MM = 11.0
SEARCH = Search("sampled", tolerance=0.0)
"""Saved drawings get their untouched paper from this, so what it gives must never change."""
FLAT_WORD = int(HEIGHT.zero) << HEIGHT.shift | int(MOTTLE.zero) << MOTTLE.shift


@dataclass(frozen=True, eq=False)
class Paper:
    """A swatch at one resolution, with what the rest of the sheet shares."""

    name: str
    dpi: float
    swatch: NDArray[np.uint32] = field(repr=False)
    lattice: Array = field(repr=False)
    grammage_gsm: float = 160.0
    tint: tuple[float, float, float] = (248.0, 246.0, 241.0)  # sRGB
    tooth: float = 0.25  # how much a deviation of height counts against the pencil's reach
    relief_um: float = 6.0  # a deviation of height, for the lamp
    mottle: float = 0.0  # a deviation of the colour, as a share of the tint
    sources: tuple[Path, ...] = ()  # the pictures that it was made from

    def reduced(self, level: int) -> "Paper":
        """The same paper averaged down 2^level times, to look at only: just its HEIGHT and MOTTLE still hold."""
        span = 1 << level
        rows, columns = (side // span for side in self.swatch.shape)
        packed = np.ascontiguousarray(self.swatch[: rows * span, : columns * span]).view(np.uint8)
        sums = packed.reshape(rows, span, columns * span * 4).sum(axis=1, dtype=np.uint32)
        means = np.rint(sums.reshape(rows, columns, span, 4).sum(axis=2) / span**2).astype(np.uint8)
        lattice = self.lattice * [span, span, 1 / span, 1 / span]
        return replace(self, dpi=self.dpi / span, swatch=means.view(np.uint32)[..., 0], lattice=lattice)


def covers(swatch_shape: tuple[int, ...], width: int, height: int) -> bool:
    return swatch_shape[1] >= width and swatch_shape[0] >= height


class Surface:
    """A paper extended to a sheet of width x height texels. It stores nothing but the swatch."""

    def __init__(self, paper: Paper, width: int, height: int, seed: int, backend: Backend) -> None:
        self._swatch, self._quilt, self._is_on_host = paper.swatch, None, isinstance(backend, HostMemory)
        if covers(paper.swatch.shape, width, height):
            return
        if min(paper.swatch.shape) < MIN_EXAMPLE_SIDE:  # seen from so far that no grain is left
            self._swatch = np.full((1, 1), FLAT_WORD, np.uint32)
            return
        grid = paper_grid(paper.swatch.shape, BLOCK_MM * texels_per_mm(paper.dpi))
        heights = (paper.swatch >> HEIGHT.shift).astype(np.uint8)
        self._quilt = Quilt(
            Matcher([heights], None, grid.block, SEARCH, paper.lattice, backend), grid, paper.swatch, seed
        )
        self._quilt.layout.memory = {}  # a pen asks for one tile after another

    def add_tiles(self, pool: TilePool, origins: Array) -> NDArray[np.int32]:
        """Tiles of this paper from each (x, y) of `origins`; returns their slots."""
        if not (self._quilt and self._is_on_host):
            return pool.add(self.windows(origins, TILE, TILE))
        slots = pool.add_blank(len(origins))
        self._quilt.paste(origins, TILE, TILE, pool.addresses(slots).view(np.int64))
        return slots

    def windows(self, origins: Array, width: int, height: int) -> NDArray[np.uint32]:
        """The (n, height, width) paper words from each (x, y) of `origins`, which may lie off the sheet."""
        if self._quilt:
            return self._quilt.windows(origins, width, height)
        rows = np.clip(origins[:, 1, None] + np.arange(height), 0, self._swatch.shape[0] - 1)
        columns = np.clip(origins[:, 0, None] + np.arange(width), 0, self._swatch.shape[1] - 1)
        words: NDArray[np.uint32] = self._swatch[rows[:, :, None], columns[:, None, :]]
        return words
