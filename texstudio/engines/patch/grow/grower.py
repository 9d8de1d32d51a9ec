"""Grow and mix textures.

Each source is laid once as a layer over the whole canvas, so separate strokes of it line up when they meet.
Solving then only chooses which layer shows where, and levels the joints.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from texstudio.core.boxes import Box, dilate, whole
from texstudio.core.hashing import subseed
from texstudio.core.placements import Palette, packed
from texstudio.core.run import Run
from texstudio.engines.patch.grow import adopting
from texstudio.engines.patch.grow.blocks import Area
from texstudio.engines.patch.grow.exemplar import look_of
from texstudio.engines.patch.grow.healing.heal import heal
from texstudio.engines.patch.grow.heights import surface_of
from texstudio.engines.patch.grow.mosaic import Mosaic, reach_of
from texstudio.engines.patch.grow.quilt import BARE, PIECE
from texstudio.engines.patch.grow.quilter import Layer
from texstudio.engines.patch.grow.ring import FREE, IGNORED, LOCKED
from texstudio.engines.patch.settings import Patch
from texstudio.engines.problem import Problem
from texstudio.engines.result import Result
from texstudio.imaging.levelling import level
from texstudio.materials.relief import by_prominence, toned_channels

_STUDYING = "Studying the sources"
_LONGEST_REROLL_REACH = 96
Window = tuple[np.ndarray, ...]


class Grower:
    """Solves the problem that it was made for, and any crop of it with other weights.

    With a `sketch`, the layers are laid round the large pieces of that result. With `keeps_source`, the
    canvas is the source itself, and only its edges are laid.
    """

    def __init__(
        self,
        problem: Problem,
        settings: Patch,
        run: Run,
        sketch: Result | None = None,
        keeps_source: bool = False,
    ) -> None:
        self._whole, self._settings, self._seed = problem, settings, run.seed
        self._palette, indices = Palette.of(problem.sources), range(len(problem.sources))
        self._layers = run.map(self._bare_layer, indices)
        share = replace(run, threads=-(-run.threads // len(indices)))
        laying = [self._lay(source, sketch, keeps_source, share) for source in indices]
        # A few pieces at a time, so that there is somewhere to report and cancel.
        while (done := float(np.mean(run.map(_some_more, laying)))) < 1:
            run.report(done, _STUDYING)
        order = by_prominence(problem.materials) if len(problem.materials) > 1 else []
        surfaces = run.map(lambda source: surface_of(problem.materials[source], self._layers[source]), order)
        self._surfaces = dict(zip(order, surfaces, strict=True))

    def reach(self, redoing: bool) -> int:
        """How many pixels away a change can show."""
        edge = reach_of(self._surfaces, self._settings)
        joint = min(max(layer.band for layer in self._layers) // 2, _LONGEST_REROLL_REACH)
        return max(joint, self._settings.edge_roughness + 2) if redoing else edge

    def remember(self, crop: Box) -> object:
        windows = (self._cells(layer, crop)[0] for layer in self._layers)
        return [
            (window, layer.quilt.grid[window]) for layer, window in zip(self._layers, windows, strict=True)
        ]

    def restore(self, remembered: object) -> None:
        assert isinstance(remembered, list)
        for layer, (window, grid) in zip(self._layers, remembered, strict=True):
            layer.quilt.grid[window] = grid

    def solve(self, problem: Problem, run: Run) -> Result:
        if problem.redo is not None:
            self._lay_again(problem, run.part(0, 0.1))
        mosaic = Mosaic(problem, self._whole.table, self._layers, self._surfaces, self._settings, self._seed)
        image = self._palette.blank(problem.shape)
        placements = mosaic.placements(
            run.part(0.1, 0.8), lambda made, box: self._palette.replay(made, image, box)
        )
        step = max(2, max(problem.shape) // 512)
        run.report(0.8, "Levelling", image[::step, ::step].copy)
        if problem.materials:
            self._level(problem, image, placements, run)
        return Result(image, placements)

    def _bare_layer(self, source: int) -> Layer:
        problem, settings = self._whole, self._settings
        material = problem.materials[source] if problem.materials else None
        if material is not None:
            size, mirror = material.feature_size or settings.feature_size, material.mirror or settings.mirror
            settings = replace(
                settings, feature_size=size, mirror=mirror, rotate=material.rotate or settings.rotate
            )
        look = look_of(problem.sources[source], problem.usable[source], material)
        return Layer(look, problem.shape, problem.frame.tile, settings, subseed(self._seed, "phase", source))

    def _lay(self, source: int, sketch: Result | None, keeps_source: bool, run: Run) -> Iterator[float]:
        problem, layer = self._whole, self._layers[source]
        run = replace(run, seed=subseed(run.seed, "lay", source))
        grid, status = layer.quilt.grid, layer.new_status()
        if layer.look.is_flat:
            grid[:] = layer.add(np.zeros(1, PIECE))
            return
        if sketch is not None:
            status = adopting.keep_large_pieces(layer, sketch.placements, source)
        elif keeps_source:
            status = adopting.keep_middle(layer)
        elif problem.start is not None:
            adopting.take_phase_from(layer, problem.start, source)
        for done in layer.cover(Area(grid == BARE), status, run):
            yield 0.95 * done
        has_maps = bool(problem.materials and problem.materials[source].maps)
        if layer.can_heal and sketch is None and not (keeps_source or has_maps):
            heal(layer, run)
        if problem.directions and (degrees := problem.directions[source]) is not None:
            self._steer(layer, whole(problem.shape), degrees, None, None, run)
        if problem.start is not None:
            adopting.carry_on_from(layer, problem.start, source, run)

    def _lay_again(self, problem: Problem, run: Run) -> None:
        """Lay `redo` afresh in each layer that shows there, or only in the one that is steered."""
        assert problem.redo is not None and problem.free is not None and problem.start is not None
        rows, columns = (
            slice(at, at + side) for at, side in zip(problem.frame.corner, problem.shape, strict=True)
        )
        shown = np.unique(problem.start["source"][..., 0][problem.redo]).tolist()
        for source in shown if problem.steered is None else [problem.steered]:
            layer, own = self._layers[source], replace(run, seed=subseed(run.seed, source))
            degrees = problem.directions[source] if problem.directions else None
            window, pixels, corner = self._cells(layer, (rows, columns))
            # A cell's piece blends into the pixels round it, which must all be free.
            is_free = ~dilate(~problem.free, 1 << layer.quilt.cell, problem.wrap)[pixels]
            wanted = dilate(problem.redo, 1 << layer.quilt.cell, problem.wrap)[pixels] & is_free
            plain = wanted if degrees is None else wanted & np.isnan(degrees[pixels])
            status = layer.new_status(LOCKED)
            status[window] = np.where(
                is_free & (True if degrees is None else np.isnan(degrees[pixels])), FREE, LOCKED
            )
            if problem.steered is None and not layer.look.is_flat:
                for done in layer.cover(Area(plain, corner), status, own, afresh=True):
                    run.report(done, "Laying")
            if degrees is not None and not layer.look.is_flat:
                self._steer(layer, (rows, columns), degrees, wanted, is_free, own)

    def _steer(
        self,
        layer: Layer,
        crop: Box,
        degrees: np.ndarray,
        wanted: np.ndarray | None,
        is_free: np.ndarray | None,
        run: Run,
    ) -> None:
        """Lay the wanted cells that have a direction. They join one another, and ignore the unturned."""
        window, pixels, corner = self._cells(layer, crop)
        radians = np.radians(degrees[pixels].astype(np.float64))
        is_turned, status = ~np.isnan(radians), layer.new_status(IGNORED)
        wanted = is_turned if wanted is None else is_turned & wanted
        status[window] = np.where(
            is_turned, FREE if is_free is None else np.where(is_free, FREE, LOCKED), IGNORED
        )
        layer.quilt.grid[window] = np.where(wanted, BARE, layer.quilt.grid[window])
        list(layer.cover(Area(wanted, corner, radians), status, run))

    @staticmethod
    def _cells(layer: Layer, crop: Box) -> tuple[Window, Window, tuple[int, int]]:
        """A layer's cells under a crop: their places in the grid, a pixel in each, and the first."""
        cells, pixels, shift = [], [], layer.quilt.cell
        for span, side in zip(crop, layer.quilt.shape, strict=True):
            places = np.arange(span.start, span.stop) % side
            is_middle = (places % (1 << shift) == (1 << shift) // 2) | (
                (places == side - 1) & (places % (1 << shift) < (1 << shift) // 2)
            )
            cells.append(places[is_middle] >> shift)
            pixels.append(np.flatnonzero(is_middle))
        return np.ix_(*cells), np.ix_(*pixels), (int(cells[0][0]), int(cells[1][0]))

    def _level(self, problem: Problem, image: np.ndarray, placements: np.ndarray, run: Run) -> None:
        kept = None
        if problem.start is not None and problem.free is not None and problem.canvas is not None:
            kept = ~problem.free, problem.canvas
            for layer in range(2):
                np.copyto(packed(placements)[..., layer], packed(problem.start)[..., layer], where=kept[0])
            self._palette.replay(placements, image, whole(problem.shape))
        channels = toned_channels(image, problem.materials)
        level(image, placements, self._palette, channels, problem.wrap, run, kept)


def _some_more(laying: Iterator[float]) -> float:
    """The share of a layer that is done after some more pieces."""
    return max(next(laying, 1.0) for _ in range(4))
