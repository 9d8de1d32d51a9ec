"""What `core.showing` calls: each of the library's findings on Matplotlib's axes, and as PNG bytes."""

from importlib import import_module
from importlib.util import find_spec
from io import BytesIO
from typing import TYPE_CHECKING

import numpy as np

from texstudio.figures import check_matplotlib, save_figure
from texstudio.files.colour import to_display
from texstudio.files.images import encode_image
from texstudio.materials.adjusting import fitted

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LARGEST_SIDE = 2048  # of a picture, which the notebook's file will hold
_SCREEN_DPI = 100


def picture_png(pixels: np.ndarray, profile: bytes | None) -> bytes:
    return encode_image(fitted(to_display(pixels, profile), _LARGEST_SIDE), ".png")


def plot(finding: object, axes: "Axes | None") -> "Axes":
    check_matplotlib()
    from texstudio.figures.findings import SIZE, draw

    if axes is None:  # only now, since pyplot keeps every figure that it makes
        axes = import_module("matplotlib.pyplot").figure(figsize=SIZE, layout="constrained").add_subplot()
    draw(finding, axes)
    return axes


def figure_png(finding: object) -> bytes | None:
    """None leaves the notebook to show it as text."""
    if not find_spec("matplotlib") or (isinstance(finding, np.ndarray) and finding.ndim != 2):
        return None
    from texstudio.figures.findings import figure_of

    save_figure(file := BytesIO(), "png", lambda: figure_of(finding), _SCREEN_DPI)
    return file.getvalue()
