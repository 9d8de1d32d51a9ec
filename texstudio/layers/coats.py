"""A layer that lies on top, as plaster, paint or snow does.

It hides the relief beneath by as much as it is thick. Its edge is broken by noise and by its own relief.
"""

import math

import numpy as np

from texstudio.compiling.kernel import kernel
from texstudio.layers.layer import Layer
from texstudio.layers.masks import THRESHOLDS
from texstudio.layers.surface import AO, BASE, HEIGHT, LEAN_DOWN, LEAN_RIGHT, RANK, centres_of, take_centres
from texstudio.layers.turn import Turn
from texstudio.layers.window import Canvas

_WIDEST = 20  # pixels, as a radius
_NOISE, _OWN, _BENEATH = 0.85, 0.4, 0.35  # what breaks the edge. Their squares sum to about 1
_BRINK = 0.45  # of its thickness, that it has at its very edge, unless that is feathered
_DRIFT = 6  # pixels of feathering that make it one
_GRAIN, _SHAPE, _SWELL = 0.7, 2.0, 6.0  # millimetres of coat that hide most of each of these beneath


def reach(layer: Layer, canvas: Canvas) -> int:
    return max(_smoothing(layer, canvas), _lip(layer, canvas), layer.feather + 1)


def lay(turn: Turn) -> None:
    layer, window, beneath, share = turn.layer, turn.window, turn.beneath, turn.share
    if not share.any():
        return
    own, cover = turn.sampled(share > 0, 1), np.empty(window.shape, np.float32)
    noise = turn.noise(window.canvas.method.clump_size, 0.7)
    correlation = turn.reliefs.correlation[turn.number]
    _break_up(share, noise, own.values, beneath.values, correlation, cover)

    thickness, base = layer.thickness, beneath.values[..., BASE]
    flatter = base + (beneath.values[..., HEIGHT] - base) * np.float32(_SWELL / (_SWELL + thickness))
    smoothed = window.blurred(flatter, _smoothing(layer, window.canvas))
    inward = window.blurred(cover, _lip(layer, window.canvas))
    room = min(thickness / (2.5 * turn.reliefs.deviation[turn.number] + 1e-6), 1)  # for its own relief
    lip = 1 - np.float32(1 - _BRINK / (1 + layer.feather)) * np.square(2 - 2 * inward)
    lip *= 1 - np.float32(min(layer.feather / _DRIFT, 1)) * (
        1 - share * share
    )  # a drift thins out with its mask
    _coat(float(thickness), float(room), beneath.values, smoothed, lip, own.values)
    if beneath.centres is not None:
        take_centres(beneath, centres_of(*window.places), cover > 0)
    turn.show(own, cover if turn.sheet.is_pixel_art else window.blurred(cover, 1))


def _smoothing(layer: Layer, canvas: Canvas) -> int:
    return canvas.radius(1.5 * layer.thickness, _WIDEST)


def _lip(layer: Layer, canvas: Canvas) -> int:
    """How far in from its edge it comes to its full thickness. A feathered coat is a drift."""
    return min(_smoothing(layer, canvas) // 3 + 2 * layer.feather, max(_WIDEST, layer.feather))


@kernel
def _break_up(
    share: np.ndarray,
    noise: np.ndarray,
    own: np.ndarray,
    beneath: np.ndarray,
    correlation: float,
    cover: np.ndarray,
) -> None:
    for i in range(share.shape[0]):
        for j in range(share.shape[1]):
            score = _NOISE * noise[i, j] + _OWN * correlation * own[i, j, RANK]
            score -= _BENEATH * beneath[i, j, RANK]
            cover[i, j] = min(max(score, -3), 3) > THRESHOLDS[int(255 * share[i, j] + 0.5)]


@kernel
def _coat(
    thickness: float,
    room: float,
    beneath: np.ndarray,
    smoothed: np.ndarray,
    lips: np.ndarray,
    own: np.ndarray,
) -> None:
    """Put the coat's own surface on top of that beneath. `lips` is how much of its thickness it has."""
    grain, shape = np.float32(math.exp(-thickness / _GRAIN)), np.float32(math.exp(-thickness / _SHAPE))
    for i in range(lips.shape[0]):
        for j in range(lips.shape[1]):
            height, lip = beneath[i, j, HEIGHT], max(lips[i, j], 0)
            top = smoothed[i, j] + (height - smoothed[i, j]) * shape + thickness + room * own[i, j, HEIGHT]
            own[i, j, HEIGHT] = height + max(top - height, 0) * lip
            own[i, j, BASE] = beneath[i, j, BASE] + thickness * lip
            for lane in LEAN_DOWN, LEAN_RIGHT:
                own[i, j, lane] += (beneath[i, j, lane] - own[i, j, lane]) * grain
            own[i, j, AO] *= 1 + (beneath[i, j, AO] - 1) * shape
