"""Proposing a mask of scratches, creases and dust."""

from dataclasses import replace
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from texstudio.core.errors import InputError
from texstudio.core.images import check_image, check_mask, check_white, colours_of, visible
from texstudio.core.run import OnProgress, start_run
from texstudio.imaging.masks import grow_mask
from texstudio.restoration.damage.certainty import Survey
from texstudio.restoration.damage.infrared import search_infrared
from texstudio.restoration.damage.search import scales_for, search
from texstudio.restoration.damage.strokes import snap

MARKS = ("light", "dark", "both")


def find_damage(
    image: np.ndarray,
    *,
    marks: str = "light",
    sensitivity: float = 0.5,
    max_width: int | None = None,
    infrared: np.ndarray | None = None,
    protect: ArrayLike | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> np.ndarray:
    """Propose a boolean mask, (rows, columns), of the scratches, creases and dust in `image`.

    A small trained network finds them. It can be wrong, so look at the mask before you `fill` it.

    Parameters
    ----------
    image
        A scan of a print or of film, in grey or colour, at any depth.
    marks
        "light" for marks that are lighter than the picture round them, "dark", or "both". Creases, and
        dust on a negative, are light. Dust on a slide is dark.
    sensitivity
        From 0 to 1. Higher finds fainter marks, and takes more of the picture for damage.
    max_width
        Parts of the mask that are wider than so many pixels are left out.
    infrared
        A film scanner's infrared plane, of the image's size. It then finds the damage by itself, light
        or dark, unless it is blank or shows the picture.
    protect
        A mask of what must never be taken for damage.
    seed, threads, progress
        As for all long work: see `help(texstudio)`. Nothing here is random, so the seed has no effect.

    Returns
    -------
    ndarray
        True at each damaged pixel, and on a thin fringe round it.

    Examples
    --------
    >>> photo = np.full((64, 64), 90, np.uint8)
    >>> photo[30:32, 20:23] = 220
    >>> ts.find_damage(photo)[[30, 50], 21].tolist()
    [True, False]
    """
    start_run(seed, threads, progress)
    _check_choices(marks, sensitivity, max_width)  # before the slow part
    _check_protect(protect, check_image(image, "image").shape)
    survey = survey_damage(image, infrared=infrared, threads=threads, progress=progress)
    return damage_from(survey, marks=marks, sensitivity=sensitivity, max_width=max_width, protect=protect)


def survey_damage(
    image: np.ndarray,
    *,
    infrared: np.ndarray | None = None,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> Survey:
    """The slow half of `find_damage`. An infrared plane that does not see through the film is not used."""
    run = start_run(0, threads, progress)
    image = check_image(image, "image")
    check_white(image, "image")
    survey = None if infrared is None else search_infrared(image, _check_infrared(infrared, image), run)
    survey = survey or search(image, scales_for(image.shape), run)
    if (shown := visible(image)) is not None:
        survey = replace(survey, light=survey.light * shown, dark=survey.dark * shown)
    run.report(1, "Done")
    return survey


def damage_from(
    survey: Survey,
    *,
    marks: str = "light",
    sensitivity: float = 0.5,
    max_width: int | None = None,
    protect: ArrayLike | None = None,
) -> np.ndarray:
    """The quick half of `find_damage`, which can follow a slider."""
    _check_choices(marks, sensitivity, max_width)
    found = survey.marked(marks, float(sensitivity))
    if max_width is not None:
        radius = (int(max_width) + 1) // 2  # of the smallest brush that is too wide
        found &= ~grow_mask(grow_mask(found, -radius), radius + radius // 2 + 1)  # corners and all
    if (kept := _check_protect(protect, found.shape)) is not None:
        found &= ~kept
    return found


def damage_within(
    image: np.ndarray,
    stroke: ArrayLike,
    *,
    marks: str = "light",
    sensitivity: float = 0.5,
    protect: ArrayLike | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> np.ndarray:
    """The part of a rough `stroke`, a mask of the image's size, to heal.

    The stroke vouches for a mark, so fainter ones count than in `find_damage`. Along any stretch where
    none is seen, the whole stroke is taken.
    """
    run = start_run(seed, threads, progress)
    image = check_image(image, "image")
    stroke = check_mask(stroke, "stroke", image.shape[:2])
    _check_choices(marks, sensitivity)
    if (kept := _check_protect(protect, image.shape)) is not None:
        stroke &= ~kept
    found = snap(image, stroke, marks, float(sensitivity), run)
    run.report(1, "Done")
    return found


def _check_choices(marks: object, sensitivity: object, max_width: object = None) -> None:
    if not isinstance(marks, str) or marks not in MARKS:
        raise InputError(f"marks is {marks!r}; choose from {', '.join(MARKS)}.")
    if not (isinstance(sensitivity, Real) and 0 <= float(sensitivity) <= 1):
        raise InputError(f"sensitivity is {sensitivity!r}; give a number from 0 to 1.")
    if max_width is not None and not (isinstance(max_width, Integral) and int(max_width) >= 1):
        raise InputError(f"max_width is {max_width!r}; give a whole number of pixels from 1 up, or None.")


def _check_protect(protect: ArrayLike | None, shape: tuple[int, ...]) -> np.ndarray | None:
    return None if protect is None else check_mask(protect, "protect", shape[:2])


def _check_infrared(infrared: np.ndarray, image: np.ndarray) -> np.ndarray:
    plane = colours_of(check_image(infrared, "infrared"))[..., 0]
    if plane.shape != image.shape[:2]:
        raise InputError(
            f"infrared is {plane.shape[1]} × {plane.shape[0]} px but the image is "
            f"{image.shape[1]} × {image.shape[0]} px; scan both at one size."
        )
    return plane
