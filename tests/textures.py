"""Small inputs with known structure, shared by the tests."""

import numpy as np
from scipy import ndimage

import texstudio as ts
from texstudio.files.samples import sample_path


def sample(name, side=None):
    return ts.read_image(sample_path(name)).pixels[:side, :side]


def blobs(shape=(96, 96), seed=0, low=0, high=255, size=2.0):
    """Smooth grey noise between two greys."""
    noise = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), size, mode="wrap")
    return np.rint(low + (high - low) * (noise - noise.min()) / np.ptp(noise)).astype(np.uint8)


def pattern(shape, period=(11, 13)):
    """An exactly periodic picture, in which no two places of one period are alike."""
    tile = blobs(period, seed=5, size=1.0)
    return np.tile(tile, (shape[0] // period[0] + 1, shape[1] // period[1] + 1))[: shape[0], : shape[1]]


def disc(shape, centre, radius):
    rows, columns = np.indices(shape)
    return np.hypot(rows - centre[0], columns - centre[1]) < radius


def hard_weights(labels, count=2):
    return (np.asarray(labels, int)[..., None] == np.arange(count)).astype(np.uint8)
