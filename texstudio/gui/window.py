"""The main window: menus, the status bar and the worker, round the workspaces."""

from collections.abc import Sequence
from functools import partial
from importlib.metadata import version
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMainWindow,
    QMenu,
    QMenuBar,
    QMessageBox,
    QStackedWidget,
    QTabBar,
    QWidget,
)

from texstudio.document.compiler import Compiler
from texstudio.files.images import Picture
from texstudio.files.samples import ICON
from texstudio.gui import dialogs
from texstudio.gui.controls import action, add_actions
from texstudio.gui.incoming import local_files
from texstudio.gui.paint.session import PaintSession
from texstudio.gui.paint.workspace import PaintWorkspace
from texstudio.gui.projects import ProjectCommands, is_project
from texstudio.gui.repair.session import RepairSession
from texstudio.gui.repair.workspace import RepairWorkspace
from texstudio.gui.status import StatusBar
from texstudio.gui.worker import Worker
from texstudio.gui.workspace import Workspace

NAME = "Texture Studio"

_GESTURES = """\
1 to 9 choose a source, and [ and ] size the brush.
Shift-click draws a line from the last stroke.
Space-drag or middle-drag pans, and the wheel zooms.
Holding \\ shows the picture before the last step, or in Repair the original.
Dropping or pasting an image adds it as a source, or in Repair opens it.
In Repair, holding Ctrl makes a marking tool take away.
Double-clicking a source crops, scales or rotates it.

The menus show every other key."""


class MainWindow(QMainWindow):
    def __init__(self, files: Sequence[Path] = ()) -> None:
        super().__init__()
        self.worker, self._compiler = Worker(self), Compiler()
        self.status = StatusBar(self.worker)
        paint, repair = PaintSession(self.worker, self._compiler), RepairSession(self.worker, self._compiler)
        self.project = ProjectCommands(self, paint, repair)
        self.paint = PaintWorkspace(paint, lambda: self.project.name)
        self.repair = RepairWorkspace(repair, paint)
        self.workspaces: list[Workspace] = [self.paint, self.repair]
        self._may_close = False

        self._stack, self.tabs, self.menu_bar = QStackedWidget(), QTabBar(), QMenuBar()
        self._switches: list[QAction] = []
        self._sends: dict[Workspace, QAction] = {}
        for each in self.workspaces:
            self._add_workspace(each)
        self._quit = action(self, "Quit", f"Close {NAME}", self.close, "Ctrl+Q")
        self._help = self._help_menu()
        self._menus = {each: self._menus_of(each) for each in self.workspaces}
        self.setMenuWidget(self._header())
        self.setCentralWidget(self._stack)
        self.setStatusBar(self.status)
        self.setWindowIcon(QIcon(str(ICON)))
        self.setAcceptDrops(True)
        self._show_workspace()
        self._show_name()

        self.tabs.currentChanged.connect(self._show_workspace)
        self.worker.failed.connect(lambda message: dialogs.tell(self, message))
        self.project.renamed.connect(self._show_name)
        self.project.saved.connect(lambda text: self.workspace.notice.flash(text))
        self.project.opened.connect(self._switch_by_name)
        self.project.photo_chosen.connect(self._open_photo)
        self.project.start(files)

    @property
    def workspace(self) -> Workspace:
        return self.workspaces[self.tabs.currentIndex()]

    def switch_to(self, workspace: Workspace) -> None:
        self.tabs.setCurrentIndex(self.workspaces.index(workspace))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        data = event.mimeData()
        if self.workspace.isEnabled() and (local_files(data) or data.hasImage()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        if projects := [path for path in local_files(event.mimeData()) if is_project(path)]:
            self.project.open(projects[0])
        else:
            self.workspace.take_drop(event.mimeData())

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close:
            self.project.when_safe_to_leave(self.close_without_asking)
        event.setAccepted(self._may_close)

    def close_without_asking(self) -> None:
        self._may_close = True
        self.worker.close()
        self._compiler.stop()
        self.close()

    def _add_workspace(self, workspace: Workspace) -> None:
        title, index = workspace.title, self.tabs.addTab(workspace.title)
        switch = action(self, title, f"Go to {title}", partial(self.switch_to, workspace), f"Alt+{index + 1}")
        self._switches.append(switch)
        self._sends[workspace] = action(
            self, f"Send to {title}", f"Take this picture over to {title}", partial(self._send_to, workspace)
        )
        self.tabs.setTabToolTip(index, switch.toolTip())
        self._stack.addWidget(workspace)
        workspace.described.connect(lambda: self.status.readout.setText(self.workspace.readout))
        workspace.session.changed.connect(self._show_modified)

    def _header(self) -> QWidget:
        self.tabs.setDrawBase(False)
        self.tabs.setAccessibleName("Workspaces")
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        header = QWidget()
        header.setProperty("role", "header")
        row = QHBoxLayout(header)
        row.setContentsMargins(0, 0, 0, 1)
        row.addWidget(self.menu_bar, 1, Qt.AlignmentFlag.AlignVCenter)
        row.addWidget(self.tabs)
        row.addStretch(1)
        return header

    def _show_workspace(self) -> None:
        workspace = self.workspace
        for each in self.workspaces:
            each.canvas.finish_gesture()
        self._stack.setCurrentWidget(workspace)
        self.project.workspace = workspace.title.lower()
        self.status.readout.setText(workspace.readout)
        workspace.canvas.setFocus()
        for shown in self.menu_bar.actions():  # `clear` would have PySide delete them
            self.menu_bar.removeAction(shown)
        for menu in self._menus[workspace]:
            self.menu_bar.addMenu(menu)

    def _menus_of(self, workspace: Workspace) -> list[QMenu]:
        contents = {**workspace.menus, "&Help": self._help}
        sends = [send for target, send in self._sends.items() if target is not workspace]
        contents["&File"] = [*self.project.menu, None, *contents["&File"], None, *sends, None, self._quit]
        contents["&View"] = [*contents["&View"], None, *self._switches]
        menus = [QMenu(title, self) for title in contents]
        for menu, actions in zip(menus, contents.values(), strict=True):
            add_actions(menu, actions)
        return menus

    def _switch_by_name(self, name: str) -> None:
        self.switch_to(next((each for each in self.workspaces if each.title.lower() == name), self.paint))

    def _open_photo(self, path: Path) -> None:
        self.switch_to(self.repair)
        self.repair.commands.open_file(path)

    def _send_to(self, target: Workspace) -> None:
        def deliver(result: tuple[str, Picture]) -> None:
            self.switch_to(target)
            target.receive(*result)

        sender = self.workspace
        sender.session.edit(
            "Sending", lambda document, _: sender.result(document), deliver, needs_engine=True, waits=True
        )

    def _help_menu(self) -> list[QAction]:
        about = f"{NAME} {version('texstudio')}\n\nPaint textures from examples, and repair photos."
        tell = partial(dialogs.tell, self, icon=QMessageBox.Icon.Information)
        return [
            action(self, "Keys and Gestures", "List the shortcuts", partial(tell, _GESTURES), "F1"),
            action(self, f"About {NAME}", "Show the version", partial(tell, about)),
        ]

    def _show_modified(self) -> None:
        self.setWindowModified(any(each.session.modified for each in self.workspaces))

    def _show_name(self) -> None:
        name = self.project.name.replace("[*]", "[*][*]")  # Qt's mark for where the asterisk goes
        self.setWindowTitle(f"{name}[*] – {NAME}")
