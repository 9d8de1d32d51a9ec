"""A liquid: it stands at one level, the ground shows through it, and its margin is wet."""

import numpy as np

from texstudio.compiling.kernel import kernel
from texstudio.layers.layer import Layer
from texstudio.layers.surface import AO, BASE, HEIGHT, LEAN_DOWN, LEAN_RIGHT, RANK, ROUGHNESS
from texstudio.layers.turn import Turn
from texstudio.layers.window import Canvas

_SHORE = 28  # pixels over which it drains away where its mask ends
_SHALLOWEST = 0.5  # millimetres: the relief that even flat ground is taken to have
_SMOOTH, _WET_ROUGHNESS, _WET_COLOUR = 0.05, 0.35, 0.66  # its own roughness; and what wet ground keeps


def reach(layer: Layer, canvas: Canvas) -> int:
    return layer.feather + (_SHORE if layer.mask is not None or layer.rules else 0)


def level_of(amount: float, ground: np.ndarray, highest: float) -> float:
    """It covers `amount` per cent of a ground with these quantiles, and at 100 all that lies on that."""
    share = amount / 100
    level = np.interp(share, np.linspace(0, 1, len(ground)), ground)
    return float(level + share**4 * (highest - ground[-1]) + _SHALLOWEST * share**2)


def lay(turn: Turn) -> None:
    layer, window, beneath = turn.layer, turn.window, turn.beneath
    pool = window.blurred(turn.painted * turn.ruled, reach(layer, window.canvas) - layer.feather)
    if not (layer.amount and pool.any()):
        return
    own, cover = turn.sampled(pool > 0), np.empty(window.shape, np.float32)
    roughness = max(_SMOOTH + layer.source.roughness / 100, 0.02)
    ground = turn.reliefs.levels[0]
    level = level_of(layer.amount, ground, turn.reliefs.highest[turn.number])
    drop = max(level - ground[0], 4 * _SHALLOWEST)
    _flood(level, float(drop), float(layer.thickness), roughness, pool, beneath.values, own.values, cover)
    turn.show(own, cover)


@kernel
def _flood(
    level: float,
    drop: float,
    clarity: float,
    roughness: float,
    pool: np.ndarray,
    beneath: np.ndarray,
    own: np.ndarray,
    cover: np.ndarray,
) -> None:
    """Wet what lies `beneath`, and fill in the liquid's surface and its cover."""
    for i in range(pool.shape[0]):
        for j in range(pool.shape[1]):
            cover[i, j] = 0
            if pool[i, j] <= 0:
                continue
            # It is level within its mask, and beyond that runs out along the joints.
            draining = 1 - pool[i, j]
            surface = level - drop * draining * draining
            depth = surface - beneath[i, j, HEIGHT]
            soaked = min(pool[i, j] / 0.25, 1)
            wet = min(max(1.2 + depth / (0.2 * drop + 1), 0), 1) * soaked * soaked * (3 - 2 * soaked)
            hidden = 1 - np.exp(-2 * max(depth, 0) / (clarity + 1e-3))
            for lane in range(3):
                beneath[i, j, lane] *= 1 + (_WET_COLOUR - 1) * wet
                own[i, j, lane] = beneath[i, j, lane] + (own[i, j, lane] - beneath[i, j, lane]) * hidden
            beneath[i, j, ROUGHNESS] += min(_WET_ROUGHNESS - beneath[i, j, ROUGHNESS], 0) * wet
            cover[i, j] = min(max(depth / (0.03 * drop), 0), 1) * min(pool[i, j] * 8, 1)
            beneath[i, j, HEIGHT] += max(depth, 0) * min(pool[i, j] * 8, 1)  # level, however thin the film
            own[i, j, HEIGHT] = own[i, j, BASE] = surface
            own[i, j, LEAN_DOWN] = own[i, j, LEAN_RIGHT] = own[i, j, RANK] = 0
            own[i, j, ROUGHNESS], own[i, j, AO] = roughness, 1
