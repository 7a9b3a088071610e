"""Minimum-cut quilting of an endless plane, any window of which can be computed alone.

Block (column, row) is a square of the example, `step + overlap` wide, laid at (column, row) * step. The cell of
the same name is the `step`-wide square there, in which that block meets its left and upper neighbours.
"""

import numpy as np
from numpy.typing import NDArray

from plumbago.errors import PlumbagoError
from plumbago.kernels.interface import Array, Backend
from plumbago.kernels.jit import in_parallel
from plumbago.texture.quilt.grid import key_of, keys_in
from plumbago.texture.quilt.layout import Layout
from plumbago.texture.quilt.seams import cut_seams, paste_windows

MIN_EXAMPLE_SIDE = 32


def block_step(example_shape: tuple[int, ...], wanted: float) -> int:
    """The power of two nearest to `wanted` that still leaves the example a choice of blocks."""
    height, width = example_shape
    if min(height, width) < MIN_EXAMPLE_SIDE:
        raise PlumbagoError(f"{width}x{height} is too small to quilt; each side needs {MIN_EXAMPLE_SIDE} pixels")
    return int(2 ** max(min(np.round(np.log2(wanted)), np.floor(np.log2(min(height, width) / 3))), 3))


class Quilt:
    def __init__(
        self,
        guide: NDArray[np.uint8],
        words: NDArray[np.uint32],
        step: int,
        lattice: Array,
        seed: int,
        backend: Backend,
    ) -> None:
        """Match and cut on `guide`, and copy `words`, which has its shape. `lattice` is from `find_lattice`."""
        self._guide, self._words = np.ascontiguousarray(guide), np.ascontiguousarray(words)
        self._step, self._overlap = step, min(max(step // 8, 16), step // 2)
        self._layout = Layout(self._guide, step, self._overlap, lattice, seed, backend)

    def windows(self, origins: Array, width: int, height: int) -> NDArray[np.uint32]:
        """The (n, height, width) words of the windows whose corners are the (n, 2) x, y of `origins`."""
        origins = np.ascontiguousarray(origins, np.int64)
        cells = np.unique(keys_in(origins, width, height, self._step))
        around = np.array([key_of(column, row) - key_of(0, 0) for row in (-1, 0) for column in (-1, 0)])
        sources = self._layout.sources(cells[:, None] + around).reshape(len(cells), 2, 2, 2)
        seams = np.empty((len(cells), 3, self._step), np.int16)
        in_parallel(cut_seams, len(cells), self._guide, sources, self._overlap, seams, grain=16)
        words = np.empty((len(origins), height, width), np.uint32)
        arguments = (self._words, cells, sources, seams, self._overlap, origins, words)
        in_parallel(paste_windows, len(origins), *arguments, grain=max(2**18 // (width * height), 1))
        return words
