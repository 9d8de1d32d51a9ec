"""The time and memory of finding damage in a 24-megapixel scan, beside the time of filling it.

python -m benchmarks.repair.large_scan SCAN [THREADS]

SCAN is a damaged picture, enlarged here to that size
"""

import resource
import sys
import time

import numpy as np
from PIL import Image

import texstudio as ts
from texstudio.jobs.repair.damage import damage_from, survey_damage


def timed(name, work):
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # in kilobytes, on Linux
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(f"{name:28} {wall:6.2f} s  {cpu:6.2f} s of CPU  peak so far {peak:.0f} MB")
    return result


def main(path, threads=None):
    threads, picture = threads and int(threads), Image.open(path).convert("RGB")
    zoom = (24e6 / (picture.width * picture.height)) ** 0.5
    scan = np.array(picture.resize((round(picture.width * zoom), round(picture.height * zoom))))
    survey = timed("search", lambda: survey_damage(scan, threads=threads))
    found = timed("new sensitivity", lambda: damage_from(survey, marks="both"))
    timed("the same, with max_width", lambda: damage_from(survey, marks="both", max_width=20))
    ts.fill(scan[:96, :96], np.pad(np.ones((40, 40), bool), 28))  # loads the kernels
    timed(f"fill of {found.mean():.1%}", lambda: ts.fill(scan, found, threads=threads))


if __name__ == "__main__":
    main(*sys.argv[1:])
