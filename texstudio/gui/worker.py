"""The one way that long work leaves the GUI thread."""

from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from texstudio.core.errors import Cancelled, InputError
from texstudio.core.run import OnProgress, Progress


class Kind(Enum):
    """How a job is scheduled."""

    EDIT = auto()
    STROKE = auto()  # whether the work is unsaved is known only once these are done
    WRITE = auto()  # of a file, so closing the window waits for it
    # These two give way to any edit, so that nothing waits minutes behind them.
    RUN = auto()  # slow work that was asked for
    CATCH_UP = auto()  # work that nobody asked for


@dataclass(eq=False)
class Job:
    """`work` runs on the worker's thread, and `then` gets what it returned on the GUI thread."""

    work: Callable[[OnProgress], Any]
    then: Callable[[Any], object] | None = None
    title: str = ""  # shown while it runs, and good for nothing else
    kind: Kind = Kind.EDIT
    key: Hashable = None  # a newer job with the same key makes this one stale
    cancellable: bool = True
    cancelled: bool = False


class Worker(QObject):
    """Runs jobs one at a time and in order, so that whatever they share needs no locks."""

    submitting = Signal(Job)  # a job that is submitted in answer to this goes before it
    progressed = Signal(Job, Progress)
    finished = Signal(Job)  # however it ended
    failed = Signal(str)  # for a reason that the user can do something about
    faulted = Signal(Exception)  # for any other
    _ended = Signal(Job, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs: list[Job] = []  # running or waiting; only the GUI thread uses this list
        self.submitted = 0  # how many jobs there have been
        self._is_closed = False
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="worker")
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def submit(self, job: Job) -> None:
        if self._is_closed:
            return
        self.submitting.emit(job)
        for older in self.jobs:
            if job.key and older.key == job.key:
                older.cancelled = True
        self.submitted += 1
        self.jobs.append(job)
        self._thread.submit(self._run, job)

    def cancel(self) -> None:
        """Stop every job that may be stopped, except a file that is only waiting its turn."""
        for job in self.jobs:
            job.cancelled |= job.cancellable and (job is self.jobs[0] or job.kind is not Kind.WRITE)

    def make_way(self) -> None:
        """Stop the jobs that give way to an edit."""
        for job in self.jobs:
            job.cancelled |= job.kind in (Kind.RUN, Kind.CATCH_UP)

    def close(self) -> None:
        """Cancel what may be cancelled, and wait for the rest. Nothing more is delivered."""
        self._is_closed = True
        self.cancel()
        self._thread.shutdown()
        self.jobs.clear()

    def _run(self, job: Job) -> None:
        def report(progress: Progress) -> None:
            if job.cancelled:
                raise Cancelled
            self.progressed.emit(job, progress)

        try:
            report(Progress(0.0, ""))
            self._ended.emit(job, job.work(report), None)
        except Exception as error:
            self._ended.emit(job, None, error)

    def _deliver(self, job: Job, value: object, error: Exception | None) -> None:
        if job not in self.jobs:
            return
        self.jobs.remove(job)
        if error is None and job.then is not None:
            try:
                job.then(value)
            except Exception as fault:
                error = fault
        self.finished.emit(job)
        if isinstance(error, InputError | OSError):
            self.failed.emit(str(error))
        elif isinstance(error, MemoryError):
            self.failed.emit("There is not enough memory for that. Try a smaller canvas or smaller sources.")
        elif error is not None and not isinstance(error, Cancelled):
            self.faulted.emit(error)
