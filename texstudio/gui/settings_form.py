"""A form for any method's settings, derived from its dataclass."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QToolButton, QVBoxLayout, QWidget

from texstudio.core.settings import Setting, Settings, describe
from texstudio.gui.controls import NumberSlider, check_box, describe_widget
from texstudio.gui.theme import icon
from texstudio.jobs.methods import DEFAULT_METHOD, METHODS


class SettingsForm(QWidget):
    edited = Signal(Settings)

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings = settings
        self.controls = {each.name: self._control(each) for each in describe(settings)}

        advanced = QWidget()
        column, advanced_column = QVBoxLayout(self), QVBoxLayout(advanced)
        for layout in (column, advanced_column):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(10)
        for each in describe(settings):
            (advanced_column if each.advanced else column).addWidget(self.controls[each.name])
        if advanced_column.count():
            column.addWidget(disclosure("Advanced", "Show the settings that seldom need changing.", advanced))
        column.addWidget(advanced)
        advanced.hide()
        self.show_settings(settings)

    def show_settings(self, settings: Settings) -> None:
        """Show settings that were changed elsewhere, and send no signal."""
        self.settings = settings
        for name, control in self.controls.items():
            if isinstance(control, QCheckBox):
                control.setChecked(getattr(settings, name))
            else:
                control.show_value(getattr(settings, name))

    def _control(self, setting: Setting) -> QCheckBox | NumberSlider:
        if setting.limits is None:
            box = check_box(setting.label, setting.help)
            box.clicked.connect(lambda: self._edit(setting, box.isChecked()))
            return box
        slider = NumberSlider(
            setting.label,
            setting.help,
            setting.limits,
            setting.default,
            unit=setting.unit,
            decimals=0 if setting.kind is int else 2,
            stacked=True,
        )
        slider.committed.connect(partial(self._edit, setting))
        return slider

    def _edit(self, setting: Setting, value: float) -> None:
        edited = replace(self.settings, **{setting.name: setting.kind(value)})
        if edited != self.settings:
            self.settings = edited
            self.edited.emit(edited)


class MethodForm(QWidget):
    """A form for each method, and a picker if there are several. A method joins by its entry in METHODS."""

    edited = Signal(Settings)

    def __init__(self) -> None:
        super().__init__()
        self.picker = QComboBox()
        describe_widget(self.picker, "Method", "How the picture is grown.")
        self._forms = {kind: SettingsForm(kind()) for kind in METHODS.values()}
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.picker)
        for kind, form in self._forms.items():
            self.picker.addItem(kind.__name__)
            column.addWidget(form)
            form.edited.connect(self.edited)
        self.picker.setVisible(len(self._forms) > 1)
        self.picker.activated.connect(self._pick)
        self.show_settings(DEFAULT_METHOD)

    @property
    def form(self) -> SettingsForm:
        return list(self._forms.values())[self.picker.currentIndex()]

    @property
    def settings(self) -> Settings:
        return self.form.settings

    def show_settings(self, settings: Settings) -> None:
        self.picker.setCurrentIndex(list(self._forms).index(type(settings)))
        self.form.show_settings(settings)
        for form in self._forms.values():
            form.setVisible(form is self.form)

    def _pick(self) -> None:
        self.show_settings(self.settings)
        self.edited.emit(self.settings)


def disclosure(name: str, tip: str, section: QWidget) -> QToolButton:
    """A toggle that shows `section`, which starts hidden."""
    section.hide()
    toggle = QToolButton()
    toggle.setText(name)
    describe_widget(toggle, name, tip)
    toggle.setProperty("role", "disclosure")
    toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    toggle.setCheckable(True)
    toggle.setIcon(icon("chevron-right"))
    toggle.toggled.connect(section.setVisible)
    toggle.toggled.connect(lambda shown: toggle.setIcon(icon("chevron-down" if shown else "chevron-right")))
    return toggle
