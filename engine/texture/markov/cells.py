"""Fields of cells, which are kept so that other grains can be drawn on them."""

import threading
from functools import lru_cache

import numpy as np

from plumbago.kernels.hashing import FOR_MARKOV, mixed
from plumbago.kernels.interface import Array
from plumbago.profiling import span
from plumbago.texture.markov.chains import Chains

MAX_CELLS, MAX_ACROSS = 2**28, 2**17
MIN_SIDE = 12
"""Fewer cells are cut from this many."""
SETTLING_ROWS, SPARE_ROWS = 16, 48
HEALED_ROWS, HEALING_SWEEPS = 6, 32
STEPS_AT_ONCE = 2**25
"""Ctrl-C gets through between calls."""


class Cells:
    """With `down` they join all round. Without it, rows are added as they are asked for."""

    def __init__(self, chains: Chains, seed: int, across: int, down: int | None) -> None:
        self._chains, self._key = chains, np.uint64(mixed(np.uint64(seed), FOR_MARKOV))
        self._across, self._down, self._lock = across, down, threading.Lock()
        self._made = np.empty((chains.joint.height, max(across, MIN_SIDE)), np.uint8)
        self._rows_at_once = max(STEPS_AT_ONCE // (across * chains.joint.tones**chains.joint.width), 1)
        chains.start(self._made, self._key)
        if down:
            self._made = self._joined(max(down, MIN_SIDE))

    def _grown(self, count: int) -> Array:
        cells = np.empty((count, self._made.shape[1]), np.uint8)
        cells[: len(self._made)] = self._made
        return cells

    def _draw_rings(self, cells: Array, rows: Array, healing: bool) -> None:
        for first in range(0, len(rows), self._rows_at_once):
            key = np.uint64(mixed(self._key, -2 - 2 * first - healing))
            self._chains.draw_rings(cells, rows[first : first + self._rows_at_once], key, healing)

    def _joined(self, down: int) -> Array:
        """Cut where bottom and top are most alike. The rows there are drawn again between their neighbours."""
        with span("sample cells"):
            cells = self._grown(SETTLING_ROWS + SPARE_ROWS + down)
            self._draw_rings(cells, np.arange(len(self._made), len(cells)), healing=False)
            tops = cells[SETTLING_ROWS : SETTLING_ROWS + SPARE_ROWS].astype(np.int16)
            cells = cells[SETTLING_ROWS + np.square(tops - cells[-SPARE_ROWS:]).sum(axis=1).argmin() :][:down]
            self._draw_rings(cells, np.tile(np.arange(-HEALED_ROWS, HEALED_ROWS), HEALING_SWEEPS), healing=True)
        return cells

    def rows(self, count: int) -> Array:
        """The first `count`."""
        with self._lock:
            if count > len(self._made):
                with span("sample cells"):
                    cells = self._grown(count)
                    for first in range(len(self._made), count, self._rows_at_once):
                        self._chains.go_on(cells[: first + self._rows_at_once], first, self._key)
                self._made = cells
            return self._made[:count, : self._across]


kept_cells = lru_cache(maxsize=2)(Cells)
