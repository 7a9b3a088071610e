"""Quilting of an endless plane, any window of which can be computed alone."""

import numpy as np
from numpy.typing import NDArray

from plumbago.kernels.interface import Array
from plumbago.kernels.jit import in_parallel
from plumbago.texture.quilt.grid import ROW, Grid, keys_in
from plumbago.texture.quilt.layout import Layout, Terms
from plumbago.texture.quilt.matcher import Matcher
from plumbago.texture.quilt.pasting import paste_windows
from plumbago.texture.quilt.seams import cut_seams


class Quilt:
    def __init__(
        self,
        matcher: Matcher,
        grid: Grid,
        words: NDArray[np.uint32],
        seed: int,
        *,
        cut: bool = True,
        reach: int = 1,
        terms: Terms | None = None,
    ) -> None:
        """Copies `words`, which has the guides' shape. Without `cut`, blocks meet in the middle of their overlap."""
        self._guide, self._words = matcher.guides[0], np.ascontiguousarray(words, np.uint32)
        self._grid, self._cut = grid, cut
        self.layout = Layout(matcher, grid, seed, reach, terms)

    def windows(self, origins: Array, width: int, height: int) -> NDArray[np.uint32]:
        """The (n, height, width) words of the windows whose corners are the (n, 2) x, y of `origins`."""
        words = np.empty((len(origins), height, width), np.uint32)
        self.paste(origins, width, height, words.ctypes.data + np.arange(len(words)) * (4 * width * height))
        return words

    def paste(self, origins: Array, width: int, height: int, addresses: NDArray[np.int64]) -> None:
        """Write each of those windows at its address."""
        origins, axes, overlap = np.ascontiguousarray(origins, np.int64), self._grid.axes, self._grid.overlap
        cells = np.unique(keys_in(origins, width, height, axes))
        sources = self.layout.sources(cells[:, None] + [-ROW - 1, -ROW, -1, 0]).reshape(len(cells), 2, 2, 2)
        seams = np.full((len(cells), 3, max(self._grid.block)), overlap // 2, np.int32)
        if self._cut:
            in_parallel(cut_seams, len(cells), self._guide, cells, sources, axes, overlap, seams, grain=16)
        arguments = (self._words, cells, sources, seams, axes, overlap, origins, (int(width), int(height)), addresses)
        in_parallel(paste_windows, len(origins), *arguments, grain=max(2**18 // (width * height), 1))
