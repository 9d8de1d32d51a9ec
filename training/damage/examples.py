"""Making one example: a sound photo is aged, then damaged, then scanned."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.random import Generator

from training.damage import marks
from training.damage.decoys import with_decoy
from training.noise import blurred, field, spread

_GREY = np.float32([[0.3, 0.59, 0.11]] * 3)
_LEAST_CHANGE = 0.03  # a pixel that changed less than this is not damaged


@dataclass(frozen=True)
class Example:
    scan: np.ndarray  # (side, side, 3) uint8
    sound: np.ndarray  # the same without damage, grain or compression, from 0 to 1
    damaged: np.ndarray  # bool
    dark: np.ndarray  # bool: the damage here belongs to a dark mark
    change: np.ndarray  # how far the damage moved each pixel, from 0 to 1


def make_example(
    rng: Generator, crop: np.ndarray, outlines: list[np.ndarray], old: bool, kinds: int
) -> Example:
    """From a square uint8 crop, with so many kinds of damage: an old print, or else a scan of film."""
    side, sound = len(crop), crop * np.float32(1 / 255)
    if rng.random() < 0.22:
        sound = with_decoy(rng, sound)
    if old:
        sound = _aged(rng, sound)
    elif rng.random() < 0.6:
        sound = _on_film(rng, sound)

    spoilt, dark = sound.copy(), np.zeros((side, side), bool)
    for layer in [layer for _ in range(kinds) for layer in _damage(rng, sound, outlines, old)]:
        spoilt += layer.opacity[..., None] * (layer.colour - spoilt)
        dark[layer.opacity > 0.05] = layer.dark
    dark = cv2.dilate(dark.view(np.uint8), np.ones((3, 3))) > 0

    both = _through_scanner(rng, [sound, spoilt], old)
    change = cv2.transform(cv2.absdiff(*both), np.full((1, 3), 1 / 3, np.float32))
    damaged = change > np.maximum(_LEAST_CHANGE, 0.15 * cv2.dilate(change, np.ones((5, 5))))
    return Example(_stored(rng, both[1], old), both[0], damaged, dark, change)


def _damage(rng: Generator, sound: np.ndarray, outlines: list[np.ndarray], old: bool) -> list[marks.Layer]:
    side = len(sound)
    dark = rng.random() < (0.6 if old else 1) * np.clip(1.1 * sound.mean(), 0.2, 0.8)  # so that most show
    draw = rng.choice(
        [
            lambda: marks.crack(rng, side),
            lambda: marks.flakes(rng, side),
            lambda: marks.dust(rng, side, outlines, dark),
            lambda: marks.hairs(rng, side, dark),
            lambda: marks.scratches(rng, side, dark),
            lambda: marks.ruled_scratch(rng, side, dark),
        ],
        p=[0.5, 0.05, 0.2, 0.11, 0.11, 0.03] if old else [0.1, 0.02, 0.36, 0.32, 0.08, 0.12],
    )
    return draw()


def _on_film(rng: Generator, picture: np.ndarray) -> np.ndarray:
    """Exposed more or less, with a cast, and often softer than the dust that lies on it."""
    if rng.random() < 0.4:
        picture = blurred(picture, spread(rng, 0.4, 1.2))
    return picture.clip(1e-4, 1) ** np.float32(spread(rng, 0.5, 1.4) * np.exp(rng.normal(0, 0.12, 3)))


def _aged(rng: Generator, picture: np.ndarray) -> np.ndarray:
    """Soft, faded, and mostly grey."""
    if rng.random() < 0.75:
        picture = blurred(picture, spread(rng, 0.4, 2))
    colourfulness = 0 if rng.random() < 0.75 else rng.uniform(0.3, 1)
    picture = cv2.transform(picture, _GREY + colourfulness * (np.eye(3, dtype=np.float32) - _GREY))
    picture = picture.clip(1e-4, 1) ** np.float32(spread(rng, 0.7, 1.6))
    black, white = 0.3 * rng.random() ** 2, 1 - 0.35 * rng.random() ** 2
    picture = picture * (white - black) + black
    if rng.random() < 0.35:  # toned: the image is brown, and the paper under it is not
        warmth = rng.random() ** 2
        picture = picture ** np.float32([1 - 0.15 * warmth, 1 + 0.15 * warmth, 1 + 0.9 * warmth])
    return picture


def _through_scanner(rng: Generator, pictures: list[np.ndarray], old: bool) -> list[np.ndarray]:
    """What happens to picture and damage alike: a cast, a soft focus, and sharpening."""
    if old and rng.random() < 0.6:
        warmth = rng.random() ** 2
        cast = np.diag([1, 1 - rng.uniform(0, 0.17) * warmth, 1 - 0.4 * warmth]) * rng.uniform(0.75, 1.05)
        if rng.random() < 0.3:
            cast = cast @ _GREY
        pictures = [cv2.transform(each, np.float32(cast)) for each in pictures]
    if rng.random() < (0.65 if old else 0.3):
        radius = spread(rng, 0.4, 1.3 if old else 0.7)
        pictures = [blurred(each, radius) for each in pictures]
    if rng.random() < (0.25 if old else 0.4):
        amount, radius = rng.uniform(0.3, 1.5), spread(rng, 0.6, 2)
        pictures = [cv2.addWeighted(each, 1 + amount, blurred(each, radius), -amount, 0) for each in pictures]
    return [each.clip(0, 1) for each in pictures]


def _stored(rng: Generator, picture: np.ndarray, old: bool) -> np.ndarray:
    """With grain, in eight bits, and perhaps as a JPEG."""
    if rng.random() < (0.85 if old else 0.5):
        size, coloured = spread(rng, 0.35, 1.1), rng.random() < 0.3
        grain = np.stack([field(rng, len(picture), size) for _ in range(3 if coloured else 1)], -1)
        picture = picture + spread(rng, 0.003, 0.035) * grain
    pixels = (picture.clip(0, 1) * 255 + 0.5).astype(np.uint8)
    if rng.random() < 0.5:
        _, stored = cv2.imencode(".jpg", pixels[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, rng.integers(55, 98)])
        pixels = cv2.imdecode(stored, cv2.IMREAD_COLOR_RGB)
    return pixels
