"""The Structure workspace: its parts and its menus."""

from pathlib import Path
from typing import Any, ClassVar

from PySide6.QtCore import QMimeData, Qt
from PySide6.QtWidgets import QGridLayout, QSplitter, QTabWidget

from texstudio.document.structure.display import StudySnapshot, Task
from texstudio.document.structure.document import StructureDocument
from texstudio.files.images import Picture
from texstudio.gui.shell.notice import Notice
from texstudio.gui.shell.projects import ProjectCommands
from texstudio.gui.sources import incoming
from texstudio.gui.structure.classes import Classes
from texstudio.gui.structure.commands import Commands
from texstudio.gui.structure.contexts import Contexts
from texstudio.gui.structure.flaws import Flaws
from texstudio.gui.structure.gallery import Gallery
from texstudio.gui.structure.handing import Handing
from texstudio.gui.structure.panel import Panel
from texstudio.gui.structure.session import StructureSession
from texstudio.gui.structure.views import Views
from texstudio.gui.widgets.controls import action, describe_widget
from texstudio.gui.widgets.hint_bar import HintBar
from texstudio.gui.widgets.plots import CHOSEN
from texstudio.gui.workspace import Workspace
from texstudio.jobs.structure import classifiers, models

_HINT = "Bright cells predict the map's centre pixel. Click one to make it a parent, or drop in a texture."
_TOO_LARGE = "This pattern repeats further apart than the map reaches. Press Fit the Period, on the right."


class StructureWorkspace(Workspace):
    session: StructureSession
    gestures: ClassVar = {"Move about the map": "Arrows", "Add or remove a parent there": "Space"}

    def __init__(self, project: ProjectCommands) -> None:
        session = project.sessions["structure"]
        super().__init__(session)
        self.commands = commands = Commands(self, session, lambda: self.uses.setCurrentWidget(self.classes))
        self.views = Views(session, self.canvas)
        self.notice = Notice(self.views.overlay)
        synthesize = action(
            self,
            "Synthesize",
            "Grow the texture from its own structure, beside a square window",
            self._synthesize,
            "Ctrl+R",
        )
        self.uses = QTabWidget(documentMode=True)
        self.gallery = Gallery(synthesize)
        self.contexts = Contexts()
        self.classes: Classes = Classes(self, session, lambda: self.uses.setCurrentWidget(self.classes))
        self.handing = Handing(self, session, lambda: self.gallery.order)
        self.flaws: Flaws = Flaws(
            self, session, self.handing.mark, lambda: self.uses.setCurrentWidget(self.flaws)
        )
        self.panel = Panel(session, commands)
        self._top = HintBar([self.undo, self.redo])
        self.hint = self._top.hint
        self.menus = {
            "&File": commands.file_menu,
            "&Edit": [self.undo, self.redo, None, commands.region, commands.whole, commands.suggested],
            "&Model": [
                *commands.parents_menu,
                None,
                synthesize,
                self.handing.resample,
                None,
                *self.flaws.menu,
            ],
            "&Classes": self.classes.menu,
            "&View": self.zooms,
        }
        self._lay_out()
        self.follow_session()
        session.changed.connect(self._show_state)
        session.found.connect(self._show_found)

    def result(self, document: StructureDocument) -> tuple[str, Picture]:
        subject = document.choices.subject
        return subject.source.name, Picture(subject.pixels.copy(), subject.source.profile)

    def receive(self, name: str, picture: Picture) -> None:
        self.commands.open_texture((name, lambda: picture))

    def open_file(self, path: Path) -> None:
        self.commands.open_file(path)

    def take_drop(self, data: QMimeData) -> None:
        paths, use = incoming.local_files(data), self.uses.currentWidget()
        is_over = use.isVisible() and use.rect().contains(use.mapFromGlobal(self.cursor().pos()))
        if paths and paths[0].suffix.lower() in (models.SUFFIX, classifiers.SUFFIX):
            self.open_file(paths[0])
        elif (is_over and use is self.classes) or any(map(Path.is_dir, paths)):
            self.classes.take_drop(data)
        elif is_over and use is self.flaws:
            self.flaws.take_drop(data)
        else:
            self.commands.open_data(data)

    def _lay_out(self) -> None:
        self.uses.tabBar().setDrawBase(False)
        describe_widget(self.uses.tabBar(), "Uses of the model", "Put the model to work.")
        self.uses.addTab(self.gallery, "Synthesis")
        self.uses.addTab(self.contexts, "Contexts")
        self.uses.addTab(self.classes, "Classification")
        self.uses.addTab(self.flaws, "Flaws")
        halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        halves.addWidget(self.views)
        halves.addWidget(self.uses)
        halves.setSizes([6300, 3700])
        self._other_sizes, self._is_roomy = [4500, 5500], False
        self.uses.currentChanged.connect(lambda: self._share_height(halves))
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(self._top, 0, 0)
        grid.addWidget(halves, 1, 0)
        grid.addWidget(self.panel, 0, 1, 2, 1)
        grid.setRowStretch(1, 1)

    def _share_height(self, halves: QSplitter) -> None:
        """A flaw is small, so its page gets more room than the others."""
        if self._is_roomy != (self.uses.currentWidget() is self.flaws):
            sizes, self._other_sizes = self._other_sizes, halves.sizes()
            self._is_roomy = not self._is_roomy
            halves.setSizes(sizes)

    def _synthesize(self) -> None:
        if self.uses.currentWidget() is not self.contexts:
            self.uses.setCurrentWidget(self.gallery)
        self.session.synthesize(self.gallery.order)

    def _show_state(self, state: StudySnapshot) -> None:
        choices = state.choices
        warning = state.warning or (_TOO_LARGE if state.is_too_large else state.doubt)
        self.hint.setText(warning or _HINT)
        self.hint.setStyleSheet(f"color: {CHOSEN}" if warning else "")
        self.handing.resample.setEnabled(state.has_scan)
        self.commands.offer(state)
        self.views.show_state(state)
        self.panel.show_state(state)
        self.gallery.follow(choices.parents)
        self.gallery.show_syntheses(choices.syntheses)
        self.contexts.show_syntheses(choices.syntheses)
        self.classes.show_state(state)
        self.flaws.show_state(state)

    def _show_found(self, task: Task, found: Any) -> None:
        if task is Task.SYNTHESIZE:
            self.gallery.show_syntheses(found)
            self.contexts.show_syntheses(found)
        else:
            self.views.show_found(task, found)
