"""The texture, with the region to learn from, and the chosen parents round the pointer."""

import math
from collections.abc import Callable, Sequence

from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QColor, QPainter, QPainterPath

from texstudio.document.brush import Point
from texstudio.document.structure.subject import Subject
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.canvas.tools import OutlineTool, Pointer, draw_guide
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.widgets.controls import describe_widget
from texstudio.gui.widgets.plots import CHOSEN
from texstudio.imaging.half_planes import Offset
from texstudio.materials.material import Crop

_TIP = (
    "Drag a rectangle to learn from only that part. The chosen parents are drawn round the pointer. "
    "Drop or paste an image to study it."
)
_LEAST_MARK = 6  # on the screen, in pixels


class TextureView(OutlineTool):
    def __init__(self, canvas: Canvas, on_region: Callable[[Crop], object]) -> None:
        super().__init__(self._outlined, is_rectangle=True)
        self._canvas, self._on_region = canvas, on_region
        self._subject: Subject | None = None
        self._parents: Sequence[Offset] = ()
        self._candidates: Sequence[Offset] = ()
        describe_widget(canvas, "Texture", _TIP)
        canvas.set_tool(self)

    def show(self, subject: Subject, parents: Sequence[Offset]) -> None:
        if self._subject is None or subject.source is not self._subject.source:
            self._canvas.show_rasters(subject.source.shape, [(Raster(subject.display), 1.0)])
        self._subject, self._parents = subject, parents
        self._canvas.update()

    def point_out(self, candidates: Sequence[Offset]) -> None:
        """Outline the offsets that another view's cursor is on."""
        self._candidates = candidates
        self._canvas.update()

    def reach(self, pointer: Pointer) -> None:
        return None

    def draw(self, painter: QPainter, pointer: Pointer | None) -> None:
        if self._subject is None:
            return
        (rows, columns), (top, left, height, width) = self._canvas.shape, self._subject.area
        if self._subject.region:
            outline = QPainterPath()
            outline.addRect(left, top, width, height)
            outside = QPainterPath(outline)
            outside.addRect(0, 0, columns, rows)
            painter.fillPath(outside, QColor(0, 0, 0, 130))
            draw_guide(painter, outline)
        super().draw(painter, pointer)

        row, column = top + height // 2, left + width // 2
        if pointer is not None and QRectF(0, 0, columns, rows).contains(pointer.position):
            row, column = math.floor(pointer.point.row), math.floor(pointer.point.column)
        side = max(1, _LEAST_MARK / painter.transform().m11())

        def mark(down: int, right: int) -> QRectF:
            return QRectF(column + right + (1 - side) / 2, row + down + (1 - side) / 2, side, side)

        for offset in self._parents:
            painter.fillRect(mark(*offset), QColor(CHOSEN))
        painter.fillRect(mark(0, 0), QColor("white"))
        outlines = QPainterPath()
        for offset in self._candidates:
            outlines.addRect(mark(*offset))
        draw_guide(painter, outlines)

    def _outlined(self, points: list[Point], _: Pointer) -> None:
        (top, bottom), (left, right) = (
            sorted(round(getattr(point, axis)) for point in (points[0], points[-1]))
            for axis in ("row", "column")
        )
        rows, columns = self._canvas.shape
        box = QRect(left, top, right - left, bottom - top) & QRect(0, 0, columns, rows)
        if min(box.width(), box.height()) > 1:  # not a mere click
            self._on_region((box.top(), box.left(), box.height(), box.width()))
