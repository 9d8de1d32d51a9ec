"""The panel beside the canvas: the method's settings, tiling, the canvas's size, and the way out."""

import secrets
from collections.abc import Callable

from texstudio.document.mixture import Recipe
from texstudio.gui import dialogs
from texstudio.gui.controls import button, check_box
from texstudio.gui.paint.session import PaintSession
from texstudio.gui.settings_form import MethodForm
from texstudio.gui.side_panel import SidePanel


class Panel(SidePanel):
    def __init__(self, session: PaintSession, on_export: Callable[[], object]) -> None:
        super().__init__()
        self._session = session
        self.form = MethodForm()
        self.form.edited.connect(self._apply_settings)
        self.tile = check_box("Tile seamlessly", "Make opposite edges join, so that the picture can repeat.")
        self.tile.clicked.connect(self._apply_settings)
        self._size = button("Resize…", "Change the canvas's size in pixels.", self.ask_for_size, "resize")
        self.reroll_button = button(
            "Reroll", "Grow the whole picture afresh from the same table.", self.reroll, "dice-5-outline"
        )
        export = button("Export…", "Write the picture to an image file.", on_export, "export-variant")
        self.lay_out({"Growth": [self.form], "Canvas": [self.tile, self._size]}, [self.reroll_button, export])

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
