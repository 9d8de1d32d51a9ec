"""An entropy map, as in the paper's Figure 2b and c."""

from collections.abc import Sequence
from math import cos, radians, sin
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from texstudio.core.half_planes import Offset
from texstudio.structure.offsets import half_plane_at, offsets_within

_GAMMA = 2  # the nearest cells gain the most by far, and would leave no colours for the far structure


def draw_map(entropies: np.ndarray, given: Sequence[Offset], half_plane: float | None) -> Figure:
    figure = Figure(figsize=(5.4, 4.9), layout="constrained")
    axes = figure.add_subplot(xlabel="Offset right (px)", ylabel="Offset down (px)")
    axes.set_title("Entropy with one more parent" if given else "Entropy with one parent", loc="left")
    radius = len(entropies) // 2
    edge = radius + 0.5
    cells = axes.imshow(
        entropies,
        cmap=colormaps["viridis_r"].with_extremes(bad="white"),
        norm=PowerNorm(_GAMMA),
        extent=(-edge, edge, edge, -edge),
        interpolation="none",
    )
    axes.autoscale(False)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(9, integer=True, steps=[1, 2, 5, 10]))
    bar = axes.inset_axes((1.04, 0, 0.045, 1))
    figure.colorbar(cells, bar, label="Conditional entropy (bits); lower predicts better")

    _mark(axes, [(0, 0)], "Pixel", marker="+", color="black", linewidths=1)
    _mark(axes, given, "Given", marker="s", facecolors="black", edgecolors="white")
    candidates = [
        cell
        for cell in offsets_within(radius)
        if cell not in given and (half_plane is None or cell in half_plane_at(half_plane))
        if np.isfinite(entropies[radius + cell[0], radius + cell[1]])
    ]
    if candidates:
        best = min(candidates, key=lambda cell: entropies[radius + cell[0], radius + cell[1]])
        _mark(axes, [best], f"Best {best}", marker="o", facecolors="white", edgecolors="black")
    if half_plane is not None:
        _draw_half_plane(axes, half_plane, edge)
    figure.legend(loc="outside lower center", ncols=4, frameon=False, handletextpad=0.4, columnspacing=1.2)
    return figure


def _mark(axes: Axes, cells: Sequence[Offset], label: str, **style: Any) -> None:
    if cells:
        downs, rights = zip(*cells, strict=True)
        axes.scatter(rights, downs, **{"s": 22, "linewidths": 0.7, "zorder": 3, "label": label, **style})


def _draw_half_plane(axes: Axes, degrees: float, edge: float) -> None:
    """Its edge, with arrows to the side where parents may lie. A veil would falsify the colours."""
    along = np.array([cos(radians(degrees)), -sin(radians(degrees))])
    inward = np.array([along[1], -along[0]])
    middle = -inward / 2  # between two lines of cells, rather than over one
    outline = [withStroke(linewidth=1.4, foreground="0.15")]
    ends = middle + np.outer([-2 * edge, 2 * edge], along)
    axes.plot(*ends.T, color="white", linewidth=0.6, path_effects=outline, label="Half plane")
    for side in (-1, 1):
        foot = middle + side * 0.9 * edge * along
        arrow = {"arrowstyle": "-|>", "color": "white", "shrinkA": 0, "path_effects": outline, "lw": 0.6}
        axes.annotate("", tuple(foot + inward * edge / 8), tuple(foot), arrowprops=arrow)
