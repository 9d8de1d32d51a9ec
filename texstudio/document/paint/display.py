"""What the screen shows of a painting.

The thread that edits takes a `Snapshot` of copies, and the thread that draws applies it to its `Display`.
"""

from dataclasses import dataclass

import numpy as np

from texstudio.core.boxes import Box, merged, whole
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.mixture import Mixture
from texstudio.document.paint.reducing import PAPERS_SIDE, is_reduced
from texstudio.document.paint.views import COLOUR, Inset, View, Viewer
from texstudio.document.recipe import Recipe
from texstudio.document.slow_runs import Estimate
from texstudio.files.colour import to_display
from texstudio.files.tables import table_picture
from texstudio.materials.material import Material


@dataclass(frozen=True)
class Region:
    box: Box
    result: np.ndarray  # uint8 RGBA
    table: np.ndarray  # uint8 RGBA
    origin: np.ndarray | None  # each pixel's heaviest placement; None on a draft


@dataclass(frozen=True)
class Snapshot:
    recipe: Recipe
    shape: tuple[int, int]
    thumbnails: list[np.ndarray]
    regions: list[Region]  # what changed since the last snapshot
    view: View
    insets: list[Inset] | None  # likewise, of the view; None while that is the plain colour
    is_settled: bool
    revision: int
    undo_name: str | None
    redo_name: str | None
    modified: bool
    is_draft: bool
    is_sketch: bool
    estimate: Estimate | None  # of running a slow method
    can_catch_up: bool
    is_at_papers_scale: bool


def take_snapshot(painting: PaintDocument, viewer: Viewer | None = None) -> Snapshot:
    mixture, history, viewer = painting.mixture, painting.history, viewer or Viewer(View(COLOUR))
    changed = merged(painting.take_changes())
    return Snapshot(
        mixture.recipe,
        mixture.shape,
        mixture.recipe.thumbnails,
        [_copy_region(mixture, box) for box in changed],
        viewer.view,
        viewer.insets(mixture, changed),
        viewer.is_settled,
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


class _Sheet:
    """A picture of the whole canvas, and what the latest step covered up."""

    def __init__(self, pixels: np.ndarray) -> None:
        self.pixels = pixels
        self.covered: list[tuple[Box | None, np.ndarray]] = []  # no box: all of it, at any size

    def put(self, box: Box | None, pixels: np.ndarray, is_new_step: bool) -> None:
        if box is not None:
            self.covered.append((box, self.pixels[box].copy()))
            self.pixels[box] = pixels
            return
        if is_new_step or self.covered:
            self.covered.append((None, self.pixels))
        self.pixels = pixels

    def before(self) -> np.ndarray:
        picture = self.pixels.copy()
        for box, pixels in reversed(self.covered):
            if box is None:
                picture = pixels.copy()
            else:
                picture[box] = pixels
        return picture


class Display:
    """The whole canvas as the snapshots so far describe it."""

    def __init__(self, first: Snapshot) -> None:
        self.state = first
        (self.canvas,) = first.regions
        self._colour = _Sheet(self.canvas.result)
        self._view = _Sheet(first.insets[0][1]) if first.insets else None

    @property
    def shown(self) -> np.ndarray:
        """The picture in the chosen view."""
        return (self._view or self._colour).pixels

    def apply(self, snapshot: Snapshot) -> None:
        is_new_step, everything = snapshot.revision != self.state.revision, whole(snapshot.shape)
        if snapshot.insets is None or snapshot.view != self.state.view:
            self._view = None
        if is_new_step or snapshot.is_draft != self.state.is_draft:
            for sheet in filter(None, (self._colour, self._view)):
                sheet.covered = []
        for region in snapshot.regions:
            self._colour.put(None if region.box == everything else region.box, region.result, is_new_step)
            if region.box == everything:
                self.canvas = region
                continue
            self.canvas.table[region.box] = region.table
            if self.canvas.origin is not None:
                self.canvas.origin[region.box] = region.origin
        for box, pixels in snapshot.insets or ():
            self._view = self._view or _Sheet(pixels)
            self._view.put(None if box == everything else box, pixels, is_new_step)
        self.state = snapshot

    def before(self) -> np.ndarray:
        """As it was before the latest step, undo or redo. If the view has changed since, in plain colour."""
        return (self._view if self._view and self._view.covered else self._colour).before()

    def painted(self) -> list[Material]:
        """The sources that show."""
        sources, origin = self.state.recipe.sources, self.canvas.origin
        return [
            each for index, each in enumerate(sources) if origin is None or (origin["source"] == index).any()
        ]

    def origin_text(self, row: int, column: int) -> str:
        rows, columns = self.state.shape
        if self.canvas.origin is None or not (0 <= row < rows and 0 <= column < columns):
            return ""
        return self.state.recipe.origin_text(self.canvas.origin[row, column])


def _copy_region(mixture: Mixture, box: Box) -> Region:
    table = to_display(table_picture(mixture.table[:, *box]))
    origin = mixture.mixer.placements[box][..., 0].copy() if mixture.mixer else None
    return Region(box, mixture.display(box), table, origin)
