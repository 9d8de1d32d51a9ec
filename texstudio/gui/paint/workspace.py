"""The Paint workspace: its parts, their layout, and its menus."""

from PySide6.QtCore import QMimeData, QSize
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QToolBar, QWidget

from texstudio.document.display import Snapshot
from texstudio.gui.brush_bar import BrushBar
from texstudio.gui.canvas import Canvas
from texstudio.gui.controls import action, add_actions
from texstudio.gui.notice import Notice
from texstudio.gui.paint.files import FileCommands, is_project
from texstudio.gui.paint.panel import Panel
from texstudio.gui.paint.session import Session
from texstudio.gui.paint.sources import SourceCommands, local_files
from texstudio.gui.paint.toolbox import Toolbox
from texstudio.gui.paint.view import View
from texstudio.gui.worker import Worker

_COMPILING = (
    "Preparing the engine for this computer, which happens only once. "
    "You can paint on this rough draft; the real picture will follow."
)


class PaintWorkspace(QWidget):
    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self.session = session = Session(worker)
        self.canvas = Canvas()
        self.notice = Notice(self.canvas)
        self.view = View(self, session, self.canvas)
        self.files = FileCommands(self, session, self.notice)
        self.sources = SourceCommands(self, session, self.notice)
        self.shelf = self.sources.shelf
        self.brush_bar = BrushBar(self)
        self.toolbox = Toolbox(self, session, self.canvas, self.shelf, self.brush_bar)
        self.panel = Panel(session, self.files.export_image.trigger)

        keys = QKeySequence.StandardKey
        self.undo = action(self, "Undo", "Take back the last step", self._undo, keys.Undo, icon_name="undo")
        self.redo = action(
            self, "Redo", "Do that step again", self._redo, "Ctrl+Shift+Z", "Ctrl+Y", icon_name="redo"
        )
        add_actions(self.toolbox, [None, self.undo, self.redo])
        reroll = action(self, "Reroll All", "Grow the whole picture afresh", self.panel.reroll, "Ctrl+R")
        resize = action(self, "Resize Canvas…", "Change the canvas's size", self.panel.ask_for_size)
        self.menus: dict[str, list[QAction | None]] = {
            "&File": [*self.files.menu],
            "&Edit": [self.undo, self.redo, None, reroll, resize],
            "&Sources": [*self.sources.menu],
            "&Tools": [*self.toolbox.choices, None, *self.brush_bar.size_actions],
            "&View": [*self.view.modes, None, self.view.tiled, None, *self.view.zooms],
        }
        self._lay_out()

        self.brush_bar.changed.connect(self.canvas.update)
        session.interrupting.connect(self.canvas.finish_gesture)
        session.compiling.connect(lambda compiling: self.notice.stand(_COMPILING if compiling else ""))
        session.changed.connect(self._show)
        self._set_ready(False)

    def take_drop(self, data: QMimeData) -> None:
        if projects := [path for path in local_files(data) if is_project(path)]:
            self.files.open(projects[0])
        else:
            self.sources.add_data(data)

    def _lay_out(self) -> None:
        view_bar = QToolBar("View")
        view_bar.setIconSize(QSize(18, 18))
        add_actions(view_bar, [*self.view.modes, None, self.view.tiled, self.view.zooms[0]])
        top = QHBoxLayout()
        top.addWidget(self.brush_bar, 1)
        top.addWidget(view_bar)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(self.toolbox, 1, 0, 2, 1)
        grid.addLayout(top, 0, 1)
        grid.addWidget(self.canvas, 1, 1)
        grid.addWidget(self.shelf, 2, 1)
        grid.addWidget(self.panel, 0, 2, 3, 1)
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(1, 1)

    def _set_ready(self, ready: bool) -> None:
        self.setEnabled(ready)
        for each in self.actions():
            each.setEnabled(ready)

    def _show(self, snapshot: Snapshot) -> None:
        self.shelf.show_sources(snapshot.recipe.sources, snapshot.thumbnails)
        if not self.isEnabled():
            self._set_ready(True)
            self.shelf.choose(1)  # the first source is the ground, so painting with it would show little
            self.canvas.setFocus()
        for command, verb, name in (
            (self.undo, "Undo", snapshot.undo_name),
            (self.redo, "Redo", snapshot.redo_name),
        ):
            command.setText(f"{verb} {name or ''}".strip())
            command.setEnabled(name is not None)

    def _undo(self) -> None:
        self.session.edit("Undoing", lambda painting, _: painting.history.undo(), cancellable=False)

    def _redo(self) -> None:
        self.session.edit("Redoing", lambda painting, _: painting.history.redo(), cancellable=False)
