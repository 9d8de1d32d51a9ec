"""Time the bundled 1K materials at real size, and measure how they mix and bend.

python -m benchmarks.paint.materials [speed|large|mixing]. `speed` needs the extra `peers`.
"""

import sys
import time
from dataclasses import replace
from statistics import geometric_mean, median

import numpy as np
import scipy

import texstudio as ts
from benchmarks.measure import peak_gigabytes, seconds
from texstudio.files.samples import sample_path


def read(name, *kinds):
    material = ts.read_material(sample_path(name))
    return replace(material, maps={kind: material.maps[kind] for kind in kinds or material.maps})


def grow(material, side, threads=None):
    """From a copy, so that nothing that a material remembers is used twice."""
    return ts.synthesize(replace(material), (side, side), tile=True, threads=threads).maps


def speed():
    import gmic

    rows = []
    for name in "cobbles", "red-bricks", "moss":
        material = read(name, "height")
        grow(material, 2048)
        one, two = (seconds(lambda: grow(material, 2048, threads), 5) for threads in (1, 2))  # noqa: B023
        stack = gmic.ImageList([gmic.Image.from_yxc(np.dstack([material.colour, material.maps["height"]]))])
        peer = seconds(lambda: gmic.run("v -99 srand 1 syntexturize_matchpatch 2048,2048", stack), 1)  # noqa: B023
        rows.append((two, one / two, peer / two))
    took, threads, lead = map(geometric_mean, zip(*rows, strict=True))
    print(f"1K to 2K with a height: {took:.2f} s; {threads:.2f} × one thread; {lead:.0f} × G'MIC")

    pair = [read("cobbles", "height"), read("fine-sand", "height")]
    halves = {
        side: np.eye(2, dtype=np.uint8)[np.indices((side, side))[1] // 700 % 2] for side in (2048, 4096)
    }
    full = seconds(lambda: ts.mix(pair, halves[2048]).maps, 3)
    mixer, times = ts.Mixer(pair, halves[4096]), []
    disc = np.hypot(*(np.indices((128, 128)) - 63.5)) < 64
    for top, left in np.random.default_rng(0).integers(0, 4096 - 128, (60, 2)):
        block = halves[4096][top : top + 128, left : left + 128].copy()
        block[disc] = block[64, 64, ::-1]
        start = time.perf_counter()
        edit = mixer.update((top, left), block)
        times.append(time.perf_counter() - start)
        mixer.revert(edit)
    print(
        f"A 128 px dab on 4096²: {1000 * median(times):.1f} ms, 1/{full / median(times):.0f} of a 2048² mix"
    )


def large():
    small = read("grass")
    small = replace(small, maps={**small.maps, "ao": small.maps["roughness"]})
    enlarged = replace(small, scale=400)
    big = ts.Material(enlarged.pixels, {kind: enlarged.map(kind) for kind in small.maps})
    grow(small, 2048)
    usual, took = seconds(lambda: grow(small, 2048), 3), seconds(lambda: grow(big, 8192), 1)
    print(f"4K to 8K with four maps: {took:.1f} s, {took / usual / 16:.2f} × the time per pixel of 1K to 2K")
    print(f"Peak: {peak_gigabytes():.2f} GB")


def mixing():
    for name in "cobbles", "pebbles":
        stones = read(name, "height")
        origin = ts.mix([stones, read("fine-sand", "height")], np.ones((2048, 2048, 2))).origin
        ranks = scipy.stats.rankdata(stones.maps["height"]).reshape(stones.colour.shape[:2])
        _, rows, columns = origin[origin[..., 0] == 0].T
        rank, share = 100 * ranks[rows, columns].mean() / ranks.size, len(rows) / origin[..., 0].size
        print(f"{name} and sand at 50/50: mean rank {rank:.0f}, share {share:.1%}")

    down, right = np.indices((1024, 1024)) - 511.5
    degrees, radius = np.degrees(np.arctan2(-down, right)) + 90, np.hypot(down, right)
    planks, ring = read("floorboards"), (radius > 250) & (radius < 500)
    bent = ts.synthesize(planks, degrees.shape, direction=degrees).image
    for window in 8, 24:  # knots and plank ends stray in the source too
        ours, own = (is_along(*pair, window)[ring].mean() for pair in [(bent, degrees), (planks.pixels, 0)])
        print(f"Planks round a ring, over {window} px: {ours:.1%} within 6°; the straight source, {own:.1%}")


def is_along(image, degrees, window):
    """By the structure tensor."""
    right, down = (scipy.ndimage.gaussian_filter(image.mean(2), 1, order) for order in [(0, 1), (1, 0)])
    grain = np.degrees(np.angle(scipy.ndimage.gaussian_filter((right - 1j * down) ** 2, window))) / 2 + 90
    return np.abs((grain - degrees + 90) % 180 - 90) < 6


if __name__ == "__main__":
    for part in sys.argv[1:] or ("large", "speed", "mixing"):
        {"speed": speed, "large": large, "mixing": mixing}[part]()
