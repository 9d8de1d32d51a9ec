"""The parts of Repair's panel whose controls come and go."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from texstudio.document.repair.damage_settings import DamageSettings
from texstudio.document.repair.display import RepairSnapshot
from texstudio.gui.repair.commands import Commands
from texstudio.gui.repair.session import RepairSession
from texstudio.gui.shell.notice import Notice
from texstudio.gui.widgets.controls import NumberSlider, check_box
from texstudio.gui.widgets.settings_form import SettingsForm, column_in

_MOST_BLUR = 100


class DamageForm(SettingsForm):
    """A live proposal follows it, even while the slider is being dragged."""

    def __init__(self, session: RepairSession, commands: Commands) -> None:
        super().__init__(commands.damage_settings)
        self._session, self._commands = session, commands
        self.edited.connect(self._find_again)
        if isinstance(slider := self.controls["sensitivity"], NumberSlider):
            slider.changed.connect(
                lambda value: self._find_again(replace(commands.damage_settings, sensitivity=value))
            )
        for name in ("infrared", "max_width"):
            self.controls[name].hide()
        session.changed.connect(self._offer)

    def _find_again(self, settings: DamageSettings) -> None:
        if settings != self._commands.damage_settings:
            self._commands.damage_settings = settings
            if self._session.state.has_proposal and (settings.light or settings.dark):
                self._commands.find_damage()

    def _offer(self, state: RepairSnapshot) -> None:
        self.controls["infrared"].setVisible(state.has_infrared)
        self.controls["max_width"].setVisible(
            state.has_proposal or self._commands.damage_settings.max_width is not None
        )


class ReplacementForm(QWidget):
    """How a replaced region sits in the photo. It shows while a texture tool is in hand."""

    def __init__(self, session: RepairSession, notice: Notice) -> None:
        super().__init__()
        self._session, self._notice = session, notice
        tip = "Put the new background out of focus, to match the old."
        self.blur = NumberSlider("Blur", tip, (0, _MOST_BLUR), 0, unit="px", logarithmic=True)
        self.blur.committed.connect(lambda pixels: self._set("Blur", blur=pixels))
        self.defringe = check_box("Defringe", "Take the old background's colour out of hair and soft edges.")
        self.defringe.clicked.connect(lambda: self._set("Defringe", defringe=self.defringe.isChecked()))
        column = column_in(self)
        column.addWidget(self.blur)
        column.addWidget(self.defringe)
        session.keep_shown(self.blur, lambda state: state.blur)
        session.worker.finished.connect(self._show_defringe)

    def _set(self, name: str, **changes: Any) -> None:
        self._session.edit(
            "Replacing",
            lambda document, report: document.refinish(name, report, **changes),
            self._notice.flash,
            key=name,
            needs_engine=True,
        )

    def _show_defringe(self) -> None:
        if (state := self._session.state) is not None and self._session.is_settled:
            self.defringe.setEnabled(state.blur is not None)
            self.defringe.setChecked(state.defringe)
