"""A film of a mixture whose ratios go from each source to the next."""

from collections.abc import Iterator
from numbers import Integral

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress, start_run
from texstudio.files.animations import write_animation
from texstudio.files.atomic import AnyPath
from texstudio.jobs.blend.polishing import Polisher
from texstudio.jobs.blend.simulating import Blender

FRAMES = 41  # between two sources, steps of 2.5%
MAX_FRAMES = 9999


def sweep_ratios(sources: int, frames: int) -> np.ndarray:
    """(frames, sources): all of the first source, then evenly on through each of the others."""
    if sources < 2:
        raise InputError("A sweep goes from one source to another; give at least two.")
    if not isinstance(frames, Integral) or not 2 <= frames <= MAX_FRAMES:
        raise InputError(f"frames is {frames!r}; give a whole number from 2 to {MAX_FRAMES:,}.")
    return (1 - np.abs(np.linspace(0, sources - 1, frames)[:, None] - np.arange(sources))).clip(0)


def write_sweep(
    path: AnyPath,
    blender: Blender,
    *,
    frames: int = FRAMES,
    polish: bool = False,
    profile: bytes | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> tuple[str, ...]:
    """Write the sweep to a .gif, an .mp4, or else a folder. Returns notes on what the format lost.

    Give a blender whose scheme is `steady`, or the film flickers. `seed` and `threads` are for polishing.
    """
    run = start_run(seed, threads, progress)
    steps = sweep_ratios(len(blender.sources), frames)

    def pictures() -> Iterator[np.ndarray]:
        polisher = None
        if polish:
            studying = run.part(0, 0).relay
            polisher = Polisher(
                blender.sources,
                blender.shape,
                tile=blender.tile,
                seed=seed,
                threads=threads,
                progress=studying,
            )
        for index, ratios in enumerate(steps):
            run.report(index / frames, "Sweeping")
            result = blender.blend(ratios.tolist(), smooth=not polish).result
            yield (polisher.polish(result) if polisher else result).image
        run.report(1, "Done")  # the last chance to cancel

    return write_animation(path, pictures(), profile=profile)
