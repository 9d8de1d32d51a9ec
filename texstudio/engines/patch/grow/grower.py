"""Grow and mix textures.

Each source is laid once as a quilt over the whole canvas, so separate strokes of it line up when they meet.
Solving then only chooses which quilt shows where, and levels the joints.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from texstudio.core.boxes import Box, whole
from texstudio.core.hashing import subseed
from texstudio.core.placements import SLOTS, Palette, packed
from texstudio.core.run import Run
from texstudio.engines.patch.grow import adopting, laying
from texstudio.engines.patch.grow.exemplar import exemplar_of, plain_exemplar
from texstudio.engines.patch.grow.heights import Surface, surface_of
from texstudio.engines.patch.grow.mosaic import Mosaic, reach_of
from texstudio.engines.patch.grow.quilter import Quilter
from texstudio.engines.patch.settings import Patch
from texstudio.engines.problem import Problem, Task
from texstudio.engines.result import Result
from texstudio.imaging.levelling import level
from texstudio.materials.relief import by_prominence, toned_channels

_STUDYING = "Studying the sources"


class Grower:
    """Solves the problem that it was made for, and any crop of it with other weights."""

    def __init__(self, problem: Problem, settings: Patch, run: Run) -> None:
        self._whole, self._settings, self._seed = problem, settings, run.seed
        self._palette = Palette.of(problem.sources)
        self._quilters = run.map(self._bare_quilter, range(len(problem.sources)))
        self._lay_all(run)
        self._surfaces = self._rank_heights(run)

    def reach(self, redoing: bool) -> int:
        """How many pixels away a change can show."""
        edge = reach_of(self._surfaces, self._settings)
        joint = max(map(laying.joint_reach, self._quilters))
        return max(joint, self._settings.edge_roughness + 2) if redoing else edge

    def remember(self, crop: Box) -> object:
        windows = (laying.cells_under(quilter, crop)[0] for quilter in self._quilters)
        return [
            (window, quilter.quilt.grid[window])
            for quilter, window in zip(self._quilters, windows, strict=True)
        ]

    def restore(self, remembered: object) -> None:
        assert isinstance(remembered, list)
        for quilter, (window, grid) in zip(self._quilters, remembered, strict=True):
            quilter.quilt.grid[window] = grid

    def solve(self, problem: Problem, run: Run) -> Result:
        if problem.task in (Task.REROLL, Task.STEER):
            self._lay_again(problem, run.part(0, 0.1))
        mosaic = Mosaic(
            problem, self._whole.table, self._quilters, self._surfaces, self._settings, self._seed
        )
        image = self._palette.blank(problem.shape)
        placements = mosaic.placements(
            run.part(0.1, 0.8), lambda made, box: self._palette.replay(made, image, box)
        )
        step = max(2, max(problem.shape) // 512)
        run.report(0.8, "Levelling", image[::step, ::step].copy)
        if problem.materials:
            self._level(problem, image, placements, run)
        return Result(image, placements)

    def _bare_quilter(self, source: int) -> Quilter:
        problem, settings = self._whole, self._settings
        if problem.materials:
            material = problem.materials[source]
            exemplar, settings = exemplar_of(material), laying.own_settings(material, settings)
        else:
            exemplar = plain_exemplar(problem.sources[source])
        if problem.task is Task.TILE:
            settings = replace(settings, mirror=False, rotate=False)
        seed = subseed(self._seed, "phase", source)
        return Quilter(exemplar, problem.shape, problem.frame.wrap, settings, seed)

    def _lay_all(self, run: Run) -> None:
        """A few pieces at a time, so that there is somewhere to report and cancel."""
        share = replace(run, threads=-(-run.threads // len(self._quilters)))
        quilts = [self._lay(source, share) for source in range(len(self._quilters))]
        while (done := float(np.mean(run.map(_some_more, quilts)))) < 1:
            run.report(done, _STUDYING)

    def _lay(self, source: int, run: Run) -> Iterator[float]:
        problem, quilter = self._whole, self._quilters[source]
        run = replace(run, seed=subseed(run.seed, "lay", source))
        has_maps = bool(problem.materials and problem.materials[source].maps)
        if quilter.analysis.is_flat:
            yield from laying.lay_bare(quilter, quilter.new_status(), False, run)
            return
        may_heal = problem.task in (Task.GROW, Task.RESUME) and not has_maps
        yield from laying.lay_bare(quilter, _keep_what_is_given(quilter, problem, source), may_heal, run)
        if problem.directions and (degrees := problem.directions[source]) is not None:
            laying.steer(quilter, whole(problem.shape), degrees, run)
        if problem.task is Task.RESUME:
            adopting.carry_on_from(quilter, problem.pinned_placements, source, run)

    def _rank_heights(self, run: Run) -> dict[int, Surface]:
        """Each material's surface, boldest first. A lone source needs none."""
        materials = self._whole.materials
        order = by_prominence(materials) if len(materials) > 1 else []
        surfaces = run.map(lambda source: surface_of(materials[source], self._quilters[source]), order)
        return dict(zip(order, surfaces, strict=True))

    def _lay_again(self, problem: Problem, run: Run) -> None:
        """Lay `redo` afresh in each quilt that shows there, or only in the one that is steered."""
        assert problem.redo is not None and problem.free is not None
        rows, columns = (
            slice(at, at + side) for at, side in zip(problem.frame.corner, problem.shape, strict=True)
        )
        shown = np.unique(problem.pinned_placements["source"][..., 0][problem.redo]).tolist()
        for source in shown if problem.task is Task.REROLL else [problem.steered]:
            quilter, own = self._quilters[source], replace(run, seed=subseed(run.seed, source))
            degrees = problem.directions[source] if problem.directions else None
            afresh = problem.task is Task.REROLL
            laying.lay_again(quilter, (rows, columns), problem.redo, problem.free, degrees, afresh, own)

    def _level(self, problem: Problem, image: np.ndarray, placements: np.ndarray, run: Run) -> None:
        kept = None
        if problem.free is not None and problem.pinned is not None:
            kept, earlier = (~problem.free, problem.pinned.image), packed(problem.pinned_placements)
            for slot in range(SLOTS):
                np.copyto(packed(placements)[..., slot], earlier[..., slot], where=kept[0])
            self._palette.replay(placements, image, whole(problem.shape))
        channels = toned_channels(image, problem.materials)
        level(image, placements, self._palette, channels, problem.wrap, run, kept)


def _keep_what_is_given(quilter: Quilter, problem: Problem, source: int) -> np.ndarray:
    """Begin a bare quilt as the task asks. Returns the status of its cells, for covering the rest."""
    if problem.task is Task.POLISH:
        return adopting.keep_large_pieces(quilter, problem.pinned_placements, source)
    if problem.task is Task.TILE:
        return adopting.keep_middle(quilter)
    if problem.task is Task.RESUME:
        adopting.take_phase_from(quilter, problem.pinned_placements, source)
    return quilter.new_status()


def _some_more(quilt: Iterator[float]) -> float:
    """The share of a quilt that is done after some more pieces."""
    return max(next(quilt, 1.0) for _ in range(4))
