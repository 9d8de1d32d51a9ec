"""The repairs of a project up to version 4, which kept planes of the whole photo, as a list."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from texstudio.document.packing import Arrays
from texstudio.document.repair.photo import Photo
from texstudio.document.repair.repairs import FULL, Kind, Repair, Replacement


def listed_repairs(
    photo: Photo, entry: dict[str, Any], arrays: Arrays, part: str, replacements: Mapping[int, Replacement]
) -> tuple[Repair, ...]:
    """Each pixel had the number of its repair, and what that covered. A hole faded alone is parted."""
    plane = arrays[f"{part}/repairs"]
    fades = arrays.get(f"{part}/fade", np.zeros(photo.shape, np.uint8))
    if (plane.dtype, fades.dtype, fades.shape) != (np.uint32, np.uint8, photo.shape) or fades.max() > 100:
        raise ValueError("the repairs and their opacities do not match")
    places = np.flatnonzero(plane).astype(np.int32)
    if not len(places):
        return ()
    ground = photo.values_at(places, ())

    def stored(name: str, count: int) -> np.ndarray:
        if (values := arrays[f"{part}/{name}"]).dtype != ground.dtype:
            raise ValueError("the repairs do not match the photo")
        return values.reshape(count, ground.shape[1]).copy()

    def repair(number: int, kind: Kind, own: np.ndarray, values: np.ndarray) -> Repair:
        return Repair(
            number, kind, photo.shape[1], places[own], values[own], np.full(len(own), FULL, np.uint8)
        )

    numbers, fade, pixels = plane.ravel()[places], fades.ravel()[places], stored("pixels", len(places))
    is_margin = np.ones(photo.shape, bool)
    is_margin[photo.original_box] = False
    is_margin = is_margin.ravel()[places]
    beneath = np.where(is_margin[:, None], pixels, ground)
    if f"{part}/beneath" in arrays:
        beneath = stored("beneath", len(places))
    if fades.any():
        pixels[fade > 0] = stored("unfaded", int(np.count_nonzero(fades)))[plane[fades > 0] > 0]

    kinds: dict[int, Kind] = dict.fromkeys(map(int, entry.get("clones", ())), "clone")
    kinds.update((number, "replace") for number in replacements)
    kinds[int(entry["seam"])] = "tileable"
    repairs: list[Repair] = []
    spare = int(numbers.max()) + 1
    keys = numbers.astype(np.int64) * 101 + fade
    order = keys.argsort(kind="stable")
    is_covered = (beneath != ground).any(axis=1)  # by an earlier repair, of which only this is left
    for own in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        number = int(numbers[own[0]])
        kind = kinds.get(number, "heal")
        if kind == "heal" and is_margin[own].all() and np.array_equal(beneath[own], pixels[own]):
            kind, is_covered[own] = "extend", False
        new = replace(repair(number, kind, own, pixels), opacity=100 - int(fade[own[0]]))
        if repairs and numbers[places.searchsorted(repairs[-1].places[0])] == number:
            new, spare = replace(new, number=spare), spare + 1
        repairs.append(replace(new, replacement=replacements.get(number)))
    lowest: dict[Kind, np.ndarray] = {"extend": is_covered & is_margin, "heal": is_covered & ~is_margin}
    for index, (kind, own) in enumerate(lowest.items()):
        if own.any():
            repairs.insert(0, repair(spare + index, kind, np.flatnonzero(own), beneath))
    return tuple(repairs)
