"""Qin and Yang's mixture of two 64² greys into 128²: each sampler's time and roughness, and cancelling."""

import time
from contextlib import suppress

import numpy as np
from PIL import Image

import texstudio as ts
from benchmarks.measure import seconds
from tests.engines.mrf import reference
from texstudio.core.run import Run
from texstudio.engines.mrf.engine import estimate_seconds, solve
from texstudio.engines.mrf.model import neighbourhood
from texstudio.engines.mrf.plan import plan
from texstudio.engines.problem import Frame, Problem
from texstudio.files.samples import sample_path

SAMPLERS = ("gibbs", "icm", "metropolis", "ashikhmin", "fast")
SIDE = 128


def reduced(name, side, mode="RGB"):
    with Image.open(sample_path(name)) as image:
        return np.atleast_3d(np.array(image.convert(mode).resize((side, side), Image.Resampling.LANCZOS)))


def greys():
    return [
        reduced(name, side, "L")[:64, :64].copy() for name, side in [("old-bricks", 128), ("gravel", 192)]
    ]


def halves(sources, side):
    table = np.zeros((2, side, side), np.uint8)
    table[0, :, : side // 2] = table[1, :, side // 2 :] = 255
    return Problem(tuple(sources), (None, None), table, Frame((side, side)))


def visits_until_cold(side, inherits, rng):
    """Eq. 9 does not depend on the pixels, so a level's visits can be counted without making them."""
    temperatures, steps, visits = np.ones((side, side)), neighbourhood(17), 0
    if inherits:
        temperatures[::2, ::2] = 0
    warm = rng.permutation(np.argwhere(temperatures))
    while len(warm := warm[temperatures[tuple(warm.T)] > 0]):
        visits += len(warm)
        for site in warm:
            temperatures[tuple(site)] = reference.cooled(temperatures, site, steps)
    return visits


def numpy_seconds(problem, clock=time.perf_counter, sample=1000):
    """The NumPy Gibbs sampler: at each level, the time of a sample of visits, scaled to all of them."""
    rng, total, levels = np.random.default_rng(0), 0, [level.number for level in plan(problem, ts.Mrf())]
    for level in levels:
        step, side = 2**level, SIDE >> level
        sources = [reference.Source(source[::step, ::step] / 255, 17, 0.5) for source in problem.sources]
        canvas, temperatures = rng.random((side, side, 1)), rng.random((side, side))
        start = clock()
        for site in rng.integers(0, side, (sample, 2)):
            shares = problem.table[:, site[0] * step, site[1] * step] / 255
            reference.gibbs_visit(sources, shares, canvas, temperatures, site, rng)
        total += (clock() - start) / sample * visits_until_cold(side, level != levels[0], rng)
    return total


def roughness(images):
    """The mean step between adjacent pixels."""
    return np.mean([np.abs(np.diff(image / 1.0, axis=axis)).mean() for image in images for axis in (0, 1)])


def longest_silence(problem, method, duration=2):
    """The longest wait between reports, which is how long a cancel can take."""
    times = [time.perf_counter()]

    def listen(_):
        times.append(time.perf_counter())
        if times[-1] - times[0] > duration:
            raise InterruptedError

    with suppress(InterruptedError):
        solve(problem, method, Run(0, 2, listen))
    return np.diff([*times, time.perf_counter()]).max()


def main():
    problem, times = halves(greys(), SIDE), {}
    plain = numpy_seconds(problem)
    print(f"NumPy Gibbs: {plain:.1f} s. All times are on one thread.")
    for sampler in SAMPLERS:
        method = ts.Mrf(sampler=sampler)
        images = [solve(problem, method, Run(seed, 1)).image for seed in range(3)]
        times[sampler] = took = seconds(lambda method=method: solve(problem, method, Run(0, 1)), 3)
        rough = roughness([half for image in images for half in np.hsplit(image, 2)]) / roughness(
            problem.sources
        )
        print(
            f"{sampler:10} {took:6.3f} s (estimate {estimate_seconds(problem, method, 1):.3f})"
            f"  {plain / took:4.0f} × NumPy  {times['gibbs'] / took:4.1f} × gibbs  roughness {rough:.2f}"
        )
    large = halves([reduced(name, 512) for name in ("old-bricks", "gravel")], 1024)
    silence = max(longest_silence(large, ts.Mrf(sampler=sampler)) for sampler in SAMPLERS)
    print(f"Longest wait to cancel, two 512² colour sources into 1024²: {silence * 1000:.0f} ms")


if __name__ == "__main__":
    main()
