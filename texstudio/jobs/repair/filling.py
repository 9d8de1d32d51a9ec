"""Fill a hole in a picture from its surroundings."""

import dataclasses
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from texstudio.core.boxes import Tile, bounds, check_tile, dilate, grown
from texstudio.core.errors import InputError
from texstudio.core.images import check_image, check_mask, is_pixel_art
from texstudio.core.run import OnProgress, start_run
from texstudio.core.settings import Settings
from texstudio.engines.holes import HoleProblem
from texstudio.engines.methods import DEFAULT_METHOD, engine_of, solve
from texstudio.engines.problem import Frame, Pinned
from texstudio.engines.result import Result
from texstudio.engines.tables import plain_table
from texstudio.jobs.paint.mixing import finished
from texstudio.jobs.sources import Source, check_sources
from texstudio.materials.adjusting import judged_transparency
from texstudio.materials.material import Material
from texstudio.restoration.pasting import unchanged

_FARTHEST_POINT = 2e5
_SAMPLE_ROWS = 63
_MOSTLY_CLEAR = 0.7


def fill(
    image: Source,
    hole: ArrayLike,
    *,
    sample_from: ArrayLike | None = None,
    tile: Tile = False,
    lines: Sequence[ArrayLike] | None = None,
    method: Settings = DEFAULT_METHOD,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> Result:
    """Fill a hole so that it continues the picture round it.

    Parameters
    ----------
    image
        An image or a `Material`. Give a cut-out as a `Material` whose `transparency` is "pattern".
    hole
        A mask of the pixels to fill. Only they change, and their old values have no influence.
    sample_from
        A mask of the pixels to copy from. Without it, each hole is made from what lies near it.
    tile
        Take opposite edges to touch: all, or with "x" left and right, or with "y" top and bottom.
    lines
        Polylines of (row, column) points. Draw each along an edge and on through the hole: what lies along it
        outside is continued along it inside. Only `Patch` follows lines.
    method
        The engine with its settings. Of a `Patch`'s, only `mirror` and `rotate` matter here.
    seed, threads, progress
        As for all long work: see `help(texstudio)`. Seed 0 gives the best guess, and others try other ways.

    Returns
    -------
    Result
        The whole picture. `Patch` corrects the tone after copying, which `Result.apply` does not repeat.

    Examples
    --------
    >>> stripes = np.tile(np.uint8([0, 0, 255, 255]), (64, 16))
    >>> hole = np.zeros((64, 64), bool)
    >>> hole[20:30, 20:30] = True
    >>> bool((ts.fill(stripes * ~hole, hole).image == stripes).all())
    True
    """
    run = start_run(seed, threads, progress)
    (image,), materials = check_sources(
        [image if isinstance(image, Material) else check_image(image, "image")]
    )
    engine_of(method)
    shape, tile = (image.shape[0], image.shape[1]), check_tile(tile)
    free = check_mask(hole, "hole", shape)
    allowed = None if sample_from is None else check_mask(sample_from, "sample_from", shape)
    guides = _check_lines(lines, method)
    if image.dtype.kind == "f" and not (np.isfinite(np.atleast_3d(image)).all(2) | free).all():
        raise InputError("image holds NaN or infinite values outside the hole; add them to the hole.")
    if not free.any():
        return finished(unchanged(np.atleast_3d(image), [image]), [image], run, materials, tile)
    if free.all():
        raise InputError(
            "The hole covers the whole image, so there is nothing to sample from; leave some out."
        )
    problem = dataclasses.replace(
        hole_problem(image, free, allowed, tile),
        materials=materials,
        lines=guides,
        keeps_palette=_is_pixel_art_outside(image, free),
    )
    return finished(solve(problem, method, run), [image], run, materials, tile)


def judged(image: np.ndarray, hole: np.ndarray) -> Source:
    """A photo for `fill`, with its alpha taken for what it plainly is, where nobody has said.

    Clear pixels beside the hole are the outline of a cut-out, unless clear pixels are what is being filled.
    """
    if (meaning := judged_transparency(image)) is None or (box := bounds(hole)) is None:
        return image
    box = grown(box, 1, hole.shape)
    clear, own = image[box][..., -1] == 0, hole[box]
    if meaning == "omit" and clear[own].mean() < _MOSTLY_CLEAR and clear[dilate(own, 1) & ~own].any():
        meaning = "pattern"
    return image if meaning == "omit" else Material(image, name="image", transparency=meaning)


def hole_problem(image: np.ndarray, hole: np.ndarray, allowed: np.ndarray | None, tile: Tile) -> HoleProblem:
    canvas, shape = np.atleast_3d(image), (hole.shape[0], hole.shape[1])
    frame = Frame(shape, tile)
    return HoleProblem((canvas,), (allowed,), plain_table(shape), frame, hole, pinned=Pinned(canvas))


def _is_pixel_art_outside(image: np.ndarray, hole: np.ndarray) -> bool:
    rows = np.flatnonzero(~hole.all(1))
    rows = rows[:: len(rows) // _SAMPLE_ROWS + 1]
    kept = np.atleast_3d(image)[rows][~hole[rows]]
    return is_pixel_art(np.resize(kept, (len(rows), -(-len(kept) // len(rows)), kept.shape[1])))


def _check_lines(lines: Sequence[ArrayLike] | None, method: Settings) -> tuple[np.ndarray, ...]:
    advice = "give a list of polylines, each of two or more (row, column) points"
    try:
        guides = tuple(np.array(line, np.float64) for line in (() if lines is None else lines))
    except (TypeError, ValueError) as error:
        raise InputError(f"lines does not hold lists of points; {advice}.") from error
    for index, line in enumerate(guides):
        if line.ndim != 2 or line.shape[1] != 2 or len(line) < 2:
            raise InputError(f"lines[{index}] has shape {line.shape}; {advice}.")
        if not (np.abs(line) < _FARTHEST_POINT).all():
            raise InputError(f"lines[{index}] has a point that is NaN or far off the image; give pixels.")
    if guides and not engine_of(method).follows_lines:
        raise InputError(f"{engine_of(method).title} cannot follow lines; use Patch, or leave them out.")
    return guides
