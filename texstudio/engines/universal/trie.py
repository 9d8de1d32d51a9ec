"""A tree whose arcs are labelled with vectors. The parse tree and the back-reference tree are both one."""

from typing import NamedTuple

import numpy as np

from texstudio.core.hashing import hashed
from texstudio.core.kernel import inline

ROOT = 0
MAX_BRANCHES = 64  # a node with this many takes its nearest, or low thresholds would cost quadratic time


class Trie(NamedTuple):
    """Arcs are chained in buckets: one per node, or one per hash of node and vector if matches are exact."""

    vectors: np.ndarray
    exact: bool
    parent: np.ndarray
    label: np.ndarray  # of the arc into each node, as a row of `vectors`
    newest: np.ndarray  # node in each bucket, or ROOT
    older: np.ndarray  # the next node in the same bucket, or ROOT


def empty_trie(vectors: np.ndarray, exact: bool, most_nodes: int) -> Trie:
    return Trie(vectors, exact, *(np.zeros(most_nodes, np.int32) for _ in range(4)))


@inline
def follow(trie: Trie, node: int, row: int, threshold: float, spare: int) -> int:
    """The child nearest to the vector in `row`. If none is within `threshold`, `spare` is made its child."""
    bucket = _bucket(trie, node, row)
    nearest, least, branches = ROOT, np.inf, 0
    child = trie.newest[bucket]
    while child != ROOT:
        if trie.parent[child] == node:
            branches += 1
            distance = _squared_distance(trie.vectors, trie.label[child], row)
            if distance < least:
                nearest, least = child, distance
        child = trie.older[child]
    if nearest != ROOT and (least <= threshold or (branches >= MAX_BRANCHES and not trie.exact)):
        return nearest
    trie.parent[spare], trie.label[spare] = node, row
    trie.older[spare], trie.newest[bucket] = trie.newest[bucket], spare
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
