"""What the canvas shows of a photo: repaired and tinted, as it was, or both side by side."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from texstudio.document.repair.display import RepairSnapshot
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.repair.session import RepairSession
from texstudio.gui.widgets.controls import action


class View(QObject):
    def __init__(self, owner: QWidget, session: RepairSession, canvas: Canvas) -> None:
        super().__init__(owner)
        self._session, self._canvas = session, canvas
        self._before_held = False
        self._drawn_by_tools: object = None
        self.split = action(
            owner,
            "Split View",
            "Show the original on the left of a line that you can drag. Or hold \\ to see all of it",
            self._show,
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
        self.modes = [self.split, self.tints]
        session.changed.connect(self._take)
        canvas.before_held.connect(self._hold_before)

    def _take(self, snapshot: RepairSnapshot) -> None:
        if snapshot.pieces["tint"]:
            self.tints.setChecked(True)  # nobody should mark blind
        if (drawn := (snapshot.guides, snapshot.chosen)) != self._drawn_by_tools:
            self._drawn_by_tools = drawn
            self._canvas.update()
        for pieces in snapshot.pieces.values():
            for box, _ in pieces:
                self._canvas.refresh(box)
        self._show()

    def _hold_before(self, held: bool) -> None:
        if held != self._before_held and self._canvas.isEnabled():
            self._before_held = held
            self._show()

    def _show(self) -> None:
        state, rasters = self._session.state, self._session.rasters
        names = ["after", "tint"] if state.has_tint and self.tints.isChecked() else ["after"]
        if self._before_held:
            names = ["before"]
        self._canvas.show_rasters(state.shape, [(rasters[name], 1.0) for name in names])
        self._canvas.compare_with(rasters["before"] if self.split.isChecked() else None)
