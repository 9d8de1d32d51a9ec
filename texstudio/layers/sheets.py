"""A sheet: one layer's source, laid over the whole canvas and levelled. Its mask only decides where it shows.

It holds no pixels, only a quilt of pieces and a coarse correction of their tones, from which any window
can be sampled. It is laid when it first shows, from its own seed, so neither the other layers nor the order
of strokes bear on it.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from texstudio.core.boxes import Box, bounds, corner, crop_round, cut, dilate, moved, pieces, shape_of, whole
from texstudio.core.hashing import subseed
from texstudio.core.images import has_alpha
from texstudio.core.placements import Palette
from texstudio.core.run import Run
from texstudio.engines.patch.grow import adopting, laying
from texstudio.engines.patch.grow.centres import SAME_CENTRE, find_centres
from texstudio.engines.patch.grow.exemplar import exemplar_of
from texstudio.engines.patch.grow.quilter import Quilter
from texstudio.imaging.levelling import CELL, correction_for
from texstudio.imaging.poisson import LANES as SOLVED
from texstudio.layers.surface import ALPHA, HEIGHT, LANES, ROUGHNESS, Surface, centres_of
from texstudio.layers.texels import CORRECTED, Texels
from texstudio.layers.window import Canvas, Window
from texstudio.materials.material import Material
from texstudio.materials.objects import steps_to_centres

Start = tuple[np.ndarray, int]  # a picture's placements, and the source in them whose pieces are to be kept
DATA = np.s_[HEIGHT : ROUGHNESS + 1 : ROUGHNESS - HEIGHT]  # the lanes of those two
_CONTEXT = 20  # pixels round what is laid again, which hold its tone


@dataclass(frozen=True, eq=False)
class Laid:
    """All that it takes to have a sheet again, whatever later engines would make of its seed."""

    grid: np.ndarray
    pieces: np.ndarray
    correction: np.ndarray  # NaN in the lanes that are to be levelled anew
    cell: int
    origin: tuple[float, float]
    source_wraps: tuple[bool, bool]

    def unlevelled(self, *parts: slice) -> "Laid":
        correction = self.correction.copy()
        for lanes in parts:
            correction[..., lanes] = np.nan
        return replace(self, grid=self.grid.copy(), correction=correction)

    def cropped(self, box: Box) -> "Laid":
        """The box must start on a cell of the correction."""
        (top, left), pieces = corner(box), self.pieces.copy()
        pieces["y"], pieces["x"] = pieces["y"] - top, pieces["x"] - left
        grid, correction = (
            cells[*(slice(span.start // side, -(-span.stop // side)) for span in box)].copy()
            for cells, side in ((self.grid, 1 << self.cell), (self.correction, CELL))
        )
        origin = self.origin[0] + top, self.origin[1] + left
        return replace(self, grid=grid, pieces=pieces, correction=correction, origin=origin)


@dataclass(frozen=True, eq=False)
class SheetEdit:
    """What was in a crop of a sheet."""

    sheet: "Sheet"
    crop: Box
    grid: np.ndarray
    correction: np.ndarray
    directions: np.ndarray | None

    @property
    def nbytes(self) -> int:
        return sum(each.nbytes for each in (self.grid, self.correction, self.directions) if each is not None)


class Sheet:
    def __init__(
        self,
        texels: Texels,
        canvas: Canvas,
        seed: int,
        directions: np.ndarray | None = None,
        start: Start | Laid | None = None,
    ) -> None:
        self.texels, self.canvas, self.seed = texels, canvas, seed
        self.directions = directions  # float16 degrees anticlockwise, or NaN
        self.start = start
        self._quilter: Quilter | None = None
        self._correction = np.zeros((*(-(-side // CELL) for side in canvas.shape), CORRECTED), np.float32)

    @property
    def is_laid(self) -> bool:
        return self._quilter is not None

    @property
    def quilter(self) -> Quilter:
        assert self._quilter is not None, "a stack lays its sheets before it composes"
        return self._quilter

    @property
    def laid(self) -> Laid | None:
        if self._quilter is None:
            return self.start if isinstance(self.start, Laid) else None
        quilt, (row, column) = self._quilter.quilt, self._quilter.origin.tolist()
        used = quilt.pieces[: self._quilter.count]
        return Laid(quilt.grid, used, self._correction, quilt.cell, (row, column), quilt.source_wraps)

    @property
    def nbytes(self) -> int:
        own = self._correction.nbytes + self.texels.values.nbytes if self.is_laid else 0
        return own + (0 if self.directions is None else self.directions.nbytes)

    @property
    def has_gaps(self) -> bool:
        return has_alpha(self.texels.material.colour) and self.texels.material.transparency != "data"

    @property
    def is_pixel_art(self) -> bool:
        return self.quilter.analysis.is_pixel_art and not self.quilter.analysis.is_flat

    @cached_property
    def object_reach(self) -> int:
        """How far a pixel may lie from its object's centre. It is 0 if there are no objects."""
        steps = steps_to_centres(self.texels.material)
        return int(np.hypot(*steps).max()) + SAME_CENTRE if steps.any() else 0

    def lay(self, run: Run) -> None:
        """Unless it is laid already. If this is cancelled, it stays unlaid."""
        if self._quilter is not None:
            return
        material, canvas, start = self.texels.material, self.canvas, self.start
        run = replace(run, seed=subseed(canvas.seed, "lay", self.seed))
        run.report(0, f"Studying {material.name}")
        settings = laying.own_settings(material, canvas.method)
        phase = subseed(canvas.seed, "phase", self.seed)
        quilter = Quilter(exemplar_of(material), canvas.shape, canvas.wrap, settings, phase)
        if isinstance(start, Laid):
            _restore(quilter, start)
            self._correction[:] = np.nan_to_num(start.correction)
            parts = [each for each in self._levelled if np.isnan(start.correction[0, 0, each]).any()]
        else:
            self._cover(quilter, start, run.part(0.2, 0.7))
            parts = self._levelled
        self._level(quilter, whole(canvas.shape), None, parts, run.part(0.7, 1))
        self._quilter, self.start = quilter, None

    def surface(self, number: int, source: Material, window: Window, needed: np.ndarray) -> Surface:
        placements = self.quilter.placements(number, *window.places, needed)
        adjustment = self.texels.adjustment(source, self.texels.depth(source, window.canvas.pixel))
        return Surface(self.texels.sample(window, placements, self._correction, adjustment), placements)

    def centres(self, window: Window) -> np.ndarray | None:
        """As `Surface.centres`, or None if it has no objects."""
        if not self.object_reach:
            return None
        centres, steps = centres_of(*window.places), steps_to_centres(self.texels.material)
        find_centres(self.quilter.quilt, steps, *window.places, np.ones(window.shape, bool), centres)
        return centres

    def pieces_within(self, mask: np.ndarray) -> Start:
        """For another sheet of the same source to keep."""
        return self.quilter.placements(0, np.arange(len(mask)), np.arange(mask.shape[1]), mask), 0

    def reroll(self, box: Box, mask: np.ndarray, run: Run) -> SheetEdit:
        return self._lay_again(box, mask, None, run)

    def steer(self, box: Box, degrees: np.ndarray, run: Run, levels: bool = True) -> SheetEdit:
        """Turn it wherever the `degrees` of a box are not NaN. Levelling can be left for later."""
        if self.directions is None:
            self.directions = np.full(self.canvas.shape, np.nan, np.float16)
        return self._lay_again(box, ~np.isnan(degrees), (degrees + 180) % 360 - 180, run, levels)

    def revert(self, edit: SheetEdit) -> SheetEdit:
        """Returns the edit that goes forward again."""
        forward = self._remember(edit.crop)
        self.quilter.quilt.grid[laying.cells_under(self.quilter, edit.crop)[0]] = edit.grid
        self._correction[np.ix_(*self._cells(edit.crop))] = edit.correction
        if self.directions is not None:
            for there, here in pieces(edit.crop, self.canvas.shape):
                self.directions[there] = np.nan if edit.directions is None else edit.directions[here]
        return forward

    def _cover(self, quilter: Quilter, start: Start | None, run: Run) -> None:
        if start is not None:
            adopting.take_phase_from(quilter, *start)
        for done in laying.lay_bare(quilter, quilter.new_status(), not self.texels.material.maps, run):
            run.report(done, f"Laying {self.texels.material.name}")
        if self.directions is not None:
            laying.steer(quilter, whole(self.canvas.shape), self.directions, run)
        if start is not None and not quilter.analysis.is_flat:
            adopting.carry_on_from(quilter, *start, run)

    def _lay_again(
        self, box: Box, changed: np.ndarray, degrees: np.ndarray | None, run: Run, levels: bool = True
    ) -> SheetEdit:
        canvas, reach, tight = self.canvas, max(laying.joint_reach(self.quilter), 2 * CELL), bounds(changed)
        assert tight is not None
        box = moved(tight, *corner(box))
        crop = crop_round(box, reach + _CONTEXT, canvas.shape, canvas.wrap)
        edit, redo = self._remember(crop), np.zeros(shape_of(crop), bool)
        redo[moved(box, -crop[0].start, -crop[1].start)] = changed[tight]
        free = dilate(redo, reach, self._wrap_of(crop))
        try:
            if self.directions is not None and degrees is not None:
                np.copyto(self.directions[box], degrees[tight], where=changed[tight])
            directions = None if self.directions is None else cut(self.directions, crop)
            laying.lay_again(self.quilter, crop, redo, free, directions, degrees is None, run.part(0, 0.6))
            self._level(self.quilter, crop, free, self._levelled * levels, run.part(0.6, 1))
        except BaseException:
            self.revert(edit)
            raise
        return edit

    @property
    def _levelled(self) -> list[slice]:
        """The lanes that are levelled together."""
        return [np.s_[: ALPHA + (self.texels.material.transparency == "data")], DATA]

    def _level(
        self, quilter: Quilter, crop: Box, free: np.ndarray | None, parts: list[slice], run: Run
    ) -> None:
        """What is not `free` keeps the correction that it has."""
        if quilter.analysis.is_pixel_art or not parts:
            return
        (rows, columns), sides = self._cells(crop), self.canvas.shape
        ys, xs = (
            (cells[:, None] * CELL + np.arange(CELL)).ravel().clip(max=side - 1)
            for cells, side in zip((rows, columns), sides, strict=True)
        )
        placements = quilter.placements(0, ys, xs, np.ones((len(ys), len(xs)), bool))
        held, correction = np.zeros((len(rows), len(columns)), bool), self._correction[np.ix_(rows, columns)]
        if free is not None:
            down, right = (ys[::CELL] - crop[0].start) % sides[0], (xs[::CELL] - crop[1].start) % sides[1]
            held = ~free.take(down, 0, mode="clip").take(right, 1, mode="clip")

        def solve(lanes: slice) -> None:
            earlier, count = np.zeros((*held.shape, SOLVED), np.float32), correction[..., lanes].shape[2]
            earlier[..., :count], wrap = correction[..., lanes], self._wrap_of(crop)
            found = correction_for(placements, self._palette(lanes), wrap, run.alone(), held, earlier)
            correction[..., lanes] = found[..., :count].clip(-6e4, 6e4).astype(np.float16)  # as it is saved

        run.map(solve, parts, "Levelling")
        self._correction[np.ix_(rows, columns)] = correction

    def _palette(self, lanes: slice) -> Palette:
        values = self.texels.values
        return Palette(
            values.reshape(-1, LANES)[:, lanes], np.zeros(1, np.int64), np.array([values.shape[:2]])
        )

    def _cells(self, crop: Box) -> list[np.ndarray]:
        """The rows and columns of the correction under a crop."""
        cells = (
            (np.arange(span.start, span.stop) % side) // CELL
            for span, side in zip(crop, self.canvas.shape, strict=True)
        )
        return [each[np.diff(each, prepend=-1) != 0] for each in cells]

    def _wrap_of(self, crop: Box) -> tuple[bool, bool]:
        down, across = (self.canvas.wrap & np.equal(shape_of(crop), self.canvas.shape)).tolist()
        return down, across

    def _remember(self, crop: Box) -> SheetEdit:
        grid = self.quilter.quilt.grid[laying.cells_under(self.quilter, crop)[0]]
        directions = None if self.directions is None else cut(self.directions, crop)
        return SheetEdit(self, crop, grid, self._correction[np.ix_(*self._cells(crop))], directions)


def _restore(quilter: Quilter, laid: Laid) -> None:
    quilter.quilt = quilter.quilt._replace(
        grid=laid.grid.copy(), cell=laid.cell, source_wraps=laid.source_wraps
    )
    quilter.add(laid.pieces)
    quilter.origin = np.array(laid.origin)
