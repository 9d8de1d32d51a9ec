"""A small photo to repair, and ways to look at it."""

import numpy as np

from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.photo import Photo
from texstudio.files.images import Picture

SHAPE = (72, 96)
LEFT, RIGHT = np.s_[20:30, 20:30], np.s_[40:50, 60:70]


def spotted(**extras):
    """Dark noise with two white spots."""
    pixels = np.random.default_rng(0).integers(40, 90, (*SHAPE, 3), np.uint8)
    pixels[LEFT] = pixels[RIGHT] = 255
    return RepairDocument(Photo.of("spots", Picture(pixels, **extras)))


def mark(document, *boxes):
    mask = np.zeros(document.photo.shape, bool)
    for box in boxes:
        mask[box] = True
    document.set_mask("Mark", mask)
    return mask


def state(document):
    photo = document.photo
    planes = [photo.image, photo.marks, photo.sampling, photo.protected, np.array(photo.original.infrared)]
    repairs = [
        (
            (each.number, each.kind, each.opacity, each.is_shown),
            [array.tobytes() for array in (each.places, each.pixels, each.matte)],
            (grown := each.replacement) and (grown.blur, grown.defringe, np.array(grown.matte).tolist()),
        )
        for each in photo.repairs
    ]
    fields = photo.offset, photo.tile, photo.guides, photo.has_fringe, photo.tone, photo.crop
    return [each.tobytes() for each in planes], repairs, fields
