"""Changing a repair that has been made, whatever was done since: all of it, or a part."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from texstudio.core.errors import InputError
from texstudio.document.areas import Area
from texstudio.document.history import Step
from texstudio.document.repair.editor import Chosen, PhotoEditor
from texstudio.document.repair.repairs import EVERYWHERE, FULL, Pixel, Repair, repair_near

_OF_THE_BORDERS = "extend", "tileable", "levelling"


def choose(editor: PhotoEditor, pixel: Pixel) -> None:
    """Only the hole at a pixel."""
    editor.chosen = Chosen(_own_repair(editor, pixel).number, pixel)


def chosen_part(editor: PhotoEditor) -> Repair | None:
    """The chosen repair, or only its chosen hole, if that is still there."""
    if editor.chosen is None or (repair := editor.photo.numbered(editor.chosen.number)) is None:
        return None
    return repair if editor.chosen.pixel is None else _part_at(repair, editor.chosen.pixel)


def set_opacity(editor: PhotoEditor, percent: int) -> None:
    """Of what is chosen. One hole of several becomes a repair of its own."""
    if (part := chosen_part(editor)) is None:
        raise InputError("No repair is chosen. Click one first.")
    repair = _changeable(editor, part.number)
    rest = None if part is repair else repair.only(~repair.shares_of(part.area()))
    number = editor.photo.next_number() if rest else repair.number
    if percent != part.opacity:
        editor.exchange(
            editor.tweak("Opacity", number), repair, rest, replace(part, number=number, opacity=percent)
        )
        editor.chosen = Chosen(number)


def set_shown(editor: PhotoEditor, number: int, is_shown: bool) -> None:
    if (repair := _changeable(editor, number)).is_shown != is_shown:
        step = Step(f"{'Show' if is_shown else 'Hide'} {repair.title}")
        editor.exchange(step, repair, replace(repair, is_shown=is_shown))


def delete(editor: PhotoEditor, number: int) -> None:
    repair = _changeable(editor, number)
    editor.exchange(step := Step(f"Delete {repair.title}"), repair)
    if repair.kind == "tileable":
        editor.amend(step, tile=False)


def turn_into_marks(editor: PhotoEditor, number: int) -> None:
    """So that it can be reshaped, and made again in any way."""
    repair, step = _changeable(editor, number), Step("Back to Marks")
    if repair.kind in (*EVERYWHERE, *_OF_THE_BORDERS):
        raise InputError(f"{repair.title} is a change to the whole photo, and was not made from marks.")
    matte, old = repair.matte, repair.replacement
    if old and old.matte is not None:
        matte = np.minimum(matte, repair.shares_of(Area(old.box, old.matte)))
    editor.exchange(step, repair)
    editor.mark(step, repair.area_of(matte))
    if old and old.defringe:
        editor.amend(step, has_fringe=True)


def restore(editor: PhotoEditor, pixel: Pixel) -> None:
    """Take out the hole at a pixel, and leave the rest of its repair."""
    repair = _own_repair(editor, pixel)
    editor.exchange(Step("Restore"), repair, repair.only(~repair.shares_of(repair.part_at(pixel))))


def restore_part(editor: PhotoEditor, stroke: Area) -> bool:
    """Thin every repair, as far as the soft `stroke` covers it. Returns whether there was any.

    The paper's pattern comes back only while its repair is chosen, and then nothing else does.
    """
    step, chosen = Step("Restore Brush"), chosen_part(editor)
    repairs = editor.photo.of_kind("heal", "specks", "stain", "clone", "replace")
    for repair in [chosen] if chosen and chosen.kind == "pattern" else repairs:
        if repair.is_shown and (shares := repair.shares_of(stroke)).any():
            matte = (((FULL - shares).astype(np.uint16) * repair.matte + FULL // 2) // FULL).astype(np.uint8)
            editor.exchange(step, repair, replace(repair, matte=matte).only(matte > 0))
    return bool(step.changes)


@lru_cache(maxsize=1)  # every snapshot asks
def _part_at(repair: Repair, pixel: Pixel) -> Repair | None:
    return repair.only(repair.shares_of(repair.part_at(pixel)))


def _changeable(editor: PhotoEditor, number: int) -> Repair:
    if (repair := editor.photo.numbered(number)) is None:
        raise InputError("That repair is gone. Choose another in the list.")
    if repair.kind == "extend":
        raise InputError("Nothing lies beneath the margins that Extend made. Crop them away instead.")
    return repair


def _own_repair(editor: PhotoEditor, pixel: Pixel) -> Repair:
    if (found := repair_near(editor.photo.repairs, pixel)) is None:
        raise InputError("There is no repair there.")
    if found[0].kind == "tileable":
        raise InputError("Make Tileable changed that, along with the whole photo. Delete it from the list.")
    return _changeable(editor, found[0].number)
