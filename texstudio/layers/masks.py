"""How much of each place a layer is to have: what is painted, times its rules, times its amount."""

import math
from statistics import NormalDist

import numpy as np
import scipy

from texstudio.compiling.kernel import kernel
from texstudio.core.boxes import grown
from texstudio.core.placements import folded
from texstudio.layers.layer import Layer, Rule
from texstudio.layers.surface import HEIGHT, Surface
from texstudio.layers.window import Canvas, Window

SURE = 4.0  # deviations. Scores are held within 3, so a share of 0 or 1 leaves no speck
# For each 255th of a share, the score above which that much of a standard normal lies.
_INNER = [NormalDist().inv_cdf(1 - each / 255) for each in range(1, 255)]
THRESHOLDS = np.array([SURE, *_INNER, -SURE], np.float32)
_WIDEST_HOLLOW = 32  # pixels, as a radius
_FAINTEST_RELIEF = 1.0  # millimetres. A smoother surface has no hollows to speak of
_WANDERING = 0.4  # of the edge's roughness is the deviation by which it is moved
_WAVE = 4  # times the roughness is the length of its bends


def roughness_of(layer: Layer, canvas: Canvas) -> int:
    return canvas.method.edge_roughness if layer.edge_roughness is None else layer.edge_roughness


def softening(layer: Layer, canvas: Canvas) -> int:
    """The radius over which even a hard mask fades, so that the relief has a say in where the edge runs."""
    return 0 if layer.mask is None else roughness_of(layer, canvas) * 2 // 3


def rules_reach(layer: Layer, canvas: Canvas) -> int:
    """How many pixels round a place its rules look at."""
    return max(
        (_radius(rule, canvas) + 1 for rule in layer.rules if rule.kind not in ("noise", "picture")),
        default=0,
    )


def painted(layer: Layer, window: Window) -> np.ndarray:
    """From 0 to 1: the mask, read along a wandering edge."""
    if layer.mask is None:
        return np.ones(window.shape, np.float32)
    if not (roughness := roughness_of(layer, window.canvas)):
        return window.of(layer.mask) * np.float32(1 / 255)
    near = Window(window.canvas, grown(window.box, roughness, window.canvas.shape, (True, True)), window.step)
    if np.ptp(around := near.of(layer.mask)) == 0:
        return np.full(window.shape, around[0, 0] / np.float32(255))
    down, right = (
        window.noise(_WAVE * roughness, 0.55, layer.offset, "edge", layer.seed, axis) for axis in "yx"
    )
    bent = np.empty(window.shape, np.float32)
    _read_bent(layer.mask, *window.places, window.canvas.wrap, down, right, roughness, bent)
    return window.blurred(bent, softening(layer, window.canvas))


def ruled(layer: Layer, window: Window, beneath: Surface, deviations: np.ndarray) -> np.ndarray:
    """From 0 to 1: what its rules let through. `deviations` are those of each layer's heights."""
    through = np.ones(window.shape, np.float32)
    for number, rule in enumerate(layer.rules):
        if rule.kind == "noise":
            size = rule.size / window.canvas.pixel
            scores = window.noise(max(size, 2), 0.42, layer.offset, "rule", layer.seed, number)
        elif rule.kind == "picture":
            scores = -THRESHOLDS[_repeated(rule, window, layer.offset)].clip(-3, 3)
        else:
            relief = np.maximum(deviations, _FAINTEST_RELIEF)[beneath.owners]
            scores = _shape_of_ground(rule, window, beneath.values[..., HEIGHT]) / relief
        _let_through(scores, THRESHOLDS[round(2.55 * rule.cover)], rule.softness / 100, through)
    return through


def _radius(rule: Rule, canvas: Canvas) -> int:
    return max(canvas.radius(rule.size / 2, _WIDEST_HOLLOW), 2)


def _shape_of_ground(rule: Rule, window: Window, height: np.ndarray) -> np.ndarray:
    """Millimetres by which each pixel lies below or above its surroundings, or the ground falls one way."""
    radius = _radius(rule, window.canvas)
    if rule.kind != "slope":
        sunken = window.blurred(height, max(radius, window.step)) - height
        return sunken * np.float32(1.4 if rule.kind == "hollows" else -1.4)  # broad relief is no hollow
    smooth = np.pad(window.blurred(height, radius // 4), 1, "edge")
    up, right = smooth[2:, 1:-1] - smooth[:-2, 1:-1], smooth[1:-1, :-2] - smooth[1:-1, 2:]
    run, radians = max(radius / 2, 2) / window.step, math.radians(rule.facing)
    return up * np.float32(run * math.sin(radians)) + right * np.float32(run * math.cos(radians))


def _repeated(rule: Rule, window: Window, offset: tuple[int, int]) -> np.ndarray:
    """The rule's picture over a window. On a canvas that tiles, a whole number of copies fits."""
    assert rule.picture is not None
    canvas, sides = window.canvas, np.array(rule.picture.shape)
    periods = sides * rule.size / canvas.pixel / sides[1]
    periods = np.where(canvas.wrap, canvas.shape / np.rint(canvas.shape / periods).clip(1), periods)
    ys, xs = (
        (places - moved + 0.5) * side / period - 0.5
        for places, moved, side, period in zip(window.places, offset, sides, periods, strict=True)
    )
    places = np.meshgrid(ys, xs, indexing="ij")
    return scipy.ndimage.map_coordinates(rule.picture, places, order=1, mode="grid-wrap")


@kernel
def _read_bent(
    mask: np.ndarray,
    ys: np.ndarray,
    xs: np.ndarray,
    wrap: tuple[bool, bool],
    down: np.ndarray,
    right: np.ndarray,
    most: int,
    bent: np.ndarray,
) -> None:
    for i in range(len(ys)):
        for j in range(len(xs)):
            y = ys[i] + int(min(max(_WANDERING * down[i, j], -1), 1) * most + most + 0.5) - most
            x = xs[j] + int(min(max(_WANDERING * right[i, j], -1), 1) * most + most + 0.5) - most
            weight = mask[folded(y, mask.shape[0], wrap[0]), folded(x, mask.shape[1], wrap[1])]
            bent[i, j] = weight / np.float32(255)


@kernel
def _let_through(scores: np.ndarray, threshold: float, softness: float, through: np.ndarray) -> None:
    """A smooth step, which at a softness of 1 is near the normal distribution's own."""
    if abs(threshold) >= SURE:
        through *= np.float32(threshold < 0)
        return
    gain, middle = np.float32(0.25 / max(softness, 0.01)), np.float32(threshold)
    for i in range(scores.shape[0]):
        for j in range(scores.shape[1]):
            along = min(max((scores[i, j] - middle) * gain + np.float32(0.5), np.float32(0)), np.float32(1))
            through[i, j] *= along * along * (np.float32(3) - along - along)
