"""Time and memory, as the benchmarks measure them."""

import resource
import sys
import time
from statistics import median


def seconds(work, repeats):
    """The median time of a call."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def peak_gigabytes():
    """The most memory that this process has held. Not on Windows."""
    return (
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    )
