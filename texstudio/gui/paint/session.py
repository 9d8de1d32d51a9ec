"""Paint's session: a draft until the engine is compiled, the view, and slow methods catching up."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QTimer, Signal

from texstudio.core.run import OnProgress
from texstudio.document.history import Step
from texstudio.document.paint.display import Display, Snapshot, take_snapshot
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.mixture import Mixture
from texstudio.document.paint.views import COLOUR, LIT, View, Viewer, first_kind
from texstudio.engines.methods import engine_of
from texstudio.gui.canvas.previews import previewing
from texstudio.gui.compiler import Compiler
from texstudio.gui.session import Chore, Session, Then
from texstudio.gui.worker import Job, Worker

Restacking = Callable[[Mixture], Mixture]


class PaintSession(Session[PaintDocument]):
    compiling = Signal(bool)

    catches_up_unseen = True
    display: Display  # from the first `changed` on

    def __init__(self, worker: Worker, compiler: Compiler) -> None:
        super().__init__(worker, compiler)
        self._viewer = Viewer(View())  # the worker's own
        self._dragged: Step | None = None
        self._wanted = 0
        self._suited_kind = COLOUR  # likewise: the view that the painting would open in
        self._is_shown = self._grows_when_shown = False
        self._compiler_watch = QTimer(self, singleShot=True, interval=200)
        self._compiler_watch.timeout.connect(self._grow_when_compiled)

    def watch(self, is_watched: bool) -> None:
        self._is_shown = is_watched
        if is_watched and self._grows_when_shown:
            self._grows_when_shown = False
            self._grow_when_compiled()

    def look(self, is_held: bool = False, **changes: Any) -> None:
        """Change fields of the view. That is no edit, so it neither ends a stroke nor stops a run."""

        def change(*_: object) -> None:
            self._viewer.view, self._viewer.is_hurried = replace(self._viewer.view, **changes), is_held

        self.edit("", change, key=("view", *changes), cancellable=False, interrupts=False, waits=True)

    def restack(self, name: str, change: Restacking, then: Then | None = None) -> None:
        """One step, which makes another mixture from the present one."""

        def edit(painting: PaintDocument, progress: OnProgress) -> None:
            if (mixture := change(painting.mixture)) is not painting.mixture:
                painting.go_on(Step(name), mixture, progress)

        self.edit(name, edit, then)

    def drag(self, name: str, change: Restacking, is_held: bool) -> None:
        """As `restack`, for each move of a slider or a handle. All are one step, made from where it began."""
        step = self._dragged if self._dragged and self._dragged.name == name else Step(name)
        self._dragged = step if is_held else None

        def edit(painting: PaintDocument, progress: OnProgress) -> None:
            self._viewer.is_hurried = is_held
            painting.go_on(step, change(painting.before(step)), progress)

        self.edit("" if is_held else name, edit, key=step, cancellable=False, interrupts=False)

    @property
    def is_changing(self) -> bool:
        """Whether a change from `drag` is on its way."""
        return any(isinstance(job.key, Step) for job in self.worker.jobs)

    def prepare(self, number: int) -> None:
        """Lay this layer while nothing else is to be done, so that its first dab need not wait."""
        self._wanted = number
        self._catch_up()

    def _snapshot(self, document: PaintDocument) -> Snapshot:
        kind = first_kind(document.mixture)
        if document is not self._document:
            self._viewer = Viewer(replace(self._viewer.view, kind=kind), may_be_rough=True)
        elif kind == LIT and self._suited_kind == self._viewer.view.kind == COLOUR:  # it has gained maps
            self._viewer.view = replace(self._viewer.view, kind=LIT)
        self._suited_kind, self._viewer.is_brushing = kind, self.is_stroking
        return take_snapshot(document, self._viewer)

    def await_engine(self, progress: OnProgress) -> None:
        engine = engine_of(self.document.recipe.method)
        self.compiler.wait(progress, "layers", *[engine.name] * (not engine.is_live))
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
            start, then = lambda _: self.compiler.start("layers"), lambda _: self._grow_when_compiled()
            self.worker.submit(Job(start, then, "Starting", cancellable=False))
        return taken

    def _chore(self) -> Chore | None:
        """Sharpen the view, let a slow method finish the sketch if that takes only moments, and lay ahead."""
        state, number = self.display.state, self._wanted
        if not state.is_settled:
            return Chore(
                "",
                lambda painting, report: self._viewer.settle(report),
                ("settle", id(state)),
            )
        if self._dragged or state.is_draft:
            return None
        if state.can_catch_up:
            return Chore("Growing", PaintDocument.catch_up, state.revision)
        if number in state.unlaid:
            return Chore(
                "", lambda painting, report: painting.prepare(number, report), ("lay", number, state.revision)
            )
        return None

    def _grow_when_compiled(self) -> None:
        is_compiling = self.compiler.is_running("layers")
        self.compiling.emit(is_compiling)
        if is_compiling:
            self._compiler_watch.start()
        elif not self._is_shown:  # it would hold up the workspace in front
            self._grows_when_shown = True
        else:  # nobody asked for it, so another workspace's first picture must not give way
            self.edit("Growing", PaintDocument.grow, cancellable=False, interrupts=False, waits=True)
