"""texstudio restore"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

from texstudio.cli import photos
from texstudio.cli.batch import folders
from texstudio.cli.batch.running import run_many, run_one
from texstudio.cli.batch.tasks import Task
from texstudio.cli.options import common as options
from texstudio.cli.options import damage as finding
from texstudio.cli.sources import same_file
from texstudio.cli.terminal import say
from texstudio.core.boxes import corner, whole
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress, Run, start_run
from texstudio.document.project import SUFFIX, Project, open_project, save_project
from texstudio.document.repair import exports, finishing
from texstudio.document.repair.damage_settings import DamageSettings
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.photo import Photo
from texstudio.document.repair.treatment import Treatment, treat
from texstudio.files.atomic import all_or_none, check_writable
from texstudio.files.encoding import format_for
from texstudio.files.images import WRITE_SUFFIXES, Picture
from texstudio.files.layered import LAYERED_SUFFIXES
from texstudio.imaging.transforms import Corners
from texstudio.jobs.repair.damage import MARKS
from texstudio.jobs.repair.restoring import find_prints
from texstudio.restoration.cropping import as_corners, box_round, corners_of
from texstudio.restoration.tone import AS_IT_IS, BLACK_AND_WHITE, SEPIA

_MOST_PRINTS = 16  # on one scan
_MARGIN = 40  # pixels of the bed that a print's project keeps, so that its crop can be widened
_COLOURS = {"keep": AS_IT_IS, "bw": BLACK_AND_WHITE, "sepia": SEPIA}
_FORMATS = ", ".join(each[1:] for each in (*WRITE_SUFFIXES, *LAYERED_SUFFIXES))

Done = dict[str, Any]  # what was done to one print, as JSON can hold it


def restore(
    scans: Annotated[Path, Argument(metavar="SCANS", help="A folder of scanned prints, or one scan.")],
    output: options.Outputs,
    damage: Annotated[
        str, Option(metavar="MARKS", help="The scratches and dust to heal: light, dark, both or none.")
    ] = "light",
    sensitivity: finding.Sensitivity = None,
    max_width: finding.MaxWidth = None,
    unfade: Annotated[
        bool | None,
        Option("--unfade/--no-unfade", help="Undo fading, where there is any.", show_default="unfade"),
    ] = None,
    descreen: Annotated[
        bool | None,
        Option(
            "--descreen/--no-descreen",
            help="Remove a paper's pattern, where there is one.",
            show_default="descreen",
        ),
    ] = None,
    colour: Annotated[
        str | None, Option(metavar="NAME", help=f"One of: {', '.join(_COLOURS)}.", show_default="keep")
    ] = None,
    like: Annotated[
        Path | None,
        Option(metavar="PROJECT", help="Take the tone, --unfade and --descreen from this project."),
    ] = None,
    split: Annotated[
        bool, Option("--split", help="Find the prints on each scan, straighten them, and number them.")
    ] = False,
    projects: Annotated[
        bool, Option("--projects/--no-projects", help="Save a project beside each result, to correct it in.")
    ] = True,
    quality: options.Quality = None,
    file_format: Annotated[
        str | None,
        Option("--format", metavar="NAME", help=f"For a folder: {_FORMATS}.", show_default="each input's"),
    ] = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Heal, unfade and descreen old prints, and leave projects that can be corrected in the window."""
    treatment = replace(
        _treatment(like, unfade, descreen, colour), damage=_damage(damage, sensitivity, max_width)
    )
    work, is_folder = _Restoring(treatment, split, projects, quality), folders.is_folder(scans)
    suffix: str | None = f".{(file_format or '').lower().removeprefix('.')}"
    if not (is_folder and suffix in LAYERED_SUFFIXES):
        suffix = options.parse_format(file_format, is_folder)
    if not is_folder:
        _summarise(run_one(work.task_for([], scans, output), lambda: work, scheduler))
        return
    batch = folders.plan(scans, output, partial(work.task_for, folders.images_in(scans)), (), suffix)
    with run_many(batch, lambda: work, work, scheduler) as found:
        _summarise([each for prints in found.values() for each in prints])


@dataclass(frozen=True)
class _Restoring:
    """All the work for one scan. Its outputs are each print's picture, and after each any project."""

    treatment: Treatment
    split: bool
    projects: bool
    quality: int | None

    def task_for(self, images: Sequence[Path], scan: Path, target: Path) -> Task:
        """If another of the `images` has the same stem, the project takes the picture's whole name."""
        numbered = [target.with_stem(f"{target.stem}-{index + 1}") for index in range(_MOST_PRINTS)]
        is_shared = any(each.stem == scan.stem and each.name != scan.name for each in images)
        outputs = []
        for picture in numbered if self.split else [target]:
            project = picture.with_name((picture.name if is_shared else picture.stem) + SUFFIX)
            outputs += [picture, project] if self.projects else [picture]
        return Task(scan, (), tuple(outputs))

    def __call__(self, task: Task, progress: OnProgress | None) -> list[Done]:
        check_writable(task.outputs[0])
        if task.outputs[0].suffix.lower() not in LAYERED_SUFFIXES:
            format_for(str(task.outputs[0]))
        if any(same_file(path, task.source) for path in task.outputs):
            raise InputError(f"The output would replace {task.source}, the original; choose another name.")
        scan, run, done = photos.read_photo(task.source), start_run(0, None, progress), []
        frames = find_prints(scan.pixels) if self.split else [corners_of(whole(scan.pixels.shape[:2]))]
        if len(frames) > _MOST_PRINTS:
            raise InputError(
                f"{task.source} seems to hold over {_MOST_PRINTS} prints; split it in the window."
            )
        paths = iter(task.outputs)
        with all_or_none():
            for index, frame in enumerate(frames):
                document = _print_of(scan, frame, (picture := next(paths)).stem)
                done.append(
                    self._finish(document, picture, run.part(index / len(frames), (index + 1) / len(frames)))
                )
                if self.projects:
                    save_project(next(paths), Project({"repair": document}, "repair"))
        return done

    def _finish(self, document: RepairDocument, path: Path, run: Run) -> Done:
        treat(document, self.treatment, run.part(0, 0.7).relay)
        share = np.count_nonzero(document.photo.marks) / document.photo.marks.size
        if share:
            document.heal_marks(run.part(0.7, 1).relay)
        if share and self.treatment.unfade:  # a crease is whiter than any part of the picture
            finishing.unfade(document)
        photo = document.photo
        for note in exports.export_photo(path, photo, self.quality):
            say(f"{path}: {note}")
        steps = {"cropped": photo.crop, "descreened": photo.of_kind("pattern"), "unfaded": photo.tone.unfade}
        return {"name": path.name, "healed": float(share), "steps": [name for name in steps if steps[name]]}


def _print_of(scan: Picture, frame: Corners, name: str) -> RepairDocument:
    """Its original is the part of the scan round it, pixel for pixel."""
    box = box_round(frame, scan.pixels.shape[:2], _MARGIN)
    infrared = None if scan.infrared is None else scan.infrared[box]
    document = RepairDocument(Photo.of(name, replace(scan, pixels=scan.pixels[box], infrared=infrared)))
    finishing.set_crop(document, as_corners(np.subtract(frame, corner(box))))
    return document


def _treatment(
    like: Path | None, unfade: bool | None, descreen: bool | None, colour: str | None
) -> Treatment:
    start = Treatment(unfade=True, descreen=True)
    if like is not None:
        if (document := open_project(like).documents.get("repair")) is None:
            raise InputError(f"{like} holds no work in Repair; give the project of a finished print.")
        start = Treatment.of(document.photo, None)
    if colour is not None and colour not in _COLOURS:
        raise InputError(f"--colour is {colour!r}; choose from {', '.join(_COLOURS)}.")
    return Treatment(
        unfade=start.unfade if unfade is None else unfade,
        descreen=start.descreen if descreen is None else descreen,
        tone=replace(start.tone, colour=_COLOURS[colour]) if colour else start.tone,
    )


def _damage(marks: str, sensitivity: float | None, max_width: int | None) -> DamageSettings | None:
    if marks not in (*MARKS, "none"):
        raise InputError(f"--damage is {marks!r}; choose from {', '.join(MARKS)} or none.")
    finder = finding.parse_finder(None if marks == "none" else marks, sensitivity, max_width, None, None)
    if finder is None:
        return None
    return DamageSettings(
        light=marks != "dark", dark=marks != "light", sensitivity=finder.sensitivity, max_width=max_width
    )


def _summarise(prints: list[Done]) -> None:
    """A line for each print, and then the warnings, where they will be seen."""
    prints = sorted(prints, key=lambda each: each["name"])
    for each in prints:
        healed = [f"{max(each['healed'], 1e-4):.2%} healed"] * bool(each["healed"])
        say(f"{each['name']}: {', '.join([*each['steps'], *healed]) or 'nothing needed doing'}.")
    for each in prints:
        finding.warn_if_large(Path(each["name"]), each["healed"])
