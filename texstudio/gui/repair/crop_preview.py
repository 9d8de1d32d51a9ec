"""A small picture of the crop, straightened, which follows the frame as it is dragged."""

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPolygonF, QTransform
from PySide6.QtWidgets import QWidget

from texstudio.gui.canvas.raster import as_qimage
from texstudio.gui.repair.crop_tool import Frames
from texstudio.gui.repair.session import RepairSession
from texstudio.imaging.transforms import straightened_shape

_HEIGHT = 170


class CropPreview(QWidget):
    def __init__(self, session: RepairSession, frames: Frames) -> None:
        super().__init__()
        self._session, self._frames = session, frames
        self.setFixedHeight(_HEIGHT)
        frames.changed.connect(self.update)
        session.changed.connect(lambda _: self.update())

    def paintEvent(self, event: QPaintEvent) -> None:
        if (state := self._session.state) is None:
            return
        corners = self._frames.active
        rows, columns = straightened_shape(corners, state.shape)
        target = QRectF(
            QPointF(), QSizeF(columns, rows).scaled(self.size(), Qt.AspectRatioMode.KeepAspectRatio)
        )
        target.moveCenter(QRectF(self.rect()).center())
        frame = QPolygonF([QPointF(column, row) for row, column in corners])
        ends = QPolygonF([target.topLeft(), target.topRight(), target.bottomRight(), target.bottomLeft()])
        if QTransform.quadToQuad(frame, ends, to_widget := QTransform()):
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                painter.setClipRect(target)
                painter.setTransform(to_widget)
                part = frame.boundingRect()
                painter.drawImage(part, as_qimage(self._session.rasters["after"].pixels), part)
