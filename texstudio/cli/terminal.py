"""What the commands show. Findings go to standard output, and all else to standard error."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from texstudio.compiling import shipped
from texstudio.compiling.loading import numba
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress
from texstudio.files.atomic import cause_of
from texstudio.jobs.estimates import in_words

_SLOW_SECONDS = 45
_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


def say(sentence: str) -> None:
    notes = _notes.get()
    if notes is None:
        _say_now(sentence)
    else:
        notes.append(sentence)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """Keep what this thread says, so that a batch can tell which file it is about, and from any machine."""
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


def _say_now(sentence: str) -> None:
    if sys.stderr is None:  # `print` would take standard output instead
        return
    with suppress(OSError):  # there is nowhere left to say so
        print(f"texstudio: {plain(sentence)}", file=sys.stderr)


def show(finding: str) -> None:
    """Print a line, escaping what the output's encoding lacks, as standard error does by itself."""
    if sys.stdout is None:  # as under pythonw
        return
    encoding = sys.stdout.encoding or "utf-8"
    try:
        print(finding.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except OSError as error:
        with Path(os.devnull).open("w") as nowhere:  # or Python would try again as it exits, and complain
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        raise InputError(f"Cannot write to standard output: {cause_of(error)}.") from error


def plain(text: str) -> str:
    """One plain line, whatever control characters a file's name holds."""
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)


def warn_if_slow(seconds: float, quicker: str = "smaller pictures are much faster") -> None:
    if seconds > _SLOW_SECONDS:
        _say_now(f"This will take {in_words(seconds)}. Ctrl+C stops it; {quicker}.")


@contextmanager
def progress_bar() -> Iterator[OnProgress | None]:
    """Yield a `progress` callback that draws a bar, or None if no terminal would show it."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    event = numba().core.event
    why = " for a processor without AVX2" if shipped.is_processor_too_old() else ""
    with Progress(console=Console(stderr=True, soft_wrap=True), transient=True) as bar:
        task = bar.add_task("starting", total=1)

        class Compiling(event.Listener):  # type: ignore[name-defined]
            def on_start(self, started: Any) -> None:
                name = started.data["dispatcher"].__name__.strip("_")
                bar.update(task, description=f"Compiling{why}, on the first run only: {name}")

            def on_end(self, _: Any) -> None:
                pass

        with event.install_listener("numba:compile", Compiling()):
            yield lambda report: bar.update(task, completed=report.fraction, description=report.stage)
