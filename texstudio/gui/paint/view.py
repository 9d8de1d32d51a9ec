"""What the canvas shows of a painting: the result, the table or both, a preview, or how it was before."""

import math
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QActionGroup, QKeySequence
from PySide6.QtWidgets import QWidget

from texstudio.document.display import Snapshot
from texstudio.gui.canvas import Canvas
from texstudio.gui.controls import action
from texstudio.gui.layer import Layer
from texstudio.gui.paint.session import Session

# Name, key, icon, tooltip, and how opaque the table is.
_MODES = [
    ("Result", "F5", "image-outline", "Show the grown picture", 0.0),
    ("Overlay", "F6", "layers-outline", "Show the table's colours over the picture", 0.5),
    ("Table", "F7", "palette-outline", "Show the table: what you painted, in each source's colour", 1.0),
]


class View(QObject):
    described = Signal(str)

    def __init__(self, owner: QWidget, session: Session, canvas: Canvas) -> None:
        super().__init__(owner)
        self._session, self._canvas = session, canvas
        self._layers: tuple[Layer, Layer] | None = None  # the result and the table
        self._table_opacity = 0.0
        self._before: Layer | None = None

        group = QActionGroup(self)
        self.modes = [
            group.addAction(
                action(
                    owner, name, tip, partial(self._set_mode, opacity), key, icon_name=icon, checkable=True
                )
            )
            for name, key, icon, tip, opacity in _MODES
        ]
        self.modes[0].setChecked(True)
        self.tiled = action(
            owner,
            "Tiled Preview",
            "Repeat the picture 3 × 3, to check its seams and paint across them",
            lambda: canvas.set_tiled(self.tiled.isChecked()),
            "T",
            icon_name="grid",
            checkable=True,
        )
        keys = QKeySequence.StandardKey
        self.zooms = [
            action(
                owner,
                "Fit",
                "Show the whole picture",
                canvas.fit,
                "Ctrl+0",
                icon_name="fit-to-screen-outline",
            ),
            action(owner, "Actual Size", "Zoom to 100%", lambda: canvas.zoom_to(1), "Ctrl+1"),
            action(
                owner, "Zoom In", "Zoom in", lambda: canvas.zoom_to(canvas.zoom * 1.5), keys.ZoomIn, "Ctrl+="
            ),
            action(owner, "Zoom Out", "Zoom out", lambda: canvas.zoom_to(canvas.zoom / 1.5), keys.ZoomOut),
        ]

        session.changed.connect(self._take)
        session.previewed.connect(self._show_preview)
        canvas.before_held.connect(self._hold_before)
        canvas.hovered.connect(self._describe)
        canvas.view_changed.connect(self._describe)

    def _take(self, snapshot: Snapshot) -> None:
        shown = self._session.display.canvas
        if self._layers is None or self._layers[0].pixels is not shown.result:
            self._layers = Layer(shown.result), Layer(shown.table)
        for region in snapshot.regions:
            for layer in self._layers:
                layer.refresh(region.box)
            self._canvas.refresh(region.box)
        self._show()
        self._describe()

    def _set_mode(self, table_opacity: float) -> None:
        self._table_opacity = table_opacity
        self._show()

    def _hold_before(self, held: bool) -> None:
        self._before = Layer(self._session.display.before()) if held and self._layers else None
        self._show()

    def _show(self) -> None:
        if self._layers is None:
            return
        result, table = self._layers
        layers = [(result, 1.0), (table, self._table_opacity)] if self._table_opacity else [(result, 1.0)]
        self._canvas.show_layers(
            self._session.display.state.shape, [(self._before, 1.0)] if self._before else layers
        )

    def _show_preview(self, rgba: np.ndarray) -> None:
        rows, columns = self._canvas.shape
        if not math.isclose(rgba.shape[0] / rgba.shape[1], rows / columns, rel_tol=0.05):
            rows, columns = rgba.shape[:2]  # the canvas is being resized
        self._canvas.show_layers((rows, columns), [(Layer(rgba), 1.0)])

    def _describe(self) -> None:
        if self._layers is None:
            return
        display, pointer = self._session.display, self._canvas.pointer
        rows, columns = display.state.shape
        parts = [f"{columns} × {rows}", f"{self._canvas.zoom:.0%}"]
        if pointer is not None:
            row, column = math.floor(pointer.point.row), math.floor(pointer.point.column)
            if self._canvas.tiled:
                row, column = row % rows, column % columns
            parts.append(display.origin_text(row, column))
        self.described.emit("  ·  ".join(filter(None, parts)))
