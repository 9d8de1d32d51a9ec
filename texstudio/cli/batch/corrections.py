"""Keeping a batch from replacing what a person has made or corrected.

A batch replaces only what a batch wrote. Beside its outputs, a hidden folder has a note for each, with the
digests of all that was written under that name. The note is made first, and by whichever machine writes the
file, so neither a kill nor a cluster can leave an output that seems to be a person's.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from texstudio.core.errors import InputError
from texstudio.files.atomic import digest_of, explained, guarded
from texstudio.files.names import fitted

NOTES = ".texstudio-written"


@contextmanager
def sparing_corrections(outputs: Iterable[Path]) -> Iterator[None]:
    """Whatever this thread writes is checked. So are `outputs` now, in order not to work for nothing."""
    for path in (Path(os.path.realpath(each)) for each in outputs):
        if known := _written_as(path):
            _check(path, known)
    with guarded(_admit):
        yield


def _admit(new: Path, target: Path) -> None:
    digest, known = digest_of(new), _written_as(target)
    _check(target, {*known, digest})
    if digest not in known:
        with explained("write", note := _note_for(target)):
            note.parent.mkdir(exist_ok=True)
            with note.open("a", encoding="ascii") as file:
                file.write(f"\n{digest}")


def _check(path: Path, harmless: set[str | None]) -> None:
    if os.path.isfile(path) and digest_of(path) not in harmless:  # noqa: PTH113 - it must not raise
        why = (
            "has changed since a batch wrote it" if _written_as(path) else "is not known to be a batch's own"
        )
        raise InputError(f"{path} {why}, so it was kept; move or delete it to have it made again.")


def _written_as(path: Path) -> set[str | None]:
    try:
        return set(_note_for(path).read_text(encoding="latin-1").split())
    except OSError:
        return set()


def _note_for(path: Path) -> Path:
    return path.parent / NOTES / fitted(path.name, ".txt")  # or other programs would take it for a picture
