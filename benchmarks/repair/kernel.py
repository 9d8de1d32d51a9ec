"""How near the patch distance comes to the processor's limit, and where the rest of the time goes."""

import cProfile
import pstats
import re
from pathlib import Path

import numba
import numpy as np

import texstudio as ts
from benchmarks.measure import seconds
from texstudio.engines.patch.matching.distance import SIDE, distance
from texstudio.files.samples import sample_path

CALLS = 2**21
LOADS_PER_CYCLE, VECTOR_PIPES = 2, 4  # of AMD's Zen 4 and 5


@numba.njit
def distances(proxy, corners):
    total = 0
    for call in range(CALLS):
        ay, ax, by, bx = corners[call & 255]
        total += distance(proxy, ay, ax, proxy, by, bx)
    return total


@numba.njit
def four_cycles_each(value):
    """A multiplication takes three cycles and an exclusive or one, and each waits for the last."""
    for call in range(CALLS):
        value = (value * value) ^ call
    return value


def against_the_limit():
    rng = np.random.default_rng(0)
    proxy = rng.integers(0, 2**32, (60, 60), np.uint32)  # fits the first-level cache, as coarse levels do
    corners = rng.integers(0, 60 - SIDE, (256, 4))
    took = seconds(lambda: distances(proxy, corners), 9) / CALLS
    cycle = seconds(lambda: four_cycles_each(3), 9) / CALLS / 4
    body = distances.inspect_asm(distances.signatures[0]).split(".Lfunc_end0")[0]
    vector = [line for line in body.splitlines() if re.match(r"\s+v(p|extract|insert)", line)]
    print(f"One distance: {took * 1e9:.1f} ns, {took / cycle:.1f} cycles at {1e-9 / cycle:.1f} GHz")
    floor = max(2 * SIDE / LOADS_PER_CYCLE, len(vector) / VECTOR_PIPES)
    print(f"{2 * SIDE} loads and {len(vector)} x86 vector operations need {floor:.1f} cycles")
    print(f"So it runs at {floor * cycle / took:.0%} of the limit")


def where_time_goes(title, work):
    work()
    profile = cProfile.Profile()
    for _ in range(20):
        profile.runcall(work)
    stats = pstats.Stats(profile)
    own = sorted(((row[2], f"{Path(at[0]).stem}.{at[2]}") for at, row in stats.stats.items()), reverse=True)
    print(f"{title}:", ", ".join(f"{name} {time / stats.total_tt:.0%}" for time, name in own[:6]))


if __name__ == "__main__":
    against_the_limit()
    leaves, photo = (ts.read_image(sample_path(name)).pixels for name in ("autumn-leaves", "coffee"))
    hole = np.hypot(*(np.indices(photo.shape[:2]) - 200)) < 50
    where_time_goes("Growing", lambda: ts.synthesize(leaves, (768, 768), threads=1))
    where_time_goes("Filling", lambda: ts.fill(photo, hole, threads=1))
