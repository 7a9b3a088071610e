"""Which parts of stacked boxes show. On a software renderer, every pixel painted twice is felt."""

from collections.abc import Sequence

import numpy as np

from plumbago.kernels.interface import Array


def uncovered(layers: Sequence[Array]) -> list[Array]:
    """For each layer's (n, 4) boxes of left, top, right and bottom: boxes for what no later layer hides of them."""
    every = np.concatenate([np.zeros((1, 4), int), *layers])
    xs, ys = np.unique(every[:, 0::2]), np.unique(every[:, 1::2])
    owners = np.full((len(ys), len(xs)), -1)
    for number, boxes in enumerate(layers):
        for (left, right), (top, bottom) in zip(
            xs.searchsorted(boxes[:, 0::2]), ys.searchsorted(boxes[:, 1::2]), strict=True
        ):
            owners[top:bottom, left:right] = number
    found = []
    for number in range(len(layers)):
        changes = np.diff((owners == number).astype(int), axis=1, prepend=0)
        (rows, starts), (_, ends) = np.nonzero(changes > 0), np.nonzero(changes < 0)
        found.append(np.stack([xs[starts], ys[rows], xs[ends], ys[rows + 1]], axis=1))
    return found
