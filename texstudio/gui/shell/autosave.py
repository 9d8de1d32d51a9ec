"""Keeping unsaved work on disk, and offering it back after a crash.

A stroke must never wait for this. So the worker only hands over its documents, in a pause. A second thread
copies their pixels, and throws the copy away if the worker has been given any job meanwhile.
Only where no pause is in sight, as before a slow method runs, does the worker make the copy itself.
"""

import json
import os
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import copy
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from texstudio.core.run import OnProgress
from texstudio.document.project import SUFFIX, Packed, Project, pack_project, write_packed
from texstudio.files.atomic import writing
from texstudio.gui.shell.projects import Origin, ProjectCommands
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.dialogs import Answer
from texstudio.gui.worker import Job, Kind, Worker

_WORK = f"work{SUFFIX}"


class Slot:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.work, self._origin = folder / _WORK, folder / "origin.json"
        self._older_origin = folder / "origin.txt"  # the first release kept only the project's path
        self._lock = QLockFile(f"{folder}.lock")
        self._lock.setStaleLockTime(0)  # stale only when its process has gone, however old it is

    @classmethod
    def new_in(cls, root: Path) -> "Slot":
        """Nothing is made on disk until there is work to keep."""
        return cls(root / secrets.token_hex(8))

    @property
    def origin(self) -> Origin:
        with suppress(OSError, ValueError, TypeError):
            path, digest, photo = json.loads(self._origin.read_bytes())
            return Origin(path and Path(path), digest, photo and Path(photo))
        with suppress(OSError, ValueError):
            if name := os.fsdecode(self._older_origin.read_bytes()):
                return Origin(Path(name))
        return Origin()

    @property
    def kept_at(self) -> datetime:
        return datetime.fromtimestamp(self.work.stat().st_mtime)

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def keep(self, packed: Packed, origin: Origin) -> None:
        self._folder.parent.mkdir(0o700, parents=True, exist_ok=True)
        if not self.claim():
            raise OSError(f"Cannot write in {self._folder.parent}.")
        self._folder.mkdir(exist_ok=True)
        self.remove_drafts()
        path, photo = (each and str(each.absolute()) for each in (origin.path, origin.photo))
        with writing(self._origin) as file:
            file.write(json.dumps([path, origin.digest, photo]).encode())
        write_packed(self.work, packed)

    def remove_drafts(self) -> None:
        """Those of autosaves that were cut short. Each may be as large as the project."""
        with suppress(OSError):
            for file in set(self._folder.iterdir()) - {self.work, self._origin, self._older_origin}:
                file.unlink()

    def discard(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
        self.release()


def abandoned_slots(root: Path) -> Iterator[Slot]:
    """Those with work whose program has gone, the latest first. Each comes claimed."""
    try:
        folders = sorted(root.glob("[0-9a-f]" * 16), key=lambda each: -each.stat().st_mtime)
    except OSError:
        return
    for slot in filter(Slot.claim, map(Slot, folders)):
        if slot.work.exists():
            slot.remove_drafts()
            yield slot
        else:
            slot.discard()  # it died during its first autosave


DELAY_MS = 20_000  # from the first change that is not yet kept
_RETRY_MS = 500
_PATIENCE = 20  # retries, after which it stops waiting for a pause


class Autosave(QObject):
    kept = Signal()
    failed = Signal(str)  # once, until it works again
    faulted = Signal(Exception)

    def __init__(self, window: QWidget, project: ProjectCommands, worker: Worker, root: Path) -> None:
        super().__init__(window)
        self._window, self._project, self._worker, self._root = window, project, worker, root
        self._sessions = project.sessions
        self._slot = Slot.new_in(root)
        self._is_slot_used = self._has_failed = False
        self._retries = 0
        self._in_line: Job | None = None
        self._writer = Worker(self)
        self._writer.failed.connect(self._report)
        self._writer.faulted.connect(self.faulted)
        self._writer.faulted.connect(lambda _: self._report("It met a fault in Texture Studio."))
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._start)
        worker.submitting.connect(self._go_before)
        for session in self._sessions.values():
            session.changed.connect(self._follow)

    def offer_recovery(self) -> None:
        for slot in abandoned_slots(self._root):
            answer = dialogs.ask_in_words(
                self._window,
                f"Texture Studio ended with unsaved changes to {slot.origin.name}. "
                f"Recover them, as they were on {slot.kept_at:%d %B at %H:%M}?",
                {Answer.Open: "Recover", Answer.Discard: "Discard", Answer.Cancel: "Later"},
            )
            if answer == Answer.Open:
                self._project.recover(slot.work, slot.origin, partial(self._take_over, slot))
                return
            if answer == Answer.Discard:
                slot.discard()
            slot.release()

    def keep_now(self) -> bool:
        """Without waiting for a pause. Returns whether there is anything to keep."""
        if self._project.is_modified and self._in_line not in self._worker.jobs:
            self._copy_in_turn()
        return self._project.is_modified

    def discard(self) -> None:
        """The work is saved, or given up."""
        self._timer.stop()
        self._retries = 0
        if self._is_slot_used:
            self._is_slot_used, slot = False, self._slot
            self._writer.submit(Job(lambda _: slot.discard(), cancellable=False))

    def close(self) -> None:
        """What was not discarded is offered at the next start."""
        self._timer.stop()
        self._writer.close()
        self._slot.release()

    def _take_over(self, slot: Slot) -> None:
        self.discard()
        self._slot, self._is_slot_used = slot, True

    def _follow(self) -> None:
        if not self._project.is_modified:
            self.discard()
        elif not self._timer.isActive():
            self._timer.start(DELAY_MS)

    def _go_before(self, job: Job) -> None:
        if job.kind is Kind.RUN:  # it may take hours
            self._copy_in_turn()

    def _start(self) -> None:
        jobs = self._worker.jobs
        is_stroking = any(session.is_stroking for session in self._sessions.values())
        if not (jobs or self._writer.jobs or is_stroking):
            self._copy_in_pause()
            return
        self._timer.start(_RETRY_MS)
        self._retries += 1
        is_in_use = is_stroking or any(job.kind in (Kind.STROKE, Kind.RUN) for job in jobs)
        if self._retries > _PATIENCE and not (is_in_use or self._writer.jobs or self._in_line in jobs):
            self._copy_in_turn()

    def _copy_in_pause(self) -> None:
        turn = self._worker.submitted + 1

        def write(project: Project) -> None:
            self._write(partial(self._copy_unless_torn, project, turn))

        self._worker.submit(Job(self._hand_over, write, "Autosaving", Kind.CATCH_UP))

    def _copy_in_turn(self) -> None:
        def work(progress: OnProgress) -> Packed | None:
            is_unsaved = any(each.document.history.modified for each in self._sessions.values())
            return _copy_of(self._hand_over(progress)) if is_unsaved else None

        self._in_line = Job(work, lambda packed: self._write(lambda: packed), "Autosaving")
        self._worker.submit(self._in_line)

    def _hand_over(self, progress: OnProgress) -> Project:
        """On the worker. Shallow copies, so that no later edit leaves the other thread anything to grow."""
        for session in self._sessions.values():
            session.complete(progress)
        documents = {name: copy(each.document) for name, each in self._sessions.items()}
        return Project(documents, self._project.workspace)

    def _write(self, take_copy: Callable[[], Packed | None]) -> None:
        slot, origin = self._slot, self._project.origin

        def write(_: OnProgress) -> bool:
            if packed := take_copy():
                slot.keep(packed, origin)
            return packed is not None

        self._in_line = None
        if self._project.is_modified:
            self._timer.stop()
            self._is_slot_used = True
            self._writer.submit(Job(write, self._finish))

    def _copy_unless_torn(self, project: Project, turn: int) -> Packed | None:
        """On the second thread. None if an edit may have torn the copy."""
        try:
            packed = _copy_of(project)
        except Exception:
            if self._worker.submitted == turn:
                raise
            return None
        return packed if self._worker.submitted == turn else None

    def _finish(self, is_kept: bool) -> None:
        if is_kept:
            self._has_failed, self._retries = False, 0
            self.kept.emit()
        elif self._project.is_modified:
            self._timer.start(_RETRY_MS)

    def _report(self, sentence: str) -> None:
        if not self._has_failed:
            self.failed.emit(f"Autosave is not working, so save often. {sentence}")
        self._has_failed = True


def _copy_of(project: Project) -> Packed:
    manifest, arrays = pack_project(project)
    return manifest, {name: array.copy() for name, array in arrays.items()}
