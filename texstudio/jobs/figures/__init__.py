"""Entropy maps and trees as pictures for print, or as numbers. No Qt, so a worker may call these."""

from collections.abc import Callable, Sequence
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.half_planes import Offset
from texstudio.files.atomic import AnyPath, check_writable, writing
from texstudio.files.spreadsheets import write_csv
from texstudio.structure.model import Node

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".svg", ".csv")

_DPI = 200
_drawing = Lock()  # matplotlib's settings are global, and its fonts are not safe across threads


def export_map(
    path: AnyPath, entropy_map: np.ndarray, *, given: Sequence[Offset] = (), half_plane: float | None = None
) -> None:
    """Write a map in the format that the suffix names. A picture marks `given` and the half plane."""
    if check_figure_path(path) == ".csv":
        radius = len(entropy_map) // 2
        rows = (
            (row - radius, column - radius, float(bits), int((row - radius, column - radius) in given))
            for (row, column), bits in np.ndenumerate(entropy_map)
            if np.isfinite(bits)
        )
        write_csv(path, ("down", "right", "entropy", "given"), rows)
    else:
        from texstudio.jobs.figures.maps import draw_map  # matplotlib is slow to import

        _save(path, lambda: draw_map(entropy_map, given, half_plane))


def export_tree(path: AnyPath, nodes: Sequence[Node]) -> None:
    """Write a tree in the format that the suffix names."""
    if not nodes:
        raise InputError("The tree has no nodes yet; learn the texture first.")
    kept = (index for index, node in enumerate(nodes) if not node.pruned)
    best = min(kept, key=lambda index: nodes[index].entropy)
    if check_figure_path(path) == ".csv":
        header = "node", "subset", "size", "parents", "entropy", "bandwidth", "pruned", "best"
        write_csv(path, header, (_tree_row(index, node, best) for index, node in enumerate(nodes)))
    else:
        from texstudio.jobs.figures.trees import draw_tree

        _save(path, lambda: draw_tree(nodes, best))


def check_figure_path(path: AnyPath) -> str:
    """The suffix. Fail now, rather than after long work, if a figure cannot be written to `path`."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"Cannot write {path}: end its name with one of {', '.join(SUFFIXES)}.")
    check_writable(path)
    return suffix


def _tree_row(index: int, node: Node, best: int) -> tuple[str | float | None, ...]:
    parents = " ".join(map(str, node.parents))
    flags = int(node.pruned), int(index == best)
    return index, node.subset, len(node.parents), parents, node.entropy, node.bandwidth, *flags


def _save(path: AnyPath, draw: Callable[[], "Figure"]) -> None:
    from matplotlib import style

    # With a fixed salt and no date, the same numbers give the same bytes.
    with _drawing, style.context(["default", {"font.size": 9, "svg.hashsalt": "0"}]), writing(path) as file:
        draw().savefig(file, format=Path(path).suffix[1:].lower(), dpi=_DPI, metadata={"Date": None})
