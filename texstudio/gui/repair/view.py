"""What the canvas shows of a photo: repaired and tinted, as it was, both side by side, or finished."""

import math

from PySide6.QtCore import QObject, QPointF, QRectF, Signal
from PySide6.QtWidgets import QWidget

from texstudio.core.boxes import corner, shape_of
from texstudio.document.areas import pixel_at
from texstudio.document.repair.display import RepairSnapshot, finished_view
from texstudio.document.repair.repairs import Repair, repair_near
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.repair.crop_tool import Frames
from texstudio.gui.repair.overlay import Overlay, box_in_view
from texstudio.gui.repair.session import RepairSession
from texstudio.gui.widgets.controls import action

_POINTING_REACH = 6  # on the screen, in pixels
_CLOSEST_ZOOM = 2


class View(QObject):
    finished_shown = Signal(bool)

    def __init__(self, owner: QWidget, session: RepairSession, canvas: Canvas, frames: Frames) -> None:
        super().__init__(owner)
        self._session, self._canvas, self._frames = session, canvas, frames
        self.overlay = Overlay(canvas)
        self._before_held = self._outlines = False
        self._guides: object = None
        self._pointed: Repair | None = None
        self._finished: Raster | None = None
        self._finished_at = -1  # the revision that it shows
        self.split = action(
            owner,
            "Split View",
            "Show the original on the left of a line that you can drag. Or hold \\ to see all of it",
            self.leave_finished,
            "Y",
            icon_name="compare",
            checkable=True,
        )
        self.tints = action(
            owner,
            "Show Marks",
            "Tint what is marked or protected, and the sampling area",
            self._show,
            "H",
            icon_name="eye-outline",
            checkable=True,
        )
        self.tints.setChecked(True)
        tip = "Show the picture as it will be exported: cropped and straightened"
        self.finished = action(owner, "Show Finished", tip, self._toggle_finished, "V", checkable=True)
        self.modes = [self.split, self.tints]
        session.changed.connect(self._take)
        session.replaced_photo.connect(self.leave_finished)
        frames.changed.connect(self._show)
        canvas.before_held.connect(self._hold_before)
        canvas.hovered.connect(self._point_on_canvas)
        canvas.view_changed.connect(self._note_view)

    def offer_outlines(self, outlines: bool) -> None:
        """Of the repair under the pointer, or else of the chosen one."""
        self._outlines = outlines
        self.point_at(None)

    def point_at(self, repair: Repair | None) -> None:
        self._pointed, state = repair, self._session.state
        is_wanted = state is not None and self._outlines and self._finished is None
        self.overlay.outline((repair or state.chosen) if is_wanted else None)

    def go_to(self, repair: Repair) -> None:
        canvas, (rows, columns), (top, left) = self._canvas, shape_of(repair.box), corner(repair.box)
        canvas.zoom_to(min(_CLOSEST_ZOOM, 0.8 * canvas.height() / rows, 0.8 * canvas.width() / columns))
        middle = canvas.transform().map(QPointF(left + columns / 2, top + rows / 2))
        canvas.pan_by(QRectF(canvas.rect()).center() - middle)

    def leave_finished(self) -> None:
        self._finished = None
        self.finished.setChecked(False)
        self.finished_shown.emit(False)
        self._show()

    def _toggle_finished(self) -> None:
        if self.finished.isChecked():
            self.finished_shown.emit(True)
            self._make_finished()
        else:
            self.leave_finished()

    def _make_finished(self) -> None:
        def show(raster: Raster) -> None:
            self._finished = raster if self.finished.isChecked() else None
            self._show()

        self._finished_at = self._session.state.revision
        self._session.edit(
            "Drawing",
            lambda document, _: Raster(finished_view(document.photo)).prepared(),
            show,
            key="finished",
        )

    def _take(self, snapshot: RepairSnapshot) -> None:
        if snapshot.pieces["tint"]:
            self.tints.setChecked(True)  # nobody should mark blind
        if snapshot.guides != self._guides:
            self._guides = snapshot.guides
            self._canvas.update()
        for pieces in snapshot.pieces.values():
            for box, _ in pieces:
                self._canvas.refresh(box)
        if self.finished.isChecked() and snapshot.pieces["tint"]:
            self.leave_finished()
        elif self.finished.isChecked() and (
            snapshot.revision != self._finished_at or snapshot.histogram is not None
        ):
            self._make_finished()
        self._show()

    def _note_view(self) -> None:
        self._session.in_view = box_in_view(self._canvas)

    def _point_on_canvas(self) -> None:
        if self._outlines and (state := self._session.state):
            pointer, reach = self._canvas.pointer, math.ceil(_POINTING_REACH / self._canvas.zoom)
            pixel = pointer and pixel_at(pointer.point, state.shape)
            found = pixel and repair_near(state.repairs, pixel, reach)
            is_chosen = found and state.chosen and found[0].number == state.chosen.number
            self.point_at(found[0] if found and not is_chosen else None)

    def _hold_before(self, held: bool) -> None:
        if held != self._before_held and self._canvas.isEnabled():
            self._before_held = held
            self._show()

    def _show(self) -> None:
        if (state := self._session.state) is None:
            return
        rasters, shape = self._session.rasters, state.shape
        shown = [*(self._session.drafts or [rasters["after"]])]
        if state.has_tint and self.tints.isChecked():
            shown.append(rasters["tint"])
        if self._finished:
            shown, shape = [self._finished], (self._finished.pixels.shape[0], self._finished.pixels.shape[1])
        elif self._before_held:
            shown = [rasters["before"]]
        self._canvas.show_rasters(shape, [(each, 1.0) for each in shown])
        self._canvas.compare_with(
            rasters["before"] if self.split.isChecked() and not self._finished else None
        )
        self.overlay.shade_round([] if self._finished else self._frames.all)
        self.point_at(self._pointed if self._pointed in state.repairs else None)
