"""Tiles whose corners each have a terrain (Lagae and Dutré, An Alternative for Wang Tiles, 2006).

Each terrain is a tile that wraps. Near an edge, all that decides a pixel depends on that edge's two corners
alone: the shares, their noise, the terrains' relief, and the centre of any stone that crosses. So a tile is
worked out with a margin that is just what any neighbour would show there.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from texstudio.core.boxes import Shape, framed
from texstudio.core.hashing import subseed
from texstudio.core.images import as_depth, as_float
from texstudio.materials import normals
from texstudio.materials.material import HEIGHT, NORMAL
from texstudio.tiles.bundles import COLOUR, Bundle, blended, broad, shape_of
from texstudio.tiles.loops import border, depth_in
from texstudio.tiles.stones import Stones
from texstudio.tiles.tile_set import Corners
from texstudio.tiles.variants import shared_width

_BOTH = True, True
_MARGIN = 2  # pixels: one for the feather, and one for its slope
_LEVEL = 0.1  # of the side: this near an edge, the shares do not change across it
# A terrain takes a pixel where the log of its odds, plus these times deviations, is above 0.
_WANDER = 0.55  # of broad noise
_RELIEF = 0.45  # of its own height
_GAPS = 0.5  # deviations below its mean: at a stony terrain's very edge, what lies lower gives way
_MOST_WAVES = 12
_STEEPEST = 1.0  # the slope that a step between terrains may add to the normals


class Ground(NamedTuple):
    """One variant of a terrain. All but its bundle has the margin."""

    bundle: Bundle
    relief: np.ndarray  # in deviations
    is_stone: np.ndarray
    steps: np.ndarray  # to the place where each pixel asks about the shares


def grounds_of(bundles: Sequence[Bundle], stones: Sequence[Stones]) -> list[Ground]:
    """For the variants of one terrain. At the borders, and in stones that cross, the first decides."""
    shape, grounds = shape_of(bundles[0]), []
    width = max(shared_width(shape), _MARGIN + 1)
    band = border(shape, _BOTH, width)
    crosses = np.isin(stones[0].labels, stones[0].labels[band]) & (stones[0].labels > 0)
    own = [
        (_relief(bundle), each.labels > 0, _steps_held(each, width))
        for bundle, each in zip(bundles, stones, strict=True)
    ]
    for bundle, planes in zip(bundles, own, strict=True):
        is_shared = band | (crosses & (bundle[COLOUR] == bundles[0][COLOUR]).all(2))
        for plane, first in zip(planes, own[0], strict=True):
            plane[is_shared] = first[is_shared]
        grounds.append(Ground(bundle, *(framed(each, _MARGIN, _BOTH) for each in planes)))
    return grounds


def seated(terrains: Sequence[Sequence[Bundle]], depths: Sequence[float], is_stony: Sequence[bool]) -> float:
    """Put the heights on one scale, in place, so that terrains meet level. Returns what its range spans.

    `depths` are what their own ranges span. Stones stand a little proud of the others.
    """
    heights = []
    for bundles, depth, has_stones in zip(terrains, depths, is_stony, strict=True):
        planes = [as_float(bundle[HEIGHT][..., :1]) * np.float32(depth) for bundle in bundles]
        level = planes[0].mean() - _GAPS * has_stones * planes[0].std()
        heights += [(bundle, plane - level) for bundle, plane in zip(bundles, planes, strict=True)]
    low, high = min(plane.min() for _, plane in heights), max(plane.max() for _, plane in heights)
    span = max(float(high - low), 1e-3)
    for bundle, plane in heights:
        bundle[HEIGHT] = as_depth((plane - low) / np.float32(span), np.uint16)
    return span


@dataclass(frozen=True, eq=False)
class Terrains:
    grounds: Sequence[Sequence[Ground]]  # the variants of each terrain
    order: Sequence[int]  # the boldest first, which gets the first choice
    depth: float  # in pixels, of the heights' range
    directx: bool
    is_pixel_art: bool
    seed: int

    def tile(self, corners: Corners, variant: int) -> Bundle:
        present = [each for each in self.order if each in corners]
        if len(present) == 1:
            return self.grounds[present[0]][variant].bundle
        rng = np.random.default_rng(subseed(self.seed, *corners, variant))
        turn = subseed(self.seed, *corners) + variant
        grounds = [self.grounds[each][(turn + each) % len(self.grounds[each])] for each in present]
        labels = self._labels(corners, present, grounds, rng)
        weights = [(labels == index).astype(np.float32) for index in range(len(present))]
        if not self.is_pixel_art:
            weights = [_feathered(each) for each in weights]
        inside = np.s_[_MARGIN:-_MARGIN, _MARGIN:-_MARGIN]
        bundles = [each.bundle for each in grounds]
        made = blended(bundles, [each[inside] for each in weights])
        if NORMAL in made and not self.is_pixel_art:
            self._add_steps(made[NORMAL], bundles, [normals.slopes(each)[inside] for each in weights])
        return made

    def _labels(
        self, corners: Corners, present: list[int], grounds: list[Ground], rng: np.random.Generator
    ) -> np.ndarray:
        """Each terrain in turn takes what it wins against those after it. The last gets the rest."""
        shape = shape_of(grounds[0].bundle)
        places = np.moveaxis(np.indices(grounds[0].relief.shape, np.int32), 0, -1) - _MARGIN
        labels, asked = np.full(places.shape[:2], len(present) - 1), places.copy()
        is_open = np.ones(labels.shape, bool)
        for index, (terrain, ground) in enumerate(zip(present[:-1], grounds, strict=False)):
            noise, rivals = self._noise(terrain, shape, rng), present[index + 1 :]
            odds = _odds(corners, terrain, rivals, asked, noise)
            wins = odds + _RELIEF * ground.relief > 0
            if ground.is_stone.any():
                centres = places + ground.steps
                at_centre = _odds(corners, terrain, rivals, centres, noise)
                # A stone stays or goes whole, unless no rival is here to take its place.
                is_whole = ground.is_stone & ~np.isnan(at_centre)
                stands = (at_centre > 0) & (ground.relief > -_GAPS - np.fmax(odds, 0))
                wins = np.where(is_whole, stands, wins)
                np.copyto(asked, centres, where=(is_whole & (odds == np.inf))[..., None])
            labels[is_open & wins] = index
            is_open &= ~wins
        return labels

    def _noise(self, terrain: int, shape: Shape, rng: np.random.Generator) -> np.ndarray:
        """The terrain's own at the edges, and this tile's own in the middle."""
        shared = _smooth_noise(shape, np.random.default_rng(subseed(self.seed, "edges", terrain)))
        inward = depth_in(shape, _BOTH) - max(_LEVEL, _MARGIN / min(shape))
        angle = np.pi / 2 * (inward / _LEVEL).clip(0, 1).astype(np.float32)
        return np.cos(angle) * shared + np.sin(angle) * _smooth_noise(shape, rng)

    def _add_steps(self, normal: np.ndarray, bundles: list[Bundle], slopes: list[np.ndarray]) -> None:
        """Tilt the normals, in place, by the step in height from one terrain to the next."""
        at = np.nonzero(np.any([each.any(2) for each in slopes], 0))
        rises = [
            slope[at] * as_float(bundle[HEIGHT][at]) for bundle, slope in zip(bundles, slopes, strict=True)
        ]
        step = (self.depth * np.sum(rises, 0)).clip(-_STEEPEST, _STEEPEST)
        leans = normals.leans(normal[at], self.directx) - step
        vectors = np.column_stack([leans[:, ::-1], np.ones(len(leans), np.float32)])
        normal[at[0], at[1], :3] = normals.encode(vectors, self.directx, normal.dtype)


def _odds(
    corners: Corners, terrain: int, rivals: list[int], places: np.ndarray, noise: np.ndarray
) -> np.ndarray:
    """The log of a terrain's share over its rivals', with noise. NaN where none of them has any."""
    (rows, columns), ys, xs = noise.shape, places[..., 0], places[..., 1]
    down, right = _across(ys, rows), _across(xs, columns)
    shares = (1 - down) * (1 - right), (1 - down) * right, down * right, down * (1 - right)
    own, theirs = (
        sum((share for share, corner in zip(shares, corners, strict=True) if corner in side), np.float32(0))
        for side in ([terrain], rivals)
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        odds: np.ndarray = np.log(own / theirs) + _WANDER * noise[ys % rows, xs % columns]
    return odds


def _across(places: np.ndarray, side: int) -> np.ndarray:
    """From 0 at one edge to 1 at the other, and level near each."""
    level = _level(side)
    return ((places - level) / np.float32(side - 1 - 2 * level)).astype(np.float32).clip(0, 1)


def _level(side: int) -> int:
    """The last pixel from an edge at which nothing has begun to change."""
    return max(_MARGIN, int(_LEVEL * side))


def _steps_held(stones: Stones, width: int) -> np.ndarray:
    """To the centres, but a stone on a border is held to have its centre where the shares are level."""
    steps = stones.steps.copy()
    for axis, side in enumerate(stones.labels.shape):
        edges = np.take(stones.labels, np.arange(-width, width), axis)
        pixels = np.expand_dims(np.arange(side), 1 - axis)
        edge = np.where(2 * pixels < side, 0, side)
        held = (pixels + steps[..., axis]).clip(edge - 1 - _level(side), edge + _level(side)) - pixels
        np.copyto(steps[..., axis], held, where=np.isin(stones.labels, edges) & (stones.labels > 0))
    return steps


def _relief(bundle: Bundle) -> np.ndarray:
    height = as_float(bundle[HEIGHT][..., :1])
    detail = (height - broad(height, min(height.shape[:2]) / 12))[..., 0]
    detail = scipy.ndimage.gaussian_filter(detail, min(detail.shape) / 300, mode="wrap")
    return detail / np.float32(detail.std() + 1e-4)


def _smooth_noise(shape: Shape, rng: np.random.Generator) -> np.ndarray:
    """It tiles, has a deviation of 1, and has from two to a dozen waves to a side."""
    counts = np.arange(-_MOST_WAVES, _MOST_WAVES + 1)
    waves = np.hypot.outer(counts, counts)
    strengths = (waves > 1.5) * np.exp(-waves / 6) / np.maximum(waves, 1)
    amounts = (
        strengths * np.exp(2j * np.pi * rng.random(waves.shape)) / np.sqrt(np.square(strengths).sum() / 2)
    )
    down, across = (np.exp(2j * np.pi * np.outer(np.arange(side) / side, counts)) for side in shape)
    noise: np.ndarray = (down @ amounts @ across.T).real.astype(np.float32)
    return noise


def _feathered(mask: np.ndarray) -> np.ndarray:
    """These weights are exact in binary, so a pixel well inside keeps exactly 1."""
    for axis in 0, 1:
        mask = scipy.ndimage.correlate1d(mask, [0.25, 0.5, 0.25], axis)
    return mask
