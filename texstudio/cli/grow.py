"""texstudio grow"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import texstudio as ts
from texstudio.cli import folders, options
from texstudio.cli.batch import run_folder, run_one
from texstudio.cli.layers import read_layers, write_layers
from texstudio.cli.terminal import warn_if_slow
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress
from texstudio.core.settings import Settings
from texstudio.jobs.batches import Task


@options.with_method_options
def grow(
    source: Annotated[
        Path, Argument(metavar="SOURCE", help="An example of the texture, or a folder of them.")
    ],
    output: options.Outputs,
    size: Annotated[str, Option(metavar="WxH", help="Width and height in pixels, as in 1024x768.")],
    tile: options.Tile = False,
    maps: options.Maps = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    method: options.Method = "patch",
    **settings: Any,
) -> None:
    """Grow a texture of any size from one example."""
    work = _Growing(options.parse_size(size), tile, options.build_method(method, settings), seed, threads)
    if not folders.is_folder(source):
        run_one(Task(source, tuple(maps or ()), (output,)), lambda: work, scheduler)
    elif maps:
        raise InputError(
            f"--maps is for one source, but {source} is a folder; name each map after its source."
        )
    else:
        run_folder(folders.plan(source, output, _task), work, scheduler)


def _task(source: Path, output: Path) -> Task:
    return Task(source, (), (output,))


@dataclass(frozen=True)
class _Growing:
    """All the work for one source. The task's extras are its maps."""

    shape: tuple[int, int]
    tile: bool
    method: Settings
    seed: int
    threads: int | None = field(repr=False)  # no part of the recipe

    def __call__(self, task: Task, progress: OnProgress | None) -> None:
        from texstudio.jobs.estimates import mix_seconds  # loads numba, which --help does without

        layers = read_layers([task.source], task.inputs[1:], task.outputs[0], self.shape)
        warn_if_slow(mix_seconds(layers[0].images, self.shape, self.method, self.threads))
        result = ts.synthesize(
            layers[0].images[0],
            self.shape,
            tile=self.tile,
            method=self.method,
            seed=self.seed,
            threads=self.threads,
            progress=progress,
        )
        write_layers(layers, result)
