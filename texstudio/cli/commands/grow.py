"""texstudio grow"""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import texstudio as ts
from texstudio.cli.batch import folders
from texstudio.cli.batch.running import Batch, run_folder, run_one
from texstudio.cli.batch.tasks import Task
from texstudio.cli.options import common as options
from texstudio.cli.options import contexts, exporting
from texstudio.cli.options import sources as source_options
from texstudio.cli.sources import check_export, read_materials, with_companions, write_result
from texstudio.cli.terminal import warn_if_slow
from texstudio.core.boxes import Tile
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress
from texstudio.core.settings import Settings
from texstudio.files.materials import find_companions, possible_map_paths, without_companions
from texstudio.jobs.estimates import mix_seconds
from texstudio.jobs.paint.exporting import Export
from texstudio.materials.material import DERIVED


@partial(source_options.with_source_options, several=False)
@options.with_method_options
def grow(
    source: Annotated[
        Path, Argument(metavar="SOURCE", help="An example of the texture, or a folder of them.")
    ],
    output: options.Outputs,
    size: Annotated[str, Option(metavar="WxH", help="Width and height in pixels, as in 1024x768.")],
    tile: options.Tile = False,
    tile_only: options.TileOnly = None,
    maps: options.Maps = None,
    quality: options.Quality = None,
    file_format: options.Format = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    method: options.Method = "patch",
    context: contexts.Model = None,
    context_size: contexts.Size = None,
    spread: contexts.Spread = False,
    direction: source_options.Direction = None,
    crop: source_options.Crops = None,
    corners: source_options.Corners = None,
    omit: source_options.Omit = None,
    preset: exporting.Preset = None,
    export_maps: exporting.Kinds = None,
    export_size: exporting.Size = None,
    normals: exporting.Normals = None,
    **settings: Any,
) -> None:
    """Grow a texture of any size from one example."""
    (adjustments,) = source_options.take_adjustments(settings, 1, crop=crop, corners=corners, omit=omit)
    how = exporting.build_export(preset, export_maps, export_size, normals)
    chosen, shape = options.build_method(method, settings), options.parse_size(size)
    chosen = contexts.with_context(chosen, context, context_size, spread)
    edges = options.parse_tile(tile, tile_only)
    work = _Growing(
        shape, edges, bool(maps), adjustments, direction or "", how, quality, chosen, seed, threads
    )
    suffix = options.parse_format(file_format, folders.is_folder(source))
    if not folders.is_folder(source):
        run_one(Task(source, tuple(maps or ()), (output,)), lambda: work, scheduler)
    elif maps:
        raise InputError(
            f"--maps is for one source, but {source} is a folder; name each map after its source."
        )
    elif work.other_inputs:
        raise InputError(
            f"{work.other_inputs[0]} is for one source, but {source} is a folder; grow each alone."
        )
    else:
        run_folder(_plan(source, output, suffix, how, "derive_maps" in adjustments), work, scheduler)


def _plan(folder: Path, output: Path, suffix: str | None, how: Export, derives: bool) -> Batch:
    images = folders.images_in(folder)
    sources = set(without_companions(images))

    def task_for(image: Path, picture: Path) -> Task:
        searched = image in sources and len(sources) < len(images)  # each search lists the folder again
        maps = find_companions(image) if searched else []
        return Task(image, tuple(maps), _possible_outputs(picture, maps, how, derives))

    return folders.plan(folder, output, task_for, suffix=suffix)


def _possible_outputs(picture: Path, maps: list[Path], how: Export, derives: bool) -> tuple[Path, ...]:
    if preset := how.packing(picture):
        named = [preset.path(picture, ending) for ending in preset.maps]
        others = {each.with_suffix(suffix) for each in named for suffix in (picture.suffix, ".png", ".tif")}
        return preset.path(picture, preset.colour), *sorted(others)
    made = [Path(f"made-{kind}") for kind in (*(how.kinds or ()), *DERIVED * derives)]
    return picture, *possible_map_paths(picture, [*maps, *made])


@dataclass(frozen=True)
class _Growing:
    """All the work for one source. The task's extras are its maps."""

    shape: tuple[int, int]
    tile: Tile
    maps_given: bool  # or else read_materials finds them, and has rules of its own for those
    adjustments: source_options.Adjustments
    direction: str
    how: Export
    quality: int | None
    method: Settings
    seed: int
    threads: int | None = field(repr=False)  # no part of the recipe

    @property
    def other_inputs(self) -> list[Path]:
        return source_options.files_among([self.adjustments], [self.direction])

    def __call__(self, task: Task, progress: OnProgress | None) -> None:
        maps = task.inputs[1:] if self.maps_given else []
        sources, endings = read_materials([task.source], maps, [self.adjustments])
        how = replace(self.how, endings=endings)
        inputs = task.inputs if maps else with_companions([task.source])
        check_export(task.outputs[0], sources, sources, self.shape, how, [*inputs, *self.other_inputs])
        direction = source_options.read_direction(self.direction, self.shape)
        warn_if_slow(mix_seconds([sources[0].pixels], self.shape, self.method, self.threads))
        result = ts.synthesize(
            sources[0],
            self.shape,
            tile=self.tile,
            direction=direction,
            method=self.method,
            seed=self.seed,
            threads=self.threads,
            progress=progress,
        )
        write_result(task.outputs[0], result, sources, how, quality=self.quality)
