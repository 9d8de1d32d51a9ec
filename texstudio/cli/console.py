"""Running with no console, as after a double click on Windows. The standard streams are then None."""

import ctypes
import io
import sys
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout

from texstudio.files import fault_log

_ERROR_ICON = 0x10


def run_unseen(main: Callable[[], int]) -> int:
    """Give `main` streams to write to. If it fails, show why, or a double click would seem to do nothing."""
    said = io.StringIO()
    try:
        with redirect_stdout(sys.stdout or io.StringIO()), redirect_stderr(said):
            status = main()
    except Exception as error:
        where = fault_log.record(error, fault_log.log_path())
        _show(f"Texture Studio has stopped through a fault ({error!r:.300}). {where}")
        return 1
    if status and (lines := said.getvalue().splitlines()):
        _show(lines[-1].removeprefix("texstudio: "))
    return status


def _show(sentence: str) -> None:
    """Without Qt, which may be what has failed."""
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, sentence, "Texture Studio", _ERROR_ICON)
