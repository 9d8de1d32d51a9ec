"""An entropy tree, as in the paper's Figure 2d."""

from collections.abc import Sequence
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from texstudio.figures.appearance import TREE_AXES, best_lineage, held_out_line
from texstudio.figures.maps import UNDERNEATH
from texstudio.structure.model import Node

# Okabe and Ito's blue and vermilion stay apart under every common colour blindness. On white paper, black
# stands for the screen's yellow.
_KEPT, _CHOSEN, _BEST, _PRUNED = "#0072b2", "#d55e00", "black", "#b8b8b8"
_HELD_OUT, WARNING = "#cc79a7", _CHOSEN


def draw_tree(axes: Axes, nodes: Sequence[Node], chosen: tuple[int, float] | None) -> None:
    axes.set(xlabel=TREE_AXES[0], ylabel=TREE_AXES[1])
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
    if len(held_out := held_out_line(nodes)):
        axes.plot(*held_out.T, "D--", color=_HELD_OUT, markersize=4, linewidth=1, label="held out", zorder=3)
    if chosen:
        axes.scatter(
            *chosen, s=190, facecolors="none", edgecolors=_CHOSEN, linewidths=1.5, label="chosen", zorder=5
        )
    axes.axvline(order, color="0.3", linewidth=0.7, linestyle="--", label=f"order {order}", zorder=0)
    parents = " ".join(f"({down},\N{NO-BREAK SPACE}{right})" for down, right in nodes[best].parents)
    beside = "" if nodes[best].held_out is None else f" ({nodes[best].held_out:.2f} held out)"
    title = f"{nodes[best].entropy:.2f} bits{beside} given {parents or 'no parents'}"
    axes.set_title(fill(title.replace("-", "−"), 62), loc="left")
    axes.set(xticks=range(0, largest + 1, 1 + largest // 16), xlim=(-0.3, largest + 0.4))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(ncols=6, handletextpad=0.3, columnspacing=0.9, handlelength=1.5, **UNDERNEATH)
