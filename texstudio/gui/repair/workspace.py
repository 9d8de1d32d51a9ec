"""The Repair workspace: its parts and its menus."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QMimeData

from texstudio.core.settings import Settings
from texstudio.document.brush import Brush
from texstudio.document.repair.display import RepairSnapshot
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.finishing import finished
from texstudio.files.images import Picture
from texstudio.gui.brush_workspace import BrushWorkspace
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.canvas.tools import Tool
from texstudio.gui.repair.clone_tool import CloneTool
from texstudio.gui.repair.commands import Commands
from texstudio.gui.repair.crop_preview import CropPreview
from texstudio.gui.repair.crop_tool import CropTool, Frames
from texstudio.gui.repair.files import FileCommands
from texstudio.gui.repair.finishing import finish_and_go_on
from texstudio.gui.repair.guide_tool import GuideTool
from texstudio.gui.repair.panel import FINISH, MARKS, REPAIRS, TONE, Panel
from texstudio.gui.repair.rework_tools import CHOOSE, ReworkTools
from texstudio.gui.repair.session import RepairSession
from texstudio.gui.repair.texture_tools import TEXTURE_BRUSH, TextureTools
from texstudio.gui.repair.toning import ToneForm
from texstudio.gui.repair.tools import HOLE_BRUSH, REFINE_EDGE, MarkingTools
from texstudio.gui.repair.view import View
from texstudio.gui.shell.help import BRUSH, SHELF
from texstudio.gui.shell.projects import ProjectCommands
from texstudio.gui.sources.commands import SourceCommands
from texstudio.gui.widgets.controls import action, button_for
from texstudio.gui.widgets.side_panel import side_by_side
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
            "Straighten, with the crop tool": "Shift-drag along something level",
            "List the tools that share a button": "Right-click it",
        }
    )

    def __init__(self, project: ProjectCommands) -> None:
        """The shelf is Paint's: a texture added in either workspace is there in both."""
        session, paint = project.sessions["repair"], project.sessions["paint"]
        super().__init__(session, Brush(size=32))
        self.frames = Frames(session)
        self.view = View(self, session, self.canvas, self.frames)
        self.sources = SourceCommands(self, paint, self.notice, first=1)
        self.sources.paste.setShortcuts([])  # here, that pastes a photo
        self.shelf = self.sources.shelf
        self.commands = commands = Commands(self, session, self.shelf, lambda: self.panel.form.all_settings)
        self.files: FileCommands = FileCommands(
            self, session, project, lambda: finish_and_go_on(self, project, self.files, commands)
        )
        self.clone, self.crop = CloneTool(self, session), CropTool(self, session, self.frames)
        self.panel: Panel = Panel(session, commands, self.files, self.notice, self.clone.form)
        self.marking, self.rework = MarkingTools(self, session, self.panel), ReworkTools(self, session)
        self.tone = ToneForm(self, session)
        self._textured = TextureTools(self, session, self.shelf).choices()
        self.toolbox = Toolbox(
            self,
            [
                *self.marking.brushes(),
                self.marking.cleaners(),
                self.clone.choice,
                *self.marking.selectors(),
                [GuideTool(self, session).choice, *self.marking.tinters()],
                None,
                self.rework.choices,
                self.tone.pickers,
                self.crop.choice,
                None,
                self._textured,
            ],
        )
        self.toolbox.chosen.connect(self._offer_for)
        tip = "Write each framed print to a file of its own, and open the first"
        self.split = action(self, "Split Prints", tip, lambda: self.files.split(self.frames.all))
        self._add_pages()
        tone, crop = self.tone, self.crop
        self.menus = {
            "&File": self.files.menu,
            "&Edit": [self.undo, self.redo, None, *commands.edit_menu],
            "&Marks": commands.marks_menu,
            "&Photo": [
                *(tone.unfade, tone.descreen, tone.reset, None),
                *(crop.find, self.split, crop.turn, crop.clear, None),
                *(self.files.copy_settings, self.files.paste_settings),
            ],
            "&Sources": self.sources.menu,
            "&Tools": [*self.toolbox.menu, None, *self.brush_bar.size_actions],
            "&View": [*self.view.modes, self.view.finished, self.heat, None, self.tiled, None, *self.zooms],
        }
        self.assemble(self.toolbox, self.view.modes, self.shelf, self.panel)
        commands.replaced.connect(lambda: self.toolbox.choose(TEXTURE_BRUSH))
        commands.feather_wanted.connect(self._offer_feather)
        session.changed.connect(self._offer)
        project.opened.connect(self._put_tools_away)
        self.shelf.chose.connect(self.show_hint)
        self.frames.changed.connect(self._offer_frames)
        self.view.finished_shown.connect(self._rest_tool)
        self.panel.currentChanged.connect(lambda _: self._offer_outlines(self.in_hand))
        self.panel.repairs.pointed.connect(self.view.point_at)
        self.panel.repairs.sought.connect(self.view.go_to)
        for each in (crop.find, crop.turn):
            each.triggered.connect(self._take_crop_tool)

    def _add_pages(self) -> None:
        files, crop = self.files, self.crop
        self.tone.offer_pickers(self.toolbox)
        foot = [
            button_for(self.tone.reset, text="Reset"),
            button_for(files.export, "export-variant", "Export…"),
        ]
        self.panel.add_page("Tone", {"Fading and tone": [self.tone]}, foot)
        cropping = [
            CropPreview(self.session, self.frames),
            side_by_side(button_for(crop.find), button_for(self.split, text="Split")),
            side_by_side(button_for(crop.turn), button_for(crop.clear, text="Clear")),
            button_for(self.view.finished),
        ]
        self.panel.add_page(
            "Finish",
            {"Crop": cropping, "Finished picture": [files.destination]},
            [button_for(files.finish, "check")],
        )

    def result(self, document: RepairDocument) -> tuple[str, Picture]:
        picture = finished(document.photo)
        return document.photo.name, replace(picture, pixels=picture.pixels.copy())

    def method(self) -> Settings:
        return self.session.state.method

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
        if self.view.finished.isChecked():
            return "This is the picture as it will be exported. Press V, or take a tool, to go on working."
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
        if snapshot.has_proposal and snapshot.pieces["tint"]:
            self.panel.setCurrentIndex(MARKS)
        self._offer_sources()
        self._offer_frames()
        self.show_hint()

    def _offer_for(self, choice: Choice) -> None:
        """What goes with a tool that is taken up."""
        is_textured, is_clone = choice in self._textured, choice is self.clone.choice
        for each in (self.shelf, self.panel.replacement):
            each.setVisible(is_textured)
        self.clone.form.setVisible(is_clone)
        pages = {
            MARKS: is_textured or is_clone or choice.name in _MARKERS,
            REPAIRS: choice.name == CHOOSE,
            TONE: choice in self.tone.pickers,
            FINISH: choice is self.crop.choice,
        }
        self.in_hand = choice
        self.panel.setCurrentIndex(next((page for page in pages if pages[page]), self.panel.currentIndex()))
        self.view.leave_finished()
        self._offer_outlines(choice)
        self._offer_sources()

    def _offer_outlines(self, choice: Choice) -> None:
        self.view.offer_outlines(self.panel.currentIndex() == REPAIRS or choice in self.rework.choices)

    def _offer_sources(self) -> None:
        """The commands on the chosen source wait for the shelf, or they would act on something unseen."""
        menu = self.sources.menu
        for each in filter(None, menu[menu.index(None) :]):
            each.setEnabled(self.in_hand in self._textured)

    def _offer_frames(self) -> None:
        self.split.setEnabled(self.frames.are_prints)
        self.crop.clear.setEnabled(bool(self.frames.all))

    def _take_crop_tool(self) -> None:
        if not self.view.finished.isChecked():
            self.toolbox.choose(self.crop.choice.name)

    def _rest_tool(self, is_finished: bool) -> None:
        """The finished picture has other coordinates, so no tool can work on it."""
        self.canvas.set_tool(Tool() if is_finished else self.in_hand.tool)
        self.show_hint()

    def _put_tools_away(self) -> None:
        """Another photo has no replaced region to paint in, and a click on it should not set its tone."""
        has_no_use = self.in_hand in self._textured and self.session.state.blur is None
        if has_no_use or self.in_hand in self.tone.pickers:
            self.toolbox.choose(HOLE_BRUSH)

    def _offer_feather(self) -> None:
        if self.marking.feather not in self.in_hand.controls:
            self.toolbox.choose(REFINE_EDGE)
        self.marking.feather.box.setFocus()
        self.marking.feather.box.selectAll()
