"""Prints with planted faults."""

import numpy as np
from PIL import Image, ImageDraw

from tests.textures import blobs


def scene(shape=(160, 200), seed=0):
    """Colours round grey, from black to white."""
    grey = blobs(shape, seed, size=5).astype(float)
    hues = np.dstack([blobs(shape, seed + each, size=9) - 128.0 for each in (1, 2, 3)])
    return np.uint8(
        (1.3 * grey[..., None] - 38 + hues * np.sin(np.pi * grey / 255)[..., None] / 5).clip(0, 255)
    )


def faded(image):
    """Pale, and red from the loss of its cyan."""
    return np.uint8(np.rint([250, 238, 222] * (0.12 + 0.88 * image / 255) ** np.array([0.45, 0.65, 0.7])))


def silk(shape):
    y, x = np.indices(shape)
    return sum(5 * np.cos(0.9 * (x * np.cos(turn) + y * np.sin(turn))) for turn in (0.3, 1.35, 2.4))


def frame(middle, rows, columns, degrees):
    sine, cosine = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
    arms = np.array([(-rows, -columns), (-rows, columns), (rows, columns), (rows, -columns)]) / 2
    return middle + arms @ [[cosine, -sine], [sine, cosine]]


def flatbed(frames, shape=(300, 420), bed=244):
    """Dark prints with these corners, on a bed with some noise."""
    drawing = Image.new("L", (4 * shape[1], 4 * shape[0]))
    for corners in frames:
        ImageDraw.Draw(drawing).polygon([(4 * column, 4 * row) for row, column in corners], fill=255)
    cover = np.asarray(drawing.reduce(4))[..., None] / 255
    noise = np.random.default_rng(0).normal(0, 1, (*shape, 3))
    return np.uint8(cover * (60 + scene(shape) // 2) + (1 - cover) * (bed + noise))


def gap(one, other):
    return np.abs(one.astype(float) - other).mean()
