"""What the screen shows of a photo under repair, as copies that the drawing thread may keep."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from texstudio.core.boxes import Box, Shape, bands, merged, pixel_count, shape_of, whole
from texstudio.core.settings import Settings
from texstudio.document.repair import marking, proposals, retouching
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.photo import FULL, Line, Mask, Photo
from texstudio.document.repair.stroke import PendingStroke
from texstudio.document.slow_runs import Estimate
from texstudio.files.colour import to_display

Piece = tuple[Box, np.ndarray]  # uint8 RGBA

# Magenta, green-blue and yellow stay apart under colour blindness. Later ones are drawn on top.
_TINTS: dict[Mask, tuple[int, ...]] = {
    "sampling": (0, 200, 170, 85),
    "protected": (255, 220, 0, 85),
    "marks": (255, 40, 130, 150),
}
_MOST_IN_PIECES = 2**20  # pixels; beyond that, swapping a whole raster in stalls the window less


@dataclass(frozen=True)
class RepairSnapshot:
    name: str
    shape: Shape
    pieces: dict[str, list[Piece]]  # what changed in the rasters "before", "after" and "tint"
    has_marks: bool
    has_tint: bool
    has_proposal: bool
    has_infrared: bool
    guides: tuple[Line, ...]
    feather: float
    chosen: Box | None  # the repair that `opacity` is of
    opacity: int | None
    blur: float | None  # these two are of the chosen replacement, or else of the latest
    defringe: bool
    tile: bool
    method: Settings
    estimate: Estimate | None  # of healing the marks by a slow method
    undo_name: str | None
    redo_name: str | None
    modified: bool


def take_repair_snapshot(document: RepairDocument) -> RepairSnapshot:
    photo, history, changes = document.photo, document.history, document.take_changes()

    def pieces(draw: Callable[[Box], np.ndarray], *planes: str) -> list[Piece]:
        boxes = merged([box for plane, box in changes or () if plane in planes])
        if changes is None or sum(map(pixel_count, boxes)) > _MOST_IN_PIECES:
            boxes = [whole(photo.shape)]
        return [(box, draw(box)) for box in boxes]

    has_marks, chosen = photo.has_marks, document.chosen
    is_tinted = document.stroke_in_hand is not None or bool(photo.sampling.any() or photo.protected.any())
    number = int(photo.repairs[chosen.pixel]) if chosen else 0
    replacement = photo.replacements.get(
        number if number in photo.replacements else max([0, *photo.replacements])
    )
    return RepairSnapshot(
        photo.name,
        photo.shape,
        {
            "before": pieces(lambda _: _before(photo)),
            "after": pieces(lambda box: _shown(photo.image[box], photo), "image"),
            "tint": pieces(partial(_tint, document), *_TINTS),
        },
        has_marks=has_marks,
        has_tint=has_marks or is_tinted,
        has_proposal=proposals.is_live(document),
        has_infrared=photo.original.infrared is not None,
        guides=photo.guides,
        feather=marking.feathering(document),
        chosen=chosen.box if chosen and number else None,
        opacity=retouching.opacity(document),
        blur=replacement.blur if replacement else None,
        defringe=replacement is not None and replacement.defringe,
        tile=photo.tile,
        method=document.method,
        estimate=document.marks_estimate,
        undo_name=history.undo_name,
        redo_name=history.redo_name,
        modified=history.modified,
    )


def _shown(pixels: np.ndarray, photo: Photo) -> np.ndarray:
    shown = np.empty((*pixels.shape[:2], 4), np.uint8)
    for rows in bands(pixels.shape):  # so that a deep photo is never all in floats at once
        shown[rows] = to_display(pixels[rows], photo.original.profile)
    return shown


def _before(photo: Photo) -> np.ndarray:
    before = np.zeros((*photo.shape, 4), np.uint8)
    before[photo.original_box] = _shown(photo.original.pixels, photo)
    return before


def _tint(document: RepairDocument, box: Box) -> np.ndarray:
    tint, stroke = np.zeros((*shape_of(box), 4), np.uint8), document.stroke_in_hand
    for name, colour in _TINTS.items():
        mask = getattr(document.photo, name)[box]
        if stroke is not None and stroke.shows_in_mask and stroke.mask == name:
            mask = np.where(stroke.covered(box), np.array(FULL * stroke.value).astype(mask.dtype), mask)
        if mask.max():
            shown, shades = mask.astype(bool, copy=False), _shades(colour, FULL if name == "marks" else 1)
            tint.view(np.uint32)[..., 0][shown] = shades[mask[shown].view(np.uint8)]
    if stroke is not None and not stroke.shows_in_mask:
        touched = stroke.coverage[box] > 0
        tint[touched] = _stroke_colours(document.photo, stroke, box)[touched]
    return tint


def _shades(colour: tuple[int, ...], full: int) -> np.ndarray:
    """A packed colour for each value of a mask."""
    shades = np.tile(np.array(colour, np.uint8), (full + 1, 1))
    shades[:, 3] = np.linspace(0, colour[3], full + 1).round()
    return shades.view(np.uint32)[:, 0]


def _stroke_colours(photo: Photo, stroke: PendingStroke, box: Box) -> np.ndarray:
    coverage = stroke.coverage[box]
    if stroke.colour is not None:
        return np.dstack([np.full((*coverage.shape, 3), stroke.colour), coverage * 0.6]).astype(np.uint8)
    if stroke.shift is None:
        pixels, exists = retouching.original_in(photo, box)
    else:
        pixels = photo.image[stroke.shift.sources(box, photo.shape)]
        exists = stroke.shift.reaches(box, photo.shape)
    shown = _shown(pixels, photo)
    shown[..., 3] = shown[..., 3] / FULL * coverage * exists
    return shown
