"""Paint's five tools, and what each gesture does to the painting."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QToolBar, QWidget

from texstudio.document.brush import Point
from texstudio.gui.brush_bar import BrushBar
from texstudio.gui.canvas import Canvas
from texstudio.gui.controls import action, add_actions
from texstudio.gui.paint.session import Session
from texstudio.gui.shelf import Shelf
from texstudio.gui.tools import BrushTool, ClickTool, LineTool, Pointer, Tool

_GROUND = 0  # the source that erasing goes back to

# Name, key, icon, and tooltip.
_TOOLS = [
    ("Brush", "B", "brush", "Brush: paint the chosen source. Shift-click for a line"),
    ("Eraser", "E", "eraser", "Eraser: go back to the first source"),
    ("Bucket", "F", "format-color-fill", "Bucket: replace the texture you click, as far as it reaches"),
    ("Gradient", "G", "gradient-horizontal", "Gradient: drag from where the source is full to where it ends"),
    ("Reroll Brush", "R", "dice-multiple-outline", "Reroll brush: grow an area that you dislike afresh"),
]


class Toolbox(QToolBar):
    def __init__(self, owner: QWidget, session: Session, canvas: Canvas, shelf: Shelf, bar: BrushBar) -> None:
        super().__init__("Tools")
        self.setOrientation(Qt.Orientation.Vertical)
        self.setIconSize(QSize(24, 24))
        self._session, self._canvas, self._shelf, self._bar = session, canvas, shelf, bar
        self._reroll_points: list[Point] = []

        stroke = partial(BrushTool, bar.brush, on_point=session.extend_stroke, on_end=session.end_stroke)
        tools: list[Tool] = [
            stroke(lambda pointer: self._start_stroke(erase=pointer.eraser)),
            stroke(lambda _: self._start_stroke(erase=True)),
            ClickTool(self._fill),
            LineTool(self._gradient),
            BrushTool(
                bar.brush, self._start_reroll, self._reroll_points.append, self._reroll, shows_trail=True
            ),
        ]
        group = QActionGroup(self)
        self.choices: list[QAction] = []
        for (name, key, icon, tip), tool in zip(_TOOLS, tools, strict=True):
            choice = action(
                owner, name, tip, partial(self._choose, tool), key, icon_name=icon, checkable=True
            )
            self.choices.append(group.addAction(choice))
        add_actions(self, self.choices)
        self.choices[0].trigger()

    def _choose(self, tool: Tool) -> None:
        self._canvas.set_tool(tool)
        is_brush = isinstance(tool, BrushTool)
        is_reroll = isinstance(tool, BrushTool) and tool.shows_trail
        self._bar.diameter.setEnabled(is_brush)
        self._bar.softness.setEnabled(is_brush and not is_reroll)
        self._bar.opacity.setEnabled(not is_reroll)

    def _wraps(self) -> bool:
        return self._canvas.tiled or self._session.display.state.recipe.tile

    def _start_stroke(self, erase: bool) -> None:
        name, source = ("Eraser", _GROUND) if erase else ("Brush", self._shelf.chosen)
        self._session.start_stroke(name, source, self._bar.brush(), self._wraps())

    def _fill(self, at: Point) -> None:
        source, opacity = self._shelf.chosen, self._bar.brush().opacity
        if self._canvas.tiled:
            rows, columns = self._canvas.shape
            at = Point(at.row % rows, at.column % columns)
        self._session.edit("Filling", lambda painting, report: painting.fill(source, at, opacity, report))

    def _gradient(self, start: Point, end: Point) -> None:
        source, opacity = self._shelf.chosen, self._bar.brush().opacity
        self._session.edit(
            "Filling", lambda painting, report: painting.gradient(source, start, end, opacity, report)
        )

    def _start_reroll(self, _: Pointer) -> None:
        self._reroll_points.clear()

    def _reroll(self) -> None:
        brush, points, wrap = self._bar.brush(), list(self._reroll_points), self._wraps()
        self._session.edit(
            "Rerolling",
            lambda painting, report: painting.reroll(brush, points, wrap, report),
            needs_engine=True,
        )
