"""From a folder to a batch: which files are its sources, which go with each, and what each becomes."""

import os
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

from texstudio.cli.batch.running import Batch
from texstudio.cli.batch.tasks import Task
from texstudio.cli.sources import same_file
from texstudio.cli.terminal import say
from texstudio.core.errors import InputError
from texstudio.files.atomic import cause_of, reading
from texstudio.files.decoding import is_picture
from texstudio.files.folders import entries_of, has_image_suffix, name_made_from
from texstudio.files.images import READ_SUFFIXES, WRITE_SUFFIXES
from texstudio.files.names import fitted

LEDGER = ".texstudio-batch"


def is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 - Path.is_dir raises on a name that is too long


def images_in(folder: Path) -> list[Path]:
    """By suffix, leaving out hidden files and subfolders. A broken link stays, to be reported."""
    images = [
        path
        for path in entries_of(folder)
        if has_image_suffix(path) and (path.is_file() or not path.exists())
    ]
    if not images and (others := _other_pictures(folder)):
        raise InputError(
            f"{folder} holds only pictures of other formats ({others}); save them as PNG or TIFF."
        )
    if not images:
        raise InputError(f"{folder} holds no images; give a folder that does. Subfolders are not searched.")
    return images


def sources_in(folder: Path) -> list[Path]:
    """As `images_in`, but pictures that are passed over, such as a camera's raw files, are named."""
    images = images_in(folder)
    if others := _other_pictures(folder):
        say(f"Passed over in {folder}, for their format or suffix: {others}.")
    return images


def _other_pictures(folder: Path) -> str:
    return ", ".join(
        path.name for path in entries_of(folder) if not has_image_suffix(path) and is_picture(path)
    )


def mask_name(photo: Path) -> str:
    """For a mask that is written. It is the first that `mask_finder` looks for."""
    return fitted(photo.name, ".png")


def mask_finder(given: Path) -> Callable[[Path], Path]:
    """A function from a photo to its mask: the one file given, or the file of its name in a folder."""
    if not is_folder(given):
        with reading(given):
            return lambda _: given
    by_stem = defaultdict(list)
    for path in images_in(given):
        by_stem[path.stem.casefold()].append(path)

    def find(photo: Path) -> Path:
        for stem in Path(mask_name(photo)).stem, f"{photo.stem}_mask", f"{photo.stem}-mask", photo.stem:
            masks = by_stem[stem.casefold()]
            masks = [mask for mask in masks if mask.name == photo.name] or masks
            if len(masks) > 1:
                raise InputError(f"{masks[0]} and {masks[1]} could each be the mask of {photo}; remove one.")
            if masks:
                return masks[0]
        raise InputError(f"{given} has no mask for {photo}; add one, such as {photo.stem}.png.")

    return find


def plan(
    folder: Path,
    output: Path,
    task_for: Callable[[Path, Path], Task],
    others: Sequence[Path] = (),
    suffix: str | None = None,
) -> Batch:
    """A task for each image that is not an extra of another.

    `others` are further files or folders read. Without a `suffix`, each result has its input's format.
    """
    images = sources_in(folder)
    make_folder(output, [folder, *others])
    batch = Batch(ledger=output / LEDGER)
    for image, name in _output_names(images, suffix).items():
        try:
            batch.tasks.append(task_for(image, output / name))
        except InputError as error:
            batch.failures[image] = str(error)

    extras = {
        _entry(path) for task in batch.tasks for path in task.inputs if _entry(path) != _entry(task.source)
    }
    batch.tasks = [task for task in batch.tasks if _entry(task.source) not in extras]
    batch.failures = {path: why for path, why in batch.failures.items() if _entry(path) not in extras}
    _refuse_clashes(batch, images)
    return batch


def _output_names(images: Sequence[Path], suffix: str | None) -> dict[Path, str]:
    by_stem, names = defaultdict(list), {}
    for image in images:
        by_stem[image.stem.casefold()].append(image)
    for image in images:
        own = image.suffix if image.suffix.lower() in WRITE_SUFFIXES else ".png"
        names[image] = name_made_from(image, by_stem[image.stem.casefold()], suffix or own)
    return names


def make_folder(output: Path, inputs: Sequence[Path]) -> None:
    if any(same_file(output, path) for path in inputs):
        raise InputError(f"The output {output} is one of the inputs; choose another folder.")
    if not is_folder(output) and output.suffix.lower() in READ_SUFFIXES:
        raise InputError(f"The output is {output}, but a folder gives many images; name a folder for them.")
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {output}: {cause_of(error)}.") from error


def _refuse_clashes(batch: Batch, images: Sequence[Path]) -> None:
    """Fail each task that would write over any task's input, or an earlier one's output."""
    inputs = [*images, *(path for task in batch.tasks for path in task.inputs)]
    taken = {_place(path): f"the input {path}" for path in inputs}
    for task in batch.tasks:
        if clash := next((path for path in task.outputs if _place(path) in taken), None):
            batch.failures[task.source] = (
                f"Its output {clash} would replace {taken[_place(clash)]}; rename one."
            )
        else:
            taken |= {_place(path): f"that of {task.source.name}" for path in task.outputs}
    batch.tasks = [task for task in batch.tasks if task.source not in batch.failures]


def _entry(path: Path) -> Path:
    """The same for one name in one folder, however the folder is spelled."""
    return Path(os.path.realpath(path.parent), path.name)


def _place(path: Path) -> str:
    """The same for names that may be one file: writes go through links, and many disks ignore case."""
    return os.path.realpath(path).casefold()
