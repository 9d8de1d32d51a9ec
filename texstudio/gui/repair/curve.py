"""A tone curve over the photo's histogram."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from texstudio.gui.shell import theme
from texstudio.gui.widgets.controls import describe_widget
from texstudio.restoration.tone import STRAIGHT, Curve, curve_at

_HEIGHT, _GRIP = 130, 5
_GAP, _KEY_STEP = 0.02, 0.01
_ARROWS: dict[int, int] = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1}
_SIDEWAYS: dict[int, int] = {Qt.Key.Key_Right: 1, Qt.Key.Key_Left: -1}


class CurveEditor(QWidget):
    changed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.curve: Curve = STRAIGHT
        self._histogram = np.zeros(1)
        self._index, self._is_held = 0, False  # of the point that was last touched
        tip = "Drag to bend the tones. Right-click a point to remove it. The arrows choose and move a point."
        describe_widget(self, "Curve", tip)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setFixedHeight(_HEIGHT)

    def show_curve(self, curve: Curve) -> None:
        """One that was changed elsewhere. The user's hand comes first."""
        if not self._is_held and curve != self.curve:
            self.curve, self._index = curve, 0
            self.update()

    def show_histogram(self, counts: np.ndarray) -> None:
        self._histogram = np.sqrt(counts / max(counts.max(), 1))
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        x, y = self._value_at(event.position())
        distances = [(self._place(*each) - event.position()).manhattanLength() for each in self.curve]
        self._index, is_on_point = int(np.argmin(distances)), min(distances) <= 3 * _GRIP
        if event.button() == Qt.MouseButton.RightButton:
            if is_on_point and len(self.curve) > 2:
                self._set(self.curve[: self._index] + self.curve[self._index + 1 :])
                self._index = 0
            return
        self._is_held = True
        if not is_on_point:
            gaps = [abs(x - each[0]) for each in self.curve]
            self._index = int(np.argmin(gaps))
            if min(gaps) > _GAP:
                self._set(tuple(sorted([*self.curve, (x, y)])))
                self._index = self.curve.index((x, y))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._is_held:
            self._move(*self._value_at(event.position()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._is_held = False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if way := _SIDEWAYS.get(event.key()):
            if len(self.curve) == 2:  # there would be no other way to a point in between
                middle = np.mean(self.curve, axis=0).tolist()
                self._set((self.curve[0], (middle[0], middle[1]), self.curve[1]))
            self._index = (self._index + way) % len(self.curve)
            self.update()
        elif way := _ARROWS.get(event.key()):
            x, y = self.curve[self._index]
            self._move(x, min(max(y + way * _KEY_STEP, 0), 1))
        else:
            event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        along = np.linspace(0, 1, 100)
        bars = zip(np.linspace(0, 1, len(self._histogram)), self._histogram, strict=True)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self._field(), QColor(theme.DESK))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(255, 255, 255, 40))
            painter.drawPolygon(QPolygonF([self._place(*each) for each in [(0, 0), *bars, (1, 0)]]))
            painter.setPen(QColor(255, 255, 255, 50))
            painter.drawLine(self._place(0, 0), self._place(1, 1))
            painter.setPen(QPen(QColor(theme.TEXT), 1.5))
            painter.drawPolyline(QPolygonF(list(map(self._place, along, curve_at(self.curve, along)))))
            for index, point in enumerate(self.curve):
                is_active = index == self._index and (self._is_held or self.hasFocus())
                painter.setBrush(QColor(theme.ACCENT if is_active else theme.PANEL))
                painter.drawEllipse(self._place(*point), _GRIP - 1, _GRIP - 1)

    def _move(self, x: float, y: float) -> None:
        before, after = self.curve[: self._index], self.curve[self._index + 1 :]
        low, high = before[-1][0] + _GAP / 2 if before else 0, after[0][0] - _GAP / 2 if after else 1
        if low <= high:
            self._set((*before, (min(max(x, low), high), y), *after))

    def _set(self, curve: Curve) -> None:
        self.curve = curve
        self.update()
        self.changed.emit(curve)

    def _field(self) -> QRectF:
        return QRectF(self.rect()).adjusted(_GRIP, _GRIP, -_GRIP, -_GRIP)

    def _place(self, x: float, y: float) -> QPointF:
        field = self._field()
        return field.bottomLeft() + QPointF(x * field.width(), -y * field.height())

    def _value_at(self, place: QPointF) -> tuple[float, float]:
        field = self._field()
        x, y = (place.x() - field.left()) / field.width(), (field.bottom() - place.y()) / field.height()
        return min(max(x, 0), 1), min(max(y, 0), 1)
