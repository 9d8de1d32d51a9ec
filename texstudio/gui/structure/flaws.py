"""Flaws: another piece of the texture, beside a map of where it surprises the model."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from texstudio.document.structure.display import StudySnapshot
from texstudio.document.structure.document import StructureDocument
from texstudio.document.structure.inspection import Inspection
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.sources import incoming
from texstudio.gui.structure.session import StructureSession
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import NumberSlider, action, button_for, describe_widget, label
from texstudio.gui.widgets.side_panel import side_by_side
from texstudio.materials.material import Material


class Flaws(QWidget):
    def __init__(
        self, owner: QWidget, session: StructureSession, mark: QAction, on_use: Callable[[], object]
    ) -> None:
        """`on_use` brings this to the front, since its commands are in the menus too."""
        super().__init__()
        self._session, self._on_use, self._mark = session, on_use, mark
        self._shown: Inspection | None = None
        choose = action(owner, "Inspect Image…", "Look for flaws in another piece of the texture", self._ask)
        itself = action(
            owner,
            "Inspect This Texture",
            "Look for flaws in all of the texture above. Drag a region over a sound part to learn from",
            partial(self._change, lambda study: study.set_piece(study.choices.subject.source)),
        )
        self.menu = [choose, itself, mark]
        self.scale = NumberSlider(
            "Scale", "Make its threads or grains as large as the learned texture's.", (2, 400), 100, unit="%"
        )
        self.scale.committed.connect(
            lambda scale: self._change(lambda study: study.scale_piece(round(scale)))
        )
        self.sensitivity = NumberSlider(
            "Sensitivity", "Higher marks fainter flaws, and more sound texture.", (0, 100), 50, unit="%"
        )
        self.sensitivity.committed.connect(
            lambda percent: self._change(lambda study: study.set_sensitivity(percent / 100))
        )
        self.send = button_for(mark)
        self.send.setProperty("role", "main")
        form = QWidget()
        form.setFixedWidth(220)
        column = QVBoxLayout(form)
        column.setContentsMargins(0, 0, 6, 0)
        sources = side_by_side(button_for(choose, text="Image…"), button_for(itself, text="This Texture"))
        for each in (sources, self.scale, self.sensitivity, self.send):
            column.addWidget(each)
        column.addStretch()

        self.piece, self.heat = Canvas(margin=2), Canvas(margin=2)
        self.verdict, self.key = label(role="quiet"), label(role="quiet")
        describe_widget(self.piece, "Piece to inspect", "Its flaws are outlined. Drop an image here.")
        describe_widget(self.heat, "Surprise", "Bright is where the piece departs from the model.")
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 6, 0, 8)
        grid.addWidget(form, 0, 0, 2, 1)
        views = (self.piece, self.verdict, self.heat), (self.heat, self.key, self.piece)
        for place, (canvas, caption, other) in enumerate(views, 1):
            canvas.setMinimumSize(120, 120)
            canvas.view_changed.connect(partial(other.look_like, canvas))
            caption.setMinimumWidth(1)
            grid.addWidget(caption, 0, place)
            grid.addWidget(canvas, 1, place)
            grid.setColumnStretch(place, 1)
        grid.setRowStretch(1, 1)

    def show_state(self, state: StudySnapshot) -> None:
        piece, found = state.choices.piece, state.inspection
        self.scale.show_value(piece.scale if piece else state.choices.subject.source.scale)
        self.sensitivity.show_value(100 * state.choices.sensitivity)
        for each in (self.scale, self.sensitivity):
            each.setEnabled(piece is not None)
        self._mark.setEnabled(bool(found and found.count))
        self.verdict.setText(_verdict(state))
        self.key.setText(
            f"Surprise: mean {found.mean:.3f} bits, from {found.range[0]:.2f} (black) to {found.range[1]:.2f}"
            if found
            else "Surprise"
        )
        is_stale = self._shown is not None and self._shown.piece is not piece
        if found is not self._shown and (found or is_stale):  # the last pictures stay while the next are made
            self._shown = found
            for canvas, name in (self.piece, "outlined"), (self.heat, "heat"):
                rasters = [(Raster(getattr(found, name)), 1.0)] if found else []
                canvas.show_rasters(piece.shape if piece else (1, 1), rasters)

    def take_drop(self, data: QMimeData) -> None:
        for reader in incoming.data_readers(data)[:1]:
            self._inspect(reader)

    def _ask(self) -> None:
        for reader in incoming.file_readers(dialogs.ask_for_images(self, "Inspect Image")):
            self._inspect(reader)

    def _inspect(self, reader: incoming.Reader) -> None:
        name, read = reader
        self._change(lambda study: study.set_piece(Material.from_picture(name, read())))

    def _change(self, change: Callable[[StructureDocument], object]) -> None:
        self._on_use()
        # A search that the model waits for may finish first, or it would have to start again.
        state = self._session.state
        self._session.change(
            change, waits=self._session.is_learning and not (state and state.choices.parents)
        )


def _verdict(state: StudySnapshot) -> str:
    piece, found = state.choices.piece, state.inspection
    if piece is None:
        return "Drop another piece of the texture here"
    if found is None:
        return f"{piece.name}: waiting for the model" if state.has_scan else "These parents make no model"
    return f"{piece.name}: {found.count or 'no'} flaw{'s' * (found.count != 1)}"
