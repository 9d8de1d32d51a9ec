"""Structure's session: while the workspace is shown, whatever its views lack is worked out unasked."""

import time
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal

from texstudio.core.run import OnProgress, Progress
from texstudio.document.structure.display import TASKS, StudySnapshot, Task, take_study_snapshot
from texstudio.document.structure.document import StructureDocument
from texstudio.document.structure.syntheses import LEARNED, Order
from texstudio.gui.canvas.previews import PREVIEW_EVERY
from texstudio.gui.session import Chore, Session, Then
from texstudio.gui.worker import Kind

_TITLES = {
    Task.MEASURE: "Measuring",
    Task.CLASSIFY: "Classifying",
    Task.SEGMENT: "Labelling",
    Task.INSPECT: "Inspecting",
    Task.MAP: "Mapping",
    Task.LEARN: "Learning",
    Task.MODEL: "Learning",
    Task.TRAIN: "Training",
    Task.SYNTHESIZE: "Synthesizing",
}


class StructureSession(Session[StructureDocument]):
    found = Signal(Task, object)  # a task, and its map, nodes or syntheses so far
    state: StudySnapshot | None

    @property
    def is_learning(self) -> bool:
        return any(job.key in (Task.LEARN, Task.INSPECT) for job in self.worker.jobs)

    def change(
        self, change: Callable[[StructureDocument], object], then: Then | None = None, waits: bool = False
    ) -> None:
        """A quick edit, to which the work in the background gives way."""
        self._tried.clear()
        self.edit("Changing", lambda study, _: change(study), then, waits=waits, cancellable=False)

    def work_out(self, task: Task) -> None:
        """Do one of the `TASKS` now, and the others after it."""
        self._tried.clear()
        self._start(self._chore_of(task))

    def when_done(self, task: Task | None, then: Callable[[], object]) -> None:
        """Finish one of the `TASKS`, or none, and then call `then`. The other tasks give way."""

        def finish(_: object) -> None:
            then()
            if is_held_up:
                self._tried.clear()  # what gave way resumes

        if task is Task.MODEL and self.state and not self.state.choices.parents:
            task = Task.LEARN  # which may be under way
        is_held_up = any(job.key in TASKS and job.key is not task for job in self.worker.jobs)
        self.edit(
            _TITLES[task] if task else "Exporting",
            partial(self._do, task),
            finish,
            needs_engine=True,
            waits=not is_held_up,
        )

    def synthesize(self, order: Order) -> None:
        def work(study: StructureDocument, progress: OnProgress) -> None:
            self.compiler.wait(progress, "structure", "resample")
            if order.basis == LEARNED:  # here, so that the tree is seen to grow
                self._do(Task.LEARN, study, progress)
            study.synthesize(order, self._streaming(Task.SYNTHESIZE, progress))

        self._tried.clear()
        # A tree that is growing may finish first, or it would have to start again.
        waits = order.basis == LEARNED and self.is_learning
        self.edit(_TITLES[Task.SYNTHESIZE], work, kind=Kind.RUN, needs_engine=True, waits=waits)

    def await_engine(self, progress: OnProgress) -> None:
        self.compiler.wait(progress, "structure")

    def _chore(self) -> Chore | None:
        missing = self.state.missing if self.state else []
        return self._chore_of(missing[0]) if missing and self._tried.isdisjoint(missing) else None

    def _chore_of(self, task: Task) -> Chore:
        return Chore(_TITLES[task], partial(self._do, task), task, needs_engine=True)

    def _do(self, task: Task | None, study: StructureDocument, progress: OnProgress) -> None:
        if task is not None:
            TASKS[task](study, self._streaming(task, progress))

    def _streaming(self, task: Task, progress: OnProgress) -> OnProgress:
        due = 0.0

        def report(step: Progress) -> None:
            nonlocal due
            progress(Progress(step.fraction, ""))  # its stage would only repeat the title
            if step.found is not None and time.monotonic() >= due:
                self.found.emit(task, step.found)
                due = time.monotonic() + PREVIEW_EVERY

        return report

    def _snapshot(self, document: StructureDocument) -> StudySnapshot:
        return take_study_snapshot(document)

    def _show(self, taken: StudySnapshot, is_new_document: bool) -> StudySnapshot:
        if self.state is None or taken.choices is not self.state.choices:
            self._tried.clear()
        return taken
