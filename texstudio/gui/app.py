"""Starting the program."""

import gc
import os
import signal
import stat
import sys
from contextlib import suppress
from pathlib import Path

from platformdirs import PlatformDirs
from PySide6.QtCore import QLibraryInfo, QSize, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from texstudio.compiling import shipped
from texstudio.compiling.cache import is_warm, somewhere_to_cache
from texstudio.document.paint.display import Snapshot
from texstudio.files.fault_log import log_path
from texstudio.gui.shell.theme import apply_theme
from texstudio.gui.shell.window import MainWindow
from texstudio.gui.widgets.dialogs import NAME, tell
from texstudio.gui.worker import Job
from texstudio.jobs.warm_up import PARTS

IDLE_MS = 2000  # how long nothing must happen before the window compiles ahead


@somewhere_to_cache()
def main(files: list[Path], workspace: str = "") -> int:
    """Open the window on a project, on some images, or on the sample. Returns the exit status."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's own handler never runs inside Qt's loop
    application = start_application()
    folders = PlatformDirs("texture-studio", appauthor=False)
    settings, recovery = folders.user_config_path / "settings.json", folders.user_state_path / "recovery"
    window = open_window(files, settings, recovery, workspace, log_path())
    window.closed.connect(application.exit)
    compile_when_idle(window)
    explain_if_processor_too_old(window)
    if window.autosave:
        QTimer.singleShot(0, window.autosave.offer_recovery)
    with window.faults.catching_all():
        status = application.exec()
    window.close_without_asking()
    return status


def start_application() -> QApplication:
    # The GUI thread takes the GIL many times a frame, and by default may wait 5 ms for it each time.
    sys.setswitchinterval(0.001)
    if sys.platform == "darwin":
        unhide(Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath)))
    application = QApplication(["texture-studio"])
    application.setApplicationName(NAME)
    application.setDesktopFileName("texture-studio")  # as `texstudio desktop` names it
    apply_theme(application)
    return application


def unhide(folder: Path) -> None:
    """iCloud marks all that is inside a folder such as .venv as hidden, and Qt skips hidden plug-ins."""
    for path in folder.rglob("*"):
        with suppress(OSError):
            if (flags := getattr(path.stat(), "st_flags", 0)) & stat.UF_HIDDEN:
                os.chflags(path, flags & ~stat.UF_HIDDEN)  # type: ignore[attr-defined, unused-ignore]


def open_window(
    files: list[Path],
    settings: Path | None = None,
    recovery: Path | None = None,
    workspace: str = "",
    log: Path | None = None,
) -> MainWindow:
    window = MainWindow(files, settings, recovery, workspace, log)
    _freeze_heap_once_loaded(window)
    if window.memory.restore_window():
        window.show()
        return window
    room = window.screen().availableSize()
    wanted = QSize(1680, 1000).boundedTo(room * 0.9)
    window.resize(wanted)
    if wanted.width() < 1280:
        window.showMaximized()
    else:
        window.show()
    return window


def compile_when_idle(window: MainWindow) -> None:
    """So that the first heal, blend or map does not have to wait for its engine."""

    def work_ahead() -> None:
        painting = window.paint.session.state
        if window.worker.jobs or painting is None or painting.is_draft:  # the first picture comes first
            return
        if not window.compiler.work_ahead():
            window.worker.finished.disconnect(wait_anew)
            timer.stop()

    def wait_anew() -> None:
        timer.start(IDLE_MS)

    timer = QTimer(window)
    timer.timeout.connect(work_ahead)
    window.worker.finished.connect(wait_anew)
    window.closed.connect(timer.stop)


def explain_if_processor_too_old(window: MainWindow) -> None:
    def explain(must_compile: bool) -> None:
        if must_compile:
            tell(window, shipped.TOO_OLD, QMessageBox.Icon.Information)

    first = next(iter(PARTS))
    window.worker.submit(Job(lambda _: shipped.is_processor_too_old() and not is_warm(first), explain))


def _freeze_heap_once_loaded(window: MainWindow) -> None:
    """Numba and Qt leave so many lasting objects that one garbage collection of them all stalls a stroke."""

    def freeze(snapshot: Snapshot) -> None:
        if not snapshot.is_draft:
            gc.freeze()
            window.paint.session.changed.disconnect(freeze)

    window.paint.session.changed.connect(freeze)
