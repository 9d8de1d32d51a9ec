"""Grow and mix textures.

Each source is laid once as a quilt over the whole canvas, so separate strokes of it line up when they meet.
Solving then only chooses which quilt shows where, and levels the joints.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from texstudio.core.boxes import Box, dilate, whole
from texstudio.core.hashing import subseed
from texstudio.core.placements import SLOTS, Palette, packed
from texstudio.core.run import Run
from texstudio.engines.patch.grow import adopting
from texstudio.engines.patch.grow.blocks import Area
from texstudio.engines.patch.grow.exemplar import exemplar_of, plain_exemplar
from texstudio.engines.patch.grow.healing.heal import heal
from texstudio.engines.patch.grow.heights import Surface, surface_of
from texstudio.engines.patch.grow.mosaic import Mosaic, reach_of
from texstudio.engines.patch.grow.overlap import FREE, IGNORED, LOCKED
from texstudio.engines.patch.grow.quilt import BARE, PIECE
from texstudio.engines.patch.grow.quilter import Quilter
from texstudio.engines.patch.settings import Patch
from texstudio.engines.problem import Problem, Task
from texstudio.engines.result import Result
from texstudio.imaging.levelling import level
from texstudio.materials.material import Material
from texstudio.materials.relief import by_prominence, toned_channels

_STUDYING = "Studying the sources"
_LONGEST_REROLL_REACH = 96
Window = tuple[np.ndarray, ...]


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
        joint = min(max(quilter.band for quilter in self._quilters) // 2, _LONGEST_REROLL_REACH)
        return max(joint, self._settings.edge_roughness + 2) if redoing else edge

    def remember(self, crop: Box) -> object:
        windows = (self._cells(quilter, crop)[0] for quilter in self._quilters)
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
            exemplar, settings = exemplar_of(material), _own_settings(material, settings)
        else:
            exemplar = plain_exemplar(problem.sources[source])
        if problem.task is Task.TILE:
            settings = replace(settings, mirror=False, rotate=False)
        seed = subseed(self._seed, "phase", source)
        return Quilter(exemplar, problem.shape, problem.frame.wrap, settings, seed)

    def _lay_all(self, run: Run) -> None:
        """A few pieces at a time, so that there is somewhere to report and cancel."""
        share = replace(run, threads=-(-run.threads // len(self._quilters)))
        laying = [self._lay(source, share) for source in range(len(self._quilters))]
        while (done := float(np.mean(run.map(_some_more, laying)))) < 1:
            run.report(done, _STUDYING)

    def _lay(self, source: int, run: Run) -> Iterator[float]:
        problem, quilter = self._whole, self._quilters[source]
        run = replace(run, seed=subseed(run.seed, "lay", source))
        if quilter.analysis.is_flat:
            quilter.quilt.grid[:] = quilter.add(np.zeros(1, PIECE))
            return
        status = _keep_what_is_given(quilter, problem, source)
        for done in quilter.cover(Area(quilter.quilt.grid == BARE), status, run):
            yield 0.95 * done
        has_maps = bool(problem.materials and problem.materials[source].maps)
        if quilter.can_heal and problem.task in (Task.GROW, Task.RESUME) and not has_maps:
            heal(quilter, run)
        if problem.directions and (degrees := problem.directions[source]) is not None:
            self._steer(quilter, whole(problem.shape), degrees, None, None, run)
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
            window, pixels, corner = self._cells(quilter, (rows, columns))
            # A cell's piece blends into the pixels round it, which must all be free.
            is_free = ~dilate(~problem.free, 1 << quilter.quilt.cell, problem.wrap)[pixels]
            wanted = dilate(problem.redo, 1 << quilter.quilt.cell, problem.wrap)[pixels] & is_free
            plain = wanted if degrees is None else wanted & np.isnan(degrees[pixels])
            status = quilter.new_status(LOCKED)
            status[window] = np.where(
                is_free & (True if degrees is None else np.isnan(degrees[pixels])), FREE, LOCKED
            )
            if problem.task is Task.REROLL and not quilter.analysis.is_flat:
                for done in quilter.cover(Area(plain, corner), status, own, afresh=True):
                    run.report(done, "Laying")
            if degrees is not None and not quilter.analysis.is_flat:
                self._steer(quilter, (rows, columns), degrees, wanted, is_free, own)

    def _steer(
        self,
        quilter: Quilter,
        crop: Box,
        degrees: np.ndarray,
        wanted: np.ndarray | None,
        is_free: np.ndarray | None,
        run: Run,
    ) -> None:
        """Lay the wanted cells that have a direction. They join one another, and ignore the unturned."""
        window, pixels, corner = self._cells(quilter, crop)
        radians = np.radians(degrees[pixels].astype(np.float64))
        is_turned, status = ~np.isnan(radians), quilter.new_status(IGNORED)
        wanted = is_turned if wanted is None else is_turned & wanted
        status[window] = np.where(
            is_turned, FREE if is_free is None else np.where(is_free, FREE, LOCKED), IGNORED
        )
        quilter.quilt.grid[window] = np.where(wanted, BARE, quilter.quilt.grid[window])
        list(quilter.cover(Area(wanted, corner, radians), status, run))

    @staticmethod
    def _cells(quilter: Quilter, crop: Box) -> tuple[Window, Window, tuple[int, int]]:
        """A quilt's cells under a crop: their places in the grid, a pixel in each, and the first."""
        cells, pixels, shift = [], [], quilter.quilt.cell
        for span, side in zip(crop, quilter.quilt.shape, strict=True):
            places = np.arange(span.start, span.stop) % side
            is_middle = (places % (1 << shift) == (1 << shift) // 2) | (
                (places == side - 1) & (places % (1 << shift) < (1 << shift) // 2)
            )
            cells.append(places[is_middle] >> shift)
            pixels.append(np.flatnonzero(is_middle))
        return np.ix_(*cells), np.ix_(*pixels), (int(cells[0][0]), int(cells[1][0]))

    def _level(self, problem: Problem, image: np.ndarray, placements: np.ndarray, run: Run) -> None:
        kept = None
        if problem.free is not None and problem.pinned is not None:
            kept, earlier = (~problem.free, problem.pinned.image), packed(problem.pinned_placements)
            for slot in range(SLOTS):
                np.copyto(packed(placements)[..., slot], earlier[..., slot], where=kept[0])
            self._palette.replay(placements, image, whole(problem.shape))
        channels = toned_channels(image, problem.materials)
        level(image, placements, self._palette, channels, problem.wrap, run, kept)


def _own_settings(material: Material, settings: Patch) -> Patch:
    return replace(
        settings,
        feature_size=material.feature_size or settings.feature_size,
        mirror=material.mirror or settings.mirror,
        rotate=material.rotate or settings.rotate,
    )


def _keep_what_is_given(quilter: Quilter, problem: Problem, source: int) -> np.ndarray:
    """Begin a bare quilt as the task asks. Returns the status of its cells, for covering the rest."""
    if problem.task is Task.POLISH:
        return adopting.keep_large_pieces(quilter, problem.pinned_placements, source)
    if problem.task is Task.TILE:
        return adopting.keep_middle(quilter)
    if problem.task is Task.RESUME:
        adopting.take_phase_from(quilter, problem.pinned_placements, source)
    return quilter.new_status()


def _some_more(laying: Iterator[float]) -> float:
    """The share of a quilt that is done after some more pieces."""
    return max(next(laying, 1.0) for _ in range(4))
