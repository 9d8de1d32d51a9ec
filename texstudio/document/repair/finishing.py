"""What comes after the repairs: the tone and the crop. Both stay settings, and are applied on the way out."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np

from texstudio.core.boxes import Shape, grown, moved, whole
from texstudio.core.images import as_float, colours_of
from texstudio.document.history import Step
from texstudio.document.repair.editor import PhotoEditor
from texstudio.document.repair.photo import Photo
from texstudio.document.repair.repairs import Pixel
from texstudio.files.colour import convert_profile
from texstudio.files.images import Picture
from texstudio.files.pixels import is_grey, to_colour
from texstudio.imaging.transforms import Corners
from texstudio.jobs.repair.restoring import fading_of
from texstudio.restoration.cropping import Crop, check_crop, corners_of
from texstudio.restoration.tone import SEPIA, Tone, toned

Picker = Literal["black", "grey", "white"]

_PICKED_REACH = 2  # pixels round a picked one, so that grain does not count


def set_tone(editor: PhotoEditor, name: str, **changes: Any) -> None:
    """Moves of one control, one after another, are one step."""
    photo = editor.photo
    if changes.get("unfade") and photo.tone.fading is None:
        changes["fading"] = fading_of(photo.image, photo.crop)[0]
    editor.amend(editor.tweak(name), tone=replace(photo.tone, **changes))


def unfade(editor: PhotoEditor) -> bool:
    """Measure the fading within the crop, and undo it. Returns whether there was any."""
    photo = editor.photo
    fading, amount = fading_of(photo.image, photo.crop)
    if amount:
        editor.amend(Step("Undo Fading"), tone=replace(photo.tone, fading=fading, unfade=amount))
    return amount > 0


def pick(editor: PhotoEditor, picker: Picker, pixel: Pixel) -> None:
    """The colour at a pixel is to be black, a neutral grey, or white."""
    photo = editor.photo
    near = photo.image[grown(moved(whole((1, 1)), *pixel), _PICKED_REACH, photo.shape)]
    colour = np.median(np.nan_to_num(as_float(colours_of(near))), axis=(0, 1))
    picked: dict[str, Any] = {picker: tuple(np.resize(colour, 3).tolist())}
    editor.amend(Step(f"Pick {picker.capitalize()}"), tone=replace(photo.tone, **picked))


def reset_tone(editor: PhotoEditor) -> None:
    editor.amend(Step("Reset Tone"), tone=Tone())


def set_crop(editor: PhotoEditor, corners: Corners | None, step: Step | None = None) -> None:
    shape = editor.photo.shape
    is_all = corners is None or check_crop(corners, shape) == corners_of(whole(shape))
    editor.amend(step or Step("Crop"), crop=None if is_all else corners)


def finished(photo: Photo) -> Picture:
    """As it is handed over. Its pixels may be the photo's own, which the next edit changes."""
    return toned_picture(Crop(photo.crop, photo.shape).of(photo.image) if photo.crop else photo.image, photo)


def finished_shape(photo: Photo) -> Shape:
    return Crop(photo.crop, photo.shape).shape if photo.crop else photo.shape


def toned_picture(pixels: np.ndarray, photo: Photo) -> Picture:
    picture = ready_for_tone(pixels, photo)
    return replace(picture, pixels=toned(picture.pixels, photo.tone))


def ready_for_tone(pixels: np.ndarray, photo: Photo) -> Picture:
    """Some of the photo's pixels, with its tags. A grey scan needs three channels to become sepia."""
    picture = replace(photo.original, pixels=pixels, notes=(), infrared=None)
    if photo.tone.colour == SEPIA and is_grey(pixels):
        return replace(
            picture, pixels=to_colour(convert_profile(pixels, picture.profile, None)), profile=None
        )
    return picture
