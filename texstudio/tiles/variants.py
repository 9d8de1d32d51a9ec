"""Variants of a tile. Each keeps the tile's border, in every map, and takes its middle from another picture.

So they meet each other on every side just as the tile meets itself. The two are joined where they differ
least, as in Efros and Freeman's image quilting.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from texstudio.core.boxes import Shape, Wrap
from texstudio.core.images import as_float, colours_of
from texstudio.imaging import transforms
from texstudio.imaging.planes import reduced
from texstudio.materials.material import HEIGHT, NORMAL
from texstudio.tiles.bundles import COLOUR, TONED, Bundle, blended, broad, shape_of, window, with_tones_added
from texstudio.tiles.loops import Loop, border, cheapest_loop, depth_in
from texstudio.tiles.places import RING, Places, blots
from texstudio.tiles.stones import Stones

SMALLEST = 16  # pixels a side
_WORKING_SIDES = 128, 512  # a tile is looked at reduced by four, as far as that leaves it between these
_NEITHER = False, False
# A loop further in is shorter, but leaves more for the variants to share.
_OUTWARD = 30
_ROOM = 1.4  # but that is at most this times the stones to a side, for large ones need room to go round
_STONE = 1.5  # what it costs to cut a stone, where unrelated pixels differ by 2
_FADING = 1 / 12  # of the side: how far a step in tone is spread


class Laid(NamedTuple):
    """A grown picture, and for each pixel a number for the part of the source that it shows."""

    bundle: Bundle
    parts: np.ndarray

    def window(self, corner: Iterable[int], shape: Shape) -> "Laid":
        at = list(corner)
        return Laid(
            {kind: window(each, at, shape) for kind, each in self.bundle.items()},
            window(self.parts, at, shape),
        )


def shared_width(shape: Shape) -> int:
    """The pixels at each border that all variants share, so that they still meet once they are reduced."""
    return max(2, min(shape) // 64)


def with_plain_border(tile: Laid, wrap: Wrap) -> Laid:
    """Rolled so that its borders, which will recur all over a level, run where there is least to notice."""
    shape = shape_of(tile.bundle)
    planes = [
        as_float(colours_of(tile.bundle[kind])) for kind in (COLOUR, HEIGHT, NORMAL) if kind in tile.bundle
    ]
    striking = (blots(planes[0], min(shape)) + blots(planes[0], min(shape) // 4)) / 2

    def plainest(axis: int) -> int:
        costs = scipy.ndimage.gaussian_filter1d(striking.mean(1 - axis), shape[axis] / 20, mode="wrap")
        for plane in planes:  # an edge in the texture that ran along the border would look like a seam
            steps = np.abs(plane - np.roll(plane, 1, axis)).mean((1 - axis, 2)) + 1e-4
            beside = (
                np.minimum(np.roll(steps, 1) + np.roll(steps, -1), np.roll(steps, 2) + np.roll(steps, -2)) / 2
            )
            costs += 8 * np.maximum(steps / beside - 1, 0)
        return int(costs.argmin())

    return tile.window((plainest(axis) * wraps for axis, wraps in enumerate(wrap)), shape)


@dataclass(frozen=True, eq=False)
class Joiner:
    """Gives one tile other middles."""

    base: Bundle
    wrap: Wrap
    is_pixel_art: bool  # nothing is blended or levelled
    stones: Stones | None = None  # of the base, which should not be cut through

    def joined(self, other: Bundle) -> Bundle:
        """With the middle of another bundle of its size, as that lies."""
        ours, theirs = self._features(self.base), self._features(other)
        loop = cheapest_loop(self._costs(ours, theirs), self.wrap, self._clear)
        inside = self._enlarged(loop.inside.astype(np.float32)[..., None])[..., 0]
        if self.is_pixel_art:
            inside = inside.round()
        else:
            other = self._levelled(other, loop)
            inside = (1.2 * scipy.ndimage.gaussian_filter(inside, 0.9) - 0.1).clip(0, 1)
        inside[border(self._shape, self.wrap, shared_width(self._shape))] = 0
        return blended([self.base, other], [1 - inside, inside])

    def from_anywhere(self, parts: np.ndarray, donors: Iterable[Laid]) -> Iterator[Bundle]:
        """A variant from each donor, which tiles as the base does, and may be larger or come up again.

        `parts` are the base's. Each variant shuns what the earlier ones show.
        """
        shown, worn = [self._features(self.base)], np.unique(parts)
        is_middle, last = depth_in(self._shape, self.wrap) > RING, None
        for donor in donors:
            if donor is not last:
                last, places = donor, Places(self._features(donor.bundle), shown[0], self.wrap)
                for each in shown[:-1]:
                    places.shun(each)
            places.shun(shown[-1])
            place = self._best_place(places, shown[0], np.isin(donor.parts, worn))
            chosen = donor.window(self._lined_up(donor.bundle, place), self._shape)
            variant = self.joined(chosen.bundle)
            shown.append(self._features(variant))
            worn = np.union1d(worn, chosen.parts[is_middle])
            yield variant

    @property
    def _shape(self) -> Shape:
        return shape_of(self.base)

    @property
    def _shrink(self) -> int:
        side = math.sqrt(math.prod(self._shape))
        return max(1, min(round(side / np.clip(side / 4, *_WORKING_SIDES)), min(self._shape) // 32))

    @property
    def _clear(self) -> int:
        """In reduced pixels, with room for the feather."""
        return math.ceil(shared_width(self._shape) / self._shrink) + (not self.is_pixel_art)

    def _planes(self, bundle: Bundle) -> Iterator[tuple[np.ndarray, np.ndarray, float]]:
        """What a joint is judged by: each plane, that of the base, and its weight."""
        for kind in COLOUR, HEIGHT, "opacity", "metallic", "emission":
            if kind in bundle:
                count = bundle[kind].shape[2] if kind == COLOUR else 1
                yield from (
                    (bundle[kind][..., at], self.base[kind][..., at], 1 / count) for at in range(count)
                )

    def _features(self, bundle: Bundle) -> np.ndarray:
        """Reduced planes, scaled so that unrelated pixels have a squared distance of about 2."""
        planes, total = [], 0.0
        for plane, base, weight in self._planes(bundle):
            sample = as_float(base[:: self._shrink, :: self._shrink])
            deviation = max(float(sample.std()), 0.02)
            planes.append(
                (reduced(as_float(plane), self._shrink) - sample.mean()) * (weight**0.5 / deviation)
            )
            total += weight * (sample.std() / deviation) ** 2
        return np.dstack(planes) / np.float32(max(total, 1e-3) ** 0.5)

    def _costs(self, ours: np.ndarray, theirs: np.ndarray) -> np.ndarray:
        costs = scipy.ndimage.uniform_filter(np.square(ours - theirs).sum(2), 3).clip(0) + 0.02
        in_stones, pull = self._lie
        return (costs + in_stones) * pull

    @cached_property
    def _lie(self) -> tuple[np.ndarray, np.ndarray]:
        """What is added to the cost of each reduced pixel, and what that is multiplied by."""
        bodies, outward = np.zeros(self._shape, bool), float(_OUTWARD)
        if self.stones is not None and self.stones.labels.any():
            bodies, count = self.stones.bodies, len(np.unique(self.stones.labels))
            outward = min(outward, _ROOM * count**0.5)
        small = _STONE * reduced(bodies, self._shrink)
        return small, 1 + outward * depth_in((small.shape[0], small.shape[1]), self.wrap)

    def _best_place(self, places: Places, ours: np.ndarray, is_worn: np.ndarray) -> np.ndarray:
        def cost(offer: tuple[np.ndarray, float]) -> float:
            costs = self._costs(ours, window(places.features, offer[0].tolist(), ours.shape[:2]))
            loop = cheapest_loop(costs, self.wrap, self._clear, is_rough=True)
            return loop.cost / (8 * sum(costs.shape)) + offer[1]

        return min(places.shortlist(reduced(is_worn, self._shrink)), key=cost)[0] * self._shrink

    def _lined_up(self, donor: Bundle, place: np.ndarray) -> np.ndarray:
        """To the pixel, where the search was reduced. A jog in a line of mortar would show."""
        pixels = np.argwhere(depth_in(self._shape, self.wrap)[::3, ::3] <= RING) * 3
        pixels = pixels[:: len(pixels) // 20_000 + 1]
        wanted = as_float(self.base[COLOUR][*pixels.T])

        def distance(at: np.ndarray) -> float:
            return float(
                np.square(as_float(donor[COLOUR][*((pixels + at) % shape_of(donor)).T]) - wanted).sum()
            )

        last = np.where(self.wrap, np.inf, np.subtract(shape_of(donor), self._shape))
        for step in np.eye(2, dtype=int):
            near = (place + each * step for each in range(1 - self._shrink, self._shrink))
            place = min(
                (each for each in near if (self.wrap | (each >= 0) & (each <= last)).all()), key=distance
            )
        return place

    def _levelled(self, other: Bundle, loop: Loop) -> Bundle:
        """With the broad tones of the base along the loop, and its own further in."""
        reach, made = _FADING * min(loop.line.shape), dict(other)
        nearness = (
            broad(loop.line.astype(np.float32)[..., None], reach, _NEITHER) * reach * math.sqrt(math.tau)
        )
        for kind in other.keys() & TONED:
            steps = as_float(colours_of(self.base[kind])) - as_float(colours_of(other[kind]))
            small = np.dstack([reduced(plane, self._shrink) for plane in np.moveaxis(steps, -1, 0)])
            tones = broad(small, reach, _NEITHER) * nearness.clip(0, 1)
            made[kind] = with_tones_added(other[kind], self._enlarged(tones))
        return made

    def _enlarged(self, small: np.ndarray) -> np.ndarray:
        if self._shrink == 1:
            return small
        large = transforms.resize(
            small, (small.shape[0] * self._shrink, small.shape[1] * self._shrink), "linear"
        )
        return large[: self._shape[0], : self._shape[1]].copy()
