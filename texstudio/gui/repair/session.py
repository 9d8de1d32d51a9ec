"""Repair's session, which keeps the rasters that the canvas draws."""

from collections.abc import Callable

from PySide6.QtCore import Signal

from texstudio.core.boxes import Box, whole
from texstudio.core.run import OnProgress
from texstudio.document.repair.display import RepairSnapshot, redraw, take_repair_snapshot
from texstudio.document.repair.document import RepairDocument
from texstudio.engines.methods import engine_of
from texstudio.gui.canvas.previews import previewing
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.compiler import Compiler
from texstudio.gui.session import Chore, Session
from texstudio.gui.widgets.controls import NumberSlider
from texstudio.gui.worker import Job, Kind, Worker

Taken = tuple[RepairSnapshot, dict[str, Raster]]  # with the rasters that are new all over


class RepairSession(Session[RepairDocument]):
    replaced_photo = Signal()  # by another one, or one of another size

    # From the first `changed` on:
    state: RepairSnapshot
    rasters: dict[str, Raster]

    def __init__(self, worker: Worker, compiler: Compiler) -> None:
        super().__init__(worker, compiler)
        self.drafts: list[Raster] = []  # while there are any, the raster "after" is out of date
        self.in_view: Box | None = None
        self._requests = 0
        worker.submitting.connect(self._note_request)

    @property
    def is_settled(self) -> bool:
        """Whether nothing that the user asked for is still on the way."""
        return all(job.kind is Kind.CATCH_UP for job in self.worker.jobs)

    def keep_shown(self, slider: NumberSlider, read: Callable[[RepairSnapshot], float | None]) -> None:
        """Have a slider follow Undo and the like, but not while its own change is on the way.

        It is disabled while `read` gives None.
        """

        def show() -> None:
            if self.state is not None and self.is_settled:
                slider.setEnabled((value := read(self.state)) is not None)
                if value is not None and value != slider.value():
                    slider.show_value(value)

        self.worker.finished.connect(show)

    def _snapshot(self, document: RepairDocument) -> Taken:
        snapshot = take_repair_snapshot(document, self.in_view)
        return snapshot, {
            name: Raster(pixels).prepared()
            for name, pieces in snapshot.pieces.items()
            for box, pixels in pieces
            if box == whole(snapshot.shape)
        }

    def _note_request(self, job: Job) -> None:
        self._requests += job.kind is not Kind.CATCH_UP

    def _chore(self) -> Chore | None:
        """Each request makes it give way, and so is a reason to try again."""
        return Chore("Drawing", redraw, ("redraw", self._requests)) if self.state.is_drafted else None

    def await_engine(self, progress: OnProgress) -> None:
        self.compiler.wait(progress, "repair", engine_of(self.document.method).name)

    def _reporter(self, progress: OnProgress) -> OnProgress:
        if engine_of(self.document.method).is_live:
            return progress
        return previewing(progress, self.document.photo.original.profile, self.previewed.emit)

    def _show(self, taken: Taken, is_new_document: bool) -> RepairSnapshot:
        self.state, fresh = taken
        self.rasters = fresh if is_new_document else self.rasters | fresh
        for name, raster in self.rasters.items():
            for box, pixels in () if name in fresh else self.state.pieces[name]:
                raster.pixels[box] = pixels
                raster.refresh(box)
        if self.state.drafts or not self.state.is_drafted:
            self.drafts = [Raster(pixels, box) for box, pixels in self.state.drafts]
        if "before" in fresh:
            self.replaced_photo.emit()
        return self.state
