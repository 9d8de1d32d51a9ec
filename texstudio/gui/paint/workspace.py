"""The Paint workspace: its parts, its menus, and what its canvas shows."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from texstudio.core.boxes import Box
from texstudio.document.brush import Brush
from texstudio.document.paint.display import Snapshot
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.exports import mixture_picture
from texstudio.files.images import Picture
from texstudio.gui.brush_workspace import BrushWorkspace
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.paint.files import FileCommands
from texstudio.gui.paint.panel import Panel
from texstudio.gui.paint.session import PaintSession
from texstudio.gui.paint.tools import PaintTools
from texstudio.gui.paint.views import Views
from texstudio.gui.shell.help import BEFORE, BRUSH, SHELF
from texstudio.gui.shell.projects import ProjectCommands
from texstudio.gui.sources.commands import SourceCommands
from texstudio.gui.widgets.toolbox import Toolbox
from texstudio.materials.material import Material

_COMPILING = (
    "Preparing the engine for this computer, which happens only once. "
    "You can paint on this rough draft; the real picture will follow."
)


class PaintWorkspace(BrushWorkspace):
    session: PaintSession
    gestures = (
        SHELF | BRUSH | BEFORE | {"Reorder the shelf": "Drag a source", "Move the light": "Drag on the ball"}
    )

    def __init__(self, project: ProjectCommands) -> None:
        session, project_name = project.sessions["paint"], lambda: project.name
        super().__init__(session, Brush())
        self._project_name = project_name
        self._picture: Raster | None = None  # in the chosen view
        self._table: Raster | None = None
        self._before: Raster | None = None
        self.views = Views(self, session, self.canvas)
        self.views.chosen.connect(self._show_layers)
        session.changed.connect(self._take)
        self.canvas.before_held.connect(self._hold_before)

        self.files = FileCommands(self, session, project_name)
        # The first source is the ground, so painting with it would show little.
        self.sources = SourceCommands(self, session, self.notice, first=1)
        self.shelf = self.sources.shelf
        self.shelf.allow_moving(self._move_source)
        self.toolbox = Toolbox(self, PaintTools(session, self.canvas, self.shelf, self.brush_bar).choices())
        self.panel = Panel(self, session, self.shelf, self.files.export_image)
        self.menus = {
            "&File": self.files.menu,
            "&Edit": [self.undo, self.redo, None, *self.panel.menu],
            "&Sources": [*self.sources.menu, self.panel.straighten, *self.shelf.moves],
            "&Tools": [*self.toolbox.menu, None, *self.brush_bar.size_actions],
            "&View": [*self.views.menu, self.heat, None, self.tiled, None, *self.zooms],
        }
        self.assemble(self.toolbox, [self.views.picker], self.shelf, self.panel)
        session.changed.connect(self.panel.show_state)
        session.compiling.connect(lambda compiling: self.notice.stand(_COMPILING if compiling else ""))

    def result(self, document: PaintDocument) -> tuple[str, Picture]:
        picture = mixture_picture(document.mixture)
        return self._project_name(), replace(picture, pixels=picture.pixels.copy())

    def pointer_text(self) -> str:
        if (pointer := self.canvas.pointer) is None:
            return ""
        point = self.canvas.in_first_copy(pointer.point)
        return self.session.display.origin_text(math.floor(point.row), math.floor(point.column))

    def _move_source(self, source: Material, place: int) -> None:
        self.session.edit("Moving", lambda painting, report: painting.move_source(source, place, report))

    def _take(self, snapshot: Snapshot) -> None:
        display, boxes = self.session.display, [region.box for region in snapshot.regions]
        patched = boxes if snapshot.insets is None else [box for box, _ in snapshot.insets]
        self._picture = _refreshed(self._picture, display.shown, patched)
        self._table = _refreshed(self._table, display.canvas.table, boxes)
        for box in (*boxes, *patched):
            self.canvas.refresh(box)
        self._show_layers()

    def _hold_before(self, held: bool) -> None:
        self._before = Raster(self.session.display.before()) if held and self._picture else None
        self._show_layers()

    def _show_layers(self) -> None:
        if self._picture is None or self._table is None:
            return
        rasters = [(self._picture, 1.0), (self._table, self.views.table_opacity)]
        self.canvas.show_rasters(
            self.session.display.state.shape,
            [(self._before, 1.0)] if self._before else [each for each in rasters if each[1]],
        )


def _refreshed(raster: Raster | None, pixels: np.ndarray, changed: Sequence[Box]) -> Raster:
    if raster is None or raster.pixels is not pixels:
        return Raster(pixels)
    for box in changed:
        raster.refresh(box)
    return raster
