"""Drawn damage. Each function gives the layers that one kind of damage lays over a square picture."""

import json
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from numpy.random import Generator

from training.noise import blurred, field, spread, wander

FINE = 3  # shapes are drawn this many times larger, so that they can be thinner than a pixel
_SHIFT = 4  # bits of a coordinate that OpenCV takes as its fraction


@dataclass(frozen=True)
class Layer:
    opacity: np.ndarray  # (side, side)
    colour: np.ndarray  # (3,), or (side, side, 3)
    dark: bool  # which of `marks="light"` and `marks="dark"` should find it


def read_outlines(folder: Path) -> list[np.ndarray]:
    """The outlines of real specks and hairs, each about its own middle."""
    outlines = []
    for path in sorted(folder.glob("*.json")):
        for mark in json.loads(path.read_text()).values():
            points = np.array([[point["x"], point["y"]] for point in mark["points"]], float)
            copies = 3 if "hair" in mark["label"]["name"] else 1  # hairs are rare, and harder to learn
            outlines += [points - points.mean(0)] * copies
    return outlines


def dust(rng: Generator, side: int, outlines: list[np.ndarray], dark: bool) -> list[Layer]:
    canvas, size = _canvas(side), spread(rng, 0.07, 0.55)
    for _ in range(int(spread(rng, 1, 20))):
        outline = outlines[rng.integers(len(outlines))] @ _turn(rng) * size * spread(rng, 0.7, 1.5)
        cv2.fillPoly(canvas, [_fixed(outline + rng.uniform(0, side, 2))], _strength(rng), shift=_SHIFT)
    return [_foreign(rng, _shrunk(canvas), dark)]


def hairs(rng: Generator, side: int, dark: bool) -> list[Layer]:
    """Hairs, which curve, and fibres of cloth, which also kink and cross themselves."""
    canvas = _canvas(side)
    for _ in range(int(spread(rng, 1, 4))):
        length = int(spread(rng, 10, 220))
        turns = wander(rng, length, length / 5) * rng.uniform(1, 6) / length
        if rng.random() < 0.6:
            turns = turns + rng.uniform(0.02, 0.13) * wander(rng, length, spread(rng, 1.5, 5))
            turns += (rng.random(length) < 0.02) * rng.normal(0, 1.3, length)
        path = _path(np.zeros(2), rng.uniform(0, 7) + turns.cumsum())
        path += rng.uniform(0.1, 0.9, 2) * side - path.mean(0)
        _stroke(canvas, path, spread(rng, 0.5, 2.6), _strength(rng))
    opacity = _shrunk(canvas) * (1 + rng.uniform(0, 0.25) * field(rng, side, spread(rng, 1, 4)))
    return [_foreign(rng, opacity, dark)]


def scratches(rng: Generator, side: int, dark: bool) -> list[Layer]:
    """Nearly straight, often side by side, and broken where the point skipped."""
    canvas, heading, scatter = _canvas(side), _heading(rng), rng.choice([0.02, 0.2, 2])
    for _ in range(int(spread(rng, 1, 6))):
        length = int(spread(rng, 20, 260))
        bend = np.linspace(0, rng.normal(0, 0.25), length) + rng.normal(0, scatter)
        path = _path(np.zeros(2), heading + bend + 0.04 * wander(rng, length, 4))
        path += rng.uniform(0, side, 2) - path[length // 2]
        _stroke(canvas, path, spread(rng, 0.5, 2.5), _strength(rng))
    skips = 0.8 + rng.uniform(0.1, 0.35) * (field(rng, side, 1) + field(rng, side, 7))
    return [_foreign(rng, _shrunk(canvas) * skips.clip(0, 1), dark and rng.random() < 0.5)]


def ruled_scratch(rng: Generator, side: int, dark: bool) -> list[Layer]:
    """As straight as a wire, and mostly along a side, as when grit in a camera scores the film."""
    canvas, length = _canvas(side), int(spread(rng, 90, 400))
    along = rng.random() < 0.7
    heading = rng.integers(4) * np.pi / 2 + rng.normal(0, 0.005 if along else 2)
    path = _path(np.zeros(2), np.full(length, heading))
    path += rng.uniform(0.1, 0.9, 2) * side - path[length // 2]
    _stroke(canvas, path, spread(rng, 0.5, 1.8 if along else 3.5), _strength(rng))
    opacity = _shrunk(canvas) * (0.85 + rng.uniform(0, 0.2) * field(rng, side, spread(rng, 1, 12)))
    return [_foreign(rng, opacity, dark and rng.random() < 0.4)]


def crack(rng: Generator, side: int) -> list[Layer]:
    """A crease or a tear: bare paper of wandering width, with branches, flakes, a stain and a shadow."""
    canvas, width = _canvas(side), spread(rng, 0.9, 10)
    length = int(rng.uniform(0.5, 2) * side)
    trunk = _jagged(rng, np.zeros(2), _heading(rng), length, width)
    trunk += rng.uniform(0.15, 0.85, 2) * side - trunk[length // 2]
    _swelling_stroke(rng, canvas, trunk, width)
    for _ in range(rng.poisson(rng.choice([0.4, 2, 6]))):
        at = rng.integers(length - 4)
        along = np.arctan2(*(trunk[at + 3] - trunk[at])[::-1]) + rng.choice([0, np.pi])
        branch = _jagged(rng, trunk[at], along + rng.normal(0, 0.7), int(spread(rng, 6, 80)), width / 2)
        _swelling_stroke(rng, canvas, branch, max(0.6, width * spread(rng, 0.12, 0.7)))
    for _ in range(rng.poisson(0.5)):
        _flake(rng, canvas, trunk[rng.integers(length)], min(width * rng.uniform(0.7, 2), 10))

    shape = _shrunk(canvas)
    if width > 2.5:
        ragged = blurred(shape, 1.0) * (1 + rng.uniform(0.1, 0.45) * field(rng, side, spread(rng, 0.7, 2)))
        shape = np.maximum((3 * ragged - 1).clip(0, 1), shape * (ragged < 0.3))
    patchy = rng.uniform(0, 0.25) * field(rng, side, spread(rng, 0.7, 3)) + 0.15 * field(rng, side, 12)
    opacity = shape * (rng.uniform(0.35, 1.25) + patchy).clip(0.08, 1)
    if rng.random() < 0.1:
        return [_foreign(rng, opacity, dark=True)]

    layers = []
    halo = blurred(shape, 0.6 + width * rng.uniform(0.15, 0.5))
    if rng.random() < 0.35:
        stain = (halo * rng.uniform(0.3, 0.9) * (1 + 0.4 * field(rng, side, 1.5))).clip(0, 0.6)
        layers.append(Layer(stain, _paper(rng) * rng.uniform(0.6, 1), dark=False))
    if rng.random() < 0.45:
        offset = np.hstack([np.eye(2), _turn(rng)[:, :1] * (0.8 + 0.3 * width)])
        shadow = cv2.warpAffine(blurred(shape, 0.7), offset, (side, side)) * (1 + 0.4 * field(rng, side, 7))
        layers.append(Layer((shadow * rng.uniform(0.1, 0.6)).clip(0, 1), _paper(rng) * 0.15, dark=False))
    fibres = field(rng, side, spread(rng, 0.7, 2.5)) + field(rng, side, 7)
    dirt = (rng.uniform(0, 0.13) * fibres).clip(0)[..., None] * np.float32([0.8, 1, 1.25])
    return [*layers, Layer(opacity, _paper(rng) - dirt, dark=False)]


def flakes(rng: Generator, side: int) -> list[Layer]:
    """Small losses of the emulsion, in a cluster."""
    canvas, middle = _canvas(side), rng.uniform(0, side, 2)
    for _ in range(int(spread(rng, 1, 9))):
        _flake(rng, canvas, middle + rng.normal(0, 14, 2), spread(rng, 1, 7))
    opacity = _shrunk(canvas) * (rng.uniform(0.6, 1.3) + 0.2 * field(rng, side, 1)).clip(0, 1)
    return [Layer(opacity, _paper(rng), dark=False)]


def _foreign(rng: Generator, opacity: np.ndarray, dark: bool) -> Layer:
    """Something that blocks the light: black on a slide, and white on a negative once that is inverted."""
    brown = np.float32([1, rng.uniform(0.7, 1), rng.uniform(0.5, 1)]) * 0.25 * rng.random() ** 2
    colour = brown if dark else np.ones(3, np.float32) if rng.random() < 0.6 else _paper(rng)
    return Layer(opacity.clip(0, 1), colour, dark)


def _paper(rng: Generator) -> np.ndarray:
    yellowing = rng.random() ** 3
    return np.float32([1, 1 - 0.16 * yellowing, 1 - 0.4 * yellowing]) * min(rng.uniform(0.72, 1.15), 1)


def _strength(rng: Generator) -> int:
    return min(int(rng.uniform(70, 330)), 255)


def _heading(rng: Generator) -> float:
    """Folds and transport scratches mostly run along a side."""
    return rng.integers(4) * np.pi / 2 + rng.normal(0, 0.06 if rng.random() < 0.3 else 2)


def _jagged(rng: Generator, start: np.ndarray, heading: float, length: int, width: float) -> np.ndarray:
    jags = spread(rng, 0.06, 0.55) * wander(rng, length, 1 + width * rng.uniform(0.2, 0.8))
    return _path(start, heading + jags + spread(rng, 0.03, 0.4) * wander(rng, length, 12))


def _swelling_stroke(rng: Generator, canvas: np.ndarray, path: np.ndarray, width: float) -> None:
    count = len(path)
    swell = rng.uniform(0.15, 0.45) * (wander(rng, count, 2.5) + wander(rng, count, 12))
    widths = (width * np.exp(swell) * np.minimum(np.linspace(3, 0.3, count), 1)).clip(0, 18)
    points = _fixed(path).tolist()
    for at in range(0, count - 3, 3):
        cv2.line(canvas, points[at], points[at + 3], 255, _thickness(widths[at]), shift=_SHIFT)


def _flake(rng: Generator, canvas: np.ndarray, middle: np.ndarray, radius: float) -> None:
    angles = np.sort(rng.uniform(0, 2 * np.pi, 11))
    outline = np.stack([np.cos(angles), np.sin(angles) * rng.uniform(0.4, 1)], 1)
    outline *= radius * rng.uniform(0.5, 1.4, (11, 1))
    cv2.fillPoly(canvas, [_fixed(outline @ _turn(rng) + middle)], 255, shift=_SHIFT)


def _stroke(canvas: np.ndarray, path: np.ndarray, width: float, strength: int) -> None:
    cv2.polylines(canvas, [_fixed(path[::2])], False, strength, _thickness(width), shift=_SHIFT)


def _thickness(width: float) -> int:
    return max(1, round(width * FINE - 1))  # OpenCV draws about a pixel wider than it is told


def _path(start: np.ndarray, headings: np.ndarray) -> np.ndarray:
    return start + np.stack([np.cos(headings), np.sin(headings)], 1).cumsum(0)


def _turn(rng: Generator) -> np.ndarray:
    angle = rng.uniform(0, 2 * np.pi)
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def _fixed(points: np.ndarray) -> np.ndarray:
    return (points * (FINE << _SHIFT)).astype(np.int32)


def _canvas(side: int) -> np.ndarray:
    return np.zeros((FINE * side, FINE * side), np.uint8)


def _shrunk(canvas: np.ndarray) -> np.ndarray:
    small = cv2.resize(canvas, None, fx=1 / FINE, fy=1 / FINE, interpolation=cv2.INTER_AREA)
    return small * np.float32(1 / 255)
