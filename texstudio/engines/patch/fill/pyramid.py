"""Solve one hole from coarse to fine, by matching and voting in turn."""

from dataclasses import dataclass

import numpy as np

from texstudio.core.boxes import dilate
from texstudio.core.hashing import subseed
from texstudio.core.run import Run
from texstudio.engines.patch.fill.forecast import Forecast, Overlay, from_overlays, from_rim
from texstudio.engines.patch.fill.match import STRIDE, Effort, Matches, Source, Target, improve
from texstudio.engines.patch.fill.vote import Choice, choose, vote
from texstudio.engines.patch.matching.distance import HEAVIEST
from texstudio.engines.patch.matching.proxy import all_of_four, bytes_of, halved, patch_means
from texstudio.imaging.distances import depths

_PATCHES, _PIXELS = 2048, 8192  # in one chunk of work
_EACH_BYTE = np.uint32(0x01010101)
_NONE_PENDING: np.ndarray = np.zeros((0, 0), np.uint8)
# Trust is beside HEAVIEST for a known pixel, and depths are in pixels of the coarsest level.
_GUESS_TRUST, _SURE_TRUST, _TRUST_PER_DEPTH = 6, 14, 0.75
_VOTE_PER_DEPTH = 0.25  # patches nearer the rim outvote those within, so that edges are carried inward
_SETTLED = 0.95  # a confidence that only a drawn line gives
_FIRMNESS = 0.8, 3.5  # of the priors on colour and on contrast
_HALF_FIRM = 700  # the variance that halves that
_LIVELIER = 1.03  # matching favours bland patches, so a little more contrast is asked for than is forecast
_FIRST_TRIES, _TRIES = (150, 30, 75), (4, 2, 0)  # as in `Effort`
_THIN_FIRST_TRIES, _THIN_TRIES = (48, 0, 16), (6, 0, 0)
_COARSEST_PASSES, _PASSES = 4, 3


@dataclass(frozen=True, eq=False)
class Crop:
    """What is known round a hole, at one level."""

    proxy: np.ndarray
    known: np.ndarray
    hole: np.ndarray
    overlays: list[Overlay]

    def halved(self) -> "Crop":
        overlays = [each.halved() for each in self.overlays]
        return Crop(halved(self.proxy), all_of_four(self.known), ~all_of_four(~self.hole), overlays)


class _Level:
    def __init__(
        self, crop: Crop, source: Source, scale: float, chord_weights: np.ndarray | None = None
    ) -> None:
        # A patch takes part if the hole reaches past its outermost ring of pixels.
        touched = dilate(crop.hole, 2)
        touched = touched[3:-4] | touched[4:-3]
        touched = (touched[:, 3:-4] | touched[:, 4:-3])[::STRIDE, ::STRIDE]
        corners = _places_of(touched) * STRIDE
        lattice = np.full(touched.shape, -1, np.int32)
        lattice[touched] = np.arange(len(corners))
        self.source, self.pixels = source, _places_of(crop.hole)
        priors = np.zeros((len(corners), 8), np.float32)
        self.target = Target(crop.proxy, crop.known * (HEAVIEST * _EACH_BYTE), corners, lattice, priors)
        self.matches = Matches(np.full(corners.shape, -1), np.zeros((len(corners), 4), np.float32))

        self.forecast = forecast = from_overlays(crop.overlays, self.pixels)
        # What a drawn line settles is a rim like any other, so each side of it is filled from its own side.
        settled = crop.known.copy()
        settled[*self.pixels.T] = forecast.confidence > _SETTLED
        if chord_weights is not None:
            bytes_of(crop.proxy)[*self.pixels.T] = forecast.values + 0.5
            self.forecast = from_rim(
                crop.proxy, settled, crop.hole & ~settled, self.pixels, chord_weights
            ).under(forecast)
            bytes_of(crop.proxy)[*self.pixels.T] = self.forecast.values + 0.5
            self._set_priors(crop, self.forecast)
        depth = depths(~settled)
        self.depths = sum(depth[*(corners + middle).T] for middle in ((2, 2), (2, 5), (5, 2), (5, 5))) / 4
        self._pull = np.maximum(_VOTE_PER_DEPTH ** (self.depths * scale), 1e-18)
        trust = _GUESS_TRUST * _TRUST_PER_DEPTH ** ((depth[*self.pixels.T].clip(1) - 1) * scale)
        trust = np.maximum(trust, _SURE_TRUST * self.forecast.confidence)
        self._guess_trust = np.maximum(np.rint(trust), 1).astype(np.uint32) * _EACH_BYTE

    def _set_priors(self, crop: Crop, forecast: Forecast) -> None:
        """Tell each patch what mean is expected of it, and how firmly."""
        corners, priors = self.target.corners, self.target.priors
        shown = crop.known | crop.hole
        share = bytes_of(patch_means(shown * np.uint32(255))[*corners.T])[:, :1]
        priors[:, :4] = bytes_of(patch_means(crop.proxy * shown)[*corners.T]) * (255 / np.maximum(share, 1))
        numbers = np.full(crop.hole.shape, -1, np.int32)
        numbers[*self.pixels.T] = np.arange(len(self.pixels))
        own = np.full(len(corners), -1)
        for down, right in (1, 1), (1, 6), (6, 1), (6, 6), (4, 4):
            there = numbers[corners[:, 0] + down, corners[:, 1] + right]
            own = np.where(there >= 0, there, own)
        variances = forecast.variances[own]
        priors[:, 4] = _FIRMNESS[0] / (1 + variances[:, 0] / _HALF_FIRM)
        priors[:, 5] = _FIRMNESS[1] / (1 + variances[:, 1] / _HALF_FIRM)
        priors[:, 3] *= _LIVELIER
        priors[:, 6:] = forecast.headings[own]
        priors[own < 0] = 0

    def begin(self, thin: bool, seed: int) -> None:
        """The first guess, from the rim inward: a patch matches what is there, then fills what is not."""
        confidence = self.forecast.confidence
        pending, effort = _NONE_PENDING, Effort(*_THIN_FIRST_TRIES, seed)
        # Every patch of a thin hole sees both of its banks, and guesses would only mislead it.
        bytes_of(self.target.canvas)[*self.pixels.T] = self.forecast.values + 0.5
        floor = 0 if thin else 1
        self.target.trust[*self.pixels.T] = (
            np.maximum(_SURE_TRUST * confidence, floor).astype(np.uint32) * _EACH_BYTE
        )
        if not thin:
            pending, effort = np.zeros(self.target.canvas.shape, np.uint8), Effort(*_FIRST_TRIES, seed)
            pending[*self.pixels.T] = _GUESS_TRUST * (confidence < 0.3)
        order = np.argsort(self.depths, kind="stable")
        improve(self.target, self.source, self.matches, self.matches.corners.copy(), order, pending, effort)

    def inherit(self, coarse: "_Level") -> None:
        """Start each patch as the middle of the coarser patch that covers it."""
        corners = self.target.corners
        parents = coarse.target.lattice[*((corners // 2 - 1) // STRIDE).T]
        self.matches.corners[:] = corners + 2 * (coarse.matches.corners - coarse.target.corners)[parents]
        self.matches.fits[:] = coarse.matches.fits[parents]
        self.target.priors[:] = coarse.target.priors[parents]

    def iterate(self, backwards: bool, effort: Effort, run: Run) -> None:
        target, source, matches, votes = self.target, self.source, self.matches, self._votes()
        values, confidence = self.forecast.values, self.forecast.confidence
        run.map(
            lambda part: vote(
                target, source.proxy, matches, votes, self.pixels[part], values[part], confidence[part]
            ),
            _chunks(len(self.pixels), _PIXELS),
        )
        target.trust[*self.pixels.T] = self._guess_trust
        before, numbers = matches.corners.copy(), np.arange(len(matches.corners))
        run.map(
            lambda order: improve(target, source, matches, before, order, _NONE_PENDING, effort),
            [numbers[part][:: -1 if backwards else 1].copy() for part in _chunks(len(before), _PATCHES)],
        )

    def choice(self, run: Run) -> Choice:
        count, votes = len(self.pixels), self._votes()
        made = Choice(self.pixels, np.empty((count, 2, 2), np.int32), np.empty((count, 2), np.uint16))
        run.map(
            lambda part: choose(self.target, self.matches.corners, votes, *(each[part] for each in made)),
            _chunks(count, _PIXELS),
        )
        return made

    def _votes(self) -> np.ndarray:
        return (self._pull / (self.matches.fits[:, 3] + 4) ** 2).astype(np.float32)


def search(crop: Crop, sources: list[Source], chord_weights: np.ndarray | None, run: Run) -> Choice:
    """Match the hole of a crop to `sources`, one per level. The crop has a margin of a coarsest patch.

    `chord_weights` is that of the chords in each direction, or None for a thin hole, which needs no forecast.
    """
    crops, top, thin = [crop], len(sources) - 1, chord_weights is None
    for _ in range(top):
        crops.append(crops[-1].halved())
    level = _Level(crops[top], sources[top], 1.0, chord_weights)
    level.begin(thin, run.seed)
    for number in range(top, -1, -1):
        if number < top:
            coarse, level = level, _Level(crops[number], sources[number], 2.0 ** (number - top))
            level.inherit(coarse)
        passes = _COARSEST_PASSES if number == top and not thin else _PASSES
        for each in range(passes):
            effort = Effort(*(_THIN_TRIES if thin else _TRIES), subseed(run.seed, number, each))
            level.iterate(each % 2 == 1, effort, run)
            run.report((1 + 3 * (each + 1) / passes) / 4 ** (number + 1), "Filling")
    return level.choice(run)


def _places_of(mask: np.ndarray) -> np.ndarray:
    return np.stack(np.divmod(np.flatnonzero(mask), mask.shape[1]), 1)


def _chunks(count: int, size: int) -> list[slice]:
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]
