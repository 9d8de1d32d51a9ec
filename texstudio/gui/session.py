"""The bridge between a workspace and its document, which only the worker's thread may touch."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from texstudio.core.run import OnProgress
from texstudio.document.base import Document
from texstudio.document.brush import Point
from texstudio.document.previews import Preview
from texstudio.document.slow_runs import TooSlow
from texstudio.gui.compiler import Compiler
from texstudio.gui.worker import Job, Kind, Worker

_MOST_POINTS = 16  # or half of those waiting, go between two snapshots: a picture that is behind still moves


class LiveStroke(Protocol):
    def extend(self, points: Iterable[Point]) -> None: ...

    def close(self) -> None: ...


D = TypeVar("D", bound=Document[Any])
Then = Callable[[Any], object]


@dataclass(frozen=True)
class Chore:
    """Work that a session does unasked, once all is still."""

    title: str
    work: Callable[[Any, OnProgress], object]  # takes the document
    key: Hashable = None  # one that was cancelled or failed is not tried again under the same key
    needs_engine: bool = False


class Session(QObject, Generic[D]):
    """A subclass says how to take a snapshot of its document, and how to show one."""

    changed = Signal(object)  # a snapshot, with at least `undo_name`, `redo_name` and `modified`
    interrupting = Signal()  # a stroke must end before anything else is done
    previewed = Signal(Preview)
    too_slow = Signal(str, object)  # a sentence that says how slow, and a function that runs it anyway
    _snapped = Signal(object, bool)

    state: Any = None  # the latest snapshot
    catches_up_unseen = False  # whether its chores go on while its workspace is hidden

    def __init__(self, worker: Worker, compiler: Compiler) -> None:
        super().__init__(worker)
        self.worker, self.compiler = worker, compiler
        self.modified = False
        self._document: D | None = None
        self._stroke: LiveStroke | None = None
        self._points: deque[Point] = deque()
        self._is_watched = self.catches_up_unseen
        self._tried: set[Hashable] = set()  # the keys of unfinished chores, so that Cancel is not overruled
        self._chore_job: Job | None = None
        self._snapped.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        worker.finished.connect(self._settle)

    # On the worker's thread

    @property
    def document(self) -> D:
        assert self._document is not None, "a workspace is disabled until it has a document"
        return self._document

    @property
    def shows_sample(self) -> bool:
        return self._document is not None and self._document.is_untouched_sample

    def adopt(self, document: D) -> None:
        """Put a new document in the present one's place."""
        if document is self._document:
            return
        self._snapped.emit(self._snapshot(document), True)
        if self._document is not None:
            self._document.history.release()
        self._document = document

    def publish(self) -> None:
        self._snapped.emit(self._snapshot(self.document), False)

    def _snapshot(self, document: D) -> Any:
        raise NotImplementedError

    def await_engine(self, progress: OnProgress) -> None:
        """Wait until the kernels that the document needs are compiled."""
        raise NotImplementedError

    def complete(self, progress: OnProgress) -> None:
        """Make whatever a project file must hold and the document still lacks."""

    def _reporter(self, progress: OnProgress) -> OnProgress:
        return progress

    # On the GUI thread

    @property
    def is_stroking(self) -> bool:
        """To be trusted only while the worker has no jobs."""
        return self._stroke is not None

    def watch(self, is_watched: bool) -> None:
        """Its workspace was shown or hidden. What is worked out only to be looked at can wait for that."""
        if not self.catches_up_unseen:
            self._is_watched = is_watched
            self._tried.clear()
            if self._chore_job and not is_watched:
                self._chore_job.cancelled = True
            self._settle()

    def load_if_empty(self, make: Callable[[], D]) -> None:
        def load(_: OnProgress) -> None:
            if self._document is None:
                self.adopt(make())

        self.worker.submit(Job(load, title="Opening", cancellable=False))

    def edit(
        self,
        title: str,
        edit: Callable[[D, OnProgress], Any],
        then: Then | None = None,
        *,
        kind: Kind = Kind.EDIT,
        key: Hashable = None,
        needs_engine: bool = False,
        cancellable: bool = True,
        interrupts: bool = True,
        waits: bool = False,
    ) -> Job:
        """Run `edit` on the worker.

        `needs_engine` is for what must wait for the first run's compiling. With `waits`, a slow method that
        is running may finish first.
        """

        def work(progress: OnProgress) -> Any:
            report = progress if kind is Kind.CATCH_UP else self._reporter(progress)
            self.document.allows_slow_work = kind is Kind.RUN
            try:
                if needs_engine:
                    self.await_engine(report)
                return edit(self.document, report)
            except TooSlow as slow:
                return slow
            finally:
                self.publish()

        def finish(value: Any) -> None:
            if isinstance(value, TooSlow):
                self.too_slow.emit(f"{title} with {value}.", lambda: self.run(title, edit, then))
            elif then is not None:
                then(value)

        if interrupts:
            self.interrupting.emit()
        if not waits:
            self.worker.make_way()
        job = Job(work, finish, title, kind, key, cancellable)
        self.worker.submit(job)
        return job

    def run(self, title: str, edit: Callable[[D, OnProgress], Any], then: Then | None = None) -> None:
        """An edit that the user has asked for knowing how long it takes."""
        self.edit(title, edit, then, kind=Kind.RUN, needs_engine=True)

    def start_stroke(self, make: Callable[[D], LiveStroke]) -> None:
        def start(_: OnProgress) -> None:
            self._stroke = make(self.document)

        self._points = deque()
        self.worker.make_way()
        self.worker.submit(Job(start, kind=Kind.STROKE, cancellable=False))

    def extend_stroke(self, point: Point) -> None:
        """Points that arrive while the worker is busy are painted together, and none is dropped."""
        points = self._points

        def paint(_: OnProgress) -> None:
            waiting = [points.popleft() for _ in range(min(len(points), max(_MOST_POINTS, len(points) // 2)))]
            if waiting and self._stroke:
                self._stroke.extend(waiting)
                self.publish()

        points.append(point)
        self.worker.submit(Job(paint, kind=Kind.STROKE, cancellable=False))

    def end_stroke(self) -> None:
        def end(_: OnProgress) -> None:
            stroke, self._stroke = self._stroke, None
            if stroke is not None:
                stroke.close()
                self.publish()

        self.worker.submit(Job(end, kind=Kind.STROKE, cancellable=False))

    def _chore(self) -> Chore | None:
        """What the latest snapshot lacks most."""
        return None

    def _settle(self) -> None:
        """A job has ended, or the workspace was shown or hidden."""
        self._catch_up()

    def _catch_up(self) -> None:
        is_still = self.state and self._is_watched and not self.worker.jobs and not self.is_stroking
        if is_still and (chore := self._chore()) and chore.key not in self._tried:
            self._start(chore)

    def _start(self, chore: Chore) -> None:
        self._tried.add(chore.key)
        self._chore_job = self.edit(
            chore.title,
            chore.work,
            lambda _: self._tried.discard(chore.key),
            kind=Kind.CATCH_UP,
            key=chore.key,
            needs_engine=chore.needs_engine,
            interrupts=False,
        )

    def _deliver(self, snapshot: Any, is_new_document: bool) -> None:
        if is_new_document:
            self._tried.clear()
        self.state = snapshot = self._show(snapshot, is_new_document)
        self.modified = snapshot.modified
        self.changed.emit(snapshot)

    def _show(self, taken: Any, is_new_document: bool) -> Any:
        """Apply what `_snapshot` made, and return the snapshot to announce."""
        return taken
