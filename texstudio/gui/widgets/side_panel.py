"""The panel beside the canvas: settings that scroll, over buttons that stay."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from texstudio.gui.widgets.controls import label


class SidePanel(QWidget):
    def lay_out(
        self,
        sections: Mapping[str, Sequence[QWidget]],
        buttons: Sequence[QWidget],
        head: QWidget | None = None,
    ) -> None:
        """The last button is the main one. A `head` stays put too, and a section may lack a heading."""
        page = QWidget()
        settings = QVBoxLayout(page)
        settings.setContentsMargins(12, 12, 12, 0)
        settings.setSpacing(10)
        for heading, widgets in sections.items():
            for each in ([label(heading, "heading")] if heading else []) + list(widgets):
                settings.addWidget(each)
            settings.addSpacing(8)
        settings.addStretch()
        scroller = QScrollArea()
        scroller.setWidget(page)
        scroller.setWidgetResizable(True)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        buttons[-1].setProperty("role", "main")
        foot = side_by_side(*buttons)
        foot.setContentsMargins(12, 6, 12, 12)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        if head is not None:
            column.addWidget(head)
        column.addWidget(scroller, 1)
        column.addWidget(foot)
        self.setFixedWidth(max(240, foot.sizeHint().width(), page.minimumSizeHint().width() + 14))


def side_by_side(*widgets: QWidget) -> QWidget:
    holder = QWidget()
    row = QHBoxLayout(holder)
    row.setContentsMargins(0, 0, 0, 0)
    for each in widgets:
        row.addWidget(each)
    return holder
