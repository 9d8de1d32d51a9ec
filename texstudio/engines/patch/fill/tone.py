"""Make the copied pieces meet the rim, and one another, in tone.

Each piece knows what lay beside it in the source. Where the picture now has something else there,
the difference is spread smoothly over the hole, which keeps the pieces' own detail.
"""

import numpy as np

from texstudio.core.kernel import inline, kernel
from texstudio.core.placements import FULL_WEIGHT
from texstudio.engines.patch.atlas import Atlas
from texstudio.engines.patch.fill.poisson import STEPS, Grid, solve
from texstudio.engines.patch.fill.pyramid import Choice
from texstudio.engines.patch.offsets import is_valid

_LEASH = 0.02  # over the depth squared: holds the correction to zero where no rim does


def toned(
    image: np.ndarray,
    crop: np.ndarray,
    known: np.ndarray,
    atlas: Atlas,
    choice: Choice,
    depth: int,
) -> np.ndarray:
    """The values of the chosen pixels of `crop`, as floats."""
    count = len(choice.pixels)
    numbers = np.full(known.shape, -1, np.int32)
    numbers[*choice.pixels.T] = np.arange(count)
    anchors = np.full(count, _LEASH / max(depth, 24) ** 2, np.float32)
    grid = Grid(choice.pixels, np.zeros((count, 4), np.int32), np.zeros((count, 4), np.float32), anchors)
    values, steps = np.zeros((2, count, crop.shape[2]), np.float32)
    source = image, atlas.origin, atlas.usable, choice.places, choice.weights
    _find_steps(source, crop, known, numbers, grid, values, steps)
    return values + solve(grid, steps, depth)


@inline
def _blend(source: tuple, n: int, down: int, right: int, blend: np.ndarray) -> None:
    """What pixel n's pieces show this far from it, or at it where they show nothing usable."""
    image, origin, usable, places, weights = source
    for channel in range(len(blend)):
        blend[channel] = 0
    for layer in range(weights.shape[1]):
        y, x = places[n, layer, 0], places[n, layer, 1]
        moves = is_valid(usable, y + down, x + right)
        there = origin[y + down * moves, x + right * moves]
        for channel in range(len(blend)):
            blend[channel] += weights[n, layer] / FULL_WEIGHT * image[there.row, there.column, channel]


@kernel
def _find_steps(
    source: tuple,
    crop: np.ndarray,
    known: np.ndarray,
    numbers: np.ndarray,
    grid: Grid,
    values: np.ndarray,
    steps: np.ndarray,
) -> None:
    """Fill in the uncorrected `values`, the grid's links, and the `steps` in tone that each pixel sees."""
    blend = np.empty(values.shape[1], np.float32)
    for n in range(len(values)):
        _blend(source, n, 0, 0, blend)
        for channel in range(len(blend)):
            values[n, channel] = blend[channel]
    for n in range(len(values)):
        for side in range(4):
            y, x = grid.pixels[n, 0] + STEPS[side, 0], grid.pixels[n, 1] + STEPS[side, 1]
            other = numbers[y, x]
            if other >= 0:
                grid.neighbours[n, side], grid.links[n, side] = other, 1
            elif known[y, x]:
                grid.anchors[n] += 1
            else:
                continue
            _blend(source, n, STEPS[side, 0], STEPS[side, 1], blend)
            for channel in range(len(blend)):
                actual = values[other, channel] if other >= 0 else crop[y, x, channel]
                step = actual - blend[channel]
                if other >= 0:  # each of the two has its own view of this step
                    steps[n, channel] += step / 2
                    steps[other, channel] -= step / 2
                else:
                    steps[n, channel] += step
