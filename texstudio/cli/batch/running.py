"""Running a command's work on one file or on many, and telling how it went."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from typer import Exit

from texstudio.cli.batch.corrections import sparing_corrections
from texstudio.cli.batch.tasks import Ledger, LocalExecutor, Outcome, Task, cluster_executor, run_tasks
from texstudio.cli.terminal import collected_notes, progress_bar, say
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress, Progress

Work = Callable[[Task, OnProgress | None], Any]  # all that a command does to one file


@dataclass
class Batch:
    tasks: list[Task] = field(default_factory=list)
    failures: dict[Path, str] = field(default_factory=dict)  # some are known before the work starts
    ledger: Path | None = None


def run_one(task: Task, prepare: Callable[[], Work], scheduler: str | None) -> Any:
    """Return what the work found, or raise why it failed."""
    with _executor(scheduler) as executor:
        work = prepare()
        if scheduler is None:
            with progress_bar() as progress:
                return work(task, progress)
        ((_, outcome),) = run_tasks(executor, partial(_attempt, work), [task.absolute()])
    for note in outcome.notes:
        say(note)
    if outcome.failure is not None:
        raise InputError(outcome.failure)
    return outcome.found


def run_folder(batch: Batch, work: Work, scheduler: str | None) -> None:
    """For work that leaves only files, and whose repr is its recipe.

    It may return a remark, such as "Copied unchanged". The summary lists the files under each remark.
    """
    with run_many(batch, lambda: work, work, scheduler) as found:
        for remark in sorted(set(filter(None, found.values()))):
            say(
                f"{remark}: {', '.join(sorted(task.source.name for task in found if found[task] == remark))}."
            )


@contextmanager
def run_many(
    batch: Batch, prepare: Callable[[], Work], recipe: object, scheduler: str | None
) -> Iterator[dict[Task, Any]]:
    """Yield what was found for each finished task, and then give the summary and the exit status.

    `prepare` is called only if there is work left. `recipe` holds every option that shapes a result.
    """
    failures = dict(batch.failures)
    with _executor(scheduler) as executor:
        ledger = batch.ledger and Ledger(batch.ledger, repr((_version(), recipe)), batch.tasks)
        found = dict(ledger.finished) if ledger else {}
        skipped, left = len(found), [task for task in batch.tasks if task not in found]
        for task, outcome in _outcomes(executor, prepare(), left) if left else ():
            if outcome.failure is not None:
                failures[task.source] = outcome.failure
            else:
                found[task] = outcome.found
                if ledger:
                    ledger.record(task, outcome.found)
            for note in outcome.notes:
                say(_about(task.source, note))
    yield found
    say(f"{len(found) - skipped} done, {skipped} finished earlier, {len(failures)} failed.")
    for source, failure in sorted(failures.items()):
        say(f"Failed: {_about(source, failure)}")
    if failures:
        raise Exit(1)


def _outcomes(executor: Executor, work: Work, tasks: Sequence[Task]) -> Iterator[tuple[Task, Outcome]]:
    """Run the tasks under one bar. Only a local task can move it before it ends."""
    local = isinstance(executor, LocalExecutor)
    sent = {task if local else task.absolute(): task for task in tasks}
    done = 0
    with progress_bar() as bar:

        def show(step: Progress | None = None) -> None:
            if bar:
                fraction = (done + (step.fraction if step else 0)) / len(sent)
                bar(Progress(fraction, f"{done} of {len(sent)} files"))

        show()
        attempt = partial(_attempt, partial(_sparingly, work), progress=show if bar and local else None)
        for task, outcome in run_tasks(executor, attempt, sent):
            yield sent[task], outcome
            done += 1
            show()


def _executor(scheduler: str | None) -> AbstractContextManager[Executor]:
    if scheduler == "":  # as from a shell variable that is not set
        raise InputError("--scheduler is empty; give the address that `dask scheduler` prints.")
    return nullcontext(LocalExecutor()) if scheduler is None else cluster_executor(scheduler, say)


def _sparingly(work: Work, task: Task, progress: OnProgress | None) -> Any:
    with sparing_corrections(task.outputs):
        return work(task, progress)


def _attempt(work: Work, task: Task, progress: OnProgress | None = None) -> Outcome:
    """Bad input is an outcome and not an error, because a cluster would try an error again."""
    with collected_notes() as notes:
        try:
            return Outcome(work(task, progress), notes)
        except InputError as error:
            return Outcome(None, notes, str(error))


def _about(source: Path, sentence: str) -> str:
    return sentence if str(source) in sentence else f"{source}: {sentence}"


def _version() -> str | None:
    """Another release may draw differently."""
    try:
        return version("texstudio")
    except PackageNotFoundError:
        return None
