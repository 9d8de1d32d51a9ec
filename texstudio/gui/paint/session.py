"""Paint's session: a draft until the engine is compiled, the view, and slow methods catching up."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QTimer, Signal

from texstudio.core.run import OnProgress
from texstudio.document.paint.display import Display, Snapshot, take_snapshot
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.views import COLOUR, LIT, View, Viewer, first_kind
from texstudio.engines.methods import engine_of
from texstudio.gui.canvas.previews import previewing
from texstudio.gui.compiler import Compiler
from texstudio.gui.session import Chore, Session
from texstudio.gui.worker import Job, Worker


class PaintSession(Session[PaintDocument]):
    compiling = Signal(bool)

    catches_up_unseen = True
    display: Display  # from the first `changed` on

    def __init__(self, worker: Worker, compiler: Compiler) -> None:
        super().__init__(worker, compiler)
        self._viewer = Viewer(View())  # the worker's own
        self._suited_kind = COLOUR  # likewise: the view that the painting would open in
        self._is_shown = self._grows_when_shown = False
        self._compiler_watch = QTimer(self, singleShot=True, interval=200)
        self._compiler_watch.timeout.connect(self._grow_when_compiled)

    def watch(self, is_watched: bool) -> None:
        self._is_shown = is_watched
        if is_watched and self._grows_when_shown:
            self._grows_when_shown = False
            self._grow_when_compiled()

    def look(self, **changes: Any) -> None:
        """Change fields of the view. That is no edit, so it neither ends a stroke nor stops a run."""

        def change(*_: object) -> None:
            self._viewer.view = replace(self._viewer.view, **changes)

        self.edit("", change, key=("view", *changes), cancellable=False, interrupts=False, waits=True)

    def _snapshot(self, document: PaintDocument) -> Snapshot:
        kind = first_kind(document.mixture)
        if document is not self._document:
            self._viewer = Viewer(View(kind, self._viewer.view.light))
        elif kind == LIT and self._suited_kind == self._viewer.view.kind == COLOUR:  # it has gained maps
            self._viewer.view = replace(self._viewer.view, kind=LIT)
        self._suited_kind = kind
        return take_snapshot(document, self._viewer)

    def await_engine(self, progress: OnProgress) -> None:
        self.compiler.wait(progress, "patch", engine_of(self.document.recipe.method).name)
        self.document.grow(progress)

    def complete(self, progress: OnProgress) -> None:
        if self.document.is_draft:
            self.await_engine(progress)
            self.publish()

    def _reporter(self, progress: OnProgress) -> OnProgress:
        return previewing(progress, self.document.recipe.profile, self.previewed.emit)

    def _show(self, taken: Snapshot, is_new_document: bool) -> Snapshot:
        if not is_new_document:
            self.display.apply(taken)
            return taken
        self.display = Display(taken)
        if taken.is_draft:
            start, then = lambda _: self.compiler.start("patch"), lambda _: self._grow_when_compiled()
            self.worker.submit(Job(start, then, "Starting", cancellable=False))
        return taken

    def _chore(self) -> Chore | None:
        """Let a slow method finish the sketch, if that takes only moments, and then level the view."""
        state = self.display.state
        if state.can_catch_up:
            return Chore("Growing", PaintDocument.catch_up, state.revision)
        if not state.is_settled:
            return Chore("", lambda _, report: self._viewer.settle(report), ("settle", state.revision))
        return None

    def _grow_when_compiled(self) -> None:
        is_compiling = self.compiler.is_running("patch")
        self.compiling.emit(is_compiling)
        if is_compiling:
            self._compiler_watch.start()
        elif not self._is_shown:  # it would hold up the workspace in front
            self._grows_when_shown = True
        else:  # nobody asked for it, so another workspace's first picture must not give way
            self.edit("Growing", PaintDocument.grow, cancellable=False, interrupts=False, waits=True)
