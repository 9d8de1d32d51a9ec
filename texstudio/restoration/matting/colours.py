"""The colours of the subject and of the background, guessed where they cannot be seen alone.

A pixel shows `opacity * subject + (1 - opacity) * background`. Images here are float32, from 0 to 1, with
three axes.
"""

import numpy as np
import scipy

NOISE = (2 / 255) ** 2  # the variance of a pixel about that equation
_SUBJECT_DOUBT = 0.15**2  # a whisker may be this unlike the fur beside it
_REACH = 0.3  # what a mean over twice the distance counts for


def spread(values: np.ndarray, known: np.ndarray) -> np.ndarray:
    """At each pixel, the mean of the nearest known values: the farther they are, the more of them."""
    weights = known[..., None].astype(np.float32)
    sums = _spread(np.concatenate([values * weights, weights], axis=2))
    return sums[..., :-1] / np.maximum(sums[..., -1:], 1e-30)


def _spread(sums: np.ndarray) -> np.ndarray:
    """Weighted values, with their weight as the last channel, helped out by coarser copies of themselves."""
    rows, columns = sums.shape[:2]
    if max(rows, columns) == 1:
        return sums
    even = np.pad(sums, ((0, rows % 2), (0, columns % 2), (0, 0)))
    coarse = _spread((even[::2, ::2] + even[1::2, ::2] + even[::2, 1::2] + even[1::2, 1::2]) / 4)
    enlarged = scipy.ndimage.uniform_filter(coarse.repeat(2, 0).repeat(2, 1), (3, 3, 1), mode="nearest")
    return sums + _REACH * enlarged[:rows, :columns]


def statistics(image: np.ndarray, known: np.ndarray, where: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and covariance of the known colours near each pixel of `where`."""
    channels = image.shape[2]
    first, second = np.triu_indices(channels)
    moments = spread(np.concatenate([image, image[..., first] * image[..., second]], axis=2), known)[where]
    mean, products = moments[:, :channels], np.empty((len(moments), channels, channels), np.float32)
    products[:, first, second] = products[:, second, first] = moments[:, channels:]
    return mean, products - mean[:, :, None] * mean[:, None]


def opacity_by_colour(
    image: np.ndarray, subject: np.ndarray, background: np.ndarray, where: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """How far each pixel of `where` lies from the background's colour to the subject's, and how surely.

    The second is an inverse variance. It is small where the two look alike, or the pixel like neither.
    """
    (front, front_spread), (back, back_spread) = (
        statistics(image, each, where) for each in (subject, background)
    )
    metric = np.linalg.inv((front_spread + back_spread) / 2 + 4 * NOISE * np.eye(image.shape[2]))

    def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return np.einsum("ni,nij,nj->n", a, metric, b)

    span, seen = front - back, image[where] - back
    contrast = dot(span, span) + 1e-6
    opacity = (dot(span, seen) / contrast).clip(0, 1)
    unexplained = seen - opacity[:, None] * span
    return opacity, contrast / (1 + dot(unexplained, unexplained))


def subject_colours(image: np.ndarray, opacity: np.ndarray) -> np.ndarray:
    """The image with the background's colour taken out of the pixels that are part subject.

    What the colours near by leave unexplained is shared between the two, by how unsure each is.
    """
    mixed, subject, background = (opacity > 0) & (opacity < 1), opacity > 0.95, opacity < 0.02
    if not (mixed.any() and background.any()):
        return image
    front, front_spread = statistics(image, subject if subject.any() else mixed, mixed)
    back, back_spread = statistics(image, background, mixed)
    front_doubt, back_doubt = (
        np.trace(each, axis1=1, axis2=2)[:, None].clip(0) / image.shape[2]
        for each in (front_spread, back_spread)
    )
    front_doubt += _SUBJECT_DOUBT
    share = opacity[mixed][:, None]
    unexplained = image[mixed] - share * front - (1 - share) * back
    gain = share * front_doubt / (share**2 * front_doubt + (1 - share) ** 2 * back_doubt + NOISE)
    colours = image.copy()
    colours[mixed] = (front + gain * unexplained).clip(min(0, image.min()), max(1, image.max()))
    return colours
