"""The result of a job that changes only a part of a picture."""

import numpy as np

from texstudio.core.boxes import Box, bands
from texstudio.core.placements import FULL_WEIGHT, PLACEMENT, packed, with_slots
from texstudio.engines.result import Result
from texstudio.imaging.blending import blend


def unchanged(image: np.ndarray, inputs: list[np.ndarray], slots: int = 1) -> Result:
    placements = np.zeros((*image.shape[:2], slots), PLACEMENT)
    return Result(image.copy(), placements, tuple(each.shape[:2] for each in inputs))


def pasted(made: Result, box: Box, share: np.ndarray, image: np.ndarray, inputs: list[np.ndarray]) -> Result:
    """`image`, with `made` laid over its box. `share` is a mask or a matte of that box."""
    placements = made.placements if share.dtype == bool else _showing_through(made.placements, box, share)
    result = unchanged(image, inputs, placements.shape[2])
    np.copyto(packed(result.placements)[box], packed(placements), where=share[..., None] > 0)
    under = result.image[box]
    for rows in bands(share.shape):
        under[rows] = blend(under[rows], made.image[rows], share[rows])
    return result


def _showing_through(placements: np.ndarray, box: Box, share: np.ndarray) -> np.ndarray:
    """With one more slot, for what is left of the image itself."""
    soft = np.nonzero((share > 0) & (share < 1))
    placements = with_slots(placements, placements.shape[2] + 1)
    slots = placements[soft]
    new, old = slots[:, :-1], slots[:, -1]
    new["weight"] = np.diff(np.rint(new["weight"].cumsum(1) * share[soft][:, None]), prepend=0)
    old["row"], old["column"] = soft[0] + box[0].start, soft[1] + box[1].start
    old["weight"] = FULL_WEIGHT - new["weight"].sum(1)
    heaviest_first = np.argsort(-slots["weight"].astype(int), 1, kind="stable")
    placements[soft] = np.take_along_axis(slots, heaviest_first, 1)
    return placements
