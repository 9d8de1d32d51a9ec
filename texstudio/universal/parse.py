"""Lempel and Ziv's incremental parse (A1), with matches as loose as a phrase length needs (section 5.2)."""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import kernel
from texstudio.universal.trie import ROOT, Trie, empty_trie, follow

_TOLERANCE = 0.02
_MOST_TRIALS = 14
_EXACT = np.zeros(1)


class Tree(NamedTuple):
    """Node k is the k-th phrase: the vectors from `ends[k - 1]` to `ends[k]`. The root is the empty one.

    So the first nodes of a tree are the tree of the start of its stream.
    """

    parent: np.ndarray
    ends: np.ndarray
    thresholds: np.ndarray  # squared distances by depth; the last serves all greater depths

    @property
    def mean_depth(self) -> float:
        return float(self.ends[-1] / (len(self.ends) - 1))

    @property
    def is_chain(self) -> bool:
        """Each phrase then has to follow the one before, so there is only one way to lay them."""
        return bool((self.parent[1:] == np.arange(len(self.parent) - 1)).all())


def parse(vectors: np.ndarray, length: int, thresholds: np.ndarray | None = None) -> Tree:
    """Parse `length` vectors, feeding them again if there are fewer. Without thresholds, match exactly."""
    trie = empty_trie(vectors, thresholds is None, length + 1)
    thresholds = _EXACT if thresholds is None else thresholds
    ends = np.zeros(length + 1, np.int32)
    nodes = _parse(trie, length, thresholds, ends)
    return Tree(trie.nodes["parent"][:nodes].copy(), ends[:nodes].copy(), thresholds)


def parse_to_depth(vectors: np.ndarray, length: int, depth: float) -> Tree:
    """The parse whose mean phrase comes nearest to `depth` vectors.

    The first stage raises and lowers the thresholds in trials; the tree kept had them fixed throughout.
    """
    spread = 2 * vectors.shape[1] * float(vectors.var(dtype=np.float64))  # between two vectors at random
    profile = spread * threshold_profile(depth)

    def miss(tree: Tree) -> float:
        return abs(tree.mean_depth / depth - 1)

    level, step, bracketed, was_short = 0.0, 1.0, False, None
    best = None
    for _ in range(_MOST_TRIALS):
        tree = parse(vectors, length, profile * 2**level)
        best = tree if best is None else min(best, tree, key=miss)
        if miss(best) <= _TOLERANCE or spread == 0:
            break
        # Stride ever further until the target is passed, then bisect.
        short = tree.mean_depth < depth
        bracketed = bracketed or was_short not in (None, short)
        step *= 0.5 if bracketed else 1.5
        level, was_short = level + (step if short else -step), short
    assert best is not None
    return best


def threshold_profile(depth: float) -> np.ndarray:
    """How thresholds fall with depth, where a mean phrase is `depth` deep.

    They are level at first, so that the tree branches near its root, where back references restart. Then
    they drop, or flat areas would make very long phrases and crowd the rest out of a directional canvas.
    """
    return np.exp(-((np.arange(int(2 * depth) + 1) / depth) ** 4))


@kernel
def _parse(trie: Trie, length: int, thresholds: np.ndarray, ends: np.ndarray) -> int:
    nodes, node, depth, row = 1, ROOT, 0, 0
    for position in range(length):
        node = follow(trie, node, row, thresholds[min(depth, len(thresholds) - 1)], nodes)
        depth += 1
        if node == nodes:
            ends[node] = position + 1
            nodes, node, depth = nodes + 1, ROOT, 0
        row = row + 1 if row + 1 < len(trie.vectors) else 0
    return nodes
