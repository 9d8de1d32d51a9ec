"""Draw phrases from a forest without replacement, each after its parent (A2 and A4).

Every draw returns a node and the odds against it, 1 / probability.
"""

from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline
from texstudio.core.hashing import hashed
from texstudio.universal.forest import NONE, Forest

_USED = -1


class Urn(NamedTuple):
    """The state of the draws. A tree's unused nodes stand in `pool` from its root's index on."""

    unused: np.ndarray  # the thesis's U: how many nodes of each subtree are unused
    pool: np.ndarray
    slot: np.ndarray  # where each node is in `pool`, or _USED


def empty_urn(forest: Forest) -> Urn:
    return Urn(*(np.zeros(len(forest.parent), np.int32) for _ in range(3)))


@inline
def refill(urn: Urn, forest: Forest, root: int, cut: int) -> None:
    """Step 1 of A2, for the tree's nodes before `cut`. It must be empty."""
    for node in range(cut - 1, root, -1):
        urn.unused[node] += 1
        urn.unused[forest.parent[node]] += urn.unused[node]
        urn.pool[node - 1], urn.slot[node] = node, node - 1
    urn.slot[root] = _USED


@inline
def draw_from_root(urn: Urn, forest: Forest, root: int, ticket: int) -> tuple[int, float]:
    """Steps 2 to 4 of A2, whose probabilities multiply out to U(node) / U(root).

    So does the chance that the node is the highest unused ancestor of an unused node picked at random.
    Climbing is quicker than descending, which reads every child on the way.
    """
    node = urn.pool[root + ticket % urn.unused[root]]
    while urn.slot[forest.parent[node]] != _USED:
        node = forest.parent[node]
    return node, urn.unused[root] / urn.unused[node]


@inline
def draw_in_context(
    urn: Urn, forest: Forest, root: int, cut: int, context: int, ticket: int
) -> tuple[int, float]:
    """Steps 3 to 5 of A4."""
    entry, total = forest.preferred[context], 0
    for each in range(entry, forest.preferred[context + 1]):
        total += _restart_weight(urn, forest, root, cut, each)
    if total == 0:
        return draw_from_root(urn, forest, root, ticket)
    # What is left of a ticket after one choice is a fair ticket for the next.
    ticket %= total
    while ticket >= _restart_weight(urn, forest, root, cut, entry):
        ticket, entry = ticket - _restart_weight(urn, forest, root, cut, entry), entry + 1
    node = forest.restart[entry]
    while urn.slot[node] == _USED:
        node = forest.first_child[node]
        while ticket >= urn.unused[node]:
            ticket, node = ticket - urn.unused[node], forest.next_sibling[node]
    return node, total / urn.unused[node]


@inline
def _restart_weight(urn: Urn, forest: Forest, root: int, cut: int, entry: int) -> int:
    """U(b) R(b) of A4, or 0 if the entry is of another tree."""
    node = forest.restart[entry]
    return urn.unused[node] if root < forest.witness[entry] < cut and urn.slot[node] == _USED else 0


@inline
def use(urn: Urn, forest: Forest, root: int, node: int) -> None:
    last = urn.pool[root + urn.unused[root] - 1]
    urn.pool[urn.slot[node]], urn.slot[last] = last, urn.slot[node]
    urn.slot[node] = _USED
    while node != NONE:  # also the ancestors that a restart skipped, which A4 forgets
        urn.unused[node] -= 1
        node = forest.parent[node]


@inline
def draw_tail(forest: Forest, root: int, cut: int, depth: int, ticket: int) -> tuple[int, float]:
    """Step 5 of A2: any node of this depth, by reservoir sampling."""
    chosen, count = root, 0
    for node in range(root + 1, cut):
        if forest.ends[node] - forest.ends[node - 1] == depth:
            count += 1
            if hashed(ticket, node, 0) % count == 0:
                chosen = node
    return chosen, float(count)
