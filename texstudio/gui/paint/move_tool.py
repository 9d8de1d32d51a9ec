"""The Move tool: it drags a layer's mask, and moves, scales and turns a decal."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPolygonF, QTransform

from texstudio.document.paint import stacking
from texstudio.gui.canvas.tools import Pointer, Tool, draw_guide
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.paint.layer_list import LayerList
from texstudio.gui.paint.session import PaintSession, Restacking
from texstudio.layers.decals import half_sides
from texstudio.layers.layer import Decal

_HANDLE, _STALK = 5, 26  # pixels of the screen
_SNAP = 15  # degrees, with Shift


class MoveTool(Tool):
    cursor = Qt.CursorShape.SizeAllCursor

    def __init__(self, session: PaintSession, canvas: Canvas, shelf: LayerList) -> None:
        self._session, self._canvas, self._shelf = session, canvas, shelf
        self._gesture: tuple[str, Callable[[Pointer], Restacking]] | None = None
        self._last: Pointer | None = None

    def press(self, pointer: Pointer) -> None:
        shelf, chosen, self._last = self._shelf, self._shelf.chosen, None
        if isinstance(decal := shelf.layer, Decal) and not decal.hidden:
            *corners, knob = self._handles(decal)
            if self._is_near(knob, pointer):
                self._gesture = "Turn", partial(_turned, chosen, decal, pointer)
                return
            if any(self._is_near(each, pointer) for each in corners):
                self._gesture = "Scale", partial(_scaled, chosen, decal, pointer)
                return
        if (under := self._decal_under(pointer)) is not None:
            shelf.choose(under)
        number = shelf.chosen  # the ground has no mask to move
        self._gesture = ("Move", partial(_moved, number, pointer)) if number else None

    def drag(self, pointer: Pointer) -> None:
        if self._gesture:
            self._last = pointer
            self._session.drag(self._gesture[0], self._gesture[1](pointer), is_held=True)

    def release(self) -> None:
        gesture, self._gesture = self._gesture, None
        if gesture and self._last:
            self._session.drag(gesture[0], gesture[1](self._last), is_held=False)

    def draw(self, painter: QPainter, pointer: Pointer | None) -> None:
        if not self._shelf.layers or not isinstance(decal := self._shelf.layer, Decal) or decal.hidden:
            return
        (*corners, knob), path, radius = self._handles(decal), QPainterPath(), _HANDLE / self._zoom
        path.addPolygon(QPolygonF([*corners, corners[0]]))
        path.moveTo((corners[0] + corners[1]) / 2)
        path.lineTo(knob)
        path.addEllipse(knob, radius, radius)
        for each in corners:
            path.addRect(QRectF(each.x() - radius, each.y() - radius, 2 * radius, 2 * radius))
        draw_guide(painter, path)

    @property
    def _zoom(self) -> float:
        return self._canvas.transform().m11()

    def _handles(self, decal: Decal) -> list[QPointF]:
        """Its corners clockwise from the top left, and the knob that turns it."""
        down, right = half_sides(decal, self._session.display.state.canvas)
        places = (
            (-right, -down),
            (right, -down),
            (right, down),
            (-right, down),
            (0, -down - _STALK / self._zoom),
        )
        transform = QTransform().translate(decal.centre[1], decal.centre[0]).rotate(decal.rotation)
        return [transform.map(QPointF(*each)) for each in places]

    def _is_near(self, handle: QPointF, pointer: Pointer) -> bool:
        return (handle - pointer.position).manhattanLength() * self._zoom <= 3 * _HANDLE

    def _decal_under(self, pointer: Pointer) -> int | None:
        """The chosen one if the pointer is within its frame, or else the one that shows there."""
        if isinstance(decal := self._shelf.layer, Decal):
            frame = QPolygonF(self._handles(decal)[:4])
            if frame.containsPoint(pointer.position, Qt.FillRule.OddEvenFill):
                return self._shelf.chosen
        point = self._canvas.in_first_copy(pointer.point)
        number = self._session.display.layer_at(math.floor(point.row), math.floor(point.column))
        return number if number is not None and isinstance(self._shelf.layers[number], Decal) else None


def _moved(number: int, start: Pointer, end: Pointer) -> Restacking:
    step = (end.position - start.position).toPoint()
    down, right = step.y(), step.x()
    if end.shift:
        down, right = (down, 0) if abs(down) > abs(right) else (0, right)
    return lambda old: stacking.shifted(old, number, down, right)


def _from_centre(decal: Decal, pointer: Pointer) -> complex:
    return complex(pointer.position.x() - decal.centre[1], pointer.position.y() - decal.centre[0]) or 1


def _scaled(number: int, decal: Decal, start: Pointer, end: Pointer) -> Restacking:
    scale = decal.scale * abs(_from_centre(decal, end) / _from_centre(decal, start))
    return lambda old: stacking.adjusted(old, number, scale=round(min(max(scale, 1), 2000), 1))


def _turned(number: int, decal: Decal, start: Pointer, end: Pointer) -> Restacking:
    degrees = decal.rotation + float(
        np.angle(_from_centre(decal, end) / _from_centre(decal, start), deg=True)
    )
    snap = _SNAP if end.shift else 1
    return lambda old: stacking.adjusted(
        old, number, rotation=(round(degrees / snap) * snap + 180) % 360 - 180
    )
