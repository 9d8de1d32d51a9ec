"""Make the copied pieces meet the rim, and one another, in tone.

Each piece knows what lay beside it in the source. Where the picture now has something else there,
the difference is spread smoothly over the hole, which keeps the pieces' own detail. A step that stands
out from those round it is an edge and not a change of light, so it is left sharp and tints nothing.
"""

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.images import white
from texstudio.core.placements import FULL_WEIGHT
from texstudio.engines.holes import Group
from texstudio.engines.patch.fill.atlas import Sheet
from texstudio.engines.patch.fill.vote import Choice
from texstudio.engines.patch.matching.proxy import is_set
from texstudio.imaging.poisson import STEPS, Grid, solve

_SCREENING = 0.02  # over the depth squared: holds the correction to zero where no rim does
_BOLD, _BOLD_IN_A_SCRATCH = 25, 70  # the step, in greys, that counts half
_RIM, _NOTHING = -1, -2  # in place of a neighbour's number


def toned(
    crop: np.ndarray,
    known: np.ndarray,
    sheet: Sheet,
    choice: Choice,
    group: Group,
    grey: float,
    is_cut_out: bool,
) -> np.ndarray:
    """The values of the chosen pixels of `crop`, as floats. `grey` is a 255th of the picture's range."""
    count, channels = len(choice.pixels), crop.shape[2]
    numbers = np.where(known, np.int32(_RIM), np.int32(_NOTHING))
    numbers[*choice.pixels.T] = np.arange(count)
    values, steps = np.zeros((count, channels), np.float32), np.zeros((count, 4, channels), np.float32)
    beside = np.empty((count, 4), np.int32)
    source = sheet.pixels, sheet.usable, choice.places, choice.weights
    _find_steps(source, crop, numbers, choice.pixels, values, beside, steps)
    if is_cut_out:  # a colour counts as far as it shows, and the outline stays as it was copied
        alpha = np.where(known, crop[..., -1], 0).astype(np.float32)
        alpha[*choice.pixels.T] = values[:, -1]
        actual = alpha[*(choice.pixels[:, None] + STEPS).T].T
        steps *= (np.minimum(actual, actual - steps[..., -1]) / white(crop.dtype)).clip(0, 1)[..., None]
        steps[..., -1] = 0
    correction, at_rim = np.zeros_like(values), np.nonzero(beside == _RIM)
    # A first rough solution tells which steps stand out. A scratch has too few round each to tell by.
    for bold, cycles in [(_BOLD_IN_A_SCRATCH, 3)] if group.thin else [(_BOLD, 1), (_BOLD, 3)]:
        anchors = np.full(count, _SCREENING / max(group.depth, 24) ** 2, np.float32)
        grid = Grid(choice.pixels, beside.clip(0), np.zeros((count, 4), np.float32), anchors)
        pulls = np.zeros_like(values)
        usual = np.median(np.square(steps[at_rim] - correction[at_rim[0]]).sum(1)) if len(at_rim[0]) else 0
        _weigh(beside, steps, correction, 1 / (channels * (bold * grey) ** 2 + 4 * float(usual)), grid, pulls)
        correction = solve(grid, pulls, group.depth, cycles)
    return values + correction


@inline
def _add_shown(source: tuple, n: int, down: int, right: int, sign: float, total: np.ndarray) -> None:
    """Add what pixel n's pieces show this far from it, or at it where they show nothing usable."""
    pixels, usable, places, weights = source
    for slot in range(weights.shape[1]):
        if weights[n, slot]:
            y, x = places[n, slot, 0], places[n, slot, 1]
            moves, share = is_set(usable, y + down, x + right), sign * weights[n, slot] / FULL_WEIGHT
            for channel in range(len(total)):
                total[channel] += share * pixels[y + down * moves, x + right * moves, channel]


@kernel
def _find_steps(
    source: tuple,
    crop: np.ndarray,
    numbers: np.ndarray,
    pixels: np.ndarray,
    values: np.ndarray,
    beside: np.ndarray,
    steps: np.ndarray,
) -> None:
    """Fill in the uncorrected `values`, what is `beside` each pixel, and the `steps` in tone that it sees."""
    for n in range(len(values)):
        _add_shown(source, n, 0, 0, 1.0, values[n])
    for n in range(len(values)):
        for side in range(4):
            y, x = pixels[n, 0] + STEPS[side, 0], pixels[n, 1] + STEPS[side, 1]
            other = beside[n, side] = numbers[y, x]
            if other != _NOTHING:
                for channel in range(values.shape[1]):
                    steps[n, side, channel] = values[other, channel] if other >= 0 else crop[y, x, channel]
                _add_shown(source, n, STEPS[side, 0], STEPS[side, 1], -1.0, steps[n, side])


@kernel
def _weigh(
    beside: np.ndarray, steps: np.ndarray, correction: np.ndarray, scale: float, grid: Grid, pulls: np.ndarray
) -> None:
    """Set up the equations. A step counts less the more of it the last `correction` left unexplained."""
    step = np.empty(steps.shape[2], np.float32)
    for n in range(len(beside)):
        for side in range(4):
            other, left_over = beside[n, side], 0.0
            if other == _NOTHING:
                continue
            for channel in range(len(step)):
                step[channel], moved = steps[n, side, channel], correction[n, channel]
                if other >= 0:  # each of the two has its own view of this step
                    step[channel] = (step[channel] - steps[other, side ^ 2, channel]) / 2
                    moved -= correction[other, channel]
                left_over += (step[channel] - moved) ** 2
            weight = 1 / (1 + scale * left_over / 2) ** 2
            if other >= 0:
                grid.links[n, side] = weight
            else:
                grid.anchors[n] += weight
            for channel in range(len(step)):
                pulls[n, channel] += weight * step[channel]
