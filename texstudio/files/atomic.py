"""Opening files, so that a failure is one sentence and never harms an older file."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from reprlib import repr as brief
from typing import BinaryIO

from texstudio.core.errors import InputError

AnyPath = str | os.PathLike[str]


def check_path(path: object) -> str:
    name = os.fspath(path) if isinstance(path, str | os.PathLike) else None
    if not isinstance(name, str) or "\0" in name:
        raise InputError(f"path is {brief(path)}; give a file's name, as a string or a Path.")
    return name


@contextmanager
def reading(path: AnyPath) -> Iterator[BinaryIO]:
    path = check_path(path)
    try:
        if Path(path).is_dir():
            raise InputError(f"Cannot read {path}: it is a folder; choose a file.")
        with Path(path).open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"Cannot read {path}: {_cause(error)}.") from error


@contextmanager
def writing(path: AnyPath) -> Iterator[BinaryIO]:
    """Yield a new file, which takes the place of `path` only once it is whole."""
    try:
        target = _target(path)
        draft = target.with_name(f".texstudio-{secrets.token_hex(8)}.tmp")
        try:
            with draft.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
            _sync_folder(target.parent)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {_cause(error)}.") from error


def check_writable(path: AnyPath) -> None:
    """Fail now, rather than after long work, if `writing(path)` is bound to."""
    try:
        _target(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {_cause(error)}.") from error


def _target(path: AnyPath) -> Path:
    target = Path(os.path.realpath(check_path(path)))  # write through a link, rather than replace it
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: its folder does not exist; create it or choose another.")
    if target.exists() and not target.is_file():
        raise InputError(f"Cannot write {path}: it is a folder or a device; give the name of a file.")
    if not all(os.access(each, os.W_OK) for each in (target.parent, target) if each.exists()):
        raise InputError(f"Cannot write {path}: it or its folder is read-only; choose another place.")
    return target


def _sync_folder(folder: Path) -> None:
    """So that the new name outlasts a power cut. Windows and some network drives cannot do this."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
