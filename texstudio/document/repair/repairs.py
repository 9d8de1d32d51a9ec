"""One repair, and the picture that a list of them makes.

A repair holds only the pixels that it covers, by their places in the flattened canvas. So a thousand specks
all over a large scan are one small repair, and changing it costs by their area and not by the scan's.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from texstudio.core.boxes import Box, corner, moved, shape_of
from texstudio.core.images import rounded
from texstudio.document.areas import Area, part_at
from texstudio.imaging.blending import blend
from texstudio.materials.material import Material

Kind = Literal["heal", "specks", "stain", "clone", "replace", "pattern", "extend", "tileable", "levelling"]
Pixel = tuple[int, int]

KINDS: tuple[Kind, ...] = get_args(Kind)
FULL = 255  # the value of a pixel that is wholly marked, or wholly covered
# These hold what they add to the picture, so a change to a repair beneath them shows through.
FILTERS = "stain", "pattern", "levelling"
EVERYWHERE = "pattern", "levelling"  # no click on the photo means one of these
IN_PARTS = "heal", "specks", "stain"  # each hole is a thing of its own

_TITLES = {"pattern": "Paper pattern", "tileable": "Make Tileable", "levelling": "Even tone"}
_CHUNK = 2**20


@dataclass(frozen=True, eq=False)
class Replacement:
    """What a replaced region is grown from. The table covers `box` only."""

    box: Box
    sources: tuple[Material, ...]
    table: np.ndarray
    seed: int = 0
    matte: np.ndarray | None = None  # the marks that it was made from, over `box`, if they were soft
    blur: float = 0
    defringe: bool = False

    def including(self, source: Material) -> "Replacement":
        if source in self.sources:
            return self
        table = np.pad(self.table, ((0, 1), (0, 0), (0, 0)))
        return replace(self, sources=(*self.sources, source), table=table)

    def without_unused(self) -> "Replacement":
        used = [index for index, plane in enumerate(self.table) if plane.any()]
        return replace(self, sources=tuple(self.sources[index] for index in used), table=self.table[used])


@dataclass(frozen=True, eq=False)
class Repair:
    """It is never changed in place, so the history and the window can both hold on to it."""

    number: int
    kind: Kind
    width: int  # of the canvas
    places: np.ndarray  # (n,) int32, rising, and never empty: row * width + column
    pixels: np.ndarray  # (n, channels), in the photo's depth; or for a filter, in `signed` of that
    matte: np.ndarray  # (n,) uint8
    opacity: int = 100
    is_shown: bool = True
    replacement: Replacement | None = None

    @classmethod
    def of(cls, number: int, kind: Kind, area: Area, pixels: np.ndarray, under: np.ndarray) -> "Repair":
        """`area` may be soft, and `pixels` cover its box. `under` is all the picture that it is laid on."""
        is_covered = area.mask.astype(bool, copy=False)
        values = np.atleast_3d(pixels)[is_covered]
        if kind in FILTERS:
            values = values.astype(signed(under.dtype))
            values -= np.atleast_3d(under[area.box])[is_covered]
            np.nan_to_num(values, copy=False, posinf=0, neginf=0)
        is_hard = area.mask.dtype == bool
        matte = np.broadcast_to(np.uint8(FULL), len(values)) if is_hard else area.mask[is_covered]
        return cls(number, kind, under.shape[1], places_of(area, under.shape[1]), values, matte)

    @property
    def title(self) -> str:
        return _TITLES.get(self.kind) or f"{self.kind.capitalize()} {self.number}"

    @property
    def nbytes(self) -> int:
        return self.places.nbytes + self.pixels.nbytes + self.matte.nbytes

    @cached_property
    def box(self) -> Box:
        columns, (top, bottom) = self.places % self.width, (self.places[[0, -1]] // self.width).tolist()
        return slice(top, bottom + 1), slice(int(columns.min()), int(columns.max()) + 1)

    def area(self) -> Area:
        return self.area_of(np.ones(1, bool))

    def area_of(self, values: np.ndarray) -> Area:
        """With one of `values` at each of its pixels."""
        mask, (top, left) = np.zeros(shape_of(self.box), values.dtype), corner(self.box)
        mask[self.places // self.width - top, self.places % self.width - left] = values
        return Area(self.box, mask)

    def within(self, box: Box) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Which of its pixels lie in a box, and their rows and columns there."""
        (rows, columns), width = box, self.width
        first, last = self.places.searchsorted(
            (np.array([rows.start, rows.stop]) * width).clip(0, 2**31 - 1).astype(np.int32)
        )
        down, across = np.divmod(self.places[first:last], width)
        inside = np.flatnonzero((across >= columns.start) & (across < columns.stop))
        return inside + first, down[inside] - rows.start, across[inside] - columns.start

    def part_at(self, pixel: Pixel) -> Area:
        """The hole at one of its pixels. A clone or a replacement is one part, however it is split."""
        area, (top, left) = self.area(), corner(self.box)
        part = part_at(area.mask, (pixel[0] - top, pixel[1] - left)) if self.kind in IN_PARTS else None
        return area if part is None else Area(moved(part.box, top, left), part.mask)

    def shares_of(self, area: Area) -> np.ndarray:
        """The area's value at each of its pixels."""
        own, rows, columns = self.within(area.box)
        shares = np.zeros(len(self.places), area.mask.dtype)
        shares[own] = area.mask[rows, columns]
        return shares

    def only(self, kept: np.ndarray) -> "Repair | None":
        if not kept.any():
            return None
        return replace(self, places=self.places[kept], pixels=self.pixels[kept], matte=self.matte[kept])

    def redrawn(self, area: Area, pixels: np.ndarray) -> "Repair":
        """With other pixels in an area. They cover its box."""
        is_new, values = self.shares_of(area), self.pixels.copy()
        rows, columns = np.divmod(self.places[is_new], self.width)
        values[is_new] = np.atleast_3d(pixels)[rows - area.box[0].start, columns - area.box[1].start]
        return replace(self, pixels=values)

    def over(self, under: np.ndarray, own: np.ndarray | slice) -> np.ndarray:
        """Some of its pixels, laid over (n, channels) others."""
        pixels, matte = self.pixels[own], self.matte[own]
        if self.kind in FILTERS:
            pixels = rounded(pixels + under.astype(np.float32), under.dtype)
        if self.opacity == 100 and matte.min() == FULL:
            return pixels
        fade = (100 * FULL - self.opacity * matte.astype(np.float32)) / np.float32(100 * FULL)
        return blend(pixels[:, None], under[:, None], fade[:, None])[:, 0]


def signed(depth: np.dtype) -> np.dtype:
    """A type that holds the difference of any two values."""
    return np.promote_types(depth, np.int8)


def places_of(area: Area, width: int) -> np.ndarray:
    rows, columns = (np.arange(span.start, span.stop, dtype=np.int32) for span in area.box)
    return (rows[:, None] * np.int32(width) + columns)[area.mask.astype(bool, copy=False)]


def in_chunks(places: np.ndarray) -> Iterator[np.ndarray]:
    """So that a repair of the whole photo is never all in floats at once."""
    return (places[start : start + _CHUNK] for start in range(0, len(places), _CHUNK))


def composed(ground: np.ndarray, places: np.ndarray, repairs: Iterable[Repair]) -> np.ndarray:
    """What shows at some places, in rising order, given the `ground` there. That is written to."""
    for repair in repairs:
        first, stop = places.searchsorted(repair.places[0]), places.searchsorted(repair.places[-1], "right")
        if repair.is_shown and first < stop:
            here, own = _shared(places[first:stop], repair.places)
            if len(here):
                ground[first + here] = repair.over(ground[first + here], own)
    return ground


def repair_near(repairs: Iterable[Repair], pixel: Pixel, reach: int = 0) -> tuple[Repair, Pixel] | None:
    """The nearest that shows, and its nearest pixel. Of several there it is the top one, or else a filter."""
    rows, columns = box = tuple(slice(max(at - reach, 0), at + reach + 1) for at in pixel)
    found = []
    for index, each in enumerate(repairs):
        is_near = all(
            one.start < other.stop and other.start < one.stop
            for one, other in zip(box, each.box, strict=True)
        )
        if is_near and each.is_shown and each.kind not in EVERYWHERE:
            places = np.column_stack(each.within((rows, columns))[1:]) + corner((rows, columns))
            if len(distances := np.square(places - pixel).sum(axis=1)):
                row, column = places[distances.argmin()].tolist()
                found.append(((distances.min(), each.kind in FILTERS, -index), each, (row, column)))
    return min(found)[1:] if found else None


def _shared(one: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where two rising lists hold the same values."""
    if len(one) > len(other):
        there, here = _shared(other, one)
        return here, there
    at = other.searchsorted(one).clip(max=len(other) - 1)
    here = np.flatnonzero(other[at] == one)
    return here, at[here]
