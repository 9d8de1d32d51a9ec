"""Blend's session: previews follow the hand, and once it rests the picture and its entropy catch up."""

from collections import deque
from collections.abc import Callable

from PySide6.QtCore import Signal

from texstudio.core.run import OnProgress, Progress
from texstudio.document.blend.display import BlendSnapshot, Frame, take_blend_snapshot
from texstudio.document.blend.document import BlendDocument
from texstudio.document.blend.ratios import Ratios
from texstudio.gui.compiler import Compiler
from texstudio.gui.session import Chore, Session
from texstudio.gui.worker import Job, Kind, Worker


class BlendSession(Session[BlendDocument]):
    previewed = Signal(Frame)
    settled = Signal(BlendSnapshot)  # as `changed`, but never while the controls are ahead of the document
    state: BlendSnapshot | None

    def __init__(self, worker: Worker, compiler: Compiler) -> None:
        super().__init__(worker, compiler)
        self.plotted = 0  # the source whose curve is wanted
        self._shows_entropy = False
        self._frame: Frame | None = None  # the worker's own
        self._wanted: deque[Ratios] = deque(maxlen=1)
        self._is_sliding = False
        self.interrupting.connect(self._tried.clear)

    def slide(self, ratios: Ratios) -> None:
        """Preview the newest ratios next. The preview under way is finished, so a drag never starves."""

        def preview(progress: OnProgress) -> Frame | None:
            if not self._wanted:
                return None
            self.await_engine(progress)
            self.document.prepare(progress)  # first, since the hand moves on meanwhile
            if not self.document.fits(newest := self._wanted.pop()):
                return None
            return Frame(self.document.preview(newest), self.document.recipe)

        self._is_sliding = True
        self._wanted.append(ratios)
        self.worker.make_way()
        self.worker.submit(Job(preview, self._show_preview_frame, "Blending"))

    def set_ratios(self, ratios: Ratios) -> None:
        """End a slide, or make one in a single move."""
        self._is_sliding = False
        self.edit("Blending", lambda blending, _: blending.set_ratios(ratios), cancellable=False)

    def remake(self, title: str, edit: Callable[[BlendDocument, OnProgress], object], key: str = "") -> None:
        """An edit that makes a new picture."""
        self.edit(title, edit, key=key, needs_engine=True)

    def set_polished(self, is_polished: bool) -> None:
        self.edit("Blending", lambda blending, _: blending.set_polished(is_polished), cancellable=False)

    def show_entropy(self, is_shown: bool) -> None:
        """It is measured only while it is on show."""
        self._shows_entropy = is_shown
        self.plot(self.plotted)

    def plot(self, source: int) -> None:
        self.plotted = source
        self._tried.clear()
        self._catch_up()

    def await_engine(self, progress: OnProgress) -> None:
        self.compiler.wait(progress, "patch", "universal")

    def complete(self, progress: OnProgress) -> None:
        if self.document.state.outcome is None and not self.document.is_untouched_sample:
            self.await_engine(progress)
            self.document.finish(progress)
            self.publish()

    def _show_preview_frame(self, frame: Frame | None) -> None:
        if frame is not None:
            self.previewed.emit(frame)

    def _settle(self) -> None:
        is_ahead = self._is_sliding or any(job.kind is not Kind.CATCH_UP for job in self.worker.jobs)
        if self.state is not None and self._is_watched and not is_ahead:
            self.settled.emit(self.state)
            self._catch_up()

    def _chore(self) -> Chore | None:
        if self.state is None or self._is_sliding:
            return None
        if not self.state.frame:
            return Chore("Blending", BlendDocument.finish, needs_engine=True)
        missing = self.state.unmeasured(self.plotted) if self._shows_entropy else []

        def measure(blending: BlendDocument, progress: OnProgress) -> None:
            for index, ratios in enumerate(missing):
                blending.measure(ratios, _held_at(index / len(missing), progress))
                self.publish()

        return Chore("Measuring the entropy", measure, needs_engine=True) if missing else None

    def _snapshot(self, document: BlendDocument) -> BlendSnapshot:
        snapshot = take_blend_snapshot(document, self._frame)
        self._frame = snapshot.frame
        return snapshot


def _held_at(fraction: float, progress: OnProgress) -> OnProgress:
    """For one of many small steps, which can be cancelled but should not send the bar back."""
    return lambda _: progress(Progress(fraction, ""))
