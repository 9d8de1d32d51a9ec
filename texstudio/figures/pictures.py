"""Figures of what is known about each pixel of a picture, and the confusion matrix."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, NoNorm
from matplotlib.patches import Patch

from texstudio.figures import appearance
from texstudio.figures.maps import add_scale, colour_map
from texstudio.figures.plain import words
from texstudio.structure.findings import Confusion

_MOST_WRITTEN = 16  # classes whose cells have room for their counts


def draw_surprise(axes: Axes, bits: np.ndarray) -> None:
    low, high = appearance.surprise_range(bits)
    colours = colour_map(np.linspace(0, 1, len(appearance.SURPRISE_COLOURS)), appearance.SURPRISE_COLOURS)
    add_scale(axes, _pixel_axes(axes).imshow(bits, colours, vmin=low, vmax=high), appearance.SURPRISE_AXIS)


def draw_labels(axes: Axes, labels: np.ndarray, names: Sequence[str]) -> None:
    colours = appearance.label_colours(int(labels.max()) + 1) / 255
    _pixel_axes(axes).imshow(labels, ListedColormap(colours), norm=NoNorm(), interpolation="none")
    keys = [
        Patch(color=colours[index], label=f"{index}: {words(names[index])}" if names else str(index))
        for index in np.unique(labels)
    ]
    axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, handlelength=0.8)


def draw_confusion(axes: Axes, confusion: Confusion) -> None:
    counts, names = confusion.counts, [words(each) for each in confusion.classes]
    scale = add_scale(axes, axes.imshow(counts, "Blues", vmin=0, interpolation="none"), "images")
    scale.ax.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    size = min(9, 260 / len(names))
    axes.set_xticks(range(len(names)), names, rotation=45, ha="right", rotation_mode="anchor", size=size)
    axes.set_yticks(range(len(names)), names, size=size)
    axes.set(xlabel="ranked first", ylabel="true class")
    axes.set_title(f"{counts.trace()} of {counts.sum()} right: {confusion.accuracy:.1%}", loc="left")
    for true, found in np.argwhere(counts) if len(names) <= _MOST_WRITTEN else ():
        ink = "white" if 2 * counts[true, found] > counts.max() else "black"
        axes.text(found, true, str(counts[true, found]), ha="center", va="center", color=ink)


def _pixel_axes(axes: Axes) -> Axes:
    axes.set(xlabel="column", ylabel="row")
    return axes
