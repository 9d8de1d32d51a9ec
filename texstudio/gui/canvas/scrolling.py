"""Moving about a picture that is larger than its canvas: scroll bars, trackpads, and screenfuls."""

import math

from PySide6.QtCore import QPoint, QPointF, QRectF, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QGuiApplication, QInputDevice, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QWidget

from texstudio.gui.widgets.controls import describe_widget

_THICKNESS = 12
_NOTCH = 120  # of a wheel, in eighths of a degree
_OVERLAP = 0.1  # of a screen, so that nothing hides at the join of two


class ScrollBar(QScrollBar):
    """It floats over the canvas's edge, and only while part of the picture is out of sight.

    Its value is how much of the picture, in the widget's pixels, lies before the canvas's near edge.
    """

    scrolled = Signal(QPointF)  # how far the picture is to move

    def __init__(self, canvas: QWidget, orientation: Qt.Orientation) -> None:
        super().__init__(orientation, canvas)
        self._is_level = orientation == Qt.Orientation.Horizontal
        self._hidden = 0  # as the value, but it may be out of range
        name = "Scroll across" if self._is_level else "Scroll down"
        describe_widget(self, name, "Drag to move about the picture. Page Down goes a screen at a time.")
        self.setProperty("role", "floating")
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setSingleStep(40)
        self.valueChanged.connect(self._scroll)
        self.hide()

    def follow(self, picture: QRectF, canvas: QSize) -> None:
        if self._is_level:
            start, length, room = picture.left(), picture.width(), canvas.width()
            self.setGeometry(0, canvas.height() - _THICKNESS, room - _THICKNESS, _THICKNESS)
        else:
            start, length, room = picture.top(), picture.height(), canvas.height()
            self.setGeometry(canvas.width() - _THICKNESS, 0, _THICKNESS, room - _THICKNESS)
        self._hidden, excess = round(-start), round(length - room)
        with QSignalBlocker(self):
            if not self.isSliderDown():  # or the handle would slip from under the hand
                self.setRange(min(0, excess, self._hidden), max(0, excess, self._hidden))
                self.setPageStep(room)
            self.setValue(self._hidden)
        self.setVisible(self.isSliderDown() or self._hidden > 0 or self._hidden < excess)

    def _scroll(self, value: int) -> None:
        step = self._hidden - value
        self.scrolled.emit(QPointF(step, 0) if self._is_level else QPointF(0, step))


def screens(picture: QRectF, canvas: QSize) -> list[QPointF]:
    """Where the picture's corner must be for each screenful of it, in reading order."""
    lefts, tops = _stops(picture.width(), canvas.width()), _stops(picture.height(), canvas.height())
    return [QPointF(left, top) for top in tops for left in lefts]


def slide_of(event: QWheelEvent) -> QPointF | None:
    """How far two fingers on a trackpad moved. None for a wheel, and with Ctrl, as a pinch may come."""
    pixels, angle = event.pixelDelta(), event.angleDelta()
    is_trackpad = event.phase() != Qt.ScrollPhase.NoScrollPhase or (
        event.deviceType() == QInputDevice.DeviceType.TouchPad
        and not pixels.isNull()
        and not _is_notch(angle)
    )
    if event.modifiers() & Qt.KeyboardModifier.ControlModifier or not (is_trackpad or angle.x()):
        return None
    return QPointF(angle) / 2 if pixels.isNull() else QPointF(pixels)


def _is_notch(angle: QPoint) -> bool:
    """macOS may call a wheel a touchpad, and gives it pixels. On X11, fingers can move just a notch."""
    return angle.y() != 0 and angle.y() % _NOTCH == 0 and QGuiApplication.platformName() != "xcb"


def _stops(length: float, room: int) -> list[int]:
    if length <= room:
        return [round((room - length) / 2)]
    steps = math.ceil((length - room) / (room * (1 - _OVERLAP)))
    return [round((room - length) * step / steps) for step in range(steps + 1)]
