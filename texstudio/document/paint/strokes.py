"""Strokes that change the picture as they go. Each is one step to undo."""

from collections.abc import Iterable

import numpy as np

from texstudio.core.boxes import Tile
from texstudio.core.run import start_run
from texstudio.document import table
from texstudio.document.brush import Brush, Point, Stroke
from texstudio.document.history import Step
from texstudio.document.paint.dabs import mask_of
from texstudio.document.paint.directions import Course
from texstudio.document.paint.document import PaintDocument
from texstudio.layers.compositor import table_of


class CombStroke:
    """Turns a layer along the path: the one given, or else the one that has most where the stroke begins."""

    def __init__(
        self,
        painting: PaintDocument,
        brush: Brush,
        wrap: Tile,
        number: int | None = None,
        step: Step | None = None,
    ) -> None:
        self._painting, self._mixture = painting, painting.mixture
        self._brush, self._wrap, self._step = brush, wrap, step or Step("Comb")
        self._number, self._is_alone = number, step is None  # or else a mask's dabs show what is turned
        self._course: Course | None = None

    def extend(self, points: Iterable[Point]) -> None:
        painting, mixture, points = self._painting, self._mixture, list(points)
        if painting.mixture is not mixture or not points:
            return  # the canvas it began on has been replaced
        if self._number is None:
            at = np.floor(points[0][:2]).astype(int)
            row, column = (
                at % mixture.shape if self._wrap else at.clip(0, np.subtract(mixture.shape, 1))
            ).tolist()
            run = None if painting.is_draft else start_run(0, None, None)
            self._number = int(
                table_of(mixture.stack, np.s_[row : row + 1, column : column + 1], run).argmax()
            )
        if self._course is None:
            self._course = Course(mixture.materials[self._number], self._brush, mixture.shape, self._wrap)
        for box, degrees in self._course.extend(points):
            if not painting.is_draft:  # a draft shows no direction, so it can wait for the end
                painting.steer(self._step, self._number, box, degrees, is_final=False)
                painting.brushed += [box] * self._is_alone

    def close(self) -> None:
        """The dabs laid small pieces, not knowing what would follow. Now it can be laid in large ones."""
        whole = self._course and self._course.whole()
        if whole and self._number is not None and self._painting.mixture is self._mixture:
            self._painting.steer(self._step, self._number, *whole)


class PaintStroke:
    """Paints or erases one layer's mask, and combs it too if it is set to follow the stroke."""

    def __init__(
        self, painting: PaintDocument, number: int, brush: Brush, wrap: Tile, erases: bool = False
    ) -> None:
        self._painting, self._mixture = painting, painting.mixture
        self._erases = painting.strokes_on(number, erases)
        self._stroke = Stroke(brush, self._mixture.shape, wrap)
        self._step = Step("Eraser" if erases else "Brush")
        follows = painting.recipe.sources[number].follow_stroke and not erases
        self._comb = CombStroke(painting, brush, wrap, number, self._step) if follows else None
        # The masks as the stroke found them, filled in as it goes: untouched pages cost no memory.
        self._under = {each: np.empty(self._mixture.shape, np.uint8) for each in self._erases}
        self._known = np.zeros(self._mixture.shape, bool)

    def extend(self, points: Iterable[Point]) -> None:
        if self._painting.mixture is not self._mixture:
            return  # the canvas it began on has been replaced
        points = list(points)
        if self._comb is not None:
            self._comb.extend(points)
        for box in self._stroke.extend(points):
            for number, erases in self._erases.items():
                under = self._under[number][box]
                np.copyto(under, mask_of(self._mixture, number)[box], where=~self._known[box])
                self._painting.set_mask(
                    self._step, number, box, table.coated(under, self._stroke.coverage[box], erases)
                )
            self._known[box] = True

    def close(self) -> None:
        if self._comb is not None:
            self._comb.close()
