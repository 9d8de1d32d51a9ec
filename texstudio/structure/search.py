"""The entropy tree, and the paper's quasi-greedy search that grows it."""

import numpy as np

from texstudio.core.half_planes import HalfPlane
from texstudio.core.run import Run
from texstudio.structure.bandwidth import Fit
from texstudio.structure.entropy import Sampled
from texstudio.structure.maps import showing
from texstudio.structure.model import Node
from texstudio.structure.offsets import Parents, offsets_within

PATIENCE = 250  # draws without a better set, after which the search stops
BEST_CHANCE = 0.1
LEAST_GAIN = 0.005  # bits; the best of hundreds of useless parents gains a little by luck
_STAGE = "Growing the tree"


def chances(gains: np.ndarray) -> np.ndarray:
    """Probabilities in proportion to the power of the gains that gives the best one BEST_CHANCE."""
    if len(gains) * BEST_CHANCE <= 1:
        return np.full(len(gains), 1 / len(gains))
    logs = np.log(gains / gains.max())
    power = 0.0
    for _ in range(30):  # Newton's method; the sum is convex in the power, so it never overshoots
        weights = np.exp(power * logs)
        excess, slope = weights.sum() - 1 / BEST_CHANCE, (weights * logs).sum()
        if excess < 1e-6 or slope > -1e-12:  # with more than ten ties for best, no power is enough
            break
        power -= excess / slope
    return weights / weights.sum()


def grow_tree(
    sampled: Sampled, entropies: np.ndarray, bandwidths: np.ndarray, plane: HalfPlane, run: Run
) -> tuple[tuple[Node, ...], int]:
    """The nodes, and the index of the best. The first-order map supplies the first level."""
    radius = len(entropies) // 2
    tree = [_root(sampled, showing(run, 0, _STAGE, entropies.copy()))]
    for down, right in offsets_within(radius):
        if (down, right) in plane:
            at = radius + down, radius + right
            tree.append(_child(tree, 0, ((down, right),), Fit(float(entropies[at]), float(bandwidths[at]))))
    index_of = {frozenset(node.parents): index for index, node in enumerate(tree)}
    singles = [index for index, node in enumerate(tree) if index and not node.pruned]
    growing = list(singles)
    best = min(singles, key=lambda index: tree[index].entropy, default=0)

    def chances_of(indices: list[int]) -> np.ndarray:
        return chances(np.array([tree[0].entropy - tree[index].entropy for index in indices]))

    random = np.random.default_rng(run.seed)
    single_chances = set_chances = chances_of(singles) if singles else None
    fruitless, fraction = 0, 0.0
    while singles and fruitless < PATIENCE:
        fruitless += 1
        fraction += (1 - fraction) / (PATIENCE - fruitless + 2) * fruitless / PATIENCE
        drawn = tree[growing[random.choice(len(growing), p=set_chances)]]
        added = tree[singles[random.choice(len(singles), p=single_chances)]]
        members = frozenset(drawn.parents + added.parents)
        if members in index_of:
            continue
        subsets = [index_of.get(members - {member}) for member in sorted(members)]
        subset = min((index for index in subsets if index is not None), key=lambda index: tree[index].entropy)
        parents = (*tree[subset].parents, *members.difference(tree[subset].parents))
        fit = sampled.best_fit(
            parents, showing(run, fraction, _STAGE, tuple(tree)), 1.15 * tree[subset].bandwidth
        )
        index_of[members] = len(tree)
        tree.append(_child(tree, subset, parents, fit))
        if not tree[-1].pruned:
            growing.append(len(tree) - 1)
            set_chances = chances_of(growing)
            if fit.entropy < tree[best].entropy:
                best, fruitless = len(tree) - 1, 0
    run.report(1, _STAGE, found=tuple(tree))
    return tuple(tree), best


def chain_of(sampled: Sampled, parents: Parents, run: Run) -> tuple[Node, ...]:
    """A tree without a search: each parent alone, then ever more of the best. The whole set is last."""
    waiting = showing(run, 0, "Measuring", None)
    tree = [_root(sampled, waiting)]
    tree += [_child(tree, 0, (parent,), sampled.best_fit((parent,), waiting)) for parent in parents]
    singles = sorted(range(1, len(tree)), key=lambda index: tree[index].entropy)
    subset = singles[0] if singles else 0
    for done, single in enumerate(singles[1:]):
        members = tree[subset].parents + tree[single].parents
        part = run.part(done / len(singles), (done + 1) / len(singles))
        tree.append(_child(tree, subset, members, sampled.best_fit(members, part, tree[subset].bandwidth)))
        subset = len(tree) - 1
    return tuple(tree)


def _root(sampled: Sampled, run: Run) -> Node:
    return Node((), *sampled.best_fit((), run), subset=None, pruned=False)


def _child(tree: list[Node], subset: int, parents: Parents, fit: Fit) -> Node:
    pruned = tree[subset].pruned or fit.entropy > tree[subset].entropy - LEAST_GAIN
    return Node(parents, fit.entropy, fit.bandwidth, subset, pruned)
