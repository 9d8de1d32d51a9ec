"""The stroke that is being drawn."""

from collections.abc import Iterable
from functools import reduce
from typing import Protocol

import numpy as np

from texstudio.core.boxes import Box, corner, union
from texstudio.document.areas import Area, area_of
from texstudio.document.brush import Brush, Point, Stroke
from texstudio.document.repair.photo import Mask, Photo, Plane
from texstudio.restoration.shifts import Shift

_HALF = 128


class Holder(Protocol):
    """What a stroke needs of the document that shows it."""

    stroke_in_hand: "PendingStroke | None"

    @property
    def photo(self) -> Photo: ...

    def touch(self, plane: Plane, boxes: Iterable[Box]) -> None: ...


class PendingStroke:
    """A stroke that is shown but changes nothing, until its owner takes it and decides what it does.

    It shows as `value` in `mask`, or if it has a `colour`, in that. With a `shift` it shows what it would
    clone, at its `opacity`, and with `restores` the original.
    """

    def __init__(
        self,
        document: Holder,
        brush: Brush,
        wrap: bool,
        mask: Mask = "marks",
        value: bool = True,
        colour: tuple[int, int, int] | None = None,
        shift: Shift | None = None,
        restores: bool = False,
        opacity: float = 1.0,
    ) -> None:
        self.mask, self.value, self.colour, self.shift, self.restores = mask, value, colour, shift, restores
        self.opacity, self._document = opacity, document
        self._stroke = Stroke(brush, document.photo.shape, wrap)
        self.coverage = self._stroke.coverage
        self._boxes: list[Box] = []
        document.stroke_in_hand = self

    def extend(self, points: Iterable[Point]) -> None:
        boxes = self._stroke.extend(points)
        self._boxes += boxes
        self._document.touch(self.mask, boxes)

    @property
    def shows_in_mask(self) -> bool:
        return self.colour is None and self.shift is None and not self.restores

    def covered(self, box: Box) -> np.ndarray:
        return self.coverage[box] >= _HALF

    def area(self, least: int = _HALF) -> Area | None:
        if not self._boxes:
            return None
        box = reduce(union, self._boxes)
        return area_of(self.coverage[box] >= least, corner(box))

    def soft_area(self) -> Area | None:
        area = self.area(least=1)
        return area and Area(area.box, self.coverage[area.box].copy())

    def close(self) -> None:
        self._document.stroke_in_hand = None
        if area := self.area(least=1):
            self._document.touch(self.mask, area.squares())
