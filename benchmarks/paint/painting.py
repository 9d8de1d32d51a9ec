"""Time mixing and painting: threads, dabs and large canvases, as ratios from one run."""

import time
from statistics import median

import numpy as np

import texstudio as ts
from benchmarks.measure import peak_gigabytes, seconds
from texstudio.files.samples import sample_path

SOURCES = [ts.read_image(sample_path(name)).pixels for name in ("autumn-leaves", "gravel", "stone-wall")]


def painted(side):
    """Wavy bands of the three sources, about 340 px wide on any canvas."""
    at = np.arange(side, dtype=np.float32)
    band = (at + 80 * np.sin(at[:, None] / 110)).astype(np.int16) // 340 % 3
    return (band[..., None] == np.arange(3)).astype(np.uint8)


def dab_seconds(side):
    weights = painted(side)
    mixer = ts.Mixer(SOURCES, weights)
    disc = np.hypot(*(np.indices((64, 64)) - 31.5)) < 32
    times = []
    for top, left in np.random.default_rng(0).integers(0, side - 64, (100, 2)):
        block = weights[top : top + 64, left : left + 64].copy()
        block[disc] = np.roll(block[32, 32], 1)  # always another source than the one underneath
        start = time.perf_counter()
        edit = mixer.update((top, left), block)
        times.append(time.perf_counter() - start)
        mixer.revert(edit)
    return median(times)


def main():
    small, large = painted(1024), painted(4096)
    ts.mix(SOURCES, small)  # compiles
    for name, work in {
        "grow": lambda threads: ts.synthesize(SOURCES[1], (1024, 1024), threads=threads),
        "mix": lambda threads: ts.mix(SOURCES, small, threads=threads),
    }.items():
        one, two = (seconds(lambda: work(threads), 15) for threads in (1, 2))  # noqa: B023
        print(
            f"{name} 1024²: {one * 1000:.0f} ms on one thread, {two * 1000:.0f} ms on two: {one / two:.2f} ×"
        )
    full, big = seconds(lambda: ts.mix(SOURCES, small), 15), seconds(lambda: ts.mix(SOURCES, large), 3)
    peak = peak_gigabytes()
    print(f"mix 4096²: {big:.2f} s, {big / full / 16:.2f} × the time per pixel; peak {peak:.2f} GB")
    dab, big_dab = dab_seconds(1024), dab_seconds(4096)
    print(
        f"64 px dab: {dab * 1000:.1f} ms, {dab / full:.3f} of a full mix; {big_dab / dab:.2f} × that on 4096²"
    )


if __name__ == "__main__":
    main()
