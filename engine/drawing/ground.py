"""The blank sheet that all layers share, and its grid of tiles, which are numbered row by row."""

import numpy as np
from numpy.typing import NDArray

from plumbago.drawing.sizes import size_in_texels
from plumbago.kernels.interface import TILE, Array, Backend
from plumbago.paper.paper import Paper, Surface
from plumbago.units import texels_per_mm

SLACK_TEXELS = 3
"""A fine line is drawn wider than it is."""


class Ground:
    def __init__(self, paper: Paper, size_mm: tuple[float, float], seed: int, backend: Backend) -> None:
        self.paper, self.size_mm, self.seed, self.backend = paper, size_mm, seed, backend
        self.width, self.height = size_in_texels(size_mm, paper.dpi)
        self.rows, self.columns = -(-self.height // TILE), -(-self.width // TILE)
        self.surface = Surface(paper, self.width, self.height, seed, backend)

    def origins(self, tiles: Array) -> NDArray[np.int32]:
        """The x, y of each tile's corner, in texels."""
        places = np.empty((len(tiles), 2), np.int32)
        places[:, 1], places[:, 0] = np.divmod(tiles, self.columns)
        return places * np.int32(TILE)


class Region:
    """Some tiles of a sheet; at least one."""

    def __init__(self, ground: Ground, tiles: Array) -> None:
        self.tiles, self._per_mm = tiles, texels_per_mm(ground.paper.dpi)
        places = ground.origins(tiles) // TILE
        self._corner = places.min(axis=0)
        x, y = (places - self._corner + 1).T
        chosen = np.zeros((x.max() + 1, y.max() + 1), np.int32)
        chosen[x, y] = 1
        self._sums = chosen.cumsum(axis=0).cumsum(axis=1)

    def meets(self, low_mm: Array, high_mm: Array) -> NDArray[np.bool_]:
        """For boxes given by their (n, 2) corners."""
        last, sums = np.subtract(self._sums.shape, 1), self._sums
        (x0, y0), (x1, y1) = (
            np.clip(np.floor((corner * self._per_mm + slack) / TILE) - self._corner, 0, last).astype(np.intp).T
            for corner, slack in ((low_mm, -SLACK_TEXELS), (high_mm, SLACK_TEXELS + TILE))
        )
        found: NDArray[np.bool_] = sums[x1, y1] - sums[x0, y1] - sums[x1, y0] + sums[x0, y0] > 0
        return found
