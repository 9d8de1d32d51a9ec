"""What the engines that make one pixel at a time have in common.

They compare each free pixel with each usable one, so a hole is filled on a crop, from a band round it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import scipy

from texstudio.core.boxes import Box, cut, dilate, grown, moved, shape_of
from texstudio.core.hashing import subseed
from texstudio.core.placements import FULL_WEIGHT, PLACEMENT, Palette, packed
from texstudio.core.run import OnProgress, Progress, Run
from texstudio.engines.holes import Group, nothing_to_sample, rounds_of, usable_in
from texstudio.engines.problem import Frame, Pinned, Problem, Task
from texstudio.engines.result import Result
from texstudio.engines.tables import plain_table

_REACH = 4
_BAND = 24  # pixels round a hole, plus half its depth
_ENOUGH = 0.4  # of the first band's area must be usable, or a wider one is taken
_PREVIEW_SIDE = 1024


def distance_from_known(problem: Problem) -> np.ndarray | None:
    """Each pixel's distance to the nearest one that is not free, or None if all are free.

    Filling in this order takes holes from the rim inward, and backgrounds outward from the kept object.
    """
    free = problem.free
    if free is None or free.all():
        return None
    margins = [
        (side // 2,) * 2 if wraps else (0, 0) for side, wraps in zip(free.shape, problem.wrap, strict=True)
    ]
    distance = scipy.ndimage.distance_transform_edt(np.pad(free, margins, "wrap"))
    return distance[margins[0][0] :, margins[1][0] :][: free.shape[0], : free.shape[1]].astype(np.float32)


def result_from_origins(problem: Problem, origins: np.ndarray) -> Result:
    """`origins` is (rows, columns, 3): each pixel's source, row and column, or -1 where none is chosen.

    Pixels without an origin show the canvas if they are known, and are zero otherwise.
    """
    made = origins[..., 0] >= 0
    placements = np.zeros((*problem.shape, 1), PLACEMENT)
    for axis, name in enumerate(("source", "row", "column")):
        placements[name][..., 0] = origins[..., axis] * made
    placements["weight"][..., 0] = FULL_WEIGHT * made
    palette = Palette.of(problem.sources)
    image = palette.blank(problem.shape)
    if problem.pinned is not None and problem.free is not None:
        np.copyto(image, problem.pinned.image, where=~problem.free[..., None])
    palette.replay(placements, image, (slice(0, problem.shape[0]), slice(0, problem.shape[1])))
    return Result(image, placements)


@dataclass(frozen=True)
class PixelSolver:
    settings: Any
    solve_whole: Callable[[Problem, Any, Run], Result]
    estimate_whole: Callable[[Problem, Any, int], float]

    def reach(self, redoing: bool) -> int:
        return _REACH

    def remember(self, crop: Box) -> object:
        """They keep nothing between problems."""

    def restore(self, remembered: object) -> None:
        pass

    def study(self, problem: Problem, run: Run) -> None:
        """They study the sources anew for each problem."""

    def solve(self, problem: Problem, run: Run) -> Result:
        return (
            self._fill(problem, run)
            if problem.task is Task.FILL
            else self.solve_whole(problem, self.settings, run)
        )

    def estimate_seconds(self, problem: Problem, threads: int) -> float:
        parts = [problem]
        if problem.task is Task.FILL:
            assert problem.free is not None
            image, unknown = problem.sources[0], problem.free
            parts = [_crop_round(group, problem, image, unknown)[1] for group in _groups(problem)]
        return sum(self.estimate_whole(part, self.settings, threads) for part in parts)

    def _fill(self, problem: Problem, run: Run) -> Result:
        assert problem.free is not None
        image, unknown = problem.sources[0].copy(), problem.free.copy()
        placements = np.zeros((*problem.shape, 1), PLACEMENT)
        groups = _groups(problem)
        ends = np.cumsum([0] + [group.size for group in groups]) / sum(group.size for group in groups)
        for group, start, stop in zip(groups, ends, ends[1:], strict=False):
            box, crop = _crop_round(group, problem, image, unknown)
            part = replace(
                run.part(start, stop),
                seed=subseed(run.seed, box[0].start, box[1].start),
                progress=run.progress and partial(_report_in_place, run.progress, image, box, crop),
            )
            made = self.solve_whole(crop, self.settings, part)
            ys, xs = np.nonzero(group.mask)
            here = ys + group.box[0].start - box[0].start, xs + group.box[1].start - box[1].start
            rows, columns = _places(box, problem.shape)
            there, placed = (rows[here[0]], columns[here[1]]), made.placements[here]
            placed["row"], placed["column"] = rows[placed["row"]], columns[placed["column"]]
            image[there], packed(placements)[there], unknown[there] = made.image[here], packed(placed), False
        return Result(image, placements)


def _groups(problem: Problem) -> list[Group]:
    assert problem.free is not None
    return [group for groups in rounds_of(problem.free, problem.frame.tile) for group in groups]


def _crop_round(
    group: Group, problem: Problem, image: np.ndarray, unknown: np.ndarray
) -> tuple[Box, Problem]:
    """The problem of filling one group. Other holes that reach into the crop are free there too."""
    margin = _BAND + group.depth // 2
    box, band = _band_round(group, margin, problem)
    wanted, usable = _ENOUGH * (np.count_nonzero(band) - group.size), band & usable_in(box, problem)
    while np.count_nonzero(usable) < max(wanted, 1) and margin < max(problem.shape):
        margin += margin // 2
        box, band = _band_round(group, margin, problem)
        usable = band & usable_in(box, problem)
    if not usable.any():
        raise nothing_to_sample()
    shape, canvas, free = shape_of(box), cut(image, box), cut(unknown, box)
    canvas[free] = 0
    return box, Problem((canvas,), (usable,), plain_table(shape), Frame(shape), free, pinned=Pinned(canvas))


def _band_round(group: Group, margin: int, problem: Problem) -> tuple[Box, np.ndarray]:
    box = grown(group.box, margin, problem.shape, problem.wrap)
    hole = np.zeros(shape_of(box), bool)
    hole[moved(group.box, -box[0].start, -box[1].start)] = group.mask
    return box, dilate(hole, margin)


def _places(box: Box, shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    """The image's row for each row of a box that may wrap, and likewise its columns."""
    rows, columns = (np.arange(span.start, span.stop) % side for span, side in zip(box, shape, strict=False))
    return rows, columns


def _report_in_place(
    progress: OnProgress, image: np.ndarray, box: Box, crop: Problem, report: Progress
) -> None:
    """Pass on a report about a crop, with its pictures set into the whole image."""
    if report.preview is None or crop.free is None:
        progress(Progress(report.fraction, report.stage))
        return
    step = -(-max(image.shape[:2]) // _PREVIEW_SIDE)
    rows, columns = _places(box, image.shape)
    ys, xs = np.nonzero(crop.free & (rows % step == 0)[:, None] & (columns % step == 0))

    def set_into(whole: np.ndarray, part: np.ndarray) -> np.ndarray:
        here = ys * part.shape[0] // len(rows), xs * part.shape[1] // len(columns)
        whole[rows[ys] // step, columns[xs] // step] = part[here]
        return whole

    preview, heat = set_into(image[::step, ::step].copy(), np.atleast_3d(report.preview)), report.temperatures
    temperatures = None if heat is None else set_into(np.zeros(preview.shape[:2], np.float32), heat)
    progress(Progress(report.fraction, report.stage, preview, temperatures))
