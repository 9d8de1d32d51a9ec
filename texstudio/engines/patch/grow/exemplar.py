"""A source as pieces are chosen from it: features to match, and the parts to shun."""

from dataclasses import dataclass

import numpy as np
import scipy

from texstudio.engines.patch.grow.features import Features
from texstudio.imaging.planes import differences, standardised
from texstudio.materials.analysis import Analysis, analysis_of, blurred
from texstudio.materials.material import HEIGHT, Material, once_per_material

PARTS = 32  # a source is divided into this many parts each way, to keep account of them
_SMALLEST_WITH_DETAILS = 112  # in a smaller source, whatever stands out is the texture itself
_GREYS = 22  # in a standard deviation of a feature
_OBJECT, _NEAR, _FINE = 0.05, 0.03, 0.012  # shares of the source's side: an object, near an edge, fine detail
_LEVELLED = 0.4  # how much broad differences count where they will be levelled
_USUAL = 2.7  # deviations, beyond which a detail is striking
_OUTWARD = 0.9  # how loud that feature is
_LEAST_EXPOSURE, _LEAST_GUESSED_EXPOSURE = 0.1, 0.35  # deep in a gap of the height, or of the brightness


@dataclass(frozen=True, eq=False)
class Exemplar:
    analysis: Analysis
    sharp: Features
    soft: Features  # blurred, for sparse samples
    striking: np.ndarray  # for each part, from 0: how much it draws the eye
    unusable: np.ndarray  # for each part: whether it holds a pixel that may not be copied


@once_per_material
def exemplar_of(material: Material) -> Exemplar:
    return _exemplar(analysis_of(material), _LEVELLED)


def plain_exemplar(image: np.ndarray) -> Exemplar:
    """A plain array is not levelled, so its pieces must match in tone too."""
    return _exemplar(analysis_of(Material(image)), 1.0)


def _exemplar(analysis: Analysis, tone: float) -> Exemplar:
    side, usable = analysis.gaps.size**0.5, analysis.usable
    sharp = np.zeros((*analysis.gaps.shape, 8), np.uint8)
    for index, channel in enumerate(_channels(analysis, tone)):
        sharp[..., index] = (128 + _GREYS * channel).clip(0, 255)
    sharp[..., 7] = 255 * _exposure(analysis)
    soft = _softened(sharp, max(1, round(_FINE * side / 3)))
    return Exemplar(
        analysis,
        sharp=Features(sharp.view(np.uint64)[..., 0], analysis.wraps),
        soft=Features(soft.view(np.uint64)[..., 0], analysis.wraps),
        striking=_striking(soft) * (side >= _SMALLEST_WITH_DETAILS),
        unusable=np.zeros((PARTS, PARTS), bool) if usable is None else _by_part(np.logical_or, ~usable),
    )


def _channels(analysis: Analysis, tone: float) -> list[np.ndarray]:
    """Up to seven planes, each as loud as it should count."""
    planes, relief = analysis.planes, analysis.relief
    channels = [*_colour_channels(planes, analysis.detail, tone), *_bearings(analysis)]
    channels.append((0.7 if HEIGHT in planes else 0.4) * standardised(analysis.edges))
    if HEIGHT in planes:
        channels.append(1.3 * standardised(relief + _LEVELLED * (planes[HEIGHT] - relief)))
    if "other" in planes:
        channels.append(0.5 * standardised(planes["other"]))
    if len(channels) > 7:
        del channels[2]  # the fainter hue
    return channels


def _bearings(analysis: Analysis) -> list[np.ndarray]:
    """Where each pixel lies within its object."""
    gaps, wraps = analysis.gaps, analysis.wraps
    if analysis.is_jointed:
        return _outward(blurred(blurred(gaps.clip(0, 2), _OBJECT, 3, wraps), _OBJECT, 3, wraps))
    return [0.5 * standardised(blurred(analysis.edges, _NEAR, 5, wraps))]


def _exposure(analysis: Analysis) -> np.ndarray:
    """From 0 to 1: how much a joint would show."""
    hiding = np.maximum(analysis.gaps, (analysis.edges - 1) / 2).clip(0)
    least = _LEAST_EXPOSURE if HEIGHT in analysis.planes else _LEAST_GUESSED_EXPOSURE
    return least + (1 - least) / (1 + hiding * hiding)


def _colour_channels(planes: dict[str, np.ndarray], detail: np.ndarray, tone: float) -> list[np.ndarray]:
    """Brightness and hue on one scale, so that a nearly grey source is not matched on its faint tints."""
    grey = planes["grey"]
    hues = [planes[name] - planes[name].mean() for name in ("red", "blue") if name in planes]
    hues.sort(key=lambda hue: -hue[::4, ::4].var())
    variance = max(detail[::2, ::2].var(), 0.1 * grey[::2, ::2].var())
    variance += tone * sum(each[::2, ::2].var() for each in hues)
    brightness = (1 - tone) * detail + tone * (grey - grey.mean())
    return [each / np.float32(np.sqrt(variance) + 1e-6) for each in (brightness, *hues)]


def _outward(near_gaps: np.ndarray) -> list[np.ndarray]:
    """Which way each pixel's gaps lie, or the top of one stone would fuse to the foot of another."""
    slopes = differences(near_gaps)
    return list(_OUTWARD * slopes / (slopes[:, ::2, ::2].std() + np.float32(1e-9)))


def _softened(features: np.ndarray, reach: int) -> np.ndarray:
    """Each byte's mean with those `reach` away, twice over: a quick blur."""
    wide = features.astype(np.uint16)
    for axis in 0, 1:
        for step in {reach, (reach + 1) // 2}:
            wide = (2 * wide + np.roll(wide, step, axis) + np.roll(wide, -step, axis) + 2) >> 2
    return wide.astype(np.uint8)


def _by_part(join: np.ufunc, plane: np.ndarray) -> np.ndarray:
    for axis in 0, 1:
        plane = join.reduceat(plane, np.arange(PARTS) * plane.shape[axis] // PARTS, axis)
    return plane


def _striking(features: np.ndarray) -> np.ndarray:
    """How far each part stands out from its surroundings, beyond what chance would give."""
    sample = features[::2, ::2, :7].astype(np.float32)
    parts = _by_part(np.add, sample) / _by_part(np.add, np.ones_like(sample[..., :1]))
    parts = scipy.ndimage.uniform_filter(parts, (2, 2, 1)) - scipy.ndimage.uniform_filter(parts, (13, 13, 1))
    usual = 1.48 * np.median(np.abs(parts), (0, 1)) + 1.5  # a deviation that the outliers do not raise
    beyond = scipy.ndimage.maximum_filter((np.abs(parts) / usual).max(-1) - _USUAL, 2)
    return np.where(beyond > 0, 0.6 + beyond.clip(0, 2), 0)
