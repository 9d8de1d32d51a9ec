"""The method picker, over the chosen method's settings and, if it is slow, the button that runs it."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from texstudio.core.settings import Settings
from texstudio.engines.methods import DEFAULT_METHOD, ENGINES, engine_of
from texstudio.gui.widgets.controls import button, button_for, check_box, describe_widget, label
from texstudio.gui.widgets.settings_form import SettingsForm, column_in, disclosure
from texstudio.gui.widgets.side_panel import side_by_side
from texstudio.gui.worker import Kind, Worker


class RunBox(QWidget):
    def __init__(self, worker: Worker, run: QAction, heat: QAction, *more: QWidget) -> None:
        super().__init__()
        self._worker, self._text = worker, ""
        self.note = label(role="quiet")
        self.note.setWordWrap(True)
        self.note.setMinimumHeight(2 * self.fontMetrics().lineSpacing())  # so that Run stays where it is
        self.run = button_for(run, "play")
        self.run.setProperty("role", "main")
        self.cancel = button("Cancel", "Stop, and leave the picture as it was. (Esc)", worker.cancel, "stop")
        self.heat = check_box("Show temperatures", heat.toolTip())  # laid out among the settings
        self.heat.hide()
        self.heat.setChecked(heat.isChecked())
        self.heat.clicked.connect(heat.trigger)
        heat.toggled.connect(self.heat.setChecked)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for each in (self.note, self.run, self.cancel, *more):
            column.addWidget(each)
        self.hide()
        worker.progressed.connect(self._show_running)
        worker.finished.connect(self._show_running)

    def show_state(self, method: Settings, text: str) -> None:
        self._text = text
        self.setVisible(not engine_of(method).is_live)
        self.heat.setVisible(engine_of(method).has_temperatures)
        self._show_running()

    def _show_running(self) -> None:
        is_running = any(job.kind is Kind.RUN for job in self._worker.jobs)
        self.note.setText("Running. Painting or any other change stops it." if is_running else self._text)
        self.run.setHidden(is_running)
        self.cancel.setVisible(is_running)


class MethodForm(QWidget):
    """A picker, and a form for each method. A method joins by its entry in ENGINES."""

    edited = Signal(Settings)

    def __init__(self, run_box: RunBox, compare: QAction, folded: bool = False) -> None:
        super().__init__()
        self.picker = QComboBox()
        self.picker.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        describe_widget(
            self.picker,
            "Method",
            "How the picture is grown. Patch is live; the others are published methods.",
        )
        self.compare = button_for(compare, text="Compare…")
        self._forms = {each.settings: SettingsForm(each.settings()) for each in ENGINES.values()}
        forms = QWidget()
        column, forms_column = column_in(self), column_in(forms)
        column.addWidget(side_by_side(self.picker, self.compare))
        column.addWidget(run_box)
        if folded:
            column.addWidget(disclosure("Settings", "Show the method's settings.", forms))
        column.addWidget(forms)
        forms_column.addWidget(run_box.heat)
        tip = "It came from Structure, and takes the place of the window and the scan."
        self.forget = button("Forget the Learned Context", tip, self._forget_context)
        forms_column.addWidget(self.forget)
        for index, (kind, form) in enumerate(self._forms.items()):
            self.picker.addItem(kind.__name__)
            self.picker.setItemData(
                index, (kind.__doc__ or "").partition("\n")[0], Qt.ItemDataRole.ToolTipRole
            )
            forms_column.addWidget(form)
            form.edited.connect(self.edited)
        self.picker.activated.connect(self._pick)
        self.show_settings(DEFAULT_METHOD)

    @property
    def all_settings(self) -> list[Settings]:
        """Each method's, as last shown."""
        return [form.settings for form in self._forms.values()]

    @property
    def form(self) -> SettingsForm:
        return list(self._forms.values())[self.picker.currentIndex()]

    @property
    def settings(self) -> Settings:
        return self.form.settings

    def show_settings(self, settings: Settings) -> None:
        self.picker.setCurrentIndex(list(self._forms).index(type(settings)))
        self.form.show_settings(settings)
        self.forget.setVisible(has_context := bool(getattr(settings, "context", None)))
        for name in {"window", "scan"} & set(self.form.controls):
            self.form.controls[name].setEnabled(not has_context)
        for form in self._forms.values():
            form.setVisible(form is self.form)

    def _forget_context(self) -> None:
        self.show_settings(replace(self.settings, context=None))  # type: ignore[call-arg]
        self.edited.emit(self.settings)

    def _pick(self) -> None:
        self.show_settings(self.settings)
        self.edited.emit(self.settings)
