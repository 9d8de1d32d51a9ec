"""The log of unexpected errors, for a person to send to whoever can mend them."""

import platform
import traceback
from contextlib import suppress
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

import platformdirs

_MOST_BYTES = 2**20


def log_path() -> Path:
    return platformdirs.user_log_path("texture-studio", False) / "faults.log"


def record(error: BaseException, path: Path | None) -> str:
    """Add the error to the log at `path`. Returns a sentence that names it, or "" if it cannot be written."""
    if path is None:
        return ""
    heading = (
        f"{datetime.now():%Y-%m-%d %H:%M:%S}  Texture Studio {version('texstudio')}, "
        f"Python {platform.python_version()}, {platform.platform()}"
    )
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _MOST_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as file:
            print(heading, "".join(traceback.format_exception(error)), sep="\n", file=file)
        return f"The details are in {path}."
    return ""
