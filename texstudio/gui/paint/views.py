"""Choosing what Paint's canvas shows, and the ball on which the light is moved."""

import math
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QActionGroup,
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QRadialGradient,
)
from PySide6.QtWidgets import QComboBox, QWidget, QWidgetAction

from texstudio.document.paint.display import Snapshot
from texstudio.document.paint.views import COLOUR, LIT, Light
from texstudio.gui.paint.session import PaintSession
from texstudio.gui.shell import theme
from texstudio.gui.widgets.controls import action, describe_widget

# Name, key, tooltip, the kind of view, and how opaque the table is over it. No kind leaves the view as it is.
_MODES = [
    ("Lit", "F4", "Show the material under a light that you can drag", LIT, 0.0),
    ("Colour", "F5", "Show the grown picture, unlit", COLOUR, 0.0),
    ("Normal", "F8", "Show the normal map", "normal", 0.0),
    ("Height", "F9", "Show the height map", "height", 0.0),
    ("Roughness", "", "Show the roughness map", "roughness", 0.0),
    ("Occlusion", "", "Show the ambient occlusion map", "ao", 0.0),
    ("Metallic", "", "Show the metallic map", "metallic", 0.0),
    ("Overlay", "F6", "Show the table's colours over the picture", None, 0.5),
    ("Table", "F7", "Show the table: what you painted, in each layer's colour", None, 1.0),
]
_SIDE, _INSET = 64, 16
_LOWEST = 0.97  # how near the rim the light may go
_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


class Views(QObject):
    def __init__(self, owner: QWidget, session: PaintSession, canvas: QWidget) -> None:
        super().__init__(owner)
        self._session, self._kind = session, ""
        self._table_opacity = 0.0
        group, self.box = QActionGroup(self), QComboBox()
        self.menu = [
            group.addAction(
                action(owner, name, tip, partial(self._choose, index), *filter(None, [key]), checkable=True)
            )
            for index, (name, key, tip, *_) in enumerate(_MODES)
        ]
        self.box.addItems([each.text() for each in self.menu])
        self.box.activated.connect(self._choose)
        describe_widget(
            self.box, "View", "What to show: the lit material, one of its maps, or what you painted."
        )
        self.picker = QWidgetAction(self)
        self.picker.setText("View")
        self.picker.setDefaultWidget(self.box)
        self.ball = LightBall(canvas)
        self.ball.moved.connect(lambda light, is_held: session.look(is_held, light=light))
        session.changed.connect(self._follow)

    def _choose(self, index: int) -> None:
        *_, kind, self._table_opacity = _MODES[index]
        self._mark(index)
        self._session.look(False, table=self._table_opacity, **({"kind": kind} if kind else {}))

    def _follow(self, snapshot: Snapshot) -> None:
        """Another document opens in the view that suits it."""
        kind = snapshot.view.kind
        self.ball.setVisible(kind == LIT and not snapshot.is_draft)
        if kind != self._kind and not self._table_opacity:
            self._mark([mode[3] for mode in _MODES].index(kind))
        self._kind = kind

    def _mark(self, index: int) -> None:
        self.menu[index].setChecked(True)
        self.box.setCurrentIndex(index)


class LightBall(QWidget):
    """It stays in the top right corner of its parent."""

    moved = Signal(Light, bool)  # and whether it is still held

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.light = Light()
        describe_widget(
            self, "Light", "Drag to move the light. Near the rim it is low, and its shadows are long."
        )
        self.setFixedSize(_SIDE, _SIDE)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.hide()
        parent.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self.move(watched.width() - _SIDE - _INSET, _INSET)
        return False

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            from_middle = (event.position() - self._globe.center()) / (self._globe.width() / 2)
            self._put(from_middle.x(), from_middle.y(), is_held=True)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.moved.emit(self.light, False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (step := _ARROWS.get(Qt.Key(event.key()))) is None:
            event.ignore()
        else:
            self._put(self.light.right + step[0] / 8, self.light.down + step[1] / 8, is_held=False)

    def paintEvent(self, event: QPaintEvent) -> None:
        globe = self._globe
        spot = globe.center() + QPointF(self.light.right, self.light.down) * (globe.width() / 2)
        shading = QRadialGradient(spot, 0.85 * globe.width())
        for at, colour in (0, "#f4efe4"), (0.4, "#8d8b86"), (1, "#24262a"):
            shading.setColorAt(at, QColor(colour))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(theme.ACCENT if self.hasFocus() else theme.DESK), 2))
            painter.setBrush(shading)
            painter.drawEllipse(globe)
            painter.setPen(QPen(QColor(theme.DESK), 1))
            painter.setBrush(QColor("#ffd45e"))
            painter.drawEllipse(spot, 5, 5)

    @property
    def _globe(self) -> QRectF:
        return QRectF(self.rect()).adjusted(6, 6, -6, -6)

    def _put(self, right: float, down: float, is_held: bool) -> None:
        shrink = _LOWEST / max(math.hypot(right, down), _LOWEST)
        self.light = Light(right * shrink, down * shrink)
        self.update()
        self.moved.emit(self.light, is_held)
