"""Edits to the edge of the marks."""

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import as_float
from texstudio.core.run import Report
from texstudio.document import areas
from texstudio.document.areas import Area
from texstudio.document.brush import Point
from texstudio.document.history import Step
from texstudio.document.repair.editor import PhotoEditor, Tweak
from texstudio.document.repair.repairs import FULL
from texstudio.imaging.masks import grow_matte
from texstudio.jobs.repair import matting

_FEATHER = "Feather"


def wand(editor: PhotoEditor, at: Point, tolerance: float, value: bool = True) -> None:
    editor.mark(step := Step("Magic Wand"), areas.similar(editor.photo.image, at, tolerance), value)
    if step.changes:
        editor.amend(step, has_fringe=editor.photo.has_marks)


def grow(editor: PhotoEditor, pixels: int) -> None:
    """A negative number shrinks the marks, though not from the photo's edges."""
    step = Step("Grow Marks" if pixels > 0 else "Shrink Marks")
    editor.write_mask(step, grow_matte(editor.photo.marks, pixels))


def feather(editor: PhotoEditor, pixels: float) -> None:
    """In place of a feathering made just before."""
    editor.take_back(step := Tweak(_FEATHER, value=pixels))
    editor.write_mask(step, matting.feather(_matte(editor), pixels))


def feathering(editor: PhotoEditor) -> float:
    """What the next `feather` would take the place of."""
    latest = editor.history.latest
    return latest.value if isinstance(latest, Tweak) and latest.name == _FEATHER else 0


def refine_edge(editor: PhotoEditor, band: Area | int, progress: Report = None) -> None:
    """Within an area, or within so many pixels of the marks' edge."""
    photo, step = editor.photo, Step("Refine Edge")
    where = band.spread(photo.shape) if isinstance(band, Area) else band
    editor.write_mask(step, matting.refine_edge(photo.image, _matte(editor), where, progress=progress))
    if step.changes:
        editor.amend(step, has_fringe=photo.has_marks)


def invert(editor: PhotoEditor) -> None:
    editor.set_mask("Invert", FULL - editor.photo.marks)


def _matte(editor: PhotoEditor) -> np.ndarray:
    if not editor.photo.has_marks:
        raise InputError("Nothing is marked. Mark the background roughly first, with the lasso or the wand.")
    return as_float(editor.photo.marks)
