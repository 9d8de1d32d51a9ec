"""The files of one run: its sources and any other maps of them, each with the image it becomes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from texstudio.cli.terminal import say
from texstudio.core.errors import InputError
from texstudio.core.limits import check_source_count
from texstudio.files.colour import in_one_profile
from texstudio.files.images import Metadata, Picture, check_image_path, read_image, write_image
from texstudio.files.materials import (
    Map,
    check_map,
    find_companions,
    kind_of,
    map_path,
    path_for,
    read_companions,
    read_map,
)
from texstudio.jobs.materials import Material, kinds_among, map_set, replay

if TYPE_CHECKING:
    from texstudio.core.result import Result  # loads numba


@dataclass(frozen=True)
class Layer:
    """One image for each source, and where their mixture goes."""

    images: list[np.ndarray]
    profile: bytes | None
    metadata: Metadata
    output: Path
    maps: Sequence[Map] = ()  # the same images, if they are maps of a known kind


def read_layers(
    sources: Sequence[Path],
    maps: Sequence[Path],
    output: Path,
    shape: tuple[int, int],
    other_inputs: Sequence[Path] = (),
) -> list[Layer]:
    """Read the sources, then each set of maps, and refuse whatever would fail after the work.

    Without `maps`, those that lie beside the sources are used.
    """
    count = len(sources)
    check_source_count(count)
    if len(maps) % count:
        raise InputError(
            f"--maps has {len(maps)} files for {count} sources; give one for each source, set by set."
        )
    check_image_path(output, shape)
    colour = read_layer(sources, output)
    if maps:
        sets = [maps[start : start + count] for start in range(0, len(maps), count)]
        layers = [colour, *(_given_layer(paths, colour) for paths in sets)]
    else:
        maps = [path for source in sources for path in find_companions(source)]
        layers = [colour, *_found_layers(sources, colour)]
    check_outputs([layer.output for layer in layers], shape, [*sources, *maps, *other_inputs])
    return layers


def _given_layer(paths: Sequence[Path], colour: Layer) -> Layer:
    pairs = list(zip(paths, colour.images, strict=True))
    if kind := next(filter(None, map(kind_of, paths)), None):
        layer = _map_layer([read_map(path, kind, source.shape) for path, source in pairs], colour)
    else:
        layer = read_layer(paths, colour.output)
        for image, (path, source) in zip(layer.images, pairs, strict=True):
            check_map(image, "", str(path), source.shape)
    return replace(layer, output=map_path(colour.output, paths[0].stem, layer.images))


def _found_layers(sources: Sequence[Path], colour: Layer) -> list[Layer]:
    materials, notes, layers = [], [], []
    for path, image in zip(sources, colour.images, strict=True):
        maps, left_out = read_companions(path, image.shape)
        materials.append(Material(path.name, image, maps))
        notes += [f"{path}: using {', '.join(each.name for each in maps)}."] if maps else []
        notes += left_out
    for kind in kinds_among(materials):
        maps, lacking = map_set(kind, materials)
        layers.append(_map_layer(maps, colour))
        notes += lacking
    for note in notes:
        say(note)
    return layers


def _map_layer(maps: Sequence[Map], colour: Layer) -> Layer:
    return Layer([each.pixels for each in maps], None, Metadata(), path_for(colour.output, maps), maps)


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


def write_layers(layers: Sequence[Layer], result: "Result") -> None:
    """The picture comes last, so that if it is there its maps are too."""
    for layer in reversed(layers):
        if layer is layers[0]:
            image = result.image
        else:
            image = replay(result, layer.maps) if layer.maps else result.apply(layer.images)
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
