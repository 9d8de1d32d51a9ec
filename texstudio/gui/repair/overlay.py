"""What lies over the photo whichever tool is in hand: the shade round the crop, and a repair's outline."""

import math

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QWidget

from texstudio.core.boxes import Box, dilate, grown, shape_of
from texstudio.document.repair.repairs import EVERYWHERE, Repair
from texstudio.gui.canvas.raster import as_qimage
from texstudio.gui.canvas.tools import draw_guide
from texstudio.gui.canvas.view import Canvas
from texstudio.imaging.transforms import Corners
from texstudio.restoration.cropping import corners_of

_SHADE = QColor(20, 20, 22, 190)
_MOST_OUTLINED = 2**21  # pixels. A larger repair is only framed


def polygon_of(corners: Corners) -> QPolygonF:
    return QPolygonF([QPointF(column, row) for row, column in (*corners, corners[0])])


def box_in_view(canvas: Canvas) -> Box:
    seen = canvas.transform().inverted()[0].mapRect(QRectF(canvas.rect())).toAlignedRect()
    return grown(np.s_[seen.top() : seen.bottom() + 1, seen.left() : seen.right() + 1], 0, canvas.shape)


class Overlay(QWidget):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._frames: list[Corners] = []
        self.outlined: Repair | None = None
        self._outline: np.ndarray | None = None  # as it was last drawn
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.lower()
        canvas.installEventFilter(self)
        canvas.view_changed.connect(self._forget)

    def shade_round(self, frames: list[Corners]) -> None:
        if frames != self._frames:
            self._frames = frames
            self.update()

    def outline(self, repair: Repair | None) -> None:
        if repair is not self.outlined:
            self.outlined = repair
            self._forget()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.setGeometry(self._canvas.rect())
            self._forget()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        to_widget, repair = self._canvas.transform(), self.outlined
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._frames:
                shade = QPainterPath()
                shade.addRect(to_widget.mapRect(QRectF(0, 0, *self._canvas.shape[::-1])))
                for frame in self._frames:
                    shade.addPolygon(to_widget.map(polygon_of(frame)))
                painter.fillPath(shade, _SHADE)
            if repair and (repair.kind in EVERYWHERE or len(repair.places) > _MOST_OUTLINED):
                box = QPainterPath()
                box.addPolygon(to_widget.map(polygon_of(corners_of(repair.box))))
                draw_guide(painter, box)
            elif repair and min(shape_of(box_in_view(self._canvas))) > 0:
                if self._outline is None:
                    self._outline = self._drawn(repair)
                painter.drawImage(0, 0, as_qimage(self._outline))

    def _forget(self) -> None:
        self._outline = None
        self.update()

    def _drawn(self, repair: Repair) -> np.ndarray:
        """A light line on a dark one, just outside it. The smallest speck shows at any zoom."""
        to_widget, seen = self._canvas.transform(), box_in_view(self._canvas)
        scale, (_, rows, columns) = to_widget.m11(), repair.within(seen)
        step = max(1, math.ceil(1 / scale))  # of the photo's pixels make one cell
        cells = np.zeros([side // step + 3 for side in shape_of(seen)], bool)
        cells[rows // step + 1, columns // step + 1] = True
        down, across = (
            ((((np.arange(count) + 0.5 - start) / scale - span.start) // step).astype(int) + 1).clip(
                0, most - 1
            )
            for count, start, span, most in zip(
                (self.height(), self.width()),
                (to_widget.dy(), to_widget.dx()),
                seen,
                cells.shape,
                strict=True,
            )
        )
        inside = cells[down][:, across]
        near = dilate(inside, 1)
        outline = np.zeros((*inside.shape, 4), np.uint8)
        outline[dilate(near, 1) & ~near, 3], outline[near & ~inside] = 170, 255
        return outline
