"""Copy one part of a picture over another, and heal the join.

Healing is Pérez, Gangnet and Blake's "Poisson Image Editing" (2003): the copy keeps its detail, and the
difference in tone along its rim is spread smoothly over it.
"""

from collections.abc import Iterable
from numbers import Integral, Real

import numpy as np
import scipy
from numpy.typing import ArrayLike

from texstudio.core.boxes import Box, Tile, bounds, check_tile, corner, shape_of, wrap_of
from texstudio.core.errors import InputError
from texstudio.core.images import check_image, colours_of, has_alpha, rounded, white
from texstudio.core.placements import FLIP_COLUMNS, FULL_WEIGHT, PLACEMENT
from texstudio.core.run import OnProgress, start_run
from texstudio.engines.result import Result
from texstudio.imaging.poisson import STEPS, Grid, solve
from texstudio.jobs.repair.matting import check_matte
from texstudio.restoration.pasting import pasted, unchanged
from texstudio.restoration.shifts import Shift

_LEASH = 1e-3  # over the depth squared: holds the correction to zero where no rim does
_STRAY = 0.1, 4  # a rim pixel is left out if it is this far from the rest, plus so many times their spread


def clone(
    image: np.ndarray,
    region: ArrayLike,
    offset: tuple[int, int],
    *,
    heal: bool = True,
    mirror: bool = False,
    rotation: float = 0,
    tile: Tile = False,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> Result:
    """Cover a region with a copy of another part of the picture, and keep the rest exactly.

    Parameters
    ----------
    image
        An image.
    region
        A mask of the pixels to cover, or a soft matte of floats from 0 to 1.
    offset
        The (down, right) distance in pixels from the region to what is copied.
    heal
        Give the copy the tone of its new surroundings.
    mirror
        Flip the copy from left to right.
    rotation
        Turn the copy clockwise by so many degrees, about the middle of the region.
    tile
        Take opposite edges to touch: all, or with "x" left and right, or with "y" top and bottom.
    seed, threads, progress
        As for all long work: see `help(texstudio)`. Nothing here is random, so `seed` has no effect.

    Returns
    -------
    Result
        The whole picture.

    Examples
    --------
    >>> ramp = np.uint8([[10, 20, 30, 40, 50]])
    >>> ts.clone(ramp, ramp < 30, (0, 3), heal=False).image.tolist()
    [[40, 50, 30, 40, 50]]
    """
    run = start_run(seed, threads, progress)
    image = check_image(image, "image")
    shape = image.shape[0], image.shape[1]
    matte = check_matte(region, "region", shape)
    (down, right), tile = _check_offset(offset), check_tile(tile)
    if not (isinstance(rotation, Real) and abs(float(rotation)) <= 360):
        raise InputError(f"rotation is {rotation!r}; give degrees from -360 to 360.")
    if (box := bounds(matte)) is None:
        return unchanged(image, [image])
    mask = matte[box] > 0
    across = right + box[1].start + box[1].stop - 1 if mirror else right
    middle = (box[0].start + box[0].stop - 1) / 2, (box[1].start + box[1].stop - 1) / 2
    shift = Shift(down, across, bool(mirror), tile, float(rotation), middle)
    if not shift.reaches(box, shape)[mask].all():
        raise InputError(f"The offset {(down, right)} leads outside the image; give a shorter one.")
    run.report(0, "Cloning")
    placements = np.zeros((*mask.shape, 1), PLACEMENT)
    first = placements[..., 0]
    first["row"], first["column"] = shift.sources(box, shape)
    first["weight"], first["turn"] = FULL_WEIGHT, FLIP_COLUMNS * shift.mirrored
    made = Result(copy_for(image, box, mask, shift, heal), placements)
    result = pasted(made, box, matte[box], image, [image])
    run.report(1, "Done")
    return result


def copy_for(image: np.ndarray, box: Box, mask: np.ndarray, shift: Shift, heal: bool) -> np.ndarray:
    """What the box would show, in the image's depth. It is healed only where `mask` is true."""
    copy = shift.copy(image, box)
    if heal:
        copy = copy.astype(np.float32)
        colours_of(copy)[mask] += _tone_to_add(np.atleast_3d(image), box, mask, shift)
    return rounded(copy, image.dtype)


def _tone_to_add(image: np.ndarray, box: Box, mask: np.ndarray, shift: Shift) -> np.ndarray:
    """For each pixel of the mask, the harmonic function that takes the rim's differences."""
    shape = image.shape[0], image.shape[1]
    local = np.argwhere(mask)
    pixels, count = local + corner(box), len(local)
    numbers = np.full(shape_of(box), -1, np.int32)
    numbers[mask] = np.arange(count)
    beside = pixels[:, None] + STEPS  # (pixel, side, axis)
    beside = np.where(wrap_of(shift.wraps), beside % shape, beside)
    within = beside - corner(box)
    in_box = ((within >= 0) & (within < mask.shape)).all(axis=2)
    neighbours = np.full((count, 4), -1, np.int32)
    neighbours[in_box] = numbers[*within[in_box].T]

    owners, sides = np.nonzero(neighbours < 0)
    trusted, differences = _rim_differences(image, beside[owners, sides], shift)
    depth = int(scipy.ndimage.distance_transform_cdt(np.pad(mask, 1)).max())
    anchors = np.bincount(owners[trusted], minlength=count) + _LEASH / max(depth, 24) ** 2
    pulls = np.zeros((count, differences.shape[1]), np.float32)
    # The solver's few cycles leave a part of what they are given, so they are not given the mean.
    mean = differences.mean(axis=0) if len(differences) else 0
    np.add.at(pulls, owners[trusted], differences - mean)
    links = (neighbours >= 0).astype(np.float32)
    grid = Grid(np.ascontiguousarray(local, np.int32), neighbours.clip(0), links, anchors.astype(np.float32))
    return mean + solve(grid, pulls, 2 * depth)


def _rim_differences(image: np.ndarray, rim: np.ndarray, shift: Shift) -> tuple[np.ndarray, np.ndarray]:
    """Which of these pixels say something of the tone, and by how much each of those exceeds its source.

    One that differs wildly from the rest lies on something else, such as the end of a scratch. It would
    bleed into the copy.
    """
    pairs = np.stack([rim, np.stack(shift.of(rim[:, 0], rim[:, 1], image.shape), axis=1)])
    trusted = np.flatnonzero(((pairs >= 0) & (pairs < image.shape[:2])).all(axis=(0, 2)))
    values = image[pairs[:, trusted, 0], pairs[:, trusted, 1]].astype(np.float32)
    is_sound = np.isfinite(values).all(axis=(0, 2))
    if has_alpha(image):
        is_sound &= (values[..., -1] > 0).all(axis=0)
    here, there = colours_of(values[:, is_sound])
    trusted, differences = trusted[is_sound], here - there
    if not len(trusted):
        return trusted, differences
    stray = np.abs(differences - np.median(differences, axis=0)).max(axis=1)
    is_usual = stray <= _STRAY[0] * white(image.dtype) + _STRAY[1] * np.median(stray)
    return trusted[is_usual], differences[is_usual]


def _check_offset(offset: object) -> tuple[int, int]:
    parts = list(offset) if isinstance(offset, Iterable) else []
    if len(parts) != 2 or not all(isinstance(each, Integral) and abs(int(each)) < 2**31 for each in parts):
        raise InputError(f"offset is {offset!r}; give two whole numbers of pixels, (down, right).")
    return int(parts[0]), int(parts[1])
