"""texstudio grow"""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

import texstudio as ts
from texstudio.cli.batch import folders
from texstudio.cli.batch.running import Batch, run_folder, run_one
from texstudio.cli.batch.tasks import Task
from texstudio.cli.options import common as options
from texstudio.cli.options import contexts, exporting
from texstudio.cli.options import sources as source_options
from texstudio.cli.sources import (
    check_export,
    kinds_to_grow,
    read_materials,
    with_companions,
    write_result,
    write_variants,
)
from texstudio.cli.terminal import say, warn_if_slow
from texstudio.core.boxes import Tile
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress, start_run
from texstudio.core.settings import Settings
from texstudio.files import records
from texstudio.files.downloads import colours_among, images_under
from texstudio.files.folders import has_image_suffix
from texstudio.files.materials import beside, find_companions, possible_map_paths, without_companions
from texstudio.jobs.estimates import mix_seconds
from texstudio.jobs.paint.exporting import Export, is_gltf
from texstudio.jobs.tiles.variants import check_variants, mixed_variants, variant_paths
from texstudio.materials.material import DERIVED


@partial(source_options.with_source_options, several=False)
@options.with_method_options
def grow(
    source: Annotated[
        Path, Argument(metavar="SOURCE", help="An example of the texture, a material's zip, or a folder.")
    ],
    output: options.Outputs,
    size: Annotated[str, Option(metavar="WxH", help="Width and height in pixels, as in 1024x768.")],
    tile: options.Tile = False,
    tile_only: options.TileOnly = None,
    variants: exporting.Variants = None,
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
    pack: exporting.Pack = None,
    **settings: Any,
) -> None:
    """Grow a texture of any size from one example."""
    (adjustments,) = source_options.take_adjustments(settings, 1, crop=crop, corners=corners, omit=omit)
    how = exporting.build_export(preset, export_maps, export_size, normals, pack)
    chosen, shape = options.build_method(method, settings), options.parse_size(size)
    chosen = contexts.with_context(chosen, context, context_size, spread)
    edges = options.parse_tile(tile or variants is not None, tile_only)
    work = _Growing(
        shape, edges, variants, bool(maps), adjustments, direction or "", how, quality, chosen, seed, threads
    )
    if variants is not None:
        check_variants(shape, variants, edges)
    # A folder that is grown into one picture is one material.
    is_batch = folders.is_folder(source) and not (_names_a_file(output) and _holds_one_material(source))
    suffix = options.parse_format(file_format, is_batch)
    if not is_batch:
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
        batch = _plan(source, output, suffix, how, "derive_maps" in adjustments, variants)
        run_folder(batch, replace(work, is_batch=True), scheduler)


def _names_a_file(output: Path) -> bool:
    return (has_image_suffix(output) or is_gltf(output)) and not folders.is_folder(output)


def _holds_one_material(folder: Path) -> bool:
    return len(colours_among(without_companions(images_under(folder)))) == 1


def _plan(
    folder: Path, output: Path, suffix: str | None, how: Export, derives: bool, variants: int | None = None
) -> Batch:
    images = folders.images_in(folder)
    sources = without_companions(images)
    has_maps = len(sources) < len(images)  # each search lists the folder again
    companions = {image: find_companions(image) if has_maps else [] for image in sources}
    if others := set(images).difference(sources, *companions.values()):
        names = ", ".join(sorted(each.name for each in others))
        say(f"Passed over in {folder}, as previews or spare maps: {names}.")

    def task_for(image: Path, picture: Path) -> Task:
        maps = companions.get(image, [])
        pictures = variant_paths(picture, variants, how) if variants else [picture]
        outputs = (path for each in pictures for path in _possible_outputs(each, maps, how, derives))
        # A plan leaves out whatever is another task's input.
        return Task(image, (*maps, *(sorted(others) if [image] == sources[:1] else ())), tuple(outputs))

    return folders.plan(folder, output, task_for, suffix=suffix)


def _possible_outputs(picture: Path, maps: list[Path], how: Export, derives: bool) -> tuple[Path, ...]:
    if preset := how.packing(picture):
        colour, name = preset.path(picture, preset.colour), preset.name_of(picture)
        named = [colour, *(preset.path(picture, ending) for ending in (*preset.maps, *how.pack))]
        others = {each.with_suffix(suffix) for each in named for suffix in (colour.suffix, ".png")}
        others |= {colour.with_name(name + preset.material_file[0])} if preset.material_file else set()
        return colour, *sorted(others - {colour}), records.path_for(colour)
    made = [Path(f"made-{kind}") for kind in (*(how.kinds or ()), *DERIVED * derives)]
    own = [beside(picture, ending, suffix) for ending in how.pack for suffix in {picture.suffix, ".png"}]
    return picture, *possible_map_paths(picture, [*maps, *made]), *sorted(own), records.path_for(picture)


@dataclass(frozen=True)
class _Growing:
    """All the work for one source. The task's extras are its maps."""

    shape: tuple[int, int]
    tile: Tile
    variants: int | None
    maps_given: bool  # or else read_materials finds them, and has rules of its own for those
    adjustments: source_options.Adjustments
    direction: str
    how: Export
    quality: int | None
    method: Settings
    seed: int
    threads: int | None = field(repr=False)  # no part of the recipe
    is_batch: bool = False

    @property
    def other_inputs(self) -> list[Path]:
        return source_options.files_among([self.adjustments], [self.direction])

    def _chosen(self, task: Task) -> Path:
        """In a batch, the first output is that of the first variant."""
        first = task.outputs[0]
        if not (self.variants and self.is_batch):
            return first
        preset = self.how.packing(first)
        return first.with_stem((preset.name_of(first) if preset else first.stem).removesuffix("-1"))

    def __call__(self, task: Task, progress: OnProgress | None) -> None:
        maps = task.inputs[1:] if self.maps_given else []
        sources, endings = read_materials([task.source], maps, [self.adjustments])
        how = replace(self.how, endings=endings)
        inputs = task.inputs if maps else with_companions([task.source])
        output = self._chosen(task)
        check_export(output, sources, sources, self.shape, how, [*inputs, *self.other_inputs], self.variants)
        direction = source_options.read_direction(self.direction, self.shape)
        warn_if_slow(
            mix_seconds([sources[0].pixels], self.shape, self.method, self.threads) * (self.variants or 1)
        )
        work: dict[str, Any] = {"tile": self.tile, "method": self.method}
        running: dict[str, Any] = {"seed": self.seed, "threads": self.threads, "progress": progress}
        if self.variants is None:
            result = ts.synthesize(sources[0], self.shape, direction=direction, **work, **running)
            write_result(output, result, sources, how, quality=self.quality)
            return
        kinds = kinds_to_grow(output, sources, how)
        if direction is None:
            tiles = ts.grow_variants(sources[0], self.shape, self.variants, kinds=kinds, **work, **running)
        else:  # a direction belongs to its place, so the middles cannot come from elsewhere
            weights, run = np.ones((*self.shape, 1), np.uint8), start_run(**running)
            tiles = mixed_variants(sources, weights, self.variants, kinds, run, direction=direction, **work)
        write_variants(output, tiles, how, self.tile, self.quality)
