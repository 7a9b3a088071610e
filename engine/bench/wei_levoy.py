"""Wei and Levoy's searches, all asked for the same neighbourhoods: their speed, and what they lose by it."""

import numpy as np

from plumbago.bench.work import Rows, milliseconds
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled
from plumbago.texture.synthesis import synthesize
from plumbago.texture.wei_levoy.growth import byte_pyramid
from plumbago.texture.wei_levoy.neighbourhoods import codebook_of
from plumbago.texture.wei_levoy.tree import EVERY_LEAF, MAX_DEPTH, Tree, nearest, tree_of

SIDE, RADIUS, RUNS = 128, 2, 3


@compiled
def distances(tree: Tree, queries: Array, leaves: int) -> Array:
    """From each row of bytes to the vector that the search finds."""
    room, found = MAX_DEPTH * min(leaves, len(tree.names)), np.empty(len(queries), np.float64)
    nodes, bounds = np.empty(room, np.int64), np.empty(room, np.float64)
    for index in range(len(queries)):
        query = np.int64(queries.ctypes.data) + index * queries.shape[1]
        found[index] = nearest(tree, query, leaves, 2**40, nodes, bounds)[1] ** 0.5
    return found


def _raced(tree: Tree, queries: Array, leaves: int) -> tuple[float, Array]:
    found = distances(tree, queries, leaves)
    return min(milliseconds(lambda: distances(tree, queries, leaves)) for _ in range(RUNS)), found


def measure(backend: str) -> Rows:
    """The tree holds the upper part of a picture of cobbles, and the queries are from below it."""
    field = synthesize("noise", size=(SIDE, SIDE + 32), cell_px=14, octaves=3, backend=backend)
    fine, coarse = byte_pyramid(np.tanh(np.abs(field - 0.5) * 11)[..., None], 2)
    book = codebook_of(fine[:SIDE], coarse[: SIDE // 2], RADIUS, causal=True)
    queries = codebook_of(fine[SIDE:], coarse[SIDE // 2 :], RADIUS, causal=True).vectors
    names = np.unique(book.tree.names)
    cases = {
        "brute force": (tree_of(book.vectors, names, max_leaf=len(names)), 1),
        "exact": (book.tree, EVERY_LEAF),
        **{f"tree, {leaves} of {len(book.tree.names)} leaves": (book.tree, leaves) for leaves in (16, 4, 1)},
    }
    results = {name: _raced(tree, queries, leaves) for name, (tree, leaves) in cases.items()}
    brute_ms, least = results["brute force"]
    return [
        {
            "search": name,
            "us_a_search": 1000 * ms / len(queries),
            "times_brute_force": brute_ms / ms,
            "distance_over_best": float(found.sum() / least.sum()),
            "share_best": float(np.mean(found == least)),
        }
        for name, (ms, found) in results.items()
    ]
