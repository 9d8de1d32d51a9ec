"""Sources, a table and settings, with the picture grown from them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from texstudio.core.boxes import Box, corner
from texstudio.core.limits import check_output_shape
from texstudio.core.run import OnProgress
from texstudio.core.settings import Settings
from texstudio.document.recipe import Recipe
from texstudio.document.slow_runs import Estimate
from texstudio.engines.methods import engine_of, live_method
from texstudio.engines.problem import Task
from texstudio.engines.result import Result
from texstudio.files.colour import to_display
from texstudio.jobs.estimates import mix_seconds
from texstudio.jobs.paint.mixer import Edit, Mixer

Directions = Sequence[np.ndarray | None]  # for each source, None or the degrees by which it is turned
Rerolls = tuple[tuple[Box, np.ndarray], ...]  # each a mask, and where it lies


@dataclass(frozen=True)
class DraftEdit:
    """What stands in for a mixer's `Edit` on a draft: the planes that were in a box."""

    box: Box
    planes: np.ndarray

    @property
    def boxes(self) -> list[Box]:
        return [self.box]

    @property
    def nbytes(self) -> int:
        return self.planes.nbytes


class Mixture:
    """Until `grow` is called there is no mixer, and the table can be painted over a rough draft.

    The mixer always keeps up with the brush. So for a slow method it only sketches, and `run` does the work.
    """

    def __init__(
        self, recipe: Recipe, table: np.ndarray, directions: Directions = (), rerolls: Rerolls = ()
    ) -> None:
        self.shape = check_output_shape(table.shape[1:], "The canvas")
        self.recipe = recipe
        self._held: np.ndarray | Mixer = table  # the bare table, until a mixer takes it over
        self._directions = list(directions) or [None] * len(table)  # likewise
        self.rerolls = rerolls  # what was grown afresh by hand, which a new setting leaves alone
        self.is_live = engine_of(recipe.method).is_live
        self.is_sketch = not self.is_live  # some of the picture is not by the recipe's method

    @property
    def mixer(self) -> Mixer | None:
        return None if isinstance(self._held, np.ndarray) else self._held

    @property
    def table(self) -> np.ndarray:
        return self._held if isinstance(self._held, np.ndarray) else self._held.table

    @property
    def directions(self) -> list[np.ndarray | None]:
        return list(self._directions) if self.mixer is None else self.mixer.directions

    @property
    def rerolled(self) -> np.ndarray:
        """`rerolls` as one mask."""
        mask = np.zeros(self.shape, bool)
        for box, part in self.rerolls:
            mask[box] |= part
        return mask

    @cached_property
    def source_area(self) -> int:
        """Of the largest source, in pixels."""
        return max(math.prod(each.shape) for each in self.recipe.sources)

    def grow(self, progress: OnProgress | None = None, start: Result | None = None) -> Mixer:
        """Grow the picture, or take it from `start`, unless there is one already."""
        if isinstance(self._held, np.ndarray):
            self._held = self.new_mixer(live_method(self.recipe.method), self.recipe.seed, start, progress)
            self._directions = []
        return self._held

    def relabelled(self, recipe: Recipe) -> Mixture:
        """The same picture, under a recipe that would grow no other. The two share their mixer."""
        twin = copy(self)
        twin.recipe, twin._held = recipe, self.mixer or self.table.copy()
        return twin

    def run(self, progress: OnProgress | None = None) -> Result:
        """The whole picture by the recipe's own method, however long that takes. Nothing here changes."""
        return self.new_mixer(self.recipe.method, self.recipe.seed, None, progress).result

    def new_mixer(
        self, method: Settings, seed: int, start: Result | None, progress: OnProgress | None
    ) -> Mixer:
        sources, weights, tile = self.recipe.materials, np.moveaxis(self.table, 0, -1), self.recipe.tile
        direction = self.directions if Task.STEER in engine_of(method).tasks else None
        return Mixer(
            sources,
            weights,
            tile=tile,
            start=start,
            direction=direction,
            method=method,
            seed=seed,
            progress=progress,
        )

    def seconds_for(self, shape: tuple[int, int]) -> float:
        return mix_seconds(self.recipe.source_pixels, shape, self.recipe.method)

    @cached_property
    def estimate(self) -> Estimate:
        """Of `run`."""
        return Estimate.of(self.seconds_for(self.shape))

    @property
    def nbytes(self) -> int:
        """A rough guess at the memory held, counting the engine's working copies."""
        result = self.mixer.image.nbytes + self.mixer.placements.nbytes if self.mixer else 0
        result += sum(each.nbytes for each in self.directions if each is not None)
        return self.table.nbytes + result + 8 * sum(each.pixels.nbytes for each in self.recipe.sources)

    def set_planes(
        self, box: Box, planes: np.ndarray, progress: OnProgress | None = None
    ) -> Edit | DraftEdit:
        """Change part of the table, and regrow round it unless this is a draft."""
        if self.mixer is not None:
            return self.mixer.update(corner(box), np.moveaxis(planes, 0, -1), progress=progress)
        edit = DraftEdit(box, self.table[:, *box].copy())
        self.table[:, *box] = planes
        return edit

    def revert(self, edit: Edit | DraftEdit) -> Edit | DraftEdit:
        """Returns the edit that goes forward again. The draft may have been grown meanwhile."""
        if isinstance(edit, DraftEdit):
            return self.set_planes(edit.box, edit.planes)
        return self.grow().revert(edit)

    def display(self, box: Box) -> np.ndarray:
        """A copy of part of the picture, ready for the screen."""
        if self.mixer is not None:
            return to_display(self.mixer.image[box], self.recipe.profile)
        # The draft: each source repeated like wallpaper, and cut out along the table.
        heaviest = self.table[:, *box].argmax(axis=0)
        draft = np.empty((*heaviest.shape, 4), np.uint8)
        for index, paper in enumerate(self._wallpapers):
            rows, columns = (np.arange(span.start, span.stop) for span in box)
            repeated = paper.take(rows, axis=0, mode="wrap").take(columns, axis=1, mode="wrap")
            np.copyto(draft, repeated, where=(heaviest == index)[..., None])
        return draft

    @cached_property
    def _wallpapers(self) -> list[np.ndarray]:
        return [to_display(source.pixels, source.profile) for source in self.recipe.sources]
