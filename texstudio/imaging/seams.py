"""Whether a picture tiles as it is."""

import numpy as np

from texstudio.core.boxes import Tile, wrap_of
from texstudio.core.images import as_float

_DEPTHS = (1, 4, 16)  # of the strips that are compared: a seam may be in the grain, or only in the tone
_INNER_LINES = 48
_USUAL = 95  # the percentile of the inner steps that a seam may reach
_ALLOWANCE = 1.25
_UNRELATED = 0.97  # of the step between lines that are far apart


def tiles_already(image: np.ndarray, tile: Tile = True) -> bool:
    return all(_edges_meet(image, axis) for axis, wraps in enumerate(wrap_of(tile)) if wraps)


def _edges_meet(image: np.ndarray, axis: int) -> bool:
    """Whether the step from the last row (or column) to the first is like those within the picture."""
    lines = np.atleast_3d(image).swapaxes(0, axis)
    length, width = lines.shape[:2]

    def strip(first: int, depth: int) -> np.ndarray:
        """Its means over squares."""
        pixels = as_float(lines[np.arange(first, first + depth) % length, : width - width % depth])
        return pixels.reshape(depth, width // depth, depth, -1).mean((0, 2))

    def step(before: int, after: int, depth: int = 1) -> float:
        return float(np.abs(strip(before - depth, depth) - strip(after, depth)).mean())

    for depth in (each for each in _DEPTHS if 4 * each <= min(length, width)):
        places = np.linspace(depth, length - depth, _INNER_LINES).astype(int)
        inner = [step(place, place, depth) for place in places]
        if step(0, 0, depth) > _ALLOWANCE * np.percentile(inner, _USUAL):
            return False
    # In fine grain every step is large, so the edges must also be more alike than any two lines are.
    apart = np.mean([step(0, place) for place in np.linspace(length / 4, length * 3 / 4, 9).astype(int)])
    return bool(step(0, 0) <= _UNRELATED * apart)
