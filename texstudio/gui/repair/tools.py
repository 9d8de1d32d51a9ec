"""Repair's tools for marking and healing, and what each gesture does to the photo."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from texstudio.core.run import OnProgress
from texstudio.document import areas
from texstudio.document.areas import Area
from texstudio.document.brush import Point
from texstudio.document.history import Step
from texstudio.document.repair import marking, proposals, retouching
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.stroke import PendingStroke
from texstudio.document.slow_runs import TooSlow
from texstudio.gui.brush_workspace import BrushWorkspace
from texstudio.gui.canvas.tools import BrushTool, ClickTool, OutlineTool, Pointer
from texstudio.gui.repair.commands import NO_STAIN
from texstudio.gui.repair.panel import Panel
from texstudio.gui.repair.session import RepairSession
from texstudio.gui.widgets.controls import NumberSlider, button_for
from texstudio.gui.widgets.toolbox import Choice
from texstudio.jobs.repair.matting import MOST_PIXELS

HOLE_BRUSH, REFINE_EDGE = "Hole Brush", "Refine Edge Brush"

_CLICK = 4  # on the screen, in pixels: a stroke no longer than this is a click, and may miss by as much
_BAND_COLOUR = (90, 170, 255)

Commit = Callable[[RepairDocument, Area, OnProgress], str | None]  # given the stroke; may return a note


class MarkingTools:
    def __init__(self, workspace: BrushWorkspace, session: RepairSession, panel: Panel) -> None:
        self._session, self._panel = session, panel
        self._canvas, self._bar, self._notice = workspace.canvas, workspace.brush_bar, workspace.notice
        self._tolerance = NumberSlider(
            "Tolerance", "How far a colour may be from the one you click.", (0, 100), 12, unit="%"
        )
        tip = "Fade the edge of what is marked, for Replace."
        self.feather = NumberSlider("Feather", tip, (0, MOST_PIXELS), 0, unit="px", logarithmic=True)
        self.feather.changed.connect(self._feather)
        session.keep_shown(self.feather, lambda state: state.feather if state.has_marks else None)
        self._whole_edge = button_for(panel.commands.refine, text="Whole Edge")
        tip = "The widest speck that is taken. Anything larger is left alone."
        self.speck_size = NumberSlider("Specks", tip, (1, 12), 3, unit="px")
        self._bar.add_slider(self.speck_size)
        self._bar.add_slider(self._tolerance)
        self._bar.add_slider(self.feather)
        self._bar.add_control(self._whole_edge)
        self._on_lift: Callable[[], object] = lambda: None
        self._path: list[Point] = []

    def brushes(self) -> list[Choice]:
        return [
            self._brush(
                HOLE_BRUSH,
                "B",
                "bandage",
                "brush over something to remove it, or drop in a photo of your own",
                self._start_hole,
            ),
            self._brush(
                "Scratch Brush",
                "D",
                "flash-outline",
                "brush roughly along a scratch, and only the scratch is taken",
                partial(self._start_hole, snaps=True),
            ),
        ]

    def cleaners(self) -> list[Choice]:
        tip = "brush over a field of tiny specks, and only the specks are taken"
        specks = self._brush("Speck Brush", "N", "blur", tip, self._start_specks)
        tip = "cover all of a stain in one stroke, and its colour is lifted from the detail beneath"
        return [
            self._brush("Stain Brush", "A", "water-outline", tip, self._start_stain),
            specks._replace(controls=[*specks.controls, self.speck_size]),
        ]

    def selectors(self) -> list[Choice | list[Choice]]:
        refine = self._brush(
            REFINE_EDGE,
            "X",
            "creation",
            "mark the background roughly, then brush over the hair, fur or whiskers at its edge",
            self._start_refining,
        )
        return [
            self._brush("Eraser", "E", "eraser", "brush over marks to clear them", self._start_erasing),
            [
                Choice(
                    "Lasso",
                    "L",
                    "lasso",
                    "draw round an area to mark it. Hold Ctrl to unmark",
                    OutlineTool(partial(self._outline, "Lasso", areas.polygon)),
                    [self.feather],
                ),
                Choice(
                    "Rectangle",
                    "M",
                    "selection",
                    "drag over an area to mark it. Hold Ctrl to unmark",
                    OutlineTool(partial(self._outline, "Rectangle", areas.rectangle), is_rectangle=True),
                    [self.feather],
                ),
                Choice(
                    "Magic Wand",
                    "W",
                    "auto-fix",
                    "click to mark an area of like colour. Hold Ctrl to unmark",
                    ClickTool(self._wand),
                    [self._tolerance, self.feather],
                ),
            ],
            refine._replace(controls=[*refine.controls, self.feather, self._whole_edge]),
        ]

    def tinters(self) -> list[Choice]:
        return [
            self._brush(
                "Sampling Brush",
                "S",
                "eyedropper-variant",
                "tint the area that repairs may copy from. Hold Ctrl to take away",
                self._start_sampling,
            ),
            self._brush(
                "Protect Brush",
                "K",
                "shield-outline",
                "tint what is not damage, such as eyes and lettering. Hold Ctrl to take away",
                self._start_protecting,
            ),
        ]

    # Strokes

    def _brush(self, name: str, key: str, icon: str, tip: str, start: Callable[[Pointer], None]) -> Choice:
        tool = BrushTool(self._bar.brush, start, self._extend, self._lift)
        return Choice(name, key, icon, tip, tool, [self._bar.diameter])

    def _start(self, title: str, commit: Commit, drops: bool = False, **look: Any) -> None:
        """With `drops`, a click on a proposed mark drops that mark instead."""
        path, near = list[Point](), _CLICK / self._canvas.zoom

        def work(document: RepairDocument, progress: OnProgress) -> str | None:
            is_click = all(math.dist(each[:2], path[0][:2]) <= near for each in path)
            may_drop = drops and is_click and proposals.is_live(document)
            if may_drop and (pixel := areas.pixel_near(document.photo.marks, path[0], math.ceil(near))):
                proposals.drop(document, pixel)
                return None
            area = document.stroke_in_hand and document.stroke_in_hand.area()
            return commit(document, area, progress) if area else None

        brush = replace(self._bar.brush(), softness=0, opacity=1, pressure_sets_opacity=False)
        self._session.start_stroke(partial(PendingStroke, brush=brush, wrap=self._canvas.tiled, **look))
        self._path = path
        self._on_lift = partial(
            self._session.edit, title, work, self._notice.flash, cancellable=title != "Marking"
        )

    def _extend(self, point: Point) -> None:
        self._path.append(point)
        self._session.extend_stroke(point)

    def _lift(self) -> None:
        self._on_lift()
        self._session.end_stroke()

    def _start_erasing(self, _: Pointer) -> None:
        self._start(
            "Marking", lambda document, area, _: document.mark(Step("Eraser"), area, False), True, value=False
        )

    def _start_sampling(self, pointer: Pointer) -> None:
        value = not pointer.takes_away

        def commit(document: RepairDocument, area: Area, _: OnProgress) -> None:
            document.mark(Step("Sampling Brush"), area, value, "sampling")

        self._start("Marking", commit, mask="sampling", value=value)

    def _start_protecting(self, pointer: Pointer) -> None:
        value = not pointer.takes_away
        self._start(
            "Marking",
            lambda document, area, _: proposals.protect(document, area, value),
            mask="protected",
            value=value,
        )

    def _start_refining(self, _: Pointer) -> None:
        self._start("Refining the edge", marking.refine_edge, colour=_BAND_COLOUR)

    def _start_stain(self, _: Pointer) -> None:
        def commit(document: RepairDocument, area: Area, progress: OnProgress) -> str:
            return "" if retouching.lift_stain(document, area, progress) else NO_STAIN

        self._start("Lifting the stain", commit, colour=_BAND_COLOUR)

    def _start_specks(self, _: Pointer) -> None:
        size = int(self.speck_size.value())

        def commit(document: RepairDocument, area: Area, _: OnProgress) -> str:
            is_any = retouching.remove_specks(document, area, size)
            return "" if is_any else f"No speck of up to {size} px stands out there. Raise Specks."

        self._start("Removing specks", commit, colour=_BAND_COLOUR)

    def _start_hole(self, pointer: Pointer, snaps: bool = False) -> None:
        if pointer.takes_away:
            self._start_erasing(pointer)
            return
        at_once, settings = self._panel.heal_on_release.isChecked(), self._panel.commands.damage_settings

        def commit(document: RepairDocument, stroke: Area, progress: OnProgress) -> str:
            area = proposals.damage_in(document, stroke, settings, progress) if snaps else stroke
            if area is None:
                return "All of that is protected. To free it, hold Ctrl with the protect brush (K)."
            if not at_once or document.photo.has_marks:  # the stroke then edits what is marked
                document.mark(Step("Mark"), area)
                return ""
            self._session.await_engine(progress)
            try:
                document.heal(area, progress)
            except TooSlow as slow:
                document.mark(Step("Mark"), area)
                return f"{slow}, so that is only marked. Press Run to heal it."
            return ""

        self._start("Healing", commit, drops=True)

    # Selections

    def _outline(
        self, name: str, fill: Callable[..., Area | None], points: list[Point], first: Pointer
    ) -> None:
        def work(document: RepairDocument, _: OnProgress) -> None:
            document.mark(Step(name), fill(document.photo.shape, points), not first.takes_away)

        self._session.edit("Marking", work)

    def _wand(self, pointer: Pointer) -> None:
        at, tolerance, value = pointer.point, self._tolerance.value() / 100, not pointer.takes_away
        self._session.edit("Marking", lambda document, _: marking.wand(document, at, tolerance, value))

    def _feather(self, pixels: float) -> None:
        self._session.edit("Feathering", lambda document, _: marking.feather(document, pixels), key="feather")
