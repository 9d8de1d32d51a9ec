"""Measuring and learning a texture's structure. docs/methods/structure-method.md defines the quantities."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import check_image, check_mask, read_only
from texstudio.core.run import OnProgress, Run, start_run
from texstudio.imaging.half_planes import Offset
from texstudio.structure.bandwidth import Fit
from texstudio.structure.entropy import Sampled, check_margin
from texstudio.structure.estimators import PAPER, USUAL_SAMPLES, check_estimator
from texstudio.structure.findings import EntropyMap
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
    has_colour,
    planes_of,
    shared_region,
    thinned,
)
from texstudio.structure.search import chain_of, grow_tree, mapping_share, with_held_out

_BANDWIDTHS = 0.001, 10_000


@dataclass(frozen=True)
class Texture:
    """Not public: an image, and how it is to be measured."""

    planes: np.ndarray
    depth: np.dtype
    estimator: str
    margin: int

    @staticmethod
    def of(image: np.ndarray, estimator: str = PAPER, margin: int = 0, colour: bool = False) -> "Texture":
        image = check_image(image, "image")
        if not isinstance(colour, bool | np.bool_):
            raise InputError(f"colour is {colour!r}; give True or False.")
        planes = planes_of(image, colour and has_colour(image))
        return Texture(planes, image.dtype, check_estimator(estimator), check_margin(margin))

    def sampled(self, positions: np.ndarray) -> Sampled:
        return Sampled.of(self.planes, positions, self.estimator, self.margin)

    def shared(self, radius: int, region: np.ndarray | None, run: Run) -> np.ndarray:
        """A mask of the positions at which to compare the sets within a radius."""
        greys = self.planes[0]
        if region is None:
            return shared_region(greys, radius, seed=run.seed, limit=USUAL_SAMPLES[self.estimator])
        within = check_mask(region, "region", greys.shape)
        return shared_region(greys, radius, within, seed=run.seed, limit=MAX_SAMPLES)

    def where_they_fit(self, parents: Parents, region: np.ndarray | None, run: Run) -> np.ndarray:
        greys = self.planes[0]
        within = None if region is None else check_mask(region, "region", greys.shape)
        fitting = fitting_region(greys, parents, within)
        if np.count_nonzero(fitting) < 2:
            raise InputError(
                f"The image is {greys.shape[1]} × {greys.shape[0]} px, and the parents {list(parents)} fit "
                "at fewer than two positions; give a larger image or region, or nearer parents."
            )
        return thinned(fitting, MAX_SAMPLES, run.seed)


def conditional_entropy(
    image: np.ndarray,
    parents: Iterable[Offset],
    *,
    bandwidth: float | None = None,
    held_out: bool = False,
    region: np.ndarray | None = None,
    estimator: str = PAPER,
    margin: int = 0,
    colour: bool = False,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> float:
    """Measure how uncertain a pixel's grey still is once some other pixels, its parents, are known.

    Parameters
    ----------
    image
        An image.
    parents
        Their (down, right) offsets from the pixel, of up to 63 px.
    bandwidth
        The kernel's width, in greys from 0 to 255. Without it, the one that gives the least entropy is used.
    held_out
        Judge each ninth of the image by a density made from the rest, in place of leaving one sample out.
    region
        A mask of the positions to sample.
    estimator, margin, colour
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
    run, texture = start_run(seed, threads, progress), Texture.of(image, estimator, margin, colour)
    offsets = check_parents(parents, "parents")
    low, high = _BANDWIDTHS
    if bandwidth is not None and not (isinstance(bandwidth, Real) and low <= bandwidth <= high):
        raise InputError(f"bandwidth is {bandwidth!r}; give greys from {low} to {high:,}, or None.")
    sampled = texture.sampled(texture.where_they_fit(offsets, region, run))
    fitting = run.part(0, 0.7 if held_out else 1)
    if bandwidth is None:
        fit = sampled.best_fit(offsets, fitting)
    else:
        chroma = (float(bandwidth),) * (len(texture.planes) - 1)
        fit = Fit(sampled.entropy(offsets, float(bandwidth), fitting), float(bandwidth), chroma)
    entropy = sampled.held_out(offsets, fit, run.part(0.7, 1)) if held_out else fit.entropy
    run.report(1, "Measuring")
    return entropy


def entropy_map(
    image: np.ndarray,
    *,
    radius: int = 20,
    given: Iterable[Offset] = (),
    region: np.ndarray | None = None,
    estimator: str = PAPER,
    margin: int = 0,
    colour: bool = False,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> np.ndarray:
    """Measure how well each nearby pixel predicts a pixel. All are measured at the same positions.

    Parameters
    ----------
    image
        An image.
    radius
        How far to look, up to 63 px.
    given
        The (down, right) offsets of parents that are known already.
    region
        A mask of the positions to sample.
    estimator, margin, colour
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
    run, texture = start_run(seed, threads, progress), Texture.of(image, estimator, margin, colour)
    radius, offsets = check_radius(radius), check_parents(given, "given")
    sampled = texture.sampled(texture.shared(max(radius, reach_of(offsets)), region, run))
    baseline = sampled.best_fit(offsets, run.part(0, 0)).entropy
    bits = map_given(sampled, radius, offsets, run) if offsets else first_order_map(sampled, radius, run)[0]
    return EntropyMap.of(bits, baseline, offsets, None)


def learn(
    image: np.ndarray,
    *,
    radius: int = 20,
    half_plane: float | None = None,
    parents: Iterable[Offset] | None = None,
    region: np.ndarray | None = None,
    estimator: str = PAPER,
    margin: int = 0,
    colour: bool = False,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> TextureModel:
    """Search for the pixels, the parents, that together predict a pixel best.

    Parameters
    ----------
    image
        An image.
    radius
        How far away a parent may be, up to 63 px.
    half_plane
        Where parents may lie, in degrees anticlockwise. 0 or None is before the pixel in reading order, and
        90 is to its left.
    parents
        Take these (down, right) offsets, with no search. They settle the radius and the half plane.
    region
        A mask of the positions to sample.
    estimator
        "paper" is Rother and Sapiro's Eq. 2. "linear" is ours, which estimates the density of what a linear
        prediction leaves over. It bears more parents and predicts better.
    margin
        Each sample is judged without those that lie within this many pixels of it, up to 10. Neighbours share
        most of their parents, so the paper's 0 flatters large sets. 2 cures most of that.
    colour
        False takes colour as grey, as the paper does. True adds the bits of two planes of hue.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    TextureModel
        The best parents, and the density of a pixel's grey given theirs. If its held-out score parts from
        the fitted one, a `UserWarning` says so.

    Examples
    --------
    >>> rows = np.random.default_rng(0).integers(0, 256, (32, 1), np.uint8).repeat(32, axis=1)
    >>> ts.learn(rows, radius=1).parents[0]
    (0, -1)
    """
    run, texture = start_run(seed, threads, progress), Texture.of(image, estimator, margin, colour)
    if parents is None:
        model = search(texture, check_radius(radius), check_angle(half_plane), region, run)
    else:
        model = model_with_parents(texture, parents, region, run)
    for note in model.notes:
        warnings.warn(note, stacklevel=2)
    return model


def search(
    texture: Texture, radius: int, angle: float, region: np.ndarray | None, run: Run, holds_out: bool = True
) -> TextureModel:
    """Not public: `learn`, which leaves it to the caller to show the model's notes."""
    shared = texture.shared(radius, region, run)
    sampled = texture.sampled(shared)
    mapping = 0.98 * mapping_share(texture.estimator, texture.margin, radius, int(shared.sum()))
    entropies, fits = first_order_map(sampled, radius, run.part(0, mapping))
    tree, best = grow_tree(sampled, entropies, fits, half_plane_at(angle), run.part(mapping, 0.98))
    if holds_out:
        tree = with_held_out(tree, best, sampled, run.part(0.98, 1))
    run.report(1, "Learning", found=tree)
    known = shared
    if region is None:  # sets had to be compared on the same positions, but a density gains by every sample
        seen = np.isfinite(texture.planes[0])
        known = shared | thinned(seen & ~shared, MAX_SAMPLES - int(shared.sum()), run.seed)
    return _model(texture, tree, best, angle, entropies, known, shared)


def model_with_parents(
    texture: Texture,
    parents: Iterable[Offset],
    region: np.ndarray | None,
    run: Run,
    radius: int = 1,
    holds_out: bool = True,
) -> TextureModel:
    """Not public: the model with just these parents, which must lie in one half plane.

    Its tree holds each alone and ever more of them, for the borders. Its map holds only their cells.
    """
    offsets = check_parents(parents, "parents")
    angle, radius = angle_holding(offsets), max(reach_of(offsets), radius)
    positions = texture.where_they_fit(offsets, region, run)
    sampled = texture.sampled(positions)
    tree = chain_of(sampled, offsets, run.part(0, 0.6))
    if holds_out:
        tree = with_held_out(tree, len(tree) - 1, sampled, run.part(0.6, 1))
    run.report(1, "Learning")
    entropies = np.full((2 * radius + 1,) * 2, np.nan)
    for node in tree:
        if len(node.parents) == 1:
            entropies[radius + node.parents[0][0], radius + node.parents[0][1]] = node.entropy
    return _model(texture, tree, len(tree) - 1, angle, entropies, positions, positions)


def _model(
    texture: Texture,
    tree: tuple[Node, ...],
    best: int,
    angle: float,
    entropies: np.ndarray,
    region: np.ndarray,
    searched: np.ndarray,
) -> TextureModel:
    """A model that keeps only the part of the image which its samples reach."""
    radius = len(entropies) // 2
    lines = (np.flatnonzero(region.any(axis)) for axis in (1, 0))
    rows, columns = (slice(max(used[0] - radius, 0), used[-1] + radius + 1) for used in lines)
    planes, region, searched = (
        each[..., rows, columns].copy() for each in (texture.planes, region, searched)
    )
    how = texture.depth, texture.estimator, texture.margin
    return TextureModel(tree, best, angle, read_only(entropies), planes, region, *how, searched)
