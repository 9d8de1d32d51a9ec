"""The repairs that need no engine: cloning, and taking out specks, a stain or the paper's pattern."""

import numpy as np

from texstudio.core.boxes import corner, grown, moved
from texstudio.core.errors import InputError
from texstudio.core.run import Report
from texstudio.document.areas import Area, area_of
from texstudio.document.history import Step
from texstudio.document.repair.editor import PhotoEditor
from texstudio.document.repair.repairs import Repair
from texstudio.jobs.repair import restoring
from texstudio.jobs.repair.cloning import copy_for
from texstudio.restoration.cropping import box_round
from texstudio.restoration.shifts import Shift
from texstudio.restoration.specks import without_specks


def clone(editor: PhotoEditor, stroke: Area, shift: Shift, heal: bool, opacity: int = 100) -> None:
    """`stroke` is soft. What it would take from outside the photo is left as it is."""
    area = stroke.where(shift.reaches(stroke.box, editor.photo.shape))
    if not area.mask.any():
        raise InputError("The source of that stroke lies outside the photo. Alt-click another.")
    copy = copy_for(editor.photo.image, area.box, area.mask, shift, heal)
    editor.lay(Step("Clone"), "clone", Area(area.box, stroke.mask * area.mask), copy, opacity=opacity)


def remove_specks(editor: PhotoEditor, stroke: Area, size: int) -> bool:
    """Of up to `size` pixels across, unless they are protected. Returns whether there were any."""
    photo = editor.photo
    box = grown(stroke.box, 4 * size + 8, photo.shape)
    specks, cleaned = without_specks(photo.image[box], size)
    specks &= stroke.spread(photo.shape)[box] & ~photo.protected[box]
    if specks.any():
        editor.lay(Step("Remove Specks"), "specks", Area(box, specks), cleaned)
    return bool(specks.any())


def lift_stain(editor: PhotoEditor, stroke: Area | None = None, progress: Report = None) -> bool:
    """Under a stroke, or else under the marks. Returns whether there was any."""
    photo, step, area = editor.photo, Step("Lift Stain"), stroke or editor.marked()
    box = restoring.surround_of(area.box, photo.shape)
    lifted = restoring.remove_stain(photo.image[box], area.spread(photo.shape)[box], progress=progress)
    lifted = lifted[moved(area.box, -box[0].start, -box[1].start)]
    if np.array_equal(lifted, editor.at("image", area)):
        return False
    editor.lay(step, "stain", area, lifted)
    if stroke is None:
        editor.unmark(step, area)
    return True


def remove_pattern(editor: PhotoEditor, progress: Report = None) -> bool:
    """Within the crop, and in place of any earlier try. Returns whether there was one."""
    photo, step = editor.photo, Step("Remove Pattern")
    earlier: list[Repair] = photo.of_kind("pattern")
    box = box_round(photo.crop or ((0, 0), photo.shape), photo.shape)
    image = photo.without(earlier)[box]
    plain = restoring.descreen(image, progress=progress)
    is_changed = np.atleast_3d(plain != image).max(axis=2) & ~photo.protected[box]
    if (area := area_of(is_changed, corner(box))) is None:
        return False
    for each in earlier:
        editor.exchange(step, each)
    editor.lay(step, "pattern", area, plain[moved(area.box, -box[0].start, -box[1].start)])
    return True
