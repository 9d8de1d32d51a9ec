"""What an old print needs besides healing: its colours back, its paper's pattern and its stains out."""

import numpy as np
from numpy.typing import ArrayLike

from texstudio.core.boxes import Box, bands, bounds, dilate, grown, whole
from texstudio.core.errors import InputError
from texstudio.core.images import as_float, check_image, colours_of, has_alpha, rounded, white
from texstudio.core.run import OnProgress, start_run
from texstudio.imaging.transforms import Corners
from texstudio.jobs.repair.matting import check_matte
from texstudio.restoration.cropping import Crop, corners_of
from texstudio.restoration.fading import Fading, how_faded, measure_fading
from texstudio.restoration.prints import prints_on
from texstudio.restoration.screens import find_pattern, without_pattern
from texstudio.restoration.stains import stain_gains
from texstudio.restoration.tone import Tone, toned

_SAMPLES = 200  # down and across
_EDGE = 0.015  # of each side, where a scan shows the bed or the paper's edge
_LEAST_SURROUND = 32  # pixels


def unfade(image: np.ndarray, *, amount: int | None = None) -> np.ndarray:
    """Bring back the contrast and the colours of a faded print.

    Parameters
    ----------
    image
        A scan, cropped to the picture. A white border or a black bed would be taken for a part of it.
    amount
        How much of the fading to undo, from 0 to 100. Without it, a photo that reaches black in every
        channel is taken to be sound, and is left alone.

    Returns
    -------
    ndarray
        An image of the same depth and channels.

    Examples
    --------
    >>> pale = np.tile(np.arange(100, 220, dtype=np.uint8), (20, 1))
    >>> bool(np.ptp(ts.unfade(pale)) > 1.5 * np.ptp(pale))
    True
    """
    fading, judged = fading_of(image := check_image(image, "image"))
    result = toned(image, Tone(fading=fading, unfade=judged if amount is None else amount))
    return result.copy() if result is image else result


def fading_of(image: np.ndarray, corners: Corners | None = None) -> tuple[Fading | None, int]:
    """Within the corners: how it has faded, and how many per cent of that want undoing."""
    if not len(colours := sample_of(image, corners)):
        return None, 0
    return measure_fading(colours), round(100 * how_faded(colours))


def sample_of(image: np.ndarray, corners: Corners | None = None) -> np.ndarray:
    """(n, 3) colours from 0 to 1, from all over what shows of the picture."""
    shape = image.shape[0], image.shape[1]
    places = np.moveaxis(np.mgrid[(slice(_EDGE, 1 - _EDGE, _SAMPLES * 1j),) * 2], 0, -1)
    if corners is None:
        places = places * shape
    else:
        crop = Crop(corners, shape)
        places = crop.sources(places * crop.shape)
    pixels = as_float(np.atleast_3d(image)[*np.moveaxis(places.astype(np.intp), -1, 0)])
    is_seen = np.isfinite(pixels).all(axis=2) & (pixels[..., -1] > 0.5 if has_alpha(image) else True)
    return np.broadcast_to(colours_of(pixels), (*is_seen.shape, 3))[is_seen].clip(0, 1)


def descreen(
    image: np.ndarray, *, seed: int = 0, threads: int | None = None, progress: OnProgress | None = None
) -> np.ndarray:
    """Remove the pattern of silk paper, or a halftone screen.

    Parameters
    ----------
    image
        A scan in which the pattern covers the whole picture. One that has none is left alone.
    seed, threads, progress
        As for all long work: see `help(texstudio)`. Nothing here is random, so the seed has no effect.

    Returns
    -------
    ndarray
        An image of the same depth and channels.

    Examples
    --------
    >>> y, x = np.indices((200, 200))
    >>> silk = np.uint8(120 + 10 * np.cos(y + x) + 10 * np.cos(y - x))
    >>> bool(ts.descreen(silk).std() < silk.std() / 4)
    True
    """
    run = start_run(seed, threads, progress)
    result = check_image(image, "image").copy()
    run.report(0, "Looking for a pattern")
    if pattern := find_pattern(colours := colours_of(result)):
        change = without_pattern(colours, pattern, run)
        for rows in bands(colours.shape):
            colours[rows] = rounded(colours[rows] + change[rows] * white(result.dtype), result.dtype)
    run.report(1, "Done")
    return result


def remove_stain(
    image: np.ndarray,
    mask: ArrayLike,
    *,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> np.ndarray:
    """Lift a stain's colour, and keep the detail beneath it.

    Parameters
    ----------
    image
        An image.
    mask
        A rough mask that covers all of the stain, or a soft matte of floats from 0 to 1. Only those pixels
        change. The colours round it are taken to be sound.
    seed, threads, progress
        As for all long work: see `help(texstudio)`. Nothing here is random, so the seed has no effect.

    Returns
    -------
    ndarray
        An image of the same depth and channels.

    Examples
    --------
    >>> paper, mask = np.full((80, 80, 3), 200, np.uint8), np.zeros((80, 80), bool)
    >>> paper[30:50, 30:50], mask[24:56, 24:56] = (185, 165, 130), True
    >>> bool(ts.remove_stain(paper, mask).min() > 190)
    True
    """
    run = start_run(seed, threads, progress)
    result = check_image(image, "image").copy()
    matte = check_matte(mask, "mask", result.shape[:2])
    if (box := bounds(matte)) is None:
        return result
    if matte.all():
        raise InputError("The mask covers the whole image; leave some sound colours round the stain.")
    box = surround_of(box, result.shape)
    colours, inside = colours_of(result[box]), matte[box] > 0
    values = as_float(colours)
    is_seen = np.isfinite(values).all(axis=2) & (result[box][..., -1] > 0 if has_alpha(result) else True)
    values = np.nan_to_num(values, posinf=1, neginf=0)
    if not (sound := is_seen & ~dilate(inside, 2)).any():
        sound = is_seen & ~inside
    gains = stain_gains(values, inside, sound, run) ** matte[box][..., None]
    colours[inside] = rounded(colours[inside] * np.float32(gains[inside]), result.dtype)
    run.report(1, "Done")
    return result


def surround_of(stain: Box, shape: tuple[int, ...]) -> Box:
    """All that `remove_stain` reads."""
    return grown(stain, max(_LEAST_SURROUND, min(span.stop - span.start for span in stain) // 4), shape)


def find_prints(scan: np.ndarray) -> list[Corners]:
    """Find the prints that lie on a scanner's bed, or on a plain table.

    Parameters
    ----------
    scan
        An image. The prints must not overlap, and the bed must show along its edges.

    Returns
    -------
    list
        For each print in reading order, four (row, column) corners, clockwise from the top left. A scan
        that shows no bed is one print.

    Examples
    --------
    >>> scan = np.full((200, 400), 240, np.uint8)
    >>> scan[30:150, 20:180] = scan[50:170, 220:380] = 90
    >>> len(ts.find_prints(scan))
    2
    """
    scan = check_image(scan, "scan")
    return prints_on(scan) or [corners_of(whole((scan.shape[0], scan.shape[1])))]
