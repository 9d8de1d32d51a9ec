"""Blend's menu commands: on the picture, and on files."""

import secrets
from collections.abc import Callable
from functools import partial
from itertools import compress
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from texstudio import figures
from texstudio.core.run import OnProgress
from texstudio.document.blend import exports
from texstudio.document.blend.display import BlendSnapshot
from texstudio.document.blend.document import BlendDocument
from texstudio.gui.blend.session import BlendSession
from texstudio.gui.sources.export import ask_to_export
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import NumberSlider, WordPicker, action, check_box, label
from texstudio.gui.widgets.dialogs import ok_and_cancel
from texstudio.gui.worker import Kind
from texstudio.gui.workspace import Workspace


class Commands:
    _state: BlendSnapshot  # from the first `offer` on

    def __init__(self, workspace: Workspace, session: BlendSession, name: Callable[[], str]) -> None:
        self._workspace, self._session, self._name = workspace, session, name
        command = partial(action, workspace)
        self.polish: QAction = command(
            "Polish",
            "Let the textures settle into each other by height. Off shows Brown's own picture of pieces",
            lambda: session.set_polished(self.polish.isChecked()),
            "P",
            checkable=True,
        )
        self.reroll = command("Reroll", "Draw another picture in the same ratios", self._reroll, "Ctrl+R")
        self.resize = command("Resize Canvas…", "Change the canvas's size in pixels", self._ask_for_size)
        self.export_image = command(
            "Export Image…", "Write the picture to an image file", self._export_image, "Ctrl+E"
        )
        self.export_sweep = command(
            "Export Sweep…",
            "Write a film that goes from each source to the next",
            self._export_sweep,
            "Ctrl+Shift+E",
        )
        self.export_entropy = command(
            "Export Entropy Plot…", "Write the plot as a drawing, or its numbers", self._export_entropy
        )

    def offer(self, state: BlendSnapshot) -> None:
        self._state = state
        self.polish.setChecked(state.is_polished)
        self.export_sweep.setEnabled(len(state.recipe.sources) > 1)

    def _reroll(self) -> None:
        seed = secrets.randbits(31)
        self._session.remake(
            "Rerolling", lambda blending, report: blending.change("Reroll", report, seed=seed), "blend seed"
        )

    def _ask_for_size(self) -> None:
        dialog = dialogs.SizeDialog(self._workspace, self._state.shape)
        dialog.stretch.hide()  # nothing is painted here
        if dialogs.run_once(dialog):
            shape = dialog.shape
            self._session.remake("Resizing", lambda blending, report: blending.resize(shape, report))

    def _export_image(self) -> None:
        state, sources = self._state, self._state.recipe.sources
        in_use = list(compress(sources, state.ratios.values))
        if chosen := ask_to_export(self._workspace, self._name(), sources, in_use, state.shape):
            path, how = chosen
            self._workspace.export(path.name, partial(exports.export_image, path, how=how), needs_engine=True)

    def _export_entropy(self) -> None:
        name = f"{self._name()}-entropy"
        source = min(self._session.plotted, len(self._state.recipe.sources) - 1)
        if path := dialogs.ask_to_save(self._workspace, "Export Entropy Plot", name, figures.FORMATS):
            write = partial(exports.export_entropy, path, source=source)
            self._workspace.export(path.name, write, needs_engine=True)

    def _export_sweep(self) -> None:
        dialog = SweepDialog(self._workspace, len(self._state.recipe.sources), self._state.is_polished)
        if not dialogs.run_once(dialog):
            return
        frames, polish = round(dialog.frames.value()), dialog.polish.isChecked()
        if (path := self._ask_for_sweep_path(dialog.suffix)) is None:
            return

        def write(blending: BlendDocument, progress: OnProgress) -> str:
            notes = exports.export_sweep(path, blending, frames, polish, progress)
            return " ".join([f"Exported {path.name}.", *notes])

        flash = self._workspace.notice.flash
        self._session.edit("Exporting", write, flash, needs_engine=True, waits=True, kind=Kind.WRITE)

    def _ask_for_sweep_path(self, suffix: str) -> Path | None:
        formats = {suffix[1:].upper() or "A new folder": [suffix]}
        return dialogs.ask_to_save(self._workspace, "Export Sweep", f"{self._name()}-sweep", formats)


_SUFFIXES = {"GIF": ".gif", "MP4": ".mp4", "Folder of frames": ""}
_STEPS = 40  # from one source to the next, so that each is 2.5%
_MOST_FRAMES = 2000


class SweepDialog(QDialog):
    def __init__(self, parent: QWidget, sources: int, is_polished: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export Sweep")
        self.kind = WordPicker("Format", "A GIF has 256 colours. Frames lose nothing.", list(_SUFFIXES))
        self.frames = NumberSlider(
            "Frames", "More frames give smaller steps.", (2, _MOST_FRAMES), _STEPS * (sources - 1) + 1
        )
        self.polish = check_box("Polish each frame", "Off gives Brown's own pictures of pieces.")
        self.polish.setChecked(is_polished)
        about = label("A film that goes from each source to the next, in the shelf's order.", "quiet")
        column = QVBoxLayout(self)
        column.setSpacing(12)
        for each in (about, self.kind, self.frames, self.polish, ok_and_cancel(self)):
            column.addWidget(each)

    @property
    def suffix(self) -> str:
        """Empty for a folder."""
        return _SUFFIXES[self.kind.box.currentText()]
