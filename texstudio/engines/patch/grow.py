"""Grow and mix textures.

Each source is grown as a layer of its own, a little past the region that the table gives it. The
layers are then joined along their features. A layer starts from a plan of the whole canvas, made
once, so separate strokes of one texture line up when they meet.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from texstudio.core.boxes import bounds, dilate, shape_of
from texstudio.core.clumps import clumps
from texstudio.core.hashing import subseed
from texstudio.core.placements import (
    FULL_WEIGHT,
    PLACEMENT,
    Palette,
    packed,
)
from texstudio.core.problem import Problem
from texstudio.core.result import Result
from texstudio.core.run import Run
from texstudio.engines.patch.atlas import Atlas, allowed_turns, build_atlas, origins, with_gaps_closed
from texstudio.engines.patch.cells import cells_touched, labels_by_cell, offsets_shown
from texstudio.engines.patch.distance import SIDE
from texstudio.engines.patch.edges import VOID, gaps_of
from texstudio.engines.patch.layer import Layer
from texstudio.engines.patch.mosaic import Mosaic
from texstudio.engines.patch.offsets import CELL, UNSET, cells_across, inner
from texstudio.engines.patch.plan import lay_blocks
from texstudio.engines.patch.proxy import proxy_of, tonal_range
from texstudio.engines.patch.settings import Patch
from texstudio.engines.patch.sketch import large_pieces
from texstudio.engines.patch.tree import Tree, build_tree


class Grower:
    """Solves the problem that it was made for, and any crop of it with other weights.

    With a `sketch`, the plans are laid round the large pieces of that result.
    """

    def __init__(self, problem: Problem, settings: Patch, run: Run, sketch: Result | None = None) -> None:
        self._settings, self._seed = settings, run.seed
        self._palette = Palette.of(problem.sources)
        turns, largest_scale = allowed_turns(settings), max(1, min(problem.shape) // (2 * SIDE))
        indices = range(len(problem.sources))
        self._atlases = atlases = run.map(lambda i: _atlas(problem, i, turns, largest_scale), indices)
        tasks: list[Callable] = [partial(self._plan, problem, index, sketch) for index in indices]
        tasks += [partial(_tree, atlas, level) for atlas in atlases for level in range(len(atlas.proxies))]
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
        if problem.free is not None and problem.start is None:
            labels[~problem.free] = VOID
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

    def _plan(self, problem: Problem, source: int, sketch: Result | None) -> np.ndarray:
        rows, columns = (cells_across(side) for side in problem.shape)
        plan, area = np.full((rows, columns), UNSET), (slice(0, rows), slice(0, columns))
        if sketch is not None:
            plan = large_pieces(sketch, source, self._atlases[source], self._settings)
        seed = subseed(self._seed, "plan", source)
        lay_blocks(plan, area, problem.shape, problem.wrap, self._atlases[source], self._settings, seed)
        return plan

    def _sources_by_cell(self, problem: Problem, labels: np.ndarray) -> np.ndarray:
        """For each cell, one bit for every source that could end up in its free pixels."""
        if len(self._atlases) == 1:
            present = np.ones([cells_across(side) for side in problem.shape], np.uint32)
        else:
            present = dilate(labels_by_cell(labels), cells_across(self.reach), problem.wrap)
        if problem.free is not None:
            present *= dilate(cells_touched(problem.free), 1, problem.wrap)
        return present

    def _layer(self, problem: Problem, source: int, needed: np.ndarray, run: Run) -> Layer:
        atlas, first, fixed = self._atlases[source], self._planned(problem, source), None
        if problem.start is not None:
            shown = offsets_shown(problem.start, source, atlas)
            fixed = shown != UNSET
            if problem.redo is not None:
                fixed &= ~cells_touched(problem.redo)
                self._lay_again(problem, shown, fixed, needed, atlas, subseed(run.seed, source))
            first = np.where(shown == UNSET, first, shown)
        return Layer(atlas, self._trees[source], problem.shape, problem.wrap, first, needed, fixed)

    def _lay_again(
        self,
        problem: Problem,
        shown: np.ndarray,
        fixed: np.ndarray,
        needed: np.ndarray,
        atlas: Atlas,
        seed: int,
    ) -> None:
        """Replace the cells of `shown` that are not fixed by other blocks, which fit the fixed ones."""
        area = bounds(needed & ~fixed)
        if area is None:
            return
        old, cells = np.unique(shown[~fixed & (shown != UNSET)], return_counts=True)
        shown[~fixed] = UNSET
        rows, columns = shape_of(area)
        wrap = problem.wrap[0] and rows == shown.shape[0], problem.wrap[1] and columns == shown.shape[1]
        adventurous = replace(self._settings, variety=1.0)  # or rerolls would alternate between two pictures
        lay_blocks(shown, area, problem.shape, wrap, atlas, adventurous, seed, old[cells > 8])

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
            grid, cell = inner(layer.grid), layer.cell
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


def _atlas(problem: Problem, index: int, turns: list[int], largest_scale: int) -> Atlas:
    source, usable = problem.sources[index], problem.usable[index]
    proxy = proxy_of(source, usable, tonal_range(source, usable))
    origin = origins(index, np.arange(source.shape[0]), np.arange(source.shape[1]))
    if usable is None:
        usable = np.ones(proxy.shape, bool)
    else:
        proxy, origin = with_gaps_closed(usable, proxy, origin)  # blends read a little past their patches
    return build_atlas(proxy, origin, usable, turns, largest_scale)


def _tree(atlas: Atlas, level: int) -> Tree:
    # Unless it is the only one, the finest level is searched just to replace a patch that cannot stay.
    most = 256 if level == 0 and len(atlas.proxies) > 1 else 4096
    return build_tree(atlas.proxies[level], atlas.valid[level], most)


def _gaps(atlas: Atlas) -> tuple[np.ndarray, float]:
    gaps = gaps_of(atlas.proxies[0])
    return gaps, float(gaps[::3, ::3].var())
