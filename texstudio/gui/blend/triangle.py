"""The ratios of three sources as one point in a triangle: each corner is one source alone."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHideEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QPolygonF,
)
from PySide6.QtWidgets import QWidget

from texstudio.document.blend.ratios import Ratios
from texstudio.files.tables import SOURCE_COLOURS
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.shell import theme
from texstudio.gui.widgets.controls import describe_widget

_TIP = "Drag the dot, or move it with the arrow keys. The nearer a corner, the more of that source."
_CORNERS = np.array([(0, -1), (-(3**-0.5), 0), (3**-0.5, 0)])  # x and y, for a height of 1
_BADGE = 17  # the radius of a corner's thumbnail
_HEIGHT = 128
_KEY_STEP = 0.025
_ARROWS = {
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
}


class Triangle(QWidget):
    moved = Signal(Ratios)
    committed = Signal(Ratios)

    def __init__(self) -> None:
        super().__init__()
        self._ratios = Ratios((1.0, 0.0, 0.0))
        self._thumbnails: list[Raster] = []
        self._is_held = False
        describe_widget(self, "Ratio triangle", _TIP)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setFixedHeight(_HEIGHT + 2 * _BADGE + 16)

    def show_thumbnails(self, thumbnails: Sequence[np.ndarray]) -> None:
        self._thumbnails = [Raster(each) for each in thumbnails]
        self.setVisible(len(thumbnails) == 3)
        self.update()

    def show_ratios(self, ratios: Ratios) -> None:
        if len(ratios.values) == 3:
            self._ratios = ratios
            self.update()

    def spot(self, shares: Sequence[float] | np.ndarray) -> QPointF:
        """Where these ratios are in the widget."""
        return self._base() + QPointF(*(np.array(shares) @ _CORNERS * _HEIGHT))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._is_held = True
            self._move_to(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._is_held:
            self._move_to(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._let_go()

    def hideEvent(self, event: QHideEvent) -> None:
        self._let_go()  # the release would never arrive

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._is_held or (arrow := _ARROWS.get(Qt.Key(event.key()))) is None:
            event.ignore()
            return
        self._move_to(self.spot(self._ratios.values) + QPointF(*arrow) * _KEY_STEP * _HEIGHT)
        self.committed.emit(self._ratios)

    def paintEvent(self, event: QPaintEvent) -> None:
        corners = np.eye(3)
        with QPainter(self) as painter:
            painter.setRenderHints(
                QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
            )
            painter.setPen(QColor(theme.ACCENT if self.hasFocus() else theme.DISABLED))
            painter.setBrush(QColor(theme.DESK))
            painter.drawPolygon(QPolygonF([self.spot(each) for each in corners]))
            dot = self.spot(self._ratios.values)
            for index, thumbnail in enumerate(self._thumbnails[:3]):
                painter.setPen(QColor(theme.RAISED))
                for share in (0.25, 0.5, 0.75):
                    ends = share * corners[index] + (1 - share) * np.delete(corners, index, axis=0)
                    painter.drawLine(self.spot(ends[0]), self.spot(ends[1]))
                self._draw_badge(painter, index, thumbnail)
            for index, corner in enumerate(corners):
                painter.setPen(QPen(QColor(*SOURCE_COLOURS[index]), 0.5 + 3 * self._ratios.values[index]))
                painter.drawLine(dot, self.spot(corner))
            painter.setPen(QPen(QColor(theme.DESK), 2))
            painter.setBrush(QColor("white"))
            painter.drawEllipse(dot, 7, 7)

    def _draw_badge(self, painter: QPainter, index: int, thumbnail: Raster) -> None:
        outwards = (_CORNERS[index] - _CORNERS.mean(axis=0)) * 1.5 * _BADGE
        frame = QRectF(-_BADGE, -_BADGE, 2 * _BADGE, 2 * _BADGE).adjusted(2, 2, -2, -2)
        frame.translate(self.spot(np.eye(3)[index]) + QPointF(outwards[0], min(outwards[1], 0)))
        circle = QPainterPath()
        circle.addEllipse(frame)
        painter.setClipPath(circle)
        thumbnail.draw(painter, frame)
        painter.setClipping(False)
        painter.strokePath(circle, QPen(QColor(*SOURCE_COLOURS[index]), 2.5))

    def _let_go(self) -> None:
        if self._is_held:
            self._is_held = False
            self.committed.emit(self._ratios)

    def _base(self) -> QPointF:
        return QPointF(self.width() / 2, self.height() - _BADGE)

    def _move_to(self, position: QPointF) -> None:
        offset = (position - self._base()) / _HEIGHT
        weights = np.linalg.solve(np.vstack([_CORNERS.T, np.ones(3)]), [offset.x(), offset.y(), 1])
        free = self._ratios.free
        if free:  # slide at right angles onto the line that a lock leaves
            weights[free] += (self._ratios.room - weights[free].sum()) / len(free)
        self.show_ratios(self._ratios.nearest(weights.tolist()))
        self.moved.emit(self._ratios)
