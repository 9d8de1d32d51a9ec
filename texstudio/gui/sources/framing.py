"""The tools that choose what part of a source is used: a crop, or four corners."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPolygonF, QTransform

from texstudio.gui.canvas.tools import Pointer, Tool, draw_guide
from texstudio.imaging.transforms import Corners, is_convex
from texstudio.materials.material import Crop

SMALLEST = 8  # pixels each way. Anything less was a slip of the hand

_GRIP = 9  # pixels on the screen, round a handle
# The crop's handles, by the sides that they move: -1 for left or top, and 1 for right or bottom.
_HANDLES = [(across, down) for across in (-1, 0, 1) for down in (-1, 0, 1) if across or down]


@dataclass
class CropTool(Tool):
    """Drag a handle, or drag to draw a rectangle, or from inside the present one to move it."""

    limits: QRect
    crop: Crop | None
    on_crop: Callable[[Crop], object]
    scale: Callable[[], float]  # from the picture's pixels to the screen's

    cursor = Qt.CursorShape.CrossCursor

    def __post_init__(self) -> None:
        self._anchor, self._pressed = QPointF(), QRect()
        self._handle: tuple[int, int] | None = None

    def press(self, pointer: Pointer) -> None:
        self._anchor, self._pressed = pointer.position, self._rect()
        held = _handle_at(self._handles(), pointer.position, self.scale())
        self._handle = None if held is None else _HANDLES[held]

    def drag(self, pointer: Pointer) -> None:
        rect, step = QRect(self._pressed), (pointer.position - self._anchor).toPoint()
        if self._handle is not None:
            (x, y), right, down = self._handle, step.x(), step.y()
            rect.adjust(right * (x < 0), down * (y < 0), right * (x > 0), down * (y > 0))
        elif rect != self.limits and rect.contains(self._anchor.toPoint()):
            rect.translate(step)
            rect.moveLeft(min(max(rect.left(), 0), self.limits.width() - rect.width()))
            rect.moveTop(min(max(rect.top(), 0), self.limits.height() - rect.height()))
        else:
            rect = QRectF(self._anchor, pointer.position).toRect()
        self.crop_to(QRectF(rect).normalized().toRect() & self.limits)

    def crop_to(self, rect: QRect) -> bool:
        """False if it is too small."""
        if min(rect.width(), rect.height()) < SMALLEST:
            return False
        self.crop = rect.top(), rect.left(), rect.height(), rect.width()
        self.on_crop(self.crop)
        return True

    def draw(self, painter: QPainter, pointer: Pointer | None) -> None:
        _draw_frame(painter, QPolygonF(QRectF(self._rect())), self.limits, self._handles())

    def _rect(self) -> QRect:
        if self.crop is None:
            return self.limits
        top, left, rows, columns = self.crop
        return QRect(left, top, columns, rows)

    def _handles(self) -> list[QPointF]:
        rect = QRectF(self._rect())
        return [rect.center() + QPointF(x * rect.width(), y * rect.height()) / 2 for x, y in _HANDLES]


@dataclass
class CornerTool(Tool):
    """Drag the nearest of four corners. A grid between them shows whether they fit the perspective."""

    limits: QRect
    corners: Corners
    on_corners: Callable[[Corners], object]

    cursor = Qt.CursorShape.CrossCursor

    def __post_init__(self) -> None:
        self._held = 0

    def press(self, pointer: Pointer) -> None:
        self._held = int(np.argmin([QLineF(each, pointer.position).length() for each in self._points()]))
        self.drag(pointer)

    def drag(self, pointer: Pointer) -> None:
        row, column = np.clip(pointer.point[:2], 0, (self.limits.height(), self.limits.width())).tolist()
        corners = (*self.corners[: self._held], (row, column), *self.corners[self._held + 1 :])
        if is_convex(corners) and min(map(math.dist, corners, (*corners[1:], corners[0]))) >= SMALLEST:
            self.corners = corners
            self.on_corners(corners)

    def draw(self, painter: QPainter, pointer: Pointer | None) -> None:
        outline, perspective, grid = QPolygonF(self._points()), QTransform(), QPainterPath()
        QTransform.squareToQuad(outline, perspective)
        for at in 0.25, 0.5, 0.75:
            for start, end in ((at, 0), (at, 1)), ((0, at), (1, at)):
                grid.moveTo(*start)
                grid.lineTo(*end)
        painter.setOpacity(0.5)
        draw_guide(painter, perspective.map(grid))
        painter.setOpacity(1)
        _draw_frame(painter, outline, self.limits, self._points())

    def _points(self) -> list[QPointF]:
        return [QPointF(column, row) for row, column in self.corners]


def corners_of(crop: Crop) -> Corners:
    top, left, rows, columns = crop
    return (top, left), (top, left + columns), (top + rows, left + columns), (top + rows, left)


def _handle_at(handles: list[QPointF], position: QPointF, scale: float) -> int | None:
    distances = [scale * QLineF(each, position).length() for each in handles]
    return int(np.argmin(distances)) if min(distances) <= _GRIP else None


def _draw_frame(painter: QPainter, frame: QPolygonF, limits: QRect, handles: list[QPointF]) -> None:
    outline, half = QPainterPath(), 4 / painter.transform().m11()
    outline.addPolygon(frame)
    outline.closeSubpath()
    outside = QPainterPath(outline)
    outside.addRect(limits)
    painter.fillPath(outside, QColor(0, 0, 0, 150))
    draw_guide(painter, outline)
    for each in handles:
        square = QPainterPath()
        square.addRect(each.x() - half, each.y() - half, 2 * half, 2 * half)
        draw_guide(painter, square)
        painter.fillPath(square, QColor("white"))
