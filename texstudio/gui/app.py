"""Starting the program."""

import gc
import signal
import sys
from pathlib import Path

from platformdirs import PlatformDirs
from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QApplication

from texstudio.compiling.cache import somewhere_to_cache
from texstudio.document.paint.display import Snapshot
from texstudio.gui.shell.theme import apply_theme
from texstudio.gui.shell.window import MainWindow
from texstudio.gui.widgets.dialogs import NAME

IDLE_MS = 2000  # how long nothing must happen before the window compiles ahead


@somewhere_to_cache()
def main(files: list[Path], workspace: str = "") -> int:
    """Open the window on a project, on some images, or on the sample. Returns the exit status."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's own handler never runs inside Qt's loop
    application = start_application()
    folders = PlatformDirs("texture-studio", appauthor=False)
    window = open_window(
        files, folders.user_config_path / "settings.json", folders.user_state_path / "recovery", workspace
    )
    window.closed.connect(application.exit)
    compile_when_idle(window)
    if window.autosave:
        QTimer.singleShot(0, window.autosave.offer_recovery)
    status = application.exec()
    window.close_without_asking()
    return status


def start_application() -> QApplication:
    # The GUI thread takes the GIL many times a frame, and by default may wait 5 ms for it each time.
    sys.setswitchinterval(0.001)
    application = QApplication(["texture-studio"])
    application.setApplicationName(NAME)
    apply_theme(application)
    return application


def open_window(
    files: list[Path], settings: Path | None = None, recovery: Path | None = None, workspace: str = ""
) -> MainWindow:
    window = MainWindow(files, settings, recovery, workspace)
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


def _freeze_heap_once_loaded(window: MainWindow) -> None:
    """Numba and Qt leave so many lasting objects that one garbage collection of them all stalls a stroke."""

    def freeze(snapshot: Snapshot) -> None:
        if not snapshot.is_draft:
            gc.freeze()
            window.paint.session.changed.disconnect(freeze)

    window.paint.session.changed.connect(freeze)
