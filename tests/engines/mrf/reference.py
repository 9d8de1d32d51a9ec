"""Qin and Yang's equations in plain NumPy. The tests and benchmarks/mrf hold the engine to them."""

import numpy as np


def offsets(order):
    """Eq. 3."""
    return np.array([(p, q) for p in range(-10, 11) for q in range(-10, 11) if 0 < p * p + q * q <= order])


class Source:
    """The pixels of an image (rows, columns, channels) whose neighbourhoods lie within it."""

    def __init__(self, image, order, smoothing):
        self.steps, radius = offsets(order), int(order**0.5)
        inner = np.array(image.shape[:2]) - 2 * radius
        self.places = np.argwhere(np.ones(inner)) + radius
        self.values = image[tuple(self.places.T)]
        around = self.places[:, None] + self.steps
        self.windows = image[around[..., 0], around[..., 1]].reshape(len(around), -1)
        n, d = image.shape[0] * image.shape[1], len(self.steps) + 1
        self.h = (
            smoothing * image.var((0, 1)).sum() ** 0.5 * (4 / (n * (2 * d + 1))) ** (1 / (d + 4))
        )  # Eq. 7

    def squared_norms(self, canvas, temperatures, site):
        """Eq. 8. Neighbours beyond the canvas count for nothing."""
        around = site + self.steps
        inside = ((around >= 0) & (around < temperatures.shape)).all(1)
        at = tuple((around % temperatures.shape).T)
        trust = np.repeat((1 - temperatures[at]) * inside, canvas.shape[2])
        return (self.windows - canvas[at].ravel()) ** 2 @ trust**2

    def density(self, canvas, temperatures, site):
        """Eq. 5 and 6."""
        norms = self.squared_norms(canvas, temperatures, site)
        terms = np.exp((norms.min() - norms) / (2 * self.h**2))
        return terms / terms.sum()


def cooled(temperatures, site, steps):
    """Eq. 9."""
    around = site + steps
    around = around[((around >= 0) & (around < temperatures.shape)).all(1)]
    return max(0, (temperatures[tuple(around.T)].sum() - 1) / len(around))


def gibbs_visit(sources, shares, canvas, temperatures, site, rng):
    """Steps 5.2 to 5.5 of Figure 1, with one pass over one source."""
    source = sources[rng.choice(len(sources), p=shares)]
    chances = source.density(canvas, temperatures, site)
    canvas[tuple(site)] = source.values[rng.choice(len(chances), p=chances)]
    temperatures[tuple(site)] = cooled(temperatures, site, source.steps)
