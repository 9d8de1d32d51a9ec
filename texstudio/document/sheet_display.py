"""What the screen shows of a photo under repair, as copies that the drawing thread may keep."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from texstudio.core.boxes import Box, Shape, bands, merged, pixel_count, shape_of, whole
from texstudio.core.settings import Settings
from texstudio.document.patience import Estimate
from texstudio.document.retouching import Retouching
from texstudio.document.sheet import Mask, Sheet
from texstudio.files.colour import to_display

Piece = tuple[Box, np.ndarray]  # uint8 RGBA

# Magenta and green-blue stay apart under colour blindness. Later ones are drawn on top.
_TINTS: dict[Mask, tuple[int, ...]] = {"sampling": (0, 200, 170, 85), "marks": (255, 40, 130, 150)}
_MOST_IN_PIECES = 2**20  # pixels; beyond that, swapping a whole layer in stalls the window less


@dataclass(frozen=True)
class SheetSnapshot:
    name: str
    shape: Shape
    pieces: dict[str, list[Piece]]  # what changed in the layers "before", "after" and "tint"
    has_marks: bool
    has_tint: bool
    method: Settings
    estimate: Estimate | None  # of healing the marks by a slow method
    undo_name: str | None
    redo_name: str | None
    modified: bool


def take_sheet_snapshot(document: Retouching) -> SheetSnapshot:
    sheet, history, changes = document.sheet, document.history, document.take_changes()

    def pieces(draw: Callable[[Box], np.ndarray], *planes: str) -> list[Piece]:
        boxes = merged([box for plane, box in changes or () if plane in planes])
        if changes is None or sum(map(pixel_count, boxes)) > _MOST_IN_PIECES:
            boxes = [whole(sheet.shape)]
        return [(box, draw(box)) for box in boxes]

    has_marks = bool(sheet.marks.any())
    return SheetSnapshot(
        sheet.name,
        sheet.shape,
        {
            "before": pieces(lambda _: _before(sheet)),
            "after": pieces(lambda box: _shown(sheet.image[box], sheet), "image"),
            "tint": pieces(partial(_tint, document), *_TINTS),
        },
        has_marks,
        has_marks or document.wet is not None or bool(sheet.sampling.any()),
        document.method,
        document.marks_estimate,
        history.undo_name,
        history.redo_name,
        history.modified,
    )


def _shown(pixels: np.ndarray, sheet: Sheet) -> np.ndarray:
    shown = np.empty((*pixels.shape[:2], 4), np.uint8)
    for rows in bands(pixels.shape):  # so that a deep photo is never all in floats at once
        shown[rows] = to_display(pixels[rows], sheet.original.profile)
    return shown


def _before(sheet: Sheet) -> np.ndarray:
    before = np.zeros((*sheet.shape, 4), np.uint8)
    before[sheet.original_box] = _shown(sheet.original.pixels, sheet)
    return before


def _tint(document: Retouching, box: Box) -> np.ndarray:
    tint, wet = np.zeros((*shape_of(box), 4), np.uint8), document.wet
    for name, colour in _TINTS.items():
        mask = getattr(document.sheet, name)[box]
        if wet is not None and wet.colour is None and wet.mask == name:
            mask = np.where(wet.covered(box), wet.value, mask)
        np.copyto(tint.view(np.uint32)[..., 0], np.array(colour, np.uint8).view(np.uint32), where=mask)
    if wet is not None and wet.colour is not None:
        touched = wet.coverage[box] > 0
        tint[touched, :3] = wet.colour
        tint[touched, 3] = wet.coverage[box][touched] * 0.6
    return tint
