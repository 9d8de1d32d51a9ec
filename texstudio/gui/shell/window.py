"""The main window: menus, the status bar and the worker, round the workspaces."""

from collections.abc import Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, cast

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDragMoveEvent, QDropEvent, QIcon
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMainWindow,
    QMenu,
    QMenuBar,
    QStackedWidget,
    QTabBar,
    QWidget,
)

from texstudio.document.project import is_project
from texstudio.document.workspaces import OWN_FILES, WORKSPACES
from texstudio.files.images import Picture
from texstudio.files.samples import ICON
from texstudio.gui.compiler import Compiler
from texstudio.gui.paint.workspace import PaintWorkspace
from texstudio.gui.repair.workspace import RepairWorkspace
from texstudio.gui.shell.autosave import Autosave
from texstudio.gui.shell.faults import Faults
from texstudio.gui.shell.help import Gestures, help_menu
from texstudio.gui.shell.preferences import Memory, PreferenceFile
from texstudio.gui.shell.projects import ProjectCommands
from texstudio.gui.shell.status import StatusBar
from texstudio.gui.sources.incoming import as_dropped, local_files
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import action, add_actions
from texstudio.gui.widgets.dialogs import NAME
from texstudio.gui.worker import Job, Worker
from texstudio.gui.workspace import Workspace


class MainWindow(QMainWindow):
    closed = Signal()

    def __init__(
        self,
        files: Sequence[Path] = (),
        settings: Path | None = None,
        recovery: Path | None = None,
        workspace: str = "",
        log: Path | None = None,
    ) -> None:
        """It remembers, autosaves and logs only given the file `settings`, the folder `recovery` and a `log`.

        It opens in `workspace`. Without one, images go to the workspace that was last used.
        """
        super().__init__()
        preferences = PreferenceFile(settings)
        self.memory = Memory(self, preferences)
        self.worker, self.compiler = Worker(self), Compiler()
        self.status = StatusBar(self.worker)
        sessions = {name: _class_of(name, "session")(self.worker, self.compiler) for name in WORKSPACES}
        self.project = ProjectCommands(self, sessions, preferences)
        self.autosave = Autosave(self, self.project, self.worker, recovery) if recovery else None
        self.faults = Faults(self, self.autosave, log)
        self._built: dict[str, Workspace] = {}
        self._menus: dict[str, list[QMenu]] = {}
        self._may_close = False

        self._stack, self.tabs, self.menu_bar = QStackedWidget(), QTabBar(), QMenuBar()
        self._switches: list[QAction] = []
        self._sends: dict[str, QAction] = {}
        for name in WORKSPACES:
            self._add_tab(name)
        self._quit = action(self, "Quit", f"Close {NAME}", self.close, "Ctrl+Q")
        self._help = help_menu(self, self._in_front)
        for name, entry in WORKSPACES.items():
            if not entry.is_lazy:
                self.workspace_named(name)
        self.setMenuWidget(self._header())
        self.setCentralWidget(self._stack)
        self.setStatusBar(self.status)
        self.setWindowIcon(QIcon(str(ICON)))
        self.setAcceptDrops(True)
        self._show_workspace()
        self._show_name()

        self.tabs.currentChanged.connect(self._show_workspace)
        self.worker.failed.connect(lambda message: dialogs.tell(self, message))
        self.worker.faulted.connect(self.faults.report)
        self.project.renamed.connect(self._show_name)
        self.project.noted.connect(lambda text: self.workspace.notice.flash(text))
        self.project.opened.connect(self.go_to)
        self.project.image_chosen.connect(self._open_image)
        if self.autosave:
            self.autosave.failed.connect(lambda text: self.workspace.notice.flash(text))
        self._start(files, workspace, preferences.values.workspace)

    def _start(self, files: Sequence[Path], asked_for: str, last_used: str) -> None:
        if files:  # as if they had been chosen in a dialog
            dialogs.set_folder(str(files[0].absolute().parent))
        if projects := [path for path in files if is_project(path)]:
            self.project.start(projects[0], then=partial(self.go_to, asked_for) if asked_for else None)
            return
        self.go_to(OWN_FILES.get(files[0].suffix.lower(), asked_for or last_used) if files else asked_for)
        if not files or self.project.workspace == "paint":
            self.project.start(sources=files)
            return
        self.project.start()
        front = self.workspace  # it can take them once it has its document
        self.worker.submit(
            Job(lambda _: None, lambda _: front.take_drop(as_dropped(files)), cancellable=False)
        )

    @property
    def workspace(self) -> Workspace:
        return self.workspace_named(self.project.workspace)

    @property
    def paint(self) -> PaintWorkspace:
        return cast(PaintWorkspace, self.workspace_named("paint"))

    @property
    def repair(self) -> RepairWorkspace:
        return cast(RepairWorkspace, self.workspace_named("repair"))

    def workspace_named(self, name: str) -> Workspace:
        """Built now, if this is the first call for it."""
        if name not in self._built:
            self._built[name] = workspace = _class_of(name, "workspace")(self.project)
            self._menus[name] = self._menus_of(name)
            self._stack.addWidget(workspace)
            self.memory.restore_workspace(name, workspace)
            workspace.described.connect(lambda: self.status.readout.setText(self.workspace.readout))
            if workspace.session.state is not None:
                workspace.session.changed.emit(workspace.session.state)
        return self._built[name]

    def go_to(self, name: str) -> None:
        self.tabs.setCurrentIndex(list(WORKSPACES).index(name) if name in WORKSPACES else 0)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        data = event.mimeData()
        if self.workspace.isEnabled() and (local_files(data) or data.hasImage()):
            _accept_as_copy(event)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        _accept_as_copy(event)

    def dropEvent(self, event: QDropEvent) -> None:
        if not _accept_as_copy(event):
            return
        if projects := [path for path in local_files(event.mimeData()) if is_project(path)]:
            self.project.open(projects[0])
        elif own := [path for path in local_files(event.mimeData()) if path.suffix.lower() in OWN_FILES]:
            self._open_image(own[0])
        else:
            self.workspace.take_drop(event.mimeData())

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close:
            self.project.when_safe_to_leave(self._leave, is_quitting=True)
        event.setAccepted(self._may_close)

    def close_without_asking(self) -> None:
        """Unsaved work that was autosaved is offered at the next start."""
        if self._may_close:
            return
        self._may_close = True
        self.memory.store(self.project.workspace)
        self.hide()  # a job may take a moment to stop
        self.worker.close()
        self.compiler.stop()
        if self.autosave:
            self.autosave.close()
        self.closed.emit()

    def _leave(self) -> None:
        if self.autosave:
            self.autosave.discard()
        self.close_without_asking()

    def _add_tab(self, name: str) -> None:
        title = WORKSPACES[name].title
        index = self.tabs.addTab(title)
        switch = action(self, title, f"Go to {title}", partial(self.go_to, name), f"Alt+{index + 1}")
        self._switches.append(switch)
        self._sends[name] = action(
            self, f"Send to {title}", f"Take this picture over to {title}", partial(self._send_to, name)
        )
        self.tabs.setTabToolTip(index, switch.toolTip())
        self.project.sessions[name].changed.connect(self._show_modified)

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
        self.project.workspace = name = list(WORKSPACES)[self.tabs.currentIndex()]
        workspace = self.workspace
        for each in self._built.values():
            each.canvas.finish_gesture()
        self._stack.setCurrentWidget(workspace)
        self.status.readout.setText(workspace.readout)
        workspace.canvas.setFocus()
        for shown in self.menu_bar.actions():  # `clear` would have PySide delete them
            self.menu_bar.removeAction(shown)
        for menu in self._menus[name]:
            self.menu_bar.addMenu(menu)

    def _menus_of(self, name: str) -> list[QMenu]:
        contents = {**self._built[name].menus, "&Help": self._help}
        sends = [send for target, send in self._sends.items() if target != name]
        contents["&File"] = [*self.project.menu, None, *contents["&File"], None, *sends, None, self._quit]
        contents["&View"] = [*contents["&View"], None, *self._switches]
        menus = [QMenu(title, self) for title in contents]
        for menu, actions in zip(menus, contents.values(), strict=True):
            add_actions(menu, actions)
        return menus

    def _open_image(self, path: Path) -> None:
        name = self.project.workspace
        self.go_to(OWN_FILES.get(path.suffix.lower(), WORKSPACES[name].opens_images_in or name))
        self.workspace.open_file(path)

    def _send_to(self, target: str) -> None:
        def deliver(result: tuple[str, Picture]) -> None:
            self.go_to(target)
            self.workspace.receive(*result)

        sender = self.workspace
        sender.session.edit(
            "Sending", lambda document, _: sender.result(document), deliver, needs_engine=True, waits=True
        )

    def _in_front(self) -> tuple[str, Gestures, list[QMenu]]:
        name = self.project.workspace
        return WORKSPACES[name].title, self.workspace.gestures, self._menus[name]

    def _show_modified(self) -> None:
        self.setWindowModified(self.project.is_modified)

    def _show_name(self) -> None:
        name = self.project.name.replace("[*]", "[*][*]")  # Qt's mark for where the asterisk goes
        self.setWindowTitle(f"{name}[*] – {NAME}")


def _accept_as_copy(event: QDropEvent) -> bool:
    """With Shift held the proposal is to move, and the sender would then delete the person's file."""
    event.setDropAction(Qt.DropAction.CopyAction)  # this does nothing if the sender offers no copy
    event.setAccepted(event.dropAction() == Qt.DropAction.CopyAction)
    return event.isAccepted()


def _class_of(workspace: str, module: str) -> Any:
    """Such as `BlendSession`, from `gui/blend/session.py`."""
    return getattr(import_module(f"texstudio.gui.{workspace}.{module}"), workspace.title() + module.title())
