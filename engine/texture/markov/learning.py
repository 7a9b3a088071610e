"""A joint table from an example."""

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.texture.markov.joint import Joint

NEGLIGIBLE_SHARE = 1e-10


def _from_squares(squares: Joint, width: int, height: int) -> Array:
    """The shares of larger windows, if each cell depended only on the rest of the 2x2 square that it ends."""
    tones, table = squares.tones, np.ones(())
    four = squares.shares.reshape((tones,) * 4)
    for y, x in np.ndindex(height, width):  # each cell adds an axis
        steps = {0: width + 1, 1: width, 2: 1, 3: 0}  # back to each of the square's cells, in reading order
        inside = {corner: back for corner, back in steps.items() if (y or corner > 1) and (x or corner % 2)}
        together = four.sum(axis=tuple(steps.keys() - inside.keys()))
        chances = together / np.maximum(together.sum(axis=-1, keepdims=True), 1e-300)
        shape = [tones if back in inside.values() else 1 for back in range(table.ndim, -1, -1)]
        table = table[..., None] * chances.reshape(shape)
    return table.ravel()


def learned(cells: Array, tones: int, width: int, height: int) -> Joint:
    """An example lacks many windows by chance alone, and rows that may not use them freeze into streaks.

    They are given the share of the windows that occur only once, which is Good and Turing's estimate of theirs.
    """
    seen, count = Joint.counted(cells, tones, width, height), (len(cells) - height + 1) * (cells.shape[1] - width + 1)
    unseen = np.count_nonzero(np.rint(seen.shares * count) == 1) / (count + 1)
    shares = (1 - unseen) * seen.shares + unseen * _from_squares(Joint.counted(cells, tones, 2, 2), width, height)
    shares[shares < NEGLIGIBLE_SHARE] = 0
    return Joint(tones, width, height, shares / shares.sum())
