"""A colour picker small enough for a panel, so that the picture can be watched while it is dragged."""

from PySide6.QtCore import QPointF, QRectF, QRegularExpression, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QLinearGradient,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QRegularExpressionValidator,
)
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from texstudio.gui.widgets.controls import describe_widget, label

Rgb = tuple[int, int, int]
_HEIGHT, _STRIP, _GAP = 64, 16, 6


class ColourPicker(QWidget):
    picked = Signal(object, bool)  # the colour, or None for the picture's own; and whether it is still held

    def __init__(self, name: str, tip: str) -> None:
        super().__init__()
        self.field, self.code = _Field(), QLineEdit()
        describe_widget(self.field, name, tip)
        describe_widget(self.code, f"{name} code", f"{tip} Type six hexadecimal digits, or none for its own.")
        self.code.setValidator(QRegularExpressionValidator(QRegularExpression("(#?[0-9a-fA-F]{6})?"), self))
        self.code.setFixedWidth(self.fontMetrics().horizontalAdvance("#dddddd") + 24)
        self.code.editingFinished.connect(self._typed)
        self.field.dragged.connect(lambda colour, is_held: self.picked.emit(colour.getRgb()[:3], is_held))
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(label(name), 0, 0)
        grid.addWidget(self.code, 0, 1)
        grid.addWidget(self.field, 1, 0, 1, 2)

    def show_value(self, colour: Rgb | None, own: Rgb) -> None:
        """The user's hand comes first."""
        self.field.show_colour(QColor(*(colour or own)))
        self.code.setPlaceholderText(QColor(*own).name())
        if not self.code.isModified():
            self.code.setText(QColor(*colour).name() if colour else "")

    def _typed(self) -> None:
        if self.code.isModified():
            self.code.setModified(False)
            digits = self.code.text().lstrip("#")
            self.picked.emit(tuple(bytes.fromhex(digits)) or None, False)
            self.code.clearFocus()


class _Field(QWidget):
    """Saturation across and value up, beside a strip of hues."""

    dragged = Signal(QColor, bool)

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(_HEIGHT)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._hue = self._saturation = self._value = 0.0
        self._held: QRectF | None = None

    def show_colour(self, colour: QColor) -> None:
        if self._held is None and colour.rgb() != self._colour.rgb():
            self._hue = colour.hsvHueF() if colour.hsvSaturation() else self._hue  # a grey has none
            self._saturation, self._value = colour.hsvSaturationF(), colour.valueF()
            self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held = self._strip if event.position().x() > self._square.right() else self._square
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is None:
            return
        across = min(max(event.position().x() / self._square.width(), 0), 1)
        down = min(max(event.position().y() / _HEIGHT, 0), 1)
        if self._held == self._strip:
            self._hue = down % 1
        else:
            self._saturation, self._value = across, 1 - down
        self.update()
        self.dragged.emit(self._colour, True)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = None
        self.dragged.emit(self._colour, False)

    def paintEvent(self, event: QPaintEvent) -> None:
        square, strip = self._square, self._strip
        paler = QLinearGradient(square.topLeft(), square.topRight())
        darker = QLinearGradient(0, 0, 0, _HEIGHT)
        paler.setStops([(0, QColor("white")), (1, QColor.fromHsvF(self._hue, 1, 1))])
        darker.setStops([(0, QColor(0, 0, 0, 0)), (1, QColor("black"))])
        hues = QLinearGradient(0, 0, 0, _HEIGHT)
        hues.setStops([(step / 6, QColor.fromHsvF(step / 6 % 1, 1, 1)) for step in range(7)])
        with QPainter(self) as painter:
            for area, gradient in (square, paler), (square, darker), (strip, hues):
                painter.fillRect(area, gradient)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor("white" if self._value < 0.7 else "black"), 1.5))
            painter.drawEllipse(QPointF(self._saturation * square.width(), (1 - self._value) * _HEIGHT), 4, 4)
            painter.setPen(QPen(QColor("black"), 2))
            painter.drawLine(
                QPointF(strip.left(), self._hue * _HEIGHT), QPointF(strip.right(), self._hue * _HEIGHT)
            )

    @property
    def _colour(self) -> QColor:
        return QColor.fromHsvF(self._hue, self._saturation, self._value).toRgb()

    @property
    def _square(self) -> QRectF:
        return QRectF(0, 0, self.width() - _STRIP - _GAP, _HEIGHT)

    @property
    def _strip(self) -> QRectF:
        return QRectF(self.width() - _STRIP, 0, _STRIP, _HEIGHT)
