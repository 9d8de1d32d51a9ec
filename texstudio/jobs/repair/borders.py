"""Work at a picture's borders: making it tile, and extending it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from numbers import Integral
from typing import Any

import numpy as np
import scipy

from texstudio.core.boxes import Tile, Wrap, bands, check_tile, wrap_of
from texstudio.core.errors import InputError
from texstudio.core.images import (
    check_finite,
    check_image,
    colours_of,
    has_alpha,
    is_pixel_art,
    rounded,
    visible,
    white,
)
from texstudio.core.limits import check_output_shape
from texstudio.core.run import OnProgress, start_run
from texstudio.core.settings import Settings
from texstudio.engines.methods import DEFAULT_METHOD, engine_of, solve
from texstudio.engines.problem import Task
from texstudio.engines.result import Result
from texstudio.engines.tables import plain_table
from texstudio.imaging.seams import tiles_already
from texstudio.jobs.paint.mixing import blank_problem, finished
from texstudio.jobs.repair.filling import fill
from texstudio.jobs.sources import Source
from texstudio.materials.analysis import analysis_of
from texstudio.materials.material import HEIGHT, Material

_SMALLEST_TILE = 16
_BAND = 0.045  # the mean depth of the freed band at each edge, as a share of the shorter side
_WAVINESS = 0.5  # of that depth
_UNSEEN_STEP = 3 / 255  # a difference in tone between opposite edges that the fill can hide


def make_tileable(
    source: Source,
    *,
    tile: Tile = True,
    method: Settings = DEFAULT_METHOD,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> Result:
    """Redraw a band along the edges so that opposite ones meet.

    Rows and maps need more than a fill: the picture is stretched until whole rows fit, and large pieces are
    laid across its edges. A material's maps come along in the result. What tiles already is left alone.
    """
    material = (
        source if isinstance(source, Material) else Material(source, name="image").with_transparency_judged()
    )
    tile = check_tile(tile)
    maps = {kind: each for kind in material.maps if (each := material.map(kind)) is not None}
    image, band = with_edges_freed(material.pixels, tile)
    if all(tiles_already(each, tile) for each in (material.pixels, *maps.values())):
        return fill(material if maps else material.pixels, np.zeros_like(band), tile=tile, progress=progress)
    if not (Task.TILE in engine_of(method).tasks and _needs_pieces(material)):
        return fill(image, band, tile=tile, method=method, seed=seed, threads=threads, progress=progress)
    if HEIGHT in maps:
        maps[HEIGHT] = _levelled(maps[HEIGHT], wrap_of(tile))
    even = Material(
        image,
        maps,
        transparency=material.transparency,
        directx=material.directx,
        profile=material.profile,
        metadata=material.metadata,
    )
    run = start_run(seed, threads, progress)
    problem = replace(blank_problem([image], plain_table(band.shape), tile, (even,)), task=Task.TILE)
    return finished(solve(problem, method, run), [image], run, (even,), tile)


def _needs_pieces(material: Material) -> bool:
    if material.maps or (material.transparency != "omit" and has_alpha(material.colour)):
        return True
    return visible(material.pixels) is None and len(analysis_of(material).repeats.waves) > 0


def with_edges_freed(image: np.ndarray, tile: Tile = True) -> tuple[np.ndarray, np.ndarray]:
    """The picture and the hole whose filling makes it tile.

    If one side is lighter than the other, that slope is first taken out of the whole picture.
    """
    image = check_image(image, "image")
    check_finite(image, "image")
    rows, columns = image.shape[:2]
    if min(rows, columns) < _SMALLEST_TILE:
        raise InputError(f"image is {columns} × {rows} px; a tile needs {_SMALLEST_TILE} px a side or more.")
    wrap = wrap_of(tile)
    return image.copy() if is_pixel_art(image) else _levelled(image, wrap), _edge_band(rows, columns, wrap)


def extend(image: np.ndarray, margins: Sequence[int], **work: Any) -> Result:
    """Continue a picture past its borders by (top, right, bottom, left) pixels. `work` goes to `fill`.

    Source 0 of the result is the enlarged canvas, with the picture at (top, left).
    """
    return fill(*with_margins(image, margins), **work)


def with_margins(image: np.ndarray, margins: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
    """The enlarged canvas, and its margins as a hole."""
    image = check_image(image, "image")
    hole = np.ones(extended_shape(image.shape, margins), bool)
    top, left = margins[0], margins[3]
    old = slice(top, top + image.shape[0]), slice(left, left + image.shape[1])
    canvas = np.zeros(hole.shape + image.shape[2:], image.dtype)
    canvas[old], hole[old] = image, False
    return canvas, hole


def extended_shape(shape: tuple[int, ...], margins: Sequence[int]) -> tuple[int, int]:
    """The (rows, columns) that these margins lead to, if they are allowed."""
    sides = tuple(margins) if isinstance(margins, Sequence | np.ndarray) else ()
    if len(sides) != 4 or not all(isinstance(side, Integral) and int(side) >= 0 for side in sides):
        raise InputError(f"margins is {margins!r}; give four whole numbers from 0: top, right, bottom, left.")
    top, right, bottom, left = map(int, sides)
    return check_output_shape((top + shape[0] + bottom, left + shape[1] + right), "The extended image")


def _edge_band(rows: int, columns: int, wrap: Wrap) -> np.ndarray:
    """A frame with a wavy inner edge, because the eye finds a straight join."""
    depth = max(_BAND * min(rows, columns), 2)
    rng = np.random.default_rng(0)  # the same band for every seed, so that a reroll changes only its content

    def wave(length: int) -> np.ndarray:
        noise = scipy.ndimage.gaussian_filter1d(rng.normal(size=length), depth / 2, mode="wrap")
        return depth * (1 + _WAVINESS * np.tanh(noise / noise.std()))

    down, across = np.arange(rows)[:, None], np.arange(columns)
    ends = (down < wave(columns)) | (down[::-1] < wave(columns))
    sides = (across < wave(rows)[:, None]) | (across[::-1] < wave(rows)[:, None])
    return (ends & wrap[0]) | (sides & wrap[1])


def _levelled(image: np.ndarray, wrap: Wrap) -> np.ndarray:
    """A copy without the slopes of tone that would show as a step between one tile and the next."""
    levelled = image.copy()
    colours, seen = colours_of(levelled), visible(image)
    seen = np.ones(image.shape[:2], bool) if seen is None else seen
    for view, counts in compress([(colours, seen), (colours.swapaxes(0, 1), seen.T)], wrap):
        slope = _slope(view, counts)
        for rows in bands(view.shape):
            from_middle = np.arange(rows.start, rows.stop, dtype=np.float32) - (len(view) - 1) / 2
            view[rows] = rounded(view[rows] - from_middle[:, None, None] * slope, image.dtype)
    return levelled


def _slope(colours: np.ndarray, seen: np.ndarray) -> np.ndarray:
    """Each column's change of tone per row, between broad strips at the top and at the bottom."""
    strip, blur = len(colours) // 5, colours.shape[1] / 4

    def tone(rows: slice) -> np.ndarray:
        weights = seen[rows, :, None]
        sums = (colours[rows] * weights).sum(0, np.float64), weights.sum(0, np.float64)
        total, count = (scipy.ndimage.gaussian_filter1d(each, blur, axis=0) for each in sums)
        return np.divide(total, count, out=np.full_like(total, np.nan), where=count > 0)

    step = np.nan_to_num(tone(slice(-strip, None)) - tone(slice(strip)))
    unseen = _UNSEEN_STEP * white(colours.dtype)
    return ((step - step.clip(-unseen, unseen)) / (len(colours) - strip)).astype(np.float32)
