"""What the canvas shows of a blend: the newest picture, and the overlays that are switched on."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from texstudio.document.blend.display import BlendSnapshot, Frame
from texstudio.gui.blend.session import BlendSession
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.widgets.controls import action

_OVERLAYS = [
    ("Sources", "Tint each pixel with its source's colour", "F6", "palette-outline"),
    (
        "Pieces",
        "Outline the pieces that were copied whole. Turn Polish off to see them",
        "F7",
        "puzzle-outline",
    ),
]
_SOURCES_OPACITY, _PIECES_OPACITY = 0.6, 0.7


class View(QObject):
    def __init__(self, owner: QWidget, session: BlendSession, canvas: Canvas) -> None:
        super().__init__(owner)
        self.frame: Frame | None = None
        self._canvas = canvas
        self._finished: Frame | None = None  # the latest that was no preview
        self._before: Frame | None = None
        self._shows_before = False
        self.sources, self.pieces = self.overlays = [
            action(owner, name, tip, self._draw, key, icon_name=icon, checkable=True)
            for name, tip, key, icon in _OVERLAYS
        ]
        session.previewed.connect(self._show)
        session.changed.connect(self._take)
        canvas.before_held.connect(self._hold_before)

    def _take(self, state: BlendSnapshot) -> None:
        if self.frame is None:
            self._canvas.show_rasters(state.shape, [])
        if state.frame is not None:
            if state.frame is not self._finished:
                self._before, self._finished = self._finished, state.frame
            self._show(state.frame)

    def _show(self, frame: Frame) -> None:
        if frame is not self.frame:
            self.frame = frame
            self._draw()

    def _hold_before(self, held: bool) -> None:
        if held != self._shows_before:
            self._shows_before = held
            self._draw()

    def _draw(self) -> None:
        if (frame := (self._shows_before and self._before) or self.frame) is None:
            return
        rasters = [(Raster(frame.picture), 1.0)]
        if self.sources.isChecked():
            rasters.append((Raster(frame.sources), _SOURCES_OPACITY))
        if self.pieces.isChecked() and frame.boundaries is not None:
            rasters.append((Raster(frame.boundaries), _PIECES_OPACITY))
        self._canvas.show_rasters((frame.picture.shape[0], frame.picture.shape[1]), rasters)
