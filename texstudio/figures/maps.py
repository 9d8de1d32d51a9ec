"""Figures of the pixels round one: an entropy map (the paper's Figure 2b and c) and contexts (Figure 4)."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colorbar import Colorbar
from matplotlib.colors import Colormap, LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from texstudio.figures import appearance
from texstudio.imaging.half_planes import HalfPlane, Offset

UNDERNEATH: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.13), "frameon": False}

_PIXEL: dict[str, Any] = {"facecolor": "white", "edgecolor": "0.2", "linewidth": 0.4}
_GIVEN: dict[str, Any] = {"facecolor": "#ff7a33", "edgecolor": "0.2", "linewidth": 0.4}


def draw_map(
    axes: Axes, gains: np.ndarray, parents: Sequence[Offset], plane: HalfPlane | None, is_given: bool = True
) -> None:
    """`is_given` says that the gains count from the parents, which are otherwise only marked."""
    title = f"would add to the {len(parents)} chosen" if parents and is_given else "tells by itself"
    _offset_axes(axes).set_title(f"What each pixel {title}", loc="left")
    low, high, stops, colours = appearance.gain_scale(gains)
    cells = _show(axes, gains, cmap=colour_map(stops, colours), vmin=low, vmax=high)
    add_scale(axes, cells, appearance.GAIN_AXIS).ax.axhline(0, color="white", linewidth=0.7)
    for (down, right), style in [((0, 0), _PIXEL), *((cell, _GIVEN) for cell in parents)]:
        axes.add_patch(Rectangle((right - 0.5, down - 0.5), 1, 1, zorder=3, **style))
    keys = [Patch(label="the pixel", **_PIXEL), *[Patch(label="parent", **_GIVEN)] * bool(parents)]
    if plane is not None:
        inside = appearance.inside_of(plane, len(gains) // 2)
        _show(axes, np.where(inside[..., None], 0, appearance.SHADE).astype(np.uint8))
        outline = list(appearance.outline_of(inside))
        axes.add_collection(
            LineCollection(outline, colors="white", linewidths=0.7, capstyle="projecting"), False
        )
        keys.append(
            Patch(label="outside the half plane", color=tuple(np.divide(appearance.SHADE, 255)), lw=0)
        )
    axes.legend(handles=keys, ncols=3, handlelength=0.8, **UNDERNEATH)


def draw_context(axes: Axes, context: Mapping[Offset, float], frame: appearance.Frame) -> None:
    radius, across, (top, bottom) = frame
    _show(_offset_axes(axes), appearance.context_picture(context, radius))
    axes.set(xlim=across, ylim=(bottom, top))


def draw_contexts(contexts: Mapping[str, Mapping[Offset, float]]) -> Figure:
    frame = _, across, (top, bottom) = appearance.context_frame(contexts.values())
    columns = min(len(contexts), 2)
    rows = -(-len(contexts) // columns)
    height = 0.8 + 2.7 * min((bottom - top) / (across[1] - across[0]), 1.5)
    figure = Figure(figsize=(3.3 * columns, height * rows), layout="constrained")
    for place, (name, context) in enumerate(contexts.items(), 1):
        draw_context(axes := figure.add_subplot(rows, columns, place), context, frame)
        axes.set_title(name, loc="left")
    return figure


def colour_map(stops: np.ndarray, colours: Sequence[appearance.Colour]) -> Colormap:
    return LinearSegmentedColormap.from_list("", list(zip(stops, np.divide(colours, 255), strict=True)), 1024)


def add_scale(axes: Axes, image: AxesImage, title: str) -> Colorbar:
    return axes.figure.colorbar(image, axes.inset_axes((1.04, 0, 0.045, 1)), label=title)


def _offset_axes(axes: Axes) -> Axes:
    for axis, title in zip((axes.xaxis, axes.yaxis), appearance.OFFSET_AXES, strict=True):
        axis.set_label_text(title)
        axis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    return axes


def _show(axes: Axes, cells: np.ndarray, **style: Any) -> AxesImage:
    edge = len(cells) / 2
    return axes.imshow(cells, extent=(-edge, edge, edge, -edge), interpolation="none", **style)
