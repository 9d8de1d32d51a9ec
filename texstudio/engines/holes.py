"""Split a mask into groups of pixels that are filled together, each on a crop of its own."""

from dataclasses import dataclass

import numpy as np
import scipy

from texstudio.core.boxes import Box, Tile, bounds, cut, moved, tiles, wrap_of
from texstudio.core.errors import InputError
from texstudio.core.images import has_alpha
from texstudio.engines.problem import Problem, Task

_CELL = 4
_THICK = 2  # in cells from the rim. Anything thinner is a scratch or a speck
_TILE = 48  # cells


@dataclass(frozen=True, eq=False)
class HoleProblem(Problem):
    """A picture to fill from itself."""

    task: Task = Task.FILL
    lines: tuple[np.ndarray, ...] = ()  # polylines of (row, column) that structure follows
    keeps_palette: bool = False  # every pixel must be an exact copy


@dataclass(frozen=True, eq=False)
class Group:
    box: Box  # may reach past the edges of a tiling image
    mask: np.ndarray  # its pixels within the box
    depth: int  # about how far its middle is from the rim, in pixels

    @property
    def thin(self) -> bool:
        return self.depth < _THICK * _CELL

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self.mask))


def groups_of(hole: np.ndarray) -> list[Group]:
    """A thick hole is one group. Thin ones need little context, so they are gathered by tiles."""
    box = bounds(hole)
    if box is None:
        return []
    pixels = np.pad(hole[box], [(0, -(span.stop - span.start) % _CELL) for span in box])
    counts = _counts(pixels)
    labels, _ = scipy.ndimage.label(counts > 0, np.ones((3, 3)))
    depths = scipy.ndimage.distance_transform_cdt(np.pad(counts == _CELL**2, 1))[1:-1, 1:-1]
    places = scipy.ndimage.find_objects(labels)
    thin, parts = counts > 0, []
    for label in np.unique(labels[depths >= _THICK]):
        place = places[label - 1]
        own = labels[place] == label
        thin[place] &= ~own
        parts.append((place, own))
    parts += [(place, thin[place]) for place in tiles(thin.shape, _TILE, _TILE) if thin[place].any()]

    groups = []
    for place, own in parts:
        rows, columns = (slice(span.start * _CELL, span.stop * _CELL) for span in place)
        mask = pixels[rows, columns] & own.repeat(_CELL, 1).repeat(_CELL, 0)
        tight = bounds(mask)
        assert tight is not None
        where = moved(tight, box[0].start + rows.start, box[1].start + columns.start)
        groups.append(Group(where, mask[tight], int(depths[place][own].max()) * _CELL + 1))
    return groups


def rounds_of(hole: np.ndarray, tile: Tile) -> list[list[Group]]:
    """Groups in rounds. Those of one round are independent, and see the earlier rounds filled."""
    if not tile:
        return [groups_of(hole)]
    labels, _ = scipy.ndimage.label(hole, np.ones((3, 3)))
    wrap = wrap_of(tile)
    edges = [view[[0, -1]].ravel() for view, wraps in zip((labels, labels.T), wrap, strict=True) if wraps]
    at_edge = np.isin(labels, np.concatenate(edges)) & hole
    # A hole may run all the way round. Quarters centred on the seams have ends that a crop can hold.
    rows, columns = (
        [slice(-(side // 4), side // 4 + 1), slice(side // 4 + 1, side - side // 4)]
        if wraps
        else [slice(0, side)]
        for side, wraps in zip(hole.shape, wrap, strict=True)
    )
    rounds = [groups_of(hole & ~at_edge)]
    for quarter in [(down, across) for down in rows for across in columns]:
        top, left = quarter[0].start, quarter[1].start
        rounds.append(
            [Group(moved(g.box, top, left), g.mask, g.depth) for g in groups_of(cut(at_edge, quarter))]
        )
    return rounds


def transparency_of(problem: Problem) -> str:
    """What the picture's alpha means, as `Material.transparency` says it."""
    return problem.materials[0].transparency if problem.materials else "omit"


def usable_in(box: Box, problem: Problem) -> np.ndarray:
    """The pixels of a box that a hole may be filled from."""
    assert problem.free is not None
    usable = ~cut(problem.free, box)
    if problem.usable[0] is not None:
        usable &= cut(problem.usable[0], box)
    if has_alpha(problem.sources[0]) and transparency_of(problem) == "omit":
        usable &= cut(problem.sources[0][..., -1], box) > 0
    return usable


def nothing_to_sample() -> InputError:
    return InputError(
        "There is nothing to sample from: every pixel is in the hole, transparent, or outside the "
        "sampling area. Make the hole smaller or the sampling area larger."
    )


def _counts(pixels: np.ndarray) -> np.ndarray:
    """How many pixels of each cell are true."""
    rows = pixels.view(np.uint8).reshape(-1, _CELL, pixels.shape[1]).sum(1, np.uint8)
    return sum(rows[:, column::_CELL] for column in range(1, _CELL)) + rows[:, ::_CELL]
