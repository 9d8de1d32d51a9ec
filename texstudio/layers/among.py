"""A layer that lies among the others: the higher surface shows, and stones are in or out as wholes.

At each pixel, the bolder of the layer and what lies beneath decides. So sand fills the joints of cobbles
before it covers them, whichever of the two is higher in the stack.
"""

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.placements import folded
from texstudio.engines.patch.grow.centres import wandered
from texstudio.layers.layer import Layer
from texstudio.layers.masks import THRESHOLDS, roughness_of
from texstudio.layers.surface import BASE, HEIGHT, RANK, centres_of, take_centres
from texstudio.layers.turn import Reliefs, Turn
from texstudio.layers.window import Canvas

# How far an object's share must differ from its pixel's, for the edge to count as soft, and as hard.
_SOFT, _HARD = 0.2, 0.45
_LOWEST, _HIGHEST = 0.1, 0.95  # quantiles between which two layers may meet
_FULLEST = 0.55  # the quantile to which joints fill
_SMOOTHING = 1  # pixels, against jagged edges
_BANK = 12  # pixels over which it climbs a step that it buries


def reach(layer: Layer, canvas: Canvas) -> int:
    return max(layer.feather + _SMOOTHING, _BANK)


def lay(turn: Turn) -> None:
    layer, window, beneath, reliefs = turn.layer, turn.window, turn.beneath, turn.reliefs
    leads = reliefs.boldness[turn.number] >= reliefs.boldness[beneath.owners]
    centres = turn.sheet.centres(window)
    paint = turn.painted
    if layer.mask is not None and (centres is not None or beneath.centres is not None):
        pixels, paint = centres_of(*window.places), paint.copy()
        own, others = (pixels if each is None else each for each in (centres, beneath.centres))
        wandering = roughness_of(layer, window.canvas) // 2
        _ask_centres(
            layer.mask, window.canvas.wrap, wandering, layer.offset, pixels, own, others, leads, paint
        )
    share = paint * turn.ruled * np.float32(layer.amount / 100)
    if not share.any():
        return
    own_surface = turn.sampled(share > 0, _SMOOTHING)
    noise, cover = turn.noise(window.canvas.method.clump_size, 0.45), np.empty(window.shape, np.float32)
    own_values, bed = own_surface.values, beneath.values[..., BASE].copy()
    _claim(turn.number, reliefs, beneath.values, beneath.owners, leads, share, noise, own_values, cover, bed)
    own_values[..., BASE] += window.blurred(bed, _BANK)
    own_values[..., HEIGHT] += own_values[..., BASE]
    if centres is not None or beneath.centres is not None:
        beneath.centres = centres_of(*window.places) if beneath.centres is None else beneath.centres
        take_centres(beneath, centres_of(*window.places) if centres is None else centres, cover > 0)
    is_hard = turn.sheet.is_pixel_art or window.step > 1
    turn.show(own_surface, cover if is_hard else (cover + window.blurred(cover, _SMOOTHING)) / 2)


@kernel
def _ask_centres(
    mask: np.ndarray,
    wrap: tuple[bool, bool],
    wandering: int,
    offset: tuple[int, int],
    pixels: np.ndarray,
    own: np.ndarray,
    others: np.ndarray,
    leads: np.ndarray,
    paint: np.ndarray,
) -> None:
    """The paint at an object's centre counts where it is far from that at its pixel: the edge is hard."""
    last_y = last_x = -1
    at_centre = np.float32(0)
    for i in range(paint.shape[0]):
        for j in range(paint.shape[1]):
            y, x = (own[i, j, 0], own[i, j, 1]) if leads[i, j] else (others[i, j, 0], others[i, j, 1])
            if y != last_y or x != last_x:
                if y == pixels[i, j, 0] and x == pixels[i, j, 1]:
                    continue
                last_y, last_x, (y, x) = y, x, wandered(y, x, offset, wandering)
                at_centre = mask[
                    folded(y, mask.shape[0], wrap[0]), folded(x, mask.shape[1], wrap[1])
                ] / np.float32(255)
            difference = at_centre - paint[i, j]
            is_sure = at_centre == 0 or at_centre == 1
            hardness = min(max((abs(difference) - _SOFT) / (_HARD - _SOFT), 0), 1)
            paint[i, j] += difference * max(hardness, is_sure)


@inline
def _level(reliefs: Reliefs, number: int, quantile: float) -> float:
    place = quantile * (reliefs.levels.shape[1] - 1)
    below, above = reliefs.levels[number, int(place)], reliefs.levels[number, int(place) + 1]
    return below + (above - below) * (place - int(place))


@kernel
def _claim(
    number: int,
    reliefs: Reliefs,
    beneath: np.ndarray,
    owners: np.ndarray,
    leads: np.ndarray,
    share: np.ndarray,
    noise: np.ndarray,
    own: np.ndarray,
    cover: np.ndarray,
    bed: np.ndarray,
) -> None:
    """Fill in the `cover`. If the layer leads it sinks into its `bed`, and if not that rises."""
    for i in range(share.shape[0]):
        for j in range(share.shape[1]):
            other, asked = owners[i, j], share[i, j]
            if leads[i, j]:
                correlation, rank = reliefs.correlation[number], own[i, j, RANK]
                own[i, j, BASE] = -_level(reliefs, number, min(max(1 - asked, _LOWEST), _HIGHEST))
            else:
                correlation, rank = reliefs.correlation[other], -beneath[i, j, RANK]
                own[i, j, BASE] = 0
                bed[i, j] += _level(reliefs, other, min(max(asked, _LOWEST), _FULLEST))
            score = correlation * rank + np.sqrt(1 - correlation * correlation) * noise[i, j]
            score = min(max(score + reliefs.lift[number] - reliefs.lift[other], -3), 3)
            cover[i, j] = score > THRESHOLDS[int(255 * asked + 0.5)]
