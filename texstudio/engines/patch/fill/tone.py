"""Make the copied pieces meet the rim, and one another, in tone.

Each piece knows what lay beside it in the source. Where the picture now has something else there,
the difference is spread smoothly over the hole, which keeps the pieces' own detail.
"""

import numpy as np

from texstudio.core.kernel import kernel
from texstudio.core.placements import FULL_WEIGHT
from texstudio.engines.patch.fill.poisson import STEPS, Grid, solve
from texstudio.engines.patch.fill.tune import T


def toned(crop, known, pixels, samples, usable, places, weights, depth, scale):
    """The values of the hole's `pixels`, as floats. `samples` is the atlas at the image's own depth."""
    count = len(pixels)
    number = np.full(known.shape, -1, np.int32)
    number[pixels[:, 0], pixels[:, 1]] = np.arange(count)
    grid = Grid(
        pixels,
        np.zeros((count, 4), np.int32),
        np.zeros((count, 4), np.float32),
        np.full(count, T.screen * 26**2 / max(depth, 26) ** 2, np.float32),
    )
    values, steps = np.zeros((2, count, crop.shape[2]), np.float32)
    _blend(samples, places, weights, values)
    _find_steps(crop, known, number, samples, usable, places, weights, values, T.limit * scale, grid, steps)
    return values + solve(grid, steps, depth)


@kernel
def _blend(samples, places, weights, values):
    for n in range(len(values)):
        for layer in range(weights.shape[1]):
            for channel in range(values.shape[1]):
                values[n, channel] += (
                    weights[n, layer]
                    / FULL_WEIGHT
                    * samples[places[n, layer, 0], places[n, layer, 1], channel]
                )


@kernel
def _find_steps(crop, known, number, samples, usable, places, weights, values, limit, grid, steps):
    for n in range(len(values)):
        for side in range(4):
            dy, dx = STEPS[side, 0], STEPS[side, 1]
            y, x = grid.pixels[n, 0] + dy, grid.pixels[n, 1] + dx
            other = number[y, x]
            if other >= 0:
                grid.neighbours[n, side], grid.links[n, side] = other, 1
            elif known[y, x]:
                grid.anchors[n] += 1
            else:
                continue
            for channel in range(values.shape[1]):
                expected = 0.0
                for layer in range(weights.shape[1]):
                    sy, sx = places[n, layer, 0], places[n, layer, 1]
                    if (
                        0 <= sy + dy < usable.shape[0]
                        and 0 <= sx + dx < usable.shape[1]
                        and usable[sy + dy, sx + dx]
                    ):
                        sy, sx = sy + dy, sx + dx
                    expected += weights[n, layer] / FULL_WEIGHT * samples[sy, sx, channel]
                step = (values[other, channel] if other >= 0 else crop[y, x, channel]) - expected
                step = min(max(step, -limit), limit)
                if other >= 0:
                    steps[n, channel] += step / 2
                    steps[other, channel] -= step / 2
                else:
                    steps[n, channel] += step
