"""The files of one run: its sources and any other maps of them, each with the image it becomes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from texstudio.cli.terminal import say
from texstudio.core.errors import InputError
from texstudio.core.limits import check_source_count
from texstudio.core.result import Result
from texstudio.files.colour import in_one_profile
from texstudio.files.images import Metadata, Picture, check_image_path, read_image, write_image


@dataclass(frozen=True)
class Layer:
    """One image for each source, and where their mixture goes."""

    images: list[np.ndarray]
    profile: bytes | None
    metadata: Metadata
    output: Path


def read_layers(
    sources: Sequence[Path],
    maps: Sequence[Path],
    output: Path,
    shape: tuple[int, int],
    other_inputs: Sequence[Path] = (),
) -> list[Layer]:
    """Read the sources, then each set of maps, and refuse whatever would fail after the work."""
    count = len(sources)
    check_source_count(count)
    if len(maps) % count:
        raise InputError(
            f"--maps has {len(maps)} files for {count} sources; give one for each source, set by set."
        )
    check_image_path(output, shape)
    sets = [maps[start : start + count] for start in range(0, len(maps), count)]
    outputs = [output, *(output.with_stem(f"{output.stem}-{paths[0].stem}") for paths in sets)]
    layers = [read_layer(paths, each) for paths, each in zip([sources, *sets], outputs, strict=True)]

    check_outputs(outputs, shape, [*sources, *maps, *other_inputs])
    for paths, layer in zip(sets, layers[1:], strict=True):
        for path, image, source in zip(paths, layer.images, layers[0].images, strict=True):
            if image.shape[:2] != source.shape[:2]:
                sizes = (f"{each.shape[1]} × {each.shape[0]} px" for each in (image, source))
                raise InputError(f"{path} is {' but its source is '.join(sizes)}; make them one size.")
    return layers


def check_outputs(outputs: Sequence[Path], shape: tuple[int, int], inputs: Sequence[Path]) -> None:
    for each in outputs:
        check_image_path(each, shape)
        if outputs.count(each) > 1:
            raise InputError(f"Two maps would both be written to {each}; rename one of them.")
        check_not_an_input(each, inputs)


def check_not_an_input(output: Path, inputs: Sequence[Path]) -> None:
    if any(same_file(output, path) for path in inputs):
        raise InputError(f"The output {output} is one of the inputs; choose another name.")


def same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:  # whatever reads or writes it will say why
        return False


def write_layers(layers: Sequence[Layer], result: Result) -> None:
    for layer in layers:
        image = result.image if layer is layers[0] else result.apply(layer.images)
        for note in write_image(layer.output, image, profile=layer.profile, metadata=layer.metadata):
            say(f"{layer.output}: {note}")


def read_layer(paths: Sequence[Path], output: Path) -> Layer:
    pictures = [_read_with_notes(path) for path in paths]
    images, profile = in_one_profile(pictures)
    return Layer(images, profile, pictures[0].metadata, output)


def read_pixels(path: Path) -> np.ndarray:
    return _read_with_notes(path).pixels


def _read_with_notes(path: Path) -> Picture:
    picture = read_image(path)
    for note in picture.notes:
        say(f"{path}: {note}")
    return picture
