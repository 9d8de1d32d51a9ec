"""Grow one texture, or mix several by a table of weights."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from texstudio.core.boxes import Tile, check_tile
from texstudio.core.errors import InputError
from texstudio.core.images import check_image, check_source, shaped_like, widen
from texstudio.core.limits import check_output_shape
from texstudio.core.run import OnProgress, Run, start_run
from texstudio.core.settings import Settings
from texstudio.engines.methods import DEFAULT_METHOD, engine_of, solve
from texstudio.engines.problem import Frame, Problem, Task
from texstudio.engines.result import Result
from texstudio.engines.tables import plain_table, table_from_weights
from texstudio.jobs.sources import Source, Sources, check_sources
from texstudio.materials.material import Material


def synthesize(
    source: Source,
    shape: tuple[int, int],
    *,
    tile: Tile = False,
    direction: ArrayLike | Sequence[ArrayLike | None] | None = None,
    method: Settings = DEFAULT_METHOD,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> Result:
    """Grow a texture of any size that looks like an example.

    Parameters
    ----------
    source
        The example: an image, or a `Material`, which brings its maps along.
    shape
        The (rows, columns) to grow.
    tile
        Make opposite edges meet without a seam: all, or with "x" left and right, or with "y" top and bottom.
    direction
        An array of `shape`: the degrees anticlockwise by which the source is turned at each pixel, or NaN to
        leave it as it is. Only `Patch` follows a direction.
    method
        The engine with its settings: a `Patch`, an `Mrf` or a `Resample`.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    Result
        Its image keeps the source's depth and channels.

    Examples
    --------
    >>> stripes = np.tile(np.uint8([0, 0, 255, 255]), (32, 8))
    >>> ts.synthesize(stripes, (100, 200), tile=True).image.shape
    (100, 200)
    """
    run = start_run(seed, threads, progress)
    sources = check_sources([source if isinstance(source, Material) else check_image(source, "source")])
    return _grown(sources, plain_table(check_output_shape(shape)), tile, direction, method, run)


def mix(
    sources: Sequence[Source],
    weights: ArrayLike,
    *,
    tile: Tile = False,
    direction: ArrayLike | Sequence[ArrayLike | None] | None = None,
    method: Settings = DEFAULT_METHOD,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> Result:
    """Grow several textures into one picture, each where its weight says.

    Parameters
    ----------
    sources
        A list of images or materials.
    weights
        (rows, columns, len(sources)) numbers, zero or more. A weight is a share of the area: 30 and 70 give
        clumps that cover 30% and 70%. Materials share an area by height instead, so that the higher one
        shows. Only the ratios within a pixel matter, to one part in 255. Where all are zero, the first source
        is used.
    tile
        Make opposite edges meet without a seam: all, or with "x" left and right, or with "y" top and bottom.
    direction
        One array as for `synthesize`, or a list with an array or None for each source.
    method
        The engine with its settings: a `Patch`, an `Mrf` or a `Resample`.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    Result
        The mixture, at the size of the weights.

    Examples
    --------
    >>> dark, light = np.full((16, 16), 40, np.uint8), np.full((16, 16), 200, np.uint8)
    >>> weights = np.zeros((64, 96, 2))
    >>> weights[:, 48:, 1] = 1
    >>> ts.mix([dark, light], weights).image[0, [0, -1]].tolist()
    [40, 200]
    """
    run = start_run(seed, threads, progress)
    given = check_sources(sources)
    return _grown(given, table_from_weights(weights, len(sources), run), tile, direction, method, run)


def _grown(
    sources: Sources, table: np.ndarray, tile: Tile, direction: object, method: Settings, run: Run
) -> Result:
    problem = blank_problem(sources.images, table, tile, sources.materials)
    problem = replace(problem, directions=check_directions(direction, problem, method))
    return finished(solve(problem, method, run), sources.images, run, sources.materials, problem.frame.tile)


def check_directions(direction: object, problem: Problem, method: Settings) -> tuple[np.ndarray | None, ...]:
    """One plane of degrees, or None, for each source. A single plane serves them all."""
    count = len(problem.sources)
    if direction is None:
        return (None,) * count
    if Task.STEER not in engine_of(method).tasks:
        raise InputError(f"{engine_of(method).title} cannot follow a direction; use Patch, or leave it out.")
    is_list = isinstance(direction, Sequence) and all(
        each is None or np.ndim(each) == 2 for each in direction
    )
    given = list(direction) if is_list and isinstance(direction, Sequence) else [direction] * count
    if len(given) != count:
        raise InputError(
            f"direction has {len(given)} entries; give one array, or one for each of the {count} sources."
        )
    return tuple(None if each is None else check_degrees(each, problem.shape) for each in given)


def check_degrees(degrees: object, shape: tuple[int, ...] | None = None) -> np.ndarray:
    try:
        plane = np.array(degrees, np.float32)
    except (TypeError, ValueError) as error:
        raise InputError("direction is not an array of numbers; give degrees for each pixel.") from error
    if plane.ndim != 2 or plane.shape != (shape or plane.shape):
        raise InputError(
            f"direction has shape {plane.shape}; give {shape or '(rows, columns)'}, one angle for each pixel."
        )
    if np.isinf(plane).any():
        raise InputError("direction holds infinite values; give degrees, or NaN to leave a pixel unturned.")
    return plane


def blank_problem(
    sources: list[np.ndarray], table: np.ndarray, tile: Tile, materials: tuple[Material, ...] = ()
) -> Problem:
    """The problem in which every pixel is free."""
    names = ["source"] if len(sources) == 1 else [f"sources[{index}]" for index in range(len(sources))]
    omits_clear = [each.transparency == "omit" for each in materials] or [True] * len(sources)
    usable = tuple(map(check_source, sources, names, omits_clear))
    frame = Frame(table[0].shape, check_tile(tile))
    return Problem(tuple(widen(sources)), usable, table, frame, materials=materials)


def finished(
    made: Result,
    sources: list[np.ndarray],
    run: Run,
    materials: tuple[Material, ...] = (),
    tile: Tile = False,
) -> Result:
    """An engine's result as the caller gets it: with the sources' axes, and knowing their sizes and maps."""
    run.report(1, "Done")
    shapes = tuple(each.shape[:2] for each in sources)
    return Result(shaped_like(made.image, sources), made.placements, shapes, materials=materials, tile=tile)
