"""What the screen shows of a painting.

The thread that edits takes a `Snapshot` of copies, and the thread that draws applies it to its `Display`.
"""

from dataclasses import dataclass

import numpy as np

from texstudio.core.boxes import Box, whole
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.framing import PAPERS_SIDE, is_reduced
from texstudio.document.paint.views import Region, View, Viewer
from texstudio.document.recipe import Recipe
from texstudio.document.slow_runs import Estimate
from texstudio.layers.layer import AnyLayer, Layer
from texstudio.layers.window import Canvas
from texstudio.materials.material import Material


@dataclass(frozen=True)
class Snapshot:
    recipe: Recipe
    layers: tuple[AnyLayer, ...]  # for their settings. Their masks are the worker's, and must not be read
    materials: tuple[Material, ...]  # as an export has them
    canvas: Canvas
    thumbnails: list[np.ndarray]
    regions: list[Region]  # what changed since the last snapshot
    rough: np.ndarray | None  # in their place: all of the view, at fewer pixels
    view: View
    is_settled: bool
    unlaid: list[int]  # the layers whose first dab would have to wait
    revision: int
    undo_name: str | None
    redo_name: str | None
    modified: bool
    is_draft: bool
    is_sketch: bool
    estimate: Estimate | None  # of running a slow method
    can_catch_up: bool
    is_at_papers_scale: bool

    @property
    def shape(self) -> tuple[int, int]:
        return self.canvas.shape


def take_snapshot(painting: PaintDocument, viewer: Viewer | None = None) -> Snapshot:
    """Without the `viewer` of the snapshots before it, it holds the whole picture."""
    mixture, history, viewer = painting.mixture, painting.history, viewer or Viewer(View())
    seen = viewer.follow(mixture, painting.take_changes(), painting.take_brushed(), painting.is_draft)
    sheets = enumerate(zip(mixture.layers, mixture.stack.sheets, strict=True))
    return Snapshot(
        mixture.recipe,
        mixture.layers,
        mixture.materials,
        mixture.stack.canvas,
        mixture.recipe.thumbnails,
        seen if isinstance(seen, list) else [],
        None if isinstance(seen, list) else seen,
        viewer.view,
        viewer.is_settled,
        [number for number, (layer, sheet) in sheets if isinstance(layer, Layer) and not sheet.is_laid],
        history.revision,
        history.undo_name,
        history.redo_name,
        history.modified,
        painting.is_draft,
        mixture.is_sketch,
        None if painting.is_draft or mixture.is_live else mixture.estimate,
        painting.can_catch_up,
        is_reduced(mixture, PAPERS_SIDE),
    )


class Display:
    """The whole canvas as the snapshots so far describe it."""

    def __init__(self, first: Snapshot) -> None:
        self.state = self._exact = first
        (self.canvas,) = first.regions
        self._covered: list[tuple[Box | None, np.ndarray, np.ndarray]] = []  # by the latest step; None is all
        self._is_view_changed = False  # since that step

    @property
    def shown(self) -> np.ndarray:
        """The picture in the chosen view."""
        return self.canvas.shown if self.state.rough is None else self.state.rough

    def apply(self, snapshot: Snapshot) -> None:
        self.state = snapshot
        if snapshot.rough is not None:
            return
        is_new_step = snapshot.revision != self._exact.revision
        if is_new_step or snapshot.is_draft != self._exact.is_draft:
            self._covered, self._is_view_changed = [], False
        self._is_view_changed |= snapshot.view != self._exact.view
        is_edit = is_new_step or (bool(self._covered) and snapshot.view == self._exact.view)
        for region in snapshot.regions:
            canvas, box = self.canvas, region.box
            if box == whole(snapshot.shape):
                self._covered += [(None, canvas.result, canvas.shown)] * is_edit
                self.canvas = region
                continue
            self._covered.append((box, canvas.result[box].copy(), canvas.shown[box].copy()))
            canvas.result[box], canvas.shown[box] = region.result, region.shown
            if canvas.origin is not None:
                canvas.origin[box] = region.origin
        self._exact = snapshot

    def before(self) -> np.ndarray:
        """As it was before the latest step, undo or redo. If the view has changed since, in plain colour."""
        is_plain = self._is_view_changed and self._covered
        picture = (self.canvas.result if is_plain else self.canvas.shown).copy()
        for box, result, shown in reversed(self._covered):
            if box is None:
                picture = (result if is_plain else shown).copy()
            else:
                picture[box] = result if is_plain else shown
        return picture

    def painted(self) -> list[Material]:
        """The sources that show."""
        origin = self.canvas.origin
        return [
            each
            for number, each in enumerate(self.state.materials)
            if origin is None or (origin["source"] == number).any()
        ]

    def layer_at(self, row: int, column: int) -> int | None:
        rows, columns = self.canvas.result.shape[:2]
        if (
            self.canvas.origin is None
            or self.state.rough is not None
            or not (0 <= row < rows and 0 <= column < columns)
        ):
            return None
        return int(self.canvas.origin["source"][row, column])

    def origin_text(self, row: int, column: int) -> str:
        if self.layer_at(row, column) is None or self.canvas.origin is None:
            return ""
        return self.state.recipe.origin_text(self.canvas.origin[row, column])
