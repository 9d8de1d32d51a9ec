"""What the commands show. All of it goes to standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from texstudio.core.run import OnProgress

_SLOW_SECONDS = 45


def say(sentence: str) -> None:
    """Print one plain line, whatever control characters a file's name holds."""
    plain = "".join(each if each.isprintable() else repr(each)[1:-1] for each in sentence)
    print(f"texstudio: {plain}", file=sys.stderr)


def warn_if_slow(seconds: float) -> None:
    from texstudio.jobs.estimates import in_words  # loads numba, which the window starts without

    if seconds > _SLOW_SECONDS:
        say(f"This will take {in_words(seconds)}. Ctrl+C stops it; smaller pictures are much faster.")


@contextmanager
def progress_bar() -> Iterator[OnProgress | None]:
    """Yield a `progress` callback that draws a bar, or None if no terminal would show it."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("starting", total=1)
        yield lambda report: bar.update(task, completed=report.fraction, description=report.stage)
