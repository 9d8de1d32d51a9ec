"""Compile one part's kernels into the cache on disk: `python -m texstudio.jobs.warm_up PART...`.

Compiling keeps the GIL busy, so the window has a child process do it.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import texstudio as ts
from texstudio.compiling.cache import mark_warm
from texstudio.core.boxes import whole
from texstudio.core.images import as_depth
from texstudio.core.run import start_run
from texstudio.core.settings import Settings
from texstudio.engines.methods import ENGINES, Engine
from texstudio.layers.composed import Composed
from texstudio.layers.layer import AnyLayer
from texstudio.layers.sheets import Sheet
from texstudio.layers.stack import WAYS, texels_for
from texstudio.materials.lighting import light

_DEPTHS = np.uint8, np.uint16, np.float32


def _noise(side: int, depth: type = np.uint8) -> np.ndarray:
    return np.random.default_rng(0).integers(0, 256, (side, side, 3)).astype(depth)


def _paving(depth: type = np.uint8) -> np.ndarray:
    """Stones of unlike tones, with joints. The engines have kernels for these that noise never calls."""
    stones = np.kron(_noise(6) // 8 + 150, np.ones((32, 32, 1), np.uint8)) + _noise(192) // 64
    is_joint = np.arange(192) % 32 < 3
    stones[is_joint] = stones[:, is_joint] = 0
    return as_depth(stones, np.dtype(depth))


def _paint(sources: list[Any], method: Settings, side: int) -> ts.Mixer:
    mixer = ts.Mixer(sources, _noise(side)[..., :2] / 255, method=method)
    mixer.reroll((8, 8), np.ones((16, 16), bool))
    return mixer


def _engine(engine: Engine) -> None:
    for method in (engine.settings(), *engine.also_compile):
        _paint([_noise(32)] * 2, method, 32)
        ts.fill(_noise(32), np.pad(np.ones((8, 8), bool), 12), method=method)


def _patch() -> None:
    """Growing and mixing. Filling is the part "repair"."""
    for depth in _DEPTHS:
        _paint([_noise(96, depth)] * 2, ts.Patch(), 96)
        plain = ts.Material(_paving(depth))
        mapped = ts.Material(plain.colour, {"height": plain.colour[..., 0], "normal": plain.colour})
        for shelf in [plain, mapped], [mapped, mapped], [mapped, replace(plain, derive_maps=True)]:
            mixer = _paint(shelf, ts.Patch(), 96)
            mixer.steer((0, 0), 0, np.full((48, 48), 30))
            _ = mixer.result.maps


def _layers() -> None:
    """All that Paint needs."""
    paving, run, shape = _paving(), start_run(0, None, None), (96, 96)
    stones = ts.Material(paving, {"height": paving[..., 0], "normal": paving})
    mask, rules = _noise(96)[..., 0], [ts.Rule("hollows"), ts.Rule("noise")]
    layers: list[AnyLayer] = [
        ts.Layer(stones),
        ts.Layer(ts.Material(_noise(96)), mask),
        ts.Decal(stones, (9, 9), scale=9),
    ]
    layers += [ts.Layer(stones, mask, lies=lies, rules=rules) for lies in WAYS]
    made = ts.compose(layers, shape)
    assert isinstance(made, Composed)
    sheet = Sheet(texels_for(layers[0], made.canvas), made.canvas, 0)
    sheet.lay(run)
    sheet.reroll(whole((16, 16)), np.ones((16, 16), bool), run)
    sheet.steer(whole((48, 48)), np.full((48, 48), 30.0), run)
    colour, shading = np.zeros((*shape, 4), np.uint8), as_depth(made.shading, np.uint8)
    light(colour, shading, made.heights, whole(shape), (0, 0, 1), (False, False), run)


def _repair() -> None:
    for depth in _DEPTHS:
        ts.fill(_noise(96, depth), np.pad(np.ones((40, 40), bool), 28))
    ts.fill(_paving(), np.pad(np.ones((64, 64), bool), 64))
    ts.find_damage(_noise(96))
    ts.clone(_noise(160), np.pad(np.ones((120, 120), bool), 20), (9, 9))  # large enough for coarser grids


def _structure() -> None:
    model = ts.learn(_noise(24), radius=1)
    model.log_likelihood(model.sample((8, 8)))


def _universal() -> None:
    for depth in _DEPTHS:
        ts.simulate([_noise(32, depth)] * 2, scheme=ts.Universal(steady=True))


# Work that calls each part's kernels, in the order that most people come to need them.
PARTS: dict[str, Callable[[], None]] = {
    "layers": _layers,
    "repair": _repair,
    "patch": _patch,
    "universal": _universal,
    "structure": _structure,
    **{name: partial(_engine, engine) for name, engine in ENGINES.items() if name != "patch"},
}


def warm_up(part: str) -> None:
    PARTS[part]()
    mark_warm(part)


if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        warm_up(part)
