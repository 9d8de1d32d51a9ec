"""The Paint workspace's document: a mixture, the edits one can make to it, and their history."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from texstudio.core.boxes import Box, Shape, bounds, corner, moved, shape_of, whole
from texstudio.core.errors import InputError
from texstudio.core.limits import check_output_shape
from texstudio.core.run import Progress, Report
from texstudio.document import table
from texstudio.document.base import Swap
from texstudio.document.brush import Brush, Point, Stroke
from texstudio.document.history import Step
from texstudio.document.paint import directions, keeping
from texstudio.document.paint.keeping import Kept
from texstudio.document.paint.mixture import DraftEdit, Mixture, Rerolls
from texstudio.document.paint.reducing import PAPERS_SIDE, reduced
from texstudio.document.recipe import Recipe, ShelfDocument
from texstudio.document.slow_runs import Estimate, TooSlow
from texstudio.engines.methods import engine_of
from texstudio.engines.result import Result
from texstudio.files.tables import scale_table
from texstudio.jobs.paint.mixer import Edit
from texstudio.materials.material import Material


class PaintDocument(ShelfDocument[Mixture]):
    def __init__(self, mixture: Mixture, is_sample: bool = False) -> None:
        super().__init__(mixture, is_sample)
        self.is_draft = mixture.mixer is None
        self._changed: list[Box] = [whole(mixture.shape)]

    @property
    def is_untouched_sample(self) -> bool:
        return super().is_untouched_sample and not self.history.revision  # strokes are painted in place

    @property
    def mixture(self) -> Mixture:
        return self.state

    @property
    def recipe(self) -> Recipe:
        return self.mixture.recipe

    @property
    def shape(self) -> tuple[int, int]:
        return self.mixture.shape

    def grow(self, progress: Report = None) -> None:
        """Replace the draft by the real picture. From here on, every edit regrows what it touches."""
        if self.is_draft:
            self.mixture.grow(progress)
            self.is_draft = False
            self._changed = [whole(self.mixture.shape)]

    def seconds_to_resize(self, shape: Shape) -> float:
        return 0.0 if shape == self.shape else self.mixture.seconds_for(shape)

    def take_changes(self) -> list[Box]:
        """Where the table or the picture has changed since this was last asked."""
        changed, self._changed = self._changed, []
        return changed

    # Painting the table

    def fill(self, source: int, at: Point, opacity: float = 1.0, progress: Report = None) -> None:
        row, column = int(at.row // 1), int(at.column // 1)
        rows, columns = self.mixture.shape
        if 0 <= row < rows and 0 <= column < columns:
            source = self.checked(source)
            planes = table.flooded(self.mixture.table, source, (row, column), opacity, self.recipe.tile)
            self.set_planes(Step("Fill"), whole(self.mixture.shape), planes, progress)

    def gradient(
        self, source: int, start: Point, end: Point, opacity: float = 1.0, progress: Report = None
    ) -> None:
        coverage = table.gradient_coverage(self.mixture.shape, start, end, opacity)
        planes = table.painted(self.mixture.table, self.checked(source), coverage)
        self.set_planes(Step("Gradient"), whole(self.mixture.shape), planes, progress)

    def reroll(self, brush: Brush, points: Iterable[Point], wrap: bool, progress: Report = None) -> None:
        """Grow the area under a stroke afresh, from the same table."""
        stroke = Stroke(replace(brush, softness=0, opacity=1), self.mixture.shape, wrap)
        stroke.extend(points)
        if (box := bounds(stroke.coverage)) is None:
            return
        self.grow(progress)
        mixture, mask = self.mixture, stroke.coverage[box] > 0
        if mixture.is_live or mixture.is_sketch:
            self._record(Step("Reroll"), mixture.grow().reroll(corner(box), mask, progress=progress))
            mixture.rerolls += ((box, mask),)
            return
        if (
            not self.allows_slow_work
            and not (estimate := Estimate.of(mixture.seconds_for(shape_of(box)))).is_quick
        ):
            raise TooSlow(self.recipe.method, estimate)
        seed = self.recipe.seed + self.history.revision  # so that each reroll draws anew
        mixer = mixture.new_mixer(self.recipe.method, seed, mixture.grow().result, progress)
        mixer.reroll(corner(box), mask, progress=progress)
        self.swap(Step("Reroll"), self._finished(mixer.result, progress))

    def set_planes(self, step: Step, box: Box, planes: np.ndarray, progress: Report = None) -> None:
        if differs := bounds((planes != self.mixture.table[:, *box]).any(axis=0)):
            box = moved(differs, *corner(box))
            self._record(step, self.mixture.set_planes(box, planes[:, *differs], progress))

    def redraw(self, step: Step, mask: np.ndarray) -> None:
        """Finish what was painted in a hurry."""
        if (edit := self.mixture.grow().redraw(mask)).boxes:
            self._record(step, edit)

    def steer(self, step: Step, source: int, box: Box, degrees: np.ndarray) -> None:
        """Turn a source by the `degrees` of a box, wherever they are not NaN."""
        mixture = self.mixture
        if mixture.mixer is not None:
            if (edit := mixture.mixer.steer(corner(box), source, degrees)).boxes:
                self._record(step, edit)
            return
        planes = mixture.directions
        earlier = planes[source]
        planes[source] = plane = (
            np.full(self.shape, np.nan, np.float16) if earlier is None else earlier.copy()
        )
        np.copyto(plane[box], degrees, where=~np.isnan(degrees))
        self.swap(step, Mixture(self.recipe, mixture.table.copy(), planes))

    def _record(self, step: Step, edit: Edit | DraftEdit) -> None:
        self.history.record(step, self._dabbed(edit, is_sketch=not self.mixture.is_live))

    def _dabbed(self, edit: Edit | DraftEdit, is_sketch: bool) -> Dab:
        dab = Dab(self, edit, self.mixture.is_sketch, self.mixture.rerolls)
        self.mixture.is_sketch = is_sketch
        self._changed += edit.boxes
        return dab

    # Slow methods

    def run(self, progress: Report = None) -> None:
        """Grow the whole picture by the chosen method, as a step of its own."""
        step = Step(f"Run {engine_of(self.recipe.method).title}")
        self.swap(step, self._finished(self.mixture.run(progress), progress))

    @property
    def can_catch_up(self) -> bool:
        """Whether the latest step left a sketch that the chosen method would finish in moments."""
        is_latest = self.history.undo_name is not None and self.history.redo_name is None
        return is_latest and not self.is_draft and self.mixture.is_sketch and self.mixture.estimate.is_quick

    def catch_up(self, progress: Report = None) -> None:
        """Run if that is quick, as part of the latest step, so that one Undo takes back both."""
        if self.can_catch_up:
            self.history.amend(Swap(self, self._finished(self.mixture.run(progress), progress)).revert())

    def reduce_to_papers_scale(self, progress: Report = None) -> None:
        self.swap(Step("Papers' Scale"), self._grown(reduced(self.mixture, PAPERS_SIDE), None, progress))

    def _finished(self, result: Result, progress: Report) -> Mixture:
        mixture = Mixture(self.recipe, self.mixture.table, self.mixture.directions)
        mixture.grow(_at_the_end(progress), result)
        mixture.is_sketch = False
        return mixture

    # Changes to the whole picture. Each keeps what it does not touch

    def set_table(self, planes: np.ndarray, name: str, progress: Report = None) -> None:
        """The canvas takes the table's size."""
        old, planes = self.mixture, table.normalised(planes)
        if planes.shape[1:] == self.shape:
            kept = Kept(old.mixer.result, redraws=True) if old.mixer else None
            mixture = self._grown(Mixture(self.recipe, planes, old.directions, old.rerolls), kept, progress)
        else:
            mixture = self._grown(Mixture(self.recipe, planes), None, progress)
        self.swap(Step(name), mixture)

    def resize(self, shape: tuple[int, int], stretch: bool, progress: Report = None) -> None:
        if check_output_shape(shape, "The canvas") == self.shape:
            return
        old = self.mixture
        planes = (scale_table if stretch else table.reframed)(old.table, shape)
        turns = [
            None if each is None else directions.resized(each, shape, stretch, directions.grain_of(source))
            for each, source in zip(old.directions, self.recipe.sources, strict=True)
        ]
        kept = None if stretch else keeping.after_cropping(old, shape)
        self.swap(Step("Resize"), self._grown(Mixture(self.recipe, planes, turns), kept, progress))

    def change(self, name: str, progress: Report = None, **fields: Any) -> None:
        """Change the recipe's method, seed or tiling."""
        old, recipe = self.mixture, replace(self.recipe, **fields)
        if recipe != self.recipe:
            kept = keeping.after_settings(old, recipe)
            mixture = Mixture(recipe, old.table.copy(), old.directions, old.rerolls if kept else ())
            self.swap(Step(name), self._grown(mixture, kept, progress))

    def straighten(self, source: Material, progress: Report = None) -> None:
        """Take back all that strokes and the comb did to a source's direction."""
        old, index = self.mixture, self.recipe.index(source)
        if (turns := old.directions)[index] is not None:
            turns[index] = None
            mixture = Mixture(self.recipe, old.table.copy(), turns, old.rerolls)
            self.swap(
                Step("Straighten"), self._grown(mixture, keeping.without_pieces_of(old, index), progress)
            )

    def add_sources(self, sources: Sequence[Material], progress: Report = None) -> None:
        """Put them at the end of the shelf."""
        recipe = replace(self.recipe, sources=(*self.recipe.sources, *sources))
        forebears = [*range(len(self.recipe.sources)), *[None] * len(sources)]
        planes = np.pad(self.mixture.table, ((0, len(sources)), (0, 0), (0, 0)))
        self.swap(Step("Add Source"), self._reshelved(recipe, forebears, planes, progress))

    def replace_source(self, old: Material, new: Material, progress: Report = None) -> None:
        self.swap(Step("Change Source"), self._same_picture_with(self.recipe.replacing({old: new}), progress))

    def set_following(self, source: Material, follows: bool) -> None:
        """This bears only on later strokes, so it is instant."""
        recipe = self.recipe.replacing({source: replace(source, follow_stroke=follows)})
        self.swap(Step("Follow the Stroke"), self.mixture.relabelled(recipe))

    def remove_source(self, source: Material, progress: Report = None) -> None:
        index, recipe = self.recipe.index(source), self.recipe.without(source)
        forebears = [each for each in range(len(self.recipe.sources)) if each != index]
        planes = table.without_source(self.mixture.table, index)
        self.swap(Step("Remove Source"), self._reshelved(recipe, forebears, planes, progress))

    def move_source(self, source: Material, place: int, progress: Report = None) -> None:
        order = list(range(len(self.recipe.sources)))
        order.insert(place, order.pop(self.recipe.index(source)))
        if order != sorted(order):
            recipe = replace(self.recipe, sources=tuple(self.recipe.sources[each] for each in order))
            self.swap(
                Step("Move Source"), self._reshelved(recipe, order, self.mixture.table[order], progress)
            )

    def checked(self, source: int) -> int:
        if not 0 <= source < len(self.recipe.sources):
            raise InputError(f"There is no source {source + 1} on the shelf. Choose another source.")
        return source

    def _same_picture_with(self, recipe: Recipe, progress: Report = None) -> Mixture:
        return self._reshelved(recipe, range(len(recipe.sources)), self.mixture.table.copy(), progress)

    def _reshelved(
        self, recipe: Recipe, forebears: Sequence[int | None], planes: np.ndarray, progress: Report
    ) -> Mixture:
        """`forebears` gives each source's place on the old shelf, or None if it is new."""
        old, kept = self.mixture, keeping.after_shelf(self.mixture, recipe, forebears)
        turns = [None if each is None else old.directions[each] for each in forebears]
        mixture = Mixture(recipe, planes, turns, old.rerolls)
        if kept and not kept.redraws:
            mixture.is_sketch = old.is_sketch
        return self._grown(mixture, kept, progress)

    def _grown(self, mixture: Mixture, kept: Kept | None, progress: Report) -> Mixture:
        if not self.is_draft:
            mixer = mixture.grow(progress, kept.start if kept else None)
            if kept and kept.redraws:
                mixer.redraw(progress=_at_the_end(progress))
        return mixture

    def _left(self, old: Mixture) -> int:
        """The old mixture is kept whole, so the dabs made on it still revert."""
        if not self.is_draft and self.mixture.grow() is old.mixer:  # Undo may have gone back to a draft
            return 0
        self._changed = [whole(self.shape)]
        return old.nbytes


@dataclass
class Dab:
    """A local change, which the mixture's own edit takes back."""

    painting: PaintDocument
    edit: Edit | DraftEdit
    was_sketch: bool
    rerolls: Rerolls  # as they were

    @property
    def nbytes(self) -> int:
        return self.edit.nbytes

    def revert(self) -> Dab:
        redo = self.painting._dabbed(self.painting.mixture.revert(self.edit), self.was_sketch)
        self.painting.mixture.rerolls = self.rerolls
        return redo


def _at_the_end(progress: Report) -> Report:
    """For a last small step, which can be cancelled but should not send the bar back."""
    return progress and (lambda _: progress(Progress(1.0, "Done")))
