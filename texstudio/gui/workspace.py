"""What every workspace has: a canvas with tools round it, undo, zoom, and ways for a picture in and out."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QMimeData, QSize, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QToolBar, QWidget

from texstudio.core.run import OnProgress
from texstudio.document.brush import Brush
from texstudio.document.previews import Preview
from texstudio.files.images import WRITE_SUFFIXES, Picture
from texstudio.gui import dialogs
from texstudio.gui.brush_bar import BrushBar
from texstudio.gui.canvas import Canvas
from texstudio.gui.controls import action, add_actions
from texstudio.gui.forming import HEAT_TIP, ColourBar, preview_layers
from texstudio.gui.layer import Layer
from texstudio.gui.notice import Notice
from texstudio.gui.session import Session
from texstudio.gui.toolbox import Choice, Toolbox

Actions = Sequence[QAction | None]


class Workspace(QWidget):
    """To add one, subclass this, list it in the window, and give it a part in `document.project`."""

    title: str
    menus: dict[str, Actions]  # the window adds its own to File, Edit and View
    described = Signal(str)  # for the status bar

    def __init__(self, session: Session[Any], brush: Brush) -> None:
        super().__init__()
        self.session = session
        self.canvas = canvas = Canvas()
        self.notice = Notice(canvas)
        self.brush_bar = BrushBar(self, brush)
        self.readout = ""

        keys = QKeySequence.StandardKey
        self.undo = action(self, "Undo", "Take back the last step", self._undo, keys.Undo, icon_name="undo")
        self.redo = action(
            self, "Redo", "Do that step again", self._redo, "Ctrl+Shift+Z", "Ctrl+Y", icon_name="redo"
        )
        self.tiled = action(
            self,
            "Tiled Preview",
            "Repeat the picture 3 × 3, to check its seams",
            lambda: canvas.set_tiled(self.tiled.isChecked()),
            "T",
            icon_name="grid",
            checkable=True,
        )
        self.zooms = [
            action(self, "Fit", "Show it all", canvas.fit, "Ctrl+0", icon_name="fit-to-screen-outline"),
            action(self, "Actual Size", "Zoom to 100%", lambda: canvas.zoom_to(1), "Ctrl+1"),
            action(
                self, "Zoom In", "Zoom in", lambda: canvas.zoom_to(canvas.zoom * 1.5), keys.ZoomIn, "Ctrl+="
            ),
            action(self, "Zoom Out", "Zoom out", lambda: canvas.zoom_to(canvas.zoom / 1.5), keys.ZoomOut),
        ]
        self.heat = action(self, "Show Temperatures", HEAT_TIP, lambda: None, checkable=True)
        self.heat.setChecked(True)
        self.colour_bar = ColourBar(canvas)
        session.previewed.connect(self._show_preview)
        session.too_slow.connect(self._ask_to_run, Qt.ConnectionType.QueuedConnection)  # once the job is over
        self.brush_bar.changed.connect(canvas.update)
        session.interrupting.connect(canvas.finish_gesture)

    # For a subclass to say

    def result(self, document: Any) -> tuple[str, Picture]:
        """A named copy of the picture, for another workspace. This runs on the worker."""
        raise NotImplementedError

    def receive(self, name: str, picture: Picture) -> None:
        raise NotImplementedError

    def take_drop(self, data: QMimeData) -> None:
        raise NotImplementedError

    def pointer_text(self) -> str:
        return ""

    def under_preview(self) -> list[tuple[Layer, float]]:
        """What to show round a preview of only a part."""
        return []

    # For a subclass to use

    def assemble(self, toolbox: Toolbox, views: Actions, shelf: QWidget, panel: QWidget) -> None:
        """Lay the parts out, disabled until the session has a document."""
        bar = QToolBar("View")
        bar.setIconSize(QSize(18, 18))
        add_actions(bar, [self.undo, self.redo, None, *views, None, self.tiled, self.zooms[0]])
        top = QHBoxLayout()
        top.addWidget(self.brush_bar, 1)
        top.addWidget(bar)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(toolbox, 1, 0, 2, 1)
        grid.addLayout(top, 0, 1)
        grid.addWidget(self.canvas, 1, 1)
        grid.addWidget(shelf, 2, 1)
        grid.addWidget(panel, 0, 2, 3, 1)
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(1, 1)

        toolbox.chosen.connect(self._take_up)
        toolbox.actions()[0].trigger()
        self.session.changed.connect(self._follow)
        self.canvas.hovered.connect(self._describe)
        self.canvas.view_changed.connect(self._describe)
        self._set_ready(False)

    def ask_for_image_path(self, title: str, name: str) -> Path | None:
        formats = {suffix[1:].upper(): [suffix] for suffix in WRITE_SUFFIXES}
        return dialogs.ask_to_save(self, title, name, formats)

    def export(self, written: str, write: Callable[[Any], Sequence[str]], needs_engine: bool = False) -> None:
        """`write` takes the document and returns notes; `written` names the files."""

        def work(document: Any, _: OnProgress) -> str:
            return " ".join([f"Exported {written}.", *write(document)])

        self.session.edit(
            "Exporting", work, self.notice.flash, needs_engine=needs_engine, waits=True
        ).writes = True

    def _show_preview(self, preview: Preview) -> None:
        """It stays until the job ends, when the view shows the document again."""
        shape, (rows, columns) = self.canvas.shape, preview.picture.shape[:2]
        if preview.box is None and not math.isclose(rows / columns, shape[0] / shape[1], rel_tol=0.05):
            shape = rows, columns  # the canvas is being resized
        under = self.under_preview() if preview.box else []
        self.canvas.show_layers(shape, [*under, *preview_layers(preview, self.heat.isChecked())])
        self.colour_bar.setVisible(self.heat.isChecked() and preview.heat is not None)

    def _ask_to_run(self, sentence: str, run: Callable[[], object]) -> None:
        if dialogs.ask_to_run(self, sentence):
            run()

    def _take_up(self, choice: Choice) -> None:
        self.canvas.set_tool(choice.tool)
        self.brush_bar.offer(choice.controls)

    def _set_ready(self, ready: bool) -> None:
        self.setEnabled(ready)
        for each in self.actions():
            each.setEnabled(ready)

    def _follow(self, snapshot: Any) -> None:
        self.colour_bar.hide()
        if not self.isEnabled():
            self._set_ready(True)
            if self.isVisible():
                self.canvas.setFocus()
        for command, verb, name in (
            (self.undo, "Undo", snapshot.undo_name),
            (self.redo, "Redo", snapshot.redo_name),
        ):
            command.setText(f"{verb} {name or ''}".strip())
            command.setEnabled(name is not None)
        self._describe()

    def _describe(self) -> None:
        if self.isEnabled():
            rows, columns = self.canvas.shape
            parts = [f"{columns} × {rows}", f"{self.canvas.zoom:.0%}", self.pointer_text()]
            self.readout = "  ·  ".join(filter(None, parts))
            self.described.emit(self.readout)

    def _undo(self) -> None:
        self.session.edit("Undoing", lambda document, _: document.history.undo(), cancellable=False)

    def _redo(self) -> None:
        self.session.edit("Redoing", lambda document, _: document.history.redo(), cancellable=False)
