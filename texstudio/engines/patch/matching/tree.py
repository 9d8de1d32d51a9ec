"""An index for finding similar patches: a balanced tree that needs only the patch distance.

Each node holds two patches that lie far apart. How much nearer a patch is to one than to the other
is its position along the line between them, and the node splits its patches at the median of that.
"""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.hashing import hashed
from texstudio.engines.patch.matching.distance import distance

_LEAF = 8  # patches, at most
_PIVOT_TRIALS = 12


class Tree(NamedTuple):
    """Node n has the children 2n and 2n + 1; the root is node 1."""

    corners: np.ndarray  # (patches, 2) rows and columns, ordered so that each leaf is one run
    nodes: np.ndarray  # (leaves, 5): the corners of the two pivots, and the median


def build_tree(proxy: np.ndarray, valid: np.ndarray, most: int) -> Tree:
    """Index up to `most` of the patches whose corners are `valid`, spread evenly."""
    places = np.flatnonzero(valid)
    if len(places) > most:
        # Golden-ratio jitter keeps the sample from falling into step with the texture.
        steps = np.arange(most)
        places = places[((steps + steps * 0.6180339887 % 1) * (len(places) / most)).astype(np.intp)]
    corners = np.empty((len(places), 2), np.int32)
    corners[:, 0], corners[:, 1] = np.divmod(places, valid.shape[1])
    leaves = 1 << (max(len(places) - 1, 0) // _LEAF).bit_length()
    tree = Tree(corners, np.zeros((leaves, 5), np.int32))
    _split_all(proxy, corners, tree.nodes)
    return tree


@inline
def similar(
    proxy: np.ndarray, nodes: np.ndarray, count: int, canvas: np.ndarray, y: int, x: int
) -> tuple[int, int]:
    """The run of the tree's `count` corners that is most like the canvas's patch at (y, x)."""
    node, leaves = 1, len(nodes)
    while node < leaves:
        along = distance(canvas, y, x, proxy, nodes[node, 0], nodes[node, 1])
        along -= distance(canvas, y, x, proxy, nodes[node, 2], nodes[node, 3])
        node = 2 * node + (along >= nodes[node, 4])
    return (node - leaves) * count // leaves, (node - leaves + 1) * count // leaves


@kernel
def _split_all(proxy: np.ndarray, corners: np.ndarray, nodes: np.ndarray) -> None:
    count = len(corners)
    keys = np.empty(count, np.int64)  # the position along the line, above the patch's index
    before = np.empty((count, 2), np.int32)
    width = 1
    for node in range(1, len(nodes)):
        if node == 2 * width:
            width *= 2
        first, last = (node - width) * count // width, (node - width + 1) * count // width
        middle = (2 * (node - width) + 1) * count // (2 * width)
        one = _farthest(proxy, corners, first, last, middle, 2 * node)
        other = _farthest(proxy, corners, first, last, one, 2 * node + 1)
        ay, ax, by, bx = corners[one, 0], corners[one, 1], corners[other, 0], corners[other, 1]
        for index in range(first, last):
            y, x = corners[index, 0], corners[index, 1]
            along = distance(proxy, y, x, proxy, ay, ax) - distance(proxy, y, x, proxy, by, bx)
            keys[index] = (along << 32) + index
            before[index, 0], before[index, 1] = y, x
        _partition(keys, first, last, middle)
        for index in range(first, last):
            was = keys[index] & 0xFFFFFFFF
            corners[index, 0], corners[index, 1] = before[was, 0], before[was, 1]
        nodes[node, 0], nodes[node, 1], nodes[node, 2], nodes[node, 3] = ay, ax, by, bx
        nodes[node, 4] = keys[middle] >> 32


@inline
def _farthest(proxy: np.ndarray, corners: np.ndarray, first: int, last: int, origin: int, seed: int) -> int:
    best, most = origin, -1
    for trial in range(_PIVOT_TRIALS):
        index = first + ((hashed(seed, trial, 0) & 0xFFFFFFFF) * (last - first) >> 32)
        far = distance(
            proxy, corners[origin, 0], corners[origin, 1], proxy, corners[index, 0], corners[index, 1]
        )
        if far > most:
            best, most = index, far
    return best


@inline
def _partition(keys: np.ndarray, first: int, last: int, middle: int) -> None:
    """Quickselect on distinct keys, without branches in the inner loop."""
    while last - first > 1:
        chosen = (first + last) // 2
        pivot = keys[chosen]
        keys[chosen] = keys[last - 1]
        split = first
        for index in range(first, last - 1):
            key = keys[index]
            keys[index] = keys[split]
            keys[split] = key
            split += key < pivot
        keys[last - 1] = keys[split]
        keys[split] = pivot
        if split == middle:
            return
        first, last = (split + 1, last) if split < middle else (first, split)
