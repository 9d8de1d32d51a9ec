"""Resample against plain NumPy, its longest silence (which bounds Cancel), and its time estimate."""

import time

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import texstudio as ts
from benchmarks.measure import seconds
from texstudio.engines.problem import Frame, Problem
from texstudio.engines.resample.engine import estimate_seconds
from texstudio.engines.resample.scans import spiral
from texstudio.files.samples import sample_path

W, SIDE, SITES = 11, 128, 300


def sample(name):
    return ts.read_image(sample_path(name)).pixels


def numpy_seconds(source, image):
    """One vectorised pass over the source per site, timed on a sample of the finished picture's sites."""
    rng, side = np.random.default_rng(0), 2 * W - 1
    windows = sliding_window_view(source / np.float32(255), (side, side)).reshape(-1, side**2)
    gaussian = np.exp(-((np.indices((side, side)) - W + 1) ** 2).sum(0) / (2 * (side / 6.4) ** 2))
    when = np.argsort(spiral(np.zeros(image.shape, int))).reshape(image.shape)
    when, canvas = np.pad(when, W - 1, constant_values=when.size), np.pad(image / np.float32(255), W - 1)

    differences = np.empty_like(windows)  # a fresh array per site would make NumPy look slower

    def draw_sites():
        for y, x in rng.integers(0, SIDE, (SITES, 2)):
            box = np.s_[y : y + side, x : x + side]
            weights = (gaussian * (when[box] < when[box][W - 1, W - 1])).astype(np.float32)
            np.square(np.subtract(windows, canvas[box].ravel(), differences), differences)
            distances = np.einsum("ij,j->i", differences, weights.ravel())
            rng.choice(np.flatnonzero(distances <= 1.1 * distances.min()))

    return seconds(draw_sites, 3) / SITES * (SIDE**2 - side**2)


def against_numpy(name):
    source, method = sample(name)[:192:3, :192:3], ts.Resample(window=W, bandwidth=0.1)
    image = ts.synthesize(source, (SIDE, SIDE), method=method).image
    ours = seconds(lambda: ts.synthesize(source, (SIDE, SIDE), method=method), 3)
    print(f"{name}, 64² to 128², w = {W}: {ours:.2f} s, {numpy_seconds(source, image) / ours:.0f} × NumPy")


def silence_and_estimate(name, step, side, method):
    source = np.atleast_3d(sample(name)[::step, ::step])
    times = [time.perf_counter()]
    ts.synthesize(source, (side, side), method=method, progress=lambda _: times.append(time.perf_counter()))
    problem = Problem((source,), (None,), np.ones((1, side, side), np.uint8), Frame((side, side)))
    print(
        f"{name} {source.shape} to {side}², w = {method.window}, {method.weighting}: "
        f"{times[-1] - times[0]:.1f} s, estimated {estimate_seconds(problem, method, 1):.1f} s, "
        f"longest silence {1000 * np.diff(times).max():.0f} ms"
    )


if __name__ == "__main__":
    against_numpy("gravel")
    against_numpy("grey-bricks")
    silence_and_estimate("gravel", 6, 1024, ts.Resample(window=3, bandwidth=0.1))
    silence_and_estimate("old-bricks", 3, 128, ts.Resample())
    silence_and_estimate("ice", 4, 128, ts.Resample(window=8, weighting="kernel", bandwidth=0.01))
    silence_and_estimate("granite", 1, 256, ts.Resample(window=6, bandwidth=0.1))
    silence_and_estimate("autumn-leaves", 1, 128, ts.Resample())
