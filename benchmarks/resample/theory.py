"""Levina and Bickel's theorems, and their bootstrap, on a Markov mesh field whose law is known.

The field is Gaussian with correlation ρ^(|down| + |right|): each pixel depends on the three of its
2 × 2 corner. Give a file name to save the figure.
"""

import sys

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import linalg, stats

import texstudio as ts

RHO, SIGMA = 0.5, 0.1
SCANS = ("spiral", "rectangular", "corner")
SIDES = (8, 16, 32, 64, 128)
OUTPUT, REPEATS = 64, 6
EDGES = np.concatenate([[-np.inf], 0.5 + SIGMA * stats.norm.ppf(np.arange(1, 8) / 8), [np.inf]])


def correlation(side):
    return linalg.toeplitz(RHO ** np.arange(side))


def field(side, rng):
    root = np.linalg.cholesky(correlation(side))
    return (0.5 + SIGMA * root @ rng.normal(size=(side, side)) @ root.T).astype(np.float32)


def resampled(source, side, scan, b, seed):
    method = ts.Resample(window=2, scan=scan, weighting="kernel", bandwidth=b, limit_reuse=False)
    return ts.synthesize(source, (side, side), method=method, seed=seed).image


def window_cdf(image):
    """The joint distribution function of the 2 × 2 windows, on a grid of octiles."""
    counts = np.histogramdd(sliding_window_view(image, (2, 2)).reshape(-1, 4), [EDGES] * 4)[0]
    return counts.cumsum(0).cumsum(1).cumsum(2).cumsum(3) / counts.sum()


def consistency(rng):
    """Per scan, the mean sup distance to the true law at each sample side; and that of true fields."""
    truth = window_cdf(field(1500, rng))

    def distance(images):
        return np.abs(np.mean([window_cdf(image) for image in images], 0) - truth).max()

    def of_source(source, scan):
        b = 0.1 / len(source) ** 0.5
        return distance(resampled(source, OUTPUT, scan, b, int(rng.integers(2**31))) for _ in range(2))

    sources = [[field(side, rng) for _ in range(REPEATS)] for side in SIDES]
    found = {scan: [np.mean([of_source(each, scan) for each in row]) for row in sources] for scan in SCANS}
    return found, np.mean([distance(field(OUTPUT, rng) for _ in range(2)) for _ in range(50)])


def block_bootstrap_means(source, block, count, rng):
    means = sliding_window_view(source, (block, block)).mean((2, 3)).ravel()
    return rng.choice(means, (count, source.size // block**2)).mean(1)


def bootstrap(rng, side=32, fields=12, count=50):
    """Each estimate of the variance of the field's mean, over the true variance."""
    truth, sources = (SIGMA * correlation(side).mean()) ** 2, [field(side, rng) for _ in range(fields)]
    means = {
        f"moving blocks of {block}": [block_bootstrap_means(each, block, count, rng) for each in sources]
        for block in (4, 8, 16)
    }
    for scan, b in [("corner", 0.03), ("corner", 0.01), ("spiral", 0.01)]:
        means[f"{scan}, b = {b}"] = [
            [resampled(each, side, scan, b, int(seed)).mean() for seed in rng.integers(2**31, size=count)]
            for each in sources
        ]
    return {name: np.var(values, 1, ddof=1) / truth for name, values in means.items()}


def draw(path, distances, floor, ratios):
    from matplotlib.figure import Figure

    figure = Figure((9, 3.2), layout="constrained")
    left, right = figure.subplots(1, 2)
    for scan, values in distances.items():
        left.loglog(SIDES, values, "o-", label=scan)
    left.axhline(floor, color="grey", linestyle=":", label="true fields")
    left.set(xlabel="Side of the sample (px)", ylabel="Distance to the true 2 × 2 law")
    left.set_xticks(SIDES, map(str, SIDES))
    left.set_xticks([], minor=True)
    left.legend()
    for name, values in ratios.items():
        right.plot(values, [name] * len(values), "o", color="C0", alpha=0.5)
    right.axvline(1, color="grey", linestyle=":")
    right.set(xlabel="Estimated / true variance of the mean", xlim=(0, None))
    figure.savefig(path)


if __name__ == "__main__":
    distances, floor = consistency(np.random.default_rng(0))
    print(f"Distance to the true law at sides {SIDES}; true fields give {floor:.3f}")
    for scan, values in distances.items():
        print(f"  {scan:12}", *(f"{value:.3f}" for value in values))
    ratios = bootstrap(np.random.default_rng(1))
    print("Estimated / true variance of the mean: mean, and standard deviation over the fields")
    for name, values in ratios.items():
        print(f"  {name:22} {values.mean():.2f} ± {values.std(ddof=1):.2f}")
    if len(sys.argv) > 1:
        draw(sys.argv[1], distances, floor, ratios)
