"""Taking over by hand: cloning, bringing the original back, and fading a repair."""

from dataclasses import replace

import numpy as np

from texstudio.core.boxes import Box
from texstudio.core.errors import InputError
from texstudio.core.images import as_float
from texstudio.document.areas import Area, area_of
from texstudio.document.history import Step
from texstudio.document.repair.editor import PhotoEditor, Tweak
from texstudio.document.repair.photo import FULL, Photo, Pixel, Plane, Replacement
from texstudio.imaging.blending import blend
from texstudio.jobs.repair.cloning import copy_for
from texstudio.restoration.shifts import Shift


def clone(editor: PhotoEditor, stroke: Area, shift: Shift, heal: bool) -> None:
    """`stroke` is soft. What it would take from outside the photo is left as it is."""

    photo, step = editor.photo, Step("Clone")
    area = stroke.where(shift.reaches(stroke.box, photo.shape))
    if not area.mask.any():
        raise InputError("The source of that stroke lies outside the photo. Alt-click another.")
    copy, number = copy_for(photo.image, area.box, area.mask, shift, heal), photo.next_number()
    editor.lay(step, area, blend(editor.at("image", area), copy, as_float(stroke.mask)), number)
    editor.amend(step, clones=photo.clones | {number})


def restore(editor: PhotoEditor, pixel: Pixel) -> None:
    """Take out the repair at a pixel, whatever was done since, and show the original there."""
    area = _own_repair(editor.photo, pixel)
    restore_part(editor, Area(area.box, area.mask * np.uint8(FULL)), "Restore")


def restore_part(editor: PhotoEditor, stroke: Area, name: str = "Restore Brush") -> bool:
    """Bring the original back, as far as the soft `stroke` covers each pixel. Returns whether any changed."""
    photo, step = editor.photo, Step(name)
    numbers = editor.at("repairs", stroke)
    original, exists = original_in(photo, stroke.box)
    area = stroke.where(exists & (numbers != 0) & (numbers != photo.seam))
    touched = {number for number in photo.replacements if (numbers[area.mask] == number).any()}
    planes: dict[Plane, Area] = {
        "image": area,
        "beneath": area,
        "unfaded": area.where(editor.at("fade", area)),
    }
    for plane, part in planes.items():
        editor.write(step, plane, part, blend(editor.at(plane, area), original, as_float(stroke.mask)))
    gone = area.where(stroke.mask == FULL)
    editor.write(step, "repairs", gone, 0)
    editor.write(step, "fade", gone.where(editor.at("fade", area)), 0)
    if area.where(stroke.mask < FULL).mask.any():  # so that growing a replacement again keeps the soft rim
        left = FULL - stroke.spread(photo.shape)
        thinned = {number: _thinned(photo.replacements[number], left) for number in touched}
        editor.amend(step, replacements=photo.replacements | thinned)
    return bool(step.changes)


def original_in(photo: Photo, box: Box) -> tuple[np.ndarray, np.ndarray]:
    """The original's pixels in a box of the canvas, and where it has any."""
    shift, pixels = Shift(-photo.offset[0], -photo.offset[1]), photo.original.pixels
    return pixels[shift.sources(box, pixels.shape)], shift.reaches(box, pixels.shape)


def choose(editor: PhotoEditor, pixel: Pixel) -> None:
    editor.choose(_own_repair(editor.photo, pixel), is_whole=False)


def opacity(editor: PhotoEditor) -> int | None:
    """Of the chosen repair, in per cent, if that is still there."""
    photo, chosen = editor.photo, editor.chosen
    return 100 - int(photo.fade[chosen.pixel]) if chosen and photo.repairs[chosen.pixel] else None


def set_opacity(editor: PhotoEditor, percent: int) -> None:
    """Of the chosen repair. What it covered shows through, be that the original or an earlier repair."""
    photo, chosen = editor.photo, editor.chosen
    if chosen is None or opacity(editor) is None:
        raise InputError("No repair is chosen. Click one first.")
    editor.take_back(step := Tweak("Opacity", subject=chosen))
    area = _own_repair(photo, chosen.pixel)
    if chosen.is_whole:
        area = area_of(photo.repairs == photo.repairs[chosen.pixel]) or area
    fade = editor.at("fade", area)
    if (fade[area.mask] != 100 - percent).any():
        pixels = blend(editor.at("image", area), editor.at("unfaded", area), fade > 0)
        editor.write(step, "fade", area, 100 - percent)
        editor.relay(step, area, pixels)


def _own_repair(photo: Photo, pixel: Pixel) -> Area:
    """The repair at a pixel, unless a command on the borders made it."""
    number, area = photo.repair_at(pixel)
    if number == photo.seam:
        raise InputError("Make Tileable changed that, along with the whole photo. Use Undo to take it back.")
    if not area.spread(photo.shape)[photo.original_box].any():
        raise InputError("That lies outside the original photo. Use Undo to take back Extend.")
    return area


def _thinned(replacement: Replacement, left: np.ndarray) -> Replacement:
    share, old = left[replacement.box], replacement.matte
    matte = share.copy() if old is None else np.ceil(old * as_float(share)).astype(np.uint8)
    return replace(replacement, matte=matte)
