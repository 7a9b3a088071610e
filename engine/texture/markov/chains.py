"""The two Markov chains. The horizontal one lays the first rows column by column; the vertical one adds each later row,
drawn whole from what the horizontal chain allows beneath the rows above it."""

from functools import cached_property

import numpy as np

from plumbago.kernels.hashing import mixed
from plumbago.kernels.interface import Array
from plumbago.texture.markov.joint import Joint
from plumbago.texture.markov.rows import add_rows, draw_rings, walk

FORBIDDEN = 1e-12
"""The weight of a window that the table lacks, so that a row with no way through uses as few as it can."""


class Chains:
    def __init__(self, joint: Joint, for_joins: Joint | None = None) -> None:
        """A smoothed table needs the counted one `for_joins`, where dividing out overlaps would favour rare windows."""
        self._for_joins = for_joins or joint
        self.joint, self._shape = joint, (joint.tones, joint.width, joint.height)
        shares, starting = joint.shares[joint.listed], joint.margins(np.s_[:, :-1])
        self._steps = self._spread(shares / starting)
        self._starts = np.full((len(self._steps), joint.tones ** (joint.width - 1)), FORBIDDEN)
        self._starts.reshape(-1)[joint.listed // joint.tones] = starting
        lefts = joint.parts(np.s_[:, :-1])
        order = np.argsort(lefts, kind="stable")
        groups, firsts = np.unique(lefts[order], return_index=True)
        rights = joint.parts(np.s_[:, 1:])[order]
        follows = np.where(np.isin(rights, groups), np.searchsorted(groups, rights), -1)
        self._ordered = joint.listed[order]
        self._links = np.append(firsts, len(order)), follows, np.append(0, np.cumsum(shares[order]))

    def _spread(self, values: Array, joint: Joint | None = None) -> Array:
        """By the rows above, and then by the last row."""
        table = np.full(len(self.joint.shares), FORBIDDEN)
        table[(joint or self.joint).listed] = np.maximum(values, FORBIDDEN)
        return table.reshape(-1, self.joint.tones**self.joint.width)

    @cached_property
    def _onward(self) -> tuple[Array, Array]:
        return self._steps, self._spread(self.joint.margins(np.s_[:, :-1])).ravel()

    @cached_property
    def _between(self) -> tuple[Array, Array]:
        """A field is about as likely as the product of its windows' shares, with their overlaps divided out."""
        joint = self._for_joins
        left, top, corner = (joint.margins(part) for part in (np.s_[:, :-1], np.s_[:-1], np.s_[:-1, :-1]))
        weights = joint.shares[joint.listed] * corner / (left * top)
        return self._spread(weights, joint), self._spread(left / corner, joint).ravel()

    def start(self, cells: Array, key: np.uint64) -> None:
        """Fill as many rows as a window has, with the horizontal chain."""
        tones, width, height = self._shape
        chosen = np.empty(cells.shape[1] - width + 1, np.int64)
        walk(*self._links, np.uint64(mixed(key, -1)), chosen)
        windows = np.array(np.unravel_index(self._ordered[chosen], (tones,) * (width * height)))
        windows = windows.reshape(height, width, -1)
        cells[:height, :width], cells[:height, width:] = windows[:, :, 0], windows[:, -1, 1:]

    def go_on(self, cells: Array, first: int, key: np.uint64) -> None:
        """Fill the rows from `first`."""
        add_rows(self._steps, self._starts, *self._shape, key, first, cells)

    def draw_rings(self, cells: Array, rows: Array, key: np.uint64, healing: bool) -> None:
        draw_rings(*(self._between if healing else self._onward), *self._shape, healing, key, rows, cells)
