"""The Repair workspace: its parts and its menus."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QMimeData

from texstudio.document.brush import Brush
from texstudio.document.repair.display import RepairSnapshot
from texstudio.document.repair.document import RepairDocument
from texstudio.files.images import Picture
from texstudio.gui.brush_workspace import BrushWorkspace
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.repair.clone_tool import CloneTool
from texstudio.gui.repair.commands import Commands
from texstudio.gui.repair.files import FileCommands
from texstudio.gui.repair.finishing import finish_and_go_on
from texstudio.gui.repair.guide_tool import GuideTool
from texstudio.gui.repair.panel import Panel
from texstudio.gui.repair.rework_tools import ReworkTools
from texstudio.gui.repair.session import RepairSession
from texstudio.gui.repair.texture_tools import TEXTURE_BRUSH, TextureTools
from texstudio.gui.repair.tools import HOLE_BRUSH, REFINE_EDGE, MarkingTools
from texstudio.gui.repair.view import View
from texstudio.gui.shell.help import BRUSH, SHELF
from texstudio.gui.shell.projects import ProjectCommands
from texstudio.gui.sources.commands import SourceCommands
from texstudio.gui.widgets.toolbox import Choice, Toolbox

_MARKERS = "Hole Brush", "Scratch Brush", "Eraser", "Lasso", "Rectangle", "Magic Wand"


class RepairWorkspace(BrushWorkspace):
    session: RepairSession
    gestures = (
        SHELF
        | BRUSH
        | {
            "See the original": "Hold \\",
            "Unmark with a marking tool": "Hold Ctrl",
            "Pick the clone brush's source": "Alt-click or Ctrl-click",
            "List the tools that share a button": "Right-click it",
        }
    )

    def __init__(self, project: ProjectCommands) -> None:
        """The shelf is Paint's: a texture added in either workspace is there in both."""
        session, paint = project.sessions["repair"], project.sessions["paint"]
        super().__init__(session, Brush(size=32))
        self.view = View(self, session, self.canvas)
        self.sources = SourceCommands(self, paint, self.notice, first=1)
        self.sources.paste.setShortcuts([])  # here, that pastes a photo
        self.shelf = self.sources.shelf
        self.commands = commands = Commands(self, session, self.shelf, lambda: self.panel.form.all_settings)
        self.files: FileCommands = FileCommands(
            self, session, project, lambda: finish_and_go_on(self, project, self.files, commands)
        )
        self.panel: Panel = Panel(session, commands, self.files, self.notice)
        self.marking, self.rework = MarkingTools(self, session, self.panel), ReworkTools(self, session)
        self.clone = CloneTool(self, session)
        self._textured = TextureTools(self, session, self.shelf).choices()
        self.toolbox = Toolbox(
            self,
            [
                *self.marking.brushes(),
                self.clone.choice,
                *self.marking.selectors(),
                GuideTool(self, session).choice,
                self.marking.tinters(),
                None,
                *self.rework.choices(),
                None,
                self._textured[0],
                self._textured[1:],
            ],
        )
        self.toolbox.chosen.connect(self._offer_textures)
        self.menus = {
            "&File": self.files.menu,
            "&Edit": [self.undo, self.redo, None, *commands.edit_menu],
            "&Marks": commands.marks_menu,
            "&Sources": self.sources.menu,
            "&Tools": [*self.toolbox.menu, None, *self.brush_bar.size_actions],
            "&View": [*self.view.modes, self.heat, None, self.tiled, None, *self.zooms],
        }
        self.assemble(self.toolbox, self.view.modes, self.shelf, self.panel)
        commands.replaced.connect(lambda: self.toolbox.choose(TEXTURE_BRUSH))
        commands.feather_wanted.connect(self._offer_feather)
        session.changed.connect(self._offer)
        project.opened.connect(self._put_textures_away)
        self.shelf.chose.connect(self.show_hint)

    def result(self, document: RepairDocument) -> tuple[str, Picture]:
        photo = document.photo
        return photo.name, replace(photo.original, pixels=photo.image.copy(), notes=())

    def receive(self, name: str, picture: Picture) -> None:
        self.files.receive(name, picture)

    def open_file(self, path: Path) -> None:
        self.files.open_file(path)

    def take_drop(self, data: QMimeData) -> None:
        if self.shelf.isVisible() and self.shelf.rect().contains(
            self.shelf.mapFromGlobal(self.cursor().pos())
        ):
            self.sources.add_data(data)
        else:
            self.files.open_data(data)

    def pointer_text(self) -> str:
        return self.session.state.name

    def hint(self) -> str:
        state = self.session.state
        if not (state and state.has_marks and self.shelf.sources) or self.in_hand.name not in _MARKERS:
            return super().hint()
        if state.has_proposal:
            return "Click a mark to drop it, or cover what must stay with the protect brush (K). Then Heal."
        # The shelf is hidden while marking, so say what Replace would use.
        texture = self.shelf.source.name
        return f"Mark more, or hold Ctrl to unmark. Then Heal it away, or Replace it with {texture}."

    def under_preview(self) -> list[tuple[Raster, float]]:
        return [(self.session.rasters["after"], 1.0)]

    def _offer(self, snapshot: RepairSnapshot) -> None:
        for each in self.commands.for_marks:
            each.setEnabled(snapshot.has_marks)
        self.files.offer_neighbours()
        self.show_hint()

    def _offer_textures(self, choice: Choice) -> None:
        for each in (self.shelf, self.panel.finish):
            each.setVisible(choice in self._textured)

    def _put_textures_away(self) -> None:
        """Another photo has no replaced region to paint in."""
        if self.in_hand in self._textured and self.session.state.blur is None:
            self.toolbox.choose(HOLE_BRUSH)

    def _offer_feather(self) -> None:
        if self.marking.feather not in self.in_hand.controls:
            self.toolbox.choose(REFINE_EDGE)
        self.marking.feather.box.setFocus()
        self.marking.feather.box.selectAll()
