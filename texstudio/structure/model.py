"""A learned texture model."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from numbers import Integral
from typing import NamedTuple

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import rounded, white
from texstudio.core.limits import check_output_shape
from texstudio.core.run import OnProgress, Run, start_run
from texstudio.imaging.half_planes import Offset
from texstudio.structure.contexts import by_gain, extended, spread_context
from texstudio.structure.density import Density
from texstudio.structure.drawing import Law, draw
from texstudio.structure.estimators import LINEAR, PAPER, Coordinates
from texstudio.structure.offsets import Parents, half_plane_at, offsets_within, reach_of
from texstudio.structure.periods import tiled
from texstudio.structure.samples import fitting_region, greys_of, samples_at

# The bandwidths that predict best are too wide to draw with: each pixel's error feeds the next.
_NARROWING = {PAPER: 1.0, LINEAR: 1 / 3}
_DRAWING_PARENTS = 16  # those that add too little to a prediction still hold a pattern in step


@dataclass(frozen=True)
class Node:
    """One set of parents in the entropy tree."""

    parents: Parents  # its subset's, and then the one that it adds
    entropy: float  # bits
    bandwidth: float  # greys; that of the parents is `estimators.widening` times this
    subset: int | None  # the index of the node that it hangs from; None for the root
    pruned: bool  # it gains nothing over its subset, so the search did not build on it


class _Scorer(NamedTuple):
    """One node's density, ready for use."""

    node: Node
    coordinates: Coordinates
    density: "Density"

    def log_likelihood(self, greys: np.ndarray, positions: np.ndarray, run: Run) -> float:
        queries = self.coordinates.applied(samples_at(greys, positions, self.node.parents))
        return self.density.log_likelihood(queries, self.node.bandwidth, run)


@dataclass(frozen=True, eq=False)
class TextureModel:
    """Which pixels predict a pixel of one texture, and the density of its grey given theirs.

    Attributes
    ----------
    parents, order
        The best set of (down, right) offsets, and its size.
    entropy, bandwidth
        That set's bits per pixel, and its kernel's width in greys from 0 to 255.
    radius, half_plane, estimator
        As they were given to `learn`.
    entropy_map
        The entropy given each single offset, as from the function of that name.
    tree
        Every set that was measured, the empty one first. Each has `.parents`, `.entropy`, `.bandwidth`,
        `.pruned`, and `.subset`, which is the index of the set that it hangs from.

    Examples
    --------
    >>> rows = np.random.default_rng(0).integers(0, 256, (32, 1), np.uint8).repeat(32, axis=1)
    >>> model = ts.learn(rows, radius=1)
    >>> list(model.context(1))
    [(0, -1)]
    >>> model.log_likelihood(rows) > model.log_likelihood(rows.T)
    True
    >>> model.sample((8, 12)).shape, model.border_classes((8, 12)).shape
    ((8, 12), (8, 12))
    """

    tree: tuple[Node, ...] = field(repr=False)  # the root first; a node follows its subset
    best: int  # the index of the node that pixels away from the borders use
    half_plane: float  # degrees; see `offsets.half_plane_at`
    entropy_map: np.ndarray = field(repr=False)  # first order; NaN at the centre and where not measured
    greys: np.ndarray = field(repr=False)  # see `samples.greys_of`
    region: np.ndarray = field(repr=False)  # a mask of the positions that the density is made of
    depth: np.dtype = field(repr=False)  # of the image that it was learned from
    estimator: str = PAPER

    @property
    def parents(self) -> Parents:
        return self.tree[self.best].parents

    @property
    def entropy(self) -> float:
        """Bits per pixel, given the parents."""
        return self.tree[self.best].entropy

    @property
    def bandwidth(self) -> float:
        return self.tree[self.best].bandwidth

    @property
    def order(self) -> int:
        """How many parents the samples could support."""
        return len(self.parents)

    @property
    def radius(self) -> int:
        return len(self.entropy_map) // 2

    @property
    def gains(self) -> dict[Offset, float]:
        """Not public: what each measured offset in the half plane tells by itself, in bits."""
        plane, radius = half_plane_at(self.half_plane), self.radius
        return {
            (down, right): self.tree[0].entropy - float(self.entropy_map[radius + down, radius + right])
            for down, right in offsets_within(radius)
            if (down, right) in plane and np.isfinite(self.entropy_map[radius + down, radius + right])
        }

    def context(self, n: int, *, spread: bool = False) -> dict[Offset, float]:
        """Choose the pixels that `Resample(context=...)` should compare.

        Parameters
        ----------
        n
            How many offsets to choose.
        spread
            False is the paper's rule: the offsets that tell most by themselves, weighted by that gain in
            bits. True is ours: half are chosen for what they add to the others, and half trail behind the
            pixel on its own line. About 60 keep a pattern in step.

        Returns
        -------
        dict
            `{(down, right): weight}`, the best first.
        """
        gains = self.gains
        if not (isinstance(n, Integral) and 1 <= n <= len(gains)):
            raise InputError(f"n is {n!r}; this model has {len(gains)} offsets, so give from 1 to that many.")
        return dict(islice(self.spread_context(), n)) if spread else by_gain(gains, n)

    def spread_context(self) -> Iterator[tuple[Offset, float]]:
        """Not public: the spread context one offset at a time, so that the caller can report progress."""
        return spread_context(self.greys, self.region, self.radius, half_plane_at(self.half_plane))

    def border_classes(self, shape: tuple[int, int]) -> np.ndarray:
        """Say which parents each pixel of a canvas can use, since near a border not all of them fit.

        Parameters
        ----------
        shape
            The canvas's (rows, columns).

        Returns
        -------
        ndarray
            For each pixel, the index in `tree` of the best set that lies inside the canvas.
        """
        shape = check_output_shape(shape)
        # All that matters is how far each border is, up to the radius: solve a small canvas and stretch it.
        rows, columns = (min(side, 2 * self.radius + 1) for side in shape)
        classes = np.zeros((rows, columns), np.int32)
        kept = [index for index, node in enumerate(self.tree) if not node.pruned]
        for index in [*sorted(kept, key=lambda index: -self.tree[index].entropy), self.best]:
            downs, rights = zip((0, 0), *self.tree[index].parents, strict=True)
            bottom, end = max(rows - max(downs), 0), max(columns - max(rights), 0)
            classes[-min(downs) : bottom, -min(rights) : end] = index
        return classes[np.ix_(self._stretched(rows, shape[0]), self._stretched(columns, shape[1]))]

    def log_likelihood(
        self, image: np.ndarray, *, threads: int | None = None, progress: OnProgress | None = None
    ) -> float:
        """Score how well the model explains an image, by the paper's Eq. 1.

        Parameters
        ----------
        image
            An image. Colour is taken as grey.
        threads, progress
            As for all long work.

        Returns
        -------
        float
            The mean of log2 p(pixel | parents), in bits. Higher is likelier.
        """
        run, greys = start_run(0, threads, progress), greys_of(image)
        classes = self.border_classes((greys.shape[0], greys.shape[1]))
        total, scored = 0.0, 0
        for index in np.unique(classes):
            node = self.tree[index]
            positions = np.flatnonzero(fitting_region(greys, node.parents, classes == index))
            if len(positions):
                part = run.part(scored / greys.size, (scored + len(positions)) / greys.size)
                scorer = self._scorer if index == self.best else self._scorer_of(node)
                total += len(positions) * scorer.log_likelihood(greys, positions, part)
                scored += len(positions)
        if not scored:
            raise InputError("image has no visible pixel whose parents are visible too; give an opaque one.")
        return total / scored

    def log_likelihood_at(self, greys: np.ndarray, positions: np.ndarray, run: Run) -> float:
        """Not public: the same mean with the best parents, over flat positions at which they all fit.

        `greys` are from `samples.greys_of`. On one `samples.shared_region` for all, models compare.
        """
        return self._scorer.log_likelihood(greys, positions, run)

    def sample(
        self,
        shape: tuple[int, int],
        *,
        seed: int = 0,
        threads: int | None = None,
        progress: OnProgress | None = None,
    ) -> np.ndarray:
        """Draw a new image from the density, pixel by pixel.

        Near the borders, the paper's estimator uses the parents that fit. The linear one takes more parents,
        finds real texture beyond the borders, and narrows its kernels. Every pixel of the image is drawn.

        Parameters
        ----------
        shape
            The (rows, columns) to draw.
        seed, threads, progress
            As for all long work.

        Returns
        -------
        ndarray
            A grey image, at the depth of the one that the model was learned from.
        """
        run, (rows, columns) = start_run(seed, threads, progress), check_output_shape(shape)
        if self.estimator == LINEAR:
            margin, inner = reach_of(self.drawing_parents), np.zeros((rows, columns), int)
            tree: tuple[Node, ...] = (replace(self.tree[self.best], parents=self.drawing_parents),)
            canvas = tiled(self.greys, (rows + 2 * margin, columns + 2 * margin), run.seed)
        else:
            tree, margin, inner = self.tree, 0, self.border_classes((rows, columns))
            canvas = np.zeros((rows, columns), np.float32)
        used, classes = np.unique(inner, return_inverse=True)
        nodes, narrowing = [tree[index] for index in used], _NARROWING[self.estimator]
        laws = [
            Law(node.parents, narrowing * node.bandwidth, Coordinates.of(self._samples(node), self.estimator))
            for node in nodes
        ]
        picture = np.s_[margin : margin + rows, margin : margin + columns]
        sites = np.arange(canvas.size).reshape(canvas.shape)[picture].ravel()
        order = sites[half_plane_at(self.half_plane).order((rows, columns))]
        draw(
            canvas, order, np.pad(classes.reshape(rows, columns), margin), laws, self.greys, self.region, run
        )
        return rounded(canvas[picture] * np.float32(white(self.depth) / 255), self.depth)

    @cached_property
    def drawing_parents(self) -> Parents:
        """Not public: those that `sample` uses away from the borders."""
        others = [cell for cell in self.gains if cell not in self.parents]
        if self.estimator != LINEAR or not others:
            return self.parents
        return extended(self.greys, self.region, self.parents, others, _DRAWING_PARENTS)

    @cached_property
    def _scorer(self) -> _Scorer:
        return self._scorer_of(self.tree[self.best])

    def _scorer_of(self, node: Node) -> _Scorer:
        samples = self._samples(node)
        coordinates = Coordinates.of(samples, self.estimator)
        return _Scorer(node, coordinates, Density.of(coordinates.applied(samples)))

    def _samples(self, node: Node) -> np.ndarray:
        positions = np.flatnonzero(fitting_region(self.greys, node.parents, self.region))
        return samples_at(self.greys, positions, node.parents)

    def _stretched(self, small: int, side: int) -> np.ndarray:
        """For each line of the canvas, the line of the small one that is as far from the borders."""
        lines = np.arange(side)
        return np.maximum(np.minimum(lines, self.radius), lines - (side - small))
