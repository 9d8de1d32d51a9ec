"""An entropy tree, as in the paper's Figure 2d."""

from collections.abc import Sequence
from textwrap import fill

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from texstudio.structure.model import Node

# Okabe and Ito's blue and vermilion, which stay apart under every common colour blindness.
_KEPT, _BEST, _PRUNED = "#0072b2", "#d55e00", "#b8b8b8"
_SPREAD = 0.3  # of a level's width, so that sets of like entropy do not hide each other
_GOLDEN = 0.618034


def draw_tree(nodes: Sequence[Node], best: int) -> Figure:
    figure = Figure(figsize=(6.4, 4.9), layout="constrained")
    axes = figure.add_subplot(xlabel="Parents in the set", ylabel="Conditional entropy (bits)")
    path = _path_to(nodes, best)
    sizes = np.array([len(node.parents) for node in nodes])
    shifts = _SPREAD * (np.arange(len(nodes)) * _GOLDEN % 1 - 0.5)
    shifts[path] = 0
    x, y = sizes + shifts, np.array([node.entropy for node in nodes])
    points = np.column_stack([x, y])

    for pruned, colour, label in ((True, _PRUNED, "Pruned"), (False, _KEPT, "Kept")):
        members = [index for index, node in enumerate(nodes) if node.pruned == pruned]
        edges = [points[[nodes[index].subset or 0, index]] for index in members]
        opacity = float(np.clip(30 / max(len(edges), 1), 0.12, 0.4))
        axes.add_collection(LineCollection(edges, colors=colour, linewidths=0.5, alpha=opacity, zorder=1))
        axes.scatter(x[members], y[members], s=9, color=colour, linewidths=0, label=label, zorder=2)

    order = sizes[best]
    axes.plot(x[path], y[path], color=_BEST, marker="o", markersize=4, markeredgecolor="white", zorder=3)
    axes.scatter(x[best], y[best], s=150, marker="*", color=_BEST, edgecolors="white", label="Best", zorder=4)
    axes.axvline(order, color="0.3", linewidth=0.7, linestyle="--", label=f"Model order {order}", zorder=0)
    parents = " ".join(f"({down},\N{NO-BREAK SPACE}{right})" for down, right in nodes[best].parents)
    title = f"Entropy tree: {nodes[best].entropy:.2f} bits given {parents or 'no parents'}"
    axes.set_title(fill(title, 72, break_on_hyphens=False), loc="left")
    axes.set(xticks=range(sizes.max() + 1), xlim=(-0.3, sizes.max() + 0.4))
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=4, frameon=False, handletextpad=0.4)
    return figure


def _path_to(nodes: Sequence[Node], index: int) -> list[int]:
    subset = nodes[index].subset
    return [index] if subset is None else [*_path_to(nodes, subset), index]
