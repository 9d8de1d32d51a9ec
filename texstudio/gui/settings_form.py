"""A form for any method's settings, derived from its dataclass."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QToolButton, QVBoxLayout, QWidget

from texstudio.core.settings import Setting, Settings, describe
from texstudio.gui.controls import NumberSlider, check_box, describe_widget
from texstudio.gui.theme import icon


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
            column.addWidget(_disclosure(advanced))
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


def _disclosure(section: QWidget) -> QToolButton:
    toggle = QToolButton()
    toggle.setText("Advanced")
    describe_widget(toggle, "Advanced", "Show the settings that seldom need changing.")
    toggle.setProperty("role", "disclosure")
    toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    toggle.setCheckable(True)
    toggle.setIcon(icon("chevron-right"))
    toggle.toggled.connect(section.setVisible)
    toggle.toggled.connect(lambda shown: toggle.setIcon(icon("chevron-down" if shown else "chevron-right")))
    return toggle
