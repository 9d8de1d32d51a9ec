"""What a hole is expected to hold, before any patch is chosen. The search then finds real pixels like it."""

from dataclasses import dataclass

import numpy as np

from texstudio.core.boxes import Box, dilate
from texstudio.engines.patch.fill.atlas import Sheet
from texstudio.engines.patch.fill.chords import Rim, Sums, cast
from texstudio.engines.patch.fill.warps import Warp
from texstudio.engines.patch.matching.proxy import all_of_four, bytes_of, halved

_DIRECTIONS = 32
_HORIZON = 10  # how much more a level chord counts in a vast hole
_FAINT_EDGE = 0.5
_BLANK = 60  # the variance, in squared greys, below which all chords agree, as on paper or in a clear sky
_SUREST = 0.8  # short of a drawn line, patches always keep some weight


@dataclass(frozen=True, eq=False)
class Forecast:
    """One row for each pixel of the hole, at one level."""

    values: np.ndarray  # (n, 4), as the proxy's bytes
    confidence: np.ndarray  # from 0 to 1: how far the values hold pixel by pixel, and not just in the mean
    variances: np.ndarray  # (n, 2): the variance of the colour, and of the contrast
    headings: np.ndarray  # (n, 2): the direction in which the like is most likely to be found

    def under(self, other: "Forecast") -> "Forecast":
        """This forecast, overruled as far as the other is sure."""
        either = other.confidence + (1 - other.confidence) * self.confidence
        share = other.confidence / np.maximum(either, 0.3)
        values = self.values + share[:, None] * (other.values - self.values)
        return Forecast(values, either, self.variances, self.headings)


@dataclass(frozen=True, eq=False)
class Overlay:
    """A warped copy of the picture that may show what the hole hides."""

    box: Box  # in the crop
    proxy: np.ndarray
    confidence: np.ndarray
    weight: np.ndarray  # among overlays

    @classmethod
    def of(cls, warp: Warp, sheet: Sheet) -> "Overlay":
        return cls(warp.box, sheet.proxy, warp.confidence * sheet.usable, warp.weight * sheet.usable)

    def halved(self) -> "Overlay":
        rows, columns = (slice(span.start // 2, span.stop // 2) for span in self.box)
        whole = all_of_four(self.weight > 0)
        confidence, weight = (each[::2, ::2] * whole for each in (self.confidence, self.weight))
        return Overlay((rows, columns), halved(self.proxy), confidence, weight)


def direction_weights(vastness: float, reroll: np.random.Generator | None) -> np.ndarray:
    """How much the chords of each direction count. In a vast hole, level ones count most."""
    angles = np.arange(_DIRECTIONS) * np.pi / _DIRECTIONS
    weights = 1 + _HORIZON * vastness * np.cos(angles) ** 32
    if reroll is not None:
        weights *= np.exp(2 * np.cos(2 * angles + reroll.uniform(0, 2 * np.pi)))
    return weights / weights.mean()


def from_rim(
    canvas: np.ndarray, known: np.ndarray, hole: np.ndarray, pixels: np.ndarray, weights: np.ndarray
) -> Forecast:
    """What the chords say of `pixels`, some of which may have been settled and taken out of the `hole`."""
    count = len(pixels)
    numbers = np.full(hole.shape, -1, np.int32)
    numbers[*pixels.T] = np.where(hole[*pixels.T], np.arange(count), -1)
    rim = Rim(canvas, known, numbers, pixels[(hole & dilate(~hole, 1))[*pixels.T]])
    sums = Sums(*(np.zeros((count, width), np.float32) for width in (7, 5, 3)))
    for number, weight in enumerate(weights):
        cast(rim, number * np.pi / len(weights) + 1e-4, weight, sums)

    seen = sums.regions[:, :1] > 0
    means = sums.regions[:, 1:] / np.where(seen, sums.regions[:, :1], 1)
    values = means[:, :4]
    variances = means[:, 4:] - np.stack([(values[:, :3] ** 2).sum(1), values[:, 3] ** 2], 1)
    variances = np.where(seen, variances.clip(0), 1e9)
    on_edge = sums.edges[:, 0] / (sums.edges[:, 0] + _FAINT_EDGE)
    values += on_edge[:, None] * (sums.edges[:, 1:] / (sums.edges[:, :1] + 1e-12) - values)
    blank = 1 / (1 + (variances[:, 0] / _BLANK) ** 2)
    return Forecast(values, np.maximum(on_edge, blank) * _SUREST, variances, sums.headings[:, 1:])


def from_overlays(overlays: list[Overlay], pixels: np.ndarray) -> Forecast:
    """Their weighted mean, which is as sure as the surest of them."""
    total = np.zeros((len(pixels), 4), np.float32)
    weights, confidence = np.zeros((2, len(pixels)), np.float32)
    for overlay in overlays:
        (ys, xs), (rows, columns) = pixels.T, overlay.box
        inside = np.flatnonzero(
            (rows.start <= ys) & (ys < rows.stop) & (columns.start <= xs) & (xs < columns.stop)
        )
        at = (ys[inside] - rows.start) * (columns.stop - columns.start) + xs[inside] - columns.start
        weight = overlay.weight.take(at)
        total[inside] += weight[:, None] * bytes_of(overlay.proxy.take(at))
        weights[inside] += weight
        confidence[inside] = np.maximum(confidence[inside], overlay.confidence.take(at))
    if overlays:
        total /= weights[:, None] + 1e-20
    return Forecast(total, confidence, *np.zeros((2, len(pixels), 2), np.float32))
