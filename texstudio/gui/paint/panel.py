"""The panel beside the canvas, and its commands: the layers, the canvas, the method, and the way out."""

import secrets
from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QAction

from texstudio.core.settings import Settings
from texstudio.document.comparison import Comparison
from texstudio.document.paint import framing
from texstudio.document.paint.comparison import mixing_comparison
from texstudio.document.paint.display import Snapshot
from texstudio.document.paint.document import PaintDocument
from texstudio.document.recipe import Recipe
from texstudio.engines.methods import engine_of
from texstudio.gui.brush_workspace import BrushWorkspace
from texstudio.gui.compare import COMPARE_TIP, CompareDialog
from texstudio.gui.paint.layer_form import LayerForm
from texstudio.gui.paint.layer_list import LayerList
from texstudio.gui.paint.rows import row_slider
from texstudio.gui.paint.session import PaintSession
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import action, button, button_for
from texstudio.gui.widgets.method_form import MethodForm, RunBox
from texstudio.gui.widgets.settings_form import folded, in_column
from texstudio.gui.widgets.side_panel import SidePanel
from texstudio.gui.widgets.tile_picker import TilePicker

_WIDTH = 290


class Panel(SidePanel):
    def __init__(
        self, owner: BrushWorkspace, session: PaintSession, shelf: LayerList, export: QAction
    ) -> None:
        super().__init__()
        self._session, self._shelf = session, shelf

        def shrink_brush(_: None) -> None:
            diameter = owner.brush_bar.diameter
            diameter.set_value(min(diameter.value(), max(owner.canvas.shape) / 8))

        command = partial(action, owner)
        self.run = command(
            "Run",
            "Grow the whole picture by the chosen method",
            partial(session.run, "Running", PaintDocument.run),
            "Ctrl+Return",
            "Ctrl+Enter",
        )
        self.reduce = command(
            "Reduce to the Papers' Scale",
            "Shrink the sources to 64 × 64 px and the canvas to four times that area. Undo goes back",
            partial(session.edit, "Reducing", PaintDocument.reduce_to_papers_scale, shrink_brush),
        )
        compare = command(
            "Compare Methods…",
            COMPARE_TIP,
            lambda: CompareDialog(
                owner, session, self.form.all_settings, _comparison, owner.heat.isChecked()
            ).open(),
            "Ctrl+M",
        )
        self.straighten = command(
            "Straighten",
            "Take back all that strokes and the comb did to the chosen layer's direction",
            self._straighten,
        )
        self.menu = [
            command("Reroll All", "Grow the whole picture afresh", self.reroll, "Ctrl+R"),
            command("Resize Canvas…", "Change the canvas's size", self.ask_for_size),
            None,
            self.run,
            self.reduce,
            compare,
        ]

        self.reduce_button = button_for(self.reduce, "arrow-collapse", "Papers' Scale")
        self.run_box = RunBox(session.worker, self.run, owner.heat, self.reduce_button)
        self.form: MethodForm = MethodForm(self.run_box, compare)
        self.form.edited.connect(self._apply_settings)
        self.tile = TilePicker()
        self.tile.committed.connect(self._apply_settings)
        tip = "How many metres the canvas is across. Sources that state their own width are scaled to suit."
        self.metres = row_slider("Width", tip, (0.05, 200), "m", decimals=2)
        self.metres.committed.connect(self._set_width)
        self._size = button("Resize…", "Change the canvas's size in pixels.", self.ask_for_size, "resize")
        self.reroll_button = button(
            "Reroll", "Grow the whole picture afresh from the same table.", self.reroll, "dice-5-outline"
        )
        self.layer = LayerForm(session, shelf)
        self._method, method = folded("Method", "Choose how the picture is grown.", self.form)
        canvas = folded("Canvas", "Its tiling, and its size.", self.tile, self.metres, self._size)[1]
        buttons = [self.reroll_button, button_for(export, "export-variant", "Export…")]
        self.lay_out({"": [in_column(self.layer, canvas, method)]}, buttons, shelf.with_buttons())
        self.setFixedWidth(max(self.minimumWidth(), _WIDTH))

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

    def _set_width(self, metres: float) -> None:
        self._session.restack("Canvas Width", lambda old: framing.resized(old, old.shape, True, metres))

    def _straighten(self) -> None:
        number = self._shelf.chosen
        self._session.edit("Straightening", lambda painting, report: painting.straighten(number, report))

    def _apply_settings(self) -> None:
        method, tile = self.form.settings, self.tile.value
        self._shown = None
        self._session.edit(
            "Growing",
            lambda painting, report: painting.change("Settings", report, method=method, tile=tile),
            key="settings",
        )

    def show_state(self, state: Snapshot) -> None:
        name, text = engine_of(state.recipe.method).title, "Waiting for the engine."
        if state.estimate and state.is_sketch:
            text = f"This is only a sketch. {name} takes {state.estimate.words}."
        elif state.estimate:
            text = f"Grown by {name}. Running again takes {state.estimate.words}."
        self.run_box.show_state(state.recipe.method, text)
        self.metres.show_value(state.canvas.width or 0)
        self.run.setEnabled(state.estimate is not None)
        self.reduce.setEnabled(not state.is_at_papers_scale)
        self.reduce_button.setHidden(state.is_at_papers_scale)

    def _show_recipe(self) -> None:
        """Follow Undo, Open and Cancel, but do not pull a control back while its change is on the way."""
        if not self.isEnabled() or any(job.key == "settings" for job in self._session.worker.jobs):
            return
        if (recipe := self._session.display.state.recipe) is not self._shown:
            self._shown = recipe
            self.form.show_settings(recipe.method)
            self.tile.show_tile(recipe.tile)
            if not engine_of(recipe.method).is_live:  # or Run would be out of sight
                self._method.setChecked(True)


def _comparison(painting: PaintDocument, methods: Sequence[Settings]) -> Comparison:
    return mixing_comparison(painting.mixture, methods)
