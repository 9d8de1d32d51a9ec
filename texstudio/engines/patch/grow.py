"""Grow and mix textures.

Each source is grown as a layer of its own, a little past the region that the table gives it. The
layers are then joined along their features. A layer starts from a plan of the whole canvas, made
once, so separate strokes of one texture line up when they meet.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from texstudio.core.boxes import bounds, dilate
from texstudio.core.clumps import clumps
from texstudio.core.hashing import subseed
from texstudio.core.kernel import kernel
from texstudio.core.placements import (
    FLIP_COLUMNS,
    FLIP_ROWS,
    FULL_WEIGHT,
    PLACEMENT,
    TRANSPOSE,
    Palette,
    packed,
)
from texstudio.core.problem import Problem
from texstudio.core.result import Result
from texstudio.core.run import Run
from texstudio.engines.patch.atlas import Atlas, allowed_turns, build_atlas
from texstudio.engines.patch.distance import SIDE
from texstudio.engines.patch.edges import gaps_of
from texstudio.engines.patch.layer import Layer
from texstudio.engines.patch.mosaic import Mosaic
from texstudio.engines.patch.offsets import CELL, UNSET, cells_across, inner, is_valid, offset_of
from texstudio.engines.patch.plan import lay_blocks
from texstudio.engines.patch.settings import Patch
from texstudio.engines.patch.tree import build_tree
from texstudio.engines.patch.tune import T

_REDO_VARIETY = 0.7  # at least, or a second reroll would bring the first picture back


class Grower:
    """Solves the problem that it was made for, and any crop of it with other weights."""

    def __init__(self, problem: Problem, settings: Patch, run: Run) -> None:
        self._settings, self._seed = settings, run.seed
        self._palette = Palette.of(problem.sources)
        turns, largest_scale = allowed_turns(settings), max(1, min(problem.shape) // (2 * SIDE))
        indices = range(len(problem.sources))
        self._atlases = atlases = run.map(
            lambda i: build_atlas(problem.sources[i], problem.usable[i], i, turns, largest_scale), indices
        )
        levels = [level for atlas in atlases for level in zip(atlas.proxies, atlas.valid, strict=True)]
        tasks: list[Callable] = [partial(self._plan, problem, index) for index in indices]
        tasks += [partial(build_tree, proxy, valid, T.most) for proxy, valid in levels]
        tasks += [partial(_gaps, atlas) for atlas in atlases if len(atlases) > 1]
        made = iter(run.map(lambda task: task(), tasks, "Studying the sources"))
        self._plans = [next(made) for _ in atlases]
        self._trees = [[next(made) for _ in atlas.proxies] for atlas in atlases]
        self._gaps = list(made)

    @property
    def reach(self) -> int:
        """How many pixels away a change of the table can show."""
        return self._settings.edge_roughness + 2

    def solve(self, problem: Problem, run: Run) -> Result:
        labels = clumps(problem, self._settings.clump_size, self._seed, run)
        present = self._sources_by_cell(problem, labels)
        anywhere = int(np.bitwise_or.reduce(present, None))
        layers = {
            source: self._layer(problem, source, present & np.uint32(1 << source) != 0, run)
            for source in range(len(self._atlases))
            if anywhere >> source & 1
        }
        levels = max(len(layer.trees) for layer in layers.values())
        for level in reversed(range(levels)):
            for layer in layers.values():
                if level < len(layer.trees):
                    layer.refine(level, run)
            run.report(0.7 / 2**level, "Refining", partial(self._preview, labels, layers))
        mosaic = Mosaic(problem, labels, layers, self._gaps, self._settings.edge_roughness)
        return Result(*mosaic.draw(self._palette, run.part(0.7, 1)))

    def _plan(self, problem: Problem, source: int) -> np.ndarray:
        rows, columns = (cells_across(side) for side in problem.shape)
        plan, area = np.full((rows, columns), UNSET), (slice(0, rows), slice(0, columns))
        seed = subseed(self._seed, "plan", source)
        lay_blocks(plan, area, problem.shape, problem.wrap, self._atlases[source], self._settings, seed)
        return plan

    def _sources_by_cell(self, problem: Problem, labels: np.ndarray) -> np.ndarray:
        """For each cell, one bit for every source that could end up in its free pixels."""
        present = np.zeros([cells_across(side) for side in problem.shape], np.uint32)
        if len(self._atlases) == 1:
            present[:] = 1
        else:
            _mark_cells(labels, present)
            present = dilate(present, cells_across(self.reach), problem.wrap)
        if problem.free is not None:
            free = np.zeros_like(present)
            _mark_cells(problem.free.view(np.uint8), free)
            present *= dilate(free > 1, 1, problem.wrap)
        return present

    def _layer(self, problem: Problem, source: int, needed: np.ndarray, run: Run) -> Layer:
        atlas, first, fixed = self._atlases[source], self._planned(problem, source), None
        if problem.start is not None:
            shown = np.full(first.shape, UNSET)
            slots = np.full(256, -1)
            slots[atlas.turns] = np.arange(len(atlas.turns)) * atlas.slot_height
            _offsets_shown(problem.start, source, slots, atlas.source_shape, atlas.valid[0], shown)
            if problem.redo is not None:
                redo = np.zeros(first.shape, np.uint32)
                _mark_cells(problem.redo.view(np.uint8), redo)
                shown[redo > 1] = UNSET
            fixed = shown != UNSET
            if problem.redo is not None and (area := bounds(needed & ~fixed)):
                settings = replace(self._settings, variety=max(self._settings.variety, _REDO_VARIETY))
                wrap = tuple(
                    w and s.stop - s.start == n
                    for w, s, n in zip(problem.wrap, area, first.shape, strict=True)
                )
                lay_blocks(shown, area, problem.shape, wrap, atlas, settings, subseed(run.seed, source))
            first = np.where(shown == UNSET, first, shown)
        return Layer(atlas, self._trees[source], problem.shape, problem.wrap, first, needed, fixed)

    def _planned(self, problem: Problem, source: int) -> np.ndarray:
        """The part of the plan under a crop, with its offsets counted from the crop's corner."""
        frame, plan = problem.frame, self._plans[source]
        if problem.shape == frame.shape:
            return plan
        local = [np.arange(0, side, CELL) for side in problem.shape]
        ys, xs = (
            (at + corner) % side for at, corner, side in zip(local, frame.corner, frame.shape, strict=True)
        )
        return plan[np.ix_(ys // CELL, xs // CELL)] + ((ys - local[0])[:, None] << 32) + (xs - local[1])

    def _preview(self, labels: np.ndarray, layers: dict[int, Layer]) -> np.ndarray:
        """The picture so far, at a reduced size."""
        step = max(2, max(labels.shape) // 512)
        ys, xs = (np.arange(0, side, step) for side in labels.shape)
        placements = np.zeros((len(ys), len(xs), 1), PLACEMENT)
        for source, layer in layers.items():
            grid, cell = (layer.first, CELL) if layer.grid is None else (inner(layer.grid), layer.cell)
            offsets, origin = grid[ys // cell].take(xs // cell, 1), packed(layer.atlas.origin)
            down = (offsets + 2**31) >> 32
            places = (ys[:, None] + down) * origin.shape[1] + xs + (offsets - (down << 32))
            np.copyto(
                packed(placements)[..., 0],
                origin.take(places, mode="clip"),
                where=labels[::step, ::step] == source,
            )
        placements["weight"] = FULL_WEIGHT
        image = self._palette.blank(placements.shape)
        self._palette.replay(placements, image, (slice(0, len(ys)), slice(0, len(xs))))
        return image


def _gaps(atlas: Atlas) -> tuple[np.ndarray, float]:
    gaps = gaps_of(atlas.proxies[0])
    return gaps, float(gaps[::3, ::3].var())


@kernel
def _mark_cells(labels: np.ndarray, present: np.ndarray) -> None:
    for y in range(labels.shape[0]):
        for x in range(labels.shape[1]):
            present[y // CELL, x // CELL] |= 1 << labels[y, x]


@kernel
def _offsets_shown(
    start: np.ndarray,
    source: int,
    slots: np.ndarray,
    shape: tuple[int, int],
    valid: np.ndarray,
    shown: np.ndarray,
) -> None:
    """Read back the offsets of the cells in whose middle `start` shows this source."""
    for i in range(shown.shape[0]):
        for j in range(shown.shape[1]):
            y, x = min(i * CELL + 1, start.shape[0] - 1), min(j * CELL + 1, start.shape[1] - 1)
            placed = start[y, x, 0]
            if placed.source != source or placed.weight == 0 or slots[placed.turn] < 0:
                continue
            row = shape[0] - 1 - placed.row if placed.turn & FLIP_ROWS else np.int64(placed.row)
            column = shape[1] - 1 - placed.column if placed.turn & FLIP_COLUMNS else np.int64(placed.column)
            if placed.turn & TRANSPOSE:
                row, column = column, row
            down, right = slots[placed.turn] + row - y, column - x
            lead = (SIDE - CELL) // 2
            if is_valid(valid, i * CELL - lead + down, j * CELL - lead + right):
                shown[i, j] = offset_of(down, right)
