"""The main window: menus, the status bar and the worker, round a workspace."""

from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QMessageBox

from texstudio.files.samples import ICON
from texstudio.gui import dialogs
from texstudio.gui.controls import action, add_actions
from texstudio.gui.paint.sources import local_files
from texstudio.gui.paint.workspace import PaintWorkspace
from texstudio.gui.status import StatusBar
from texstudio.gui.worker import Worker

NAME = "Texture Studio"

_GESTURES = """\
1 to 9 choose a source, and [ and ] size the brush.
Shift-click draws a line from the last stroke.
Space-drag or middle-drag pans, and the wheel zooms.
Holding \\ shows the picture before the last step.
Dropping or pasting an image adds it as a source.
Double-clicking a source crops, scales or rotates it.

The menus show every other key."""


class MainWindow(QMainWindow):
    def __init__(self, files: Sequence[Path] = ()) -> None:
        super().__init__()
        self.worker = Worker(self)
        self.status = StatusBar(self.worker)
        self.paint = PaintWorkspace(self.worker)
        self._may_close = False
        self.setCentralWidget(self.paint)
        self.setStatusBar(self.status)
        self.setWindowIcon(QIcon(str(ICON)))
        self.setAcceptDrops(True)
        self._add_menus()
        self._show_name()

        self.worker.failed.connect(lambda message: dialogs.tell(self, message))
        self.paint.view.described.connect(self.status.readout.setText)
        self.paint.files.renamed.connect(self._show_name)
        self.paint.session.changed.connect(lambda snapshot: self.setWindowModified(snapshot.modified))
        self.paint.files.start(files)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        data = event.mimeData()
        if self.paint.isEnabled() and (local_files(data) or data.hasImage()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.paint.take_drop(event.mimeData())

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close:
            self.paint.files.when_safe_to_leave(self.close_without_asking)
        event.setAccepted(self._may_close)

    def close_without_asking(self) -> None:
        self._may_close = True
        self.paint.session.close()
        self.close()

    def _add_menus(self) -> None:
        about = f"{NAME} {version('texstudio')}\n\nPaint textures from examples."
        information = QMessageBox.Icon.Information
        menus = {title: list(actions) for title, actions in self.paint.menus.items()}
        menus["&File"] += [None, action(self, "Quit", f"Close {NAME}", self.close, "Ctrl+Q")]
        menus["&Help"] = [
            action(
                self,
                "Keys and Gestures",
                "List the shortcuts",
                lambda: dialogs.tell(self, _GESTURES, information),
                "F1",
            ),
            action(self, f"About {NAME}", "Show the version", lambda: dialogs.tell(self, about, information)),
        ]
        for title, actions in menus.items():
            add_actions(self.menuBar().addMenu(title), actions)

    def _show_name(self) -> None:
        name = self.paint.files.name.replace("[*]", "[*][*]")  # Qt's mark for where the asterisk goes
        self.setWindowTitle(f"{name}[*] – {NAME}")
