"""The conditional entropy of any set of parents, at one fixed set of positions."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
import scipy

from texstudio.core.errors import InputError
from texstudio.core.run import Run
from texstudio.structure.bandwidth import Fit, by_ladder, by_newton
from texstudio.structure.density import Density, kernel_width_bits
from texstudio.structure.estimators import LINEAR, Coordinates
from texstudio.structure.histogram import LEVELS, Bins, binned_surprise
from texstudio.structure.offsets import Parents
from texstudio.structure.samples import blocks_of, least_bandwidth, places_of, samples_at

_BINS_PER_BANDWIDTH = 2.0  # with fewer, rounding the greys to bins would show
_RESIDUAL_BINS_PER_BANDWIDTH = 1.0  # residuals lie anywhere in their bins, so the errors mostly cancel
_BLOCKS, _GAP = 9, 4  # what is held out in turn, and the pixels round it that are not learned from either

MAX_MARGIN = 10


@dataclass(frozen=True)
class Sampled:
    """In colour, each plane is predicted from its own parents, and the entropies add up."""

    planes: tuple["Plane", ...]
    estimator: str

    @staticmethod
    def of(planes: np.ndarray, region: np.ndarray, estimator: str, margin: int = 0) -> "Sampled":
        positions = np.flatnonzero(region)
        if np.ptp(places_of(positions, region.shape[1]), axis=0).max() <= 2 * margin:
            raise InputError(
                f"A margin of {margin} px leaves some pixels with no others to be judged by; "
                "give a smaller one, or a larger image or region."
            )
        # Hue is as finely graded as the greys are, however few hues there may be.
        floors = np.minimum.accumulate([least_bandwidth(each) for each in planes]).tolist()
        made = (
            Plane.of(each, positions, estimator, margin, floor)
            for each, floor in zip(planes, floors, strict=True)
        )
        return Sampled(tuple(made), estimator)

    def entropy(self, parents: Parents, bandwidth: float, run: Run) -> float:
        return sum(plane.entropy(parents, bandwidth, part) for plane, part in self._each(run))

    def best_fit(self, parents: Parents, run: Run, near: Fit | None = None, growth: float = 1.0) -> Fit:
        """The least entropy over bandwidths. It saves time if those of `near`, times `growth`, are close."""
        starts = (
            [growth * each for each in (near.bandwidth, *near.chroma)] if near else [0] * len(self.planes)
        )
        fits = [
            plane.best_fit(parents, part, start)
            for (plane, part), start in zip(self._each(run), starts, strict=True)
        ]
        entropies, bandwidths = [fit.entropy for fit in fits], [fit.bandwidth for fit in fits]
        return Fit(sum(entropies), bandwidths[0], tuple(bandwidths[1:]))

    def held_out(self, parents: Parents, fit: Fit, run: Run) -> float:
        """The same samples' surprise, with each block of them judged by a density that never saw it."""
        each = zip(self._each(run), (fit.bandwidth, *fit.chroma), strict=True)
        return sum(plane.held_out(parents, bandwidth, part) for (plane, part), bandwidth in each)

    def _each(self, run: Run) -> list[tuple["Plane", Run]]:
        count = len(self.planes)
        return [(plane, run.part(at / count, (at + 1) / count)) for at, plane in enumerate(self.planes)]


@dataclass(frozen=True)
class Plane:
    greys: np.ndarray
    estimator: str
    positions: np.ndarray  # flat, in order of their grey
    narrowest: float  # the limits of the search for a bandwidth
    widest: float
    levels: np.ndarray  # flat; the greys rounded to bins of a histogram
    alone: Bins  # with a parent that never varies, which is the same as none
    bin_width: float
    least_binned: float  # the narrowest bandwidth for which the bins stand for the greys

    @staticmethod
    def of(
        greys: np.ndarray, positions: np.ndarray, estimator: str, margin: int, narrowest: float
    ) -> "Plane":
        positions = positions[np.argsort(greys.ravel()[positions], kind="stable")]
        above_darkest = np.nan_to_num(greys.ravel() - np.nanmin(greys), copy=False)
        extent = float(above_darkest.max())
        exact = extent < LEVELS - 0.5 and np.abs(above_darkest - np.rint(above_darkest)).max() < 1e-4
        width = 1.0 if exact else extent / (LEVELS - 1)
        levels = np.rint(above_darkest / width).astype(np.uint8)
        pixels, places = levels[positions].astype(np.int64), places_of(positions, greys.shape[1])
        alone = Bins(pixels, np.zeros_like(pixels), _firsts(pixels), places, margin, _pairs(places, margin))
        widest, least_binned = max(extent, narrowest), 0.0 if exact else _BINS_PER_BANDWIDTH * width
        return Plane(greys, estimator, positions, narrowest, widest, levels, alone, width, least_binned)

    def samples(self, parents: Parents) -> np.ndarray:
        """In the estimator's coordinates."""
        samples = samples_at(self.greys, self.positions, parents)
        return Coordinates.of(samples, self.estimator).applied(samples)

    def entropy(self, parents: Parents, bandwidth: float, run: Run) -> float:
        return self._density(parents).entropy(bandwidth, self.alone.margin, run)[0]

    def best_fit(self, parents: Parents, run: Run, start: float) -> Fit:
        start = start or max(self.widest / 40, self.narrowest)
        if len(parents) <= 1:
            is_residual = parents and self.estimator == LINEAR
            bins, width, least = self._residual_bins(parents) if is_residual else self._bins(parents)
            fit = by_ladder(
                lambda bandwidth: binned_surprise(bins, bandwidth / width) + kernel_width_bits(bandwidth),
                start,
                max(self.narrowest, least / 2),
                self.widest,
            )
            if fit.bandwidth >= least:
                return fit
            start = least
        density, passes = self._density(parents), 0

        def entropy(bandwidth: float) -> tuple[float, float, float]:
            nonlocal passes
            passes += 1  # nobody knows how many there will be, so each takes half of what is left
            part = run.part(1 - 2 * 0.5**passes, 1 - 0.5**passes)
            return density.entropy(bandwidth, self.alone.margin, part)

        return by_newton(entropy, start, self.narrowest, self.widest)

    def held_out(self, parents: Parents, bandwidth: float, run: Run) -> float:
        columns, gap, bits = self.greys.shape[1], max(_GAP, self.alone.margin), 0.0
        blocks = blocks_of(np.sort(self.positions), columns, _BLOCKS)
        if len(blocks) == 1:
            return self.entropy(parents, bandwidth, run)
        for index, block in enumerate(blocks):
            box = places_of(block, columns)
            is_far = ((self.alone.places < box.min(0) - gap) | (self.alone.places > box.max(0) + gap)).any(1)
            others = self.positions[is_far] if is_far.any() else np.setdiff1d(self.positions, block)
            known, asked = (samples_at(self.greys, each, parents) for each in (others, block))
            coordinates = Coordinates.of(known, self.estimator)
            part = run.part(index / len(blocks), (index + 1) / len(blocks))
            density = Density.of(coordinates.applied(known))
            bits -= len(block) * density.log_likelihood(coordinates.applied(asked), bandwidth, part)
        return bits / len(self.positions)

    def _density(self, parents: Parents) -> Density:
        return Density.of(self.samples(parents), self.alone.places)

    def _bins(self, parents: Parents) -> tuple[Bins, float, float]:
        """With the width of a bin, and the least bandwidth that they serve."""
        bins = self.alone
        for down, right in parents:
            others = self.levels[self.positions + (down * self.greys.shape[1] + right)]
            bins = bins._replace(parents=others.astype(np.int64))
        return bins, self.bin_width, self.least_binned

    def _residual_bins(self, parents: Parents) -> tuple[Bins, float, float]:
        columns = np.ascontiguousarray(self.samples(parents).T)
        columns -= columns.min(1, keepdims=True)
        width = max(float(columns.max()), self.narrowest) / (LEVELS - 1)
        levels = np.rint(columns / width).astype(np.uint8)
        order = np.argsort(levels[0], kind="stable")
        pixels, others = levels.take(order, 1).astype(np.int64)
        ranks = np.empty(len(order), np.int32)
        ranks[order] = np.arange(len(order))
        places, pairs = self.alone.places.take(order, 0), ranks.take(self.alone.pairs)
        bins = Bins(pixels, others, _firsts(pixels), places, self.alone.margin, pairs)
        return bins, width, _RESIDUAL_BINS_PER_BANDWIDTH * width


def check_margin(margin: object) -> int:
    if not (isinstance(margin, Integral) and 0 <= int(margin) <= MAX_MARGIN):
        raise InputError(f"margin is {margin!r}; give a whole number of pixels from 0 to {MAX_MARGIN}.")
    return int(margin)


def _firsts(pixels: np.ndarray) -> np.ndarray:
    return np.searchsorted(pixels, np.arange(LEVELS + 1))


def _pairs(places: np.ndarray, margin: int) -> np.ndarray:
    if not margin:
        return np.empty((0, 2), np.int32)
    return scipy.spatial.KDTree(places).query_pairs(margin, np.inf, output_type="ndarray").astype(np.int32)
