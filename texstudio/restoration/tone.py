"""A print's tone: its fading undone, then the picked black, white and grey, its colour, and the curve."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy

from texstudio.core.boxes import bands
from texstudio.core.errors import InputError
from texstudio.core.images import LUMA, as_depth, colours_of, white
from texstudio.core.settings import Settings, setting
from texstudio.restoration.fading import Fading, Levels, Three

Curve = tuple[tuple[float, float], ...]  # (from, to), each from 0 to 1, with `from` rising

AS_IT_IS, BLACK_AND_WHITE, SEPIA = COLOURS = "as it is", "black and white", "sepia"
STRAIGHT: Curve = (0.0, 0.0), (1.0, 1.0)
_SEPIA = np.array([0.25, -0.052, -0.39], np.float32)  # the tint of the middle tones. It adds no brightness
_PICKED_ENDS = 0.03, 0.96  # what a picked black and white become, so that detail beyond them is not lost
_LEAST_RANGE = 0.05  # between the picked black and white
_MOST_POWER = 4


@dataclass(frozen=True, kw_only=True)
class Tone(Settings):
    unfade: int = setting(0, "Unfade", "How much of the fading is undone.", limits=(0, 100), unit="%")
    brightness: int = setting(0, "Brightness", "Lighten or darken the middle tones.", limits=(-100, 100))
    contrast: int = setting(0, "Contrast", "Part the lights from the darks.", limits=(-100, 100))
    saturation: int = setting(
        0, "Saturation", "Make the colours, or the sepia, stronger.", limits=(-100, 100)
    )
    colour: str = setting(AS_IT_IS, "Colour", "Keep it, or give the print one tone.", choices=COLOURS)
    fading: Fading | None = None  # as it was measured
    # Colours of the scan that were picked, so they hold whatever is done to the fading.
    black: Three | None = None
    white: Three | None = None
    grey: Three | None = None
    curve: Curve = STRAIGHT

    def __post_init__(self) -> None:
        super().__post_init__()
        points = np.array(self.curve, float)
        if len(points) < 2 or not (np.diff(points[:, 0]) > 0).all() or not (abs(points - 0.5) <= 0.5).all():
            raise InputError("The curve needs two or more points from 0 to 1, in order from left to right.")
        picked = _picked_levels(self)
        if not np.isfinite(picked).all() or np.subtract(picked.white, picked.black).min() < _LEAST_RANGE:
            raise InputError(
                "The white must be lighter than the black, in every channel. Pick another place."
            )

    @property
    def is_neutral(self) -> bool:
        return self == Tone(fading=self.fading)


def toned(image: np.ndarray, tone: Tone) -> np.ndarray:
    """In the image's depth and channels. It is `image` itself if the tone changes nothing."""
    if tone.is_neutral:
        return image
    result = image.copy()
    for rows in bands(image.shape):
        colours = colours_of(result[rows])
        colours[:] = _toned_colours(colours, tone)
    return result


def curve_at(curve: Curve, values: np.ndarray) -> np.ndarray:
    """Smooth, and without overshoot between the points."""
    before, after = np.transpose(curve)
    return scipy.interpolate.PchipInterpolator(before, after)(values.clip(before[0], before[-1]))


def _toned_colours(colours: np.ndarray, tone: Tone) -> np.ndarray:
    depth, channels = colours.dtype, colours.shape[2]
    if depth.kind == "f":
        values = _finished(
            _levelled(np.broadcast_to(colours, (*colours.shape[:2], 3)), tone) @ _mixer(tone), tone
        )
        return values if channels == 3 else (values @ LUMA)[..., None]
    first, last = _tables(tone, depth)
    levelled = [first[index].take(colours[..., index % channels]) for index in range(3)]
    mixer = _mixer(tone) if channels == 3 else LUMA[:, None]
    result = np.empty_like(colours)
    for index, (red, green, blue) in enumerate(mixer.T):
        mixed = red * levelled[0] + green * levelled[1] + blue * levelled[2]
        result[..., index] = last[index].take(mixed.astype(np.int32), mode="clip")
    return result


@lru_cache(maxsize=2)
def _tables(tone: Tone, depth: np.dtype) -> tuple[np.ndarray, np.ndarray]:
    """For each channel, the steps before and after the mixer. The first gives a place in the second."""
    before, after = (
        np.linspace(0, 1, count, dtype=np.float32)[:, None].repeat(3, axis=1)
        for count in (int(white(depth)) + 1, 2**12 if depth.itemsize == 1 else 2**16)
    )
    first = _levelled(before, tone) * (len(after) - 1) + 0.5
    return np.ascontiguousarray(first.T), np.ascontiguousarray(as_depth(_finished(after, tone), depth).T)


def _unfaded(colours: np.ndarray, tone: Tone) -> np.ndarray:
    if tone.fading is None:
        return colours
    return colours + (tone.fading.levels.applied(colours) - colours) * (tone.unfade / 100)


def _levelled(colours: np.ndarray, tone: Tone) -> np.ndarray:
    low, high = _PICKED_ENDS[0] if tone.black else 0, _PICKED_ENDS[1] if tone.white else 1
    return low + (high - low) * _picked_levels(tone).applied(_unfaded(colours, tone))


def _picked_levels(tone: Tone) -> Levels:
    black, white = (
        np.full(3, unpicked) if picked is None else _unfaded(np.array(picked), tone)
        for picked, unpicked in ((tone.black, 0.0), (tone.white, 1.0))
    )
    power = np.ones(3)
    if tone.grey is not None and (white > black).all():
        grey = _unfaded(np.array(tone.grey), tone)
        wanted = np.clip(Levels.of(black, white, power).applied(grey) @ LUMA, 0.02, 0.98)
        for _ in range(20):
            present = Levels.of(black, white, power).applied(grey).clip(0.01, 0.99)
            power = (power * np.log(wanted) / np.log(present)).clip(1 / _MOST_POWER, _MOST_POWER)
    return Levels.of(black, white, power)


def _mixer(tone: Tone) -> np.ndarray:
    """A matrix that scales each colour's distance from its grey."""
    saturation = (1 + tone.saturation / 100) * (tone.colour == AS_IT_IS)
    if tone.fading is not None:
        saturation *= 1 + (tone.fading.saturation - 1) * tone.unfade / 100
    return (saturation * np.eye(3) + (1 - saturation) * LUMA[:, None]).astype(np.float32)


def _finished(values: np.ndarray, tone: Tone) -> np.ndarray:
    """Floats beyond black and white keep their distance from them."""
    within = values.clip(0, 1)
    shaped = within ** (2 ** (-tone.brightness / 100))
    shaped += (shaped**2 * (3 - 2 * shaped) - shaped) * (tone.contrast / 100)
    if tone.curve != STRAIGHT:
        shaped = curve_at(tone.curve, shaped)
    strength = 1 + tone.saturation / 100
    if tone.colour == SEPIA:
        shaped += shaped * (1 - shaped) * _SEPIA * strength
    elif tone.colour == AS_IT_IS and tone.fading is not None:
        shaped += shaped * (1 - shaped) * np.multiply(tone.fading.tint, strength * tone.unfade / 100)
    return (shaped + (values - within)).astype(np.float32)
