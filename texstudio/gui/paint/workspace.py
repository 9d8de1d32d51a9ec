"""The Paint workspace: its parts, its menus, and what its canvas shows."""

import math
from dataclasses import replace
from functools import partial
from typing import cast

from texstudio.document.brush import Brush
from texstudio.document.paint.display import Snapshot
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.exports import mixture_picture
from texstudio.document.recipe import real_sample
from texstudio.files.images import Picture
from texstudio.gui.brush_workspace import BrushWorkspace
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.paint.files import FileCommands
from texstudio.gui.paint.layer_commands import LayerCommands
from texstudio.gui.paint.layer_list import LayerList
from texstudio.gui.paint.panel import Panel
from texstudio.gui.paint.session import PaintSession
from texstudio.gui.paint.tools import PaintTools
from texstudio.gui.paint.views import Views
from texstudio.gui.shell.help import BEFORE, BRUSH
from texstudio.gui.shell.projects import ProjectCommands
from texstudio.gui.sources.commands import SourceCommands
from texstudio.gui.widgets.toolbox import Toolbox

_COMPILING = (
    "Preparing the engine for this computer, which happens only once. "
    "You can paint on this rough draft; the real picture will follow."
)


class PaintWorkspace(BrushWorkspace):
    session: PaintSession
    gestures = (
        {"Choose a layer": "1 to 9", "Crop or straighten a layer's source": "Double-click it"}
        | BRUSH
        | BEFORE
        | {"Reorder the layers": "Drag one", "Move the light": "Drag on the ball"}
    )

    def __init__(self, project: ProjectCommands) -> None:
        session, project_name = project.sessions["paint"], lambda: project.name
        super().__init__(session, Brush())
        self._project_name = project_name
        self._picture: Raster | None = None  # in the chosen view
        self._rough: Raster | None = None
        self._before: Raster | None = None
        self.views = Views(self, session, self.canvas)
        session.changed.connect(self._take)
        self.canvas.before_held.connect(self._hold_before)

        self.files = FileCommands(self, session, project_name)
        # The first layer is the ground, so painting with it would show little.
        self.sources = SourceCommands(
            self, session, self.notice, first=1, shelf=LayerList, sample=real_sample
        )
        self.shelf = cast(LayerList, self.sources.shelf)
        self.layers = LayerCommands(self, session, self.sources, self.shelf, project.preferences)
        self.toolbox = Toolbox(self, PaintTools(session, self.canvas, self.shelf, self.brush_bar).choices())
        self.panel = Panel(self, session, self.shelf, self.files.export_image)
        self.menus = {
            "&File": self.files.menu,
            "&Edit": [self.undo, self.redo, None, *self.panel.menu],
            "&Layers": [*self.layers.menu, self.panel.straighten],
            "&Tools": [*self.toolbox.menu, None, *self.brush_bar.size_actions],
            "&View": [*self.views.menu, self.heat, None, self.tiled, None, *self.zooms],
        }
        self.assemble(self.toolbox, [self.views.picker], None, self.panel)
        self.layers.placed.connect(partial(self.toolbox.choose, "Move"))
        self.shelf.chose.connect(session.prepare)
        self.shelf.chose.connect(lambda _: self.canvas.update())  # a decal's handles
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

    def _take(self, snapshot: Snapshot) -> None:
        pixels = self.session.display.canvas.shown
        self._rough = None if snapshot.rough is None else Raster(snapshot.rough)
        if self._picture is None or self._picture.pixels is not pixels:
            self._picture = Raster(pixels)
        for region in snapshot.regions:
            self._picture.refresh(region.box)
            self.canvas.refresh(region.box)
        self._show_picture()

    def _hold_before(self, held: bool) -> None:
        self._before = Raster(self.session.display.before()) if held and self._picture else None
        self._show_picture()

    def _show_picture(self) -> None:
        if raster := self._before or self._rough or self._picture:
            self.canvas.show_rasters(self.session.display.state.shape, [(raster, 1.0)])
