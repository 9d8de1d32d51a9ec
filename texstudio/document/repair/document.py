"""The Repair workspace's document: a photo, the repairs that an engine makes in it, and their history.

The other edits are functions of it, in `marking`, `proposals` and `retouching`.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from texstudio.core.boxes import Box, shape_of, whole
from texstudio.core.errors import InputError
from texstudio.core.images import as_float, channels_of
from texstudio.core.run import Report
from texstudio.core.settings import Settings
from texstudio.document import table
from texstudio.document.areas import Area, area_of, pixel_at
from texstudio.document.brush import Point
from texstudio.document.history import Step
from texstudio.document.previews import confined
from texstudio.document.repair.editor import PhotoEditor, Tweak
from texstudio.document.repair.guides import healed_along
from texstudio.document.repair.photo import FULL, Line, Photo, Pixel, Replacement
from texstudio.document.slow_runs import Estimate, TooSlow
from texstudio.engines.methods import engine_of, live_method
from texstudio.engines.patch.settings import Patch
from texstudio.jobs import estimates
from texstudio.jobs.estimates import fill_seconds
from texstudio.jobs.repair import replacing
from texstudio.jobs.repair.borders import extend, make_tileable, with_edges_freed, with_margins
from texstudio.jobs.repair.filling import fill, judged
from texstudio.materials.material import Material

TableEdit = Callable[[np.ndarray, int, Box], np.ndarray]  # planes, a source's place in them, and their box


class RepairDocument(PhotoEditor):
    def __init__(self, photo: Photo, method: Settings | None = None, is_sample: bool = False) -> None:
        super().__init__(photo, is_sample)
        self.method = method or Patch()  # for the repairs to come
        self._marks_estimate: tuple[object, Estimate | None] = None, None

    @property
    def marks_estimate(self) -> Estimate | None:
        """Of healing the marks by a slow method. It is kept, since every dab of a stroke asks."""
        state = self.history.revision, self.method
        if state != self._marks_estimate[0]:
            is_wanted = (
                not engine_of(self.method).is_live and self.photo.has_marks and not self.photo.marks.all()
            )
            self._marks_estimate = (
                state,
                Estimate.of(self._fill_seconds(self.photo.marks > 0)) if is_wanted else None,
            )
        return self._marks_estimate[1]

    @property
    def follows_guides(self) -> bool:
        return engine_of(self.method).follows_lines

    def open(self, photo: Photo) -> None:
        """Go on to another photo. Undo comes back to this one."""
        self.swap(Step("Open Photo"), photo)

    def heal(self, area: Area, progress: Report = None) -> None:
        self.lay(Step("Heal"), area, self._healed(area, 0, progress), self.photo.next_number())

    def heal_marks(self, progress: Report = None) -> None:
        """A soft mark is healed in full, or its fringe would leave a ghost."""
        area = self._marked()
        self._lay_on_marks(Step("Heal"), area, self._healed(area, 0, progress))

    def replace_marks(self, source: Material, progress: Report = None) -> None:
        area, step, photo = self._marked(), Step("Replace"), self.photo
        marks, number = self.at("marks", area), photo.next_number()
        matte = marks.copy() if (marks[area.mask] < FULL).any() else None
        blank = table.blank(1, shape_of(area.box))
        new = Replacement(area.box, (source,), blank, matte=matte, defringe=photo.has_fringe)
        self._lay_on_marks(step, area, self._grown(photo.image, area, new, progress))
        self.amend(step, replacements={**photo.replacements, number: new})

    def repaint(
        self, name: str, at: Point, source: Material, edit: TableEdit, progress: Report = None
    ) -> str:
        """Edit the table of the replacement under `at`, or else of the latest. Returns any note."""
        number = self._replacement_at(pixel_at(at, self.photo.shape))
        old = self.photo.replacements[number].including(source)
        planes = edit(old.table, old.sources.index(source), old.box)
        if np.array_equal(planes, old.table):
            return ""
        note = self._regrow(Step(name), number, replace(old, table=planes).without_unused(), progress, True)
        if area := self.photo.region(number):
            self.choose(area, is_whole=True)
        return note

    def refinish(self, name: str, progress: Report = None, **changes: Any) -> str:
        """Set `blur` or `defringe` for the chosen replacement, or else the latest. Returns any note."""
        number = self._replacement_at(self.chosen and self.chosen.pixel)
        new = replace(self.photo.replacements[number], **changes)
        return self._regrow(Tweak(name, subject=number), number, new, progress, True)

    def reroll(self, pixel: Pixel | None, seed: int, progress: Report = None) -> None:
        """Make the repair at a pixel afresh, or else all of the latest one."""
        number, area = self.photo.repair_at(pixel)
        if number == self.photo.seam:
            self.make_tileable(progress, seed)
        elif number in self.photo.clones:
            raise InputError("That is a stroke of the clone brush. Undo it, or clone over it from elsewhere.")
        elif replacement := self.photo.replacements.get(number):
            self._regrow(Step("Reroll"), number, replace(replacement, seed=seed), progress, False)
        else:
            self.relay(Step("Reroll"), area, self._healed(area, seed, progress))

    def set_guides(self, name: str, guides: tuple[Line, ...], progress: Report = None) -> None:
        """The healed places that a new or lost line crosses are healed again, unless marks are waiting."""
        photo, step = self.photo, Step(name)
        changed = set(guides) ^ set(photo.guides)
        area = healed_along(photo, changed) if self.follows_guides and not photo.has_marks else None
        if area:
            self.relay(step, area, self._healed(area, 0, progress, guides))
        self.amend(step, guides=guides)

    def make_tileable(self, progress: Report = None, seed: int = 0) -> None:
        photo, step = self.photo, Step("Make Tileable")
        self._check_time(lambda: fill_seconds(*with_edges_freed(photo.image), self.method))
        result = make_tileable(photo.image, method=self.method, seed=seed, progress=progress)
        number = photo.seam or photo.next_number()
        if area := area_of(np.atleast_3d(result.image != photo.image).max(axis=2)):
            self.write(step, "image", area, result.image[area.box])
            # Levelling the tone may touch every pixel, and earlier repairs should stay themselves.
            # But where the picture was redrawn or stretched, the original no longer lies under them.
            is_redrawn = result.placements["weight"][*area.box, 0] > 0
            self.write(step, "repairs", area.where(is_redrawn | (self.at("repairs", area) == 0)), number)
        self.swap(step, replace(photo, tile=True, seam=number))

    def extend(self, margins: tuple[int, int, int, int], progress: Report = None) -> None:
        """By (top, right, bottom, left) pixels."""
        if any(margins):
            self._check_time(lambda: fill_seconds(*with_margins(self.photo.image, margins), self.method))
            image = extend(self.photo.image, margins, method=self.method, progress=progress).image
            self.swap(Step("Extend"), self.photo.extended(image, margins))

    def _check_time(self, seconds: Callable[[], float]) -> None:
        if not (
            self.allows_slow_work
            or engine_of(self.method).is_live
            or (estimate := Estimate.of(seconds())).is_quick
        ):
            raise TooSlow(self.method, estimate)

    def _fill_seconds(self, hole: np.ndarray) -> float:
        photo = self.photo
        return fill_seconds(photo.image, hole, self.method, photo.sampling if photo.sampling.any() else None)

    def _marked(self) -> Area:
        if (area := area_of(self.photo.marks > 0)) is None:
            raise InputError("Nothing is marked. Mark an area with the lasso, the wand or the brush first.")
        return area

    def _lay_on_marks(self, step: Step, area: Area, pixels: np.ndarray) -> None:
        self.lay(step, area, pixels, self.photo.next_number())
        self.write(step, "marks", area, 0)
        self.amend(step, has_fringe=False)

    def _replacement_at(self, pixel: Pixel | None) -> int:
        """The number of the one at a pixel, or else of the latest."""
        photo = self.photo
        numbers = [number for number in photo.replacements if photo.region(number)]
        if not numbers:
            raise InputError("There is no replaced region yet. Mark one, and press Replace.")
        return int(photo.repairs[pixel]) if pixel and photo.repairs[pixel] in numbers else max(numbers)

    def _healed(
        self, area: Area, seed: int, progress: Report, guides: tuple[Line, ...] | None = None
    ) -> np.ndarray:
        photo, hole = self.photo, area.spread(self.photo.shape)
        self._check_time(lambda: self._fill_seconds(hole))
        lines = photo.guides if guides is None else guides
        result = fill(
            judged(photo.image, hole),
            hole,
            sample_from=photo.sampling if photo.sampling.any() else None,
            tile=photo.tile,
            lines=lines if self.follows_guides else None,
            method=self.method,
            seed=seed,
            progress=confined(progress, area, whole(photo.shape)),
        )
        return result.image[area.box]

    def _regrow(self, step: Step, number: int, new: Replacement, progress: Report, may_sketch: bool) -> str:
        """A stroke or a slider cannot wait for a slow method. Returns a note if Patch sketched instead."""
        photo, note = self.photo, ""
        if (area := photo.region(number)) is None:
            return note
        image = photo.image.copy()
        image[area.box][area.mask] = self.at("beneath", area)[area.mask]
        try:
            pixels = self._grown(image, area, new, progress)
        except TooSlow as slow:
            if not may_sketch:
                raise
            pixels = self._grown(image, area, new, progress, live_method(self.method))
            note = f"{slow}, so Patch sketched this. Reroll runs the chosen method."
        if isinstance(step, Tweak):
            self.take_back(step)
        self.relay(step, area, pixels)
        self.amend(step, replacements={**self.photo.replacements, number: new})
        return note

    def _grown(
        self,
        image: np.ndarray,
        area: Area,
        new: Replacement,
        progress: Report,
        sketcher: Settings | None = None,
    ) -> np.ndarray:
        photo, region = self.photo, area.spread(self.photo.shape)
        sources = [photo.matched(source) for source in new.sources]
        if sketcher is None:
            self._check_time(
                lambda: estimates.replace_seconds(
                    image, region, [each.pixels for each in sources], self.method
                )
            )
        planes = np.zeros((len(new.sources), *photo.shape), np.uint8)
        planes[:, *new.box] = new.table
        result = replacing.replace(
            image,
            region if new.matte is None else as_float(Area(new.box, new.matte).spread(photo.shape) * region),
            sources,
            np.moveaxis(planes, 0, -1),
            blur=new.blur,
            defringe=new.defringe,
            method=sketcher or self.method,
            seed=new.seed,
            progress=confined(progress, area, area.box),
        )
        channels = channels_of(image)  # a texture may have brought an alpha channel
        return np.atleast_3d(result.image[area.box])[..., :channels].reshape(image[area.box].shape)
