"""The parse trees of all sources in one set of arrays, with their common back-reference tree (A3)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import kernel
from texstudio.universal.parse import Tree
from texstudio.universal.trie import ROOT, Trie, empty_trie, follow

NONE = -1


class Forest(NamedTuple):
    """Source i has the nodes from `roots[i]` to `roots[i + 1]`, and likewise its `pixels` of the streams."""

    vector: int
    roots: np.ndarray
    pixels: np.ndarray
    parent: np.ndarray  # NONE for a root
    ends: np.ndarray  # as in `Tree`
    first_child: np.ndarray
    next_sibling: np.ndarray
    context: np.ndarray  # the node of the back-reference tree that each phrase's last vectors lead to
    preferred: np.ndarray  # context j prefers the entries from `preferred[j]` to `preferred[j + 1]` of these:
    restart: np.ndarray  # a phrase that followed the context, cut to the context depth
    witness: np.ndarray  # the first such phrase, uncut. A tree that is cut before it lacks the entry


def forest_of(trees: Sequence[Tree], vectors: Sequence[np.ndarray], exact: bool, reach: int) -> Forest:
    """`reach` is both m and c of section 5.3, which the thesis always sets alike."""
    roots = np.cumsum([0] + [len(tree.parent) for tree in trees], dtype=np.int64)
    rows = np.cumsum([0] + [len(each) for each in vectors], dtype=np.int64)
    parent = np.concatenate([tree.parent + int(root) for tree, root in zip(trees, roots, strict=False)])
    parent[roots[:-1]] = NONE
    ends = np.concatenate([tree.ends for tree in trees])
    first_child, next_sibling, cut = _link(parent, ends, reach)

    context = np.zeros(len(parent), np.int32)
    if reach:
        trie, nodes = empty_trie(np.concatenate(vectors), exact, 1 + reach * len(parent)), 1
        for index, tree in enumerate(trees):
            own = context[roots[index] : roots[index + 1]]
            nodes = _find_contexts(trie, nodes, tree, rows[index], rows[index + 1], reach, own)

    followers = np.flatnonzero(parent != NONE) if reach else np.zeros(0, np.int64)
    pairs = context[followers - 1].astype(np.int64) * len(parent) + cut[followers]
    pairs, firsts = np.unique(pairs, return_index=True)
    contexts, restart = np.divmod(pairs, len(parent))
    preferred = np.searchsorted(contexts, np.arange(context.max() + 2))
    vector = vectors[0].shape[1]
    links = parent, ends, first_child, next_sibling
    return Forest(vector, roots, rows * vector, *links, context, preferred, restart, followers[firsts])


@kernel
def _link(parent: np.ndarray, ends: np.ndarray, reach: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each node's first child, next sibling, and ancestor at depth `reach` (or itself, if not so deep)."""
    first_child, next_sibling, cut = np.empty_like(parent), np.empty_like(parent), np.empty_like(parent)
    for node in range(len(parent)):
        first_child[node], next_sibling[node], cut[node] = NONE, NONE, node
        above = parent[node]
        if above != NONE:
            next_sibling[node], first_child[above] = first_child[above], node
            if ends[node] - ends[node - 1] > reach:
                cut[node] = cut[above]
    return first_child, next_sibling, cut


@kernel
def _find_contexts(
    trie: Trie, nodes: int, tree: Tree, first_row: int, end_row: int, reach: int, context: np.ndarray
) -> int:
    """Step 4b of A3: add each phrase's last vectors to `trie`, which has `nodes`. Returns the new count."""
    for phrase in range(1, len(tree.ends)):
        start = max(tree.ends[phrase - 1], tree.ends[phrase] - reach)
        node = ROOT
        for depth in range(tree.ends[phrase] - start):
            row = first_row + (start + depth) % (end_row - first_row)
            node = follow(trie, node, row, tree.thresholds[min(depth, len(tree.thresholds) - 1)], nodes)
            nodes += node == nodes
        context[phrase] = node
    return nodes
