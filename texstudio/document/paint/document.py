"""The Paint workspace's document: a mixture, the edits that it takes, and their history.

Changes to the stack of layers are in `stacking`, and to the canvas as a whole in `framing`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from texstudio.core.boxes import Box, Shape, Tile, bounds, corner, moved, shape_of, whole
from texstudio.core.errors import InputError
from texstudio.core.hashing import subseed
from texstudio.core.run import Report, start_run
from texstudio.document import table
from texstudio.document.base import Swap
from texstudio.document.brush import Brush, Point, Stroke
from texstudio.document.history import Step
from texstudio.document.paint import framing, keeping, stacking
from texstudio.document.paint.dabs import Dab, mask_of
from texstudio.document.paint.mixture import Mixture
from texstudio.document.recipe import Recipe, ShelfDocument
from texstudio.document.slow_runs import Estimate, TooSlow
from texstudio.engines.methods import engine_of
from texstudio.engines.result import Result
from texstudio.layers.compositor import table_of
from texstudio.layers.kept import Kept
from texstudio.layers.layer import AnyLayer, Decal, Layer
from texstudio.materials.material import Material


class PaintDocument(ShelfDocument[Mixture]):
    def __init__(self, mixture: Mixture, is_sample: bool = False) -> None:
        super().__init__(mixture, is_sample)
        self.is_draft = True  # until the engine is compiled, masks are painted over a rough stand-in
        self._changed: list[Box] = [whole(mixture.shape)]
        self.brushed: list[Box] = []  # where the brush has been. What it changed reaches further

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
        """Replace the draft by the real picture."""
        if self.is_draft:
            self.mixture.grow(progress)
            self.is_draft = False
            self._changed.append(whole(self.shape))

    def prepare(self, number: int, progress: Report = None) -> None:
        """Lay a layer before it first shows."""
        if number < len(self.mixture.layers):
            self.mixture.stack.lay_sheets([number], start_run(0, None, progress))

    def seconds_to_resize(self, shape: Shape) -> float:
        return 0.0 if shape == self.shape else self.mixture.seconds_for(shape)

    def take_changes(self) -> list[Box]:
        """Where the picture may have changed since this was last asked."""
        changed = [
            box for box in self._changed if box[0].stop <= self.shape[0] and box[1].stop <= self.shape[1]
        ]
        self._changed.clear()
        return changed

    def take_brushed(self) -> list[Box]:
        brushed, self.brushed = self.brushed, []
        return brushed

    def layer(self, number: int) -> AnyLayer:
        return stacking.layer_of(self.mixture, number)

    def paintable(self, number: int) -> int:
        layer = self.layer(number)
        if isinstance(layer, Decal):
            raise InputError(
                f"{layer.source.name} is a decal, so it is placed and not painted. Use the Move tool."
            )
        if layer.hidden:
            raise InputError(
                f"{layer.source.name} is hidden. Click its eye to show it, or choose another layer."
            )
        return number

    def go_on(self, step: Step, mixture: Mixture, progress: Report = None) -> None:
        """Go on to another mixture. One for the latest step again, as in a drag, takes its place."""
        if not self.is_draft:
            mixture.grow(progress)
        self.swap(step, mixture)
        if all(isinstance(each, Swap) for each in step.changes):
            step.changes[1:], step.nbytes = [], step.changes[0].nbytes

    def before(self, step: Step) -> Mixture:
        """As it was when a drag began."""
        first = step.changes[0] if step is self.history.latest else None
        return first.state if isinstance(first, Swap) and isinstance(first.state, Mixture) else self.mixture

    # Painting masks

    def set_mask(self, step: Step, number: int, box: Box, mask: np.ndarray) -> None:
        own = mask_of(self.mixture, number)
        if tight := bounds(differs := mask != own[box]):
            box = moved(tight, *corner(box))
            dab = self._dab(number, box, mask=own[box].copy()).releasing(differs[tight])
            own[box] = mask[tight]
            self.brushed.append(box)
            self.history.record(step, dab.announced())

    def strokes_on(self, number: int, erases: bool) -> dict[int, bool]:
        """The layers that a stroke on one changes, and whether it erases each: the ground is bared."""
        if self.paintable(number):
            return {number: erases}
        return {each: True for each in self.mixture.grown_numbers[1:] if not self.layer(each).hidden}

    def fill(self, number: int, at: Point, opacity: float = 1.0, progress: Report = None) -> None:
        """Give a layer what the heaviest at a pixel has, as far as that reaches without a gap."""
        row, column, (rows, columns) = int(at.row // 1), int(at.column // 1), self.shape
        if not (0 <= row < rows and 0 <= column < columns):
            return
        self.paintable(number)
        run, step, everything = start_run(0, None, progress), Step("Fill"), whole(self.shape)
        planes = table_of(self.mixture.stack, everything, None if self.is_draft else run)
        if (clicked := int(planes[:, row, column].argmax())) == number:
            return
        region = table.connected(planes[clicked] > 0, (row, column), self.recipe.tile)
        coverage = np.rint(mask_of(self.mixture, clicked) * np.float32(opacity)).astype(np.uint8) * region
        self._lay(step, number, coverage, progress)
        if clicked > number:
            self.set_mask(
                step,
                clicked,
                everything,
                mask_of(self.mixture, clicked) - np.minimum(coverage, mask_of(self.mixture, clicked)),
            )

    def gradient(
        self, number: int, start: Point, end: Point, opacity: float = 1.0, progress: Report = None
    ) -> None:
        step, coverage = Step("Gradient"), table.gradient_coverage(self.shape, start, end, opacity)
        self._lay(step, self.paintable(number), coverage, progress)
        for each in self.strokes_on(number, False) if number == 0 else ():
            self.set_mask(
                step,
                each,
                whole(self.shape),
                table.coated(mask_of(self.mixture, each), coverage, erases=True),
            )

    def _lay(self, step: Step, number: int, coverage: np.ndarray, progress: Report) -> None:
        run = start_run(0, None, progress)
        if not self.is_draft:
            self.mixture.stack.lay_sheets([number], run)
        run.report(1, "Done")  # the last chance to cancel
        if number:
            self.set_mask(
                step, number, whole(self.shape), table.coated(mask_of(self.mixture, number), coverage)
            )

    def _dab(self, number: int, box: Box, **changes: Any) -> Dab:
        return Dab(self.mixture, self._changed, number, box, rerolls=self.mixture.rerolls, **changes)

    # Laying pieces again

    def reroll(self, brush: Brush, points: Iterable[Point], wrap: Tile, progress: Report = None) -> None:
        """Grow the area under a stroke afresh, in every layer that shows there. Decals stay."""
        stroke = Stroke(replace(brush, softness=0, opacity=1), self.shape, wrap)
        stroke.extend(points)
        if (box := bounds(stroke.coverage)) is None:
            return
        self.grow(progress)
        mixture, mask, step = self.mixture, stroke.coverage[box] > 0, Step("Reroll")
        seed = subseed(self.recipe.seed, "reroll", self.history.revision)  # so that each draws anew
        if not mixture.is_live and not mixture.is_sketch:
            self._reroll_slowly(box, mask, seed, progress)
            return
        run, dabs = start_run(seed, None, progress), list[Dab]()
        numbers = np.flatnonzero((table_of(mixture.stack, box, run) * mask).any((1, 2))).tolist()
        mixture.stack.lay_sheets(numbers, run)
        try:
            for done, number in enumerate(numbers):
                part = run.part(done / len(numbers), (done + 1) / len(numbers))
                edit = mixture.stack.sheets[number].reroll(
                    box, mask, replace(part, seed=subseed(seed, number))
                )
                dabs.append(self._dab(number, box, sheet=edit).releasing(mask))
        except BaseException:
            for dab in reversed(dabs):
                dab.revert()
            raise
        mixture.rerolls += ((box, mask),)
        for dab in dabs:
            self.history.record(step, dab.announced())

    def steer(self, step: Step, number: int, box: Box, degrees: np.ndarray, is_final: bool = True) -> None:
        """Turn a layer by the `degrees` of a box, wherever they are not NaN."""
        mixture, turned = self.mixture, ~np.isnan(degrees)
        if not turned.any():
            return
        if not self.is_draft:
            run = start_run(self.recipe.seed, None, None)
            mixture.stack.lay_sheets([number], run)
            edit = mixture.stack.sheets[number].steer(box, degrees, run, levels=is_final)
            self.history.record(step, self._dab(number, box, sheet=edit).releasing(turned).announced())
            return
        planes, earlier = mixture.directions, mixture.directions[number]
        planes[number] = plane = (
            np.full(self.shape, np.nan, np.float16) if earlier is None else earlier.copy()
        )
        np.copyto(plane[box], degrees, where=turned)
        self.swap(step, keeping.with_directions(mixture, planes))

    def straighten(self, number: int, progress: Report = None) -> None:
        """Take back all that strokes and the comb did to a layer's direction."""
        self.layer(number)
        if (turns := self.mixture.directions)[number] is not None:
            turns[number] = None
            self.go_on(Step("Straighten"), keeping.with_directions(self.mixture, turns), progress)

    # Slow methods

    def run(self, progress: Report = None) -> None:
        """Grow the whole picture by the chosen method, as a step of its own."""
        step = Step(f"Run {engine_of(self.recipe.method).title}")
        self.swap(step, self._finished(self.mixture.run(progress)))

    @property
    def can_catch_up(self) -> bool:
        """Whether the latest step left a sketch that the chosen method would finish in moments."""
        is_latest = self.history.undo_name is not None and self.history.redo_name is None
        return is_latest and not self.is_draft and self.mixture.is_sketch and self.mixture.estimate.is_quick

    def catch_up(self, progress: Report = None) -> None:
        """Run if that is quick, as part of the latest step, so that one Undo takes back both."""
        if self.can_catch_up:
            self.history.amend(Swap(self, self._finished(self.mixture.run(progress))).revert())

    def _reroll_slowly(self, box: Box, mask: np.ndarray, seed: int, progress: Report) -> None:
        mixture, kept = self.mixture, self.mixture.stack.kept
        if (
            not self.allows_slow_work
            and not (estimate := Estimate.of(mixture.seconds_for(shape_of(box)))).is_quick
        ):
            raise TooSlow(self.recipe.method, estimate)
        assert kept is not None
        placements, places = kept.renumbered(kept.result.placements), np.zeros(len(mixture.layers), np.uint8)
        places[mixture.grown_numbers] = range(len(mixture.grown_numbers))
        placements["source"] = places[placements["source"]]
        mixer = mixture.mixer(self.recipe.method, seed, Result(kept.result.image, placements), progress)
        mixer.reroll(corner(box), mask, progress=progress)
        self.swap(Step("Reroll"), self._finished(mixer.result))

    def _finished(self, result: Result) -> Mixture:
        mixture, held = self.mixture, np.ones(self.shape, bool)
        for number, layer in enumerate(mixture.layers):
            if isinstance(layer, Decal):
                held &= ~mixture.stack.footprint(number)
        return mixture.keeping(Kept(result, tuple(mixture.grown_numbers), held, is_finished=True))

    # The canvas and its settings. Each keeps what it does not touch

    def change(self, name: str, progress: Report = None, **fields: Any) -> None:
        """Change the recipe's method, seed or tiling."""
        if (recipe := replace(self.recipe, **fields)) != self.recipe:
            self.go_on(
                Step(name), keeping.changed(self.mixture, self.mixture.layers, recipe=recipe), progress
            )

    def resize(
        self, shape: Shape, stretch: bool, progress: Report = None, width: float | None = None
    ) -> None:
        """Without a `width` in metres, the pixels keep their size, and so do the textures."""
        if (resized := framing.resized(self.mixture, shape, stretch, width)) is not self.mixture:
            self.go_on(Step("Resize"), resized, progress)

    def set_table(self, planes: np.ndarray, name: str, progress: Report = None) -> None:
        self.go_on(Step(name), framing.with_table(self.mixture, planes), progress)

    def reduce_to_papers_scale(self, progress: Report = None) -> None:
        self.go_on(Step("Papers' Scale"), framing.reduced(self.mixture, framing.PAPERS_SIDE), progress)

    # Sources, as every workspace with a shelf takes them

    def add_sources(self, sources: Sequence[Material], progress: Report = None) -> None:
        """As unpainted layers, on top."""
        layers = [Layer(source, np.zeros(self.shape, np.uint8)) for source in sources]
        self.go_on(Step("Add Layer"), stacking.added(self.mixture, layers), progress)

    def replace_source(self, old: Material, new: Material, progress: Report = None) -> None:
        self.go_on(
            Step("Change Source"), self._same_picture_with(self.recipe.replacing({old: new})), progress
        )

    def remove_source(self, source: Material, progress: Report = None) -> None:
        self.recipe.without(source)
        self.go_on(Step("Remove Layer"), stacking.removed(self.mixture, self.recipe.index(source)), progress)

    def _same_picture_with(self, recipe: Recipe) -> Mixture:
        pairs = zip(self.mixture.layers, recipe.sources, strict=True)
        layers = [
            layer if layer.source is source else replace(layer, source=source) for layer, source in pairs
        ]
        return keeping.changed(self.mixture, layers, recipe=recipe)

    def _left(self, old: Mixture) -> int:
        """The old mixture is kept whole, so the dabs made on it still revert."""
        self._changed += [whole(self.shape)] if self.is_draft else stacking.differing(old, self.mixture)
        return old.nbytes_beyond(self.mixture)
