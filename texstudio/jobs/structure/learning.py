"""Measuring and learning a texture's structure. docs/methods/structure-method.md defines the quantities."""

from collections.abc import Iterable
from numbers import Real

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import check_mask, read_only
from texstudio.core.run import OnProgress, Run, start_run
from texstudio.imaging.half_planes import Offset
from texstudio.structure.bandwidth import Fit
from texstudio.structure.entropy import Sampled
from texstudio.structure.estimators import PAPER, USUAL_SAMPLES, check_estimator
from texstudio.structure.maps import first_order_map, map_given
from texstudio.structure.model import Node, TextureModel
from texstudio.structure.offsets import (
    Parents,
    angle_holding,
    check_angle,
    check_parents,
    check_radius,
    half_plane_at,
    reach_of,
)
from texstudio.structure.samples import (
    MAX_SAMPLES,
    fitting_region,
    greys_of,
    shared_region,
    thinned,
)
from texstudio.structure.search import chain_of, grow_tree

_BANDWIDTHS = 0.001, 10_000


def conditional_entropy(
    image: np.ndarray,
    parents: Iterable[Offset],
    *,
    bandwidth: float | None = None,
    region: np.ndarray | None = None,
    estimator: str = PAPER,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> float:
    """Measure how uncertain a pixel's grey still is once some other pixels, its parents, are known.

    Parameters
    ----------
    image
        An image. Colour is taken as grey.
    parents
        Their (down, right) offsets from the pixel, of up to 63 px.
    bandwidth
        The kernel's width, in greys from 0 to 255. Without it, the one that gives the least entropy is used.
    region
        A mask of the positions to sample.
    estimator
        As for `learn`.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    float
        Bits per pixel. Lower means that the parents predict better.

    Examples
    --------
    >>> rows = np.random.default_rng(0).integers(0, 256, (32, 1), np.uint8).repeat(32, axis=1)
    >>> ts.conditional_entropy(rows, [(0, -1)]) < ts.conditional_entropy(rows, [])
    True
    """
    run, greys = start_run(seed, threads, progress), greys_of(image)
    offsets = check_parents(parents, "parents")
    low, high = _BANDWIDTHS
    if bandwidth is not None and not (isinstance(bandwidth, Real) and low <= bandwidth <= high):
        raise InputError(f"bandwidth is {bandwidth!r}; give greys from {low} to {high:,}, or None.")
    sampled = Sampled.of(greys, _where_they_fit(greys, offsets, region, run), check_estimator(estimator))
    if bandwidth is None:
        entropy = sampled.best_fit(offsets, run).entropy
    else:
        entropy = sampled.entropy(offsets, float(bandwidth), run)
    run.report(1, "Measuring")
    return entropy


def fit_of(image: np.ndarray, parents: Parents, region: np.ndarray, estimator: str, run: Run) -> Fit:
    """Not public: `conditional_entropy` with the bandwidth that it finds."""
    greys = greys_of(image)
    return Sampled.of(greys, _where_they_fit(greys, parents, region, run), estimator).best_fit(parents, run)


def entropy_map(
    image: np.ndarray,
    *,
    radius: int = 20,
    given: Iterable[Offset] = (),
    region: np.ndarray | None = None,
    estimator: str = PAPER,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> np.ndarray:
    """Measure how well each nearby pixel predicts a pixel. All are measured at the same positions.

    Parameters
    ----------
    image
        An image. Colour is taken as grey.
    radius
        How far to look, up to 63 px.
    given
        The (down, right) offsets of parents that are known already.
    region
        A mask of the positions to sample.
    estimator
        As for `learn`.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    ndarray
        A square of side 2 × radius + 1. At `[radius + down, radius + right]` it holds the conditional
        entropy, in bits, with that offset added to `given`. The centre is NaN.

    Examples
    --------
    >>> rows = np.random.default_rng(0).integers(0, 256, (32, 1), np.uint8).repeat(32, axis=1)
    >>> bits = ts.entropy_map(rows, radius=1)
    >>> bool(bits[1, 0] < bits[0, 1])  # the pixel to the left tells more than the one above
    True
    """
    run, greys = start_run(seed, threads, progress), greys_of(image)
    radius, offsets = check_radius(radius), check_parents(given, "given")
    sampled = Sampled.of(
        greys, _shared(greys, max(radius, reach_of(offsets)), region, estimator, run), estimator
    )
    return map_given(sampled, radius, offsets, run) if offsets else first_order_map(sampled, radius, run)[0]


def learn(
    image: np.ndarray,
    *,
    radius: int = 20,
    half_plane: float | None = None,
    region: np.ndarray | None = None,
    estimator: str = PAPER,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> TextureModel:
    """Search for the pixels, the parents, that together predict a pixel best.

    Parameters
    ----------
    image
        An image. Colour is taken as grey.
    radius
        How far away a parent may be, up to 63 px.
    half_plane
        Where parents may lie, in degrees anticlockwise. 0 or None is before the pixel in reading order, and
        90 is to its left.
    region
        A mask of the positions to sample.
    estimator
        "paper" is Rother and Sapiro's Eq. 2. "linear" is ours, which estimates the density of what a linear
        prediction leaves over. It bears more parents and predicts better.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    TextureModel
        The best parents, and the density of a pixel's grey given theirs.

    Examples
    --------
    >>> rows = np.random.default_rng(0).integers(0, 256, (32, 1), np.uint8).repeat(32, axis=1)
    >>> ts.learn(rows, radius=1).parents[0]
    (0, -1)
    """
    run, greys = start_run(seed, threads, progress), greys_of(image)
    radius, angle = check_radius(radius), check_angle(half_plane)
    shared = _shared(greys, radius, region, estimator, run)
    sampled = Sampled.of(greys, shared, estimator)
    entropies, bandwidths = first_order_map(sampled, radius, run.part(0, 0.25))
    tree, best = grow_tree(sampled, entropies, bandwidths, half_plane_at(angle), run.part(0.25, 1))
    if region is None:  # sets had to be compared on the same positions, but a density gains by every sample
        seen = np.isfinite(greys)
        shared = shared | thinned(seen & ~shared, MAX_SAMPLES - int(shared.sum()), run.seed)
    return _model(tree, best, angle, entropies, greys, shared, image.dtype, estimator)


def model_with_parents(
    image: np.ndarray, parents: Iterable[Offset], region: np.ndarray | None, run: Run, estimator: str = PAPER
) -> TextureModel:
    """Not public: the model with just these parents, which must lie in one half plane.

    Its tree holds each alone and ever more of them, for the borders. Its map holds only their cells.
    """
    greys, offsets = greys_of(image), check_parents(parents, "parents")
    angle, radius = angle_holding(offsets), max(reach_of(offsets), 1)
    positions = _where_they_fit(greys, offsets, region, run)
    tree = chain_of(Sampled.of(greys, positions, estimator), offsets, run)
    entropies = np.full((2 * radius + 1,) * 2, np.nan)
    for node in tree:
        if len(node.parents) == 1:
            entropies[radius + node.parents[0][0], radius + node.parents[0][1]] = node.entropy
    return _model(tree, len(tree) - 1, angle, entropies, greys, positions, image.dtype, estimator)


def _model(
    tree: tuple[Node, ...],
    best: int,
    angle: float,
    entropies: np.ndarray,
    greys: np.ndarray,
    region: np.ndarray,
    depth: np.dtype,
    estimator: str,
) -> TextureModel:
    """A model that keeps only the part of the image which its samples reach."""
    radius = len(entropies) // 2
    lines = (np.flatnonzero(region.any(axis)) for axis in (1, 0))
    box = tuple(slice(max(used[0] - radius, 0), used[-1] + radius + 1) for used in lines)
    return TextureModel(
        tree, best, angle, read_only(entropies), greys[box].copy(), region[box].copy(), depth, estimator
    )


def _shared(
    greys: np.ndarray, radius: int, region: np.ndarray | None, estimator: str, run: Run
) -> np.ndarray:
    usual = USUAL_SAMPLES[check_estimator(estimator)]
    if region is None:
        return shared_region(greys, radius, seed=run.seed, limit=usual)
    within = check_mask(region, "region", greys.shape)
    return shared_region(greys, radius, within, seed=run.seed, limit=MAX_SAMPLES)


def _where_they_fit(
    greys: np.ndarray, parents: tuple[Offset, ...], region: np.ndarray | None, run: Run
) -> np.ndarray:
    within = None if region is None else check_mask(region, "region", greys.shape)
    fitting = fitting_region(greys, parents, within)
    if np.count_nonzero(fitting) < 2:
        raise InputError(
            f"The image is {greys.shape[1]} × {greys.shape[0]} px, and the parents {list(parents)} fit at "
            "fewer than two positions; give a larger image or region, or nearer parents."
        )
    return thinned(fitting, MAX_SAMPLES, run.seed)
