"""A tree whose arcs are labelled with vectors. The parse tree and the back-reference tree are both one."""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline
from texstudio.core.hashing import hashed

ROOT = 0
MAX_BRANCHES = 64  # a node with this many takes its nearest, or low thresholds would cost quadratic time

# A node's fields share a cache line. `label` is the row of `vectors` on the arc into it, and `older` is
# the next node in its bucket, or ROOT.
_NODE = np.dtype([("parent", np.int32), ("label", np.int32), ("older", np.int32)], align=True)


class Trie(NamedTuple):
    """Arcs are chained in buckets: one per node, or one per hash of node and vector if matches are exact."""

    vectors: np.ndarray
    exact: bool
    nodes: np.ndarray  # of _NODE
    newest: np.ndarray  # node in each bucket, or ROOT


def empty_trie(vectors: np.ndarray, exact: bool, most_nodes: int) -> Trie:
    return Trie(vectors, exact, np.zeros(most_nodes, _NODE), np.zeros(most_nodes, np.int32))


@inline
def follow(trie: Trie, node: int, row: int, threshold: float, spare: int) -> int:
    """The child nearest to the vector in `row`. If none is within `threshold`, `spare` is made its child."""
    bucket = _bucket(trie, node, row)
    nearest, least, branches = ROOT, np.inf, 0
    child = trie.newest[bucket]
    while child != ROOT:
        if trie.nodes[child].parent == node:
            branches += 1
            distance = _squared_distance(trie.vectors, trie.nodes[child].label, row)
            if trie.exact and distance == 0:
                return child
            if distance < least:
                nearest, least = child, distance
        child = trie.nodes[child].older
    if nearest != ROOT and (least <= threshold or (branches >= MAX_BRANCHES and not trie.exact)):
        return nearest
    new = trie.nodes[spare]
    new.parent, new.label, new.older = node, row, trie.newest[bucket]
    trie.newest[bucket] = spare
    return spare


@inline
def _bucket(trie: Trie, node: int, row: int) -> int:
    if not trie.exact:
        return node
    key = node
    for column in range(trie.vectors.shape[1]):
        key = hashed(key, int(np.float32(trie.vectors[row, column]).view(np.int32)), column)
    return ((key >> 31) * len(trie.newest)) >> 32  # the top 32 bits, scaled: cheaper than a remainder


@inline
def _squared_distance(vectors: np.ndarray, one: int, other: int) -> float:
    total = 0.0
    for column in range(vectors.shape[1]):
        total += np.float64(vectors[one, column] - vectors[other, column]) ** 2
    return total
