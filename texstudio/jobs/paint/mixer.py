"""A mixture that can be repainted a little at a time: what the brush drives."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from texstudio.core.boxes import Box, Tile, bounds, crop_round, cut, dilate, moved, pieces, shape_of
from texstudio.core.errors import InputError
from texstudio.core.hashing import subseed
from texstudio.core.images import check_mask, read_only, shaped_like
from texstudio.core.placements import PLACEMENT, SLOTS, Palette, packed, with_slots
from texstudio.core.run import OnProgress, Run, start_run
from texstudio.core.settings import Settings
from texstudio.engines.methods import DEFAULT_METHOD, engine_of, solver_for
from texstudio.engines.problem import Pinned, Problem, Task
from texstudio.engines.result import Result
from texstudio.engines.tables import table_from_weights
from texstudio.jobs.paint.mixing import blank_problem, check_degrees, check_directions
from texstudio.jobs.sources import Source, check_sources

_CONTEXT = 20  # pixels round the freed area that the engine gets to see


@dataclass(frozen=True, eq=False)
class _Piece:
    """All that a mixer holds about one box of its canvas."""

    box: Box
    table: np.ndarray
    placements: np.ndarray
    image: np.ndarray
    directions: dict[int, np.ndarray]


@dataclass(frozen=True, eq=False)
class Edit:
    """One change to a `Mixer`, with what it takes to revert it. Only `boxes` is public."""

    owner: object = field(repr=False)
    before: tuple[_Piece, ...] = field(repr=False)
    solver: tuple[Box, object] | None = field(default=None, repr=False)  # a crop, and what was kept of it

    @property
    def boxes(self) -> list[Box]:
        """(rows, columns) slices. Nothing outside them changed."""
        return [piece.box for piece in self.before]

    @property
    def nbytes(self) -> int:
        return sum(p.table.nbytes + p.placements.nbytes + p.image.nbytes for p in self.before)


class Mixer:
    """A mixture to paint on. It regrows only the surroundings of each change.

    The picture depends on the order of the edits, so it need not equal `mix` of the final weights. A
    cancelled edit changes nothing. Use a mixer from one thread at a time.

    Parameters
    ----------
    sources, weights, tile, direction, method
        As for `mix`.
    start
        A `Result` made from these sources at this size, by any method. With it, nothing is grown at first.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Attributes
    ----------
    image
        A read-only view of the picture, which follows later edits. Copy it to keep it.
    result
        A `Result` of the mixture as it is now. Later edits leave it alone.

    Examples
    --------
    >>> dark, light = np.full((16, 16), 40, np.uint8), np.full((16, 16), 200, np.uint8)
    >>> mixer = ts.Mixer([dark, light], np.zeros((128, 128, 2)))
    >>> edit = mixer.update((32, 32), np.tile([0, 1], (64, 64, 1)))
    >>> int(mixer.image[64, 64])
    200
    >>> redo = mixer.revert(edit)
    >>> int(mixer.image[64, 64])
    40
    """

    def __init__(
        self,
        sources: Sequence[Source],
        weights: ArrayLike,
        *,
        tile: Tile = False,
        start: Result | None = None,
        direction: ArrayLike | Sequence[ArrayLike | None] | None = None,
        method: Settings = DEFAULT_METHOD,
        seed: int = 0,
        threads: int | None = None,
        progress: OnProgress | None = None,
    ) -> None:
        run = start_run(seed, threads, progress)
        self._run = replace(run, progress=None)
        images, materials = check_sources(sources)
        self._sources = [image.copy() for image in images]
        self._table = table_from_weights(weights, len(self._sources), run)
        self._whole = blank_problem(self._sources, self._table, tile, materials)
        given = check_directions(direction, self._whole, method)
        self._directions = {
            source: each.astype(np.float16) for source, each in enumerate(given) if each is not None
        }
        self._steers = Task.STEER in engine_of(method).tasks
        self._identity = object()  # lets an edit name its mixer without keeping it alive
        self._rerolls = 0
        if start is not None:
            self._check_start(start)
        self._solver, studying = solver_for(method), engine_of(method).studying
        problem = replace(self._whole, directions=given)
        if start is None:
            self._solver.study(problem, run.part(0, studying))
            made = self._solver.solve(self._whole, run.part(studying, 1))
            self._image, self._placements = made.image, _with_room(made.placements)
        else:
            self._image, self._placements = self._resume(start)
            pinned = Pinned(self._image, self._placements)
            self._solver.study(replace(problem, task=Task.RESUME, pinned=pinned), run.part(0, studying))
        run.report(1, "Done")

    @property
    def image(self) -> np.ndarray:
        """A read-only view of the picture, which follows later edits. Copy it to keep it."""
        return read_only(shaped_like(self._image, self._sources))

    @property
    def result(self) -> Result:
        """The mixture as it is now. Later edits leave it alone."""
        placements = packed(self._placements).copy().view(PLACEMENT)
        shapes, problem = tuple(source.shape[:2] for source in self._sources), self._whole
        return Result(
            self.image.copy(), placements, shapes, materials=problem.materials, tile=problem.frame.tile
        )

    def update(
        self, corner: tuple[int, int], block: ArrayLike, *, progress: OnProgress | None = None
    ) -> Edit:
        """Set the weights of a block, and regrow what that changes.

        Parameters
        ----------
        corner
            The block's (top, left). All of it must lie inside the canvas.
        block
            (rows, columns, len(sources)) weights, as for `mix`.
        progress
            As for all long work.

        Returns
        -------
        Edit
            For `revert`. Its `.boxes` are (rows, columns) slices, outside which nothing changed.
        """
        run = start_run(self._run.seed, self._run.threads, progress)
        planes = table_from_weights(block, len(self._sources), run, "block")
        box = self._box_at(corner, planes.shape[1:], "block")
        return self._regrow(Task.REPAINT, box, (planes != self._table[:, *box]).any(0), run, planes=planes)

    def reroll(self, corner: tuple[int, int], mask: ArrayLike, *, progress: OnProgress | None = None) -> Edit:
        """Grow some pixels afresh, with the same weights. Each call draws anew.

        Parameters
        ----------
        corner
            The mask's (top, left). All of it must lie inside the canvas.
        mask
            True at the pixels to grow again.
        progress
            As for all long work.

        Returns
        -------
        Edit
            As from `update`.
        """
        run = start_run(subseed(self._run.seed, "reroll", self._rerolls), self._run.threads, progress)
        chosen = check_mask(mask, "mask")
        edit = self._regrow(Task.REROLL, self._box_at(corner, chosen.shape, "mask"), chosen, run)
        self._rerolls += 1
        return edit

    def steer(
        self, corner: tuple[int, int], source: int, degrees: ArrayLike, *, progress: OnProgress | None = None
    ) -> Edit:
        """Turn one source within a block, as Paint's comb does.

        Parameters
        ----------
        corner
            The block's (top, left). All of it must lie inside the canvas.
        source
            The source's index.
        degrees
            (rows, columns) angles, anticlockwise. Where one is NaN, the direction stays as it was.
        progress
            As for all long work.

        Returns
        -------
        Edit
            As from `update`.
        """
        run, block = start_run(self._run.seed, self._run.threads, progress), check_degrees(degrees)
        if not self._steers:
            raise InputError("This mixer's method cannot follow a direction; use Patch.")
        if not (isinstance(source, Integral) and 0 <= source < len(self._sources)):
            raise InputError(f"source is {source!r}; give a number from 0 to {len(self._sources) - 1}.")
        box = self._box_at(corner, block.shape, "degrees")
        if source not in self._directions:
            self._directions[source] = np.full(self._whole.shape, np.nan, np.float16)
        steered = int(source), (block + 180) % 360 - 180
        return self._regrow(Task.STEER, box, ~np.isnan(block), run, steered=steered)

    def revert(self, edit: Edit) -> Edit:
        """Undo an edit. Revert the newest one first.

        Parameters
        ----------
        edit
            What `update`, `reroll`, `steer` or `revert` returned.

        Returns
        -------
        Edit
            Reverting this makes the change again.
        """
        if not isinstance(edit, Edit) or edit.owner is not self._identity:
            raise InputError("edit was not made by this mixer; give what its update or reroll returned.")
        redo = self._remember(edit.boxes)
        if edit.solver is not None:
            redo = replace(redo, solver=(edit.solver[0], self._solver.remember(edit.solver[0])))
            self._solver.restore(edit.solver[1])
        for piece in edit.before:
            self._table[:, *piece.box] = piece.table
            packed(self._placements)[piece.box] = piece.placements
            self._image[piece.box] = piece.image
            for source, plane in self._directions.items():
                plane[piece.box] = piece.directions.get(source, np.nan)
        return redo

    def _regrow(
        self,
        task: Task,
        box: Box,
        changed: np.ndarray,
        run: Run,
        planes: np.ndarray | None = None,
        steered: tuple[int, np.ndarray] | None = None,
    ) -> Edit:
        """Solve a crop round the `changed` pixels of `box`. A repaint brings new `planes`."""
        tight = bounds(changed)
        if tight is None:
            return self._remember([])
        box = moved(tight, box[0].start, box[1].start)
        redoing = task is not Task.REPAINT
        reach = self._solver.reach(redoing)
        crop = crop_round(box, reach + _CONTEXT, self._whole.shape, self._whole.wrap)
        inside = moved(box, -crop[0].start, -crop[1].start)
        touched = np.zeros(shape_of(crop), bool)
        touched[inside] = changed[tight]
        table = np.stack([cut(plane, crop) for plane in self._table])
        if planes is not None:
            table[:, *inside] = planes[:, *tight]
        directions = {source: cut(plane, crop) for source, plane in self._directions.items() if redoing}
        if steered is not None:
            np.copyto(directions[steered[0]][inside], steered[1][tight], where=changed[tight])
        problem = replace(
            self._whole,
            table=table,
            directions=tuple(map(directions.get, range(len(table)))),
            task=task,
            steered=steered[0] if steered else 0,
            frame=replace(self._whole.frame, corner=(crop[0].start, crop[1].start)),
            pinned=Pinned(cut(self._image, crop), cut(packed(self._placements), crop).view(PLACEMENT)),
            redo=touched if redoing else None,
        )
        problem = replace(problem, free=dilate(touched, reach, problem.wrap))
        remembered = (crop, self._solver.remember(crop)) if redoing else None
        try:
            made = self._solver.solve(problem, run)
            run.report(1, "Done")  # the last chance to cancel
        except BaseException:
            if remembered is not None:
                self._solver.restore(remembered[1])
            raise
        return replace(self._write_back(problem, made, crop), solver=remembered)

    def _write_back(self, problem: Problem, made: Result, crop: Box) -> Edit:
        free = problem.free
        assert free is not None
        moves = [
            (moved(tight, there[0].start, there[1].start), moved(tight, here[0].start, here[1].start))
            for there, here in pieces(crop, self._whole.shape)
            if (tight := bounds(free[here]))
        ]
        edit = self._remember([there for there, _ in moves])
        placements = packed(_with_room(made.placements, self._placements.shape[2]))
        for there, here in moves:
            self._table[:, *there] = problem.table[:, *here]
            for kept, new in (packed(self._placements), placements), (self._image, made.image):
                for plane in range(kept.shape[2]):  # many times faster than a mask that is broadcast
                    np.copyto(kept[*there, plane], new[*here, plane], where=free[here])
            if problem.task is Task.STEER and (degrees := problem.directions[problem.steered]) is not None:
                self._directions[problem.steered][there] = degrees[here]
        return edit

    def _remember(self, boxes: list[Box]) -> Edit:
        table, placements, image = self._table, packed(self._placements), self._image
        saved = (
            _Piece(
                b,
                table[:, *b].copy(),
                placements[b].copy(),
                image[b].copy(),
                {source: plane[b].copy() for source, plane in self._directions.items()},
            )
            for b in boxes
        )
        return Edit(self._identity, tuple(saved))

    def _box_at(self, corner: object, shape: tuple[int, ...], name: str) -> Box:
        pair = tuple(corner) if isinstance(corner, Sequence | np.ndarray) else ()
        if len(pair) != 2 or not all(isinstance(part, Integral) for part in pair):
            raise InputError(f"corner is {corner!r}; give two whole numbers, (top, left).")
        (top, left), (rows, columns) = map(int, pair), self._whole.shape
        if not (0 <= top <= rows - shape[0] and 0 <= left <= columns - shape[1]):
            raise InputError(
                f"{name} of shape {shape} at ({top}, {left}) reaches outside the canvas, "
                f"of shape {self._whole.shape}; crop it to fit."
            )
        return slice(top, top + shape[0]), slice(left, left + shape[1])

    def _check_start(self, start: object) -> None:
        if not isinstance(start, Result):
            raise InputError(f"start is a {type(start).__name__}; give a Result, or None.")
        if start.image.shape[:2] != self._whole.shape:
            raise InputError(
                f"start has shape {start.image.shape[:2]} but weights has {self._whole.shape}; "
                "give both at one size."
            )
        # Sources may have been added at the end since.
        known = len(start.source_shapes) or None
        start.check_fits([source.shape[:2] for source in self._sources][:known], "sources")

    def _resume(self, start: Result) -> tuple[np.ndarray, np.ndarray]:
        rows, columns = self._whole.shape
        placements = with_slots(start.placements, SLOTS)
        palette = Palette.of(self._whole.sources)
        image, kept = palette.blank((rows, columns)), np.atleast_3d(start.image)
        if (kept.dtype, kept.shape) == (image.dtype, image.shape):  # it may hold more than placements say
            return kept.copy(), placements
        palette.replay(placements, image, (slice(0, rows), slice(0, columns)))
        return image, placements


def _with_room(placements: np.ndarray, slots: int = SLOTS) -> np.ndarray:
    """A mixture holds as many slots as the patch engine makes, so any method can carry on from it."""
    return placements if placements.shape[2] >= slots else with_slots(placements, slots)
