"""Which part of the example each block copies.

Free blocks, drawn at random, stand 2 * reach apart. The quilt grows outward from each in phases, every block matching
its finished neighbours, until the patches meet. So a block depends only on those within reach, wherever it lies.
"""

from collections.abc import Callable

import numpy as np

from plumbago.kernels.hashing import FOR_QUILTING, mixed
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled
from plumbago.texture.quilt.candidates import NOWHERE
from plumbago.texture.quilt.grid import ROW, Grid, X, Y, index_of, place_of, side_of, start_of
from plumbago.texture.quilt.matcher import Blocks, Matcher, Term

NEIGHBOURS = ((-1, 0), (1, 0), (0, -1), (0, 1))
_OFFSETS = np.array([right + down * ROW for right, down in NEIGHBOURS])
BLOCKS_AT_ONCE = 4096

Terms = Callable[[Array | None, Array], list[Term]]
"""The error of blocks, from the strips that they share with neighbours, if any, and their places on the plane."""


@compiled
def _prepare(
    chosen: Array,
    finished: Array,
    blocks: Array,
    sources: Array,
    axes: Array,
    overlap: int,
    repeats: bool,
    seed: np.uint64,
) -> tuple[Array, Array, Array, Array]:
    """For each chosen block: its key, its place, the strips that it must match, and the corners to avoid."""
    keys, places = np.empty(len(chosen), np.uint64), np.empty((len(chosen), 2), np.int64)
    strips, avoided = np.empty((len(chosen), 4, 6), np.int32), np.empty((len(chosen), 8, 2), np.int64)
    for job in range(len(chosen)):
        column, row = place_of(chosen[job])
        width, height = side_of(axes, X, column), side_of(axes, Y, row)
        for side, (right, down) in enumerate(NEIGHBOURS):
            strip = strips[job, side]
            if not finished[job, side]:
                strip[0] = strip[1] = strip[2] = strip[3] = strip[4] = strip[5] = 0
                avoided[job, side, X] = avoided[job, side + 4, X] = NOWHERE
                avoided[job, side, Y] = avoided[job, side + 4, Y] = NOWHERE
                continue
            other = index_of(blocks, chosen[job] + right + down * ROW)
            strip[0] = sources[other, X] + side_of(axes, X, column - 1) * (right < 0)
            strip[1] = sources[other, Y] + side_of(axes, Y, row - 1) * (down < 0)
            strip[2], strip[3] = width * (right > 0), height * (down > 0)
            strip[4], strip[5] = overlap if right else width + overlap, overlap if down else height + overlap
            avoided[job, side, X], avoided[job, side, Y] = strip[0] - strip[2], strip[1] - strip[3]
            avoided[job, side + 4, X], avoided[job, side + 4, Y] = sources[other, X], sources[other, Y]
        if repeats:
            column, row = column % axes[X, 1], row % axes[Y, 1]
        keys[job] = mixed(mixed(mixed(seed, FOR_QUILTING), column), row)
        places[job, X], places[job, Y] = start_of(axes, X, column), start_of(axes, Y, row)
    return keys, places, strips, avoided


@compiled
def _phases(blocks: Array, axes: Array, repeats: bool, reach: int) -> Array:
    """Each block's steps from the nearest free one, and then those of its neighbours."""
    phases = np.empty((len(blocks), 1 + len(NEIGHBOURS)), np.int64)
    for index in range(len(blocks)):
        column, row = place_of(blocks[index])
        for side, (right, down) in enumerate(((0, 0), *NEIGHBOURS)):
            phases[index, side] = 0
            for axis, cell in enumerate((column + right, row + down)):
                along, span = cell % (2 * reach), 2 * reach
                if repeats:  # the last span is what is left
                    along = cell % axes[axis, 1] % span
                    span = min(span, axes[axis, 1] - (cell % axes[axis, 1] - along))
                phases[index, side] += min(along, span - along)
    return phases


class Layout:
    def __init__(self, matcher: Matcher, grid: Grid, seed: int, reach: int, terms: Terms | None) -> None:
        self._matcher, self._grid, self._seed, self._reach = matcher, grid, np.uint64(seed), reach
        self._terms: Terms = terms or (lambda strips, _: [] if strips is None else [Term(0, strips)])
        self.memory: dict[int, tuple[int, ...]] | None = None
        """Give it one if the same blocks will be asked for again and again."""
        self._frequencies = matcher.lattice[:, :2]
        if grid.period:  # a whole number of waves must fit, so each block takes up a little of the difference
            self._frequencies = np.rint(self._frequencies * grid.period) / grid.period

    def _place(self, chosen: Array, finished: Array, blocks: Array, sources: Array) -> Array:
        arguments = (self._grid.axes, self._grid.overlap, bool(self._grid.period), self._seed)
        keys, places, strips, avoided = _prepare(chosen, finished, blocks, sources, *arguments)
        turns = places[:, X, None] * self._frequencies[:, X] + places[:, Y, None] * self._frequencies[:, Y]
        terms = self._terms(strips if finished.any() else None, places)
        return self._matcher.corners_for(Blocks(keys, turns, avoided, terms))

    def _recalled(self, blocks: Array) -> Array:
        """With -1 for those that are not remembered."""
        if self.memory is None:
            return np.full((len(blocks), 2), -1, np.int32)
        return np.array([self.memory.get(block, (-1, -1)) for block in blocks.tolist()], np.int32).reshape(-1, 2)

    def sources(self, wanted: Array) -> Array:
        """The x, y in the example of each block in `wanted`, along a new last axis."""
        blocks, count = np.unique(wanted), 0
        if ((sources := self._recalled(blocks)) >= 0).all():
            return np.asarray(sources[np.searchsorted(blocks, wanted)])
        while len(blocks) > count:
            count, phases = len(blocks), _phases(blocks, self._grid.axes, bool(self._grid.period), self._reach)
            finished = phases[:, 1:] < phases[:, :1]
            blocks = np.union1d(blocks, (blocks[:, None] + _OFFSETS)[finished])
        sources = self._recalled(blocks)
        for phase in range(2 * self._reach + 1):
            chosen = np.flatnonzero((phases[:, 0] == phase) & (sources[:, X] < 0))
            for first in range(0, len(chosen), BLOCKS_AT_ONCE):
                some = chosen[first : first + BLOCKS_AT_ONCE]
                sources[some] = self._place(blocks[some], finished[some], blocks, sources)
        if self.memory is not None:
            self.memory.update(zip(blocks.tolist(), map(tuple, sources.tolist()), strict=True))
        return np.asarray(sources[np.searchsorted(blocks, wanted)])
