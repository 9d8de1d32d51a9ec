"""The entropy map: what each pixel round the centre would tell about it."""

from collections.abc import Iterable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QRectF, Signal
from PySide6.QtGui import QPainterPath
from PySide6.QtWidgets import QGraphicsPathItem

from texstudio.figures import appearance
from texstudio.gui.shell import theme
from texstudio.gui.widgets.plots import CHOSEN, Plot, style_axis
from texstudio.imaging.half_planes import HalfPlane, Offset

_TIP = (
    "How much each pixel would tell about the one at the centre: bright is more, black is nothing, and red "
    "is a loss. Click a cell, or use the arrows and Space, to add or remove a parent. Greyed cells lie "
    "outside the half plane."
)


class MapView(Plot):
    toggled = Signal(object)  # an offset

    def __init__(self) -> None:
        super().__init__("Entropy map", _TIP, *appearance.OFFSET_AXES)
        self.cell: Offset | None = None  # under the cursor
        self.radius = 0
        self._half_plane: HalfPlane | None = None
        self.box.invertY()
        self.box.setAspectLocked()
        for side in ("left", "bottom"):
            self.plotItem.getAxis(side).setStyle(hideOverlappingLabels=False)

        self.guide, self.image = self._add_image(), self._add_image()
        self.bar = pg.ColorBarItem((0, 1), width=10, interactive=False)
        self.bar.setImageItem(self.image, insert_in=self.plotItem)
        style_axis(self.bar.axis, appearance.GAIN_AXIS)
        self.bar.getAxis("left").setWidth(0)
        self.bar.axis.setWidth(50)
        self.bar.axis.setTickDensity(2)
        self._shade = self._add_path(None, appearance.SHADE)
        self._edge = self._add_path(pg.mkPen(210, 210, 210), None)
        self._add_path(None, "white").setPath(_squares([(0, 0)]))
        self._parents = self._add_path(pg.mkPen(theme.DESK), CHOSEN)
        self._candidates = self._add_path(pg.mkPen("white", width=2), None)
        self._cursor = self._add_path(pg.mkPen("white", width=2), None)

    def show_guide(self, entropies: np.ndarray | None) -> None:
        """The map with no parents, in dim grey under the cells to come, so that the next click can aim."""
        self.guide.setVisible(entropies is not None)
        if entropies is not None:
            gains = np.nan_to_num(np.nanmax(entropies) - entropies)
            greys = np.sqrt(gains / appearance.gain_scale(gains).high)
            self.guide.setImage(greys, levels=(-0.15, 1.5), rect=self._frame)

    def show_gains(self, gains: np.ndarray) -> None:
        """Cells that are NaN show the guide."""
        is_known = np.isfinite(gains)
        self.image.setVisible(bool(is_known.any()))
        if is_known.any():
            self.image.setImage(gains, autoLevels=False, rect=self._frame)
            low, high, stops, colours = appearance.gain_scale(gains)
            self.bar.setColorMap(pg.ColorMap(stops, np.array(colours, np.uint8)))
            self.bar.setLevels((low, high))

    def show_choice(self, radius: int, parents: Iterable[Offset], half_plane: HalfPlane) -> None:
        if radius != self.radius:
            self._resize(radius)
        self._parents.setPath(_squares(parents))
        if half_plane != self._half_plane:
            self._half_plane = half_plane
            inside = appearance.inside_of(half_plane, radius)
            self._shade.setPath(_squares(np.argwhere(~inside) - radius).simplified())
            self._edge.setPath(
                pg.arrayToQPath(*appearance.outline_of(inside).reshape(-1, 2).T, connect="pairs")
            )

    def point_out(self, cells: Iterable[Offset]) -> None:
        """Outline the set that the tree's cursor is on."""
        self._candidates.setPath(_squares(cells))

    def point_at(self, spot: QPoint | None) -> None:
        point = None if spot is None else self.box.mapSceneToView(self.mapToScene(spot))
        is_inside = point is not None and max(abs(point.x()), abs(point.y())) < self.radius + 0.5
        self._move_to((round(point.y()), round(point.x())) if point is not None and is_inside else None)

    def step(self, down: int, right: int) -> None:
        row, column = np.clip(np.add(self.cell or (0, 0), (down, right)), -self.radius, self.radius).tolist()
        self._move_to((row, column))

    def pick(self) -> None:
        if self.cell not in (None, (0, 0)):
            self.toggled.emit(self.cell)

    @property
    def _frame(self) -> QRectF:
        return QRectF(-self.radius - 0.5, -self.radius - 0.5, 2 * self.radius + 1, 2 * self.radius + 1)

    def _resize(self, radius: int) -> None:
        self.radius, self._half_plane, self.cell = radius, None, None
        self._cursor.setPath(_squares([]))
        self.box.setRange(self._frame, padding=0.015)
        step = next(each for each in (20, 10, 5, 2, 1) if 2 * each <= max(radius, 2))
        ticks = [(at, str(at)) for at in range(-radius, radius + 1) if at % step == 0]
        for side in ("left", "bottom"):
            self.plotItem.getAxis(side).setTicks([ticks])

    def _move_to(self, cell: Offset | None) -> None:
        if cell != self.cell:
            self.cell = cell
            self._cursor.setPath(_squares([cell] if cell else []))
            self.cursor_moved.emit()

    def _add_image(self) -> pg.ImageItem:
        item = pg.ImageItem(np.zeros((1, 1)), axisOrder="row-major")
        self.addItem(item)
        return item

    def _add_path(self, pen: object, brush: object) -> QGraphicsPathItem:
        item = QGraphicsPathItem()
        item.setPen(pg.mkPen(pen))
        item.setBrush(pg.mkBrush(brush))
        self.addItem(item)
        return item


def _squares(cells: Iterable[Offset]) -> QPainterPath:
    path = QPainterPath()
    for down, right in cells:
        path.addRect(right - 0.5, down - 0.5, 1, 1)
    return path
