"""Fills a hole from the rest of its picture, a block at a time, from the rim inward."""

import heapq

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse import csgraph

from plumbago.kernels.hashing import FOR_QUILTING, mixed
from plumbago.kernels.interface import Array
from plumbago.texture.quilt.candidates import NOWHERE
from plumbago.texture.quilt.matcher import Blocks, Matcher, Term

EMPTY, NEXT = -1, -2
EDGE_PX, EDGE_WEIGHT = 3, 16
"""Pixels this near to what is being filled count for more, since that is where a join would show."""


def _strips_of(known: Array) -> Array:
    """The runs of known pixels along each row, as the strips of one block."""
    edges = np.diff(known.astype(np.int8), prepend=0, append=0)
    (rows, starts), ends = np.nonzero(edges > 0), np.nonzero(edges < 0)[1]
    return np.stack([starts, rows, starts, rows, ends - starts, np.ones_like(rows)], axis=1).astype(np.int32)[None]


def _taken(mismatch: Array, must_keep: Array, must_take: Array) -> Array:
    """The pixels on the new block's side of the cheapest cut, which may have any shape."""
    free = ~(must_keep | must_take)
    if not free.any() or not must_keep.any():
        return np.asarray(~must_keep)
    nodes = np.where(must_take, 0, np.where(must_keep, 1, free.cumsum().reshape(free.shape) + 1))
    costs = np.where(must_take, mismatch[~must_take].mean(), mismatch).astype(np.int32)
    pairs = [
        (nodes[1:], nodes[:-1], costs[1:] + costs[:-1]),
        (nodes[:, 1:], nodes[:, :-1], costs[:, 1:] + costs[:, :-1]),
    ]
    one, other, cost = (np.concatenate([part.ravel() for part in parts]) for parts in zip(*pairs, strict=True))
    apart, count = one != other, int(free.sum()) + 2
    graph = sparse.csr_array(
        (cost[apart] + 1, (one[apart].astype(np.int32), other[apart].astype(np.int32))), (count, count)
    )
    graph = graph + graph.T
    spare = graph - csgraph.maximum_flow(graph, 0, 1).flow
    spare.eliminate_zeros()
    return np.isin(nodes, csgraph.breadth_first_order(spare, 0, return_predecessors=False))


def filled(matcher: Matcher, hole: Array, seed: int, cut: bool) -> Array:
    """For each pixel of the first example, the index in the atlas to copy. Those outside the hole keep their own."""
    (width, height), stride = matcher.block, matcher.guides[0].shape[1]
    indices = np.where(hole, EMPTY, np.arange(len(hole))[:, None] * stride + np.arange(hole.shape[1]))
    offsets = np.arange(height)[:, None] * stride + np.arange(width)
    step_x, step_y = max(width // 3, 1), max(height // 3, 1)

    def parts(cell: tuple[int, int]) -> tuple[tuple[slice, slice], tuple[slice, slice]]:
        """A cell, and the block around it."""
        x, y = cell[0] * step_x, cell[1] * step_y
        left, top = max(x - step_x, 0), max(y - step_y, 0)
        return np.s_[y : y + step_y, x : x + step_x], np.s_[top : top + height, left : left + width]

    def entry(cell: tuple[int, int]) -> tuple[float, tuple[int, int]]:
        return float((indices[parts(cell)[1]] == EMPTY).mean()), cell

    rows, columns = np.nonzero(hole)
    waiting = set(map(tuple, np.unique(np.stack([columns // step_x, rows // step_y], axis=1), axis=0).tolist()))
    queue = sorted(map(entry, waiting))
    while queue:
        _, cell = heapq.heappop(queue)
        middle, block = parts(cell)
        if cell not in waiting:
            continue
        waiting.remove(cell)
        here = indices[block]
        known = here != EMPTY
        indices[middle] = np.where(indices[middle] == EMPTY, NEXT, indices[middle])
        taken = here == NEXT
        weighted = [
            (_strips_of(known), 1),
            (_strips_of(known & ndimage.maximum_filter(taken, 2 * EDGE_PX + 1)), EDGE_WEIGHT),
        ]
        wanted = [guide.ravel()[here] for guide in matcher.guides]
        key = mixed(np.uint64(mixed(np.uint64(mixed(np.uint64(seed), FOR_QUILTING)), cell[0])), cell[1])
        terms = [
            Term(index, strips, picture, weight) for index, picture in enumerate(wanted) for strips, weight in weighted
        ]
        asked = Blocks(np.array([key], np.uint64), np.zeros((1, 0)), np.full((1, 4, 2), NOWHERE), terms)
        x, y = matcher.corners_for(asked)[0].tolist()
        offered = y * stride + x + offsets[: here.shape[0], : here.shape[1]]
        if cut:
            rim = np.pad(np.zeros(np.maximum(np.subtract(here.shape, 2), 0), bool), 1, constant_values=True)
            must_keep = ~hole[block] | (here == EMPTY) | (rim[: len(here), : here.shape[1]] & ~taken)
            mismatch = np.abs(matcher.guides[0].ravel()[offered].astype(np.int32) - wanted[0]) * known
            taken = _taken(mismatch, must_keep, taken)
        here[taken] = offered[taken]
        for beside in waiting.intersection((cell[0] + dx, cell[1] + dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1)):
            heapq.heappush(queue, entry(beside))
    return indices.astype(np.uint32)
