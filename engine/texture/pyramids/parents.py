"""De Bonet's search: for each pixel, the example's pixels whose ancestors all resemble its own.

Pyramids are laid out as forests. With R pixels in the top level, those are nodes R to 2R - 1, and the children of node
n are 4n to 4n + 3, in reading order. `sources` holds, for each node of the result, the example's node that it copies.
`features` is (nodes, filters) of the example; `limits` is (levels + 1, filters), the thresholds of each level.
"""

import numpy as np

from plumbago.kernels.hashing import mixed, uniform
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper, inlined


def node_grids(top: tuple[int, int], levels: int) -> list[Array]:
    """The node at each row and column of each level, from fine to coarse."""
    grids = [np.arange(top[0] * top[1], 2 * top[0] * top[1], dtype=np.int32).reshape(top)]
    for _ in range(levels):
        children = 4 * grids[0][:, None, :, None] + np.arange(4, dtype=np.int32).reshape(2, 1, 2)
        grids.insert(0, children.reshape(2 * len(grids[0]), -1))
    return grids


@inlined
def alike(features: Array, limits: Array, level: int, one: int, other: int) -> bool:
    for index in range(features.shape[1]):
        if abs(features[one, index] - features[other, index]) > limits[level, index]:
            return False
    return True


@compiled
def narrowed(features: Array, limits: Array, level: int, source: int, above: Array, kept: Array) -> int:
    """Fill `kept` with the children of `above` that resemble `source`, and count them.

    These are both shortcuts. What descends from a rejected node is never looked at, and the four children of a kept
    one are candidates, for four pixels of the result, at the cost of one comparison.
    """
    count = 0
    for parent in above:
        for child in range(4 * parent, 4 * parent + 4):
            kept[count] = child
            count += alike(features, limits, level, child, source)
    return count


@helper
def _resembles(features: Array, limits: Array, level: int, known: int, path: Array, node: int) -> bool:
    while level < known and alike(features, limits, level, node, path[level]):
        level, node = level + 1, node >> 2
    return level == known


@compiled
def grow_trees(
    first: int, end: int, features: Array, limits: Array, tops: int, roots: Array, sources: Array, key: int, probes: int
) -> None:
    """Choose the sources of all that descends from roots[first:end]. The example has `tops` nodes in its top level.

    Where nearly everything is a candidate, listing the candidates takes for ever, but a random node is likely to be
    one. So a set is narrowed only after `probes` times its size in such tries have failed. Either draw is uniform.
    """
    levels = len(limits) - 1
    room = np.empty(len(features), np.int32)  # a level's set starts where that level's nodes do
    counts, misses, path = np.empty((3, levels + 1), np.int64)
    for root in roots[first:end]:
        counts[levels], misses[levels] = 0, 0
        for top in range(tops, 2 * tops):
            room[tops + counts[levels]] = top
            counts[levels] += alike(features, limits, levels, top, sources[root])
        node, level, known = np.int64(root), levels, levels  # the sets of `known` and above are those of this path
        while True:
            path[level] = sources[node]
            for child in range(4 * node, 4 * node + 4):
                stream, tries = mixed(np.uint64(key), child), 0
                while True:
                    start, depth = tops << 2 * (levels - known), 2 * (known - level)
                    if depth and misses[known] >= probes * counts[known]:
                        above, known = room[start : start + counts[known]], known - 1
                        counts[known] = narrowed(features, limits, known, path[known], above, room[4 * start :])
                        misses[known] = 0
                        continue
                    pick = int(uniform(stream, tries) * (counts[known] << depth))
                    parent = (int(room[start + (pick >> depth)]) << depth) + (pick & ((1 << depth) - 1))
                    if _resembles(features, limits, level, known, path, parent):
                        break
                    misses[known] += 1
                    tries += 1
                sources[child] = 4 * parent + (child & 3)
            if level > 1:
                node, level = 4 * node, level - 1
                continue
            while level < levels and node & 3 == 3:
                node, level = node >> 2, level + 1
            if level == levels:
                break
            node, known = node + 1, max(known, level + 1)
