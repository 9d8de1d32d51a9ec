"""Put textures in a region of a picture, such as its background."""

import dataclasses
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from texstudio.core.boxes import bounds, grown
from texstudio.core.errors import InputError
from texstudio.core.images import (
    check_image,
    colours_of,
    has_alpha,
    rounded,
    widen,
)
from texstudio.core.run import OnProgress, start_run
from texstudio.core.settings import Settings
from texstudio.engines.methods import DEFAULT_METHOD, engine_of, solve
from texstudio.engines.result import Result
from texstudio.engines.tables import table_from_weights
from texstudio.jobs.paint.mixing import blank_problem, finished
from texstudio.jobs.repair.matting import blurred, check_matte, check_pixels, defringed
from texstudio.jobs.sources import Source, Sources, check_sources
from texstudio.materials.material import Material
from texstudio.restoration.pasting import pasted, unchanged

_RIM = 1  # kept pixels round a region, which pixel-wise engines work outward from
_GROWING = 0.8  # its share of the progress bar, if defringing follows


def replace(
    image: Source,
    region: ArrayLike,
    sources: Sequence[Source],
    weights: ArrayLike | None = None,
    *,
    blur: float = 0,
    defringe: bool = False,
    method: Settings = DEFAULT_METHOD,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> Result:
    """Grow new textures over a region, such as a background, and keep the rest exactly.

    Parameters
    ----------
    image
        An image or a `Material`.
    region
        A mask of the pixels to change. Floats from 0 to 1 are a soft matte, such as `refine_edge` makes: each
        pixel then gets that share of the new textures.
    sources
        A list of images or materials.
    weights
        As for `mix`, over the whole image. Without them the sources get equal shares.
    blur
        Put the textures out of focus, by a Gaussian whose deviation is this many pixels.
    defringe
        First take the old background's colour out of the pixels that are partly kept.
    method
        The engine with its settings: a `Patch`, an `Mrf` or a `Resample`.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    Result
        The whole picture. In its `origin` and `apply`, the image is source 0 and the sources follow. Its
        `apply` and its `maps` neither blur nor defringe.

    Examples
    --------
    >>> photo, sky = np.zeros((40, 60), np.uint8), np.full((16, 16), 200, np.uint8)
    >>> ts.replace(photo, np.indices((40, 60))[0] < 10, [sky]).image[9:11, 0].tolist()
    [200, 0]
    """
    run = start_run(seed, threads, progress)
    inputs, materials = _check_inputs(image, sources)
    engine_of(method)
    shape = inputs[0].shape[:2]
    matte, blur = check_matte(region, "region", shape), check_pixels(blur, "blur")
    free = matte > 0
    if weights is None:
        table = np.broadcast_to(np.uint8(255), (len(sources), *shape))
    elif (table := table_from_weights(weights, len(sources), run)).shape[1:] != shape:
        raise InputError(
            f"weights has shape {np.shape(weights)}; give {(*shape, len(sources))}, as the image."
        )
    canvas, *textures = widen(inputs)
    box = bounds(free)
    if box is None:
        return finished(unchanged(canvas, inputs), inputs, run, materials)

    box = grown(box, _RIM, shape)
    inside = np.ascontiguousarray(free[box])
    problem = dataclasses.replace(blank_problem(textures, table[:, *box], False, materials[1:]), free=inside)
    if np.array_equal(matte[box], inside):  # a hard matte needs no slot for the image
        matte, defringe = free, False
    made = solve(problem, method, run.part(0, _GROWING) if defringe else run)
    made.placements["source"] += made.placements["weight"] > 0
    if blur:
        made = dataclasses.replace(made, image=_out_of_focus(made.image, inside, blur))
    if defringe:
        canvas = defringed(canvas, matte, run.part(_GROWING, 1))
    return finished(pasted(made, box, matte[box], canvas, inputs), inputs, run, materials)


def _check_inputs(image: Source, sources: Sequence[Source]) -> Sources:
    """The image first. A plain array's colours are never converted: it is taken to match the sources."""
    given = check_sources(sources)
    if isinstance(image, Material):
        return check_sources([image, *(given.materials or given.images)])
    image = check_image(image, "image")
    first = [Material(image, name="image", profile=each.profile) for each in given.materials[:1]]
    return Sources([image, *given.images], (*first, *given.materials))


def _out_of_focus(image: np.ndarray, inside: np.ndarray, blur: float) -> np.ndarray:
    """Only what is inside, and opaque, counts: the subject must not bleed into its background."""
    weight = inside[..., None].astype(np.float32)
    seen = weight * image[..., -1:] if has_alpha(image) else weight
    sums = blurred(np.concatenate([colours_of(image) * seen, seen, weight], axis=2), blur)
    colour, seen, weight = np.split(sums, [-2, -1], axis=2)
    channels = [colour / np.maximum(seen, 1e-12), *[seen / np.maximum(weight, 1e-12)] * has_alpha(image)]
    return rounded(np.concatenate(channels, axis=2), image.dtype)
