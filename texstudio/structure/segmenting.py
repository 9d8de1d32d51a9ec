"""Labelling each pixel with its texture. See docs/methods/segmentation.md.

A texture is a set of linear predictors. A cell of the picture costs the bits that they need for it, and
`potts` weighs those against the length of the borders.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import ceil, sqrt
from typing import NamedTuple

import numpy as np
import scipy

from texstudio.core.run import Run
from texstudio.imaging import transforms
from texstudio.imaging.planes import reduced
from texstudio.structure import potts
from texstudio.structure.offsets import Parents, reach_of
from texstudio.structure.prediction import LEAST_VARIANCE, Predictor, nearest, pyramid
from texstudio.structure.samples import samples_at

# Level, parents, weight. With no parents, a predictor knows just the texture's tone and contrast.
_TERMS = (0, 24, 1.0), (1, 24, 0.6), (2, 12, 0.3), (2, 0, 0.15)
_HUE_TONE = 5  # times as much does a plane of hue's tone weigh: light and shade leave it alone
_SCANS = 0, 180  # one alone would push every border its own way
_CELL = 4  # samples a side, at the finest level
_BORDER = 3.0  # the bits per pixel that a cell would have to save, to be worth one side of border
_ACTIVITY_WEIGHT = 0.15
_TAILS = 4  # Student's degrees of freedom, so that an outlier cannot outvote its surroundings
_MOST_SAMPLES = 4_000  # to fit one predictor to
_SEGMENT_CELLS, _SPLIT_CELLS = 128**2, 64**2
_SPLIT_PIXELS = 2**20
_STEPS, _ROUNDS, _STARTS = 150, 3, 8
_EAGERNESS = 1, 3, 9, 27
# For each first guess: the cells over which it gathers features, and how much it prefers compact regions.
_GUESSES = (3.5, 0.0), (5.0, 0.8)
_GREYS_PER_UNIT = 16  # of tone, beside the logarithm of a difference


class _Term(NamedTuple):
    samples: np.ndarray  # (cells, samples in a cell, 1 + parents); zero where they do not fit
    fits: np.ndarray  # (cells, samples in a cell)
    activity: np.ndarray  # likewise
    parents: Parents
    weight: float


@dataclass(frozen=True)
class Cells:
    """A picture as a grid of cells, each with samples at every scale."""

    shape: tuple[int, int]  # of the grid
    side: int  # of a cell, in pixels
    terms: list[_Term]

    @staticmethod
    def of(planes: np.ndarray, most: int) -> "Cells":
        """A large picture has large cells, whose samples lie apart. It is never scaled."""
        stride = ceil(sqrt(planes[0].size / most) / _CELL)
        rows, columns = (-(-length // (_CELL * stride)) for length in planes.shape[1:])
        terms = []
        pyramids = enumerate(map(pyramid, planes))
        for (plane, levels), (level, count, weight), angle in product(pyramids, _TERMS, _SCANS):
            weight *= _HUE_TONE if plane and not count else 1
            parents, across = nearest(count, angle), _CELL >> level
            reach = reach_of(parents)
            padded = np.pad(levels[level], (reach, reach + _CELL * stride), constant_values=np.nan)
            downs, rights = (
                reach + stride // 2 + stride * np.arange(cells * across).reshape(cells, across)
                for cells in (rows, columns)
            )
            positions = downs[:, None, :, None] * padded.shape[1] + rights[:, None]
            samples = samples_at(padded, positions.ravel(), parents).reshape(rows * columns, across**2, -1)
            fits = np.isfinite(samples).all(2)
            samples[~fits] = 0
            terms.append(_Term(samples, fits, _activity(samples), parents, weight / len(_SCANS)))
        return Cells((rows, columns), _CELL * stride, terms)

    def samples(self, chosen: np.ndarray | None = None) -> list[np.ndarray]:
        """For each term, some of the samples in the chosen cells."""
        drawn = []
        for term in self.terms:
            rows = np.flatnonzero(term.fits if chosen is None else term.fits & chosen.reshape(-1, 1))
            rows = rows[:: len(rows) // _MOST_SAMPLES // 2 * 2 + 1]  # an odd step visits all of a cell
            drawn.append(term.samples.reshape(term.fits.size, -1)[rows])
        return drawn

    def costs(self, texture: Sequence[np.ndarray]) -> np.ndarray:
        """Of each cell, in borders, under the texture that these `samples` show."""
        total = np.zeros(self.shape[0] * self.shape[1], np.float32)
        for term, samples in zip(self.terms, texture, strict=True):
            total += term.weight * (_bits(term, samples) * term.fits).mean(1)
        return total.reshape(self.shape) / _BORDER

    def labels(self, shares: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
        """At the picture's size."""
        labels, most = np.zeros(shape, np.int32), np.zeros(shape, np.float32)
        size = self.shape[0] * self.side, self.shape[1] * self.side
        for label in np.unique(shares.argmax(0)):
            smooth = scipy.ndimage.gaussian_filter(shares[label], 0.7)  # or the borders would be stairs
            share = transforms.resize(smooth, size, "linear")[: shape[0], : shape[1]]
            labels[share > most] = label
            np.maximum(most, share, out=most)
        return labels


def _bits(term: _Term, samples: np.ndarray) -> np.ndarray:
    """The surprise at each of the term's samples, but for a constant, under the texture of `samples`."""
    if len(samples) < 2:
        return np.full(term.fits.shape, 8, np.float32)  # nothing is known, so any grey may come
    predictor, own = Predictor.of(samples, term.parents), _activity(samples)
    errors, usual = predictor.errors(samples), own.mean()
    own, activity = own - usual, term.activity - usual
    # Errors are larger where the parents are busy. Without that, flat faces and edges would be two textures.
    growth = own @ np.log(np.abs(errors) + 0.3) / (own @ own + 1)
    variance = _student_variance(errors * np.exp(-growth * own)) * np.exp(2 * growth * activity)
    return _student_bits(predictor.errors(term.samples), variance) + _ACTIVITY_WEIGHT * _student_bits(
        activity, own.var() + np.float32(0.01)
    )


def _activity(samples: np.ndarray) -> np.ndarray:
    """How much the nearest parents differ among themselves, on a scale of logarithms."""
    return np.log1p(np.abs(np.diff(samples[..., 1:9])).sum(-1) / 7)


def _student_variance(errors: np.ndarray) -> np.float32:
    squares = errors**2
    variance = squares.mean() + LEAST_VARIANCE
    for _ in range(4):
        variance = max(np.mean(squares * (_TAILS + 1) / (_TAILS + squares / variance)), LEAST_VARIANCE)
    return np.float32(variance)


def _student_bits(errors: np.ndarray, variance: np.ndarray | np.floating) -> np.ndarray:
    return (np.log2(variance) + (_TAILS + 1) * np.log2(1 + errors**2 / (_TAILS * variance))) / 2


def segment(planes: np.ndarray, classes: Sequence[Sequence[np.ndarray]], run: Run) -> np.ndarray:
    """Each class is the planes of its examples. A cell costs what the best of them asks."""
    cells = Cells.of(planes, _SEGMENT_CELLS)

    def costs_of(examples: Sequence[np.ndarray]) -> np.ndarray:
        return np.min([cells.costs(Cells.of(each, _SPLIT_CELLS).samples()) for each in examples], 0)

    costs = np.array(run.part(0, 0.6).map(costs_of, classes, "Predicting"))
    return cells.labels(potts.shares_of(costs, _STEPS, run.part(0.6, 1)), planes.shape[1:])


def split(planes: np.ndarray, count: int, run: Run) -> np.ndarray:
    """Improve each first guess, and keep the one that costs least."""
    step = ceil(sqrt(planes[0].size / _SPLIT_PIXELS))  # at full size, a camera's photo shows little but grain
    cells = Cells.of(np.array([reduced(plane, step) for plane in planes]), _SPLIT_CELLS)
    random, found = np.random.default_rng(run.seed), []
    for index, (blur, cohesion) in enumerate(_GUESSES):
        part = run.part(index / len(_GUESSES), (index + 1) / len(_GUESSES))
        found.append(_improved(cells, _first_guess(cells, count, blur, cohesion, random), part))
    _, shares = min(found, key=lambda each: each[0])
    return replace(cells, side=step * cells.side).labels(shares, planes.shape[1:])


def _improved(cells: Cells, labels: np.ndarray, run: Run) -> tuple[float, np.ndarray]:
    """By turns, fit a texture to each region and draw the regions again. Returns the cost and the shares."""
    for turn in range(_ROUNDS):
        regions = [labels == label for label in np.unique(labels)]
        costs = np.array(run.map(lambda region: cells.costs(cells.samples(region)), regions))
        for eagerness in _EAGERNESS:  # borders get cheaper until no region is lost
            part = run.part(turn / _ROUNDS, (turn + 1) / _ROUNDS) if eagerness == 1 else Run(run.seed, 1)
            shares = potts.shares_of(eagerness * costs, _STEPS, part)
            if len(np.unique(labels := shares.argmax(0))) == len(regions):
                break
    # A texture that was cut into its parts predicts well, and gives itself away only by its long borders.
    return float((costs * shares).sum(dtype=float)) + 2 * potts.border_length(shares), shares


def _first_guess(
    cells: Cells, count: int, blur: float, cohesion: float, random: np.random.Generator
) -> np.ndarray:
    """By k-means, on the tones round each cell, the differences between neighbours there, and its place."""
    features = []
    for term in cells.terms[:: len(_SCANS)]:
        pixels = term.samples[..., :1]
        values = np.abs(term.samples[..., 1:7] - pixels) if term.parents else pixels
        sums, seen = (
            scipy.ndimage.gaussian_filter(each.mean(1).reshape(*cells.shape, -1), (blur, blur, 0))
            for each in (values, term.fits)
        )
        mean = sums / np.maximum(seen, 1e-6)
        features.append(np.log1p(mean) if term.parents else mean / _GREYS_PER_UNIT)
    points, is_seen = np.dstack(features), cells.terms[-1].fits.reshape(cells.shape)
    if not is_seen.any():
        return np.zeros(cells.shape, int)
    points = (points - points[is_seen].mean(0)) / (points[is_seen].std(0) + 0.05)
    places = np.moveaxis(np.indices(cells.shape), 0, 2) * sqrt(12 / is_seen.size)  # with a deviation of 1
    points = np.dstack([points, cohesion * points[is_seen].std(0).sum() / sqrt(points.shape[2]) * places])
    known = points[is_seen]
    starts = (random.choice(known, count) for _ in range(_STARTS))
    centres, _ = min((scipy.cluster.vq.kmeans(known[::3], each) for each in starts), key=lambda each: each[1])
    return scipy.cluster.vq.vq(points.reshape(-1, points.shape[2]), centres)[0].reshape(cells.shape)
