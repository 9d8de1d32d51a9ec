"""The crop tool. It shapes the photo's crop, or the frames of the several prints on a scan."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QPointF, Qt, Signal
from PySide6.QtGui import QPainter, QPainterPath

from texstudio.core.boxes import Shape, whole
from texstudio.document.history import Step
from texstudio.document.repair import finishing
from texstudio.gui.brush_workspace import BrushWorkspace
from texstudio.gui.canvas.tools import Pointer, Tool, draw_guide
from texstudio.gui.repair.overlay import polygon_of
from texstudio.gui.repair.session import RepairSession
from texstudio.gui.widgets.controls import NumberSlider, action, check_box
from texstudio.gui.widgets.toolbox import Choice
from texstudio.imaging.transforms import Corners
from texstudio.jobs.repair.restoring import find_prints
from texstudio.restoration.cropping import as_corners, corners_of, is_crop, rotated, slant_of

_REACH, _HANDLE = 12, 4  # on the screen, in pixels
_TIP = "drag a frame, or its corners and sides. To straighten, hold Shift and drag along something level"

Drag = Callable[[np.ndarray], np.ndarray | Corners]  # from where the pointer is, to the frame


class Frames(QObject):
    """The crop as the hand has left it, which may be ahead of the document; or else the prints to split."""

    changed = Signal()

    def __init__(self, session: RepairSession) -> None:
        super().__init__(session)
        self._session = session
        self.all: list[Corners] = []  # none, if nothing is cropped
        self.index = 0
        self.is_held = self.are_prints = False
        session.worker.finished.connect(self._follow)
        session.replaced_photo.connect(partial(self.show, []))

    @property
    def everything(self) -> Corners:
        return corners_of(whole(self._session.state.shape))

    @property
    def active(self) -> Corners:
        return self.all[self.index] if self.all else self.everything

    def show(self, frames: list[Corners]) -> None:
        self.all, self.index, self.are_prints = frames, 0, len(frames) > 1
        self.changed.emit()

    def shape(self, corners: Corners) -> None:
        if is_crop(corners, self._session.state.shape):
            self.all = [*self.all[: self.index], corners, *self.all[self.index + 1 :]]
            self.changed.emit()

    def commit(self, slider: str = "") -> None:
        if not self.are_prints:
            corners = self.active
            self._session.edit(
                "Cropping",
                lambda document, _: finishing.set_crop(
                    document, corners, document.tweak(slider) if slider else Step("Crop")
                ),
                key=slider or None,
            )

    def _follow(self) -> None:
        state = self._session.state
        is_free = state and self._session.is_settled and not (self.is_held or self.are_prints)
        if is_free and (frames := [state.crop] if state.crop else []) != self.all:
            self.show(frames)


class CropTool(Tool):
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, workspace: BrushWorkspace, session: RepairSession, frames: Frames) -> None:
        self._session, self._frames = session, frames
        self._canvas, self._notice = workspace.canvas, workspace.notice
        self._drag: Drag | None = None
        self._level: list[QPointF] = []  # the line that is being drawn to straighten by
        # The frame before it was turned, and after: turning back must undo the shrinking.
        self._turned: tuple[Corners, Corners] | None = None
        self.angle = NumberSlider(
            "Angle", "Turn the frame, to straighten.", (-20, 20), 0, unit="°", decimals=1
        )
        self.angle.changed.connect(self._turn_to)
        self.perspective = check_box("Perspective", "Move each corner by itself, onto a corner of the print.")
        workspace.brush_bar.add_slider(self.angle)
        workspace.brush_bar.add_control(self.perspective)
        self.choice = Choice("Crop", "Shift+C", "crop", _TIP, self, [self.angle, self.perspective])
        command = partial(action, workspace)
        self.find = command("Find Prints", "Frame each print on a scan, or the one on a table", self._find)
        self.turn = command(
            "Turn Right", "Turn the cropped picture by a quarter", self._turn_quarter, "Ctrl+]"
        )
        self.clear = command("Clear Crop", "Keep the whole scan", self._clear)
        frames.changed.connect(self._show)

    def press(self, pointer: Pointer) -> None:
        frames, at = self._frames, np.array(pointer.point[:2])
        if pointer.shift:
            self._level = [pointer.position] * 2
            return
        under = [index for index, each in enumerate(frames.all) if _holds(each, pointer)]
        if frames.are_prints and under and pointer.takes_away:
            frames.show([each for index, each in enumerate(frames.all) if index != under[0]])
            frames.commit()
            return
        frames.is_held = True
        for index, frame in enumerate(frames.all or [frames.everything]):
            if drag := self._handle_at(np.array(frame), at):
                frames.index, self._drag = index, drag
                return
        if under and frames.all != [frames.everything]:
            frames.index = under[0]
            self._drag = partial(_slid, np.array(frames.active), at, self._session.state.shape)
            frames.changed.emit()
        else:
            self._drag = partial(self._drawn_from, at, len(frames.all) * frames.are_prints)

    def drag(self, pointer: Pointer) -> None:
        if self._level:
            self._level[1] = pointer.position
        elif self._drag:
            self._frames.shape(as_corners(self._drag(np.array(pointer.point[:2]))))

    def release(self) -> None:
        level, self._level = self._level, []
        if level and level[0] != level[1]:
            way = level[1] - level[0]
            self._turn_to((math.degrees(math.atan2(way.y(), way.x())) + 45) % 90 - 45)
        elif self._drag:
            self._frames.commit()
        self._drag, self._frames.is_held = None, False

    def draw(self, painter: QPainter, pointer: Pointer | None) -> None:
        path, side = QPainterPath(), _HANDLE / painter.transform().m11()
        for frame in self._frames.all or [self._frames.everything]:
            path.addPolygon(polygon_of(frame))
            for row, column in frame:
                path.addRect(column - side, row - side, 2 * side, 2 * side)
        if self._level:
            path.moveTo(self._level[0])
            path.lineTo(self._level[1])
        draw_guide(painter, path)

    def reach(self, pointer: Pointer) -> float | None:
        return None if self._level else 0

    def _handle_at(self, frame: np.ndarray, at: np.ndarray) -> Drag | None:
        reach, shape = _REACH / self._canvas.zoom, self._session.state.shape
        corner = int(np.linalg.norm(frame - at, axis=1).argmin())
        if math.dist(frame[corner], at) <= reach:
            if self.perspective.isChecked():
                return lambda to: np.where(np.arange(4)[:, None] == corner, to.clip(0, shape), frame)
            return partial(_with_sides_at, frame, [corner, corner - 1], shape)
        for side in range(4):
            start, way = frame[side], frame[(side + 1) % 4] - frame[side]
            if math.dist(start + way * np.clip((at - start) @ way / (way @ way), 0, 1), at) <= reach:
                return partial(_with_sides_at, frame, [side], shape)
        return None

    def _drawn_from(self, start: np.ndarray, index: int, end: np.ndarray) -> Corners:
        shape = self._session.state.shape
        (top, left), (bottom, right) = np.sort([start, end], axis=0).round().clip(0, shape).tolist()
        if is_crop(frame := corners_of(np.s_[top:bottom, left:right]), shape):
            self._frames.index = index
        return frame

    def _turn_to(self, degrees: float) -> None:
        frames = self._frames
        start = self._turned[0] if self._turned and self._turned[1] == frames.active else frames.active
        frames.shape(rotated(start, degrees - slant_of(start), self._session.state.shape))
        self._turned = start, frames.active
        frames.commit("Straighten")

    def _turn_quarter(self) -> None:
        self._frames.shape(self._frames.active[-1:] + self._frames.active[:-1])
        self._frames.commit()

    def _clear(self) -> None:
        self._frames.show([])
        self._frames.commit()

    def _find(self) -> None:
        def show(found: list[Corners]) -> None:
            if found == [self._frames.everything]:
                self._notice.flash("No print's edges were found. Drag a frame round it instead.")
                return
            self._frames.show(found)
            self._frames.commit()
            if len(found) > 1:
                self._notice.flash(
                    f"{len(found)} prints were found. Adjust them, or Ctrl-click one away. Then Split."
                )

        self._session.edit("Finding prints", lambda document, _: find_prints(document.photo.image), show)

    def _show(self) -> None:
        self.angle.show_value(slant_of(self._frames.active))
        self._canvas.update()


def _holds(frame: Corners, pointer: Pointer) -> bool:
    return polygon_of(frame).containsPoint(pointer.position, Qt.FillRule.OddEvenFill)


def _slid(frame: np.ndarray, start: np.ndarray, shape: Shape, end: np.ndarray) -> np.ndarray:
    return frame + (end - start).round().clip(-frame.min(axis=0), shape - frame.max(axis=0))


def _with_sides_at(frame: np.ndarray, sides: list[int], shape: Shape, to: np.ndarray) -> np.ndarray:
    """Each of these sides keeps its direction, and is moved to pass through a place."""
    frame, to = frame.copy(), to.round().clip(0, shape)
    for side in sides:
        way = frame[(side + 1) % 4] - frame[side]
        normal = np.array([way[1], -way[0]])
        for end, beyond in ((side, side - 1), ((side + 1) % 4, (side + 2) % 4)):
            rail = frame[end] - frame[beyond]
            if abs(rail @ normal) > 1e-9:
                frame[end] += rail * ((to - frame[end]) @ normal) / (rail @ normal)
    return frame.round(6)
