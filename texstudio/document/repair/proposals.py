"""Find Damage's proposal, which follows its settings while a person drops marks and protects places."""

from dataclasses import dataclass, replace

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import colours_of
from texstudio.core.run import Report
from texstudio.document.areas import Area, area_of, part_at, polygon
from texstudio.document.brush import Point
from texstudio.document.history import Step
from texstudio.document.repair.damage_settings import DamageSettings
from texstudio.document.repair.editor import PhotoEditor
from texstudio.document.repair.repairs import FULL, Pixel
from texstudio.jobs.repair.damage import damage_from, damage_within, survey_damage

_FIND = "Find Damage"


@dataclass(eq=False)
class _Proposal(Step):
    """A step after which the marks can be proposed afresh, and nothing that was done by hand be lost."""

    by_hand: Area | None = None  # the marks from before the search
    dropped: tuple[Pixel, ...] = ()  # one pixel of each, since a mark's size follows the settings


def is_live(editor: PhotoEditor) -> bool:
    return isinstance(editor.history.latest, _Proposal)


def find_damage(editor: PhotoEditor, settings: DamageSettings, progress: Report = None) -> bool:
    """Mark it, in place of a live proposal. Returns whether there was any."""
    photo, keywords = editor.photo, settings.keywords()
    infrared = photo.original.infrared if settings.infrared else None
    if editor.survey is None or editor.survey[0] is not infrared:
        image = photo.image if infrared is None else photo.original.pixels
        editor.survey = infrared, survey_damage(image, infrared=infrared, progress=progress)
    box = np.s_[:, :] if infrared is None else photo.original_box
    found = np.zeros(photo.shape, bool)
    found[box] = damage_from(
        editor.survey[1], **keywords, max_width=settings.max_width, protect=photo.protected[box]
    )
    if infrared is not None:  # it still shows the dust that has been healed
        found &= ~photo.covered(photo.of_kind("heal", "specks", "clone", "replace"))
    if photo.crop and (kept := polygon(photo.shape, [Point(*each) for each in photo.crop])):
        found &= kept.spread(photo.shape)

    latest = editor.history.latest
    if isinstance(latest, _Proposal):
        step = _Proposal(_FIND, by_hand=latest.by_hand, dropped=latest.dropped)
        if latest.name == _FIND:
            editor.history.undo()
    else:
        step = _Proposal(_FIND, by_hand=area_of(photo.marks))
    for pixel in step.dropped:
        if mark := part_at(found, pixel):
            found[mark.box] &= ~mark.mask
    marks = found * np.uint8(FULL)
    if by_hand := step.by_hand:
        np.maximum(marks[by_hand.box], by_hand.mask, out=marks[by_hand.box])
    editor.write_mask(step, marks)
    if not step.changes:  # an empty proposal is a step too, for the next to replace
        editor.swap(step, editor.photo)
    return bool(found.any())


def drop(editor: PhotoEditor, pixel: Pixel) -> None:
    """Unmark all of the mark at a pixel. No other sensitivity brings it back."""
    mark = part_at(editor.photo.marks, pixel)
    step = _next_step(editor, "Drop Mark", mark)
    if isinstance(step, _Proposal):
        step.dropped += (pixel,)
    editor.mark(step, mark, False)


def protect(editor: PhotoEditor, area: Area | None, value: bool = True) -> None:
    """What is protected is unmarked too."""
    unmarked = area if value else None
    step = _next_step(editor, "Protect" if value else "Unprotect", unmarked)
    editor.mark(step, area, value, "protected")
    editor.mark(step, unmarked, False)


def damage_in(editor: PhotoEditor, stroke: Area, settings: DamageSettings, progress: Report) -> Area | None:
    """What the scratch brush takes. It is None only if all of the stroke is protected."""
    photo = editor.photo
    mask = stroke.spread(photo.shape)
    return area_of(
        damage_within(photo.image, mask, **settings.keywords(), protect=photo.protected, progress=progress)
    )


def set_infrared(editor: PhotoEditor, pixels: np.ndarray, name: str) -> None:
    """From a file of its own. A scanner may write the one plane to all three channels."""
    original = editor.photo.original
    if pixels.shape[:2] != (size := original.pixels.shape[:2]):
        raise InputError(
            f"{name} is {pixels.shape[1]} × {pixels.shape[0]} px but the photo is {size[1]} × {size[0]} px; "
            "give the infrared plane of this very scan."
        )
    infrared = np.ascontiguousarray(colours_of(pixels)[..., 0])
    editor.amend(Step("Import Infrared"), original=replace(original, infrared=infrared))


def _next_step(editor: PhotoEditor, name: str, unmarked: Area | None) -> Step:
    """One that keeps a live proposal live."""
    if not isinstance(latest := editor.history.latest, _Proposal):
        return Step(name)
    by_hand = latest.by_hand
    if by_hand and unmarked:
        by_hand = Area(by_hand.box, by_hand.mask * ~unmarked.spread(editor.photo.shape)[by_hand.box])
    return _Proposal(name, by_hand=by_hand, dropped=latest.dropped)
