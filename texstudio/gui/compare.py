"""The methods side by side on one input, with their times, and a sheet of them to export."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QGridLayout, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from texstudio import figures
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress, Progress
from texstudio.core.settings import Settings
from texstudio.document.comparison import (
    Comparison,
    Trial,
    export_sheet,
    load_kernels,
    settings_text,
    time_text,
)
from texstudio.document.previews import Preview
from texstudio.document.slow_runs import Estimate
from texstudio.engines.methods import engine_of
from texstudio.gui.canvas.previews import ColourBar, preview_rasters, previewing
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.session import Session
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import button, label
from texstudio.gui.worker import Job, Kind

MakeComparison = Callable[[Any, Sequence[Settings]], Comparison]  # from a workspace's document
COMPARE_TIP = "Run all the methods side by side on a small copy, each with its settings in the panel"


class Pane(QWidget):
    previewed = Signal(Preview)

    def __init__(self, name: str, details: str = "", with_heat: bool = False) -> None:
        super().__init__()
        self.name, self.time, self.canvas = label(name, "heading"), label(), Canvas()
        self.trial: Trial | None = None
        self._under: list[tuple[Raster, float]] = []
        self._with_heat, self._bar = with_heat, ColourBar(self.canvas)
        settings = label(details, "quiet")
        settings.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.canvas.setAccessibleName(name)
        self.canvas.setCursor(Qt.CursorShape.ArrowCursor)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(12)
        for column, each in enumerate((self.name, self.time, settings)):
            grid.addWidget(each, 0, column)
        grid.addWidget(self.canvas, 1, 0, 1, 3)
        grid.setColumnStretch(2, 1)
        grid.setRowStretch(1, 1)
        self.previewed.connect(self._show_preview)

    def show_input(self, rgba: np.ndarray, at_once: bool = True) -> None:
        self._under = [(Raster(rgba), 1.0)]
        self.canvas.show_rasters((rgba.shape[0], rgba.shape[1]), self._under if at_once else [])

    def show_result(self, outcome: Trial | str) -> None:
        """A trial, or why there is none."""
        self._bar.hide()
        if isinstance(outcome, str):
            self.time.setText(outcome)
            return
        self.trial = outcome
        self.time.setText(time_text(outcome.seconds))
        self.canvas.show_rasters(self.canvas.shape, [(Raster(outcome.picture), 1.0)])

    def _show_preview(self, preview: Preview) -> None:
        under = self._under if preview.box else []
        self.canvas.show_rasters(self.canvas.shape, [*under, *preview_rasters(preview, self._with_heat)])
        self._bar.setVisible(self._with_heat and preview.heat is not None)


class CompareDialog(QDialog):
    """The methods run one after another, so that each has the whole machine while it is timed."""

    def __init__(
        self,
        owner: QWidget,
        session: Session[Any],
        methods: Sequence[Settings],
        make: MakeComparison,
        with_heat: bool,
    ) -> None:
        super().__init__(owner)
        self._worker, self._methods = session.worker, methods
        self._panes_by_job: dict[Job, Pane] = {}
        self.setWindowTitle("Compare Methods")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(owner.window().size() * 0.94)
        self.description = label("Choosing a size…")
        self.description.setWordWrap(True)
        self.input = Pane("Input")
        self.panes = [Pane(engine_of(each).title, settings_text(each), with_heat) for each in methods]
        self._grid = QGridLayout()
        self._grid.setSpacing(12)
        self._arrange(2)
        for pane in (self.input, *self.panes):
            pane.canvas.view_changed.connect(partial(self._follow, pane.canvas))
        foot = QHBoxLayout()
        foot.addWidget(self.description, 1)
        tip = "Write the sources and each method's picture as one labelled sheet, or the times as CSV."
        self.export = button("Export Sheet…", tip, self._export, "export-variant")
        self.export.setEnabled(False)  # until all have run
        self.export.setAutoDefault(False)
        foot.addWidget(self.export)
        foot.addWidget(button("Close", "Stop, and go back. The document is as it was. (Esc)", self.reject))
        column = QVBoxLayout(self)
        column.addLayout(self._grid, 1)
        column.addLayout(foot)

        def prepare(document: Any, progress: OnProgress) -> tuple[Comparison, list[Estimate]] | str:
            session.compiler.wait(progress, *(engine_of(each).name for each in methods))
            try:
                comparison = make(document, methods)
            except InputError as error:
                return str(error)
            return comparison, [Estimate.of(comparison.seconds(each)) for each in methods]

        self._preparing = session.edit("Comparing", prepare, self._start, needs_engine=True)
        self._worker.progressed.connect(self._show_progress)

    def done(self, result: int) -> None:
        for job in (self._preparing, *self._panes_by_job):
            job.cancelled, job.then = True, None
        super().done(result)

    def _arrange(self, columns: int) -> None:
        for index, pane in enumerate([self.input, *self.panes]):
            self._grid.removeWidget(pane)
            self._grid.addWidget(pane, *divmod(index, columns))

    def _start(self, prepared: tuple[Comparison, list[Estimate]] | str) -> None:
        if isinstance(prepared, str):
            self.description.setText(prepared)
            return
        comparison, estimates = prepared
        self._comparison, self._awaited = comparison, len(self.panes)
        rows, columns = comparison.input.shape[:2]
        self._arrange(len(self.panes) + 1 if rows > 1.2 * columns else 2)
        self.description.setText(comparison.description)
        self.input.name.setText(comparison.input_name)
        self.input.show_input(comparison.input)
        for pane, method, estimate in zip(self.panes, self._methods, estimates, strict=True):
            pane.show_input(comparison.input, at_once=False)
            pane.time.setText(estimate.words)
            job = Job(partial(_run, comparison, method, pane), partial(self._finish, pane), "Comparing")
            self._panes_by_job[job] = pane
            self._worker.submit(job)

    def _finish(self, pane: Pane, outcome: Trial | str) -> None:
        pane.show_result(outcome)
        self._awaited -= 1
        self.export.setEnabled(not self._awaited and any(each.trial for each in self.panes))

    def _export(self) -> None:
        if (path := dialogs.ask_to_save(self, "Export Sheet", "comparison", figures.FORMATS)) is None:
            return
        comparison, trials = self._comparison, [pane.trial for pane in self.panes if pane.trial]

        def say(_: None) -> None:
            with suppress(RuntimeError):  # the dialog was closed meanwhile
                self.description.setText(f"{comparison.description} Exported {path.name}.")

        self._worker.submit(
            Job(lambda _: export_sheet(path, comparison, trials), say, "Exporting", Kind.WRITE)
        )

    def _show_progress(self, job: Job, progress: Progress) -> None:
        if pane := self._panes_by_job.get(job):
            pane.time.setText(f"running, {progress.fraction:.0%}")

    def _follow(self, leader: Canvas) -> None:
        for pane in (self.input, *self.panes):
            pane.canvas.look_like(leader)


def _run(comparison: Comparison, method: Settings, pane: Pane, progress: OnProgress) -> Trial | str:
    def show(preview: Preview) -> None:
        with suppress(RuntimeError):  # the dialog was closed this instant
            pane.previewed.emit(preview)

    try:
        load_kernels(method, lambda _: progress(Progress(0.0, "")))
        return comparison.run(method, previewing(progress, comparison.profile, show))
    except InputError as error:
        return str(error)
