"""The bridge between the window and a painting, which only the worker's thread may touch."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from texstudio.core.run import OnProgress, Progress
from texstudio.document.brush import Brush, Point
from texstudio.document.compiler import Compiler
from texstudio.document.display import Display, Snapshot, take_snapshot
from texstudio.document.painting import Painting, PaintStroke
from texstudio.files.colour import to_display
from texstudio.gui.worker import Job, Worker

Edit = Callable[[Painting, OnProgress], Any]
Then = Callable[[Any], object]

_PREVIEW_AFTER = 0.25  # seconds; a quicker job's previews would only be a flicker


class Session(QObject):
    changed = Signal(Snapshot)  # `display` has it already
    previewed = Signal(np.ndarray)
    interrupting = Signal()  # a stroke must end before anything else is done
    compiling = Signal(bool)
    _snapped = Signal(Snapshot, bool)

    display: Display  # from the first `changed` on

    def __init__(self, worker: Worker) -> None:
        super().__init__(worker)
        self.worker = worker
        self._painting: Painting | None = None
        self._stroke: PaintStroke | None = None
        self._points: deque[Point] = deque()
        self._compiler = Compiler()
        self._compiler_watch = QTimer(self, singleShot=True, interval=200)
        self._compiler_watch.timeout.connect(self._grow_when_compiled)
        self._snapped.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def close(self) -> None:
        self._compiler_watch.stop()
        self.worker.close()
        self._compiler.stop()

    def load(
        self,
        title: str,
        make: Callable[[OnProgress], Painting],
        then: Then | None = None,
        *,
        needs_engine: bool = False,
        as_fallback: bool = False,
    ) -> None:
        """Put a new painting in the present one's place; `as_fallback`, only if there is none."""

        def work(progress: OnProgress) -> None:
            if as_fallback and self._painting is not None:
                return
            if needs_engine:
                self._compiler.wait(progress)
            painting = make(progress)
            self._snapped.emit(take_snapshot(painting), True)
            if self._painting is not None:
                self._painting.history.release()
            self._painting = painting

        self.interrupting.emit()
        self.worker.submit(Job(work, then, title, cancellable=not as_fallback))

    def edit(
        self,
        title: str,
        edit: Edit,
        then: Then | None = None,
        *,
        key: str = "",
        needs_engine: bool = False,
        cancellable: bool = True,
    ) -> Job:
        """Run `edit` on the worker. `needs_engine` is for what cannot be done on a draft."""

        def work(painting: Painting, progress: OnProgress) -> Any:
            if needs_engine:
                self._compiler.wait(progress)
                painting.grow(progress)
            return edit(painting, progress)

        self.interrupting.emit()
        job = Job(self._on_painting(work), then, title, key, cancellable)
        self.worker.submit(job)
        return job

    def start_stroke(self, name: str, source: int, brush: Brush, wrap: bool) -> None:
        def start(_: OnProgress) -> None:
            self._stroke = None  # so that if this one is refused, its points do not go to the last one
            if self._painting is not None:
                self._stroke = PaintStroke(self._painting, source, brush, wrap, name)

        self._points = deque()
        self.worker.submit(Job(start, cancellable=False))

    def extend_stroke(self, point: Point) -> None:
        """Points that arrive while the worker is busy are painted together, and none is dropped."""
        points = self._points

        def paint(_: OnProgress) -> None:
            waiting = [points.popleft() for _ in range(len(points))]
            if waiting and self._stroke and self._painting:
                self._stroke.extend(waiting)
                self._snapped.emit(take_snapshot(self._painting), False)

        points.append(point)
        self.worker.submit(Job(paint, cancellable=False))

    def end_stroke(self) -> None:
        def forget(_: OnProgress) -> None:
            self._stroke = None

        self.worker.submit(Job(forget, cancellable=False))

    def _on_painting(self, edit: Edit) -> Callable[[OnProgress], Any]:
        def work(progress: OnProgress) -> Any:
            painting, started = self._painting, time.monotonic()
            assert painting is not None, "the workspace is disabled until there is a painting"

            def report(step: Progress) -> None:
                progress(step)
                if step.preview is not None and time.monotonic() - started > _PREVIEW_AFTER:
                    self.previewed.emit(to_display(step.preview, painting.recipe.profile))

            try:
                return edit(painting, report)
            finally:
                self._snapped.emit(take_snapshot(painting), False)

        return work

    def _show(self, snapshot: Snapshot, is_new_painting: bool) -> None:
        if is_new_painting:
            self.display = Display(snapshot)
            if snapshot.is_draft:
                start = Job(
                    lambda _: self._compiler.start(), lambda _: self._grow_when_compiled(), "Starting"
                )
                self.worker.submit(replace(start, cancellable=False))
        else:
            self.display.apply(snapshot)
        self.changed.emit(snapshot)

    def _grow_when_compiled(self) -> None:
        is_compiling = self._compiler.is_running
        self.compiling.emit(is_compiling)
        if is_compiling:
            self._compiler_watch.start()
        else:
            grow = self._on_painting(lambda painting, progress: painting.grow(progress))
            self.worker.submit(Job(grow, title="Growing", cancellable=False))
