"""The clone brush, which shows under the pointer what it would paint."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPainterPath, QTransform
from PySide6.QtWidgets import QWidget

from texstudio.core.run import OnProgress
from texstudio.document.repair import retouching
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.repairs import Pixel
from texstudio.document.repair.stroke import PendingStroke
from texstudio.gui.brush_workspace import BrushWorkspace
from texstudio.gui.canvas.raster import as_qimage
from texstudio.gui.canvas.tools import BrushTool, Pointer, draw_guide
from texstudio.gui.repair.session import RepairSession
from texstudio.gui.widgets.controls import NumberSlider, check_box, label
from texstudio.gui.widgets.settings_form import column_in
from texstudio.gui.widgets.toolbox import Choice
from texstudio.restoration.shifts import Shift

_CROSS = 7  # on the screen, in pixels


class CloneTool(BrushTool):
    """The first stroke after a source is picked fixes the offset. Later strokes keep it, so they line up."""

    def __init__(self, workspace: BrushWorkspace, session: RepairSession) -> None:
        bar = workspace.brush_bar
        super().__init__(bar.brush, self._start, session.extend_stroke, self._lift)
        self._session, self._canvas, self._notice = session, workspace.canvas, workspace.notice
        self._source: Pixel | None = None
        self._target: Pixel | None = None  # where the first stroke began
        self._stroke_shift: Shift | None = None  # while the brush is down
        self.heal = check_box("Heal", "Give the copy the tone of the place where it lands.")
        self.heal.setChecked(True)
        self.mirror = check_box("Mirror", "Flip the copy from left to right.")
        tip = "How much of the copy shows. It can be changed later, in the list of repairs."
        self.opacity = NumberSlider("Opacity", tip, (5, 100), 100, unit="%")
        self.rotation = NumberSlider("Turn", "Turn the copy clockwise.", (-180, 180), 0, unit="°")
        self.form = QWidget()  # the bar has no room for these
        column = column_in(self.form)
        for widget in (label("Clone brush", "heading"), self.opacity, self.rotation):
            column.addWidget(widget)
        for each in (self.heal, self.mirror):
            each.setStyleSheet("padding-right: 10px")
            bar.add_control(each)
        tip = "Alt-click what to copy, then brush where it should go"
        controls = [bar.diameter, bar.softness, self.heal, self.mirror]
        self.choice = Choice("Clone Brush", "C", "stamper", tip, self, controls)
        session.replaced_photo.connect(self._forget)

    def press(self, pointer: Pointer) -> None:
        if _picks(pointer):
            self._source, self._target = _pixel(pointer), None
        elif self._source is None:
            self._notice.flash("Hold Alt and click what you want to copy first.")
        else:
            self._target = self._target or _pixel(pointer)
            super().press(pointer)

    def drag(self, pointer: Pointer) -> None:
        if self._stroke_shift:
            super().drag(pointer)

    def release(self) -> None:
        if self._stroke_shift:
            super().release()

    def draw(self, painter: QPainter, pointer: Pointer | None) -> None:
        shift = self._shift(pointer) if pointer and not _picks(pointer) else None
        if pointer and shift:
            to_source = _to_source(shift)
            if self._stroke_shift is None:
                self._draw_preview(painter, pointer.position, to_source)
            _draw_cross(painter, to_source.map(pointer.position))
        elif self._source:
            _draw_cross(painter, QPointF(self._source[1] + 0.5, self._source[0] + 0.5))
        super().draw(painter, pointer)

    def reach(self, pointer: Pointer) -> float | None:
        return None  # the cross moves too

    def _draw_preview(self, painter: QPainter, centre: QPointF, to_source: QTransform) -> None:
        radius, disc = self.brush().size / 2, QPainterPath()
        disc.addEllipse(centre, radius, radius)
        photo = as_qimage(self._session.rasters["after"].pixels)
        part = QRectF(to_source.mapRect(disc.boundingRect()).toAlignedRect() & photo.rect())
        if not part.isEmpty():
            painter.save()
            painter.setClipPath(disc)
            painter.setOpacity(self.opacity.value() / 100)
            painter.setTransform(to_source.inverted()[0], True)
            painter.drawImage(part, photo, part)
            painter.restore()

    def _shift(self, pointer: Pointer) -> Shift | None:
        if self._source is None:
            return None
        shift = Shift.between(
            self._target or _pixel(pointer), self._source, self.mirror.isChecked(), self.rotation.value()
        )
        return shift._replace(wraps=self._canvas.tiled or self._session.state.tile)

    def _start(self, pointer: Pointer) -> None:
        self._stroke_shift = self._shift(pointer)
        brush = replace(self.brush(), opacity=1)
        stroke = partial(PendingStroke, brush=brush, wrap=self._canvas.tiled, shift=self._stroke_shift)
        self._session.start_stroke(partial(stroke, opacity=self.opacity.value() / 100))

    def _lift(self) -> None:
        heal, opacity, self._stroke_shift = self.heal.isChecked(), int(self.opacity.value()), None

        def commit(document: RepairDocument, _: OnProgress) -> None:
            if (stroke := document.stroke_in_hand) and stroke.shift and (area := stroke.soft_area()):
                retouching.clone(document, area, stroke.shift, heal, opacity)

        self._session.edit("Cloning", commit, needs_engine=heal)
        self._session.end_stroke()

    def _forget(self) -> None:
        self._source = self._target = None


def _to_source(shift: Shift) -> QTransform:
    """In the canvas's coordinates, where a pixel's centre lies at a half."""
    rows, columns = (
        each + 0.5 for each in shift.places(np.array([0, 0, 1]) - 0.5, np.array([0, 1, 0]) - 0.5)
    )
    (right, across), (down, along) = columns[1:] - columns[0], rows[1:] - rows[0]
    return QTransform(right, down, across, along, columns[0], rows[0])


def _picks(pointer: Pointer) -> bool:
    """Ctrl does too, as in Krita: some desktops keep Alt for moving windows."""
    return pointer.alt or pointer.control


def _pixel(pointer: Pointer) -> Pixel:
    return math.floor(pointer.point.row), math.floor(pointer.point.column)


def _draw_cross(painter: QPainter, centre: QPointF) -> None:
    cross, arm = QPainterPath(), _CROSS / painter.transform().m11()
    for way in (QPointF(arm, 0), QPointF(0, arm)):
        cross.moveTo(centre - way)
        cross.lineTo(centre + way)
    draw_guide(painter, cross)
