"""A learned texture model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.limits import check_output_shape
from texstudio.core.run import OnProgress, Run, start_run
from texstudio.core.showing import Plotted
from texstudio.imaging.half_planes import Offset
from texstudio.structure.bandwidth import Fit
from texstudio.structure.contexts import by_gain, extended, spread_context
from texstudio.structure.density import Density
from texstudio.structure.drawing import Law, draw
from texstudio.structure.estimators import LINEAR, PAPER, Coordinates
from texstudio.structure.findings import Context, EntropyMap, SurpriseMap
from texstudio.structure.offsets import Parents, half_plane_at, offsets_within, reach_of
from texstudio.structure.periods import period_of, tiled
from texstudio.structure.samples import fitting_region, image_of, planes_of, samples_at, widest
from texstudio.structure.surprise import BLUR, Expectation, Usual, flaws_in

# The bandwidths that predict best are too wide to draw with: each pixel's error feeds the next.
_NARROWING = {PAPER: 1.0, LINEAR: 1 / 3}
_DRAWING_PARENTS = 16  # those that add too little to a prediction still hold a pattern in step
_MOST_PARTING = 0.2  # bits, in grey. Uneven light alone parts the two scores by up to 0.15
_LEAST_LEAD = 0.03  # bits, held out, of a subset over the best set
_MOST_BLUR, _USUAL_REACH = 64, 512


@dataclass(frozen=True)
class Node:
    """One set of parents in the entropy tree."""

    parents: Parents  # its subset's, and then the one that it adds
    entropy: float  # bits
    bandwidth: float  # greys; that of the parents is `estimators.widening` times this
    subset: int | None  # the index of the node that it hangs from; None for the root
    pruned: bool  # it gains nothing over its subset, so the search did not build on it
    chroma: tuple[float, ...] = ()  # in colour, the bandwidths of the other two planes
    held_out: float | None = None  # bits. It is measured for the best set and those that it hangs from

    @property
    def fit(self) -> Fit:
        return Fit(self.entropy, self.bandwidth, self.chroma)


class Tree(tuple[Node, ...], Plotted):
    """The root first. A node follows its subset."""


def lineage_of(nodes: Sequence[Node], index: int) -> list[int]:
    """The index, and that of each subset back to the root."""
    lineage = [index]
    while (subset := nodes[lineage[-1]].subset) is not None:
        lineage.append(subset)
    return lineage


def parting(fit: Fit, held_out: float | None, margin: int) -> str:
    """A warning if a fitted score flatters its parents, or else nothing."""
    if held_out is None or held_out - fit.entropy <= _MOST_PARTING * (1 + len(fit.chroma)) ** 0.5:
        return ""
    cure = "Learn from more" if margin else "Set a margin of 2, or learn from more"
    return f"Held out, these parents leave {held_out:.2f} bits, not {fit.entropy:.2f}. {cure} of the texture."


class _Scorer(NamedTuple):
    """One node's density in one plane, ready for use."""

    parents: Parents
    bandwidth: float
    coordinates: Coordinates
    density: "Density"

    def log_likelihood(self, greys: np.ndarray, positions: np.ndarray, run: Run) -> float:
        queries = self.coordinates.applied(samples_at(greys, positions, self.parents))
        return self.density.log_likelihood(queries, self.bandwidth, run)


@dataclass(frozen=True, eq=False)
class TextureModel(Plotted):
    """Which pixels predict a pixel of one texture, and the density of its grey given theirs.

    Attributes
    ----------
    parents, order
        The best set of (down, right) offsets, and its size.
    entropy, bandwidth
        That set's bits per pixel, and its kernel's width in greys from 0 to 255.
    held_out
        Its bits per pixel on blocks of the texture that the density did not see. Trust this one. It is None
        in a model that an earlier release saved.
    notes
        A sentence if `held_out` and `entropy` part, or if fewer parents do better held out.
    radius, half_plane, estimator, margin, colour
        As they were given to `learn`.
    period
        How far apart the texture's repeats lie, in pixels, or None. The radius should be larger.
    entropy_map
        The entropy given each single offset, as from the function of that name.
    tree
        Every set that was measured, the empty one first. Each has `.parents`, `.entropy`, `.bandwidth`,
        `.pruned`, and `.subset`, which is the index of the set that it hangs from. The best set and those
        that it hangs from have `.held_out` too.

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
    planes: np.ndarray = field(repr=False)  # see `samples.planes_of`
    region: np.ndarray = field(repr=False)  # a mask of the positions that the density is made of
    depth: np.dtype = field(repr=False)  # of the image that it was learned from
    estimator: str = PAPER
    margin: int = 0
    searched: np.ndarray | None = field(default=None, repr=False)  # a mask of where the sets were compared

    def __post_init__(self) -> None:
        object.__setattr__(self, "tree", Tree(self.tree))
        first_order = EntropyMap.of(self.entropy_map, self.tree[0].entropy, (), self.half_plane)
        object.__setattr__(self, "entropy_map", first_order)

    def __repr__(self) -> str:
        held_out = "" if self.held_out is None else f", {self.held_out:.3f} held out"
        return f"<TextureModel: {self.entropy:.3f} bits{held_out}, given {list(self.parents)}>"

    @property
    def greys(self) -> np.ndarray:
        return self.planes[0]

    @property
    def colour(self) -> bool:
        return len(self.planes) > 1

    @property
    def held_out(self) -> float | None:
        return self.tree[self.best].held_out

    @property
    def notes(self) -> tuple[str, ...]:
        if note := parting(self.tree[self.best].fit, self.held_out, self.margin):
            return (note,)
        bits, order = min((node.held_out or np.inf, len(node.parents)) for node in self.tree)
        if self.held_out is not None and bits < self.held_out - _LEAST_LEAD:
            return (f"Held out, the first {order} of these parents do better than all {self.order}.",)
        return ()

    @cached_property
    def period(self) -> int | None:
        return period_of(widest(self.planes))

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
        return Context(islice(self.spread_context(), n) if spread else by_gain(gains, n).items())

    def spread_context(self) -> Iterator[tuple[Offset, float]]:
        """Not public: the spread context one offset at a time, so that the caller can report progress."""
        return spread_context(widest(self.planes), self.region, self.radius, half_plane_at(self.half_plane))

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
            An image. Colour is taken as grey, unless the model was learned in colour.
        threads, progress
            As for all long work.

        Returns
        -------
        float
            The mean of log2 p(pixel | parents), in bits. Higher is likelier.
        """
        run, planes = start_run(0, threads, progress), planes_of(image, self.colour)
        greys = planes[0]
        classes = self.border_classes((greys.shape[0], greys.shape[1]))
        total, scored = 0.0, 0
        for index in np.unique(classes):
            node = self.tree[index]
            positions = np.flatnonzero(fitting_region(greys, node.parents, classes == index))
            if len(positions):
                part = run.part(scored / greys.size, (scored + len(positions)) / greys.size)
                scorers = self._scorers if index == self.best else self._scorers_of(node)
                total += len(positions) * _log_likelihood(scorers, planes, positions, part)
                scored += len(positions)
        if not scored:
            raise InputError("image has no visible pixel whose parents are visible too; give an opaque one.")
        return total / scored

    def log_likelihood_at(self, planes: np.ndarray, positions: np.ndarray, run: Run) -> float:
        """Not public: the same mean with the best parents, over flat positions at which they all fit.

        `planes` are from `samples.planes_of`. On one `samples.shared_region` for all, models compare.
        """
        return _log_likelihood(self._scorers, planes, positions, run)

    def surprise(
        self,
        image: np.ndarray,
        *,
        blur: float = BLUR,
        threads: int | None = None,
        progress: OnProgress | None = None,
    ) -> np.ndarray:
        """Map where an image departs from the texture.

        Each pixel is predicted from the model's parents and its nearest neighbours, at three scales. The
        predictions are linear, since the paper's density would take minutes for a megapixel.

        Parameters
        ----------
        image
            An image, at the scale of the one that the model was learned from.
        blur
            The standard deviation, in pixels, of the Gaussian over which surprise is gathered. Use less for
            fine flaws, and 0 for each pixel's own.
        threads, progress
            As for all long work.

        Returns
        -------
        ndarray
            (rows, columns) bits, finite everywhere. Higher is less like the texture.

        Examples
        --------
        >>> rows = np.random.default_rng(0).integers(0, 256, (64, 1), np.uint8).repeat(64, axis=1)
        >>> flawed = rows.copy()
        >>> flawed[8:20, 8:20] = rows[8:20, 8:20].T
        >>> bits = ts.learn(rows, radius=1).surprise(flawed)
        >>> bool(bits[14, 14] > bits[50, 50] + 1)
        True
        """
        run, planes = start_run(0, threads, progress), planes_of(image, self.colour)
        if not (isinstance(blur, Real) and 0 <= blur <= _MOST_BLUR):
            raise InputError(f"blur is {blur!r}; give pixels from 0 to {_MOST_BLUR}.")
        bits = self._expectation.surprise(planes, float(blur), run)
        run.report(1, "Predicting")
        return bits.view(SurpriseMap)

    def flaws(
        self,
        image: np.ndarray,
        *,
        sensitivity: float = 0.5,
        threads: int | None = None,
        progress: OnProgress | None = None,
    ) -> np.ndarray:
        """Mark where an image surprises the model far more than its own texture does.

        Parameters
        ----------
        image
            As for `surprise`.
        sensitivity
            From 0 to 1. Higher marks fainter flaws, and more sound texture with them.
        threads, progress
            As for all long work.

        Returns
        -------
        ndarray
            A mask, such as `fill` takes.
        """
        if not (isinstance(sensitivity, Real) and 0 <= sensitivity <= 1):
            raise InputError(f"sensitivity is {sensitivity!r}; give a number from 0 to 1.")
        return self.flaws_in(image, self.surprise(image, threads=threads, progress=progress), sensitivity)

    def flaws_in(self, image: np.ndarray, surprise: np.ndarray, sensitivity: float) -> np.ndarray:
        """Not public: the quick half of `flaws`."""
        seen = np.isfinite(planes_of(image, False)[0])
        return flaws_in(np.asarray(surprise), seen, self._usual, sensitivity) if seen.any() else seen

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
            An image at the depth of the one that the model was learned from, in colour only if the model is.
        """
        run, (rows, columns) = start_run(seed, threads, progress), check_output_shape(shape)
        if self.estimator == LINEAR:
            margin, inner = reach_of(self.drawing_parents), np.zeros((rows, columns), int)
            tree: tuple[Node, ...] = (replace(self.tree[self.best], parents=self.drawing_parents),)
            canvas = tiled(self.planes, (rows + 2 * margin, columns + 2 * margin), run.seed)
        else:
            tree, margin, inner = self.tree, 0, self.border_classes((rows, columns))
            canvas = np.zeros((len(self.planes), rows, columns), np.float32)
        used, classes = np.unique(inner, return_inverse=True)
        picture = np.s_[..., margin : margin + rows, margin : margin + columns]
        sites = np.arange(canvas[0].size).reshape(canvas[0].shape)[picture].ravel()
        order = sites[half_plane_at(self.half_plane).order((rows, columns))]
        classes, nodes = np.pad(classes.reshape(rows, columns), margin), [tree[index] for index in used]
        return image_of(self._drawn(canvas, order, classes, nodes, run)[picture], self.depth)

    def _drawn(
        self, canvas: np.ndarray, order: np.ndarray, classes: np.ndarray, nodes: Sequence[Node], run: Run
    ) -> np.ndarray:
        """Planes drawn apart would fall out of step. So their columns are interleaved, and each plane takes
        those before it as parents too.
        """
        count = len(self.planes)
        woven, source = (np.stack(list(each), 2).reshape(each.shape[1], -1) for each in (canvas, self.planes))
        for plane in range(count):
            region, laws = np.zeros(source.shape, bool), []
            region[:, plane::count] = self.region
            for node in nodes:
                own = [(down, count * right) for down, right in node.parents]
                parents = (*own, *((0, -1 - earlier) for earlier in range(plane)))
                samples = samples_at(source, np.flatnonzero(fitting_region(source, parents, region)), parents)
                bandwidth = _NARROWING[self.estimator] * (node.bandwidth, *node.chroma)[plane]
                laws.append(Law(parents, bandwidth, Coordinates.of(samples, self.estimator)))
            # Interleaved planes make no preview.
            part = replace(run, progress=run.part(plane / 3, (plane + 1) / 3).relay) if self.colour else run
            draw(woven, count * order + plane, classes.repeat(count, 1), laws, source, region, part)
        return np.moveaxis(woven.reshape(*classes.shape, count), 2, 0)

    @cached_property
    def drawing_parents(self) -> Parents:
        """Not public: those that `sample` uses away from the borders."""
        others = [cell for cell in self.gains if cell not in self.parents]
        if self.estimator != LINEAR or not others:
            return self.parents
        return extended(widest(self.planes), self.region, self.parents, others, _DRAWING_PARENTS)

    @cached_property
    def _expectation(self) -> Expectation:
        return Expectation.of(self.planes, self.region, self.parents)

    @cached_property
    def _usual(self) -> Usual:
        places = np.argwhere(self.region)  # a large texture's middle is enough
        rows, columns = (
            slice(max(at - _USUAL_REACH, 0), at + _USUAL_REACH) for at in places[len(places) // 2]
        )
        bits = self._expectation.surprise(self.planes[:, rows, columns], BLUR, Run(0, 1))
        return Usual.of(bits[self.region[rows, columns]])

    @cached_property
    def _scorers(self) -> list[_Scorer]:
        return self._scorers_of(self.tree[self.best])

    def _scorers_of(self, node: Node) -> list[_Scorer]:
        positions, scorers = np.flatnonzero(fitting_region(self.greys, node.parents, self.region)), []
        for plane, bandwidth in zip(self.planes, (node.bandwidth, *node.chroma), strict=True):
            samples = samples_at(plane, positions, node.parents)
            coordinates = Coordinates.of(samples, self.estimator)
            scorers.append(
                _Scorer(node.parents, bandwidth, coordinates, Density.of(coordinates.applied(samples)))
            )
        return scorers

    def _stretched(self, small: int, side: int) -> np.ndarray:
        """For each line of the canvas, the line of the small one that is as far from the borders."""
        lines = np.arange(side)
        return np.maximum(np.minimum(lines, self.radius), lines - (side - small))


def _log_likelihood(scorers: Sequence[_Scorer], planes: np.ndarray, positions: np.ndarray, run: Run) -> float:
    """Summed over the planes that are given, which may be just the greys."""
    count = len(planes)
    return sum(
        scorers[index].log_likelihood(plane, positions, run.part(index / count, (index + 1) / count))
        for index, plane in enumerate(planes)
    )
