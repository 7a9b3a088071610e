"""Which square of the example each block copies.

Blocks are placed in four interleaved phases. Those in an even column and row are free; those with one odd
coordinate match the two free blocks beside them; the rest match all four neighbours. So a block depends on
at most eight others, wherever it lies.
"""

import numpy as np
from numpy.typing import NDArray

from plumbago.kernels.hashing import FOR_QUILTING, mixed, uniform
from plumbago.kernels.interface import Array, Backend
from plumbago.kernels.jit import compiled, helper
from plumbago.texture.quilt.grid import ROW, index_of, place_of

CANDIDATES = 32
ATTEMPTS = 12
NEIGHBOURS = ((-1, 0), (1, 0), (0, -1), (0, 1))


@helper
def _draw_corner(key: np.uint64, x: int, y: int, room_x: int, room_y: int, lattice: Array) -> tuple[int, int]:
    """A random corner, moved so that a weave or ribbing copied from there is in phase at (x, y)."""
    corner_x, corner_y = uniform(key, 0) * room_x, uniform(key, 1) * room_y
    for wave in range(len(lattice)):
        turns = lattice[wave, 0] * (corner_x - x) + lattice[wave, 1] * (corner_y - y)
        corner_x += (round(turns) - turns) * lattice[wave, 2]
        corner_y += (round(turns) - turns) * lattice[wave, 3]
    return round(corner_x), round(corner_y)


@compiled
def _prepare(
    blocks: Array, sources: Array, chosen: Array, shape: Array, lattice: Array, seed: np.uint64, candidates: Array
) -> Array:
    """Fill in the candidates of blocks[chosen], and return the strips that they must match."""
    height, width, step, overlap = shape
    size = step + overlap
    strips = np.zeros((len(chosen), len(NEIGHBOURS), 6), np.int32)
    for job in range(len(chosen)):
        column, row = place_of(blocks[chosen[job]])
        for side, (right, down) in enumerate(NEIGHBOURS):
            if (right and column % 2) or (down and row % 2):
                other = index_of(blocks, blocks[chosen[job]] + right + down * ROW)
                strip = strips[job, side]
                strip[0], strip[1] = sources[other, 0] + step * (right < 0), sources[other, 1] + step * (down < 0)
                strip[2], strip[3] = step * (right > 0), step * (down > 0)
                strip[4], strip[5] = overlap if right else size, overlap if down else size
        key = mixed(mixed(mixed(seed, FOR_QUILTING), column), row)
        for candidate in range(candidates.shape[1]):
            for attempt in range(ATTEMPTS):
                draw = mixed(key, candidate * ATTEMPTS + attempt)
                x, y = _draw_corner(draw, column * step, row * step, width - size, height - size, lattice)
                usable = 0 <= x <= width - size and 0 <= y <= height - size
                for side in range(len(NEIGHBOURS)):
                    # A neighbour's true continuation would always win, and copy the example verbatim.
                    off_x = x + strips[job, side, 2] - strips[job, side, 0]
                    off_y = y + strips[job, side, 3] - strips[job, side, 1]
                    usable &= strips[job, side, 4] == 0 or max(abs(off_x), abs(off_y)) > overlap // 2
                if usable:
                    break
            candidates[job, candidate, 0] = min(max(x, 0), width - size)
            candidates[job, candidate, 1] = min(max(y, 0), height - size)
    return strips


class Layout:
    def __init__(
        self, guide: NDArray[np.uint8], step: int, overlap: int, lattice: Array, seed: int, backend: Backend
    ) -> None:
        self._shape = np.array([*guide.shape, step, overlap])
        self._lattice, self._seed, self._backend = np.ascontiguousarray(lattice), np.uint64(seed), backend
        self._example = backend.to_device(guide)

    def sources(self, wanted: NDArray[np.int64]) -> NDArray[np.int32]:
        """The x, y in the example of each block in `wanted`, along a new last axis."""
        blocks = wanted.ravel()
        for stride in (1, ROW):
            odd = blocks[blocks // stride % 2 == 1]
            blocks = np.unique(np.concatenate([blocks, odd - stride, odd + stride]))
        sources = np.zeros((len(blocks), 2), np.int32)
        odd_coordinates = blocks % 2 + blocks // ROW % 2
        for count in range(3):
            chosen = np.flatnonzero(odd_coordinates == count)
            candidates = np.empty((len(chosen), CANDIDATES if count else 1, 2), np.int32)
            strips = _prepare(blocks, sources, chosen, self._shape, self._lattice, self._seed, candidates)
            best = self._backend.match_blocks(self._example, strips, candidates).argmin(axis=1) if count else 0
            sources[chosen] = candidates[np.arange(len(chosen)), best]
        found: NDArray[np.int32] = sources[np.searchsorted(blocks, wanted)]
        return found
