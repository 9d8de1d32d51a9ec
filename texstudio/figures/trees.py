"""An entropy tree, as in the paper's Figure 2d."""

from collections.abc import Sequence
from textwrap import fill

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from texstudio.figures.appearance import TREE_AXES, best_lineage
from texstudio.structure.model import Node

# Okabe and Ito's blue and vermilion stay apart under every common colour blindness. On white paper, black
# stands for the screen's yellow.
_KEPT, _CHOSEN, _BEST, _PRUNED = "#0072b2", "#d55e00", "black", "#b8b8b8"


def draw_tree(nodes: Sequence[Node], chosen: tuple[int, float] | None) -> Figure:
    figure = Figure(figsize=(6.4, 4.9), layout="constrained")
    axes = figure.add_subplot(xlabel=TREE_AXES[0], ylabel=TREE_AXES[1])
    path = best_lineage(nodes)
    best = path[0]
    x = np.array([len(node.parents) for node in nodes])
    y = np.array([node.entropy for node in nodes])
    points = np.column_stack([x, y])

    for pruned, colour, label in ((True, _PRUNED, "pruned"), (False, _KEPT, "kept")):
        members = [index for index, node in enumerate(nodes) if node.pruned == pruned]
        edges = [points[[nodes[index].subset or 0, index]] for index in members]
        opacity = float(np.clip(30 / max(len(edges), 1), 0.12, 0.4))
        axes.add_collection(LineCollection(edges, colors=colour, linewidths=0.5, alpha=opacity, zorder=1))
        axes.scatter(x[members], y[members], s=9, color=colour, linewidths=0, label=label, zorder=2)

    order, largest = x[best], max(x.max(), chosen[0] if chosen else 0)
    axes.plot(x[path], y[path], color=_BEST, marker="o", markersize=4, markeredgecolor="white", zorder=3)
    axes.scatter(x[best], y[best], s=150, marker="*", color=_BEST, edgecolors="white", label="best", zorder=4)
    if chosen:
        axes.scatter(
            *chosen, s=190, facecolors="none", edgecolors=_CHOSEN, linewidths=1.5, label="chosen", zorder=5
        )
    axes.axvline(order, color="0.3", linewidth=0.7, linestyle="--", label=f"order {order}", zorder=0)
    parents = " ".join(f"({down},\N{NO-BREAK SPACE}{right})" for down, right in nodes[best].parents)
    title = f"Entropy tree: {nodes[best].entropy:.2f} bits given {parents or 'no parents'}"
    axes.set_title(fill(title.replace("-", "−"), 72), loc="left")
    axes.set(xticks=range(largest + 1), xlim=(-0.3, largest + 0.4))
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=5, frameon=False, handletextpad=0.4)
    return figure
