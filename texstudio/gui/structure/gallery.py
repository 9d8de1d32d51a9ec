"""Syntheses side by side, as in the paper's Figure 3."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from texstudio.core.limits import MAX_OUTPUT_SIDE
from texstudio.document.structure.syntheses import BASES, CHOSEN, LEARNED, SLOTS, Order, Synthesis
from texstudio.files.colour import to_display
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.widgets.controls import WordPicker, button_for, describe_widget, label
from texstudio.gui.widgets.number_box import WholeNumberBox
from texstudio.gui.widgets.side_panel import side_by_side
from texstudio.structure.offsets import Parents

_BASIS_TIP = (
    "There are two learned contexts: the paper's has the pixels with the largest gains of their own, and our "
    "spread one has pixels that each tell something new. "
    "The chosen set is the parents on the map."
)


class Gallery(QWidget):
    def __init__(self, synthesize: QAction) -> None:
        super().__init__()
        self.basis = WordPicker("From", _BASIS_TIP, BASES)
        self.count = _number(
            "Pixels", "How many pixels the learned contexts and the square window have.", Order.count, 220
        )
        self.rows, self.columns = (
            _number(name, f"The {name.lower()} of the syntheses, in pixels.", side, MAX_OUTPUT_SIDE)
            for name, side in zip(("Height", "Width"), Order.shape, strict=True)
        )
        self.basis.box.currentIndexChanged.connect(lambda index: self.count.setEnabled(index == 0))
        self.run = button_for(synthesize, "play")
        self.run.setProperty("role", "main")
        form = QWidget()
        form.setFixedWidth(220)
        column = QVBoxLayout(form)
        column.setContentsMargins(0, 0, 6, 0)
        for each in (
            self.basis,
            side_by_side(label("Pixels"), self.count),
            side_by_side(label("Size"), self.columns, self.rows),
            self.run,
        ):
            column.addWidget(each)
        column.addStretch()

        grid = QGridLayout(self)
        grid.setContentsMargins(12, 6, 0, 8)
        grid.addWidget(form, 0, 0, 2, 1)
        self.canvases, self.captions = [Canvas(margin=2) for _ in SLOTS], [label(role="quiet") for _ in SLOTS]
        for place, (name, canvas, caption) in enumerate(
            zip(SLOTS, self.canvases, self.captions, strict=True), 1
        ):
            describe_widget(canvas, name, "A synthesis. The wheel zooms them all, and Space-drag pans.")
            canvas.setMinimumSize(120, 120)
            caption.setMinimumWidth(1)
            canvas.view_changed.connect(lambda moved=canvas: self._look_like(moved))
            grid.addWidget(caption, 0, place)
            grid.addWidget(canvas, 1, place)
            grid.setColumnStretch(place, 1)
        grid.setRowStretch(1, 1)
        self._shown: tuple[Synthesis, ...] | None = None
        self._parents: Parents = ()

    @property
    def order(self) -> Order:
        for box in (self.count, self.rows, self.columns):
            box.interpretText()
        return Order(
            self.basis.box.currentText(), self.count.value(), (self.rows.value(), self.columns.value())
        )

    def follow(self, parents: Parents) -> None:
        """Whoever has just picked parents means to synthesize with them."""
        if parents != self._parents:
            self._parents = parents
            self.basis.show_value(CHOSEN if parents else LEARNED)

    def show_syntheses(self, syntheses: tuple[Synthesis, ...]) -> None:
        if syntheses is self._shown:
            return
        self._shown = syntheses
        for place, (canvas, caption) in enumerate(zip(self.canvases, self.captions, strict=True)):
            made = syntheses[place] if place < len(syntheses) else None
            caption.setText(made.name if made else "" if syntheses else SLOTS[place])
            if made:
                canvas.show_rasters(made.pixels.shape[:2], [(Raster(to_display(made.pixels)), 1.0)])
            else:
                canvas.show_rasters(syntheses[0].pixels.shape[:2] if syntheses else Order.shape, [])

    def _look_like(self, moved: Canvas) -> None:
        for canvas in self.canvases:
            canvas.look_like(moved)


def _number(name: str, tip: str, value: int, most: int) -> WholeNumberBox:
    box = WholeNumberBox(minimum=1, maximum=most, value=value)
    box.setAlignment(Qt.AlignmentFlag.AlignRight)
    describe_widget(box, name, tip)
    return box
