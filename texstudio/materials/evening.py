"""Taking a photo's own lighting out of it. Pixels here are premultiplied floats."""

import numpy as np

from texstudio.imaging import transforms
from texstudio.materials.adjusting import fitted, premultiplied, scaled_shape, split_alpha

_SIDE = 96  # lighting is smooth, so it is measured on a copy this small
_BROAD, _FINE = 9, 2  # the blurs that measure it there, at a strength of 1 and of 2
_UNEVEN = 1.25  # the ratio of the brightest broad area to the darkest, beyond which it shows
_SPOTTY = 1.7  # likewise for smaller areas, which the texture itself varies more


def even_out_lighting(pixels: np.ndarray, strength: float, left_out: np.ndarray | None = None) -> np.ndarray:
    """Light multiplies, so divide by the local brightness. Pixels under `left_out` are not measured.

    Up to a `strength` of 1, one gain for all channels keeps the hues. From there to 2, ever smaller spots go
    too, and so do colour casts and glare.
    """
    evened = pixels.copy()
    colour, alpha = split_alpha(evened)

    def gain(planes: np.ndarray, sigma: float, power: float, most: float = 8) -> np.ndarray:
        small = _gain(planes, alpha, sigma, left_out).clip(1 / most, most)
        return transforms.resize(small**power, (colour.shape[0], colour.shape[1]), "linear")

    colour *= gain(np.abs(colour).mean(axis=2, keepdims=True), _BROAD, min(strength, 1))
    if strength > 1:
        sigma, power = _BROAD * (_FINE / _BROAD) ** (strength - 1), min(4 * (strength - 1), 1)
        for _ in range(2):  # a blur underrates a spot, so one pass leaves some of it
            colour *= gain(np.abs(colour), sigma, power)
        # Glare adds light. Dividing by that has left the texture under it faint.
        mean = alpha * _overall(colour, alpha, left_out)
        detail = colour - mean
        contrast = np.abs(detail).mean(axis=2, keepdims=True)
        colour[:] = np.maximum(mean + detail * gain(contrast, 1.5 * sigma, power, most=2), 0)
    return evened


def needed_evening(pixels: np.ndarray) -> int:
    """The strength, in per cent, to offer for an image. It is 0 if the image has no patches of light."""
    small = premultiplied(fitted(pixels, _SIDE))
    colour, alpha = split_alpha(small)
    brightness = colour.mean(axis=2, keepdims=True)
    if _range(brightness, alpha, _BROAD) < _UNEVEN and _range(brightness, alpha, _BROAD / 2) < _SPOTTY:
        return 0
    evened = split_alpha(even_out_lighting(small, 1))[0]
    return 100 if _range(evened, alpha, _BROAD * 2 / 3) < _UNEVEN else 150


def _range(planes: np.ndarray, alpha: np.ndarray, sigma: float) -> float:
    """The ratio of the brightest area to the darkest, in the plane where that is greatest."""
    gains = _gain(np.abs(planes) + 0.02 * alpha + 1e-6, alpha, sigma)  # what is nearly black cannot show
    low, high = np.percentile(gains, (3, 97), axis=(0, 1))
    return float((high / np.maximum(low, 1e-6)).max())


def _overall(planes: np.ndarray, alpha: np.ndarray, left_out: np.ndarray | None) -> np.ndarray:
    small = _small(planes, alpha, left_out).sum(axis=(0, 1))
    return small[:-1] / max(small[-1], 1e-6)


def _gain(
    planes: np.ndarray, alpha: np.ndarray, sigma: float, left_out: np.ndarray | None = None
) -> np.ndarray:
    """A small picture of what would make each part of each plane as bright as the whole."""
    small = _small(planes, alpha, left_out)
    # Blurring the alpha too, over an empty margin, averages only what is there.
    margin = 3 * _BROAD
    padded = np.pad(small, ((margin, margin), (margin, margin), (0, 0)))
    blurred = transforms.blur(padded, sigma)[margin:-margin, margin:-margin]
    local = blurred[..., :-1] / np.maximum(blurred[..., -1:], 1e-6)
    return _overall(small[..., :-1], small[..., -1:], None) / np.maximum(local, 1e-6)


def _small(planes: np.ndarray, alpha: np.ndarray, left_out: np.ndarray | None) -> np.ndarray:
    stack = np.dstack([planes, alpha])
    if left_out is not None:
        stack[left_out] = 0
    return transforms.resize(stack, scaled_shape(stack, _SIDE / max(stack.shape[:2])), "linear")
