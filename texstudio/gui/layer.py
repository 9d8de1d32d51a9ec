"""An array of pixels that the canvas can draw quickly at any zoom."""

import math

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from texstudio.core.boxes import Box


def as_qimage(rgba: np.ndarray) -> QImage:
    """A view of C-ordered uint8 RGBA pixels. It shares their memory."""
    rows, columns = rgba.shape[:2]
    return QImage(rgba.data, columns, rows, 4 * columns, QImage.Format.Format_RGBA8888)


class Layer:
    """Qt's painter aliases below half size, so a zoomed-out layer is drawn from a reduced copy."""

    def __init__(self, rgba: np.ndarray) -> None:
        self.pixels = np.require(rgba, requirements=["C", "W"])
        self._image = as_qimage(self.pixels)
        self._reduced: dict[int, QImage] = {}

    def refresh(self, box: Box) -> None:
        """Take note that `pixels` changed inside `box`."""
        rows, columns = box
        for factor, reduced in self._reduced.items():
            left, top = columns.start // factor, rows.start // factor
            right, bottom = math.ceil(columns.stop / factor), math.ceil(rows.stop / factor)
            with QPainter(reduced) as painter:
                painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Source)
                area = QRect(left * factor, top * factor, (right - left) * factor, (bottom - top) * factor)
                painter.drawImage(left, top, _reduce(self._image.copy(area & self._image.rect()), factor))

    def draw(self, painter: QPainter, target: QRectF) -> None:
        """Stretch the layer over `target`, in widget coordinates."""
        scale = target.width() * painter.device().devicePixelRatioF() / self._image.width()
        factor = 2 ** max(0, math.floor(-math.log2(scale)))
        if factor > 1 and factor not in self._reduced:
            self._reduced[factor] = _reduce(self._image, factor)
        painter.drawImage(target, self._reduced.get(factor, self._image))


def _reduce(image: QImage, factor: int) -> QImage:
    width, height = math.ceil(image.width() / factor), math.ceil(image.height() / factor)
    return image.scaled(width, height, mode=Qt.TransformationMode.SmoothTransformation)
