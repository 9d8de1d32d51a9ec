"""Paint's tools, and what each gesture does to the painting."""

from functools import partial

from texstudio.core.boxes import Tile
from texstudio.document.brush import Point
from texstudio.document.paint.strokes import CombStroke, PaintStroke
from texstudio.gui.canvas.tools import BrushTool, ClickTool, LineTool, Pointer
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.paint.layer_list import LayerList
from texstudio.gui.paint.move_tool import MoveTool
from texstudio.gui.paint.session import PaintSession
from texstudio.gui.widgets.brush_bar import BrushBar
from texstudio.gui.widgets.toolbox import Choice


class PaintTools:
    def __init__(self, session: PaintSession, canvas: Canvas, shelf: LayerList, bar: BrushBar) -> None:
        self._session, self._canvas, self._shelf, self._bar = session, canvas, shelf, bar
        self._reroll_points: list[Point] = []

    def choices(self) -> list[Choice]:
        bar, session = self._bar, self._session
        stroke = partial(BrushTool, bar.brush, on_point=session.extend_stroke, on_end=session.end_stroke)
        brush = stroke(lambda pointer: self._start_stroke(erase=pointer.eraser))
        eraser = stroke(lambda _: self._start_stroke(erase=True))
        reroll = BrushTool(
            bar.brush, self._start_reroll, self._reroll_points.append, self._reroll, shows_trail=True
        )
        return [
            Choice(
                "Brush",
                "B",
                "brush",
                "choose a layer, and drag to paint it. Shift-click draws a line",
                brush,
                bar.basics,
            ),
            Choice(
                "Eraser",
                "E",
                "eraser",
                "drag to erase the chosen layer, and show what lies beneath",
                eraser,
                bar.basics,
            ),
            Choice(
                "Bucket",
                "F",
                "format-color-fill",
                "click a texture to replace it with the chosen one, as far as it reaches",
                ClickTool(self._fill),
                [bar.opacity],
            ),
            Choice(
                "Gradient",
                "G",
                "gradient-horizontal",
                "drag from where the layer is full to where it ends",
                LineTool(self._gradient),
                [bar.opacity],
            ),
            Choice(
                "Move",
                "V",
                "cursor-move",
                "drag a decal or its handles, or drag anywhere to move the chosen layer's mask",
                MoveTool(session, self._canvas, self._shelf),
            ),
            Choice(
                "Comb",
                "C",
                "waves",
                "start on a texture and drag, to turn its rows or grain along your stroke",
                stroke(self._start_comb),
                [bar.diameter],
            ),
            Choice(
                "Reroll Brush",
                "R",
                "dice-multiple-outline",
                "brush over an area that you dislike, to grow it afresh",
                reroll,
                [bar.diameter],
            ),
        ]

    def _wraps(self) -> Tile:
        return self._canvas.tiled or self._session.display.state.recipe.tile

    def _start_stroke(self, erase: bool) -> None:
        source = self._shelf.chosen
        brush, wrap = self._bar.brush(), self._wraps()
        self._session.start_stroke(lambda painting: PaintStroke(painting, source, brush, wrap, erase))

    def _start_comb(self, _: Pointer) -> None:
        brush, wrap = self._bar.brush(), self._wraps()
        self._session.start_stroke(lambda painting: CombStroke(painting, brush, wrap))

    def _fill(self, pointer: Pointer) -> None:
        source, opacity = self._shelf.chosen, self._bar.brush().opacity
        at = self._canvas.in_first_copy(pointer.point)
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
