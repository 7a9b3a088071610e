"""Shortens a first run: other processes compile the kernels that this one will come to later.

numba compiles on one thread. Each part calls its kernels with next to no work, which leaves them on disk.
"""

import atexit
import sys
from contextlib import ExitStack, suppress
from subprocess import DEVNULL

import numpy as np

from plumbago.drawing.lighting import Lamp, lighting_of
from plumbago.drawing.marks import MARK_BYTES
from plumbago.drawing.picture import shaded
from plumbago.kernels import open_backend
from plumbago.kernels.interface import SWEEP, TILE, Batch, TilePool
from plumbago.kernels.jit import thread_count
from plumbago.media.contact import NIB, sweeps_of
from plumbago.media.path import STEP
from plumbago.paper.paper import Paper, Surface
from plumbago.stopping import child_process, stop_on_signals
from plumbago.texture.quilt.lattice import NO_LATTICE

_PAPER = Paper("", 100.0, np.zeros((2 * TILE, 2 * TILE), np.uint32), NO_LATTICE)


def _quilt() -> None:
    Surface(_PAPER, 8 * TILE, 8 * TILE, 0, open_backend("cpu")).windows(np.zeros((1, 2), np.int32), TILE, TILE)


def _deposit() -> None:
    pool, none = TilePool(backend := open_backend("cpu")), np.zeros(0, np.int32)
    backend.deposit(pool, Batch(np.zeros(0, SWEEP), none, np.zeros(1, np.int32), none, none.reshape(0, 2)))


def _sweep() -> None:
    sweeps_of(np.zeros(0, STEP), np.zeros(0, NIB), np.zeros(0, np.int64), 0, 1.0, (1.0, 1.0))


def _light() -> None:
    shaded(_PAPER.swatch, np.zeros((*_PAPER.swatch.shape, MARK_BYTES), np.uint8), lighting_of(_PAPER, Lamp()))


PARTS = {"quilt": _quilt, "deposit": _deposit, "light": _light, "sweep": _sweep}
"""What a drawing needs first is last here: without a process to spare, the drawing's own gets to it sooner."""


def start_precompiling() -> None:
    count, children = min(thread_count() - 1, len(PARTS)), ExitStack()
    atexit.register(children.close)
    for first in range(count):
        command = [sys.executable, "-P", "-m", __name__, *list(PARTS)[first::count]]
        with suppress(OSError):
            children.enter_context(child_process(command, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL))


if __name__ == "__main__":
    stop_on_signals()
    for name in sys.argv[1:]:
        PARTS[name]()
