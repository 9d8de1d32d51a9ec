"""What the window does after an unexpected error: it logs it, autosaves, and then says so."""

import logging
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from texstudio.files import fault_log
from texstudio.gui.shell.autosave import Autosave
from texstudio.gui.widgets import dialogs

_PATIENCE_MS = 10_000  # for the autosave, which may be what is broken


class Faults(QObject):
    _escaped = Signal(BaseException)

    def __init__(self, window: QWidget, autosave: Autosave | None, log: Path | None) -> None:
        super().__init__(window)
        self._window, self._autosave, self._log = window, autosave, log
        self._untold = ""  # the sentences that wait for the autosave
        self._places: set[object] = set()
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(partial(self._tell, False))
        self._escaped.connect(self._report_once, Qt.ConnectionType.QueuedConnection)
        if autosave:
            autosave.kept.connect(partial(self._tell, True))
            autosave.faulted.connect(self.record)

    @contextmanager
    def catching_all(self) -> Iterator[None]:
        """Hear too of errors that no job has caught: in a slot, an event's handler, or another thread."""
        usual = sys.excepthook, threading.excepthook
        sys.excepthook = lambda _, error, __: self._escaped.emit(error)
        threading.excepthook = lambda escaped: self._escaped.emit(escaped.exc_value)
        try:
            yield
        finally:
            sys.excepthook, threading.excepthook = usual

    def record(self, error: BaseException) -> str:
        logging.getLogger(__name__).error("An unexpected error", exc_info=error)
        return fault_log.record(error, self._log)

    def report(self, error: BaseException) -> None:
        where = self.record(error)
        if self._untold:  # most likely this one only follows from that
            return
        self._untold = f"That failed through a fault in Texture Studio ({error!r:.300}).\n\n{where}".strip()
        if self._autosave and self._autosave.keep_now():
            self._patience.start()
        else:
            self._tell(False)

    def _report_once(self, error: BaseException) -> None:
        """An error in drawing would otherwise come back as soon as its dialog was closed."""
        place = (
            type(error),
            *((each.filename, each.lineno) for each in traceback.extract_tb(error.__traceback__)),
        )
        if place not in self._places:
            self._places.add(place)
            self.report(error)

    def _tell(self, is_kept: bool) -> None:
        self._patience.stop()
        text, self._untold = self._untold, ""
        if not text:
            return
        if self._window.isWindowModified():
            kept = "Your work has been autosaved. Save it" if is_kept else "Save your work"
            text += f"\n\n{kept} under a new name."
        dialogs.tell(self._window, text, QMessageBox.Icon.Critical)
