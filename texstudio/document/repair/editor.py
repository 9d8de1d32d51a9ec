"""What every edit in Repair is made of: changes to the list of repairs, to a mask, or to the whole photo."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from texstudio.core.boxes import Box, grown, moved, shape_of, whole
from texstudio.core.errors import InputError
from texstudio.core.images import as_depth
from texstudio.document.areas import Area, area_of
from texstudio.document.base import Document
from texstudio.document.history import Step
from texstudio.document.repair.photo import Mask, Photo, Plane, flattened
from texstudio.document.repair.repairs import FULL, Kind, Pixel, Repair, in_chunks
from texstudio.document.repair.stroke import PendingStroke
from texstudio.jobs.repair.damage import Survey

_SQUARE = 64  # what must be shown anew is noted in squares of this side
_MOST_SQUARES = 200


class Chosen(NamedTuple):
    number: int
    pixel: Pixel | None = None  # if only the hole there is meant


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
        self.chosen: Chosen | None = None  # the repair that the list's controls work on
        self.survey: tuple[np.ndarray | None, Survey] | None = (
            None  # for damage, and the infrared that it used
        )
        self.is_drafted = False  # whether the screen still shows a quick draft of a large change
        self.redrawn: np.ndarray | None = None  # what is to take that draft's place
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

    def write(self, step: Step, plane: Mask, area: Area, values: np.ndarray | int) -> None:
        """`values` is one for all, or an array that covers the area's box."""
        if area.mask.any():
            chosen = values[area.mask] if isinstance(values, np.ndarray) else np.array(values)
            self.history.record(step, _Pixels(self, plane, area.box, np.packbits(area.mask), chosen).revert())

    def take_back(self, tweak: Tweak) -> None:
        """Undo the latest step, if it is an earlier move of the same slider."""
        latest = self.history.latest
        if isinstance(latest, Tweak) and (latest.name, latest.subject) == (tweak.name, tweak.subject):
            self.history.undo()

    def tweak(self, name: str, subject: object = None) -> Step:
        """The step that a slider's move belongs to: the latest, if that was a move of the same slider."""
        latest = self.history.latest
        is_same = isinstance(latest, Tweak) and (latest.name, latest.subject) == (name, subject)
        return latest if latest and is_same and not self.history.redo_name else Tweak(name, subject=subject)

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

    def marked(self) -> Area:
        if (area := area_of(self.photo.marks > 0)) is None:
            raise InputError("Nothing is marked. Mark an area with the lasso, the wand or the brush first.")
        return area

    def unmark(self, step: Step, marked: Area) -> None:
        """Once a repair has been made of the marks."""
        self.write(step, "marks", marked, 0)
        self.amend(step, has_fringe=False)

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

    def lay(self, step: Step, kind: Kind, area: Area, pixels: np.ndarray, **details: Any) -> None:
        """Put a new repair on top, and choose it. `pixels` cover the area's box."""
        photo = self.photo
        repair = replace(Repair.of(photo.next_number(), kind, area, pixels, photo.image), **details)
        self.amend(step, repairs=(*photo.repairs, repair))
        self.chosen = Chosen(repair.number)

    def exchange(self, step: Step, old: Repair, *new: Repair | None) -> None:
        """Put other repairs, or none, in the place of one."""
        repairs, index = self.photo.repairs, self.photo.repairs.index(old)
        self.amend(step, repairs=(*repairs[:index], *filter(None, new), *repairs[index + 1 :]))

    def _left(self, old: Photo) -> int:
        """The two share their planes, unless the picture or its size is another."""
        photo = self.photo
        if old.image is not photo.image:
            self._changed = self.chosen = self.survey = None
            return old.nbytes
        if old.tone != photo.tone:
            self.touch("image", [whole(photo.shape)])
        changed = set(old.repairs) ^ set(photo.repairs)
        for places in {id(each.places): each.places for each in changed}.values():
            self._compose(places)
        kept = {id(each.pixels) for each in photo.repairs}
        return sum(each.nbytes for each in changed if id(each.pixels) not in kept)

    def _compose(self, places: np.ndarray) -> None:
        photo, self.survey = self.photo, None
        for chunk in in_chunks(places):
            values = photo.values_at(chunk, photo.repairs)
            is_new = (flattened(photo.image)[chunk] != values).any(axis=1)
            flattened(photo.image)[chunk] = values
            self.touch("image", _squares_round(chunk[is_new], photo.shape))

    def touch(self, plane: Plane, boxes: Iterable[Box]) -> None:
        """Note that these must be shown anew."""
        if self._changed is not None:
            self._changed += [(plane, box) for box in boxes]


def _squares_round(places: np.ndarray, shape: tuple[int, int]) -> list[Box]:
    is_touched = np.zeros([side // _SQUARE + 1 for side in shape], bool)
    is_touched[places // shape[1] // _SQUARE, places % shape[1] // _SQUARE] = True
    if len(corners := np.argwhere(is_touched) * _SQUARE) > _MOST_SQUARES:
        return [whole(shape)]
    return [grown(moved(whole((_SQUARE, _SQUARE)), *each), 0, shape) for each in corners.tolist()]


@dataclass
class _Pixels:
    """The values that some pixels of one plane are to go back to."""

    document: PhotoEditor
    plane: Mask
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
