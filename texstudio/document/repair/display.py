"""What the screen shows of a photo under repair, as copies that the drawing thread may keep.

A change all over a large photo, such as its tone, first shows as a draft of what is in view. `redraw` then
makes the whole picture, once all is still.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from texstudio.core.boxes import Box, Shape, bands, grown, merged, pixel_count, shape_of, whole
from texstudio.core.images import as_float, luma
from texstudio.core.run import OnProgress, Progress
from texstudio.core.settings import Settings
from texstudio.document.repair import marking, proposals, reworking
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.finishing import finished, toned_picture
from texstudio.document.repair.photo import Line, Mask, Photo
from texstudio.document.repair.repairs import FULL, Repair
from texstudio.document.repair.stroke import PendingStroke
from texstudio.document.slow_runs import Estimate
from texstudio.files.colour import to_display
from texstudio.imaging.transforms import Corners
from texstudio.restoration.shifts import Shift
from texstudio.restoration.tone import STRAIGHT, Tone, toned

Piece = tuple[Box, np.ndarray]  # uint8 RGBA

# Magenta, green-blue and yellow stay apart under colour blindness. Later ones are drawn on top.
_TINTS: dict[Mask, tuple[int, ...]] = {
    "sampling": (0, 200, 170, 85),
    "protected": (255, 220, 0, 85),
    "marks": (255, 40, 130, 150),
}
_MOST_IN_PIECES = 2**20  # pixels; beyond that, swapping a whole raster in stalls the window less
_DRAFT_PIXELS = 2**15, 2**19  # of the whole photo, and of what is in view
_HISTOGRAM_BARS = 64


@dataclass(frozen=True)
class RepairSnapshot:
    name: str
    shape: Shape
    pieces: dict[str, list[Piece]]  # what changed in the rasters "before", "after" and "tint"
    drafts: list[Piece]  # stretched over their boxes, they stand in for "after". Empty if they are no news
    is_drafted: bool
    revision: int
    has_marks: bool
    has_tint: bool
    has_proposal: bool
    has_infrared: bool
    guides: tuple[Line, ...]
    feather: float
    repairs: tuple[Repair, ...]
    chosen: Repair | None  # or only its chosen hole
    tone: Tone
    histogram: np.ndarray | None  # of the greys that the curve is given, if they have changed
    crop: Corners | None
    blur: float | None  # these two are of the chosen replacement, or else of the latest
    defringe: bool
    tile: bool
    method: Settings
    estimate: Estimate | None  # of healing the marks by a slow method
    undo_name: str | None
    redo_name: str | None
    modified: bool


def take_repair_snapshot(document: RepairDocument, in_view: Box | None = None) -> RepairSnapshot:
    """Without `in_view` there are no drafts."""
    photo, history, changes = document.photo, document.history, document.take_changes()

    def changed(*planes: str) -> list[Box]:
        boxes = merged([box for plane, box in changes or () if plane in planes])
        is_all = changes is None or sum(map(pixel_count, boxes)) > _MOST_IN_PIECES
        return [whole(photo.shape)] if is_all else boxes

    def pieces(draw: Callable[[Box], np.ndarray], *planes: str) -> list[Piece]:
        return [(box, draw(box)) for box in changed(*planes)]

    if changes is None:
        document.is_drafted, document.redrawn = False, None
    after, drafts = _after(document, changed("image"), None if changes is None else in_view)
    has_marks, chosen = photo.has_marks, reworking.chosen_part(document)
    is_tinted = document.stroke_in_hand is not None or bool(photo.sampling.any() or photo.protected.any())
    replacements = (each.replacement for each in (chosen, *photo.repairs[::-1]) if each)
    replacement = next(filter(None, replacements), None)
    return RepairSnapshot(
        photo.name,
        photo.shape,
        {
            "before": pieces(lambda _: _before(photo)),
            "after": after,
            "tint": pieces(partial(_tint, document), *_TINTS),
        },
        drafts=drafts,
        is_drafted=document.is_drafted,
        revision=history.revision,
        has_marks=has_marks,
        has_tint=has_marks or is_tinted,
        has_proposal=proposals.is_live(document),
        has_infrared=photo.original.infrared is not None,
        guides=photo.guides,
        feather=marking.feathering(document),
        repairs=photo.repairs,
        chosen=chosen,
        tone=photo.tone,
        histogram=_histogram(photo) if after or drafts else None,
        crop=photo.crop,
        blur=replacement.blur if replacement else None,
        defringe=replacement is not None and replacement.defringe,
        tile=photo.tile,
        method=document.method,
        estimate=document.marks_estimate,
        undo_name=history.undo_name,
        redo_name=history.redo_name,
        modified=history.modified,
    )


def redraw(document: RepairDocument, progress: OnProgress) -> None:
    """Make the picture that a draft stands in for. The next snapshot takes it."""
    photo = document.photo
    shown = np.empty((*photo.shape, 4), np.uint8)
    for rows in bands(photo.shape, 2**18):
        progress(Progress(rows.start / photo.shape[0], "Drawing"))
        shown[rows] = _with_tone(photo.image[rows], photo)
    document.redrawn, document.is_drafted = shown, False


def finished_view(photo: Photo) -> np.ndarray:
    picture = finished(photo)
    return _shown(picture.pixels, picture.profile)


def _after(
    document: RepairDocument, boxes: list[Box], in_view: Box | None
) -> tuple[list[Piece], list[Piece]]:
    """The pieces of the repaired photo that have changed, or else drafts."""
    photo, everything = document.photo, whole(document.photo.shape)
    if (redrawn := document.redrawn) is not None:
        document.redrawn = None
        return [(everything, redrawn)], []
    if not (boxes and in_view and (document.is_drafted or sum(map(pixel_count, boxes)) > _MOST_IN_PIECES)):
        return [(box, _with_tone(photo.image[box], photo)) for box in boxes], []
    document.is_drafted = True
    parts = zip((everything, grown(in_view, 0, photo.shape)), _DRAFT_PIXELS, strict=True)
    return [], [
        (box, _with_tone(_thinned(photo.image[box], most), photo))
        for box, most in parts
        if min(shape_of(box)) > 0
    ]


def _thinned(pixels: np.ndarray, most: int) -> np.ndarray:
    step = math.ceil(math.sqrt(pixels.shape[0] * pixels.shape[1] / most))
    return np.ascontiguousarray(pixels[::step, ::step])


def _histogram(photo: Photo) -> np.ndarray:
    sample = np.nan_to_num(as_float(_thinned(photo.image, 2**13)))
    greys = luma(toned(sample, replace(photo.tone, curve=STRAIGHT))).clip(0, 1)
    return np.histogram(greys, _HISTOGRAM_BARS, (0, 1))[0]


def _with_tone(pixels: np.ndarray, photo: Photo) -> np.ndarray:
    picture = toned_picture(pixels, photo)
    return _shown(picture.pixels, picture.profile)


def _shown(pixels: np.ndarray, profile: bytes | None) -> np.ndarray:
    shown = np.empty((*pixels.shape[:2], 4), np.uint8)
    for rows in bands(pixels.shape):  # so that a deep photo is never all in floats at once
        shown[rows] = to_display(pixels[rows], profile)
    return shown


def _before(photo: Photo) -> np.ndarray:
    before = np.zeros((*photo.shape, 4), np.uint8)
    before[photo.original_box] = _shown(photo.original.pixels, photo.original.profile)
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
        back, original = Shift(-photo.offset[0], -photo.offset[1]), photo.original.pixels
        pixels, exists = back.copy(original, box), back.reaches(box, original.shape)
    else:
        pixels, exists = stroke.shift.copy(photo.image, box), stroke.shift.reaches(box, photo.shape)
    shown = _with_tone(pixels, photo)
    shown[..., 3] = shown[..., 3] / FULL * coverage * exists * stroke.opacity
    return shown
