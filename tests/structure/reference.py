"""Eq. 2 summed directly, and fields whose structure is known."""

import numpy as np
from scipy.special import logsumexp


def rows_of(greys, parents, region=None):
    """The pixel and its parents, wherever they all lie inside."""
    rows = []
    for row, column in np.argwhere(np.ones(greys.shape) if region is None else region):
        places = [(row + down, column + right) for down, right in [(0, 0), *parents]]
        if all(0 <= r < greys.shape[0] and 0 <= c < greys.shape[1] for r, c in places):
            rows.append([greys[place] for place in places])
    return np.array(rows, float)


def log2_density(queries, samples, bandwidth, leave_out=False):
    energies = (queries[:, None] - samples[None]) ** 2 / (2 * bandwidth**2)
    parents = energies[..., 1:].sum(axis=2)
    if leave_out:
        np.fill_diagonal(parents, np.inf)
    ratio = logsumexp(-parents - energies[..., 0], axis=1) - logsumexp(-parents, axis=1)
    return ratio / np.log(2) - np.log2(bandwidth * np.sqrt(2 * np.pi))


def direct_entropy(greys, parents, bandwidth, region=None):
    samples = rows_of(greys, parents, region)
    return -log2_density(samples, samples, bandwidth, leave_out=True).mean()


def planted(weights, side, seed=0, noise=12):
    """An autoregressive field: each pixel is a weighted sum of its parents, plus Gaussian noise."""
    margin = 60
    size = side + 2 * margin
    field = np.random.default_rng(seed).normal(0, noise, size * size)
    steps = {down * size + right: weight for (down, right), weight in weights.items()}
    for pixel in range(-min(steps), len(field)):
        field[pixel] += sum(weight * field[pixel + step] for step, weight in steps.items())
    return np.rint(128 + field.reshape(size, size)[-side:, margin:-margin]).clip(0, 255).astype(np.uint8)


def dots(side, period):
    """A grid of discs under noise."""
    down, right = np.indices((side, side)) % period - period / 2
    clean = 60 + 130 * np.clip(np.hypot(down, right) - period / 4, 0, 1)
    return np.rint(clean + np.random.default_rng(0).normal(0, 8, clean.shape)).astype(np.uint8)


def periodicity(image, period):
    """The correlation of pixels one period apart, averaged over both axes."""
    pairs = (image[period:], image[:-period]), (image[:, period:], image[:, :-period])
    return np.mean([np.corrcoef(a.ravel(), b.ravel())[0, 1] for a, b in pairs])
