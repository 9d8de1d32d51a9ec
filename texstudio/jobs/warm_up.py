"""Compile the kernels into the cache on disk: `python -m texstudio.jobs.warm_up`.

Numba holds the GIL while it compiles, so the window has a child process do this on its first start.
"""

from pathlib import Path

import numpy as np

from texstudio.core.kernel import cache_folder
from texstudio.engines import patch
from texstudio.jobs.damage import find_damage
from texstudio.jobs.filling import fill
from texstudio.jobs.mixer import Mixer


def is_warm() -> bool:
    """False only if compiling ahead would save time."""
    marker = _marker()
    return marker is None or marker.exists()


def warm_up() -> None:
    rng = np.random.default_rng(0)
    for depth in np.uint8, np.uint16, np.float32:
        sources = list(rng.integers(0, 256, (2, 96, 96, 3)).astype(depth))
        mixer = Mixer(sources, rng.random((96, 96, 2)))
        mixer.reroll((8, 8), np.ones((16, 16), bool))
        fill(sources[0], np.pad(np.ones((40, 40), bool), 28))
    find_damage(sources[0])
    if marker := _marker():
        marker.touch()


def _marker() -> Path | None:
    folder = cache_folder(Path(patch.__file__).parent / "fill")
    return folder and folder / "warm"


if __name__ == "__main__":
    warm_up()
