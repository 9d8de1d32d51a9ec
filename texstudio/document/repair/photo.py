"""A photo under repair: the original, which is never written to, and the planes that are edited over it."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from texstudio.core.boxes import Box, Shape, corner, moved, whole
from texstudio.core.errors import InputError
from texstudio.core.images import as_depth, luma, read_only, rounded, white
from texstudio.document.areas import Area, area_of, part_at
from texstudio.files.colour import convert_profile
from texstudio.files.images import Picture
from texstudio.files.pixels import is_grey, join_alpha, split_alpha
from texstudio.materials.material import Material

Mask = Literal["marks", "sampling", "protected"]
Plane = Literal["image", "repairs", "beneath", "fade", "unfaded"] | Mask
Pixel = tuple[int, int]
Line = tuple[tuple[float, float], ...]  # (row, column), as for `fill`: the first pixel's centre is at (0, 0)

FULL = 255  # the value of a pixel that is wholly marked
FLAT_PLANES = {"repairs": np.uint32, "marks": np.uint8, "sampling": bool, "protected": bool, "fade": np.uint8}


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
class Photo:
    name: str
    original: Picture
    image: np.ndarray  # with the repairs, in the original's depth and channels
    repairs: np.ndarray  # uint32: the number of the repair that made each pixel, or 0
    marks: np.ndarray  # uint8: how much of each pixel is to be replaced next. Healing takes all above 0
    sampling: np.ndarray  # where repairs may copy from; if empty, the engine chooses
    protected: np.ndarray  # where nothing is taken for damage
    # For a repair's opacity. Pages of zeros that are never written to take no memory.
    beneath: np.ndarray  # what each repaired pixel showed before its repair
    fade: np.ndarray  # uint8: the percentage of that which shows through
    unfaded: np.ndarray  # the repair itself, where `fade` is not 0
    offset: tuple[int, int] = (0, 0)  # where the original lies, once the photo has been extended
    tile: bool = False
    seam: int = 0  # the number of the repair that Make Tileable made, if any
    replacements: dict[int, Replacement] = field(default_factory=dict)  # by repair number
    clones: frozenset[int] = frozenset()  # the numbers of the clone brush's strokes
    guides: tuple[Line, ...] = ()
    has_fringe: bool = False  # whether the marks' soft edge was found in the photo, so wants defringing

    @classmethod
    def of(cls, name: str, picture: Picture) -> "Photo":
        original = replace(picture, pixels=read_only(picture.pixels))
        return cls.showing(name, original, picture.pixels.copy())

    @classmethod
    def showing(cls, name: str, original: Picture, image: np.ndarray) -> "Photo":
        """With all its other planes empty."""
        planes = {plane: np.zeros(image.shape[:2], kind) for plane, kind in FLAT_PLANES.items()}
        planes |= {plane: np.zeros(image.shape, image.dtype) for plane in ("beneath", "unfaded")}
        return cls(name, original, image, **planes)  # type: ignore[arg-type]

    @property
    def shape(self) -> Shape:
        return self.image.shape[0], self.image.shape[1]

    @property
    def original_box(self) -> Box:
        rows, columns = self.original.pixels.shape[:2]
        return moved(whole((rows, columns)), *self.offset)

    @property
    def nbytes(self) -> int:
        return 3 * self.image.nbytes + self.repairs.nbytes + 2 * self.marks.nbytes

    @property
    def has_marks(self) -> bool:
        return bool(self.marks.max())  # many times quicker than `any`

    def next_number(self) -> int:
        return max([int(self.repairs.max()), self.seam, *self.replacements, *self.clones]) + 1

    def region(self, number: int) -> Area | None:
        """What is left of a replacement, after any later repairs."""
        box = self.replacements[number].box
        return area_of(self.repairs[box] == number, corner(box))

    def repair_at(self, pixel: Pixel | None) -> tuple[int, Area]:
        """The number and place of the repair at a pixel, or else of all of the latest one.

        Holes that were healed together count as separate repairs. A replacement is one, however split.
        """
        number = int(self.repairs.max() if pixel is None else self.repairs[pixel])
        is_whole = number in self.replacements or number in self.clones
        mask = self.repairs == number
        area = part_at(mask, pixel) if pixel and not is_whole else area_of(mask)
        if not number or area is None:
            raise InputError("There is no repair yet. Brush over something first.")
        return number, area

    def extended(self, image: np.ndarray, margins: tuple[int, int, int, int]) -> "Photo":
        """With `image` in its place, which is larger by (top, right, bottom, left)."""
        top, left = margins[0], margins[3]
        larger = Photo.showing(self.name, self.original, np.require(image, requirements=["W"]))
        larger.repairs[:], larger.beneath[:] = self.next_number(), image
        for plane in (*FLAT_PLANES, "beneath", "unfaded"):
            getattr(larger, plane)[moved(whole(self.shape), top, left)] = getattr(self, plane)
        return replace(
            larger,
            offset=(self.offset[0] + top, self.offset[1] + left),
            seam=self.seam,
            replacements={
                number: replace(each, box=moved(each.box, top, left))
                for number, each in self.replacements.items()
            },
            clones=self.clones,
            guides=tuple(tuple((row + top, column + left) for row, column in line) for line in self.guides),
            has_fringe=self.has_fringe,
        )

    def layer(self) -> np.ndarray:
        """The repairs alone, transparent elsewhere."""
        repaired = self.repairs > 0
        colour, alpha = split_alpha(np.atleast_3d(self.image)[repaired][None])
        layer = np.zeros((*self.shape, colour.shape[2] + 1), self.image.dtype)
        layer[repaired, :-1] = colour[0]
        layer[repaired, -1:] = white(layer.dtype) if alpha is None else alpha[0]
        return layer

    def matched(self, source: Material) -> Material:
        """A texture in the photo's profile and depth, and grey if that is: the photo keeps its format."""
        colour = convert_profile(source.colour, source.profile, self.original.profile)
        colour = as_depth(colour, self.image.dtype)
        if is_grey(self.image) and not is_grey(colour):
            grey = rounded(luma(colour), colour.dtype)
            colour = join_alpha(grey[..., None], split_alpha(colour)[1])
        is_same = colour is source.colour and source.profile == self.original.profile
        return source if is_same else replace(source, colour=colour, profile=self.original.profile)
