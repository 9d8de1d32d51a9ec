"""The shelf: a row of sources, each with its colour and number key."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPoint, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QAction, QColor, QMouseEvent, QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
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
    dragged = Signal(QPoint)  # to here, on the screen
    dropped = Signal(QPoint)

    def __init__(self, index: int, source: Material, thumbnail: np.ndarray) -> None:
        super().__init__()
        self._index = index
        self._pressed_at, self._is_dragged = QPoint(), False
        self._map_count = len(source.kinds)
        self._thumbnail = Raster(thumbnail)
        self.setText(source.name)
        self.setCheckable(True)
        self.setAutoExclusive(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.setFixedSize(_SIDE + 2 * _RIM + 14, _SIDE + 2 * _RIM + self.fontMetrics().height() + 2)
        rows, columns = source.shape
        key = f" Press {index + 1} to choose it." if index < 9 else ""
        tip = f"{source.name}, {columns} × {rows} px.{_maps_sentence(source)}{key} Double-click to adjust it."
        describe_widget(self, f"Source {index + 1}: {source.name}", tip)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.double_clicked.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position().toPoint()
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        distance = (event.position().toPoint() - self._pressed_at).manhattanLength()
        self._is_dragged |= self.isDown() and distance > 2 * QApplication.startDragDistance()
        if self._is_dragged:
            self.dragged.emit(event.globalPosition().toPoint())
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if self._is_dragged:
            self._is_dragged = False
            self.dropped.emit(event.globalPosition().toPoint())

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = QColor(*SOURCE_COLOURS[self._index])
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
            self._thumbnail.draw(painter, frame)
            badge = QRectF(frame.left(), frame.bottom() - 19, 21, 19)
            painter.fillRect(badge, colour)
            painter.fillRect(frame.adjusted(0, _SIDE - 4, 0, 0), colour)
            painter.setPen(QColor("black" if colour.lightnessF() > 0.42 else "white"))
            painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, str(self._index + 1))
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
        self.moves: list[QAction] = []
        self._context_menu = QMenu(self)
        add_actions(self._context_menu, source_actions)
        for index in range(9):
            action(self, f"Source {index + 1}", "", partial(self.choose, index), str(index + 1))

        self.add_button = QToolButton()
        describe_widget(self.add_button, "Add a source", "Add a texture. You can also drop or paste one.")
        self.add_button.setProperty("role", "slot")
        self.add_button.setIcon(theme.icon("plus"))
        self.add_button.setIconSize(QSize(26, 26))
        self.add_button.setFixedSize(_SIDE, _SIDE)
        self.add_button.setMenu(add_menu)
        self.add_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        slot = QHBoxLayout()
        slot.setContentsMargins(12, _RIM, 0, 0)
        slot.addWidget(self.add_button, alignment=Qt.AlignmentFlag.AlignTop)

        board = QWidget()
        self._row = QHBoxLayout(board)
        self._row.setContentsMargins(2, 6, 8, 0)
        self._row.setSpacing(0)
        self._row.addLayout(slot)
        self._row.addStretch()
        self._move: Callable[[Material, int], object] | None = None
        self._marker = QWidget(board)  # where a dragged source will go
        self._marker.setStyleSheet(f"background: {theme.ACCENT}")
        self._marker.hide()
        self.setWidget(board)
        self.setWidgetResizable(True)
        self.setAccessibleName("Sources")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedHeight(_SIDE + 2 * _RIM + self.fontMetrics().height() + 20)

    @property
    def source(self) -> Material:
        return self.sources[self.chosen]

    def allow_moving(self, move: Callable[[Material, int], object]) -> None:
        """`move` takes a source and its new place."""
        self._move = move

        def nudge(step: int) -> None:
            move(self.source, max(self.chosen + step, 0))

        for name, step, key in ("Move Left", -1, "Ctrl+["), ("Move Right", 1, "Ctrl+]"):
            tip = "Move the chosen source along the shelf. You can also drag it"
            self.moves.append(action(self, name, tip, partial(nudge, step), key))
        add_actions(self._context_menu, [None, *self.moves])

    def show_sources(self, sources: tuple[Material, ...], thumbnails: Sequence[np.ndarray]) -> None:
        if sources == self.sources:
            return
        chosen = self.sources[self.chosen] if self.sources else None
        for swatch in self.swatches:
            self._row.removeWidget(swatch)
            swatch.hide()
            swatch.deleteLater()
        self.sources = sources
        self.swatches = [self._swatch(index, thumbnail) for index, thumbnail in enumerate(thumbnails)]
        for pair in pairwise([self.add_button, *self.swatches]):  # or Tab would come to new ones last of all
            self.setTabOrder(*pair)
        self.choose(sources.index(chosen) if chosen in sources else min(self.chosen, len(sources) - 1))

    def choose(self, index: int) -> None:
        if index < len(self.swatches):
            self.chosen = index
            self.swatches[index].setChecked(True)
            for swatch in self.swatches:  # Tab stops at the chosen one, and the arrows go to the others
                swatch.setFocusPolicy(
                    Qt.FocusPolicy.TabFocus if swatch.isChecked() else Qt.FocusPolicy.NoFocus
                )
            self.ensureWidgetVisible(self.swatches[index])
            self.chose.emit(index)

    def _place_under(self, on_screen: QPoint) -> int:
        x = self._marker.parentWidget().mapFromGlobal(on_screen).x()  # type: ignore[union-attr]
        return sum(x > each.geometry().right() for each in self.swatches[:-1])

    def _drag(self, index: int, on_screen: QPoint) -> None:
        place = self._place_under(on_screen)
        frame = self.swatches[place].geometry()
        self._marker.setGeometry(
            frame.right() - 1 if place > index else frame.left() - 1, frame.top() + _RIM, 3, _SIDE
        )
        self._marker.setVisible(self._move is not None and place != index)
        self._marker.raise_()
        self.ensureWidgetVisible(self.swatches[place])

    def _drop(self, index: int, on_screen: QPoint) -> None:
        self._marker.hide()
        self.choose(index)
        if self._move is not None:
            self._move(self.sources[index], self._place_under(on_screen))

    def _swatch(self, index: int, thumbnail: np.ndarray) -> Swatch:
        def show_menu(position: QPoint) -> None:
            self.choose(index)
            self._context_menu.popup(swatch.mapToGlobal(position))

        swatch = Swatch(index, self.sources[index], thumbnail)
        swatch.clicked.connect(lambda: self.choose(index))
        swatch.double_clicked.connect(self.adjust_requested)
        swatch.dragged.connect(partial(self._drag, index))
        swatch.dropped.connect(partial(self._drop, index))
        swatch.customContextMenuRequested.connect(show_menu)
        self._row.insertWidget(index, swatch, alignment=Qt.AlignmentFlag.AlignTop)
        return swatch
