"""Accuracy and speed of the structure library, against the direct sum in NumPy.

python -m benchmarks.structure.entropies [IMAGE] [--figure docs/images/structure-method.png]
"""

import argparse
import time

import numpy as np

import texstudio as ts
from benchmarks.measure import seconds
from texstudio.core.run import Run
from texstudio.files.samples import sample_path
from texstudio.jobs.structure.learning import Texture, model_with_parents
from texstudio.structure.samples import fitting_region, greys_of, samples_at, shared_region

SIDE = 128
PARENTS = [(0, -1), (-1, 0), (-1, -1), (-1, 1)]


def direct_sum(greys, parents, bandwidth):
    """Eq. 2 at every position, each left out in turn."""
    samples = samples_at(greys, np.flatnonzero(fitting_region(greys, parents)), parents).astype(float)
    samples /= bandwidth * np.sqrt(2)
    nats = 0.0
    for start in range(0, len(samples), 64):
        block = samples[start : start + 64]
        energy = np.zeros((len(block), len(samples)))
        for column in range(1, samples.shape[1]):
            energy += (block[:, column, None] - samples[:, column]) ** 2
        np.fill_diagonal(energy[:, start:], np.inf)
        joint = energy + (block[:, 0, None] - samples[:, 0]) ** 2
        nats += np.log(np.exp(-energy).sum(axis=1) / np.exp(-joint).sum(axis=1)).sum()
    return nats / len(samples) / np.log(2) + np.log2(bandwidth * np.sqrt(2 * np.pi))


def watched(work):
    """The time of a job, and the longest wait between two of its reports."""
    times = [time.perf_counter()]
    work(lambda _: times.append(time.perf_counter()))
    return time.perf_counter() - times[0], np.diff(times).max()


def accuracy(image):
    for count in range(5):
        model = model_with_parents(Texture.of(image), PARENTS[:count], None, Run(0, 2))
        error = model.entropy - direct_sum(greys_of(image), model.parents, model.bandwidth)
        print(f"{count} parents: {model.entropy:.3f} bits, {error:+.4f} from the direct sum")


def speed(image):
    greys = greys_of(image)
    unit = seconds(lambda: direct_sum(greys, PARENTS[:1], 8.0), 1)
    print(f"one direct sum: {unit:.2f} s")
    region = shared_region(greys, 20)
    jobs = {
        "entropy map": lambda progress: ts.entropy_map(image, progress=progress),
        "learn": lambda progress: ts.learn(image, progress=progress),
        "two parents": lambda progress: ts.conditional_entropy(
            image, PARENTS[:2], region=region, progress=progress
        ),
        "map given one parent": lambda progress: ts.entropy_map(image, given=PARENTS[:1], progress=progress),
    }
    for name, job in jobs.items():
        total, wait = watched(job)
        print(
            f"{name}: {total:.3f} s, {total / unit:.2f} direct sums; reports up to {wait * 1000:.0f} ms apart"
        )


def dots(period):
    down, right = np.indices((SIDE, SIDE)) % period - period / 2
    clean = 60 + 130 * np.clip(np.hypot(down, right) - period / 4, 0, 1)
    return np.rint(clean + np.random.default_rng(0).normal(0, 8, clean.shape)).astype(np.uint8)


def syntheses(image):
    """The source, then pictures from its density, its learned context of 24, and the square window of 24."""
    model = ts.learn(image)
    methods = (
        ts.Resample(context=model.context(24), bandwidth=0.1),
        ts.Resample(window=4, scan="rectangular", bandwidth=0.1),
    )
    return [
        image,
        model.sample(image.shape),
        *(ts.synthesize(image, image.shape, method=each).image for each in methods),
    ]


def period_kept(period=17):
    pictures = syntheses(dots(period))
    for name, picture in zip(
        ("source", "density", "learned context", "square window"), pictures, strict=True
    ):
        pairs = (picture[period:], picture[:-period]), (picture[:, period:], picture[:, :-period])
        correlation = np.mean([np.corrcoef(a.ravel(), b.ravel())[0, 1] for a, b in pairs])
        print(f"{name}: correlation {correlation:.2f} at the period")
    return pictures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", nargs="?", default=sample_path("gravel"))
    parser.add_argument("--figure", help="write the syntheses here")
    arguments = parser.parse_args()
    image = np.rint(greys_of(ts.read_image(arguments.image).pixels[:SIDE, :SIDE])).astype(np.uint8)
    accuracy(image)  # this also compiles
    speed(image)
    grid = period_kept()
    if arguments.figure:
        rows = [
            [np.pad(picture, 2, constant_values=255) for picture in row] for row in (grid, syntheses(image))
        ]
        ts.write_image(arguments.figure, np.block(rows))


if __name__ == "__main__":
    main()
