"""Pictures side by side, all at one scale, each with a title and a caption."""

from collections.abc import Sequence
from textwrap import fill
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from texstudio.figures import DPI
from texstudio.figures.plain import words

# In dots of the sheet.
_LEAST_WIDTH = 420  # of a picture in the last row, or the captions would dwarf it
_NARROWEST, _GAP, _LINE, _LETTER = 240, 24, 32, 15


class Exhibit(NamedTuple):
    title: str
    caption: str
    picture: np.ndarray  # uint8 RGBA


def draw_sheet(groups: Sequence[Sequence[Exhibit]], footnote: str) -> Figure:
    """Each group starts a row, and the last sets the width. A pixel is a whole number of dots."""
    zoom = -(-_LEAST_WIDTH // max(each.picture.shape[1] for each in groups[-1]))

    def room(exhibit: Exhibit) -> int:
        return max(zoom * exhibit.picture.shape[1], _NARROWEST) + _GAP

    width = max(sum(map(room, groups[-1])), *(room(each) for group in groups for each in group))
    figure = Figure()
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set_axis_off()

    def write(x: int, y: int, text: str, dots: int, weight: str = "normal") -> int:
        """Returns where the text ends."""
        lines = fill(words(text), dots // (_LETTER + 2 * (weight == "bold")))
        axes.text(x, y, lines, va="top", weight=weight)
        return y + _LINE * len(lines.splitlines())

    bottom = 0
    for group in groups:
        x, top = 0, bottom
        for exhibit in group:
            if x + room(exhibit) > width:
                x, top = 0, bottom
            rows, columns = (zoom * side for side in exhibit.picture.shape[:2])
            axes.imshow(exhibit.picture, extent=(x, x + columns, top + rows, top), interpolation="none")
            y = write(x, top + rows + 10, exhibit.title, room(exhibit) - _GAP, "bold")
            bottom = max(bottom, write(x, y, exhibit.caption, room(exhibit) - _GAP) + _GAP)
            x += room(exhibit)
    width -= _GAP
    bottom = write(0, bottom, footnote, width)
    axes.set(xlim=(0, width), ylim=(bottom, 0))
    figure.set_size_inches(width / DPI, bottom / DPI)
    return figure
