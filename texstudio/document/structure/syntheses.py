"""The paper's Figures 3, 4 and S1: a texture grown from its own structure, and the contexts that did it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from texstudio.core.boxes import Shape
from texstudio.core.run import Run
from texstudio.engines.resample.settings import Resample
from texstudio.engines.resample.windows import window_of
from texstudio.imaging.half_planes import RASTER, Offset
from texstudio.jobs.paint.mixing import synthesize
from texstudio.structure.contexts import USUAL_SIZE
from texstudio.structure.model import TextureModel
from texstudio.structure.offsets import offsets_within, reach_of

BASES = LEARNED, CHOSEN = "Learned context", "Chosen set"
SLOTS = PAPERS, SPREAD, SQUARE, DIRECT = "Paper's context", "Spread (ours)", "Square window", "Direct"
_LARGEST_SOURCE = 160  # every pixel that is grown is compared with all of the source

Context = Mapping[Offset, float]


@dataclass(frozen=True)
class Order:
    """What to synthesize."""

    basis: str = LEARNED
    count: int = USUAL_SIZE  # of a learned context's pixels
    shape: Shape = (144, 192)


@dataclass(frozen=True, eq=False)
class Synthesis:
    name: str
    pixels: np.ndarray
    context: Context = field(default_factory=dict)  # older projects did not keep it


def learned_contexts(model: TextureModel, count: int, run: Run) -> dict[str, Context]:
    count = min(count, len(model.gains))
    papers, spread = model.context(count), {}
    for offset, weight in islice(model.spread_context(), count):
        spread[offset] = weight
        run.report(len(spread) / count, "Choosing the context")
    return {PAPERS: papers, SPREAD: spread}


def square_window(count: int) -> tuple[Resample, Context]:
    """The paper's rectangular window of `count` pixels, or failing that as many of the nearest."""
    width = 2
    while 2 * width * (width - 1) < count:
        width += 1
    if 2 * width * (width - 1) == count:
        method = Resample(window=width, scan="rectangular")
        window = window_of(method, width)
        return method, dict(zip(map(tuple, window.offsets.tolist()), window.weights.tolist(), strict=True))
    nearest = [offset for offset in offsets_within(width - 1) if offset in RASTER]
    context = dict.fromkeys(sorted(nearest, key=lambda offset: reach_of([offset]))[:count], 1.0)
    return Resample(context=context), context


def resampled_part(source: np.ndarray) -> np.ndarray:
    top, left = (max(0, side - _LARGEST_SOURCE) // 2 for side in source.shape[:2])
    return source[top : top + _LARGEST_SOURCE, left : left + _LARGEST_SOURCE]


def compare(
    source: np.ndarray, contexts: Mapping[str, Context], model: TextureModel, shape: Shape, run: Run
) -> Iterator[Synthesis]:
    """By resampling with each context, then with a square window as large, and from the model's density."""
    middle = resampled_part(source)
    methods = {name: (Resample(context=context), context) for name, context in contexts.items()}
    methods[SQUARE] = square_window(max(map(len, contexts.values())))
    share = 1 / (len(methods) + 1)
    for place, (name, (method, context)) in enumerate(methods.items()):
        part = run.part(place * share, (place + 1) * share)
        result = synthesize(middle, shape, method=method, seed=run.seed, progress=part.relay)
        yield Synthesis(f"{name}, {len(context)} px", result.image, context)
    pixels = model.sample(shape, seed=run.seed, progress=run.part(1 - share, 1).relay)
    parents = dict.fromkeys(model.drawing_parents, 1.0)
    yield Synthesis(f"{DIRECT}, {len(parents)} px", pixels, parents)
