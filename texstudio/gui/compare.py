"""The methods, or two settings of one, side by side with their times and scores, and a sheet to export."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QGridLayout,
    QHBoxLayout,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from texstudio import figures
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress, Progress
from texstudio.core.settings import Settings
from texstudio.document.comparison import (
    Comparison,
    Trial,
    export_sheet,
    load_kernels,
    scores_text,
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
from texstudio.gui.widgets.controls import WordPicker, button, describe_widget, label
from texstudio.gui.widgets.settings_form import SettingsForm, column_in
from texstudio.gui.worker import Job, Kind

MakeComparison = Callable[[Any, Sequence[Settings]], Comparison]  # from a workspace's document
COMPARE_TIP = "Run all the methods side by side on a small copy, each with its settings in the panel"
_SCORES_TIP = (
    "Distance is how unlike its sources the picture is, so lower is better. Copied is how much of it is "
    "found in them as it stands. A plain copy is always near, so read both."
)
_ALL = "all methods"


class Pane(QWidget):
    previewed = Signal(Preview)

    def __init__(self, name: str, with_heat: bool = False) -> None:
        super().__init__()
        self.name, self.time, self.scores, self.canvas = label(name, "heading"), label(), label(), Canvas()
        self.trial: Trial | None = None
        self._under: list[tuple[Raster, float]] = []
        self._with_heat, self._bar = with_heat, ColourBar(self.canvas)
        self.settings = label(role="quiet")
        for each in (self.settings, self.scores):
            each.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        describe_widget(self.scores, "Scores", _SCORES_TIP)
        self.canvas.setAccessibleName(name)
        self.canvas.setCursor(Qt.CursorShape.ArrowCursor)
        self.canvas.setMinimumSize(160, 120)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(12)
        for column, each in enumerate((self.name, self.time, self.settings)):
            grid.addWidget(each, 0, column)
        grid.addWidget(self.canvas, 1, 0, 1, 3)
        grid.addWidget(self.scores, 2, 0, 1, 3)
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
        self.scores.setText(scores_text(outcome))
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
        self._worker, self._methods, self._with_heat = session.worker, methods, with_heat
        self._comparison: Comparison | None = None
        self._panes_by_job: dict[Job, Pane] = {}  # those that have yet to finish
        self.setWindowTitle("Compare Methods")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(owner.window().size() * 0.94)
        self.description = label("Choosing a size…")
        self.description.setWordWrap(True)
        self.input, self.panes = Pane("Input"), list[Pane]()
        self.input.canvas.view_changed.connect(partial(self._follow, self.input.canvas))
        self.forms: list[SettingsForm] = []
        self._grid = QGridLayout()
        self._grid.setSpacing(12)
        self._grid.addWidget(self.input, 0, 0)
        subjects = [_ALL, *(f"two settings of {engine_of(each).title}" for each in methods)]
        self.subject = WordPicker(
            "Compare", "All the methods, or one with settings that you change.", subjects
        )
        self.subject.committed.connect(lambda _: self._lay_out())
        self.subject.setEnabled(False)  # until there is an input
        foot = QHBoxLayout()
        foot.addWidget(self.description, 1)
        tip = "Write the sources and each method's picture as one labelled sheet, or the numbers as CSV."
        self.export = button("Export Sheet…", tip, self._export, "export-variant")
        self.export.setEnabled(False)  # until all have run
        self.export.setAutoDefault(False)
        foot.addWidget(self.subject)
        foot.addWidget(self.export)
        close = button("Close", "Stop, and go back. The document is as it was. (Esc)", self.reject)
        close.setAutoDefault(False)  # Enter belongs to the setting that is being typed
        foot.addWidget(close)
        column = QVBoxLayout(self)
        column.addLayout(self._grid, 1)
        column.addLayout(foot)

        def prepare(document: Any, progress: OnProgress) -> Comparison | str:
            session.compiler.wait(progress, *(engine_of(each).name for each in methods))
            try:
                return make(document, methods)
            except InputError as error:
                return str(error)

        self._preparing = session.edit("Comparing", prepare, self._start, needs_engine=True)
        self._worker.progressed.connect(self._show_progress)

    def done(self, result: int) -> None:
        self._preparing.cancelled, self._preparing.then = True, None
        self._stop(*self.panes)
        super().done(result)

    def _start(self, prepared: Comparison | str) -> None:
        if isinstance(prepared, str):
            self.description.setText(prepared)
            return
        self._comparison = prepared
        self.description.setText(prepared.description)
        self.input.name.setText(prepared.input_name)
        self.input.show_input(prepared.input)
        self.subject.setEnabled(True)
        self._lay_out()

    def _lay_out(self) -> None:
        """A pane for each method. Or two for one method, each over its settings."""
        self._stop(*self.panes)
        while item := self._grid.takeAt(1):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        chosen, (rows, columns) = self.subject.box.currentIndex(), self.input.canvas.shape
        methods = [self._methods[chosen - 1]] * 2 if chosen else self._methods
        self.panes = [Pane(engine_of(each).title, self._with_heat) for each in methods]
        self.forms = [SettingsForm(each) for each in methods] if chosen else []
        across = len(methods) + 1 if chosen or rows > 1.2 * columns else 2
        for place, (pane, method) in enumerate(zip(self.panes, methods, strict=True), 1):
            self._grid.addWidget(pane, *divmod(place, across))
            pane.canvas.view_changed.connect(partial(self._follow, pane.canvas))
            self._submit(pane, method)
        for place, (pane, form) in enumerate(zip(self.panes, self.forms, strict=False), 1):
            self._grid.addWidget(_scrolling(form), 1, place)
            form.edited.connect(partial(self._submit, pane))
        for column in range(len(self._methods) + 1):
            self._grid.setColumnStretch(column, int(column < across))

    def _submit(self, pane: Pane, method: Settings) -> None:
        assert self._comparison is not None
        self._stop(pane)
        pane.trial = None
        pane.show_input(self._comparison.input, at_once=False)
        pane.time.setText(Estimate.of(self._comparison.seconds(method)).words)
        pane.settings.setText(settings_text(method))
        pane.scores.clear()
        job = Job(partial(_run, self._comparison, method, pane), partial(self._finish, pane), "Comparing")
        self._panes_by_job[job] = pane
        self.export.setEnabled(False)
        self._worker.submit(job)

    def _stop(self, *panes: Pane) -> None:
        for job in [job for job, pane in self._panes_by_job.items() if pane in panes]:
            job.cancelled, job.then = True, None
            del self._panes_by_job[job]

    def _finish(self, pane: Pane, outcome: Trial | str) -> None:
        self._stop(pane)
        pane.show_result(outcome)
        self.export.setEnabled(not self._panes_by_job and any(each.trial for each in self.panes))

    def _export(self) -> None:
        if (path := dialogs.ask_to_save(self, "Export Sheet", "comparison", figures.FORMATS)) is None:
            return
        comparison, trials = self._comparison, [pane.trial for pane in self.panes if pane.trial]
        assert comparison is not None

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


def _scrolling(form: QWidget) -> QScrollArea:
    page, area = QWidget(), QScrollArea(widgetResizable=True)
    column = column_in(page)
    column.addWidget(form)
    column.addStretch()
    area.setWidget(page)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setFixedHeight(10 * form.fontMetrics().lineSpacing() + 60)
    return area


def _run(comparison: Comparison, method: Settings, pane: Pane, progress: OnProgress) -> Trial | str:
    def show(preview: Preview) -> None:
        with suppress(RuntimeError):  # the dialog was closed this instant
            pane.previewed.emit(preview)

    try:
        load_kernels(method, lambda _: progress(Progress(0.0, "")))
        return comparison.run(method, previewing(progress, comparison.profile, show))
    except InputError as error:
        return str(error)
