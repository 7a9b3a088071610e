"""Tree-structured vector quantisation: a balanced tree of pairs of codewords, and the search of it."""

from typing import NamedTuple

import numpy as np

from plumbago.kernels.cpu.lanes import LANES, no_error, squared_error, total
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper, in_parallel, inlined

MAX_LEAF = 16
LLOYD_STEPS, MAX_TRAINING = 3, 128
"""A node's codewords are fitted to at most so many of its vectors."""
EVERY_LEAF = 2**30
MAX_DEPTH = 32

Address = int | np.int64


class Tree(NamedTuple):
    """Node n has the children 2n and 2n + 1, and the root is 1. A vector's lean is its squared distance from a node's
    first codeword less that from its second; those that lean less than the node's median go to the first child."""

    codewords: Array  # (leaves, 2, D) uint8
    medians: Array  # (leaves,) int64
    scales: Array  # (leaves,) float64: from a squared excess of lean to a squared distance from the divide
    vectors: Array  # (leaves, leaf size, D) uint8
    names: Array  # (leaves, leaf size) int32: which vector each is


@inlined
def distance(one: Address, other: Address, length: int) -> int:
    """Squared, between the bytes at two addresses. The length is a multiple of 16."""
    sums = no_error()
    for at in range(0, length, LANES):
        sums = sums + squared_error(one + at, other + at, 0)
    return total(sums)  # type: ignore[no-any-return]


@inlined
def _lean(vector: Address, pair: Address, length: int) -> int:
    return distance(vector, pair, length) - distance(vector, pair + length, length)


@compiled
def _divide(first: int, end: int, vectors: Array, members: Array, codewords: Array, leans: Array) -> None:
    """Fit two codewords to each row of members by Lloyd's algorithm, and give every member's lean."""
    length, count, start = vectors.shape[1], members.shape[1], np.int64(vectors.ctypes.data)
    stride, sums = count // MAX_TRAINING + 1, np.empty((2, length), np.int32)
    for node in range(first, end):
        pair, address = codewords[node], np.int64(codewords.ctypes.data) + 2 * length * node
        seed = members[node, 0]
        for side in range(2):  # start from two that are far apart
            other, farthest = start + length * seed, -1
            for index in range(0, count, stride):
                apart = distance(start + length * members[node, index], other, length)
                if apart > farthest:
                    seed, farthest = members[node, index], apart
            for at in range(length):
                pair[side, at] = vectors[seed, at]
        for _ in range(LLOYD_STEPS):
            sums.fill(0)
            seconds = trained = 0
            for index in range(0, count, stride):
                member = members[node, index]
                side = int(_lean(start + length * member, address, length) > 0)
                seconds, trained = seconds + side, trained + 1
                for at in range(length):
                    sums[side, at] += vectors[member, at]
            for side in range(2 if 0 < seconds < trained else 0):
                share = 1 / (seconds if side else trained - seconds)
                for at in range(length):
                    pair[side, at] = int(sums[side, at] * share + 0.5)
        for index in range(count):
            leans[node, index] = _lean(start + length * members[node, index], address, length)


def tree_of(vectors: Array, names: Array, max_leaf: int = MAX_LEAF) -> Tree:
    """Of the named rows of (N, D) bytes. A few are entered twice, to fill the leaves."""
    depth = ((len(names) - 1) // max_leaf).bit_length()
    leaves = 1 << depth
    count = -(-len(names) // leaves) * leaves
    members = names[np.arange(count) * len(names) // count]
    codewords, medians = np.zeros((leaves, 2, vectors.shape[1]), np.uint8), np.zeros(leaves, np.int64)
    for nodes in (1 << level for level in range(depth)):
        members, half = members.reshape(nodes, -1), count // nodes // 2
        leans = np.empty(members.shape, np.int64)
        in_parallel(_divide, nodes, vectors, members, codewords[nodes:], leans, grain=1 + 2**12 // half)
        ranked = np.sort((leans << 32) + members, axis=1)  # no ties, so every machine sorts alike
        members = ranked.astype(np.int32)
        medians[nodes : 2 * nodes] = ((ranked[:, half - 1] >> 32) + (ranked[:, half] >> 32)) // 2
    apart = np.square(codewords[:, 0].astype(np.int32) - codewords[:, 1]).sum(axis=1)
    members = members.reshape(leaves, -1)
    return Tree(codewords, medians, 0.25 / np.maximum(apart, 1), vectors[members], members)


@helper
def nearest(tree: Tree, query: Address, leaves: int, error: int, nodes: Array, bounds: Array) -> tuple[int, int]:
    """The name and error of the nearest vector in so many leaves; or -1, if none has less than `error`.

    Branches that cannot hold a nearer one are passed over, so with EVERY_LEAF the answer is exact.
    `nodes` and `bounds` are room for the branches not yet taken.
    """
    first_leaf, leaf_size, length = tree.vectors.shape
    codewords, vectors = np.int64(tree.codewords.ctypes.data), np.int64(tree.vectors.ctypes.data)
    found, waiting, nodes[0], bounds[0] = -1, 1, 1, 0.0
    exact = leaves == EVERY_LEAF
    while waiting and leaves:
        waiting -= 1
        chosen = waiting
        for index in range(0 if exact else waiting):
            if bounds[index] < bounds[chosen]:
                chosen = index
        node, bound = nodes[chosen], bounds[chosen]
        nodes[chosen], bounds[chosen] = nodes[waiting], bounds[waiting]
        if bound >= error:
            continue
        while node < first_leaf:
            excess = _lean(query, codewords + 2 * length * node, length) - tree.medians[node]
            bounds[waiting] = max(bound, excess * excess * tree.scales[node])
            node = 2 * node + (excess > 0)
            nodes[waiting] = node ^ 1
            waiting += 1
        leaves -= 1
        for index in range(leaf_size):
            apart = distance(query, vectors + length * ((node - first_leaf) * leaf_size + index), length)
            if apart < error:
                found, error = tree.names[node - first_leaf, index], apart
    return found, error
