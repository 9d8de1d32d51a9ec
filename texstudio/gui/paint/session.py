"""Paint's session: a draft until the engine is compiled, and previews of long work."""

import time

import numpy as np
from PySide6.QtCore import QTimer, Signal

from texstudio.core.run import OnProgress, Progress
from texstudio.document.compiler import Compiler
from texstudio.document.display import Display, Snapshot, take_snapshot
from texstudio.document.painting import Painting
from texstudio.files.colour import to_display
from texstudio.gui.session import Session
from texstudio.gui.worker import Job, Worker

_PREVIEW_AFTER = 0.25  # seconds; a quicker job's previews would only be a flicker


class PaintSession(Session[Painting]):
    previewed = Signal(np.ndarray)
    compiling = Signal(bool)

    display: Display  # from the first `changed` on

    def __init__(self, worker: Worker, compiler: Compiler) -> None:
        super().__init__(worker, compiler)
        self._compiler_watch = QTimer(self, singleShot=True, interval=200)
        self._compiler_watch.timeout.connect(self._grow_when_compiled)

    def _snapshot(self, document: Painting) -> Snapshot:
        return take_snapshot(document)

    def _await_engine(self, progress: OnProgress) -> None:
        super()._await_engine(progress)
        self.document.grow(progress)

    def _reporter(self, progress: OnProgress) -> OnProgress:
        started = time.monotonic()

        def report(step: Progress) -> None:
            progress(step)
            if step.preview is not None and time.monotonic() - started > _PREVIEW_AFTER:
                self.previewed.emit(to_display(step.preview, self.document.recipe.profile))

        return report

    def _show(self, taken: Snapshot, is_new_document: bool) -> Snapshot:
        if not is_new_document:
            self.display.apply(taken)
            return taken
        self.display = Display(taken)
        if taken.is_draft:
            start, then = lambda _: self.compiler.start(), lambda _: self._grow_when_compiled()
            self.worker.submit(Job(start, then, "Starting", cancellable=False))
        return taken

    def _grow_when_compiled(self) -> None:
        is_compiling = self.compiler.is_running
        self.compiling.emit(is_compiling)
        if is_compiling:
            self._compiler_watch.start()
        else:
            self.edit("Growing", Painting.grow, cancellable=False, interrupts=False)
