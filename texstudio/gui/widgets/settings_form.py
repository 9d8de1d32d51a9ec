"""A form for any method's settings, derived from its dataclass."""

import math
from collections.abc import Collection
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QToolButton, QVBoxLayout, QWidget

from texstudio.core.settings import Setting, Settings, describe
from texstudio.gui.shell.theme import icon
from texstudio.gui.widgets.controls import NumberSlider, WordPicker, check_box, describe_widget


class SettingsForm(QWidget):
    edited = Signal(Settings)

    def __init__(self, settings: Settings, only: Collection[str] = ()) -> None:
        """With `only`, it has just those settings, and folds none away."""
        super().__init__()
        self.settings = settings
        shown = [each for each in describe(settings) if not only or each.name in only]
        self.controls = {each.name: self._control(each) for each in shown}

        advanced = QWidget()
        column, advanced_column = column_in(self), column_in(advanced)
        for each in shown:
            (advanced_column if each.advanced and not only else column).addWidget(self.controls[each.name])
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

    def _control(self, setting: Setting) -> "QCheckBox | WordPicker | NumberSlider | AutomaticNumber":
        if setting.limits is None and not setting.choices:
            box = check_box(setting.label, setting.help)
            box.clicked.connect(lambda: self._edit(setting, box.isChecked()))
            return box
        control: WordPicker | NumberSlider | AutomaticNumber
        if setting.choices:
            control = WordPicker(setting.label, setting.help, setting.choices)
        else:
            control = AutomaticNumber(setting) if setting.automatic else _slider(setting)
        control.committed.connect(partial(self._edit, setting))
        return control

    def _edit(self, setting: Setting, value: object) -> None:
        edited = replace(self.settings, **{setting.name: None if value is None else setting.kind(value)})
        if edited != self.settings:
            self.settings = edited
            self.edited.emit(edited)


class AutomaticNumber(QWidget):
    """A number that is None while the box is ticked: mostly, for the engine to choose."""

    committed = Signal(object)

    def __init__(self, setting: Setting) -> None:
        super().__init__()
        word = (setting.none_means or "automatic").capitalize()
        self.automatic = check_box(f"{word} {setting.label.lower()}", setting.help)
        self.number = _slider(setting)
        column = column_in(self)
        column.addWidget(self.automatic)
        column.addWidget(self.number)
        self.automatic.toggled.connect(self.number.setHidden)
        self.automatic.clicked.connect(lambda on: self.committed.emit(None if on else self.number.value()))
        self.number.committed.connect(self.committed.emit)

    def show_value(self, value: float | None) -> None:
        self.automatic.setChecked(value is None)
        if value is not None:
            self.number.show_value(value)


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


def folded(name: str, tip: str, *widgets: QWidget) -> tuple[QToolButton, QWidget]:
    """A section that starts folded: its toggle, and the two together."""
    toggle = disclosure(name, tip, section := in_column(*widgets))
    return toggle, in_column(toggle, section)


def in_column(*widgets: QWidget) -> QWidget:
    column = column_in(holder := QWidget())
    column.setSpacing(6)
    for each in widgets:
        column.addWidget(each)
    return holder


def column_in(holder: QWidget) -> QVBoxLayout:
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(10)
    return column


def _slider(setting: Setting) -> NumberSlider:
    assert setting.limits is not None
    value, decimals = setting.default, 0 if setting.kind is int else 2
    if setting.default is None:  # nothing hints at its scale, so offer all scales and start in their middle
        low, high = setting.limits
        decimals = 0 if setting.kind is int else 3
        value = math.sqrt(max(low, 10**-decimals) * high)
    return NumberSlider(
        setting.label,
        setting.help,
        setting.limits,
        value,
        unit=setting.unit,
        decimals=decimals,
        stacked=True,
        logarithmic=setting.automatic,
    )
