"""The entropy tree, and the paper's quasi-greedy search that grows it."""

from dataclasses import replace

import numpy as np

from texstudio.core.run import Run
from texstudio.imaging.half_planes import HalfPlane, Offset
from texstudio.structure.bandwidth import Fit
from texstudio.structure.entropy import Sampled
from texstudio.structure.estimators import LINEAR, PAPER
from texstudio.structure.maps import by_promise, showing
from texstudio.structure.model import Node, lineage_of
from texstudio.structure.offsets import Parents, offsets_within

PATIENCE = 250  # draws without a better set, after which the search stops
BEST_CHANCE = 0.1
GREEDY_STEPS = 12  # a new best set is first tried with this many of the likeliest single parents
# In bits. The best of hundreds of useless parents gains a little by luck, and more with a slope to fit.
LEAST_GAIN = {PAPER: 0.005, LINEAR: 0.015}
GROWTH = {PAPER: 1.15, LINEAR: 1.0}  # of the best bandwidth, with one more parent
_CELL_COST = {PAPER: 0.55, LINEAR: 1.0}  # against a whole tree's, for each pair of samples
_HOPE = 1.5  # the draws still to come, over those that patience allows: any of them may renew it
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


def mapping_share(estimator: str, margin: int, radius: int, samples: int) -> float:
    """The first-order map's share of a search's time. A map is linear in the samples, and a tree is not."""
    cell = (6_000 + samples * (1 + margin * (margin + 1) / 2)) * _CELL_COST[estimator]
    mapping = (2 * radius + 1) ** 2 * cell
    return mapping / (mapping + samples**2 + 5e6)


def grow_tree(
    sampled: Sampled, entropies: np.ndarray, fits: dict[Offset, Fit], plane: HalfPlane, run: Run
) -> tuple[tuple[Node, ...], int]:
    """The nodes, and the index of the best. The first-order map supplies the first level."""
    radius, least_gain = len(entropies) // 2, LEAST_GAIN[sampled.estimator]
    tree = [_root(sampled, showing(run, 0, _STAGE, entropies.copy()))]
    tree += [
        _child(tree, 0, (cell,), fits[cell], least_gain) for cell in offsets_within(radius) if cell in plane
    ]
    index_of = {frozenset(node.parents): index for index, node in enumerate(tree)}
    singles = sorted(tree[1:], key=lambda node: node.entropy)
    growing = [node for node in singles if not node.pruned]
    # A useless parent widens the bandwidth, and so can cost far more than nothing. One that costs less
    # than most still tells something, and may pay its way beside others.
    useless = max(tree[0].entropy, float(np.nanmedian(entropies)))
    singles = [node for node in singles if node.entropy < useless - least_gain or not node.pruned]
    if not growing:
        run.report(1, _STAGE, found=tuple(tree))
        return tuple(tree), 0

    random = np.random.default_rng(run.seed)
    single_chances, set_chances = _chances_of(singles, useless), _chances_of(growing, tree[0].entropy)
    best, fruitless, fraction = growing[0], 0, 0.0
    while fruitless < PATIENCE:
        if fruitless == 0:
            steps = _greedy_steps(sampled, best, singles, showing(run, fraction, _STAGE, tuple(tree)))
        if fruitless < len(steps):
            drawn, added = best, steps[fruitless]
        else:
            drawn = growing[random.choice(len(growing), p=set_chances)]
            added = singles[random.choice(len(singles), p=single_chances)]
        fruitless += 1
        members = frozenset(drawn.parents + added.parents)
        if members in index_of:
            continue
        # A set costs about as much as it is large, and those to come will be about as large as the best.
        to_come = _HOPE * (PATIENCE - fruitless + 1) * (len(best.parents) + 1)
        fraction += (1 - fraction) * len(members) / (len(members) + to_come)
        subsets = [index_of.get(members - {member}) for member in sorted(members)]
        subset = min(
            (index for index in subsets if index is not None),
            key=lambda index: (tree[index].pruned, tree[index].entropy),
        )
        parents = (*tree[subset].parents, *members.difference(tree[subset].parents))
        waiting = showing(run, fraction, _STAGE, tuple(tree))
        fit = sampled.best_fit(parents, waiting, tree[subset].fit, GROWTH[sampled.estimator])
        node = _child(tree, subset, parents, fit, least_gain)
        # Useless parents cost the linear estimator nothing, so the best set could return padded with them.
        if sampled.estimator == LINEAR and members.issuperset(best.parents):
            node = replace(node, pruned=node.pruned or node.entropy > best.entropy - least_gain)
        index_of[members] = len(tree)
        tree.append(node)
        if not node.pruned:
            growing.append(node)
            set_chances = _chances_of(growing, tree[0].entropy)
            if node.entropy < best.entropy:
                best, fruitless = node, 0
    run.report(1, _STAGE, found=tuple(tree))
    return tuple(tree), index_of[frozenset(best.parents)]


def chain_of(sampled: Sampled, parents: Parents, run: Run) -> tuple[Node, ...]:
    """A tree without a search: each parent alone, then the first two, three and so on up to all."""
    waiting, least_gain = showing(run, 0, "Measuring", None), LEAST_GAIN[sampled.estimator]
    tree = [_root(sampled, waiting)]
    tree += [
        _child(tree, 0, (parent,), sampled.best_fit((parent,), waiting), least_gain) for parent in parents
    ]
    for size in range(2, len(parents) + 1):
        subset = 1 if size == 2 else len(tree) - 1
        part = run.part((size - 1) / len(parents), size / len(parents))
        fit = sampled.best_fit(parents[:size], part, tree[subset].fit)
        tree.append(_child(tree, subset, parents[:size], fit, least_gain))
    return tuple(tree)


def with_held_out(tree: tuple[Node, ...], best: int, sampled: Sampled, run: Run) -> tuple[Node, ...]:
    """The tree with a held-out score on the best set, and on each subset back to the root."""
    nodes, lineage = list(tree), lineage_of(tree, best)
    for step, index in enumerate(lineage):
        waiting = showing(run, step / len(lineage), "Holding out", None)
        nodes[index] = replace(
            tree[index], held_out=sampled.held_out(tree[index].parents, tree[index].fit, waiting)
        )
    return tuple(nodes)


def _greedy_steps(sampled: Sampled, best: Node, singles: list[Node], run: Run) -> list[Node]:
    """The single parents to try first with a new best set."""
    if sampled.estimator != LINEAR:
        return singles[:GREEDY_STEPS]
    others = {node.parents[0]: node for node in singles if node.parents[0] not in best.parents}
    return [others[cell] for cell in by_promise(sampled, best.parents, list(others), run)[:GREEDY_STEPS]]


def _chances_of(nodes: list[Node], baseline: float) -> np.ndarray:
    return chances(np.array([baseline - node.entropy for node in nodes]))


def _root(sampled: Sampled, run: Run) -> Node:
    fit = sampled.best_fit((), run)
    return Node((), fit.entropy, fit.bandwidth, None, False, fit.chroma)


def _child(tree: list[Node], subset: int, parents: Parents, fit: Fit, least_gain: float) -> Node:
    pruned = fit.entropy > tree[subset].entropy - least_gain
    return Node(parents, fit.entropy, fit.bandwidth, subset, pruned, fit.chroma)
