"""Put the quilts together: choose each pixel's source, and place it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import kernel
from texstudio.core.boxes import Box, bounds, cut, dilate, grown, moved, shape_of, tiles, whole
from texstudio.core.hashing import subseed
from texstudio.core.placements import FULL_WEIGHT, PLACEMENT, SLOTS, packed
from texstudio.core.run import Run
from texstudio.engines.clumps import clump_noise, clumps
from texstudio.engines.patch.grow import edges, heights
from texstudio.engines.patch.grow.centres import find_centres, wander
from texstudio.engines.patch.grow.quilter import Quilter
from texstudio.engines.patch.settings import Patch
from texstudio.engines.problem import Problem
from texstudio.imaging.distances import VOID, depths

_TILE = 256
_FEATHER = 14  # of the full weight, for each of a pixel's four neighbours in another source
Placed = dict[int, np.ndarray]  # by source: its placements over a window


class _Chosen(NamedTuple):
    """Over a window."""

    labels: np.ndarray
    placed: Placed
    is_settled: np.ndarray  # where heights or whole objects have decided, so that no edge may move


@dataclass(frozen=True, eq=False)
class Mosaic:
    problem: Problem
    whole_table: np.ndarray  # of the canvas, as it was before this problem's change
    quilters: list[Quilter]
    surfaces: dict[int, heights.Surface]  # boldest first. Plain arrays have none, and share in clumps
    settings: Patch
    seed: int

    def placements(self, run: Run, then: Callable[[np.ndarray, Box], object]) -> np.ndarray:
        """They are blank where a pixel is not free. `then` is called on each tile once that is placed."""
        problem, made = self.problem, np.zeros((*self.problem.shape, SLOTS), PLACEMENT)
        area = whole(problem.shape) if problem.free is None else bounds(problem.free)
        labels = self._clumps(run) if len(self.quilters) > 1 and not self.surfaces else None

        def place(box: Box) -> None:
            free = np.ones(shape_of(box), bool) if problem.free is None else problem.free[box].copy()
            if free.any():
                packed(made)[box] = packed(self._place(box, free, labels))
                then(made, box)

        if area is not None:
            # Even tiles, and at least two by height, so that a dab too keeps the threads busy.
            counts = np.maximum(np.ceil(np.divide(shape_of(area), _TILE)), (1 + bool(self.surfaces), 1))
            sides = np.ceil(shape_of(area) / counts).astype(int).tolist()
            boxes = [moved(box, area[0].start, area[1].start) for box in tiles(shape_of(area), *sides)]
            run.map(place, boxes, "Joining")
        return made

    def _clumps(self, run: Run) -> np.ndarray:
        labels = clumps(self.problem, self.settings.clump_size, self.seed, run)
        if self.problem.free is not None and self.problem.pinned is None:
            labels[~self.problem.free] = VOID
        return labels

    def _place(self, box: Box, free: np.ndarray, clumped: np.ndarray | None) -> np.ndarray:
        present = self._present(box, clumped)
        if len(present) == 1:
            return self.quilters[present[0]].placements(
                present[0], *self._on_canvas(self._window(box, 0)), free
            )
        # Who shows is chosen first, by height or in clumps. Then a hard table's edges are roughened.
        is_rough = self.settings.edge_roughness > 0 and (clumped is not None or self._has_hard_edges(box))
        margin = 2 * self.settings.edge_roughness + 4 if is_rough else 1
        window = self._window(box, margin)
        chosen = (
            self._by_height(window, np.pad(free, margin), margin, present)
            if clumped is None
            else self._in_clumps(window, present, clumped)
        )
        ring = np.s_[margin - 1 : 1 - margin or None, margin - 1 : 1 - margin or None]
        labels = np.ascontiguousarray((self._roughened(window, chosen) if is_rough else chosen.labels)[ring])
        placed = {
            source: np.ascontiguousarray(packed(each)[ring]).view(PLACEMENT)
            for source, each in chosen.placed.items()
        }
        made = np.zeros((*free.shape, SLOTS), PLACEMENT)
        is_soft = np.zeros(VOID + 1, bool)
        is_soft[: len(self.quilters)] = [not quilter.analysis.is_pixel_art for quilter in self.quilters]
        for is_second in False, True:
            for source, each in placed.items():
                _take(each, labels, source, free, is_soft, is_second, made)
        return made

    def _window(self, box: Box, margin: int) -> list[np.ndarray]:
        """The problem's rows and columns round a box."""
        spans = (np.arange(span.start - margin, span.stop + margin) for span in box)
        return [
            _inside(places, side, wraps)
            for places, side, wraps in zip(spans, self.problem.shape, self.problem.wrap, strict=True)
        ]

    def _on_canvas(self, window: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        frame = self.problem.frame
        ys, xs = (
            (places + corner) % side
            for places, corner, side in zip(window, frame.corner, frame.shape, strict=True)
        )
        return ys, xs

    @cached_property
    def _reach(self) -> int:
        return reach_of(self.surfaces, self.settings)

    def _present(self, box: Box, clumped: np.ndarray | None) -> list[int]:
        """The sources that could show in a box."""
        if len(self.quilters) == 1:
            return [0]
        ys, xs = self._window(box, self._reach)
        if clumped is not None:
            counts = np.bincount(clumped[ys].take(xs, 1).ravel(), minlength=len(self.quilters))
            return np.flatnonzero(counts[: len(self.quilters)]).tolist()
        table = self.problem.table[:, ys].take(xs, 2)
        is_present = np.array([plane.any() for plane in table])
        is_present[0] |= not table.any(0).all()
        if self.problem.shape != self.problem.frame.shape:  # an object's centre may lie outside the crop
            frame = self.problem.frame
            near = grown(moved(box, *frame.corner), self._reach, frame.shape, frame.wrap)
            is_present |= [cut(plane, near).any() for plane in self.whole_table]
        return [source for source in self.surfaces if is_present[source]]

    def _has_hard_edges(self, box: Box) -> bool:
        ys, xs = self._window(box, self.settings.edge_roughness + 2)
        table = self.problem.table[:, ys].take(xs, 2)
        is_alone = (table > 0) & (np.count_nonzero(table, 0) == 1)
        return int(is_alone.any((1, 2)).sum()) > 1

    def _by_height(
        self, window: list[np.ndarray], free: np.ndarray, margin: int, present: list[int]
    ) -> _Chosen:
        frame, (ys, xs) = self.problem.frame, self._on_canvas(window)
        needed = dilate(free, margin)
        labels = np.where(needed, np.int8(-1), np.int8(present[-1]))
        is_settled = np.count_nonzero(self.problem.table[:, window[0]].take(window[1], 2), 0) > 1
        pixels = np.stack(np.meshgrid(ys.astype(np.int32), xs.astype(np.int32), indexing="ij"), -1)
        asked = pixels.copy()
        placed = {source: self.quilters[source].placements(source, ys, xs, needed) for source in present}
        for index, source in enumerate(present[:-1]):
            noise = clump_noise(frame, ys, xs, self.settings.clump_size, subseed(self.seed, "clumps", source))
            own, rest = self.surfaces[source], [self.surfaces[each].lift for each in present[index + 1 :]]
            scores = own.scores(placed[source], noise) - sum(rest) / len(rest)
            centres = pixels.copy()
            if own.has_objects:
                find_centres(self.quilters[source].quilt, own.to_centre, ys, xs, labels < 0, centres)
                is_settled |= wander(
                    centres, pixels, self.settings.edge_roughness // 2, frame.shape, frame.wrap
                )
            heights.claim(self._tables, np.array(present[index:]), scores, centres, asked, labels)
        labels[labels < 0] = present[-1]
        return _Chosen(labels.view(np.uint8), placed, is_settled | ~needed)

    @cached_property
    def _tables(self) -> heights.Tables:
        crop, canvas = (np.require(each, None, ["C", "W"]) for each in (self.problem.table, self.whole_table))
        return heights.Tables(crop, self.problem.frame.corner, canvas)

    def _in_clumps(self, window: list[np.ndarray], present: list[int], clumped: np.ndarray) -> _Chosen:
        labels, placed = clumped[window[0]].take(window[1], 1), {}
        shown = self._with_pinned(window, labels)[0]
        for source in present:
            needed = dilate(shown == source, self.settings.edge_roughness + 2)
            placed[source] = self.quilters[source].placements(source, *self._on_canvas(window), needed)
        return _Chosen(labels, placed, np.zeros(labels.shape, bool))

    def _with_pinned(self, window: list[np.ndarray], labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A copy of the labels with those that may not change, and a mask of those."""
        problem, (ys, xs) = self.problem, window
        if problem.free is None or problem.pinned is None:
            return labels.copy(), np.zeros(labels.shape, bool)
        is_pinned = ~problem.free[ys].take(xs, 1)
        return np.where(
            is_pinned, problem.pinned_placements["source"][ys, :, 0].take(xs, 1), labels
        ), is_pinned

    def _roughened(self, window: list[np.ndarray], chosen: _Chosen) -> np.ndarray:
        """The labels, with each edge moved into the gaps near it."""
        roughness, (labels, locked) = self.settings.edge_roughness, self._with_pinned(window, chosen.labels)
        depth, locked = depths(chosen.labels, roughness + 1.0), locked | chosen.is_settled
        ground, allowed = np.zeros((*labels.shape, 2), np.float32), np.zeros(labels.shape, np.uint32)
        for source, made in chosen.placed.items():
            analysis = self.quilters[source].analysis
            edges.add_gaps(made, analysis.gaps, analysis.shrink, analysis.contrast, source, ground, allowed)
        edges.flood(labels, depth, locked, ground, allowed, roughness)
        return edges.smooth(labels, locked | (depth > roughness), allowed)


def _inside(places: np.ndarray, side: int, wraps: bool) -> np.ndarray:
    return places % side if wraps else places.clip(0, side - 1)


def reach_of(surfaces: dict[int, heights.Surface], settings: Patch) -> int:
    """How many pixels away a change of the table can show. The last material only takes what is left."""
    objects = [each.reach for each in list(surfaces.values())[:-1] if each.has_objects]
    return max([settings.edge_roughness + 2, *(each + settings.edge_roughness // 2 for each in objects)])


@kernel
def _take(
    placed: np.ndarray,
    labels: np.ndarray,
    source: int,
    free: np.ndarray,
    is_soft: np.ndarray,
    is_second: bool,
    made: np.ndarray,
) -> None:
    """Give a source its own pixels, or else blend it into others'. `placed` and `labels` have a ring."""
    for y in range(free.shape[0]):
        for x in range(free.shape[1]):
            own = labels[y + 1, x + 1]
            if not free[y, x] or (own == source) == is_second:
                continue
            if not is_second:
                made[y, x, 0], made[y, x, 1] = placed[y + 1, x + 1, 0], placed[y + 1, x + 1, 1]
                continue
            beside = (labels[y, x + 1] == source) + (labels[y + 2, x + 1] == source)
            beside += (labels[y + 1, x] == source) + (labels[y + 1, x + 2] == source)
            if beside and is_soft[own] and is_soft[source] and placed[y + 1, x + 1, 0].weight:
                made[y, x, 1] = placed[y + 1, x + 1, 0]
                made[y, x, 0].weight = FULL_WEIGHT - _FEATHER * beside
                made[y, x, 1].weight = _FEATHER * beside
