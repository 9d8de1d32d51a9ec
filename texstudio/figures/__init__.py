"""Plots and tables as pictures for print, or as numbers. No Qt, so a worker may call these.

Each writes the format that the path's suffix names. Matplotlib is slow to import, so the modules that draw
are imported only for a picture.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from threading import Lock
from typing import IO, TYPE_CHECKING

import numpy as np

from texstudio.core.errors import InputError
from texstudio.figures.appearance import best_lineage
from texstudio.files.atomic import AnyPath, check_writable, writing
from texstudio.files.spreadsheets import Cell, write_csv
from texstudio.imaging.half_planes import Offset
from texstudio.structure.findings import Confusion, EntropyMap, SurpriseMap
from texstudio.structure.model import Node
from texstudio.structure.offsets import half_plane_at

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# For a file dialog.
FORMATS = {"SVG drawing": [".svg"], "PDF drawing": [".pdf"], "PNG picture": [".png"], "CSV numbers": [".csv"]}
SUFFIXES = tuple(suffix for suffixes in FORMATS.values() for suffix in suffixes)

DPI = 200
# Words stay editable, and a name with $ in it is no formula. A fixed salt makes the bytes repeat.
_STYLE = {"font.size": 9, "svg.fonttype": "none", "text.parse_math": False, "svg.hashsalt": "0"}
_STYLE["pdf.fonttype"] = 42  # journals refuse the default, Type 3
_drawing = Lock()  # matplotlib's settings are global, and its fonts are not safe across threads


def export_figure(
    path: AnyPath, header: Sequence[str], rows: Iterable[Sequence[Cell]], draw: Callable[[], "Figure"]
) -> None:
    """The one way out for every plot and table: its numbers for CSV, and otherwise what `draw` makes."""
    suffix = check_figure_path(path)
    if suffix == ".csv":
        write_csv(path, header, rows)
        return
    with writing(path) as file:
        save_figure(file, suffix[1:], draw, DPI)


def save_figure(file: IO[bytes], form: str, draw: Callable[[], "Figure"], dpi: int) -> None:
    from matplotlib import style

    undated = {"CreationDate" if form == "pdf" else "Date": None}
    with _drawing, style.context(["default", _STYLE]):
        draw().savefig(file, format=form, dpi=dpi, metadata=undated, bbox_inches="tight")


def check_matplotlib() -> None:
    if not find_spec("matplotlib"):
        raise InputError("Drawing a figure takes Matplotlib; install it with: pip install matplotlib")


def check_figure_path(path: AnyPath) -> str:
    """The suffix. Fail now, rather than after long work, if a figure cannot be written to `path`."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"Cannot write {path}: end its name with one of {', '.join(SUFFIXES)}.")
    check_writable(path)
    if suffix != ".csv":
        check_matplotlib()
    return suffix


def export_table(path: AnyPath, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
    def draw() -> "Figure":
        from texstudio.figures.plain import draw_table

        return draw_table(header, rows)

    export_figure(path, header, rows, draw)


def export_curve(
    path: AnyPath,
    axes: tuple[str, str],
    points: Sequence[tuple[float, float]],
    marked: tuple[float, float] | None = None,
) -> None:
    """`axes` names x and y. A picture rings the point `marked`, and CSV adds it as a last row."""

    def draw() -> "Figure":
        from texstudio.figures.plain import draw_curve

        return draw_curve(axes, points, marked)

    rows = [(*point, 0) for point in points] + ([(*marked, 1)] if marked else [])
    export_figure(path, (*axes, "marked"), rows, draw)


def export_map(
    path: AnyPath, entropies: np.ndarray, baseline: float, given: Sequence[Offset], half_plane: float
) -> None:
    """`baseline` is the entropy of `given` alone, from which the gains count."""
    radius, plane = len(entropies) // 2, half_plane_at(half_plane)
    draw = partial(_figure_of, EntropyMap.of(entropies, baseline, tuple(given), half_plane))
    cells = (
        ((row - radius, column - radius), float(bits)) for (row, column), bits in np.ndenumerate(entropies)
    )
    rows = (
        (*cell, bits, int(cell in given), baseline - bits, int(cell in plane))
        for cell, bits in cells
        if np.isfinite(bits)
    )
    export_figure(path, ("down", "right", "entropy", "given", "gain", "in_half_plane"), rows, draw)


def export_tree(path: AnyPath, nodes: Sequence[Node], chosen: tuple[int, float] | None = None) -> None:
    """`chosen` is the size and the entropy of a set for a picture to ring."""
    if not nodes:
        raise InputError("The tree has no nodes yet; learn the texture first.")

    def draw() -> "Figure":
        from matplotlib.figure import Figure

        from texstudio.figures.trees import draw_tree

        figure = Figure(figsize=(6.4, 4.9), layout="constrained")
        draw_tree(figure.add_subplot(), nodes, chosen)
        return figure

    best = best_lineage(nodes)[0]
    header = "node", "subset", "size", "parents", "entropy", "bandwidth", "pruned", "best", "held_out"
    export_figure(path, header, (_tree_row(index, node, best) for index, node in enumerate(nodes)), draw)


def export_contexts(path: AnyPath, contexts: Mapping[str, Mapping[Offset, float]]) -> None:
    """Each context's weights by offset, under its name."""

    def draw() -> "Figure":
        from texstudio.figures.maps import draw_contexts

        return draw_contexts(contexts)

    rows = ((name, *cell, weight) for name, context in contexts.items() for cell, weight in context.items())
    export_figure(path, ("context", "down", "right", "weight"), rows, draw)


def export_surprise(path: AnyPath, bits: np.ndarray) -> None:
    """As CSV, it has a line for each row of pixels."""
    header = [str(column) for column in range(bits.shape[1])]
    export_figure(path, header, (row.tolist() for row in bits), partial(_figure_of, bits.view(SurpriseMap)))


def export_confusion(path: AnyPath, confusion: Confusion) -> None:
    rows = [(name, *row) for name, row in zip(confusion.classes, confusion.counts.tolist(), strict=True)]
    export_figure(path, ("true class", *confusion.classes), rows, partial(_figure_of, confusion))


def _figure_of(finding: object) -> "Figure":
    from texstudio.figures.findings import figure_of

    return figure_of(finding)


def _tree_row(index: int, node: Node, best: int) -> tuple[Cell, ...]:
    parents = " ".join(map(str, node.parents))
    flags = int(node.pruned), int(index == best)
    return index, node.subset, len(node.parents), parents, node.entropy, node.bandwidth, *flags, node.held_out
