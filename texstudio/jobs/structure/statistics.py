"""Numbers about a made texture, and about how much a number could vary. See docs/methods/scores.md."""

from collections.abc import Callable, Sequence
from math import isnan
from numbers import Integral
from typing import Any

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.hashing import subseed
from texstudio.core.images import check_image, check_images, check_mask
from texstudio.core.run import OnProgress, start_run
from texstudio.core.settings import Settings
from texstudio.core.showing import Pictured
from texstudio.engines.resample.settings import Resample
from texstudio.jobs.paint.mixing import synthesize
from texstudio.materials.material import Material
from texstudio.structure import likeness
from texstudio.structure.samples import has_colour, planes_of

# Levina and Bickel's Markov mesh, as published. It is the scheme that their first theorem covers.
MARKOV_MESH = Resample(window=2, scan="corner", weighting="kernel", bandwidth=0.01, limit_reuse=False)


def score(
    source: np.ndarray | Material | Sequence[np.ndarray | Material],
    made: np.ndarray | Pictured,
    *,
    region: np.ndarray | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> dict[str, float]:
    """Measure how far a made texture lies from its source, and how much of it is a plain copy.

    Parameters
    ----------
    source
        An image or a `Material`, or a list of them for a mixture.
    made
        An image or a `Result`, of any size.
    region
        A mask of the part of `made` to judge, such as a hole that was filled.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    dict
        "distance" compares the statistics of their patches at four scales. It is near 0 for the source
        itself, and about 0.1 for another piece of the same texture. "copied" is the share of the 16 px
        blocks of `made` that are found in the source, from 0 to 1. A copy is always near, so read both.

    Examples
    --------
    >>> noise = np.random.default_rng(0).integers(0, 256, (64, 128), np.uint8)
    >>> ts.score(noise[:, :64], noise[:, :64])
    {'distance': 0.0, 'copied': 1.0}
    >>> ts.score(noise[:, :64], noise[:, 64:])["copied"]
    0.0
    """
    run, made = start_run(seed, threads, progress), check_image(_pixels(made), "made")
    if isinstance(source, list | tuple):
        sources = check_images([_pixels(each) for each in source], "source")
    else:
        sources = [check_image(_pixels(source), "source")]
    within = np.ones(made.shape[:2], bool) if region is None else check_mask(region, "region", made.shape[:2])
    colour = any(map(has_colour, (made, *sources)))
    real, planes = [planes_of(each, colour) for each in sources], planes_of(made, colour)
    distance = likeness.distance(real, planes, within, run.part(0, 0.3))
    if isnan(distance):
        side = likeness.PATCH
        raise InputError(
            f"There is too little to score; give images with {side} × {side} visible px or more."
        )
    copied = likeness.copied([each[0] for each in real], planes[0], within, run.part(0.3, 1))
    run.report(1, "Scoring")
    return {"distance": distance, "copied": copied}


def bootstrap(
    image: np.ndarray,
    statistic: Callable[[np.ndarray], Any] = np.mean,
    *,
    count: int = 100,
    method: Settings = MARKOV_MESH,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> np.ndarray:
    """Find how much a statistic would vary between pictures of one texture, from just one of them.

    This is Levina and Bickel's bootstrap: it grows new pictures of the same size, and measures each.

    Parameters
    ----------
    image
        An image.
    statistic
        A function from an image to a number, or to an array.
    count
        How many pictures to grow.
    method
        How to grow them. The default is `Resample(window=2, scan="corner", weighting="kernel",
        bandwidth=0.01, limit_reuse=False)`. It looks at three neighbours, so it keeps only dependence that
        passes from pixel to pixel. Give a wider `window` for a texture with a pattern.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    ndarray
        The statistic of each picture. Their standard deviation is its standard error.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(0.5, 0.1, (20, 20))
    >>> bool(0.003 < ts.bootstrap(noise, np.mean, count=50).std() < 0.008)  # about 0.1 / 20
    True
    """
    run, image = start_run(seed, threads, progress), check_image(image, "image")
    if not callable(statistic):
        raise InputError(f"statistic is {statistic!r}; give a function of an image, such as np.mean.")
    if not (isinstance(count, Integral) and count >= 1):
        raise InputError(f"count is {count!r}; give a whole number from 1 up.")
    shape, values = (image.shape[0], image.shape[1]), []
    for index in range(count):
        relay, own = run.part(index / count, (index + 1) / count).relay, subseed(run.seed, "bootstrap", index)
        made = synthesize(image, shape, method=method, seed=own, threads=threads, progress=relay)
        values.append(statistic(made.image))
    return np.array(values)


def _pixels(given: object) -> object:
    if isinstance(given, Material):
        return given.pixels
    return np.asarray(given) if isinstance(given, Pictured) else given
