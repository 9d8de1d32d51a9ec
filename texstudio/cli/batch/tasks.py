"""The same work on many files, here or on a cluster, with a ledger of what is finished."""

import hashlib
import json
import logging
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, as_completed
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from texstudio.core.errors import InputError
from texstudio.files.atomic import cause_of, digest_of, writing

_CONNECT_SECONDS = 5
_RETRIES = 2


@dataclass(frozen=True)
class Task:
    """One file's share of a batch."""

    source: Path
    extras: tuple[Path | None, ...] = ()  # whatever else it reads, such as masks or maps
    outputs: tuple[Path, ...] = ()  # the first is always written, and the rest may be

    @property
    def inputs(self) -> list[Path]:
        return [self.source, *filter(None, self.extras)]

    def absolute(self) -> "Task":
        """The same task, for a worker whose current folder is not ours."""
        extras = tuple(path and path.absolute() for path in self.extras)
        return replace(
            self,
            source=self.source.absolute(),
            extras=extras,
            outputs=tuple(map(Path.absolute, self.outputs)),
        )


@dataclass(frozen=True)
class Outcome:
    found: Any = None  # what the work returned, which JSON must be able to hold
    notes: Sequence[str] = ()
    failure: str | None = None


def run_tasks(
    executor: Executor, attempt: Callable[[Task], Outcome], tasks: Iterable[Task]
) -> Iterator[tuple[Task, Outcome]]:
    """Each task with its outcome, as soon as it has one. A task that raises stops no other."""
    waiting: dict[Future[Outcome], Task] = {}
    for task in tasks:
        future = executor.submit(attempt, task)
        if future.done():
            yield task, _outcome(future)
        else:
            waiting[future] = task
    for future in as_completed(waiting):
        yield waiting[future], _outcome(future)


def _outcome(future: Future[Outcome]) -> Outcome:
    if future.cancelled():
        return Outcome(failure="The scheduler dropped it, or was lost; run the command again.")
    error = future.exception()
    if isinstance(error, MemoryError):
        return Outcome(failure="There is not enough free memory.")
    if isinstance(error, OSError):
        return Outcome(failure=f"The system refused: {cause_of(error)}.")
    return future.result() if error is None else Outcome(failure=f"{type(error).__name__}: {error}")


class LocalExecutor(Executor):
    """One task at a time, on the calling thread.

    The engines use every core already, and Ctrl+C reaches no other thread, least of all one that compiles.
    """

    def submit(self, work: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            future.set_result(work(*arguments, **keywords))
        except Exception as error:
            if is_interrupt(error):
                raise KeyboardInterrupt from error
            future.set_exception(error)
        return future


def is_interrupt(error: BaseException | None) -> bool:
    """Ctrl+C during a kernel can come out of numba as the cause of a SystemError."""
    return error is not None and (isinstance(error, KeyboardInterrupt) or is_interrupt(error.__cause__))


@contextmanager
def cluster_executor(address: str, tell: Callable[[str], None]) -> Iterator[Executor]:
    """The Dask cluster whose scheduler is at `address`. Leaving drops the tasks that have not started."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            "--scheduler needs Dask; install the extra with pip install '.[cluster]'."
        ) from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Dask has many types for a bad address, and for a server of another kind
        raise InputError(
            f"No Dask scheduler answers at {address!r}; give the address that `dask scheduler` prints."
        ) from error
    with _without_logs(), closing(client):
        if not client.nthreads():
            tell(f"The scheduler has no workers yet. Waiting for `dask worker {address}`...")
        yield client.get_executor(pure=False, retries=_RETRIES)


@contextmanager
def _without_logs() -> Iterator[None]:
    """Dask logs tracebacks on Ctrl+C and on a lost scheduler. The outcomes say all that matters."""
    earlier = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(earlier)


class Ledger:
    """Which tasks are finished, and from what. A line is appended for each, so a kill loses at most one.

    `recipe` is text that differs whenever the options would give other results.
    """

    def __init__(self, path: Path, recipe: str, tasks: Iterable[Task]) -> None:
        self._path = path
        self._prints = {task: fingerprint(recipe + _roles(task), task.inputs) for task in tasks}
        self.finished: dict[Task, Any] = {}  # with what each found
        lines = self._read()
        for task, current in self._prints.items():
            _, earlier, written, found = lines.get(_key(task), (None, None, None, None))
            if current and current == earlier and _written(task) == written:
                self.finished[task] = found
            else:  # forget it before its outputs change, in case this run is stopped just then
                lines.pop(_key(task), None)
        with writing(path) as file:
            file.writelines(map(_line, lines.values()))

    def record(self, task: Task, found: Any) -> None:
        # A line that cannot be written only means that a rerun does the task again.
        with suppress(OSError), self._path.open("ab") as file:
            file.write(_line([_key(task), self._prints[task], _written(task), found]))

    def _read(self) -> dict[str, list[Any]]:
        lines = {}
        with suppress(OSError):
            for text in self._path.read_bytes().splitlines():
                with suppress(ValueError, TypeError):  # cut short by a kill
                    key, earlier, written, found = json.loads(text)
                    lines[key] = [key, earlier, written, found]
        return lines


def fingerprint(recipe: str, paths: Iterable[Path]) -> str | None:
    """A digest of the recipe and of the files' names and contents, or None if one cannot be read."""
    parts = [recipe]
    for path in paths:
        if (digest := digest_of(path)) is None:
            return None
        parts += path.name, digest
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _roles(task: Task) -> str:
    """What each input is for, and where any outputs go that do not lie beside the first."""
    roles = [path and ("itself" if path == task.source else "another") for path in task.extras]
    elsewhere = [os.path.realpath(path) for path in task.outputs if path.parent != task.outputs[0].parent]
    return repr((roles, elsewhere))


def _key(task: Task) -> str:
    return task.outputs[0].name if task.outputs else str(task.source)


def _written(task: Task) -> list[str]:
    return [path.name for path in task.outputs if path.is_file()]


def _line(entry: list[Any]) -> bytes:
    return f"{json.dumps(entry)}\n".encode()
