"""The tools that work on a part of a repair that has been made: choosing, rerolling and restoring it."""

import math
import secrets
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from texstudio.core.run import OnProgress
from texstudio.document.areas import pixel_at
from texstudio.document.brush import Point
from texstudio.document.repair import reworking
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.repairs import Pixel, repair_near
from texstudio.document.repair.stroke import PendingStroke
from texstudio.gui.brush_workspace import BrushWorkspace
from texstudio.gui.canvas.tools import BrushTool, ClickTool, Pointer
from texstudio.gui.repair.session import RepairSession
from texstudio.gui.widgets.toolbox import Choice

CHOOSE = "Choose Repair"

_CLICK, _CLICK_REACH = 4, 16  # on the screen, in pixels: how far a click may slip, and miss
_REROLL_COLOUR = (255, 255, 255)
_NO_REPAIR = "There is no repair there. Hold \\ to see what has changed."


class ReworkTools:
    def __init__(self, workspace: BrushWorkspace, session: RepairSession) -> None:
        self._session = session
        self._canvas, self._bar, self._notice = workspace.canvas, workspace.brush_bar, workspace.notice
        self._path: list[Point] = []
        bar = self._bar
        self.choices = [
            Choice(
                CHOOSE,
                "O",
                "cursor-default-outline",
                "click a repair, and then fade, hide or delete it in the list",
                ClickTool(partial(self._click, "Choosing", lambda it, at, _: reworking.choose(it, at))),
            ),
            Choice(
                "Reroll",
                "R",
                "dice-multiple-outline",
                "click a repair to redo it, or brush over the stretch that is wrong",
                BrushTool(bar.brush, partial(self._start, colour=_REROLL_COLOUR), self._extend, self._reroll),
                [bar.diameter],
            ),
            Choice(
                "Restore",
                "U",
                "backup-restore",
                "click a repair, or one speck of many, to take it out",
                ClickTool(partial(self._click, "Restoring", lambda it, at, _: reworking.restore(it, at))),
            ),
            Choice(
                "Restore Brush",
                "Shift+U",
                "brush-variant",
                "brush over a part of a repair to bring the original back",
                BrushTool(bar.brush, partial(self._start, restores=True), self._extend, self._restore),
                [bar.diameter, bar.softness],
            ),
        ]

    def _click(
        self, title: str, act: Callable[[RepairDocument, Pixel, OnProgress], None], pointer: Pointer | Point
    ) -> None:
        point = self._canvas.in_first_copy(pointer.point if isinstance(pointer, Pointer) else pointer)
        reach = math.ceil(_CLICK_REACH / self._canvas.zoom)

        def work(document: RepairDocument, progress: OnProgress) -> str:
            pixel = pixel_at(point, document.photo.shape)
            if not (found := pixel and repair_near(document.photo.repairs, pixel, reach)):
                return _NO_REPAIR
            act(document, found[1], progress)
            return ""

        self._session.edit(title, work, self._notice.flash, needs_engine=title == "Rerolling")

    def _start(self, _: Pointer, **look: Any) -> None:
        brush, self._path = replace(self._bar.brush(), opacity=1), []
        self._session.start_stroke(partial(PendingStroke, brush=brush, wrap=self._canvas.tiled, **look))

    def _extend(self, point: Point) -> None:
        self._path.append(point)
        self._session.extend_stroke(point)

    def _reroll(self) -> None:
        seed, first = secrets.randbits(31), self._path[0]

        def commit(document: RepairDocument, progress: OnProgress) -> str:
            area = document.stroke_in_hand and document.stroke_in_hand.area()
            return "" if area and document.reroll_within(area, seed, progress) else _NO_REPAIR

        if all(math.dist(each[:2], first[:2]) <= _CLICK / self._canvas.zoom for each in self._path):
            self._click("Rerolling", lambda document, at, report: document.reroll(at, seed, report), first)
        else:
            self._session.edit("Rerolling", commit, self._notice.flash, needs_engine=True)
        self._session.end_stroke()

    def _restore(self) -> None:
        def commit(document: RepairDocument, _: OnProgress) -> str:
            area = document.stroke_in_hand and document.stroke_in_hand.soft_area()
            return "" if area and reworking.restore_part(document, area) else _NO_REPAIR

        self._session.edit("Restoring", commit, self._notice.flash, cancellable=False)
        self._session.end_stroke()
