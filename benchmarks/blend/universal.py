"""Universal simulation against its targets: ratios, steadiness, speed and growth.

python -m benchmarks.blend.universal
"""

import random
import tracemalloc
from dataclasses import replace
from functools import partial
from itertools import cycle, permutations

import numpy as np

import texstudio as ts
from benchmarks.measure import seconds
from texstudio.files.samples import sample_path
from texstudio.jobs.blend.simulating import Blender
from texstudio.universal.scans import scan_order

SHAPE = 512, 512
SOURCES = [
    ts.read_image(sample_path(name)).pixels
    for name in ("autumn-leaves", "granite", "clouds", "old-bricks", "stone-wall")
]
FULL = ts.Universal(phrase_length=128)
STEADY = ts.Universal(phrase_length=128, steady=True)


def plain_python(symbols):
    """A1 and A2 as the thesis writes them, with dicts and lists."""
    children, phrases, parents, node = [{}], [()], [0], 0
    for symbol in symbols:
        if symbol in children[node]:
            node = children[node][symbol]
        else:
            children[node][symbol] = len(children)
            children.append({})
            phrases.append((*phrases[node], symbol))
            parents.append(node)
            node = 0
    tail = len(phrases[node])
    unused, used, output = [0] + [1] * (len(children) - 1), {0}, []
    for node in range(len(children) - 1, 0, -1):
        unused[parents[node]] += unused[node]
    for _ in range(len(children) - 1):
        node = 0
        while node in used:
            ticket = random.randrange(unused[node])
            unused[node] -= 1
            for child in children[node].values():
                ticket -= unused[child]
                if ticket < 0:
                    break
            node = child
        unused[node] -= 1
        used.add(node)
        output += phrases[node]
    return output + list(random.choice([phrase for phrase in phrases if len(phrase) == tail]))


def share_changed(blender, before, ratios, direction):
    after = blender.blend((ratios + 0.025 * direction).clip(0), smooth=False)
    return (after.result.placements != before.result.placements).mean()


def ratios_and_steps():
    print(
        "Sources | worst ratio error | origins changed by 2.5 points, from all to one | from one to another"
    )
    for count in range(2, 6):
        blender = Blender(SOURCES[:count], SHAPE, STEADY)
        thesis = Blender(SOURCES[:count], SHAPE, FULL)
        errors, linked, paired = [], [], []
        for ratios in 0.025 + np.random.default_rng(0).dirichlet(np.ones(count), 5) * (1 - 0.025 * count):
            blends = [each.blend(ratios, smooth=False) for each in (blender, thesis)]
            errors += [np.abs(blend.shares - ratios).max() for blend in blends]
            changed = partial(share_changed, blender, blends[0], ratios)
            linked += [changed((one - ratios) / (1 - one @ ratios)) for one in np.eye(count)]
            paired += [changed(more - less) for more, less in permutations(np.eye(count), 2)]
        steps = (f"mean {np.mean(each):.1%}, most {max(each):.1%}" for each in (linked, paired))
        print(count, f"{100 * max(errors):.4f} points", *steps, sep=" | ")


def slider():
    growing = seconds(lambda: ts.synthesize(SOURCES[0], SHAPE), 5)
    for count in (2, 5):
        blender = Blender(SOURCES[:count], SHAPE, STEADY)
        ratios = cycle(np.random.default_rng(0).dirichlet(np.ones(count), 9))
        move = seconds(lambda blender=blender, ratios=ratios: blender.blend(next(ratios), smooth=False), 9)
        print(f"Slider move, {count} sources: {1000 * move:.0f} ms, {move / growing:.2f} × synthesize")


def basic_scheme():
    greys = ts.synthesize(ts.read_image(sample_path("gravel")).pixels, SHAPE).image
    greys = np.ascontiguousarray(np.atleast_3d(greys)[..., 0])
    symbols = greys.ravel()[scan_order("hilbert", SHAPE)].tolist()
    plain = seconds(lambda: plain_python(symbols), 3)
    ours = seconds(lambda: ts.simulate([greys], scheme=ts.Universal.basic()), 9)
    print(f"Basic scheme: {1000 * ours:.0f} ms, {plain / ours:.0f} × as fast as plain Python")


def growth():
    def cost(scheme, side):
        work = partial(ts.simulate, SOURCES[:2], shape=(side, side), scheme=scheme)
        time = seconds(work, 3)
        tracemalloc.start()
        work()
        memory = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return np.array([time, memory])

    schemes = {"basic": ts.Universal.basic(), "unsmoothed": replace(FULL, smooth=False)}
    for name, scheme in {**schemes, "full": FULL}.items():
        time, memory = cost(scheme, 1619) / cost(scheme, 512)
        print(f"Ten times the pixels, {name}: {time:.1f} × the time, {memory:.1f} × the memory")


if __name__ == "__main__":
    for part in (ratios_and_steps, slider, basic_scheme, growth):
        part()
