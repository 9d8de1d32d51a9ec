"""A table or a curve, of any numbers."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from texstudio.files.spreadsheets import Cell

_LETTER, _LINE = 0.085, 0.22  # inches


def draw_table(header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> Figure:
    """With three rules, as journals set them. Words range left, and numbers right."""
    lines = [[words(cell) for cell in row] for row in (header, *rows)]
    edges = np.cumsum([0, *(max(map(len, column)) + 2 for column in zip(*lines, strict=True))])
    figure = Figure(figsize=(edges[-1] * _LETTER, len(lines) * _LINE))
    for column in range(len(header)):
        is_text = all(isinstance(row[column], str) for row in rows)
        x, side = (edges[column] + 0.5, "left") if is_text else (edges[column + 1] - 1.5, "right")
        for row, line in enumerate(lines):
            figure.text(x / edges[-1], 1 - (row + 0.7) / len(lines), line[column], ha=side)
    for row, width in (0, 1.0), (1, 0.5), (len(lines), 1.0):
        figure.add_artist(Line2D([0, 1], [1 - row / len(lines)] * 2, color="black", linewidth=width))
    return figure


def draw_curve(
    titles: tuple[str, str], points: Sequence[tuple[float, float]], marked: tuple[float, float] | None
) -> Figure:
    figure = Figure(figsize=(4.8, 3.2), layout="constrained")
    axes = figure.add_subplot(xlabel=words(titles[0]), ylabel=words(titles[1]))
    axes.plot(*np.reshape(points, (-1, 2)).T, marker="o", markersize=4, color="#0072b2")
    if marked:
        axes.scatter(*marked, s=90, facecolors="none", edgecolors="#d55e00", linewidths=1.5, zorder=3)
    axes.spines[["top", "right"]].set_visible(False)
    return figure


def words(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.3f}".replace("-", "−")
    # A file's name may hold what XML cannot.
    return "".join(each if each.isprintable() else "?" for each in ("" if cell is None else str(cell)))
