"""Figures of the pixels round one: an entropy map (the paper's Figure 2b and c) and contexts (Figure 4)."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from texstudio.figures import appearance
from texstudio.imaging.half_planes import HalfPlane, Offset

_PIXEL: dict[str, Any] = {"facecolor": "white", "edgecolor": "0.2", "linewidth": 0.4}
_GIVEN: dict[str, Any] = {"facecolor": "#ff7a33", "edgecolor": "0.2", "linewidth": 0.4}


def draw_map(gains: np.ndarray, given: Sequence[Offset], plane: HalfPlane) -> Figure:
    figure = Figure(figsize=(5.4, 4.9), layout="constrained")
    axes = _offset_axes(figure.add_subplot())
    title = (
        f"What each pixel would add to the {len(given)} chosen"
        if given
        else "What each pixel tells by itself"
    )
    axes.set_title(title, loc="left")
    norm = PowerNorm(1 / appearance.CROWDING, *appearance.gain_range(gains))
    cells = _show(axes, gains, cmap="viridis", norm=norm)
    figure.colorbar(cells, axes.inset_axes((1.04, 0, 0.045, 1)), label=appearance.GAIN_AXIS)

    inside = appearance.inside_of(plane, len(gains) // 2)
    _show(axes, np.where(inside[..., None], 0, appearance.SHADE).astype(np.uint8))
    outline = list(appearance.outline_of(inside))
    axes.add_collection(LineCollection(outline, colors="white", linewidths=0.7, capstyle="projecting"), False)
    for (down, right), style in [((0, 0), _PIXEL), *((cell, _GIVEN) for cell in given)]:
        axes.add_patch(Rectangle((right - 0.5, down - 0.5), 1, 1, zorder=3, **style))
    keys = [
        Patch(label="the pixel", **_PIXEL),
        *[Patch(label="chosen parent", **_GIVEN)] * bool(given),
        Patch(label="shaded: outside the half plane", color=tuple(np.divide(appearance.SHADE, 255)), lw=0),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False, handlelength=0.8)
    return figure


def draw_contexts(contexts: Mapping[str, Mapping[Offset, float]]) -> Figure:
    radius, across, (top, bottom) = appearance.context_frame(contexts.values())
    columns = min(len(contexts), 2)
    rows = -(-len(contexts) // columns)
    height = 0.8 + 2.7 * min((bottom - top) / (across[1] - across[0]), 1.5)
    figure = Figure(figsize=(3.3 * columns, height * rows), layout="constrained")
    for place, (name, context) in enumerate(contexts.items(), 1):
        axes = _offset_axes(figure.add_subplot(rows, columns, place))
        _show(axes, appearance.context_picture(context, radius))
        axes.set(xlim=across, ylim=(bottom, top))
        axes.set_title(name, loc="left")
    return figure


def _offset_axes(axes: Axes) -> Axes:
    for axis, title in zip((axes.xaxis, axes.yaxis), appearance.OFFSET_AXES, strict=True):
        axis.set_label_text(title)
        axis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    return axes


def _show(axes: Axes, cells: np.ndarray, **style: Any) -> AxesImage:
    edge = len(cells) / 2
    return axes.imshow(cells, extent=(-edge, edge, edge, -edge), interpolation="none", **style)
