"""A photo under repair: the original, which is never written to, then the repairs, the tone and the crop."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from texstudio.core.boxes import Box, Shape, moved, whole
from texstudio.core.images import as_depth, channels_of, luma, read_only, rounded, white
from texstudio.document.repair.repairs import FILTERS, Kind, Repair, composed, in_chunks
from texstudio.files.colour import convert_profile
from texstudio.files.images import Picture
from texstudio.files.pixels import is_grey, join_alpha, split_alpha
from texstudio.imaging.transforms import Corners
from texstudio.materials.material import Material
from texstudio.restoration.cropping import as_corners
from texstudio.restoration.tone import Tone

Mask = Literal["marks", "sampling", "protected"]
Plane = Literal["image"] | Mask
Line = tuple[tuple[float, float], ...]  # (row, column), as for `fill`: the first pixel's centre is at (0, 0)

MASKS = {"marks": np.uint8, "sampling": bool, "protected": bool}


@dataclass(frozen=True, eq=False)
class Photo:
    name: str
    original: Picture
    image: np.ndarray  # the repairs laid over the original, in its depth and channels. The editor keeps it so
    marks: np.ndarray  # uint8: how much of each pixel is to be replaced next. Healing takes all above 0
    sampling: np.ndarray  # where repairs may copy from; if empty, the engine chooses
    protected: np.ndarray  # where nothing is taken for damage
    repairs: tuple[Repair, ...] = ()  # the lowest first
    tone: Tone = field(default_factory=Tone)
    crop: Corners | None = None
    offset: tuple[int, int] = (0, 0)  # where the original lies, once the photo has been extended
    tile: bool = False
    guides: tuple[Line, ...] = ()
    has_fringe: bool = False  # whether the marks' soft edge was found in the photo, so wants defringing

    @classmethod
    def of(cls, name: str, picture: Picture) -> "Photo":
        original = replace(picture, pixels=read_only(picture.pixels))
        return cls.showing(name, original, picture.pixels.copy())

    @classmethod
    def showing(cls, name: str, original: Picture, image: np.ndarray) -> "Photo":
        """With its masks empty. Pages of zeros that are never written to take no memory."""
        marks, sampling, protected = (np.zeros(image.shape[:2], kind) for kind in MASKS.values())
        return cls(name, original, image, marks, sampling, protected)

    @property
    def shape(self) -> Shape:
        return self.image.shape[0], self.image.shape[1]

    @property
    def original_box(self) -> Box:
        rows, columns = self.original.pixels.shape[:2]
        return moved(whole((rows, columns)), *self.offset)

    @property
    def nbytes(self) -> int:
        return 2 * self.image.nbytes + 2 * self.marks.nbytes + sum(each.nbytes for each in self.repairs)

    @property
    def has_marks(self) -> bool:
        return bool(self.marks.max())  # many times quicker than `any`

    @property
    def has_work(self) -> bool:
        return bool(self.repairs or self.crop or self.has_marks or not self.tone.is_neutral)

    def next_number(self) -> int:
        return max((each.number for each in self.repairs), default=0) + 1

    def numbered(self, number: int) -> Repair | None:
        return next((each for each in self.repairs if each.number == number), None)

    def of_kind(self, *kinds: Kind) -> list[Repair]:
        return [each for each in self.repairs if each.kind in kinds]

    def covered(self, repairs: Sequence[Repair] | None = None) -> np.ndarray:
        """A mask of where these repairs show, or else any."""
        mask = np.zeros(self.shape, bool)
        for each in self.repairs if repairs is None else repairs:
            mask.reshape(-1)[each.places] |= each.is_shown
        return mask

    def values_at(self, places: np.ndarray, repairs: Sequence[Repair]) -> np.ndarray:
        """(n, channels): what these repairs make of the original there. Beyond the original lies black."""
        original = np.atleast_3d(self.original.pixels)
        rows, columns = np.divmod(places, self.shape[1])
        rows, columns = rows - self.offset[0], columns - self.offset[1]
        ground = original[rows.clip(0, len(original) - 1), columns.clip(0, original.shape[1] - 1)]
        if original.shape[:2] != self.shape:
            ground[(rows < 0) | (rows >= len(original)) | (columns < 0) | (columns >= original.shape[1])] = 0
        return composed(ground, places, repairs)

    def without(self, left_out: Collection[Repair]) -> np.ndarray:
        """The image as it would be without some repairs. It is the photo's own if there are none."""
        image = self.image.copy() if left_out else self.image
        kept = [each for each in self.repairs if each not in left_out]
        for places in (chunk for each in left_out for chunk in in_chunks(each.places)):
            flattened(image)[places] = self.values_at(places, kept)
        return image

    def filters_over(self, repair: Repair) -> list[Repair]:
        """What must be left out of the picture that a repair is made from, or it would be filtered twice."""
        return [each for each in self.repairs[self.repairs.index(repair) + 1 :] if each.kind in FILTERS]

    def extended(self, image: np.ndarray, margins: tuple[int, int, int, int]) -> "Photo":
        """With `image` in its place, which is larger by (top, right, bottom, left)."""
        top, left = margins[0], margins[3]
        larger = Photo.showing(self.name, self.original, np.require(image, requirements=["C", "W"]))
        for mask in MASKS:
            getattr(larger, mask)[moved(whole(self.shape), top, left)] = getattr(self, mask)
        return replace(
            larger,
            repairs=tuple(_moved(each, top, left, image.shape[1]) for each in self.repairs),
            tone=self.tone,
            crop=self.crop and as_corners(np.add(self.crop, (top, left))),
            offset=(self.offset[0] + top, self.offset[1] + left),
            guides=tuple(tuple((row + top, column + left) for row, column in line) for line in self.guides),
            has_fringe=self.has_fringe,
        )

    def layer(self) -> np.ndarray:
        """The repairs alone, transparent elsewhere."""
        repaired = self.covered()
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


def flattened(image: np.ndarray) -> np.ndarray:
    """A view of (places, channels)."""
    return image.reshape(-1, channels_of(image))


def _moved(repair: Repair, down: int, right: int, width: int) -> Repair:
    rows, columns = np.divmod(repair.places, repair.width)
    old = repair.replacement
    replacement = old and replace(old, box=moved(old.box, down, right))
    return replace(
        repair, width=width, places=(rows + down) * width + columns + right, replacement=replacement
    )
