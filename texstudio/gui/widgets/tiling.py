"""The control that makes a canvas tile, in both directions or in one."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from texstudio.core.boxes import Tile
from texstudio.gui.widgets.controls import check_box, describe_widget

_WAYS: dict[str, Tile] = {"In both directions": True, "Left to right only": "x", "Top to bottom only": "y"}


class TilingControl(QWidget):
    """The directions show only while it is ticked."""

    committed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.box = check_box("Tile seamlessly", "Make opposite edges join, so that the picture can repeat.")
        self.ways = QComboBox()
        self.ways.addItems(list(_WAYS))
        self.ways.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        describe_widget(
            self.ways, "Tiling direction", "A trim, a road or a border repeats in one direction only."
        )
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.box)
        column.addWidget(self.ways)
        self.ways.hide()
        self.box.toggled.connect(self.ways.setVisible)
        for signal in (self.box.clicked, self.ways.activated):
            signal.connect(lambda: self.committed.emit(self.value()))

    def value(self) -> Tile:
        return self.box.isChecked() and _WAYS[self.ways.currentText()]

    def show_value(self, tile: Tile) -> None:
        self.box.setChecked(bool(tile))
        if tile:
            self.ways.setCurrentIndex(list(_WAYS.values()).index(tile))
