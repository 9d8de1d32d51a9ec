"""A material's surface as mixing sees it: which of its pixels show first, and how bold the relief is."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from texstudio.core.images import as_float, colours_of
from texstudio.imaging.planes import reduced
from texstudio.materials.analysis import analysis_of, own_height
from texstudio.materials.material import HEIGHT, Material, once_per_material

LEVELS = 4096
_MOST_JOINTED = 4.0
_CORRELATION, _GUESSED_CORRELATION = 0.96, 0.85
_SIDES_TO_GAP, _TONES, _LOW_SHARE = 35, 12, 0.3


class Ranks(NamedTuple):
    """How a source's surface mixes with another's."""

    levels: np.ndarray  # for each pixel, from 0 to LEVELS - 1: higher shows sooner
    correlation: float  # between that and who shows. Clump noise makes up the rest

    @property
    def scores(self) -> np.ndarray:
        """The levels as standard normal numbers."""
        return normal_scores(self.levels[::2, ::2])[self.levels]


@once_per_material
def mixing_ranks(material: Material) -> Ranks:
    height, correlation = own_height(material), _CORRELATION
    if height is None and (material.estimates_height or material.invert_height):
        height = material.map_or_derived(HEIGHT)  # the user has seen it, and asked for it
    if height is None:
        height, correlation = _height_among_its_like(material), _GUESSED_CORRELATION
    height = scipy.ndimage.uniform_filter(as_float(height), 3)
    levels = ((height - height.min()) * ((LEVELS - 1) / (np.ptp(height) or 1))).astype(np.int16)
    # Where many pixels tie, as on flat tops, noise has to break the ties.
    shares = np.bincount(levels[::2, ::2].ravel()) / levels[::2, ::2].size
    ties = float(np.square(shares).sum() ** 0.5) * (shares.max() > 0.05)
    return Ranks(levels, correlation * max(1 - ties, 0) ** 0.5 * (material.relief > 0))


def normal_scores(shown: np.ndarray) -> np.ndarray:
    """For each level, where it would rank if these were standard normal."""
    shares = np.bincount(shown.ravel(), minlength=LEVELS) / shown.size
    return scipy.special.ndtri((shares.cumsum() - shares / 2).clip(1e-4, 1 - 1e-4)).astype(np.float32)


def _height_among_its_like(material: Material) -> np.ndarray:
    """For a photo: how far each pixel stands above the gaps, beside others on things of the same tone.

    Brightness itself will not do, or dark things would be the first to vanish from a mixture.
    """
    analysis, grey = analysis_of(material), as_float(colours_of(material.pixels)).mean(2)
    grey = scipy.ndimage.uniform_filter(grey, 3)
    grey *= 1 if (reduced(grey, analysis.shrink) * analysis.gaps).mean() <= 0 else -1
    gap = max(5, round(grey.size**0.5 / _SIDES_TO_GAP)) | 1
    lows = np.bincount(scipy.ndimage.label(grey < np.quantile(grey[::2, ::2], _LOW_SHARE))[0].ravel())[1:]
    are_joints = lows.max(initial=0) > lows.sum() / 2  # joints run into one another, and things do not
    things = scipy.ndimage.grey_closing(grey, gap if are_joints else gap // 2 | 1)
    detail = grey - scipy.ndimage.uniform_filter(things, gap)
    kinds = np.digitize(things, np.unique(np.quantile(things[::2, ::2], np.linspace(0, 1, _TONES + 1)[1:-1])))
    counts = np.bincount(kinds.ravel()).clip(1)
    detail -= (np.bincount(kinds.ravel(), detail.ravel()) / counts)[kinds]
    spread = np.sqrt(np.bincount(kinds.ravel(), np.square(detail).ravel()) / counts)
    return (detail / (spread + 1e-6)[kinds]).astype(np.float32)


def by_prominence(materials: Sequence[Material]) -> list[int]:
    """Their numbers, boldest first: stones before the sand that settles between them."""
    if len(materials) == 1:
        return [0]
    return sorted(range(len(materials)), key=lambda index: -prominence(materials[index]))


@once_per_material
def prominence(material: Material) -> float:
    """Height maps are each stretched to their full range, so the colour's contrast helps to judge."""
    step = max(1, min(material.shape) // 192)

    def detail(plane: np.ndarray) -> np.ndarray:
        return scipy.ndimage.uniform_filter(plane, 3) - scipy.ndimage.uniform_filter(plane, 21)

    brightness = as_float(colours_of(material.pixels)[::step, ::step]).mean(2)
    grey, contrast = detail(brightness), (brightness - scipy.ndimage.uniform_filter(brightness, 21)).std()
    height = own_height(material)
    relief = detail(as_float(height[::step, ::step])) if height is not None else material.relief / 100 * grey
    # Joints are what another material settles into. They show as slopes that are few and steep.
    slopes = np.hypot(*np.gradient(relief)) if min(relief.shape) > 1 else relief * 0
    jointed = np.square(slopes).mean() / (np.square(np.median(slopes)) + 1e-12)
    return float(np.sqrt(relief.std() * contrast) * min(jointed, _MOST_JOINTED) ** 2)


def toned_channels(image: np.ndarray, materials: Sequence[Material]) -> int:
    """How many of a picture's channels are levelled. Alpha is, only if it holds a map such as a height."""
    is_data = all(each.transparency == "data" for each in materials)
    return (image if is_data else colours_of(image)).shape[2]
