"""The shelf: a row of sources, each with its colour and number key."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPoint, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QAction, QColor, QMouseEvent, QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import (
    QAbstractButton,
    QBoxLayout,
    QHBoxLayout,
    QMenu,
    QScrollArea,
    QToolButton,
    QWidget,
)

from texstudio.files.tables import SOURCE_COLOURS
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.shell import theme
from texstudio.gui.sources.map_list import title_of
from texstudio.gui.widgets.controls import action, add_actions, describe_widget
from texstudio.materials.material import Material

_SIDE = 68
_RIM = 5


class Swatch(QAbstractButton):
    double_clicked = Signal()

    def __init__(self, index: int) -> None:
        super().__init__()
        self.index = index
        self.setCheckable(True)
        self.setAutoExclusive(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)

    def show_source(self, source: Material, thumbnail: np.ndarray) -> None:
        self._map_count, self.thumbnail, (rows, columns) = len(source.kinds), Raster(thumbnail), source.shape
        self.setText(source.name)
        key = f" Press {self.index + 1} to choose it." if self.index < 9 else ""
        tip = f"{source.name}, {columns} × {rows} px.{_maps_sentence(source)}{key} Double-click to adjust it."
        describe_widget(self, f"Source {self.index + 1}: {source.name}", tip)
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.double_clicked.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = QColor(*SOURCE_COLOURS[self.index])
        frame = QRectF((self.width() - _SIDE) / 2, _RIM, _SIDE, _SIDE)
        with QPainter(self) as painter:
            painter.setRenderHints(
                QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
            )
            if self.isChecked() or self.underMouse() or self.hasFocus():
                rim = theme.ACCENT if self.hasFocus() else "white" if self.isChecked() else theme.DISABLED
                painter.setPen(QPen(QColor(rim), 2))
                painter.drawRoundedRect(frame.adjusted(-3, -3, 3, 3), 7, 7)
            painter.setPen(QColor(theme.TEXT if self.isChecked() else theme.QUIET))
            name = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom, name)

            rounded = QPainterPath()
            rounded.addRoundedRect(frame, 4, 4)
            painter.setClipPath(rounded)
            self.thumbnail.draw(painter, frame)
            badge = QRectF(frame.left(), frame.bottom() - 19, 21, 19)
            painter.fillRect(badge, colour)
            painter.fillRect(frame.adjusted(0, _SIDE - 4, 0, 0), colour)
            painter.setPen(QColor("black" if colour.lightnessF() > 0.42 else "white"))
            painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, str(self.index + 1))
            if self._map_count:
                self._draw_map_tag(painter, frame)

    def _draw_map_tag(self, painter: QPainter, frame: QRectF) -> None:
        text = f"{self._map_count} map{'s' if self._map_count > 1 else ''}"
        font = painter.font()
        font.setPixelSize(11)
        painter.setFont(font)
        width = painter.fontMetrics().horizontalAdvance(text) + 8
        tag = QRectF(frame.right() - width, frame.top(), width, 16)
        painter.fillRect(tag, QColor(0, 0, 0, 180))
        painter.setPen(QColor("white"))
        painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)


def _maps_sentence(source: Material) -> str:
    names = [title_of(kind).lower() + ("" if kind in source.maps else " (derived)") for kind in source.kinds]
    return f" Maps: {', '.join(names)}." if names else ""


class Shelf(QScrollArea):
    adjust_requested = Signal()
    chose = Signal(int)

    def __init__(self, add_menu: QMenu, source_actions: Sequence[QAction | None]) -> None:
        """`source_actions` act on the chosen source, and make up each swatch's context menu."""
        super().__init__()
        self.sources: tuple[Material, ...] = ()
        self.swatches: list[Swatch] = []
        self.chosen = 0
        self.context_menu = QMenu(self)
        add_actions(self.context_menu, source_actions)
        for index in range(9):
            action(self, f"Source {index + 1}", "", partial(self.choose, index), str(index + 1))

        self.add_button = QToolButton()
        describe_widget(self.add_button, "Add a source", "Add a texture. You can also drop or paste one.")
        self.add_button.setIcon(theme.icon("plus"))
        self.add_button.setMenu(add_menu)
        self.add_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.board = QWidget()
        self._line = self._lay_out()
        self._line.setSpacing(0)
        self._line.addStretch()
        self.setWidget(self.board)
        self.setWidgetResizable(True)
        self.setAccessibleName("Sources")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    @property
    def source(self) -> Material:
        return self.sources[self.chosen]

    def show_sources(self, sources: tuple[Material, ...], thumbnails: Sequence[np.ndarray]) -> None:
        if sources == self.sources:
            return
        chosen, self.sources = self.sources[self.chosen] if self.sources else None, sources
        while len(self.swatches) > len(sources):
            self._line.removeWidget(swatch := self.swatches.pop())
            swatch.hide()
            swatch.deleteLater()
        if added := list(map(self._add_swatch, range(len(self.swatches), len(sources)))):
            self.swatches += added
            for pair in pairwise([self.add_button, *self.swatches]):  # or Tab would come to new ones last
                self.setTabOrder(*pair)
        for swatch, source, thumbnail in zip(self.swatches, sources, thumbnails, strict=True):
            swatch.show_source(source, thumbnail)
        self.choose(sources.index(chosen) if chosen in sources else min(self.chosen, len(sources) - 1))

    def choose(self, index: int) -> None:
        if index < len(self.swatches):
            self.chosen = index
            self.swatches[index].setChecked(True)
            for swatch in self.swatches:  # Tab stops at the chosen one, and the arrows go to the others
                swatch.setFocusPolicy(
                    Qt.FocusPolicy.TabFocus if swatch.isChecked() else Qt.FocusPolicy.NoFocus
                )
            self._line.activate()  # a new swatch has no place until then
            self.board.adjustSize()
            self.ensureWidgetVisible(self.swatches[index], 0, 0)
            self.chose.emit(index)

    def _lay_out(self) -> QBoxLayout:
        """The line on the board in which swatches go."""
        self.add_button.setProperty("role", "slot")
        self.add_button.setIconSize(QSize(26, 26))
        self.add_button.setFixedSize(_SIDE, _SIDE)
        slot, row = QHBoxLayout(), QHBoxLayout(self.board)
        slot.setContentsMargins(12, _RIM, 0, 0)
        slot.addWidget(self.add_button, alignment=Qt.AlignmentFlag.AlignTop)
        row.setContentsMargins(2, 6, 8, 0)
        row.addLayout(slot)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedHeight(_SIDE + 2 * _RIM + self.fontMetrics().height() + 20)
        return row

    def _new_swatch(self, index: int) -> Swatch:
        swatch = Swatch(index)
        swatch.setFixedSize(_SIDE + 2 * _RIM + 14, _SIDE + 2 * _RIM + self.fontMetrics().height() + 2)
        return swatch

    def _add_swatch(self, index: int) -> Swatch:
        def show_menu(position: QPoint) -> None:
            self.choose(index)
            self.context_menu.popup(swatch.mapToGlobal(position))

        swatch = self._new_swatch(index)
        swatch.clicked.connect(lambda: self.choose(index))
        swatch.double_clicked.connect(self.adjust_requested)
        swatch.customContextMenuRequested.connect(show_menu)
        self._line.insertWidget(index, swatch, alignment=Qt.AlignmentFlag.AlignTop)
        swatch.show()
        return swatch
