"""Solve one hole from coarse to fine, by matching and voting in turn."""

from dataclasses import dataclass

import numpy as np

from texstudio.core.boxes import dilate
from texstudio.core.hashing import subseed
from texstudio.core.run import Run
from texstudio.engines.patch.distance import HEAVIEST
from texstudio.engines.patch.edges import depths
from texstudio.engines.patch.fill.match import STRIDE, Matches, Source, Target, improve, peel
from texstudio.engines.patch.fill.vote import choose, vote
from texstudio.engines.patch.proxy import all_of_four, halved

_PATCHES, _PIXELS = 2048, 8192  # in one chunk of work
_EACH_BYTE = np.uint32(0x01010101)
# Depths are in pixels of the coarsest level.
_GUESS_TRUST, _TRUST_PER_DEPTH = 6, 0.7  # beside HEAVIEST for a known pixel
_SAY_PER_DEPTH = 0.3  # patches nearer the rim outvote those within, so that edges are carried inward
_FIRST_TRIES, _TRIES = 300, 8
_COARSEST_PASSES, _PASSES, _FINEST_PASSES = 4, 3, 2
_THIN_TRIES = 48


@dataclass(frozen=True, eq=False)
class Choice:
    """Where in the atlas each pixel of a hole comes from."""

    pixels: np.ndarray  # (n, 2), in the crop
    places: np.ndarray  # (n, layers, 2)
    weights: np.ndarray  # (n, layers)


class _Level:
    def __init__(
        self,
        canvas: np.ndarray,
        known: np.ndarray,
        hole: np.ndarray,
        source: Source,
        scale: float,
    ) -> None:
        # A patch takes part if the hole reaches past its outermost ring of pixels.
        touched = dilate(hole, 2)
        touched = touched[3:-4] | touched[4:-3]
        touched = (touched[:, 3:-4] | touched[:, 4:-3])[::STRIDE, ::STRIDE]
        corners = _places_of(touched) * STRIDE
        lattice = np.full(touched.shape, -1, np.int32)
        lattice[touched] = np.arange(len(corners))
        self.source, self.pixels = source, _places_of(hole)
        self.target = Target(canvas, known * (HEAVIEST * _EACH_BYTE), corners, lattice)
        self.matches = Matches(np.full(corners.shape, -1), np.zeros((len(corners), 4), np.float32))

        depth = depths(known.view(np.uint8), 1e4) * ~known
        ys, xs = corners.T
        self.depths = (
            depth[ys + 2, xs + 2] + depth[ys + 2, xs + 5] + depth[ys + 5, xs + 2] + depth[ys + 5, xs + 5]
        ) / 4
        self._pull = np.maximum(_SAY_PER_DEPTH ** (self.depths * scale), 1e-18)
        trust = _GUESS_TRUST * _TRUST_PER_DEPTH ** ((depth[*self.pixels.T] - 1) * scale)
        self._guess_trust = np.maximum(np.rint(trust), 1).astype(np.uint32) * _EACH_BYTE

    def inherit(self, coarse: "_Level") -> None:
        """Start each patch as the middle of the coarser patch that covers it."""
        corners = self.target.corners
        parents = coarse.target.lattice[*((corners // 2 - 1) // STRIDE).T]
        self.matches.corners[:] = corners + 2 * (coarse.matches.corners - coarse.target.corners)[parents]
        self.matches.fits[:] = coarse.matches.fits[parents]

    def iterate(self, backwards: bool, use_tree: bool, seed: int, run: Run) -> None:
        target, source, matches, say = self.target, self.source, self.matches, self._say()
        run.map(
            lambda part: vote(target, source.proxy, matches, say, self.pixels[part]),
            _chunks(len(self.pixels), _PIXELS),
        )
        target.trust[*self.pixels.T] = self._guess_trust
        before = matches.corners.copy()
        run.map(
            lambda part: improve(
                target, source, matches, before, (part.start, part.stop), backwards, _TRIES, use_tree, seed
            ),
            _chunks(len(before), _PATCHES),
        )

    def choice(self, run: Run) -> Choice:
        count, say = len(self.pixels), self._say()
        made = Choice(self.pixels, np.empty((count, 2, 2), np.int32), np.empty((count, 2), np.uint16))
        run.map(
            lambda part: choose(
                self.target,
                self.matches.corners,
                say,
                made.pixels[part],
                made.places[part],
                made.weights[part],
            ),
            _chunks(count, _PIXELS),
        )
        return made

    def _say(self) -> np.ndarray:
        return (self._pull / (self.matches.fits[:, 3] + 4) ** 2).astype(np.float32)


def search(
    proxy: np.ndarray, known: np.ndarray, hole: np.ndarray, sources: list[Source], thin: bool, run: Run
) -> Choice:
    """Match the `hole` of a crop to `sources`, one per level. The crop has a margin of a coarsest patch."""
    crops = [(proxy, known, hole)]
    for _ in sources[1:]:
        proxy, known, hole = halved(proxy), all_of_four(known), ~all_of_four(~hole)
        crops.append((proxy, known, hole))
    top = len(sources) - 1

    level = _Level(*crops[top], sources[top], 1.0)
    order = np.argsort(level.depths, kind="stable")
    # Every patch of a thin hole sees both of its banks, and guesses would only mislead it.
    pending, tries = (np.zeros_like(hole), _THIN_TRIES) if thin else (hole.copy(), _FIRST_TRIES)
    peel(
        level.target,
        level.source,
        level.matches,
        order,
        pending,
        int(_GUESS_TRUST // 2 * _EACH_BYTE),
        tries,
        run.seed,
    )
    for number in range(top, -1, -1):
        if number < top:
            coarse, level = level, _Level(*crops[number], sources[number], 2.0 ** (number - top))
            level.inherit(coarse)
        passes = _COARSEST_PASSES if number == top and not thin else _PASSES if number else _FINEST_PASSES
        for each in range(passes):
            level.iterate(each % 2 == 1, len(level.source.nodes) > 1, subseed(run.seed, number, each), run)
            run.report((1 + 3 * (each + 1) / passes) / 4 ** (number + 1), "Filling")
    return level.choice(run)


def _places_of(mask: np.ndarray) -> np.ndarray:
    return np.stack(np.divmod(np.flatnonzero(mask), mask.shape[1]), 1)


def _chunks(count: int, size: int) -> list[slice]:
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]
