"""How a print has faded, and the levels that bring it back.

Each dye loses a share of its density, the paper yellows, and a veil forms. In values that a display's gamma
has encoded, these are a power, a factor and an offset. The lightest and darkest parts of the picture settle
two of the three. The power starts from the density that was lost, and the picture's near-greys correct it.
"""

from typing import NamedTuple

import numpy as np

from texstudio.core.images import LUMA

Three = tuple[float, float, float]

_TAILS = 0.05, 99.9  # percentiles, which pass over dust
_DEEPEST = 0.13  # a print's deepest black, as a scanner sees it
_BLACK = 0.05  # and what that becomes
_BY_DENSITY = 0.65  # the share of the lost contrast that is put down to the dyes, and not to a veil
_SOUND_BLACK = 0.15, 0.22  # below the first, a channel reaches black. Above the second it has surely faded
_DULL_WHITE = 0.3, 0.4  # the same for the dullest channel's white
_MOST_POWER, _LEAST_RANGE = 3.0, 0.25
_OLD_PAPER = 1.0, 0.96, 0.88
_CAST = 0.04, 0.15
_GREY = 0.025  # how far from grey a colour may be, and count half
_ROUNDS, _STEP = 3, 0.25
_ONE_TONE = 0.035, 0.06  # how far the colours stray from one curve: in a toned print, and in a colour one
_SOFT_ENDS = 0.12, 0.93  # what a toned print's black and white become. Its grain would bear no more
_BLOTCHES = 0.5  # the share of a toned print's stray colour that is kept
_STRONGEST_TINT = 0.35
_OVERLAP = 1.15  # faded dyes absorb in each other's bands, which greys every colour


class Levels(NamedTuple):
    """For each channel: raise it to a power, and stretch what was `black` and `white` to 0 and 1."""

    black: Three = (0.0, 0.0, 0.0)
    white: Three = (1.0, 1.0, 1.0)
    power: Three = (1.0, 1.0, 1.0)

    @classmethod
    def of(cls, *values: np.ndarray) -> "Levels":
        return cls(*((float(red), float(green), float(blue)) for red, green, blue in values))

    def applied(self, colours: np.ndarray) -> np.ndarray:
        """To (..., 3) floats. Values past black and white are kept."""
        black, white, power = np.array(self, np.float32)
        low, high = (np.sign(each) * np.abs(each) ** power for each in (black, white))
        return (np.sign(colours) * np.abs(colours) ** power - low) / (high - low)


class Fading(NamedTuple):
    levels: Levels  # that undo it
    saturation: float = 1.0
    tint: Three = (0.0, 0.0, 0.0)  # a toned print's own, which the levels take out and is put back


def how_faded(colours: np.ndarray) -> float:
    """From 0 for (n, 3) colours that reach black and have some light in every channel, to 1."""
    black, white = np.percentile(colours, _TAILS, axis=0)
    if (white - black).max() < 0.05:  # a blank, with nothing to bring out
        return 0.0
    lifted = np.interp(black.max(), _SOUND_BLACK, (0, 1))
    return float(max(lifted, np.interp(white.min(), _DULL_WHITE, (1, 0))))


def measure_fading(colours: np.ndarray) -> Fading:
    """From (n, 3) floats between 0 and 1."""
    black, white = np.percentile(colours.clip(0.004, 1), _TAILS, axis=0)
    toned = float(np.interp(_colourfulness(colours), _ONE_TONE, (1, 0)))
    if not (is_toned := toned > 0.5):
        # Highlights that are a little off the colour of old paper are sky or lamps. Far off, they are a cast.
        paper = np.maximum(white, white.max() * np.array(_OLD_PAPER))
        white = paper + (white - paper) * np.interp((1 - white / paper).max(), _CAST, (0, 1))
    white = np.maximum(white, black + _LEAST_RANGE)  # or grain would be all that came out
    power = (np.log(_DEEPEST) / np.log(black / white)).clip(1, _MOST_POWER) ** _BY_DENSITY
    for _ in range(8 * _ROUNDS if is_toned else _ROUNDS):
        restored = Levels.of(black, white, power).applied(colours)
        power = (power * _towards_grey(restored)).clip(1 / _MOST_POWER, _MOST_POWER)
    low, high = _BLACK + toned * (_SOFT_ENDS[0] - _BLACK), 1 + toned * (_SOFT_ENDS[1] - 1)
    gain = (high - low) / float(np.mean(white - black))
    span = (white**power - black**power) / (high - low)
    black, white = (_root(black**power + span * (end - low), power) for end in (0, 1))
    saturation = _OVERLAP + toned * (min(_BLOTCHES / gain, 1) - _OVERLAP)
    return Fading(
        Levels.of(black, white, power), saturation, _tint_of(colours) if toned == 1 else (0.0, 0.0, 0.0)
    )


def _root(values: np.ndarray, power: np.ndarray) -> np.ndarray:
    return np.sign(values) * np.abs(values) ** (1 / power)


def _tint_of(colours: np.ndarray) -> Three:
    """How far each channel lies from the grey, as a multiple of grey × (1 - grey)."""
    grey = colours @ LUMA
    tint = (colours - grey[:, None]).mean(axis=0) / max(np.mean(grey * (1 - grey)), 0.05)
    red, green, blue = (tint / max(1, np.abs(tint).max() / _STRONGEST_TINT)).tolist()
    return red, green, blue


def _towards_grey(colours: np.ndarray) -> np.ndarray:
    """For each channel, a power that takes the middle tones that are nearly grey a step closer to it."""
    colours = colours.clip(0.01, 1)
    grey = colours @ LUMA
    weights = grey * (1 - grey) / (1 + np.square(colours - grey[:, None]).sum(axis=1) / _GREY**2)
    if weights.sum() < 1e-6:
        return np.ones(3)
    return ((weights @ np.log(grey)) / (weights @ np.log(colours))) ** _STEP


def _colourfulness(colours: np.ndarray) -> float:
    """How far the colours stray from the usual one for their brightness, against the range of that."""
    terms = (grey := colours @ LUMA)[:, None] ** np.arange(4)
    stray = np.abs(colours - terms @ np.linalg.lstsq(terms, colours)[0]).max(axis=1)
    return float(np.percentile(stray, 90) / max(np.ptp(np.percentile(grey, (1, 99))), 0.01))
