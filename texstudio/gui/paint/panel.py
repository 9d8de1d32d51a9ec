"""The panel beside the canvas: the method's settings, tiling, the canvas's size, and the way out."""

import secrets
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from texstudio.document.mixture import Recipe
from texstudio.engines.patch.settings import Patch
from texstudio.gui import dialogs
from texstudio.gui.controls import button, check_box, label
from texstudio.gui.paint.session import Session
from texstudio.gui.settings_form import SettingsForm


class Panel(QWidget):
    def __init__(self, session: Session, on_export: Callable[[], object]) -> None:
        super().__init__()
        self._session = session
        self.form = SettingsForm(Patch())
        self.form.edited.connect(self._apply_settings)
        self.tile = check_box("Tile seamlessly", "Make opposite edges join, so that the picture can repeat.")
        self.tile.clicked.connect(self._apply_settings)
        self._size = button("Resize…", "Change the canvas's size in pixels.", self.ask_for_size, "resize")
        self.reroll_button = button(
            "Reroll", "Grow the whole picture afresh from the same table.", self.reroll, "dice-5-outline"
        )
        export = button("Export…", "Write the picture to an image file.", on_export, "export-variant")
        export.setProperty("role", "main")

        page = QWidget()
        settings = QVBoxLayout(page)
        settings.setContentsMargins(12, 12, 12, 0)
        settings.setSpacing(10)
        settings.addWidget(label("Growth", "heading"))
        settings.addWidget(self.form)
        settings.addSpacing(8)
        for each in (label("Canvas", "heading"), self.tile, self._size):
            settings.addWidget(each)
        settings.addStretch()
        scroller = QScrollArea()
        scroller.setWidget(page)
        scroller.setWidgetResizable(True)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        buttons = QHBoxLayout()
        buttons.setContentsMargins(12, 6, 12, 12)
        buttons.addWidget(self.reroll_button)
        buttons.addWidget(export)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(scroller)
        column.addLayout(buttons)
        self.setFixedWidth(max(240, buttons.sizeHint().width()))

        self._shown: Recipe | None = None
        session.worker.finished.connect(self._show_recipe)

    def reroll(self) -> None:
        seed = secrets.randbits(31)
        self._session.edit(
            "Rerolling", lambda painting, report: painting.change("Reroll", report, seed=seed), key="seed"
        )

    def ask_for_size(self) -> None:
        dialog = dialogs.SizeDialog(self, self._session.display.state.shape)
        if dialogs.run_once(dialog):
            shape, stretch = dialog.shape, dialog.stretch.isChecked()
            self._session.edit("Resizing", lambda painting, report: painting.resize(shape, stretch, report))

    def _apply_settings(self) -> None:
        method, tile = self.form.settings, self.tile.isChecked()
        self._shown = None
        self._session.edit(
            "Growing",
            lambda painting, report: painting.change("Settings", report, method=method, tile=tile),
            key="settings",
        )

    def _show_recipe(self) -> None:
        """Follow Undo, Open and Cancel, but do not pull a control back while its change is on the way."""
        if not self.isEnabled() or any(job.key == "settings" for job in self._session.worker.jobs):
            return
        if (recipe := self._session.display.state.recipe) is not self._shown:
            self._shown = recipe
            self.form.show_settings(recipe.method)
            self.tile.setChecked(recipe.tile)
