"""What every edit in Repair is made of: changes to some pixels, to a mask, or to the whole photo."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from texstudio.core.boxes import Box, corner, shape_of
from texstudio.core.images import as_depth
from texstudio.document.areas import Area, area_of
from texstudio.document.base import Document
from texstudio.document.history import Step
from texstudio.document.repair.photo import FULL, Mask, Photo, Pixel, Plane
from texstudio.document.repair.stroke import PendingStroke
from texstudio.imaging.blending import blend
from texstudio.jobs.repair.damage import Survey


class Chosen(NamedTuple):
    pixel: Pixel  # one of its own
    box: Box
    is_whole: bool  # with all the holes that were healed together with it


@dataclass(eq=False)
class Tweak(Step):
    """A step made by a slider. While it is the latest, the slider's next move takes its place."""

    subject: object = None
    value: float = 0


class PhotoEditor(Document[Photo]):
    """Keeps the history, and a list of what must be shown anew, in step with the photo."""

    def __init__(self, photo: Photo, is_sample: bool) -> None:
        super().__init__(photo, is_sample)
        self.stroke_in_hand: PendingStroke | None = None
        self.chosen: Chosen | None = None  # the repair that the opacity slider works on
        self.survey: tuple[np.ndarray | None, Survey] | None = (
            None  # for damage, and the infrared that it used
        )
        self._changed: list[tuple[Plane, Box]] | None = None

    @property
    def photo(self) -> Photo:
        return self.state

    @property
    def is_untouched_sample(self) -> bool:
        return super().is_untouched_sample and not self.history.revision  # pixels are written in place

    def take_changes(self) -> list[tuple[Plane, Box]] | None:
        """What has changed since this was last asked, or None for a new photo or size."""
        changed, self._changed = self._changed, []
        return changed

    def at(self, plane: Plane, area: Area) -> np.ndarray:
        return getattr(self.photo, plane)[area.box]

    def write(self, step: Step, plane: Plane, area: Area, values: np.ndarray | int) -> None:
        """`values` is one for all, or an array that covers the area's box."""
        if area.mask.any():
            chosen = values[area.mask] if isinstance(values, np.ndarray) else np.array(values)
            self.history.record(step, _Pixels(self, plane, area.box, np.packbits(area.mask), chosen).revert())

    def take_back(self, tweak: Tweak) -> None:
        """Undo the latest step, if it is an earlier move of the same slider."""
        latest = self.history.latest
        if isinstance(latest, Tweak) and (latest.name, latest.subject) == (tweak.name, tweak.subject):
            self.history.undo()

    def amend(self, step: Step, **changes: Any) -> None:
        """Change fields of the photo that are not planes."""
        if any(getattr(self.photo, name) != value for name, value in changes.items()):
            self.swap(step, replace(self.photo, **changes))

    def mark(self, step: Step, area: Area | None, value: bool = True, mask: Mask = "marks") -> None:
        """Add an area to a mask, or take it away. Soft parts add up, so two that meet leave no line."""
        if area is None:
            return
        old = self.at(mask, area)
        if mask == "marks":
            amount = area.mask * np.uint8(FULL) if area.mask.dtype == bool else area.mask
            new = old + np.minimum(amount, FULL - old) if value else old - np.minimum(amount, old)
        else:
            new = np.where(area.mask, value, old)
        self.write(step, mask, Area(area.box, new != old), new)

    def set_mask(self, name: str, new: np.ndarray, mask: Mask = "marks") -> None:
        """As a step of its own."""
        self.write_mask(Step(name), new, mask)

    def write_mask(self, step: Step, new: np.ndarray, mask: Mask = "marks") -> None:
        """Marks may be booleans, uint8, or floats from 0 to 1."""
        if mask == "marks":
            new = new * np.uint8(FULL) if new.dtype == bool else as_depth(new, np.uint8)
        if area := area_of(new != getattr(self.photo, mask)):
            self.write(step, mask, area, new[area.box])
        if self.photo.has_fringe and not self.photo.has_marks:
            self.amend(step, has_fringe=False)

    def lay(self, step: Step, area: Area, pixels: np.ndarray, number: int) -> None:
        """Make a new repair. `pixels` cover the area's box."""
        self.write(step, "beneath", area, self.at("image", area))
        self.write(step, "fade", area.where(self.at("fade", area) > 0), 0)
        self.write(step, "repairs", area, number)
        self.relay(step, area, pixels)
        self.choose(area, is_whole=True)

    def relay(self, step: Step, area: Area, pixels: np.ndarray) -> None:
        """Give repairs other pixels. They keep their opacity."""
        fade = self.at("fade", area)
        if (faded := area.where(fade > 0)).mask.any():
            self.write(step, "unfaded", faded, pixels)
            pixels = blend(pixels, self.at("beneath", area), fade / np.float32(100))
        self.write(step, "image", area, pixels)

    def choose(self, area: Area, is_whole: bool) -> None:
        row, column = np.add(divmod(area.mask.argmax(), area.mask.shape[1]), corner(area.box)).tolist()
        self.chosen = Chosen((row, column), area.box, is_whole)

    def _left(self, old: Photo) -> int:
        """The two share their planes, unless the picture or its size is another."""
        if old.image is self.photo.image:
            return sum(each.table.nbytes for each in old.replacements.values())
        self._changed = self.chosen = self.survey = None
        return old.nbytes

    def touch(self, plane: Plane, boxes: Iterable[Box]) -> None:
        """Note that these must be shown anew."""
        if plane == "image":
            self.survey = None
        if self._changed is not None:
            self._changed += [(plane, box) for box in boxes]


@dataclass
class _Pixels:
    """The values that some pixels of one plane are to go back to."""

    document: PhotoEditor
    plane: Plane
    box: Box
    packed_mask: np.ndarray
    values: np.ndarray

    @property
    def nbytes(self) -> int:
        return self.packed_mask.nbytes + self.values.nbytes

    def revert(self) -> _Pixels:
        rows, columns = shape_of(self.box)
        mask = np.unpackbits(self.packed_mask, count=rows * columns).view(bool).reshape(rows, columns)
        area = Area(self.box, mask)
        crop = self.document.at(self.plane, area)
        present, crop[mask] = crop[mask], self.values
        self.document.touch(self.plane, area.squares())
        return replace(self, values=present)
