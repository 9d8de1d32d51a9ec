"""texstudio fill"""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

from texstudio.cli import photos
from texstudio.cli.batch import folders
from texstudio.cli.batch.running import run_folder, run_many, run_one
from texstudio.cli.batch.tasks import Task
from texstudio.cli.commands.grow import _plan as plan_materials
from texstudio.cli.options import common as options
from texstudio.cli.options import damage as finding
from texstudio.cli.sources import check_export, check_outputs, read_materials, with_companions, write_result
from texstudio.cli.terminal import warn_if_slow
from texstudio.core.boxes import Tile
from texstudio.core.errors import InputError
from texstudio.core.images import visible
from texstudio.core.picture import Picture
from texstudio.core.run import OnProgress, Run, start_run
from texstudio.core.settings import Settings
from texstudio.files.atomic import all_or_none
from texstudio.files.masks import mask_from_alpha, write_mask
from texstudio.jobs import estimates
from texstudio.jobs.paint.exporting import PLAIN
from texstudio.jobs.repair import borders, filling

_FINDING = 0.5  # the share of the bar that goes to finding damage

Line = list[tuple[float, float]]  # of (row, column)


@options.with_method_options
def fill(
    photo: Annotated[Path, Argument(metavar="PHOTO", help="The picture to change, or a folder of them.")],
    output: options.Outputs,
    mask: Annotated[
        Path | None, Argument(metavar="MASK", help=f"{photos.MASK_HELP} Or a folder of masks.")
    ] = None,
    invert: photos.Invert = False,
    grow: photos.Grow = 0,
    sample_from: Annotated[
        Path | None, Option(metavar="MASK", help="Copy only from what this mask marks.")
    ] = None,
    protect: Annotated[
        Path | None, Option(metavar="MASK", help="Never change what this mask marks. Or a folder of masks.")
    ] = None,
    lines: Annotated[
        list[str] | None,
        Option(metavar='"X,Y X,Y ..."', help="A line for edges to follow through the hole. Repeat for more."),
    ] = None,
    damage: finding.Marks = None,
    sensitivity: finding.Sensitivity = None,
    max_width: finding.MaxWidth = None,
    infrared: finding.Infrared = None,
    write_masks: finding.WriteMasks = None,
    tile: Annotated[
        bool, Option("--tile", help="Alone, make the photo tileable. With a mask, keep it so.")
    ] = False,
    tile_only: options.TileOnly = None,
    extend: Annotated[
        str | None, Option(metavar="N|T,R,B,L", help="Continue the photo past its borders by so many pixels.")
    ] = None,
    quality: options.Quality = None,
    file_format: options.Format = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    method: options.Method = "patch",
    **settings: Any,
) -> None:
    """Remove damage or an object from a photo, make it tileable, or extend it."""
    chosen = options.build_method(method, settings)
    finder = finding.parse_finder(damage, sensitivity, max_width, infrared, write_masks)
    edges = options.parse_tile(tile, tile_only)
    at_borders = extend is not None or (edges and mask is None and finder is None)
    if sum(each is not None for each in (mask, finder, extend)) > 1:
        raise InputError("Give only one of MASK, --damage and --extend; run the command once for each.")
    if at_borders and (invert or grow or sample_from or protect or lines):
        raise InputError(
            "--invert, --grow, --sample-from, --protect and --lines need a MASK or --damage; leave them out."
        )
    margins = _parse_margins(extend) if extend is not None else None
    guides = [_parse_line(each) for each in lines] if lines else None
    work = _Filling(invert, grow, finder, guides, edges, margins, quality, chosen, seed, threads)
    suffix = options.parse_format(file_format, folders.is_folder(photo))
    if at_borders and margins is None:
        tiling = _Tiling(edges, quality, chosen, seed, threads)
        if folders.is_folder(photo):
            run_folder(plan_materials(photo, output, suffix, PLAIN, False), tiling, scheduler)
        else:
            run_one(Task(photo, (), (output,)), lambda: tiling, scheduler)
        return
    extras = mask, sample_from, protect, infrared
    lookups = [each and folders.mask_finder(each) for each in extras]

    def task_for(source: Path, target: Path, found: Path | None) -> Task:
        outputs = (target, found) if found else (target,)
        return Task(source, tuple(find and find(source) for find in lookups), outputs)

    if not folders.is_folder(photo):
        share = run_one(task_for(photo, output, write_masks), lambda: work, scheduler)
        if finder:
            finding.warn_if_large(photo, share)
        return
    others = [*filter(None, extras)]
    if write_masks:
        folders.make_folder(write_masks, [photo, *others])
    batch = folders.plan(
        photo,
        output,
        lambda source, target: task_for(
            source, target, write_masks and write_masks / folders.mask_name(source)
        ),
        others,
        suffix,
    )
    with run_many(batch, lambda: work, work, scheduler) as shares:
        if not at_borders:
            finding.summarise({task.source: share for task, share in shares.items()}, warn=bool(finder))


@dataclass(frozen=True)
class _Filling:
    """All the work for one photo, which returns the share of it that was filled.

    The task's extras are the masks to fill, to sample from and to protect, and the infrared plane.
    A second output is for the mask that was found.
    """

    invert: bool
    grow: int
    finder: finding.Finder | None
    lines: list[Line] | None
    tile: Tile
    margins: list[int] | None
    quality: int | None
    method: Settings
    seed: int
    threads: int | None = field(repr=False)  # no part of the recipe

    def __call__(self, task: Task, progress: OnProgress | None) -> float:
        sample_from = task.extras[1]
        photo = photos.read_photo(task.source)
        pixels = photo.pixels
        shape = (
            borders.extended_shape(pixels.shape, self.margins)
            if self.margins
            else (pixels.shape[0], pixels.shape[1])
        )
        check_outputs(task.outputs, shape, task.inputs)
        allowed = None if sample_from is None else photos.read_hole(sample_from, task.source, pixels)

        run, halfway = start_run(self.seed, self.threads, progress), _FINDING if self.finder else 0
        if self.margins:
            pixels, hole = borders.with_margins(pixels, self.margins)
        else:
            hole = self._hole(task, photo, run.part(0, halfway))
        warn_if_slow(estimates.fill_seconds(pixels, hole, self.method, allowed, self.threads))
        result = filling.fill(
            filling.judged(pixels, hole),
            hole,
            sample_from=allowed,
            tile=self.tile,
            lines=self.lines,
            method=self.method,
            seed=self.seed,
            threads=self.threads,
            progress=run.part(halfway, 1).relay,
        )
        with all_or_none():
            photos.write_photo(task.outputs[0], result.image, task.source, photo, self.quality)
            for path in task.outputs[1:]:
                write_mask(path, hole)
        return float(np.count_nonzero(hole) / hole.size)

    def _hole(self, task: Task, photo: Picture, run: Run) -> np.ndarray:
        mask, _, protect, infrared = task.extras
        kept = None if protect is None else photos.read_hole(protect, task.source, photo.pixels)
        if self.finder:
            hole = self.finder.find(photo, infrared, run)
        else:
            hole = _given_hole(mask, task.source, photo.pixels)
        hole = photos.adjusted(hole, self.invert, self.grow)
        photos.hint_if_mostly_hole(hole, self.invert)
        return hole if kept is None else hole & ~kept


@dataclass(frozen=True)
class _Tiling:
    """Making one picture tileable, with the maps that lie beside it."""

    tile: Tile
    quality: int | None
    method: Settings
    seed: int
    threads: int | None = field(repr=False)  # no part of the recipe

    def __call__(self, task: Task, progress: OnProgress | None) -> None:
        sources, _ = read_materials([task.source], [], [{}])
        rows, columns = sources[0].pixels.shape[:2]
        check_export(
            task.outputs[0], sources, sources, (rows, columns), PLAIN, with_companions([task.source])
        )
        freed = borders.with_edges_freed(sources[0].pixels, self.tile)
        warn_if_slow(estimates.fill_seconds(*freed, self.method, None, self.threads))
        result = borders.make_tileable(
            sources[0],
            tile=self.tile,
            method=self.method,
            seed=self.seed,
            threads=self.threads,
            progress=progress,
        )
        write_result(task.outputs[0], result, sources, quality=self.quality)


def _given_hole(mask: Path | None, photo: Path, pixels: np.ndarray) -> np.ndarray:
    if mask is not None:
        return photos.read_hole(mask, photo, pixels)
    if visible(pixels) is None:
        raise InputError(f"Nothing in {photo} is erased; give a MASK, --damage light, --tile or --extend.")
    return mask_from_alpha(pixels)


def _parse_margins(text: str) -> list[int]:
    """From "N" or "TOP,RIGHT,BOTTOM,LEFT" to four numbers."""
    if not re.fullmatch(r"\d{1,20}((,\d{1,20}){3})?", text):
        raise InputError(f"--extend is {text!r}; give pixels for all sides, or top,right,bottom,left.")
    sides = [int(side) for side in text.split(",")]
    return sides * (4 // len(sides))


def _parse_line(text: str) -> Line:
    """From "X,Y X,Y ...", as image editors show places, to (row, column) points."""
    points = [re.fullmatch(r"(-?\d{1,9}(?:\.\d+)?),(-?\d{1,9}(?:\.\d+)?)", each) for each in text.split()]
    if len(points) < 2 or not all(points):
        raise InputError(f'--lines is {text!r}; give two or more points in quotes, such as "10,80 200,95".')
    return [(float(point[2]), float(point[1])) for point in points if point]
