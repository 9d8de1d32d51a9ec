"""Where a picture departs from a texture. See docs/methods/surprise.md."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
import scipy

from texstudio.core.run import Run
from texstudio.structure.offsets import Parents, half_plane_at, reach_of
from texstudio.structure.prediction import (
    BITS_PER_SQUARE,
    Predictor,
    enlarged,
    nearest,
    pyramid,
    samples_within,
)

BLUR = 8.0  # px. One pixel says little: sound texture often surprises as much as a flaw does

_LEVELS = (40, 1.0), (40, 0.6), (20, 0.3)  # of the pyramid: how many parents, and its weight
_SCANS = 0, 90, 180, 270  # so that a flaw is seen from all sides, and some scan fits at every border
_CAP = 25  # squared deviations, so that an outlier cannot outvote its surroundings
_MOST_SAMPLES = 12_000
_TRACE = 1e-3  # the weight of "as expected", which stands where no parents fit
_LEAST_SPREAD = 0.02  # bits
_DEVIATIONS = 16, 2  # that a flaw must reach, at the least sensitivity and the most
_SLACK = 3  # px round a flaw, since the blur rounds its corners off
_LEEWAY = 3  # spreads of the learned piece
_SKIRT = 0.4  # of a flaw's peak: where its blurred edge lies


class _Judge(NamedTuple):
    plane: int
    level: int
    predictor: Predictor


@dataclass(frozen=True)
class Expectation:
    """Linear predictors for every plane, level and scan of one texture."""

    judges: list[_Judge]

    @staticmethod
    def of(planes: np.ndarray, region: np.ndarray, parents: Parents) -> "Expectation":
        """At full size, a scan also reads the learned parents, or their opposites, which tell as much."""
        either_way = [*parents, *((-down, -right) for down, right in parents)]
        regions, judges = [each > 0 for each in pyramid(region.astype(np.float32))], []
        for (plane, levels), level, angle in product(enumerate(map(pyramid, planes)), range(3), _SCANS):
            learned = [cell for cell in either_way if level == 0 and cell in half_plane_at(angle)]
            near = nearest(_LEVELS[level][0], angle)
            for cells in tuple(dict.fromkeys([*learned, *near])), near[:4], ():  # a tiny example has no room
                samples = samples_within(levels[level], regions[level], cells, _MOST_SAMPLES)
                if len(samples) > 4 * len(cells):
                    judges.append(_Judge(plane, level, Predictor.of(samples, cells)))
                    break
        return Expectation(judges)

    def surprise(self, planes: np.ndarray, blur: float, run: Run) -> np.ndarray:
        """Bits per pixel. It works in bands, so that time and memory grow only as the picture does."""
        reach = max(reach_of(each.predictor.parents) + 1 << each.level for each in self.judges)
        margin, bits = reach + round(3 * blur) + 4, np.empty(planes.shape[1:], np.float32)

        def work(rows: slice) -> None:
            top = max(rows.start - margin, 0) // 4 * 4  # in step with the coarsest level
            band = self._bits(planes[:, top : rows.stop + margin], blur)
            bits[rows] = band[rows.start - top : rows.stop - top]

        height = 8 * margin
        run.map(work, [slice(top, top + height) for top in range(0, len(bits), height)], "Predicting")
        return bits

    def _bits(self, planes: np.ndarray, blur: float) -> np.ndarray:
        """A Gaussian's surprise at full size, with its squared error averaged over the judges that fit."""
        shape, levels = planes.shape[1:], [pyramid(plane) for plane in planes]
        squares, weights = np.zeros((2, *shape), np.float32)
        for level, (_, weight) in enumerate(_LEVELS):
            total, count = np.zeros((2, *levels[0][level].shape), np.float32)
            for judge in (each for each in self.judges if each.level == level):
                errors = judge.predictor.squares(levels[judge.plane][level])
                total += np.fmax(np.minimum(errors, _CAP), 0)
                count += np.isfinite(errors)
            squares += enlarged(weight * total, 2**level, shape)
            weights += enlarged(weight * count, 2**level, shape)
        squares, weights = (
            scipy.ndimage.gaussian_filter(each, blur, truncate=3) + _TRACE for each in (squares, weights)
        )
        least = np.mean([each.predictor.least_bits for each in self.judges if each.level == 0])
        return len(planes) * (float(least) + BITS_PER_SQUARE * squares / weights)


class Usual(NamedTuple):
    """The surprise of sound texture, in bits."""

    level: float
    spread: float  # upwards, where a flaw lies

    @staticmethod
    def of(surprise: np.ndarray) -> "Usual":
        median, high = np.quantile(surprise, [0.5, 0.977])  # two deviations up, if it were Gaussian
        return Usual(float(median), max(float(high - median) / 2, _LEAST_SPREAD))


def flaws_in(surprise: np.ndarray, seen: np.ndarray, usual: Usual, sensitivity: float) -> np.ndarray:
    """A mask of the peaks that stand out from what is usual, each down to its skirt."""
    # Another piece surprises a little more, and less evenly. But one that is all flaw must not set the norm.
    median = np.median(surprise[seen])
    level = np.clip(median, usual.level, usual.level + _LEEWAY * usual.spread)
    spread = np.clip(1.48 * np.median(np.abs(surprise[seen] - median)), usual.spread, _LEEWAY * usual.spread)
    least, most = _DEVIATIONS
    threshold = spread * least * (most / least) ** sensitivity
    excess = np.where(seen, surprise - level, 0)
    peaks = scipy.ndimage.maximum_filter(excess, 4 * round(BLUR) + 1)
    skirts = excess > _SKIRT * np.maximum(peaks, threshold)
    labels, _ = scipy.ndimage.label(skirts)
    flaws = scipy.ndimage.binary_fill_holes(skirts & np.isin(labels, labels[excess > threshold]))
    return scipy.ndimage.maximum_filter(flaws, 2 * _SLACK + 1) & seen
