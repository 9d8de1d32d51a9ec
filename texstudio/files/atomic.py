"""Opening files, so that a failure is one sentence and never harms an older file."""

import errno
import hashlib
import os
import re
import secrets
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from itertools import count
from pathlib import Path
from reprlib import repr as brief
from typing import BinaryIO

from texstudio.core.errors import InputError
from texstudio.files.names import fitted

AnyPath = str | os.PathLike[str]

_DRAFT_NAME = re.compile(r"\.texstudio-[0-9a-f]{16}\.tmp")
_STALE_AFTER_SECONDS = 24 * 3600  # a younger draft may belong to a program that is still running
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.5)  # seconds between tries, while another program holds a file


@dataclass(frozen=True)
class _Draft:
    name: AnyPath  # as it was given, for messages
    file: Path
    target: Path


_waiting: ContextVar[list[_Draft] | None] = ContextVar("drafts", default=None)
_guard: ContextVar[Callable[[Path, Path], None] | None] = ContextVar("guard", default=None)


def check_path(path: object) -> str:
    name = os.fspath(path) if isinstance(path, str | os.PathLike) else None
    if not isinstance(name, str) or "\0" in name:
        raise InputError(f"path is {brief(path)}; give a file's name, as a string or a Path.")
    return name


def cause_of(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


@contextmanager
def explained(verb: str, path: AnyPath) -> Iterator[None]:
    """Turn what the system refuses into a sentence such as "Cannot write a.png: no space left on device"."""
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot {verb} {path}: {cause_of(error)}.") from error


@contextmanager
def reading(path: AnyPath) -> Iterator[BinaryIO]:
    path = check_path(path)
    with explained("read", path):
        if Path(path).is_dir():
            raise InputError(f"Cannot read {path}: it is a folder; choose a file.")
        with Path(path).open("rb") as file:
            yield file


@contextmanager
def writing(path: AnyPath) -> Iterator[BinaryIO]:
    """Yield a new file, which takes the place of `path` only once it is whole."""
    with _drafts() as drafts, explained("write", path), ExitStack() as on_failure:
        target = _target(path)
        _clear_stale_drafts(target.parent)
        draft = _new_name_beside(target)
        on_failure.callback(_discard, draft)
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # there is no older file, or the disk has no permissions
            shutil.copymode(target, draft)
        drafts.append(_Draft(path, draft, target))
        on_failure.pop_all()


@contextmanager
def all_or_none() -> Iterator[None]:
    """Hold back all that this thread writes through `writing`, and put it in place at the end, in order.

    After any failure, every older file is as it was. A block inside another joins the outer one.
    """
    with _drafts() as drafts:
        token = _waiting.set(drafts)
        try:
            yield
        finally:
            _waiting.reset(token)


@contextmanager
def guarded(check: Callable[[Path, Path], None]) -> Iterator[None]:
    """Show `check` each new file of this thread, with the path that it is about to take. It may raise."""
    token = _guard.set(check)
    try:
        yield
    finally:
        _guard.reset(token)


def check_writable(path: AnyPath) -> None:
    """Fail now, rather than after long work, if `writing(path)` is bound to."""
    with explained("write", path):
        trial = _new_name_beside(_target(path))
        trial.touch(exist_ok=False)  # on Windows, `os.access` calls every folder writable
        _discard(trial)


def digest_of(path: Path) -> str | None:
    """It tells whether a file has changed, as its time does not. None if it cannot be read."""
    with suppress(OSError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return None


@contextmanager
def _drafts() -> Iterator[list[_Draft]]:
    """The list that `all_or_none` is gathering, or else a new one that is put in place on leaving."""
    if (outer := _waiting.get()) is not None:
        yield outer
        return
    drafts: list[_Draft] = []
    try:
        yield drafts
        if check := _guard.get():
            for draft in drafts:
                check(draft.file, draft.target)
        _put_in_place(drafts)
    finally:
        for draft in drafts:
            _discard(draft.file)


def _put_in_place(drafts: list[_Draft]) -> None:
    spares: list[Path] = []
    try:
        with ExitStack() as undo:
            for draft in drafts:
                with explained("write", draft.name):
                    spare = None
                    if draft is not drafts[-1] and draft.target.exists():
                        spares.append(spare := _new_name_beside(draft.target))
                        _link_or_copy(draft.target, spare)
                    _replace(draft.file, draft.target)
                undo.callback(_take_back, draft, spare)
            undo.pop_all()
    except InputError as error:
        if _is_held(error.__cause__):
            raise _held_error(draft, drafts) from error.__cause__
        raise
    finally:
        for spare in spares:
            _discard(spare)
    for folder in {draft.target.parent for draft in drafts}:
        _sync_folder(folder)


def _take_back(draft: _Draft, spare: Path | None) -> None:
    with suppress(OSError):
        _link_or_copy(draft.target, draft.file)  # it may be wanted yet
    with explained("restore", draft.name):
        if spare:
            _replace(spare, draft.target)
        else:
            draft.target.unlink()


def _replace(new: Path, target: Path) -> None:
    """Windows refuses this while a virus scanner or a sync client has either file open."""
    for pause in _PAUSES:
        try:
            new.replace(target)
            return
        except OSError as error:
            if not _is_held(error):
                raise
        time.sleep(pause)
    new.replace(target)


def _is_held(error: BaseException | None) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.EACCES, errno.EBUSY)


def _held_error(refused: _Draft, drafts: list[_Draft]) -> InputError:
    """The work is not thrown away: each draft gets a name that a person can find and open."""
    kept = []
    for draft in drafts:
        stem, suffix = draft.target.stem, draft.target.suffix
        names = (draft.target.with_name(fitted(stem, f" (new {number}){suffix}")) for number in count(1))
        with suppress(OSError):
            _link_or_copy(draft.file, name := next(each for each in names if not each.exists()))
            kept.append(name.name)
    where = f" What was to be written is beside it, as {', '.join(kept)}." if kept else ""
    return InputError(f"Cannot replace {refused.name}: another program holds it; close that one.{where}")


def _link_or_copy(file: Path, name: Path) -> None:
    try:
        os.link(file, name)
    except OSError:  # FAT and many network disks have no links
        shutil.copy2(file, name)


def _new_name_beside(target: Path) -> Path:
    return target.with_name(f".texstudio-{secrets.token_hex(8)}.tmp")


def _discard(draft: Path) -> None:
    with suppress(OSError):  # it is gone, or else will be cleared once it is stale
        draft.unlink()


@cache  # once for each folder, or a batch would list it for every file
def _clear_stale_drafts(folder: Path) -> None:
    """A program that is killed while writing leaves its draft behind."""
    with suppress(OSError):
        for file in folder.iterdir():
            if (
                _DRAFT_NAME.fullmatch(file.name)
                and time.time() - file.lstat().st_mtime > _STALE_AFTER_SECONDS
            ):
                _discard(file)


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
