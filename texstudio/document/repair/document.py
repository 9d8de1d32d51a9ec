"""The Repair workspace's document: a photo, the repairs that an engine makes in it, and their history.

The other edits are functions of it, in `marking`, `proposals`, `retouching`, `reworking` and `finishing`.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from texstudio.core.boxes import Box, moved, shape_of, whole
from texstudio.core.errors import InputError
from texstudio.core.images import as_float, channels_of
from texstudio.core.run import Report
from texstudio.core.settings import Settings
from texstudio.document import table
from texstudio.document.areas import Area, area_of, pixel_at
from texstudio.document.brush import Point
from texstudio.document.history import Step
from texstudio.document.previews import confined
from texstudio.document.repair.editor import Chosen, PhotoEditor
from texstudio.document.repair.guides import healed_along
from texstudio.document.repair.photo import Line, Photo
from texstudio.document.repair.repairs import EVERYWHERE, FULL, Kind, Pixel, Repair, Replacement, repair_near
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

_FILLED: tuple[Kind, ...] = "heal", "specks", "extend"  # what a fill can make afresh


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
        self.lay(Step("Heal"), "heal", area, self._healed(self.photo.image, area, 0, progress))

    def heal_marks(self, progress: Report = None) -> None:
        """A soft mark is healed in full, or its fringe would leave a ghost."""
        area, step = self.marked(), Step("Heal")
        self.lay(step, "heal", area, self._healed(self.photo.image, area, 0, progress))
        self.unmark(step, area)

    def replace_marks(self, source: Material, progress: Report = None) -> None:
        area, step, photo = self.marked(), Step("Replace"), self.photo
        marks = self.at("marks", area)
        matte = marks.copy() if (marks[area.mask] < FULL).any() else None
        blank = table.blank(1, shape_of(area.box))
        new = Replacement(area.box, (source,), blank, matte=matte, defringe=photo.has_fringe)
        self.lay(step, "replace", area, self._grown(photo.image, area, new, progress), replacement=new)
        self.unmark(step, area)

    def repaint(
        self, name: str, at: Point, source: Material, edit: TableEdit, progress: Report = None
    ) -> str:
        """Edit the table of the replacement under `at`, or else of the latest. Returns any note."""
        pixel = pixel_at(at, self.photo.shape)
        found = pixel and repair_near(self.photo.of_kind("replace"), pixel)
        repair, old = self._replacement(found[0] if found else None)
        old = old.including(source)
        planes = edit(old.table, old.sources.index(source), old.box)
        if np.array_equal(planes, old.table):
            return ""
        note = self._regrow(Step(name), repair, replace(old, table=planes).without_unused(), progress, True)
        self.chosen = Chosen(repair.number)
        return note

    def refinish(self, name: str, progress: Report = None, **changes: Any) -> str:
        """Set `blur` or `defringe` for the chosen replacement, or else the latest. Returns any note."""
        repair, old = self._replacement(self.chosen and self.photo.numbered(self.chosen.number))
        return self._regrow(self.tweak(name, repair.number), repair, replace(old, **changes), progress, True)

    def reroll(self, pixel: Pixel | None, seed: int, progress: Report = None) -> None:
        """Make the hole at a pixel afresh, or else all of the chosen repair, or else of the latest."""
        photo = self.photo
        if pixel is None:
            chosen = self.chosen and photo.numbered(self.chosen.number)
            repair = chosen or next(
                (each for each in photo.repairs[::-1] if each.kind not in EVERYWHERE), None
            )
        else:
            repair = (repair_near(photo.repairs, pixel) or (None,))[0]
        if repair is None:
            raise InputError("There is no repair yet. Brush over something first.")
        if repair.kind == "tileable":
            self.make_tileable(progress, seed)
        elif repair.replacement:
            self._regrow(Step("Reroll"), repair, replace(repair.replacement, seed=seed), progress, False)
        elif repair.kind in _FILLED:
            part = repair.area() if pixel is None else repair.part_at(pixel)
            self._heal_again(Step("Reroll"), [(repair, part)], seed, progress)
        else:
            raise InputError(f"{repair.title} leaves nothing to chance. Fade it, or delete it and try again.")

    def reroll_within(self, stroke: Area, seed: int, progress: Report = None) -> bool:
        """Only the stretch of each heal that a stroke covers. Returns whether there was any."""
        shown = (each for each in self.photo.of_kind(*_FILLED) if each.is_shown)
        parts = [(each, part.area()) for each in shown if (part := each.only(each.shares_of(stroke)))]
        self._heal_again(Step("Reroll"), parts, seed, progress)
        return bool(parts)

    def set_guides(self, name: str, guides: tuple[Line, ...], progress: Report = None) -> None:
        """The healed places that a new or lost line crosses are healed again, unless marks are waiting."""
        photo, step = self.photo, Step(name)
        if self.follows_guides and not photo.has_marks:
            self._heal_again(step, healed_along(photo, set(guides) ^ set(photo.guides)), 0, progress, guides)
        self.amend(step, guides=guides)

    def make_tileable(self, progress: Report = None, seed: int = 0) -> None:
        """In place of any earlier try."""
        photo, step = self.photo, Step("Make Tileable")
        image = photo.without(earlier := photo.of_kind("tileable", "levelling"))
        self._check_time(lambda: fill_seconds(*with_edges_freed(image), self.method))
        result = make_tileable(image, method=self.method, seed=seed, progress=progress)
        is_changed = np.atleast_3d(result.image != image).max(axis=2)
        is_redrawn = result.placements["weight"][..., 0] > 0
        self.swap(
            step,
            replace(photo, repairs=tuple(each for each in photo.repairs if each not in earlier), tile=True),
        )
        # Levelling the tone may touch every pixel. As a filter, it leaves earlier repairs open to change.
        if area := area_of(is_changed & ~is_redrawn):
            self.lay(step, "levelling", area, result.image[area.box])
        if area := area_of(is_changed & is_redrawn):
            self.lay(step, "tileable", area, result.image[area.box])

    def extend(self, margins: tuple[int, int, int, int], progress: Report = None) -> None:
        """By (top, right, bottom, left) pixels."""
        if any(margins):
            photo, step = self.photo, Step("Extend")
            self._check_time(lambda: fill_seconds(*with_margins(photo.image, margins), self.method))
            image = extend(photo.image, margins, method=self.method, progress=progress).image
            is_new = np.ones(image.shape[:2], bool)
            is_new[moved(whole(photo.shape), margins[0], margins[3])] = False
            self.swap(step, photo.extended(image, margins))
            self.lay(step, "extend", Area(whole(self.photo.shape), is_new), image)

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

    def _replacement(self, wanted: Repair | None) -> tuple[Repair, Replacement]:
        """Of this repair if it has one, or else of the latest that has."""
        for repair in (wanted, *self.photo.repairs[::-1]):
            if repair and repair.replacement:
                return repair, repair.replacement
        raise InputError("There is no replaced region yet. Mark one, and press Replace.")

    def _heal_again(
        self,
        step: Step,
        parts: list[tuple[Repair, Area]],
        seed: int,
        progress: Report,
        guides: tuple[Line, ...] | None = None,
    ) -> None:
        photo = self.photo
        made = [  # all of them first, so that a cancel changes nothing
            self._healed(photo.without(photo.filters_over(repair)), area, seed, progress, guides)
            for repair, area in parts
        ]
        for (repair, area), pixels in zip(parts, made, strict=True):
            self.exchange(step, repair, repair.redrawn(area, pixels))

    def _healed(
        self,
        image: np.ndarray,
        area: Area,
        seed: int,
        progress: Report,
        guides: tuple[Line, ...] | None = None,
    ) -> np.ndarray:
        photo, hole = self.photo, area.spread(self.photo.shape)
        self._check_time(lambda: self._fill_seconds(hole))
        lines = photo.guides if guides is None else guides
        result = fill(
            judged(image, hole),
            hole,
            sample_from=photo.sampling if photo.sampling.any() else None,
            tile=photo.tile,
            lines=lines if self.follows_guides else None,
            method=self.method,
            seed=seed,
            progress=confined(progress, area, whole(photo.shape)),
        )
        return result.image[area.box]

    def _regrow(
        self, step: Step, repair: Repair, new: Replacement, progress: Report, may_sketch: bool
    ) -> str:
        """A stroke or a slider cannot wait for a slow method. Returns a note if Patch sketched instead."""
        photo, area, note = self.photo, repair.area(), ""
        image = photo.without(photo.repairs[photo.repairs.index(repair) :])
        try:
            pixels = self._grown(image, area, new, progress)
        except TooSlow as slow:
            if not may_sketch:
                raise
            pixels = self._grown(image, area, new, progress, live_method(self.method))
            note = f"{slow}, so Patch sketched this. Reroll runs the chosen method."
        self.exchange(step, repair, replace(repair.redrawn(area, pixels), replacement=new))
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
