"""An array of pixels that the canvas can draw quickly at any zoom."""

import math

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QTransform

from texstudio.core.boxes import Box

_BAND = 128  # rows reduced at a time: Qt holds the GIL meanwhile
_SMALL = 256  # a copy this small is reduced further in no time


def as_qimage(rgba: np.ndarray) -> QImage:
    """A view of C-ordered uint8 RGBA pixels. It shares their memory."""
    rows, columns = rgba.shape[:2]
    return QImage(rgba.data, columns, rows, 4 * columns, QImage.Format.Format_RGBA8888)


class Raster:
    """Qt's painter aliases below half size, so a zoomed-out raster is drawn from a reduced copy."""

    def __init__(self, rgba: np.ndarray, box: Box | None = None) -> None:
        self.box = box  # the part of the canvas that it covers, if not all
        self.pixels = np.require(rgba, requirements=["C", "W"])
        self._levels = [as_qimage(self.pixels)]  # each half the size of the one before

    def prepared(self) -> "Raster":
        """With its reduced copies made now. On the worker, that spares the window a stall."""
        self._level(math.ceil(math.log2(max(self.pixels.shape) / _SMALL)))
        return self

    def refresh(self, box: Box) -> None:
        """Take note that `pixels` changed inside `box`."""
        rows, columns = box
        area = QRect(columns.start, rows.start, columns.stop - columns.start, rows.stop - rows.start)
        for large, small in zip(self._levels, self._levels[1:], strict=False):
            area = _halve(large, small, area)

    def draw(self, painter: QPainter, target: QRectF) -> None:
        """Stretch the raster over `target`, in widget coordinates."""
        scale = target.width() * painter.device().devicePixelRatioF() / self.pixels.shape[1]
        image = self._level(math.floor(-math.log2(scale)))
        to_widget = QTransform.fromTranslate(target.left(), target.top())
        to_widget.scale(target.width() / image.width(), target.height() / image.height())
        # Only what is in sight: zoomed in, all of a large photo would overflow the painter's coordinates.
        in_sight = to_widget.inverted()[0].mapRect(QRectF(painter.window())).toAlignedRect()
        part = QRectF(in_sight.adjusted(-2, -2, 2, 2) & image.rect())
        if not part.isEmpty():
            painter.drawImage(to_widget.mapRect(part), image, part)

    def _level(self, halvings: int) -> QImage:
        while len(self._levels) <= halvings:
            large = self._levels[-1]
            width, height = (large.width() + 1) // 2, (large.height() + 1) // 2
            small = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)  # the quickest to draw
            for top in range(0, large.height(), _BAND):
                _halve(large, small, QRect(0, top, large.width(), _BAND))
            self._levels.append(small)
        return self._levels[max(halvings, 0)]


def _halve(large: QImage, small: QImage, area: QRect) -> QRect:
    """Bring `small` up to date with an area of `large`, and return the area of it that changed."""
    left, top = area.left() // 2, area.top() // 2
    half = QRect(left, top, area.right() // 2 - left + 1, area.bottom() // 2 - top + 1) & small.rect()
    part = large.copy(QRect(2 * left, 2 * top, 2 * half.width(), 2 * half.height()) & large.rect())
    with QPainter(small) as painter:
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Source)
        painter.drawImage(
            left, top, part.scaled(half.size(), mode=Qt.TransformationMode.SmoothTransformation)
        )
    return half
