"""Compile one part's kernels into the cache on disk: `python -m texstudio.jobs.warm_up PART...`.

Compiling keeps the GIL busy, so the window has a child process do it when a part is first needed.
"""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import texstudio as ts
from texstudio.core.kernel import cache_folder
from texstudio.core.settings import Settings

_DEPTHS = np.uint8, np.uint16, np.float32


def _noise(side: int, depth: type = np.uint8) -> np.ndarray:
    return np.random.default_rng(0).integers(0, 256, (side, side, 3)).astype(depth)


def _paint() -> None:
    for depth in _DEPTHS:
        mixer = ts.Mixer([_noise(96, depth)] * 2, _noise(96)[..., :2] / 255)
        mixer.reroll((8, 8), np.ones((16, 16), bool))


def _repair() -> None:
    for depth in _DEPTHS:
        ts.fill(_noise(96, depth), np.pad(np.ones((40, 40), bool), 28))
    ts.find_damage(_noise(96))


def _pixelwise(*methods: Settings) -> None:
    for method in methods:
        ts.mix([_noise(32)] * 2, _noise(32)[..., :2], method=method)
        ts.fill(_noise(32), np.pad(np.ones((8, 8), bool), 12), method=method)


def _structure() -> None:
    model = ts.learn(_noise(24), radius=1)
    model.log_likelihood(model.sample((8, 8)))


def _universal() -> None:
    for depth in _DEPTHS:
        ts.simulate([_noise(32, depth)] * 2, scheme=ts.Universal(steady=True))


# Each part's package, whose cache folder records that it is done, and work that calls its kernels.
PARTS: dict[str, tuple[str, Callable[[], None]]] = {
    "patch": ("engines/patch", _paint),
    "repair": ("engines/patch/fill", _repair),
    "mrf": ("engines/mrf", partial(_pixelwise, ts.Mrf(), ts.Mrf(sampler="gibbs"))),
    "resample": ("engines/resample", partial(_pixelwise, ts.Resample())),
    "structure": ("structure", _structure),
    "universal": ("engines/universal", _universal),
}


def is_warm(part: str) -> bool:
    """False only if compiling ahead would save time."""
    marker = _marker(part)
    return marker is None or marker.exists()


def warm_up(part: str) -> None:
    PARTS[part][1]()
    if marker := _marker(part):
        marker.touch()


def _marker(part: str) -> Path | None:
    folder = cache_folder(Path(__file__).parents[1] / PARTS[part][0])
    return folder and folder / "warm"


if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        warm_up(part)
